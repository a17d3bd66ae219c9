/*
 * tags.c
 *		Finding a property whose value tells blocks apart.
 *
 * What is said here of a block is only ever a necessary condition: an object
 * that does not meet it fails the block.  The blocks must be specialised for
 * objects already.
 */
#include "postgres.h"

#include "compile/optimize/optimize.h"
#include "miscadmin.h"

/* How far to look for a "const" or "enum" through references and allOf. */
#define MAX_VALUE_SEARCH 16

/* Candidates come from this many blocks, and this many are tried. */
#define MAX_BLOCKS_ASKED 8
#define MAX_CANDIDATES 12

/* The values that a "const" or an "enum" lists. */
TagTest
values_of_step(const Instruction *step)
{
	if (step->op == OP_CONST)
		return (TagTest){true, false, &step->value, 1};
	if (step->op == OP_ENUM)
		return (TagTest){true, false, step->set->members, step->set->count};
	return (TagTest){0};
}

/* This reads literal steps, since a child's block may not be specialised yet.
 */
static TagTest
values_of_block(const CodeBlock *block, int *visits_left)
{
	TagTest test = {0};

	check_stack_depth();
	for (int i = 0; i < block->nsteps && !test.is_closed; i++)
	{
		const Instruction *step = block->steps[i];
		bool must_pass = (step->op == OP_REF || step->op == OP_ALL_OF) &&
						 step->kinds == ALL_KINDS;

		test = values_of_step(step);
		for (int j = 0; must_pass && j < step->nblocks && !test.is_closed &&
						(*visits_left)-- > 0;
			 j++)
			test = values_of_block(step->blocks[j], visits_left);
	}
	return test;
}

static TagTest
test_of_rule(const MemberRule *rule)
{
	int visits_left = MAX_VALUE_SEARCH;
	TagTest test = values_of_block(rule->block, &visits_left);

	test.is_required = rule->is_required;
	return test;
}

/* The first plan that an object must pass to pass the block, or NULL. */
static const MemberPlan *
main_plan(const CodeBlock *block)
{
	const Instruction *entry = block->entry[KIND_OBJECT];

	for (int i = 0; entry->op == OP_SEQUENCE && i < entry->sequence.nsteps; i++)
	{
		if (OP_HAS_PLAN(entry->sequence.steps[i]->op))
			return entry->sequence.steps[i]->members;
	}
	return OP_HAS_PLAN(entry->op) ? entry->members : NULL;
}

/* What a block asks of the member under a key. */
TagTest
test_on_key(const CodeBlock *block, JsonValue key)
{
	const MemberPlan *plan = main_plan(block);
	int id = plan != NULL ? json_set_find(plan->names, key) : -1;

	CHECK_FOR_INTERRUPTS();
	return id >= 0 ? test_of_rule(&plan->rules[id]) : (TagTest){0};
}

/* Roughly, into how many groups the key sorts the blocks. */
static int
score_key(const List *blocks, JsonValue key)
{
	JsonSet *firsts = json_set_create(list_length(blocks));
	ListCell *cell;
	int score;

	foreach(cell, blocks)
	{
		TagTest test = test_on_key(lfirst(cell), key);

		if (test.nvalues > 0)
			json_set_add(firsts, test.values[0]);
	}
	score = firsts->count;
	pfree(firsts);
	return score;
}

static JsonSet *
find_candidates(const List *blocks)
{
	JsonSet *candidates = json_set_create(MAX_CANDIDATES);

	for (int i = 0; i < Min(list_length(blocks), MAX_BLOCKS_ASKED); i++)
	{
		const MemberPlan *plan = main_plan(list_nth(blocks, i));

		for (int j = 0; plan != NULL && j < plan->names->count &&
						candidates->count < MAX_CANDIDATES;
			 j++)
		{
			CHECK_FOR_INTERRUPTS();
			if (test_of_rule(&plan->rules[j]).is_closed)
				json_set_add(candidates, plan->names->members[j]);
		}
	}
	return candidates;
}

/* The key that best tells the blocks apart.  Absent if none does. */
JsonValue
choose_tag(const List *blocks)
{
	JsonSet *candidates = find_candidates(blocks);
	JsonValue best = JSON_ABSENT;
	int best_score = 1;

	for (int i = 0; i < candidates->count; i++)
	{
		int score = score_key(blocks, candidates->members[i]);

		if (score > best_score)
		{
			best = candidates->members[i];
			best_score = score;
		}
	}
	pfree(candidates);
	return best;
}
