/*
 * program.h
 *		The instruction set: all that the compiler and the evaluator share.
 *
 * A program is a graph of blocks, one for each subschema.  A block's steps are
 * its keywords, literally.  Its entry points, one for each kind of value, are
 * what the evaluator runs.  In a literal program they lead to the steps; the
 * optimiser points them at something faster, and leaves the steps as they are.
 *
 * Dynamic references are resolved by the compiler, so a block's verdict depends
 * on the value alone, unless the program has $data references.  No chain of
 * in-place applicators leads back to where it began.
 */
#ifndef JSONSCHEMA_PROGRAM_H
#define JSONSCHEMA_PROGRAM_H

#include "json/number.h"
#include "json/pointer.h"
#include "json/set.h"
#include "regex/regex.h"
#include "run/opcodes.h"
#include "text/format.h"

enum
{
	IF_BRANCH,
	THEN_BRANCH,
	ELSE_BRANCH
};

/*
 * OP_DISPATCH has a block for each member of its set, for when the key has that
 * value, and then these two.  A NULL block fails.
 */
#define DISPATCH_OTHER(step) ((step)->set->count)
#define DISPATCH_ABSENT(step) ((step)->set->count + 1)

typedef enum IntegerRule
{
	NO_INTEGER_RULE,
	INTEGER_BY_VALUE,	/* 1.0 is one */
	INTEGER_BY_SPELLING /* 1.0 is not; the stricter, so it sorts last */
} IntegerRule;

/* Both ends are included. */
typedef struct SizeRange
{
	int64 min;
	int64 max;
} SizeRange;

#define ANY_SIZE ((SizeRange){0, PG_INT64_MAX})

/* In OP_DATA's model, an end of a SizeRange that the instance is to supply. */
#define SIZE_FROM_DATA PG_INT64_MIN

typedef struct CodeBlock CodeBlock;
typedef struct Instruction Instruction;

typedef struct NumberBound
{
	bool is_set;
	bool is_exclusive;
	JsonValue limit;
} NumberBound;

/* "type": "integer" and all bounds, for one decoding of the number. */
typedef struct NumberInterval
{
	IntegerRule integers;
	NumberBound low;
	NumberBound high;

	/* A number whose json_rank() is within these is within the bounds. */
	int64 min_rank;
	int64 max_rank;
} NumberInterval;

/*
 * Children that pass a block by their JEntry alone.  A JEntry has the kind
 * above the size, so one range is some sizes of string, or some kinds in a row.
 */
typedef struct Shortcut
{
	JEntry first;
	uint32 count;
} Shortcut;

/* What an object's json_key_bit()s must be if it is to pass a block. */
typedef struct KeySieve
{
	uint64 needed;
	uint64 barred;
} KeySieve;

/* In a plan with patterns, the evaluator sets the shortcut and "is_plain". */
typedef struct MemberRule
{
	Shortcut shortcut; /* the block's, nearer to hand; empty unless is_plain */
	CodeBlock *block;  /* never NULL */
	bool is_required;
	bool is_declared; /* and so is not "additional" */
	bool is_plain;	  /* the block is known to be all that applies */
} MemberRule;

/* properties, patternProperties, additionalProperties and required, as one. */
typedef struct MemberPlan
{
	JsonSet *names;
	MemberRule *rules; /* one for each name; rules[-1] is for any other key */
	int nrequired;
	int npatterns;
	Regex **patterns;
	CodeBlock **pattern_blocks;
	CodeBlock *additional; /* or NULL; with no patterns, it is in "rules" too */
} MemberPlan;

