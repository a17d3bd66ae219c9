/*
 * demands.c
 *		Searching the steps that a value must pass to pass a block.
 *
 * A search looks at only so many blocks, so finding nothing proves nothing.  It
 * takes a block's own steps first, and an allOf from its end: that is where a
 * subtype narrows what its base allows.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "report/demands.h"
#include "report/reporter.h"

/* This also bounds the recursion. */
#define MAX_BLOCKS_SEARCHED 64

typedef struct Search
{
	StepTest test;
	void *state;
	int blocks_left;
	const Route *route; /* of the block in hand, or NULL if nobody cares */
} Search;

typedef struct DemandSearch
{
	Search search;
	Evaluation *run;
	Demand demand;
	const Instruction *found;
} DemandSearch;

static bool search_block(Search *search, const CodeBlock *block);

/* If this finds nothing, it leaves the route as it was. */
static bool
search_under(Search *search, const Instruction *step, const CodeBlock *block)
{
	const Route *route = search->route;

	if (route != NULL)
		search->route = extend_route(route, step, block);
	if (search_block(search, block))
		return true;
	search->route = route;
	return false;
}

static bool
search_block(Search *search, const CodeBlock *block)
{
	CHECK_FOR_INTERRUPTS();
	search->blocks_left--;
	for (int i = 0; i < block->nsteps; i++)
	{
		if (search->test(block->steps[i], search->state))
			return true;
	}
	for (int i = block->nsteps - 1; i >= 0; i--)
	{
		const Instruction *step = block->steps[i];

		if (!always_applies_blocks(step))
			continue;
		for (int j = step->nblocks - 1; j >= 0 && search->blocks_left > 0; j--)
		{
			if (search_under(search, step, step->blocks[j]))
				return true;
		}
	}
	return false;
}

void
search_steps(const CodeBlock *block, StepTest test, void *state)
{
	Search search = {test, state, MAX_BLOCKS_SEARCHED, NULL};

	search_block(&search, block);
}

static bool
is_demand(Evaluation *run, const Instruction *step, const Demand *demand)
{
	bool is_list = step->op == OP_CONST || step->op == OP_ENUM;

	switch (demand->kind)
	{
		case DEMAND_LIST:
			return is_list;
		case DEMAND_UNMET_LIST:
			return is_list && !run_step(run, step, demand->value);
		case DEMAND_UNMET_TYPE:
			return (step->op == OP_TYPE || step->op == OP_FAIL) &&
				   !run_step(run, step, demand->value);
		case DEMAND_PRESENCE:
			return is_plain_required(step) &&
				   json_set_find(step->required.names, demand->value) >= 0;
	}
	pg_unreachable();
}

static bool
test_for_demand(const Instruction *step, void *state)
{
	DemandSearch *search = state;
	const JsonValue *key = search->demand.key;
	bool is_found;
	int index;

	if (key == NULL)
	{
		is_found = is_demand(search->run, step, &search->demand);
		search->found = is_found ? step : NULL;
		return is_found;
	}
	if (step->op != OP_PROPERTIES)
		return false;

	index = json_set_find_string(step->keys.names, *key);
	search->demand.key = NULL;
	is_found =
		index >= 0 && search_under(&search->search, step, step->blocks[index]);
	search->demand.key = key;
	return is_found;
}

static const Instruction *
search_for_demand(Evaluation *run, const CodeBlock *block, const Route **route,
				  Demand demand)
{
	DemandSearch search = {
		{test_for_demand, &search, MAX_BLOCKS_SEARCHED, *route},
		run,
		demand,
		NULL};

	search_block(&search.search, block);
	*route = search.search.route;
	return search.found;
}

/* The step that makes the demand, or NULL. */
const Instruction *
find_demand(Evaluation *run, const CodeBlock *block, Demand demand)
{
	const Route *route = NULL;

	return search_for_demand(run, block, &route, demand);
}

/* The same from a route's block, and moves the route on to the step's. */
const Instruction *
trace_demand(Evaluation *run, const Route **route, Demand demand)
{
	return search_for_demand(run, (*route)->block, route, demand);
}

/* How many steps bear on the value, beside its type?  Gives the last one. */
int
count_demands(const CodeBlock *block, JsonValue value, const Instruction **last)
{
	int count = 0;

	*last = NULL;
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		if (OP_IS_NOTE(step->op) || !json_has_kind(value, step->kinds))
			continue;
		*last = step;
		count += step->op != OP_TYPE;
	}
	return count;
}
