/*
 * demands.h
 *		Finding a keyword in a block, or in its $ref and allOf.
 *
 * A Demand describes the keyword.  {DEMAND_UNMET_LIST, "eel", &"kind"} finds a
 * "const" or an "enum" on the property "kind" that does not allow "eel".
 */
#ifndef JSONSCHEMA_DEMANDS_H
#define JSONSCHEMA_DEMANDS_H

#include "report/cause.h"

/* What to look for.  "The value" is that of the Demand. */
typedef enum DemandKind
{
	DEMAND_LIST,	   /* a "const" or an "enum"; the value is unused */
	DEMAND_UNMET_LIST, /* one that does not allow the value */
	DEMAND_UNMET_TYPE, /* a "type" or a false schema that rejects it */
	DEMAND_PRESENCE	   /* a "required" that has the value among its names */
} DemandKind;

typedef struct Demand
{
	DemandKind kind;
	JsonValue value;
	const JsonValue *key; /* search this property's schemas instead, or NULL */
} Demand;

/* Returns true to end the search. */
typedef bool (*StepTest)(const Instruction *step, void *state);

extern void search_steps(const CodeBlock *block, StepTest test, void *state);
extern const Instruction *find_demand(Evaluation *run, const CodeBlock *block,
									  Demand demand);
extern const Instruction *trace_demand(Evaluation *run, const Route **route,
									   Demand demand);
extern int count_applicable_steps(const CodeBlock *block, JsonValue value,
								  const Instruction **last);

#endif /* JSONSCHEMA_DEMANDS_H */
