/*
 * demands.c
 *		Searching the steps that a value must pass to pass a block.
 *
 * A search looks at a bounded number of blocks, so finding nothing proves
 * nothing.  It takes a block's own steps first, and an allOf from its end: in
 * allOf [Pet, {"kind": "cat"}], the subtype's narrower rule comes last.
 */
#include "postgres.h"

#include "report/demands.h"
#include "report/reporter.h"

#define MAX_BLOCKS_SEARCHED 64

typedef struct StepSearch
{
	StepTest test;
	void *state;
} StepSearch;

typedef struct DemandSearch
{
	ConjunctWalk walk;
	Evaluation *run;
	Demand demand;
	const Instruction *found;
	const Route **route; /* to move on to the block that has it, or NULL */
} DemandSearch;

static inline ConjunctWalk
begin_search(ConjunctVisitor visitor, void *state)
{
	return (ConjunctWalk){visitor, state, MAX_BLOCKS_SEARCHED,
						  .is_reversed = true};
}

static bool
test_each_step(const Route *route, void *state)
{
	const StepSearch *search = state;

	for (int i = 0; i < route->block->nsteps; i++)
	{
		if (search->test(route->block->steps[i], search->state))
			return true;
	}
	return false;
}

void
search_steps(const CodeBlock *block, StepTest test, void *state)
{
	ConjunctWalk walk =
		begin_search(test_each_step, &(StepSearch){test, state});

	walk_conjuncts(&walk, &(Route){.block = block});
}

static bool
is_demand(Evaluation *run, const Instruction *step, const Demand *demand)
{
	switch (demand->kind)
	{
		case DEMAND_LIST:
			return lists_values(step);
		case DEMAND_UNMET_LIST:
			return lists_values(step) && !run_step(run, step, demand->value);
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
look_in_block(const Route *route, void *state)
{
	DemandSearch *search = state;

	for (int i = 0; i < route->block->nsteps; i++)
	{
		if (!is_demand(search->run, route->block->steps[i], &search->demand))
			continue;
		search->found = route->block->steps[i];
		if (search->route != NULL)
			*search->route = copy_route(route, *search->route);
		return true;
	}
	return false;
}

/* Searches the schema that the block's "properties" gives the demand's key. */
static bool
look_in_member(const Route *route, void *state)
{
	DemandSearch *search = state;

	for (int i = 0; i < route->block->nsteps; i++)
	{
		const Instruction *step = route->block->steps[i];
		int index;

		if (step->op != OP_PROPERTIES)
			continue;
		index = json_set_find_string(step->keys.names, *search->demand.key);
		if (index < 0)
			continue;
		search->walk.visitor = look_in_block;
		if (walk_conjuncts(&search->walk,
						   &(Route){route, step, step->blocks[index]}))
			return true;
		search->walk.visitor = look_in_member;
	}
	return false;
}

static inline const Instruction *
search_for_demand(Evaluation *run, const Route *start, Demand demand,
				  const Route **route)
{
	DemandSearch search = {
		begin_search(demand.key != NULL ? look_in_member : look_in_block,
					 &search),
		run, demand, NULL, route};

	walk_conjuncts(&search.walk, start);
	return search.found;
}

/* The step that makes the demand, or NULL. */
const Instruction *
find_demand(Evaluation *run, const CodeBlock *block, Demand demand)
{
	return search_for_demand(run, &(Route){.block = block}, demand, NULL);
}

/* The same from a route's block, and extends the route to the step's block. */
const Instruction *
trace_demand(Evaluation *run, const Route **route, Demand demand)
{
	return search_for_demand(run, *route, demand, route);
}

/*
 * Counts the block's own steps that apply to the value's kind, other than
 * "type".  "last" is set to the last such step, which may be "type", or NULL.
 */
int
count_applicable_steps(const CodeBlock *block, JsonValue value,
					   const Instruction **last)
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
