/*
 * probe.h
 *		The rules of lint that run a schema, or reason about it.
 */
#ifndef JSONSCHEMA_PROBE_H
#define JSONSCHEMA_PROBE_H

#include "lint/rules.h"
#include "reason/reason.h"

/* A subschema that the user wrote, and its block. */
typedef struct ProbeTarget
{
	const SchemaNode *node;
	const CodeBlock *block;
	const CodeBlock *setting; /* see make_setting(); NULL if it has no oneOf */
} ProbeTarget;

typedef struct Probe
{
	Lint lint;
	Program *program;
	List *targets;			/* of ProbeTarget, in the order of the graph */
	ProbeTarget **by_block; /* by id; NULL for a block that is no target */
	int64 budget;			/* of steps, for all questions */
	int64 calls_left;		/* of the evaluator, for the rule in hand */
	Inquiry *inquiry;		/* NULL until the first question */
} Probe;

/* probe.c */
extern List *probe_schema(const SchemaGraph *graph, List *findings,
						  int64 budget);
extern Answer probe_for_instance(Probe *probe, const CodeBlock *const *blocks,
								 int nblocks, const CodeBlock *failed,
								 JsonValue *instance);
extern void probe_pay_for_matches(Probe *probe, int64 work_before);
extern bool block_accepts(Probe *probe, const CodeBlock *block,
						  JsonValue value);

/* The rules, in refused_defaults.c, unmatched.c and overlaps.c */
extern void probe_defaults(Probe *probe);
extern void probe_unmatched(Probe *probe);
extern const CodeBlock *make_setting(Program *program, const CodeBlock *block);
extern void probe_overlaps(Probe *probe);

#endif /* JSONSCHEMA_PROBE_H */
