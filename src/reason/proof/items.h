/*
 * items.h
 *		What items.c, which makes an array, and roles.c, which plans it, share.
 */
#ifndef JSONSCHEMA_ITEMS_H
#define JSONSCHEMA_ITEMS_H

#include "reason/proof/solve.h"

/* Further counters are ignored, which can only lose a refutation. */
#define MAX_COUNTERS 64

/* How many of the items at some indexes satisfy a claim. */
typedef struct Counter
{
	Claim claim;
	SizeRange where;
	SizeRange count;
	bool is_exact; /* an item is counted only if it satisfies the claim */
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

/*
 * Finds how long the array is, and what each item must satisfy.  The result has
 * no value in it: the answer is *slots, which is palloc'd.
 */
extern Solution lay_out_items(const ArrayPlan *plan, ItemSlot **slots,
							  int *length);

#endif /* JSONSCHEMA_ITEMS_H */
