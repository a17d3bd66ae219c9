/*
 * dispatch.c
 *		Jumping on a tag, in place of trying branch after branch.
 *
 * A union's arms, the conditions of a chain of "else if", and those of a run of
 * plain "if" are all guards.  For each value of the tag we list the guards that
 * an object with that value could pass.  The others are sure to fail, so they
 * can be left out; those that are left are still run in full.
 */
#include "postgres.h"

#include "compile/optimize/optimize.h"
#include "miscadmin.h"

/* With fewer conditions than this, a jump saves nothing. */
#define MIN_CONDITIONS 3

/* Makes the block for a case, from the indexes of its guards. */
typedef CodeBlock *(*CaseBuilder)(Optimizer *optimizer, const List *indexes,
								  const List *payload, Opcode op);

/* For each block of the instruction, the indexes of the guards in play. */
static List **
sort_guards(const Instruction *step, const TagTest *tests, int nguards)
{
	List **cases = palloc0(step->nblocks * sizeof(List *));

	for (int i = 0; i < nguards; i++)
	{
		int nreached =
			tests[i].is_closed ? tests[i].nvalues : DISPATCH_OTHER(step) + 1;

		for (int j = 0; j < nreached; j++)
		{
			int id = tests[i].is_closed ?
						 json_set_find(step->set, tests[i].values[j]) :
						 j;

			CHECK_FOR_INTERRUPTS();
			if (id == DISPATCH_OTHER(step) || tests[i].excluded == NULL ||
				json_set_find(tests[i].excluded, step->set->members[id]) < 0)
				cases[id] = lappend_int(cases[id], i);
		}
		if (!tests[i].is_required)
			cases[DISPATCH_ABSENT(step)] =
				lappend_int(cases[DISPATCH_ABSENT(step)], i);
	}
	return cases;
}

/* An OP_DISPATCH with no blocks set yet, or NULL if it would be too large. */
static Instruction *
begin_dispatch(Optimizer *optimizer, JsonValue tag, const TagTest *tests,
			   int nguards)
{
	int64 nvalues = 0;
	int64 nopen = 0;
	Instruction *step;
	JsonSet *values;

	for (int i = 0; i < nguards; i++)
	{
		nvalues += tests[i].nvalues;
		nopen += !tests[i].is_closed;
	}
	if (!afford(optimizer, nvalues * (nopen + 1)))
		return NULL;

	values = json_set_create((int) nvalues);
	for (int i = 0; i < nguards; i++)
	{
		for (int j = 0; j < tests[i].nvalues; j++)
			json_set_add(values, tests[i].values[j]);
	}
	step = new_instruction(OP_DISPATCH, OBJECTS, values->count + 2);
	step->value = tag;
	step->set = values;
	return step;
}

/* NULL if the guards have no tag. */
static const Instruction *
build_dispatch(Optimizer *optimizer, const List *guards, CaseBuilder build_case,
			   const List *payload, Opcode op)
{
	int nguards = list_length(guards);
	JsonValue tag = choose_tag(guards);
	Instruction *step;
	TagTest *tests;
	List **cases;

	if (!json_is_present(tag))
		return NULL;
	tests = palloc(nguards * sizeof(TagTest));
	for (int i = 0; i < nguards; i++)
		tests[i] = test_on_key(list_nth(guards, i), tag);

	step = begin_dispatch(optimizer, tag, tests, nguards);
	if (step != NULL)
	{
		cases = sort_guards(step, tests, nguards);
		for (int i = 0; i < step->nblocks; i++)
			step->blocks[i] = i > 0 && equal(cases[i], cases[i - 1]) ?
								  step->blocks[i - 1] :
								  build_case(optimizer, cases[i], payload, op);
		for (int i = 0; i < step->nblocks; i++)
			list_free(cases[i]);
		pfree(cases);
	}
	pfree(tests);
	return step;
}

