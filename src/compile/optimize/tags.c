/*
 * tags.c
 *		Finding what tells blocks apart: a property's value, or its presence.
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

/* Of one block.  Many unions may share an arm that has thousands of names. */
#define MAX_NAMES_ASKED 256

/* More names than this would set most of a sieve's bits. */
#define MAX_SIFTED_NAMES 64

/* The values that a "const" or an "enum" lists. */
TagTest
values_of_step(const Instruction *step)
{
	TagTest test = {.is_closed = lists_values(step)};

	if (test.is_closed)
		test.values = listed_values(step, &test.nvalues);
	return test;
}

/* This reads literal steps: a child's block may not be specialised yet. */
static bool
take_listed_values(const Route *route, void *state)
{
	for (int i = 0; i < route->block->nsteps; i++)
	{
		if (lists_values(route->block->steps[i]))
		{
			*(TagTest *) state = values_of_step(route->block->steps[i]);
			return true;
		}
	}
	return false;
}

/* The values of a "not" that is an "enum" and nothing else, or NULL. */
static const JsonSet *
excluded_by_block(const CodeBlock *block)
{
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];
		const CodeBlock *negated = step->op == OP_NOT ? step->blocks[0] : NULL;

		if (negated != NULL && negated->nsteps == 1 &&
			negated->steps[0]->op == OP_ENUM)
			return negated->steps[0]->set;
	}
	return NULL;
}

static TagTest
test_of_rule(const MemberRule *rule)
{
	TagTest test = {0};
	ConjunctWalk walk = {take_listed_values, &test,
						 .blocks_left = 1 + MAX_VALUE_SEARCH};

	walk_conjuncts(&walk, &(Route){.block = rule->block});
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

/* The jump that is all there is to a block, or NULL. */
static const Instruction *
sole_jump(const CodeBlock *block)
{
	const Instruction *entry = block->entry[KIND_OBJECT];

	return entry->op == OP_DISPATCH ? entry : NULL;
}

static TagTest
test_of_jump(const Instruction *jump)
{
	bool is_closed = jump->blocks[DISPATCH_OTHER(jump)] == NULL;

	return (TagTest){is_closed, jump->blocks[DISPATCH_ABSENT(jump)] == NULL,
					 jump->set->members, is_closed ? jump->set->count : 0,
					 NULL};
}

/* What a block asks of the member under a key. */
TagTest
test_on_key(const CodeBlock *block, JsonValue key)
{
	const Instruction *jump = sole_jump(block);
	const MemberPlan *plan = main_plan(block);
	int id = plan != NULL ? json_set_find(plan->names, key) : -1;
	TagTest test = {0};

	CHECK_FOR_INTERRUPTS();
	if (jump != NULL && json_equal(jump->value, key))
		return test_of_jump(jump);
	if (id >= 0)
	{
		test = test_of_rule(&plan->rules[id]);
		test.excluded = excluded_by_block(plan->rules[id].block);
	}
	return test;
}

static KeySieve
sieve_of_block(const CodeBlock *block)
{
	const Instruction *jump = sole_jump(block);
	const MemberPlan *plan = main_plan(block);
	KeySieve sieve = {0};

	if (jump != NULL && test_of_jump(jump).is_required)
		sieve.needed = json_key_bit(jump->value);
	if (plan == NULL || plan->names->count > MAX_SIFTED_NAMES)
		return sieve;

	if (plan->npatterns == 0 && !is_trivial(plan->additional) &&
		plan->additional->steps[0]->op == OP_FAIL)
		sieve.barred = PG_UINT64_MAX;
	for (int i = 0; i < plan->names->count; i++)
	{
		uint64 bit = json_key_bit(plan->names->members[i]);

		sieve.barred &= ~bit;
		if (plan->rules[i].is_required)
			sieve.needed |= bit;
	}
	return sieve;
}

/* An anyOf or oneOf that skips the arms which an object's keys rule out. */
Instruction *
new_sifted_union(Opcode op, List *arms)
{
	Instruction *step = new_applicator(op, arms);
	KeySieve *sieves = palloc(step->nblocks * sizeof(KeySieve));

	step->kinds = OBJECTS;
	for (int i = 0; i < step->nblocks; i++)
	{
		CHECK_FOR_INTERRUPTS();
		sieves[i] = sieve_of_block(step->blocks[i]);
		if ((sieves[i].needed | sieves[i].barred) != 0)
			step->sieves = sieves;
	}
	if (step->sieves == NULL)
		pfree(sieves);
	return step;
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
		const Instruction *jump = sole_jump(list_nth(blocks, i));

		if (jump != NULL && candidates->count < MAX_CANDIDATES)
			json_set_add(candidates, jump->value);

		for (int j = 0;
			 plan != NULL && j < Min(plan->names->count, MAX_NAMES_ASKED) &&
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
