/*
 * unmatched.c
 *		The rule for a subschema that no value matches.
 *
 * One such subschema can make all those around it so too.  Only the innermost
 * is reported, and none that holds a contradiction which lint has named.  Most
 * subschemas accept some very plain value, and the prover never sees them.
 */
#include "postgres.h"

#include "json/parse.h"
#include "miscadmin.h"
#include "lint/probe.h"
#include "report/block_names.h"
#include "report/demands.h"

#define PLAIN_VALUES "[null, false, 0, 1, \"\", \"a\", [], {}]"

typedef enum Matchability
{
	MATCH_UNSEEN,
	MATCH_POSSIBLE,	 /* for all that is known */
	MATCH_FORBIDDEN, /* on purpose, as by false */
	MATCH_REPORTED	 /* it, or a subschema of it, has a finding */
} Matchability;

typedef struct UnmatchedSearch
{
	Probe *probe;
	JsonValue plain_values;
	Map *reported;			 /* nodes with findings from other rules */
	Matchability *standings; /* by block id */
} UnmatchedSearch;

static bool
asks_nothing(const CodeBlock *block)
{
	for (int i = 0; i < block->nsteps; i++)
	{
		if (!OP_IS_NOTE(block->steps[i]->op))
			return false;
	}
	return true;
}

/* Is the step {"not": {}}, or a way to that or to false, by this block? */
static bool
forbids_on_purpose(const Instruction *step, const CodeBlock *block,
				   Matchability standing)
{
	if (step->op == OP_NOT)
		return asks_nothing(block);
	return always_applies_blocks(step) && standing == MATCH_FORBIDDEN;
}

static bool
accepts_plain_value(const UnmatchedSearch *search, const CodeBlock *block)
{
	const Instruction *list =
		find_demand(NULL, block, (Demand){.kind = DEMAND_LIST});
	JsonCursor values = json_items(search->plain_values);
	int count = 0;
	const JsonValue *listed = list != NULL ? listed_values(list, &count) : NULL;

	if (search->probe->program->reads_place)
		return asks_nothing(block);
	if (count > 0)
		return block_accepts(search->probe, block, listed[0]);
	for (int i = 0; i < json_count(search->plain_values); i++)
	{
		if (block_accepts(search->probe, block, json_next(&values)))
			return true;
	}
	return false;
}

/* A mere reference is judged at its target. */
static bool
is_unmatched(const UnmatchedSearch *search, const CodeBlock *block)
{
	JsonValue instance;

	return skip_references(block) == block &&
		   !accepts_plain_value(search, block) &&
		   probe_for_instance(search->probe, &block, 1, NULL, &instance) ==
			   ANSWER_NO;
}

static Matchability judge_matchability(UnmatchedSearch *search,
									   const CodeBlock *block);

static Matchability
judge_by_steps(UnmatchedSearch *search, const CodeBlock *block)
{
	Matchability standing = MATCH_POSSIBLE;

	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		if (step->op == OP_FAIL)
			return MATCH_FORBIDDEN;
		for (int j = 0; j < step->nblocks; j++)
		{
			const CodeBlock *below = step->blocks[j];
			Matchability own;

			if (below == NULL)
				continue;
			own = judge_matchability(search, below);
			if (own == MATCH_REPORTED)
				standing = MATCH_REPORTED;
			else if (standing == MATCH_POSSIBLE &&
					 forbids_on_purpose(step, below, own))
				standing = MATCH_FORBIDDEN;
		}
	}
	return standing;
}

static Matchability
judge_matchability(UnmatchedSearch *search, const CodeBlock *block)
{
	const ProbeTarget *target = search->probe->by_block[block->id];
	Matchability *standing = &search->standings[block->id];

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (*standing != MATCH_UNSEEN)
		return *standing;

	/* That is the answer for a reference back to it. */
	*standing = MATCH_POSSIBLE;
	*standing = judge_by_steps(search, block);
	if (target == NULL || *standing != MATCH_POSSIBLE)
		return *standing;

	if (map_get(search->reported, &target->node, sizeof(SchemaNode *)) != NULL)
		*standing = MATCH_REPORTED;
	else if (is_unmatched(search, block))
	{
		lint_report_at(&search->probe->lint, target->node, target->node->trail,
					   "unsatisfiable", URGENT,
					   psprintf("no value matches this schema, given its %s",
								phrase_keywords(block)));
		*standing = MATCH_REPORTED;
	}
	return *standing;
}

void
probe_unmatched(Probe *probe)
{
	UnmatchedSearch search = {
		probe, json_root(json_parse(PLAIN_VALUES)), map_create(),
		palloc0(probe->program->nblocks * sizeof(Matchability))};
	ListCell *cell;

	foreach(cell, probe->lint.findings)
	{
		LintFinding *finding = lfirst(cell);

		if (strcmp(finding->rule, "unsatisfiable") == 0 ||
			(strcmp(finding->rule, "overlapping_branches") == 0 &&
			 finding->is_urgent))
			map_put(search.reported, &finding->node, sizeof(SchemaNode *),
					finding);
	}
	judge_matchability(&search, probe->program->root);
}
