/*
 * selectivity.h
 *		How many of a column's rows meet the condition that a schema implies.
 */
#ifndef JSONSCHEMA_SELECTIVITY_H
#define JSONSCHEMA_SELECTIVITY_H

#include "compile/implied.h"
#include "utils/selfuncs.h"

/* The planner's own guess for a function about which it knows nothing. */
#define UNKNOWN_SELECTIVITY (1.0 / 3)

extern Selectivity condition_selectivity(const ImpliedCondition *condition,
										 VariableStatData *column);

#endif /* JSONSCHEMA_SELECTIVITY_H */
