/*
 * echoes.c
 *		Causes that only repeat, less exactly, what another says of a value.
 *
 *	{"const": "a", "allOf": [{"enum": ["a", "b"]}]}		"x"
 *	{"type": "object", "oneOf": [{"required": ["a"]}, ...]}	null
 *
 * The "enum" would offer "b", which is refused too.  The "oneOf" matches twice
 * only because null is no object.  The better rule may come later in the walk,
 * so we look for it in the schema: in the blocks on the cause's route that
 *apply to the value or to its object.  An instance that fails must keep a
 *cause, so that rule must be one that the walk reaches, and no two may displace
 *each other.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "report/demands.h"
#include "report/hops.h"
#include "report/reporter.h"
#include "report/wording.h"

/* A longer list would cost too much to compare for every cause. */
#define MAX_VALUES_COMPARED 300

typedef struct EchoSearch
{
	Evaluation *run;
	const Cause *cause;
	const List *offered; /* the steps whose values the cause lists */
	JsonValue key; /* of the value while we search its object; else absent */
	bool is_found;
} EchoSearch;

/* Is each value in the "lists" known to pass one of the "others"? */
static bool
is_subset(Evaluation *run, const List *lists, const List *others)
{
	ListCell *cell;

	foreach(cell, lists)
	{
		int count;
		const JsonValue *values = listed_values(lfirst(cell), &count);

		if (count > MAX_VALUES_COMPARED)
			return false;
		for (int i = 0; i < count; i++)
		{
			int at = 0;

			CHECK_FOR_INTERRUPTS();
			while (at < list_length(others) &&
				   !run_step(run, list_nth(others, at), values[i]))
				at++;
			if (at == list_length(others))
				return false;
		}
	}
	return true;
}

/* The step if it is a list that refuses the value, or one for each branch. */
static List *
find_unmet_lists(const EchoSearch *search, const Instruction *step)
{
	Demand demand = {DEMAND_UNMET_LIST, search->cause->place->value,
					 json_is_present(search->key) ? &search->key : NULL};
	List *lists = NIL;

	if (lists_values(step) && demand.key == NULL &&
		!run_step(search->run, step, demand.value))
		return list_make1(unconstify(Instruction *, step));
	if (!is_union(step) || step->kinds != ALL_KINDS ||
		search->cause->choices != NIL)
		return NIL;
	for (int i = 0; i < step->nblocks; i++)
	{
		const Instruction *list =
			find_demand(search->run, step->blocks[i], demand);

		if (list == NULL)
			return NIL;
		lists = lappend(lists, unconstify(Instruction *, list));
	}
	return lists;
}

/* Of equal lists, a "const" beats an "enum", and either beats a union. */
static bool
has_better_list(const Instruction *step, void *state)
{
	EchoSearch *search = state;
	const Cause *cause = search->cause;
	List *lists = step != cause->step ? find_unmet_lists(search, step) : NIL;

	if (lists != NIL && is_subset(search->run, lists, search->offered))
		search->is_found =
			cause->choices != NIL ||
			(step->op == OP_CONST && cause->step->op == OP_ENUM) ||
			!is_subset(search->run, search->offered, lists);
	else if (step->op == OP_PROPERTIES && json_is_present(search->key))
	{
		int index = json_set_find_string(step->keys.names, search->key);
		EchoSearch member = *search;

		member.key = JSON_ABSENT;
		if (index >= 0)
			search_steps(step->blocks[index], has_better_list, &member);
		search->is_found = member.is_found;
	}
	return search->is_found;
}

bool
is_echo(Evaluation *run, const Cause *cause)
{
	EchoSearch search = {run, cause, cause->choices, JSON_ABSENT, false};
	bool is_ambiguous = cause->fault == FAULT_AMBIGUOUS;
	bool is_walked = is_ambiguous || cause->choices == NIL;
	Hop hop;

	if ((!is_ambiguous &&
		 (cause->fault != FAULT_PLAIN || !lists_values(cause->step))) ||
		cause->reference != NULL || is_about_key(cause, 0) ||
		has_error_message(cause))
		return false;
	search.offered = lappend(list_copy(cause->choices),
							 unconstify(Instruction *, cause->step));
	hop = last_hop(cause);
	do
	{
		Demand type = {DEMAND_UNMET_TYPE, cause->place->value, NULL};

		if (hop.child != NULL)
		{
			if (hop.child != cause->place || hop.child->trail.key == NULL)
				break;
			search.key = json_trail_key(&hop.child->trail);
			type.key = &search.key;
		}

		/* A cause for all of a union's branches stands in for their walks. */
		is_walked |= is_union(hop.step);
		if (is_ambiguous)
			search.is_found = find_demand(run, hop.route->block, type) != NULL;
		else if (is_walked)
			search_steps(hop.route->block, has_better_list, &search);
	} while (!search.is_found && hop_up(&hop));
	return search.is_found;
}
