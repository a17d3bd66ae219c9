/*
 * items.h
 *		What items.c, which makes an array, and roles.c, which plans it, share.
 */
#ifndef JSONSCHEMA_ITEMS_H
#define JSONSCHEMA_ITEMS_H

#include "reason/proof/solve.h"

/* Leaving further counters out can hide a refutation, but not make one. */
#define MAX_COUNTERS 64

/* How many of the items at some indexes satisfy a claim. */
typedef struct Counter
{
	Claim claim;
	SizeRange where;
	SizeRange count;
	bool is_exact; /* every item is to say whether it counts, or does not */
} Counter;

typedef struct ArrayPlan
{
	Prover *prover;
	const List *atoms;
	SizeRange length;
	Counter counters[MAX_COUNTERS];
	int ncounters;
	const Term *repeats; /* a TERM_UNIQUE that is negated, or NULL */
} ArrayPlan;

/* Is solved with no value.  The slots are palloc'd. */
extern Solution lay_out_items(const ArrayPlan *plan, ItemSlot **slots,
							  int *length);

#endif /* JSONSCHEMA_ITEMS_H */
