/*
 * ties.c
 *		Reporting on the branches of a union that are equally close.
 *
 * To report one of them would make it look like the rule, so their causes are
 * compared.  A branch that has all the causes of another is dropped.  What the
 * rest have in common must be mended in any case, and is reported as usual.
 * What is left of each becomes an alternative within one further cause.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "report/entry.h"
#include "report/trial.h"
#include "report/wording.h"

typedef struct Contender
{
	const Trial *trial;
	int ncauses;
	uint64 *fingerprints; /* of its causes */
} Contender;

static Contender *
make_contender(const Trial *trial)
{
	Contender *contender = palloc0(sizeof(Contender));

	contender->trial = trial;
	contender->ncauses = list_length(trial->causes);
	contender->fingerprints = palloc(contender->ncauses * sizeof(uint64));
	for (int i = 0; i < contender->ncauses; i++)
		contender->fingerprints[i] =
			cause_fingerprint(list_nth(trial->causes, i));
	return contender;
}

static bool
has_fingerprint(const Contender *contender, uint64 fingerprint)
{
	for (int i = 0; i < contender->ncauses; i++)
	{
		if (contender->fingerprints[i] == fingerprint)
			return true;
	}
	return false;
}

static bool
has_all_causes_of(const Contender *contender, const Contender *other)
{
	for (int i = 0; i < other->ncauses; i++)
	{
		if (!has_fingerprint(contender, other->fingerprints[i]))
			return false;
	}
	return true;
}

/* Of two with the same causes, the first stays. */
static List *
list_contenders(const List *trials)
{
	List *kept = NIL;
	ListCell *trial;
	ListCell *cell;

	foreach(trial, trials)
	{
		Contender *contender = make_contender(lfirst(trial));
		bool is_needed = true;

		foreach(cell, kept)
			is_needed &= !has_all_causes_of(contender, lfirst(cell));
		if (!is_needed)
			continue;
		foreach(cell, kept)
		{
			if (has_all_causes_of(lfirst(cell), contender))
				kept = foreach_delete_current(kept, cell);
		}
		kept = lappend(kept, contender);
	}
	return kept;
}

/* The causes of one contender that all have, or else its others. */
static List *
filter_causes(const List *contenders, const Contender *contender, bool shared)
{
	List *kept = NIL;

	for (int i = 0; i < contender->ncauses; i++)
	{
		bool is_shared = true;
		ListCell *cell;

		foreach(cell, contenders)
			is_shared &=
				has_fingerprint(lfirst(cell), contender->fingerprints[i]);
		if (is_shared == shared)
			kept = lappend(kept, list_nth(contender->trial->causes, i));
	}
	return kept;
}

static void
report_kept(Reporter *reporter, Cause cause)
{
	cause.choices = list_concat_copy(cause.choices, reporter->choices);
	report_cause(reporter, &cause);
}

/* The branch of the innermost union that has all the trials' routes in it. */
static const Route *
find_shared_union(const List *trials)
{
	const Route *fork = ((const Trial *) linitial(trials))->route;
	int depth = route_depth(fork);
	ListCell *cell;

	foreach(cell, trials)
	{
		const Route *route = ((const Trial *) lfirst(cell))->route;
		int own_depth = route_depth(route);

		for (; own_depth > depth; own_depth--)
			route = route->up;
		for (; depth > own_depth; depth--)
			fork = fork->up;
		for (; route->up != fork->up; depth--)
		{
			route = route->up;
			fork = fork->up;
		}
	}
	return fork;
}

/* An alternative that is itself just a tie gives its own. */
static List *
add_alternative(List *alternatives, const List *causes, int depth)
{
	const Cause *first = linitial(causes);

	if (list_length(causes) == 1 && first->fault == FAULT_TIED &&
		first->count == 0 && is_unadorned(first, depth))
		return list_concat(alternatives, first->alternatives);
	return lappend(alternatives, abridge_causes(causes));
}

