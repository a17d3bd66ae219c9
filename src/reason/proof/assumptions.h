/*
 * assumptions.h
 *		A case: the claims that are assumed of a value of one kind.
 */
#ifndef JSONSCHEMA_ASSUMPTIONS_H
#define JSONSCHEMA_ASSUMPTIONS_H

#include "reason/terms/term.h"

#define STILL_OPEN PG_INT32_MAX

/* A term that was assumed, and what an outer goal had assumed of it. */
typedef struct Assumption
{
	Claim claim;

	/* For a choice: how many assumptions there were when it was dealt with. */
	int closed_at;
	int nopen; /* how many options it had when last looked at */

	int64 outer_case;
	bool outer_truth;
	Claim *note; /* where note_listing() put it, or NULL */
	Claim displaced;
} Assumption;

typedef struct Case
{
	Prover *prover;
	JsonKind kind;
	int64 serial;
	Assumption *assumptions;
	int count;
	int capacity;
	int doubts;
	int64 nparts;				 /* how many times solve_case() has run */
	Claim listing;				 /* the last TERM_AMONG that is assumed */
	MemoryContext atoms_context; /* reset each time that the atoms are solved */
} Case;

extern Truth glance(Case *state, Claim claim, int depth);
extern bool assume(Case *state, Claim claim);
extern void retract(Case *state, int count);

#endif /* JSONSCHEMA_ASSUMPTIONS_H */