static List *
pick(const List *payload, const List *indexes)
{
	List *picked = NIL;
	ListCell *cell;

	foreach(cell, indexes)
		picked = lappend(picked, list_nth(payload, lfirst_int(cell)));
	return picked;
}

static CodeBlock *
build_union_case(Optimizer *optimizer, const List *indexes, const List *arms,
				 Opcode op)
{
	List *picked;
	Instruction *step;

	if (list_length(indexes) <= 1)
		return indexes != NIL ? list_nth(arms, linitial_int(indexes)) : NULL;
	picked = pick(arms, indexes);
	step = new_sifted_union(op, picked);
	list_free(picked);
	return block_of_steps(optimizer, KIND_OBJECT, list_make1(step));
}

/* A jump for an anyOf or oneOf, or NULL. */
const Instruction *
dispatch_union(Optimizer *optimizer, Opcode op, List *arms)
{
	return build_dispatch(optimizer, arms, build_union_case, arms, op);
}

/* Enters the chain at the first condition that could hold, or at its end. */
static CodeBlock *
build_chain_case(Optimizer *optimizer, const List *indexes, const List *links,
				 Opcode op)
{
	return indexes != NIL ? list_nth(links, linitial_int(indexes)) :
							llast(links);
}

/* The "if" that is all there is to a step's "else", or NULL. */
static const Instruction *
next_link(const Instruction *step)
{
	const CodeBlock *otherwise = step->blocks[ELSE_BRANCH];

	if (otherwise == NULL || otherwise->nsteps != 1 ||
		otherwise->steps[0]->op != OP_IF)
		return NULL;
	return otherwise->steps[0];
}

/* A jump into the chain of "else if" that a step begins, or NULL. */
const Instruction *
dispatch_chain(Optimizer *optimizer, const Instruction *step)
{
	const Instruction *jump = NULL;
	List *guards = NIL;
	List *links; /* a block that begins at each guard, and one for the end */

	if (next_link(step) == NULL)
		return NULL;

	links = list_make1(
		block_of_steps(optimizer, KIND_OBJECT, lappend_const(NIL, step)));
	for (const Instruction *link = step; link != NULL; link = next_link(link))
	{
		CodeBlock *otherwise = link->blocks[ELSE_BRANCH];

		specialize(optimizer, link->blocks[IF_BRANCH], KIND_OBJECT);
		guards = lappend(guards, link->blocks[IF_BRANCH]);
		links =
			lappend(links, otherwise != NULL ? otherwise : optimizer->accepts);
		if (next_link(link) != NULL)
			otherwise->is_in_chain = true;
	}
	if (list_length(guards) >= MIN_CONDITIONS)
		jump =
			build_dispatch(optimizer, guards, build_chain_case, links, OP_IF);
	list_free(guards);
	list_free(links);
	return jump;
}

static CodeBlock *
build_conditions_case(Optimizer *optimizer, const List *indexes,
					  const List *conditions, Opcode op)
{
	return block_of_steps(optimizer, KIND_OBJECT, pick(conditions, indexes));
}

/* Replaces the steps that are an "if" with no "else" by one jump. */
List *
dispatch_conditions(Optimizer *optimizer, List *steps)
{
	const Instruction *jump = NULL;
	List *conditions = NIL;
	List *guards = NIL;
	List *others = NIL;
	ListCell *cell;

	foreach(cell, steps)
	{
		Instruction *step = lfirst(cell);

		if (step->op == OP_IF && is_trivial(step->blocks[ELSE_BRANCH]))
		{
			conditions = lappend(conditions, step);
			guards = lappend(guards, step->blocks[IF_BRANCH]);
		}
		else
			others = lappend(others, step);
	}
	if (list_length(guards) >= MIN_CONDITIONS)
		jump = build_dispatch(optimizer, guards, build_conditions_case,
							  conditions, OP_IF);
	list_free(conditions);
	list_free(guards);
	list_free(jump != NULL ? steps : others);
	return jump != NULL ? lappend_const(others, jump) : steps;
}
