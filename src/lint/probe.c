/*
 * probe.c
 *		Running the rules of lint that need the schema's program.
 *
 * They state only what the evaluator has seen or the prover has proved.  What
 * the budget or a limit leaves open goes unsaid: lint runs when a schema is
 * registered, and must never be why that fails.
 */
#include "postgres.h"

#include "compile/block.h"
#include "compile/compile.h"
#include "json/error_classes.h"
#include "miscadmin.h"
#include "lint/probe.h"
#include "regex/regex.h"
#include "run/evaluate.h"

/* One question may take this share of the budget. */
#define QUESTIONS_PER_BUDGET 10

/*
 * A rule may make this many calls of the evaluator for each step of the budget.
 */
#define CALLS_PER_STEP 10

typedef void (*ProbeStage)(Probe *probe);

/* A stage takes nothing but memory, so no subtransaction is needed. */
static void
attempt_stage(Probe *probe, ProbeStage stage)
{
	MemoryContext caller = CurrentMemoryContext;

	probe->calls_left = probe->budget * CALLS_PER_STEP;
	PG_TRY();
	{
		stage(probe);
	}
	PG_CATCH();
	{
		dismiss_error(caller, SCHEMA_ERRORS | LIMIT_ERRORS);
	}
	PG_END_TRY();
}

static List *
list_definitions(const SchemaGraph *graph)
{
	List *definitions = NIL;
	ListCell *cell;

	foreach(cell, graph->nodes)
	{
		const SchemaNode *node = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < node->nkeywords && lint_covers(graph, node); i++)
		{
			const SchemaKeyword *keyword = &node->keywords[i];

			if (keyword->id != KW_DEFS && keyword->id != KW_DEFINITIONS)
				continue;
			for (int j = 0; j < keyword->nsubschemas; j++)
				definitions = lappend(definitions, keyword->subschemas[j]);
		}
	}
	return definitions;
}

/* An allOf of the root and every definition reaches the unused ones too. */
static void
compile_with_definitions(Probe *probe)
{
	const SchemaGraph *graph = probe->lint.graph;
	List *parts = lcons(graph->root, list_definitions(graph));
	SchemaKeyword *all = palloc(sizeof(SchemaKeyword));
	SchemaNode *top = palloc(sizeof(SchemaNode));

	*top = (SchemaNode){.value = JSON_ABSENT,
						.resource = graph->root->resource,
						.keywords = all,
						.nkeywords = 1};
	*all = (SchemaKeyword){
		.id = KW_ALL_OF,
		.trail = {.key = "allOf", .length = (int) strlen("allOf")},
		.value = JSON_ABSENT,
		.node = top,
		.subschemas = palloc(list_length(parts) * sizeof(SchemaNode *)),
		.nsubschemas = list_length(parts)};
	for (int i = 0; i < list_length(parts); i++)
		all->subschemas[i] = list_nth(parts, i);
	probe->program = compile_program(graph, top, FOR_REPORTS);
}

/* For when a definition that is never used cannot be compiled. */
static void
compile_root_alone(Probe *probe)
{
	probe->program = compile_program(probe->lint.graph, probe->lint.graph->root,
									 FOR_REPORTS);
}

/* From an object in the schema, by its address, to the first block for it. */
static Map *
map_blocks(const Program *program)
{
	bool *is_queued = palloc0(program->nblocks);
	List *queue = list_make1(program->root);
	Map *blocks = map_create();

	is_queued[program->root->id] = true;
	for (int i = 0; i < list_length(queue); i++)
	{
		CodeBlock *block = list_nth(queue, i);
		const JsonValue *schema = &block->source->schema;

		CHECK_FOR_INTERRUPTS();
		if (schema->kind == KIND_OBJECT &&
			map_get(blocks, &schema->data, sizeof(char *)) == NULL)
			map_put(blocks, &schema->data, sizeof(char *), block);
		for (int j = 0; j < block->nsteps; j++)
		{
			for (int k = 0; k < block->steps[j]->nblocks; k++)
			{
				CodeBlock *next = block->steps[j]->blocks[k];

				if (next == NULL || is_queued[next->id])
					continue;
				is_queued[next->id] = true;
				queue = lappend(queue, next);
			}
		}
	}
	return blocks;
}

static void
find_targets(Probe *probe)
{
	const SchemaGraph *graph = probe->lint.graph;
	Map *blocks = map_blocks(probe->program);
	ListCell *cell;

	probe->by_block = palloc0(probe->program->nblocks * sizeof(ProbeTarget *));
	foreach(cell, graph->nodes)
	{
		const SchemaNode *node = lfirst(cell);
		const CodeBlock *block =
			map_get(blocks, &node->value.data, sizeof(char *));
		ProbeTarget *target;

		CHECK_FOR_INTERRUPTS();
		if (block == NULL || node->value.kind != KIND_OBJECT ||
			!lint_covers(graph, node))
			continue;
		target = palloc(sizeof(ProbeTarget));
		*target =
			(ProbeTarget){node, block, make_setting(probe->program, block)};
		probe->targets = lappend(probe->targets, target);
		probe->by_block[block->id] = target;
	}
}

/* Does any value pass all of the blocks, and fail "failed" if given? */
Answer
probe_for_instance(Probe *probe, const CodeBlock *const *blocks, int nblocks,
				   const CodeBlock *failed, JsonValue *instance)
{
	List *list = NIL;
	Answer answer;

	if (probe->inquiry == NULL)
		probe->inquiry = inquiry_begin(probe->program, probe->budget);
	for (int i = 0; i < nblocks; i++)
		list = lappend_const(list, blocks[i]);
	answer = find_instance(probe->inquiry, list, failed,
						   probe->budget / QUESTIONS_PER_BUDGET, instance);
	list_free(list);
	return answer;
}

/* For the slow matches since regex_slow_work was "work_before". */
void
probe_pay_for_matches(Probe *probe, int64 work_before)
{
	probe->calls_left -=
		(regex_slow_work - work_before) * CALLS_PER_STEP / REGEX_WORK_PER_STEP;
}

bool
block_accepts(Probe *probe, const CodeBlock *block, JsonValue value)
{
	int64 work_before = regex_slow_work;
	Evaluation run;
	bool verdict;

	if (probe->calls_left < 0)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("lint used up its budget")));
	evaluation_begin(&run, probe->program, value);
	verdict = run_block(&run, block, value);
	probe->calls_left -= run.work + FUEL_PER_REFILL - run.fuel;
	probe_pay_for_matches(probe, work_before);
	evaluation_end(&run);
	return verdict;
}

/*
 * Adds to the findings of schema_lint().  This leaves much in the current
 * context, and in the graph's.
 */
List *
probe_schema(const SchemaGraph *graph, List *findings, int64 budget)
{
	Probe probe = {.lint = {.graph = graph, .findings = findings},
				   .budget = budget};

	attempt_stage(&probe, compile_with_definitions);
	if (probe.program == NULL)
		attempt_stage(&probe, compile_root_alone);
	if (probe.program == NULL)
		return findings;

	find_targets(&probe);

	/* With $data, a value has no verdict outside its document. */
	if (!probe.program->reads_place)
		attempt_stage(&probe, probe_overlaps);
	attempt_stage(&probe, probe_unmatched);
	if (!probe.program->reads_place)
		attempt_stage(&probe, probe_defaults);
	if (probe.inquiry != NULL)
		inquiry_end(probe.inquiry);
	return probe.lint.findings;
}
