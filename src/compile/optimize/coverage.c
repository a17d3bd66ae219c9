/*
 * coverage.c
 *		Working out while compiling what unevaluatedProperties is left with.
 *
 * This follows the same steps as run/unevaluated.c does for each object, but
 * with no object to say which branches apply.
 */
#include "postgres.h"

#include "compile/optimize/optimize.h"
#include "miscadmin.h"

/* What the keywords around an unevaluatedProperties evaluate. */
typedef struct Coverage
{
	Optimizer *optimizer;
	const Instruction *asker;
	List *certain;	/* steps that evaluate for every valid object */
	List *possible; /* steps that do for some */
	int nnames;		/* in the certain steps */
	int npatterns;	/* likewise */
	bool is_total;	/* every member is evaluated, always */
} Coverage;

/* Notes the members that a step evaluates by itself. */
static void
add_coverage(Coverage *coverage, const Instruction *step, bool is_certain)
{
	switch ((Opcode) step->op)
	{
		case OP_PROPERTIES:
		case OP_PATTERN_PROPERTIES:
			if (is_certain)
			{
				coverage->certain = lappend_const(coverage->certain, step);
				coverage->nnames += count_names(step);
				coverage->npatterns += step->keys.npatterns;
			}
			break;
		case OP_OTHER_PROPERTIES:
		case OP_UNEVALUATED:
			coverage->is_total |= is_certain;
			break;
		case OP_PROPERTY_NAMES:
		case OP_TUPLE:
		case OP_ITEMS:
		case OP_CONTAINS:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_IN_PLACE_APPLICATOR:
		case ANY_FUSED:
			return;
	}
	if (!is_certain)
		coverage->possible = lappend_const(coverage->possible, step);
}

/* Returns false if the budget runs out. */
static bool
gather_coverage(Coverage *coverage, const CodeBlock *block, bool is_certain)
{
	check_stack_depth();
	if (block == NULL)
		return true;
	if (!afford(coverage->optimizer, block->nsteps + 1))
		return false;

	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];
		bool is_sure = is_certain && is_conjunction(step);

		if ((step->kinds & OBJECTS) == 0 || step == coverage->asker ||
			step->op == OP_NOT)
			continue;
		for (int j = 0; OP_IS_IN_PLACE(step->op) && j < step->nblocks; j++)
		{
			if (!gather_coverage(coverage, step->blocks[j], is_sure))
				return false;
		}
		add_coverage(coverage, step, is_certain);
	}
	return true;
}

/* A plan that applies the block to all but the certain members. */
static MemberPlan *
plan_coverage(Optimizer *optimizer, const Coverage *coverage)
{
	MemberPlan *plan = begin_plan(optimizer, coverage->nnames);
	ListCell *cell;

	plan->additional = coverage->asker->blocks[0];
	plan->patterns = palloc(coverage->npatterns * sizeof(Regex *));
	plan->pattern_blocks = palloc(coverage->npatterns * sizeof(CodeBlock *));
	foreach(cell, coverage->certain)
	{
		const Instruction *step = lfirst(cell);

		for (int i = 0; i < count_names(step); i++)
			rule_for(plan, step->keys.names->members[i])->is_declared = true;
		for (int i = 0; i < step->keys.npatterns; i++)
		{
			plan->patterns[plan->npatterns] = step->keys.patterns[i];
			plan->pattern_blocks[plan->npatterns++] = optimizer->accepts;
		}
	}
	return plan;
}

/* Do the steps that may not apply name only what the plan names anyway? */
static bool
adds_nothing(Optimizer *optimizer, const List *possible, const MemberPlan *plan)
{
	ListCell *cell;

	foreach(cell, possible)
	{
		const Instruction *step = lfirst(cell);

		if (step->op != OP_PROPERTIES || !afford(optimizer, count_names(step)))
			return false;
		for (int i = 0; i < count_names(step); i++)
		{
			if (json_set_find(plan->names, step->keys.names->members[i]) < 0)
				return false;
		}
	}
	return true;
}

/*
 * Where what is evaluated is the same for every object, unevaluatedProperties
 * is just additionalProperties.  Returns that plan, or else the step itself.
 */
const Instruction *
fix_unevaluated(Optimizer *optimizer, const Instruction *step, bool *is_moot)
{
	Coverage coverage = {.optimizer = optimizer, .asker = step};
	bool is_known = gather_coverage(&coverage, step->owner, true);

	*is_moot = coverage.is_total;
	if (is_known && !coverage.is_total &&
		afford(optimizer, coverage.nnames + coverage.npatterns))
	{
		MemberPlan *plan = plan_coverage(optimizer, &coverage);

		if (adds_nothing(optimizer, coverage.possible, plan))
			step = finish_plan(optimizer, plan);
	}
	list_free(coverage.certain);
	list_free(coverage.possible);
	return step;
}