struct Instruction
{
	uint8 op;	 /* an Opcode */
	uint8 kinds; /* of value that it applies to; others pass it by */
	int nblocks;
	CodeBlock **blocks;
	union
	{
		struct
		{
			int kinds;			  /* that pass outright */
			IntegerRule integers; /* by which other numbers may */
		} type;
		JsonSet *set;
		bool is_exclusive;
		SizeRange size;
		Regex *regex;
		struct
		{
			FormatCheck check;
			int draft; /* for a name that comes from $data */
		} format;
		struct
		{
			bool is_base64;
			bool is_json;
		} content;
		struct
		{
			JsonSet *names;
			SizeRange present; /* how many of them must be */
		} required;
		struct
		{
			const JsonRelativePointer *pointer;
			const Instruction *model; /* complete but for its operand */
		} data;
		struct
		{
			JsonSet *names; /* or NULL */
			Regex **patterns;
			int npatterns;
		} keys;
		struct
		{
			SizeRange matches;
			bool evaluates; /* do matches count for unevaluatedItems? */
		} contains;
		const CodeBlock *owner;
		struct
		{
			const JsonRelativePointer *pointer; /* or NULL to use "value" */
			JsonValue cases;					/* an object */
		} select;
		const NumberInterval *interval;
		const MemberPlan *members;
		const KeySieve *sieves; /* one for each block, or NULL */
		struct
		{
			SizeRange count;
			CodeBlock *rest; /* or NULL */
			bool are_unique;
		} elements;
		struct
		{
			const Instruction **steps;
			int nsteps;
		} sequence;
	};
	JsonValue value; /* unless stated above, the keyword's value */

	/*
	 * In a program for reports, where the keyword is: its key is the keyword's
	 * name.  It descends from its block's trail, or is the same for OP_FAIL.
	 */
	const JsonTrail *trail;
};

/*
 * Where a block came from.  Except under OP_REF, a block's trail descends from
 * that of the block that applies it, or is the same if one keyword made both.
 */
typedef struct BlockSource
{
	const JsonTrail *trail;			 /* within its document */
	const char *document_uri;		 /* before any $id; "" if it has none */
	const char *resource_uri;		 /* "" if the schema has none */
	const JsonTrail *resource_trail; /* of the resource's root */
	JsonValue schema;
	JsonValue error_message; /* of any shape; absent without the ajv set */
} BlockSource;

struct CodeBlock
{
	uint8 passes;	  /* kinds that pass with nothing to run */
	uint8 optimized;  /* kinds that the optimiser has done */
	bool is_in_chain; /* it is an "else" that an outer "if" jumps into */
	int id;			  /* from 0, within the program */
	Shortcut shortcut;
	const Instruction *entry[NUM_KINDS];
	const Instruction **steps;
	int nsteps;
	const BlockSource *source; /* only in a program for reports */
};

typedef struct Program
{
	CodeBlock *root;
	int nblocks;
	int nsteps;		  /* literal ones, in all blocks */
	bool reads_place; /* has $data, so verdicts depend on where a value is */
} Program;

static inline void
make_rule_plain(MemberRule *rule)
{
	rule->shortcut = rule->block->shortcut;
	rule->is_plain = true;
}

static inline bool
is_union(const Instruction *step)
{
	return step->op == OP_ANY_OF || step->op == OP_ONE_OF;
}

/* Must a value that the step applies to pass all of its blocks? */
static inline bool
is_conjunction(const Instruction *step)
{
	return step->op == OP_REF || step->op == OP_ALL_OF;
}

/* Must every value, of whatever kind, pass all of the step's blocks? */
static inline bool
always_applies_blocks(const Instruction *step)
{
	return is_conjunction(step) && step->kinds == ALL_KINDS;
}

/* Does an OP_REQUIRED want every one of its names? */
static inline bool
requires_all(const Instruction *step)
{
	return step->required.present.min == step->required.names->count;
}

/* Is it an OP_REQUIRED that does so, and needs no key to trigger it? */
static inline bool
is_plain_required(const Instruction *step)
{
	return step->op == OP_REQUIRED && !json_is_present(step->value) &&
		   requires_all(step);
}

#endif /* JSONSCHEMA_PROGRAM_H */
