/*
 * plan.h
 *		How each construct is to be given to PCRE2, if it can be.
 */
#ifndef JSONSCHEMA_REGEX_PLAN_H
#define JSONSCHEMA_REGEX_PLAN_H

#include "regex/tree.h"

/* The work of testing one character against a set, at worst. */
static inline int
set_work(const CharSet *set)
{
	return 1 + set->count / 2 + 2 * set->property_count;
}

/* The largest count that PCRE2 takes. */
#define MAX_NATIVE_COUNT 65535

/* About as many steps as may go by without a callout to count them. */
#define MAX_UNMETERED_STEPS 64

/*
 * May a repeat of this node run with no callout in each iteration?  Only if it
 * is a class that is cheap to test: PCRE2 searches a class range by range.
 */
static inline bool
is_small_set(const RegexNode *node)
{
	return node->kind == REGEX_SET &&
		   set_work(node->set) <= MAX_UNMETERED_STEPS;
}

/* Fills in the nodes' fields for the translator, or notes a problem. */
extern void plan_translation(RegexTree *tree, RegexProblem *problem);

#endif /* JSONSCHEMA_REGEX_PLAN_H */
