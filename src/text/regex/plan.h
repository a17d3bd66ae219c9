/*
 * plan.h
 *		How each construct is to be given to PCRE2, if it can be.
 */
#ifndef JSONSCHEMA_REGEX_PLAN_H
#define JSONSCHEMA_REGEX_PLAN_H

#include "text/regex/tree.h"

/* The largest count that PCRE2 takes. */
#define MAX_NATIVE_COUNT 65535

/* About as many steps as may go by without a callout to count them. */
#define MAX_UNMETERED_STEPS 64

/* Fills in the nodes' fields for the translator, or notes a problem. */
extern void plan_translation(RegexTree *tree, RegexProblem *problem);

#endif /* JSONSCHEMA_REGEX_PLAN_H */
