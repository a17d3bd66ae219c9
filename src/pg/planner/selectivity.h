/*
 * selectivity.h
 *		How many of a column's rows meet the condition that a schema implies.
 */
#ifndef JSONSCHEMA_SELECTIVITY_H
#define JSONSCHEMA_SELECTIVITY_H

#include "compile/implied/implied.h"
#include "utils/selfuncs.h"

/* The planner's own guess for a function about which it knows nothing. */
#define UNKNOWN_SELECTIVITY (1.0 / 3)

extern Sample sample_column(VariableStatData *column);
extern Selectivity condition_selectivity(const ImpliedCondition *condition,
										 const Sample *sample);

#endif /* JSONSCHEMA_SELECTIVITY_H */
