/*
 * rewriter.h
 *		What the files of this folder share.  rewriter.c says how they work.
 */
#ifndef JSONSCHEMA_REWRITER_H
#define JSONSCHEMA_REWRITER_H

#include "datatype/timestamp.h"
#include "nodes/pg_list.h"
#include "repair/repair.h"
#include "run/applicators.h"
#include "run/program_walk.h"

/* A coercion that is being tried out. */
typedef struct CoercionTrial
{
	const Place *place; /* NULL if there is none */
	bool is_wrapping;	/* has the value been put in a list? */
} CoercionTrial;

/* The state of rewriting one instance.  run.place is the value in hand. */
typedef struct Rewriter
{
	Evaluation run;
	const Program *program;
	bool is_repairing;		 /* or else it is applying defaults */
	bool enters_branches;	 /* always, if it is repairing */
	int remedies;			 /* Remedy bits */
	CoercionTrial trial;	 /* the innermost */
	int nfailed_trials;		 /* of containers, within other trials */
	bool has_wrapped_object; /* has any been put in a list? */
	bool is_rehearsing;		 /* is one of several tied branches being tried? */

	struct Revision *revision; /* the innermost; never a rehearsal */
	BlockSet listed; /* those in the list of blocks that is being made */

	const struct OpenDefault *open; /* those that the value is part of */
	int64 added_values;				/* by defaults, with all they contain */
	Size added_bytes;				/* likewise */
	TimestampTz now;				/* one moment for the whole instance */
	NextValue next_value;
} Rewriter;

/* The blocks that apply to one value, each once, in order of precedence. */
typedef struct Applying
{
	List *blocks;
	int ndone; /* so many of the first have been applied already */
} Applying;

/* A value that is being rewritten. */
typedef struct Revision
{
	Rewriter *rewriter;
	struct Revision
		*outer;			  /* the container's, or the same value's in a trial */
	List *possible_steps; /* see list_possible_steps() */
	Place *place;		  /* holds the value as it is by now */
	JsonValue given;	  /* the value as it came */
	Applying applying;	  /* grows as branches are entered */
	List *forks;		  /* see forks.c */
	int nforked;		  /* how many of the blocks have their forks listed */
	bool is_final;		  /* is there nothing more to try? */
	int nchanges;		  /* of the value so far */
	Jsonb *result;		  /* holds the value, once that has changed */
	MemoryContext result_context;
} Revision;

/* The steps by which a container's blocks reach its children. */
typedef struct ChildSteps
{
	List *steps;
	int ndone; /* so many of the first are of blocks that are done */
} ChildSteps;

static inline bool
is_empty_string(JsonValue value)
{
	return value.kind == KIND_STRING && value.size == 0;
}

/* Is it null, or a "" that this repair treats as null? */
static inline bool
counts_as_null(const Rewriter *rewriter, JsonValue value)
{
	return value.kind == KIND_NULL ||
		   ((rewriter->remedies & REMEDY_BLANKS) && is_empty_string(value));
}

/* rewriter.c */
extern Jsonb *rewrite_value(Rewriter *rewriter, Place *place,
							Applying applying);
extern void apply_new_blocks(Revision *revision);
extern void show_value(Revision *revision, JsonValue value);
extern void adopt_value(Revision *revision, JsonValue value);

/* applying.c */
extern List *add_applying(Rewriter *rewriter, List *blocks, const List *more,
						  JsonKind kind);
extern bool passes_applying(Rewriter *rewriter, Place *place,
							const List *blocks);
extern ChildSteps list_child_steps(const Revision *revision);
extern Applying applying_to_child(Rewriter *rewriter, const ChildSteps *steps,
								  const JsonTrail *child, int kinds);
extern List *list_possible_steps(Revision *revision);

/* undeclared.c */
extern bool is_unknown_member(Rewriter *rewriter, const ChildSteps *steps,
							  JsonValue key);

/* descent.c */
extern bool replace_blank(Rewriter *rewriter, Place *place, const List *blocks);
extern void rewrite_children(Revision *revision, const ChildSteps *steps,
							 const bool *skipped);
extern bool requires_names_of(const Instruction *step, JsonValue object);

/* supply.c */
extern void supply_defaults(Revision *revision, const ChildSteps *steps);
extern void supply_required(Revision *revision, const ChildSteps *steps);
extern bool supply_tag(Revision *revision, JsonValue key);

/* forks.c */
extern void retrace_forks(Revision *revision);
extern void follow_forks(Revision *revision);

/* coerce.c */
extern bool needs_coercion(const Revision *revision);
extern void coerce_revision(Revision *revision);
extern Jsonb *convert_scalar(JsonValue value);

/* wrapping.c */
extern bool is_lone_value(JsonValue value);
extern bool keeps_wrapped_whole(JsonValue before, JsonValue after,
								bool is_wrapped);

/* lossless.c */
extern Jsonb *decode_string(const char *text);
extern int64 count_nested_values(JsonValue value);

#endif /* JSONSCHEMA_REWRITER_H */
