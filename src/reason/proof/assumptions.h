/*
 * assumptions.h
 *		A case: the claims that are assumed of a value of one kind.
 */
#ifndef JSONSCHEMA_ASSUMPTIONS_H
#define JSONSCHEMA_ASSUMPTIONS_H

#include "reason/terms/term.h"

#define STILL_OPEN PG_INT32_MAX

/* An entry in the stack of assumptions, with what is needed to undo it. */
typedef struct Assumption
{
	Claim claim;

	/*
	 * For a choice: STILL_OPEN, or the height of the stack when rule 3 settled
	 * it, so that retracting below that reopens it.  -1 for other claims.
	 */
	int closed_at;
	int nopen; /* how many options it had when last looked at */

	/* The term's marks from before, which an outer goal may have made */
	int64 outer_case;
	bool outer_truth;
	Claim *note;	 /* where note_listing() recorded it, or NULL */
	Claim displaced; /* what was there before */
} Assumption;

typedef struct Case
{
	Prover *prover;
	JsonKind kind;
	int64 serial;
	Assumption *assumptions;
	int count;
	int capacity;
	int nunsettled;				 /* subcases that were left unsettled */
	int64 nsubcases;			 /* how many times solve_case() has run */
	Claim listing;				 /* the last "enum" (TERM_AMONG) assumed */
	MemoryContext atoms_context; /* reset each time that the atoms are solved */
} Case;

extern Truth known_truth(Case *state, Claim claim, int depth);
extern bool assume(Case *state, Claim claim);
extern void retract(Case *state, int count);

#endif /* JSONSCHEMA_ASSUMPTIONS_H */
