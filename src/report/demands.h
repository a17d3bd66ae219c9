/*
 * demands.h
 *		What a block plainly demands, by itself or through $ref and allOf.
 */
#ifndef JSONSCHEMA_DEMANDS_H
#define JSONSCHEMA_DEMANDS_H

#include "report/cause.h"

/* What to look for.  Each says what it makes of the search's value. */
typedef enum DemandKind
{
	DEMAND_LIST,	   /* a "const" or an "enum"; the value is unused */
	DEMAND_UNMET_LIST, /* one that leaves the value out */
	DEMAND_UNMET_TYPE, /* a "type" or a false schema that does */
	DEMAND_PRESENCE	   /* a "required" that has the value among its names */
} DemandKind;

typedef struct Demand
{
	DemandKind kind;
	JsonValue value;
	const JsonValue *key; /* to look at that member's schemas, or NULL */
} Demand;

/* Returns true to end the search. */
typedef bool (*StepTest)(const Instruction *step, void *state);

extern void search_steps(const CodeBlock *block, StepTest test, void *state);
extern const Instruction *find_demand(Evaluation *run, const CodeBlock *block,
									  Demand demand);
extern const Instruction *trace_demand(Evaluation *run, const Route **route,
									   Demand demand);
extern int count_demands(const CodeBlock *block, JsonValue value,
						 const Instruction **last);

#endif /* JSONSCHEMA_DEMANDS_H */
