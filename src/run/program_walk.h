/*
 * program_walk.h
 *		Reading what a program's literal steps ask for, without running them.
 *
 * A block's conjuncts are the blocks that a value must pass to pass it: itself,
 * and all that it reaches through $ref, allOf and extends.  Those of
 *
 *		{"$ref": "#/$defs/pet", "allOf": [A, B], "anyOf": [C, D]}
 *
 * are the schema itself, pet, A and B, each followed by its own conjuncts.
 * schema_conjuncts() lists the same for a graph.
 */
#ifndef JSONSCHEMA_PROGRAM_WALK_H
#define JSONSCHEMA_PROGRAM_WALK_H

#include "run/program.h"

/* A block, and the steps that lead to it from the root, or a walk's start. */
typedef struct Route
{
	const struct Route *up;	 /* NULL at the start */
	const Instruction *step; /* in up's block, that applied this one */
	const CodeBlock *block;
} Route;

/* A set of one program's blocks, which takes no time to empty. */
typedef struct BlockSet
{
	int64 generation;
	int64 *added_in; /* by block id; a member has the current generation */
} BlockSet;

/* Returns true to end the walk.  The route lasts only for the call. */
typedef bool (*ConjunctVisitor)(const Route *route, void *state);

/*
 * References can lead to one block in exponentially many ways, so a walk needs
 * either "seen" or a small "blocks_left".
 */
typedef struct ConjunctWalk
{
	ConjunctVisitor visitor;
	void *state;
	int blocks_left;   /* to visit; a walk that runs out just stops */
	BlockSet *seen;	   /* blocks to skip, which each visit adds to; or NULL */
	bool is_reversed;  /* take B, A, pet: a subtype before its base */
	bool never_raises; /* if the stack runs short, end the walk instead */

	/*
	 * Some steps hold for certain kinds of value only, as deepProperties does
	 * for objects.  Such a step is followed if it holds for one of these.
	 */
	int kinds;
} ConjunctWalk;

extern bool walk_conjuncts(ConjunctWalk *walk, const Route *route);

static inline BlockSet
block_set_create(const Program *program)
{
	return (BlockSet){1, palloc0(program->nblocks * sizeof(int64))};
}

static inline void
block_set_clear(BlockSet *set)
{
	set->generation++;
}

/* False if the block was there already. */
static inline bool
block_set_add(BlockSet *set, const CodeBlock *block)
{
	if (set->added_in[block->id] == set->generation)
		return false;
	set->added_in[block->id] = set->generation;
	return true;
}

static inline bool
lists_values(const Instruction *step)
{
	return step->op == OP_CONST || step->op == OP_ENUM;
}

/* The values of an OP_CONST, an OP_ENUM or an OP_DISPATCH. */
static inline const JsonValue *
listed_values(const Instruction *step, int *count)
{
	*count = step->op == OP_CONST ? 1 : step->set->count;
	return step->op == OP_CONST ? &step->value : step->set->members;
}

/*
 * The kinds of which some value may pass a step, not looking into its blocks:
 * numbers for "type": "integer", but every kind for "minimum": 1.
 */
static inline int
kinds_passing(const Instruction *step)
{
	int kinds = ALL_KINDS;

	if (step->op == OP_FAIL)
		kinds = 0;
	else if (step->op == OP_TYPE)
		kinds = step->type.kinds |
				(step->type.integers != NO_INTEGER_RULE ? NUMBERS : 0);
	else if (step->op == OP_CONST)
		kinds = KIND_BIT(step->value.kind);
	else if (step->op == OP_ENUM)
		kinds = step->set->kinds;
	return kinds | (ALL_KINDS & ~step->kinds);
}

#endif /* JSONSCHEMA_PROGRAM_WALK_H */
