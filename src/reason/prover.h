/*
 * prover.h
 *		The state that all of this folder shares, and its budget.
 *
 * Old is contained in new exactly when no value satisfies "old and not new", so
 * every question here is whether some claims (logical formulas about one value)
 * have a solution.  For old {"minimum": 0} and new {"minimum": 5}, the claims
 * are x >= 0 and not x >= 5, and the solution 0 is a counter-example.  The
 * other way round there is none: the claims are refuted.
 *
 *	terms/		turns blocks into terms, in which equal subschemas are one
 *	proof/		looks for a solution, or shows that there is none
 *	language/	does the same for patterns and lengths
 *	guess/		makes values that are likely, varied or small
 *
 * "There is none" rests on the first three alone.  Nothing in guess/ can give
 * that answer, and no value leaves this folder unless the evaluator agrees.
 */
#ifndef JSONSCHEMA_PROVER_H
#define JSONSCHEMA_PROVER_H

#include "common/pg_prng.h"
#include "json/map.h"
#include "nodes/pg_list.h"
#include "run/program.h"

/* The keyword that a term came from. */
typedef struct Origin
{
	const char *schema; /* as a message calls it */
	const CodeBlock *block;
	const Instruction *step;
} Origin;

typedef struct Prover
{
	MemoryContext context; /* for what outlives one attempt */
	int64 fuel;			   /* steps until refuel() looks at the limits */
	int64 reserve;		   /* further steps that this attempt may take */
	const char *obstacle;  /* what ended the last attempt early, or NULL */
	int64 regex_work_paid; /* regex_slow_work, when it was last paid for */
	pg_prng_state random;  /* for guesses */

	/* terms/ */
	struct Term **terms; /* by id */
	int nterms;
	int capacity;	  /* of "terms" */
	Map *labels;	  /* a spelled-out label to its first term */
	Map *known_terms; /* a label and parts to the term */
	bool keeps_hints; /* do terms keep their annotations, for examples? */
	bool has_opaque_terms;
	Origin origin; /* of the terms being made */

	/* proof/ */
	Map *goals;		   /* a sorted set of claims to its Goal */
	List *provisional; /* goals refuted only if an unfinished one is */
	int depth;		   /* how many goals are unfinished */
	bool was_too_deep; /* has that ever reached its limit? */
	int rests_on;	   /* depth of the outermost goal assumed refuted */
	int attempt;	   /* number of the current prover_attempt() */
	int64 serial;	   /* generation counter; see "stamps" in term.h */

	/* language/ */
	struct Languages *languages; /* NULL until there is a pattern */
} Prover;

typedef void (*ProverTask)(Prover *prover, void *state);

extern Prover *prover_create(void);
extern void prover_destroy(Prover *prover);
extern bool prover_attempt(Prover *prover, int64 *steps, ProverTask task,
						   void *state);
extern void refuel(Prover *prover);
extern void spend_on_matches(Prover *prover);
extern void *keep(Prover *prover, const void *bytes, Size size);
extern JsonValue keep_value(Prover *prover, JsonValue value);

/* Every loop and recursion calls this.  Past the budget, it raises an error. */
static inline void
spend(Prover *prover, int64 steps)
{
	prover->fuel -= steps;
	if (unlikely(prover->fuel < 0))
		refuel(prover);
}

/* Charges the budget for reading or writing a value of this size. */
static inline void
spend_on_bytes(Prover *prover, int64 size)
{
	spend(prover, 1 + size / 32);
}

static inline int
random_below(Prover *prover, int limit)
{
	return (int) pg_prng_uint64_range(&prover->random, 0, limit - 1);
}

#endif /* JSONSCHEMA_PROVER_H */
