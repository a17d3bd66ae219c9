/*
 * fuse_objects.c
 *		One pass over an object for all that is asked of its members.
 *
 * A plan is open if it says nothing of keys that it does not name.  Any number
 * of open plans merge into one other, which need not be open: each name gets
 * the conjunction of its blocks, and stays "additional" if it was so before.
 */
#include "postgres.h"

#include "compile/optimize/optimize.h"
#include "miscadmin.h"

/* Each merged plan can nest a conjunction one deeper. */
#define MAX_MERGED_PLANS 64

/* Up to here, looking for each name beats looking each key up. */
#define MAX_FEW_NAMES 2

MemberPlan *
begin_plan(Optimizer *optimizer, int capacity)
{
	MemberPlan *plan = palloc0(sizeof(MemberPlan));
	MemberRule *rules = palloc((capacity + 1) * sizeof(MemberRule));

	for (int i = 0; i <= capacity; i++)
		rules[i] = (MemberRule){.block = optimizer->accepts};
	plan->names = json_set_create(capacity);
	plan->rules = rules + 1;
	return plan;
}

MemberRule *
rule_for(MemberPlan *plan, JsonValue name)
{
	CHECK_FOR_INTERRUPTS();
	return &plan->rules[json_set_add(plan->names, name)];
}

static bool
is_open(const MemberPlan *plan)
{
	return plan->npatterns == 0 && plan->additional == NULL;
}

static Opcode
choose_loop(const MemberPlan *plan)
{
	if (plan->npatterns > 0)
		return OP_MATCHED_MEMBERS;
	return is_open(plan) && plan->names->count <= MAX_FEW_NAMES ?
			   OP_FEW_MEMBERS :
			   OP_MEMBERS;
}

/* Works out the fields that follow from the rules. */
Instruction *
finish_plan(Optimizer *optimizer, MemberPlan *plan)
{
	Instruction *step = new_instruction(choose_loop(plan), OBJECTS, 0);

	for (int i = -1; i < plan->names->count; i++)
	{
		MemberRule *rule = &plan->rules[i];

		plan->nrequired += rule->is_required;
		if (plan->npatterns == 0 && !rule->is_declared)
		{
			rule->block = conjoin(optimizer, rule->block, plan->additional);
			rule->is_declared = true;
		}
	}
	optimizer->plans = lappend(optimizer->plans, plan);
	step->members = plan;
	return step;
}

/* The last thing to do, when every block has its shortcut. */
void
copy_shortcuts(Optimizer *optimizer)
{
	ListCell *cell;

	foreach(cell, optimizer->plans)
	{
		const MemberPlan *plan = lfirst(cell);

		for (int i = -1; plan->npatterns == 0 && i < plan->names->count; i++)
			make_rule_plain(&plan->rules[i]);
	}
	list_free(optimizer->plans);
}

static bool
is_literal_member_step(const Instruction *step)
{
	return step->op == OP_PROPERTIES || step->op == OP_PATTERN_PROPERTIES ||
		   step->op == OP_OTHER_PROPERTIES || is_plain_required(step);
}

int
count_names(const Instruction *step)
{
	if (step->op == OP_REQUIRED)
		return step->required.names->count;
	return step->op == OP_PROPERTIES ? step->keys.names->count : 0;
}

static void
add_step_to_plan(MemberPlan *plan, const Instruction *step)
{
	for (int i = 0; i < count_names(step); i++)
	{
		if (step->op == OP_REQUIRED)
			rule_for(plan, step->required.names->members[i])->is_required =
				true;
		else
		{
			MemberRule *rule = rule_for(plan, step->keys.names->members[i]);

			rule->block = step->blocks[i];
			rule->is_declared = true;
		}
	}
	if (step->op == OP_PATTERN_PROPERTIES)
	{
		plan->npatterns = step->keys.npatterns;
		plan->patterns = step->keys.patterns;
		plan->pattern_blocks = step->blocks;
	}
	else if (step->op == OP_OTHER_PROPERTIES && !is_trivial(step->blocks[0]))
		plan->additional = step->blocks[0];
}

static Instruction *
loop_over_values(CodeBlock *block)
{
	Instruction *step = new_instruction(OP_ELEMENTS, OBJECTS, 0);

	step->elements.count = ANY_SIZE;
	step->elements.rest = block;
	return step;
}

/*
 * Replaces the literal steps with a plan.  They are all of one block, since
 * those of an inlined block have been through here already.
 */
static List *
plan_literal_steps(Optimizer *optimizer, List *steps)
{
	List *result = NIL;
	MemberPlan *plan;
	int capacity = 0;
	ListCell *cell;

	foreach(cell, steps)
	{
		if (is_literal_member_step(lfirst(cell)))
			capacity += count_names(lfirst(cell));
		else
			result = lappend(result, lfirst(cell));
	}
	if (list_length(result) < list_length(steps))
	{
		plan = begin_plan(optimizer, capacity);
		foreach(cell, steps)
		{
			if (is_literal_member_step(lfirst(cell)))
				add_step_to_plan(plan, lfirst(cell));
		}
		if (plan->names->count > 0 || plan->npatterns > 0)
			result = lcons(finish_plan(optimizer, plan), result);
		else if (plan->additional != NULL)
			result = lcons(loop_over_values(plan->additional), result);
	}
	list_free(steps);
	return result;
}

/* At most one of the steps' plans is not open. */
static Instruction *
merge_plans(Optimizer *optimizer, List *steps, int capacity)
{
	MemberPlan *merged = begin_plan(optimizer, capacity);
	ListCell *cell;

	foreach(cell, steps)
	{
		const MemberPlan *plan = ((Instruction *) lfirst(cell))->members;

		for (int i = 0; i < plan->names->count; i++)
		{
			const MemberRule *from = &plan->rules[i];
			MemberRule *rule = rule_for(merged, plan->names->members[i]);

			rule->block = conjoin(optimizer, rule->block, from->block);
			rule->is_required |= from->is_required;
			rule->is_declared |= from->is_declared && !is_open(plan);
		}
		if (!is_open(plan))
		{
			merged->npatterns = plan->npatterns;
			merged->patterns = plan->patterns;
			merged->pattern_blocks = plan->pattern_blocks;
			merged->additional = plan->additional;
		}
	}
	return finish_plan(optimizer, merged);
}

List *
fuse_members(Optimizer *optimizer, List *steps)
{
	List *merging = NIL;
	List *others = NIL;
	bool has_closed = false;
	int capacity = 0;
	ListCell *cell;

	steps = plan_literal_steps(optimizer, steps);
	foreach(cell, steps)
	{
		const Instruction *step = lfirst(cell);

		if (OP_HAS_PLAN(step->op) && list_length(merging) < MAX_MERGED_PLANS &&
			(is_open(step->members) || !has_closed))
		{
			merging = lappend_const(merging, step);
			has_closed |= !is_open(step->members);
			capacity += step->members->names->count;
		}
		else
			others = lappend_const(others, step);
	}

	if (list_length(merging) > 1 && afford(optimizer, capacity + 1))
	{
		list_free(steps);
		steps = lcons(merge_plans(optimizer, merging, capacity), others);
	}
	else
		list_free(others);
	list_free(merging);
	return steps;
}