static bool
is_expectation(const Cause *cause)
{
	Opcode op = cause->step->op;

	return cause->fault == FAULT_PLAIN &&
		   (op == OP_TYPE || op == OP_CONST || op == OP_ENUM);
}

/* If the alternatives only list values or types for one place, their steps. */
static List *
merge_expectations(const List *alternatives, int depth)
{
	const Cause *first = linitial(linitial(alternatives));
	List *steps = NIL;
	ListCell *cell;

	foreach(cell, alternatives)
	{
		const List *causes = lfirst(cell);
		const Cause *cause = linitial(causes);

		if (list_length(causes) > 1 || !is_expectation(cause) ||
			!is_same_place(cause->place, first->place) ||
			!is_unadorned(cause, depth))
			return NIL;
		steps = lappend(steps, unconstify(Instruction *, cause->step));
		steps = list_concat(steps, cause->choices);
	}
	return steps;
}

static bool
shares_keyword_and_place(const List *alternatives, const Cause *first)
{
	const char *keyword = cause_keyword(first);
	ListCell *alternative;
	ListCell *cell;

	foreach(alternative, alternatives)
	{
		foreach(cell, (List *) lfirst(alternative))
		{
			const Cause *cause = lfirst(cell);

			if (cause->reference != NULL ||
				!is_same_place(cause->place, first->place) ||
				strcmp(cause_keyword(cause), keyword) != 0)
				return false;
		}
	}
	return true;
}

/*
 * It goes by the alternatives' keyword if they have one, or else the union's.
 */
static void
report_alternatives(Reporter *reporter, const Route *fork,
					const List *alternatives, int untried)
{
	const Cause *first = linitial(linitial(alternatives));
	int depth = route_depth(fork->up);
	List *steps = untried == 0 ? merge_expectations(alternatives, depth) : NIL;
	Cause cause = plain_cause(reporter, fork->up, fork->step);

	if (steps != NIL || shares_keyword_and_place(alternatives, first))
	{
		cause.place = first->place;
		cause.route = first->route;
		cause.step = first->step;
		cause.keyword = first->keyword;
	}
	cause.choices = steps;
	if (steps == NIL)
	{
		cause.fault = FAULT_TIED;
		cause.alternatives = alternatives;
		cause.fork_depth = depth;
		cause.count = untried;
	}
	report_kept(reporter, cause);
}

/* A block that every branch has been through has no causes but shared ones. */
static void
remember_shared_visits(Reporter *reporter, const List *contenders)
{
	List *tables = NIL;
	ListCell *cell;

	foreach(cell, contenders)
	{
		const Trial *trial = ((const Contender *) lfirst(cell))->trial;

		if (trial->is_cut || trial->visits == NULL)
			return;
		tables = lappend(tables, trial->visits);
	}
	adopt_visits(reporter, tables);
}

/*
 * Reports on a trial of each tied branch; "untried" more had none.  If one
 * branch speaks for all but has more causes than its trial kept, this returns
 * it for the caller to walk.  It leaves much in the current context.
 */
const Route *
report_tie(Reporter *reporter, const List *trials, int untried)
{
	List *contenders = list_contenders(trials);
	const Contender *first = linitial(contenders);
	const Route *fork = find_shared_union(trials);
	List *alternatives = NIL;
	ListCell *cell;

	if (list_length(contenders) == 1 && first->trial->is_cut)
		return first->trial->route;

	foreach(cell, filter_causes(contenders, first, true))
		report_kept(reporter, *(const Cause *) lfirst(cell));
	remember_shared_visits(reporter, contenders);
	if (list_length(contenders) == 1)
		return NULL;

	foreach(cell, contenders)
		alternatives = add_alternative(
			alternatives, filter_causes(contenders, lfirst(cell), false),
			route_depth(fork->up));
	report_alternatives(reporter, fork, alternatives, untried);
	return NULL;
}
