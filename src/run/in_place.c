/*
 * in_place.c
 *		The applicators of subschemas to the value itself.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "run/applicators.h"
#include "run/data.h"
#include "run/handlers.h"

bool
run_sequence(Evaluation *run, const Instruction *step, JsonValue value)
{
	for (int i = 0; i < step->sequence.nsteps; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!run_step(run, step->sequence.steps[i], value))
			return false;
	}
	return true;
}

bool
run_all_of(Evaluation *run, const Instruction *step, JsonValue value)
{
	for (int i = 0; i < step->nblocks; i++)
	{
		if (!run_block(run, step->blocks[i], value))
			return false;
	}
	return true;
}

/* Counts the blocks that a small object passes, up to "enough". */
static pg_noinline int
count_sifted(Evaluation *run, const Instruction *step, JsonValue object,
			 int enough)
{
	JsonCursor keys = json_keys(object);
	uint64 present = 0;
	int passed = 0;

	for (int i = json_count(object); i > 0; i--)
		present |= json_key_bit(json_next_key(&keys));
	for (int i = 0; i < step->nblocks && passed < enough; i++)
	{
		const KeySieve *sieve = &step->sieves[i];

		if (((sieve->needed & ~present) | (sieve->barred & present)) == 0)
			passed += run_block(run, step->blocks[i], object);
	}
	return passed;
}

static pg_attribute_always_inline int
count_passed(Evaluation *run, const Instruction *step, JsonValue value,
			 int enough)
{
	int passed = 0;

	if (step->sieves != NULL && json_count(value) <= MAX_SMALL_OBJECT)
		return count_sifted(run, step, value, enough);
	for (int i = 0; i < step->nblocks && passed < enough; i++)
		passed += run_block(run, step->blocks[i], value);
	return passed;
}

bool
run_any_of(Evaluation *run, const Instruction *step, JsonValue value)
{
	return count_passed(run, step, value, 1) == 1;
}

bool
run_one_of(Evaluation *run, const Instruction *step, JsonValue value)
{
	return count_passed(run, step, value, 2) == 1;
}

bool
run_not(Evaluation *run, const Instruction *step, JsonValue value)
{
	return !run_block(run, step->blocks[0], value);
}

bool
run_if(Evaluation *run, const Instruction *step, JsonValue value)
{
	bool holds = run_block(run, step->blocks[IF_BRANCH], value);
	const CodeBlock *branch = step->blocks[holds ? THEN_BRANCH : ELSE_BRANCH];

	return branch == NULL || run_block(run, branch, value);
}

static pg_attribute_always_inline const CodeBlock *
choose_by_tag(const Instruction *step, JsonValue object)
{
	JsonValue tag = json_member_named(object, step->value);
	int id;

	if (!json_is_present(tag))
		return step->blocks[DISPATCH_ABSENT(step)];
	id = tag.kind == KIND_STRING ? json_set_find_string(step->set, tag) :
								   json_set_find(step->set, tag);
	return step->blocks[id >= 0 ? id : DISPATCH_OTHER(step)];
}

bool
run_dispatch(Evaluation *run, const Instruction *step, JsonValue value)
{
	const CodeBlock *block = choose_by_tag(step, value);

	return block != NULL && run_block(run, block, value);
}

/*
 * The one block that an OP_DEPENDENT, OP_SELECT or OP_DISPATCH applies to the
 * value.  If there is none, returns NULL and sets the step's verdict.
 */
const CodeBlock *
choose_block(Evaluation *run, const Instruction *step, JsonValue value,
			 bool *verdict)
{
	*verdict = step->op != OP_DISPATCH;
	if (step->op == OP_DISPATCH)
		return choose_by_tag(step, value);
	if (step->op == OP_SELECT)
		return choose_case(run, step, verdict);
	if (!json_has_key(value, step->value))
		return NULL;
	return step->blocks[0];
}

bool
run_chosen(Evaluation *run, const Instruction *step, JsonValue value)
{
	bool verdict;
	const CodeBlock *block = choose_block(run, step, value, &verdict);

	return block != NULL ? run_block(run, block, value) : verdict;
}

static bool
visit_branches(Evaluation *run, const Instruction *step, JsonValue value,
			   Visitor visitor, void *state)
{
	bool holds = run_block(run, step->blocks[IF_BRANCH], value);
	const CodeBlock *branch = step->blocks[holds ? THEN_BRANCH : ELSE_BRANCH];

	if (holds && !visitor(run, step->blocks[IF_BRANCH], value, state))
		return false;
	return branch == NULL || visitor(run, branch, value, state);
}

static bool
visit_chosen(Evaluation *run, const Instruction *step, JsonValue value,
			 Visitor visitor, void *state)
{
	bool verdict;
	const CodeBlock *block = choose_block(run, step, value, &verdict);

	return block == NULL || visitor(run, block, value, state);
}

static pg_attribute_always_inline bool
visit_listed(Evaluation *run, const Instruction *step, JsonValue value,
			 Visitor visitor, void *state, bool is_choice)
{
	for (int i = 0; i < step->nblocks; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (is_choice && !run_block(run, step->blocks[i], value))
			continue;
		if (!visitor(run, step->blocks[i], value, state))
			return false;
		if (is_choice && step->op == OP_ONE_OF)
			break;
	}
	return true;
}

/*
 * Calls the visitor for each block whose annotations count if the step passes:
 * those that must then pass, untested, and those that are free to fail but do
 * not.  Returns false if the visitor did.
 */
bool
visit_in_place(Evaluation *run, const Instruction *step, JsonValue value,
			   Visitor visitor, void *state)
{
	switch ((Opcode) step->op)
	{
		case OP_REF:
		case OP_ALL_OF:
			return visit_listed(run, step, value, visitor, state, false);
		case OP_ANY_OF:
		case OP_ONE_OF:
			return visit_listed(run, step, value, visitor, state, true);
		case OP_IF:
			return visit_branches(run, step, value, visitor, state);
		case OP_DEPENDENT:
		case OP_SELECT:
		case OP_DISPATCH:
			return visit_chosen(run, step, value, visitor, state);
		case OP_NOT:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_CHILD_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	return true;
}
