/*
 * ties.c
 *		Reporting on a tie: branches of a union that are equally close.
 *
 * Reporting only one would suggest that it is the only way to pass, so their
 * causes are compared.  Suppose that three branches find these missing:
 *
 *		1. sum, iban		2. sum, card		3. sum, card, cvc
 *
 * The third has all the causes of the second, and is dropped.  "sum" must be
 * added in any case, and is reported as usual.  What is left of each branch is
 * an alternative within one further cause: "iban" or "card" is required.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "report/entry.h"
#include "report/trial.h"
#include "report/wording.h"

typedef struct TiedBranch
{
	const Trial *trial;
	int ncauses;
	uint64 *fingerprints; /* of its causes */
} TiedBranch;

static TiedBranch *
make_tied_branch(const Trial *trial)
{
	TiedBranch *branch = palloc0(sizeof(TiedBranch));

	branch->trial = trial;
	branch->ncauses = list_length(trial->causes);
	branch->fingerprints = palloc(branch->ncauses * sizeof(uint64));
	for (int i = 0; i < branch->ncauses; i++)
		branch->fingerprints[i] =
			cause_fingerprint(list_nth(trial->causes, i), PG_INT32_MAX);
	return branch;
}

static bool
has_fingerprint(const TiedBranch *branch, uint64 fingerprint)
{
	for (int i = 0; i < branch->ncauses; i++)
	{
		if (branch->fingerprints[i] == fingerprint)
			return true;
	}
	return false;
}

static bool
has_all_causes_of(const TiedBranch *branch, const TiedBranch *other)
{
	for (int i = 0; i < other->ncauses; i++)
	{
		if (!has_fingerprint(branch, other->fingerprints[i]))
			return false;
	}
	return true;
}

/*
 * Drops each branch that has all the causes of another.  Of equals, the first
 * stays.
 */
static List *
list_distinct_branches(const List *trials)
{
	List *kept = NIL;
	ListCell *trial;
	ListCell *cell;

	foreach(trial, trials)
	{
		TiedBranch *branch = make_tied_branch(lfirst(trial));
		bool is_needed = true;

		foreach(cell, kept)
			is_needed &= !has_all_causes_of(branch, lfirst(cell));
		if (!is_needed)
			continue;
		foreach(cell, kept)
		{
			if (has_all_causes_of(lfirst(cell), branch))
				kept = foreach_delete_current(kept, cell);
		}
		kept = lappend(kept, branch);
	}
	return kept;
}

/* A branch's causes that all the branches have, or if !shared its others. */
static List *
filter_causes(const List *tied, const TiedBranch *branch, bool shared)
{
	List *kept = NIL;

	for (int i = 0; i < branch->ncauses; i++)
	{
		bool is_shared = true;
		ListCell *cell;

		foreach(cell, tied)
			is_shared &= has_fingerprint(lfirst(cell), branch->fingerprints[i]);
		if (is_shared == shared)
			kept = lappend(kept, list_nth(branch->trial->causes, i));
	}
	return kept;
}

static void
report_kept(Reporter *reporter, Cause cause)
{
	cause.choices = list_concat_copy(cause.choices, reporter->choices);
	report_cause(reporter, &cause);
}

/*
 * The tied branches may come from nested unions.  Finds the innermost union
 * that contains them all, and returns the route to one of its branches.
 */
static const Route *
find_shared_union(const List *trials)
{
	const Route *branch = ((const Trial *) linitial(trials))->route;
	int depth = route_depth(branch);
	ListCell *cell;

	foreach(cell, trials)
	{
		const Route *route = ((const Trial *) lfirst(cell))->route;
		int own_depth = route_depth(route);

		for (; own_depth > depth; own_depth--)
			route = route->up;
		for (; depth > own_depth; depth--)
			branch = branch->up;
		for (; route->up != branch->up; depth--)
		{
			route = route->up;
			branch = branch->up;
		}
	}
	return branch;
}

/* Flattens a tie within a tie: "a or (b or c)" becomes "a, b or c". */
static List *
add_alternative(List *alternatives, const List *causes, int depth)
{
	const Cause *first = linitial(causes);

	if (list_length(causes) == 1 && first->fault == FAULT_TIED &&
		first->count == 0 && has_plain_message(first, depth))
		return list_concat(alternatives, first->alternatives);
	return lappend(alternatives, abridge_causes(causes));
}

static bool
expects_type_or_value(const Cause *cause)
{
	Opcode op = cause->step->op;

	return cause->fault == FAULT_PLAIN &&
		   (op == OP_TYPE || op == OP_CONST || op == OP_ENUM);
}

/*
 * If each alternative is one "type", "const" or "enum" for the same value,
 * returns those steps, to be worded as one "expected 1, 2 or null".  Else NIL.
 */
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

		if (list_length(causes) > 1 || !expects_type_or_value(cause) ||
			!is_same_place(cause->place, first->place) ||
			!has_plain_message(cause, depth))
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
 * Reports the alternatives as one cause.  Its keyword is theirs if they all
 * have the same one at the same place, and otherwise the union's.
 */
static void
report_alternatives(Reporter *reporter, const Route *branch,
					const List *alternatives, int untried)
{
	const Cause *first = linitial(linitial(alternatives));
	int depth = route_depth(branch->up);
	List *steps = untried == 0 ? merge_expectations(alternatives, depth) : NIL;
	Cause cause = plain_cause(reporter, branch->up, branch->step);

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
		cause.union_depth = depth;
		cause.count = untried;
	}
	report_kept(reporter, cause);
}

/*
 * If every branch walked a block, its causes were reported as shared ones.
 * Marks such blocks, so that the outer walk does not report them again.
 */
static void
remember_shared_visits(Reporter *reporter, const List *tied)
{
	List *tables = NIL;
	ListCell *cell;

	foreach(cell, tied)
	{
		const Trial *trial = ((const TiedBranch *) lfirst(cell))->trial;

		if (trial->is_truncated || trial->visits == NULL)
			return;
		tables = lappend(tables, trial->visits);
	}
	adopt_visits(reporter, tables);
}

/*
 * Reports a tie, given a trial of each branch; "untried" more were over the
 * limit.  If only one branch remains and its trial was truncated, this reports
 * nothing, and returns the branch for the caller to walk in full.  Otherwise
 * NULL.  Call it in a scratch context.
 */
const Route *
report_tie(Reporter *reporter, const List *trials, int untried)
{
	List *tied = list_distinct_branches(trials);
	const TiedBranch *first = linitial(tied);
	const Route *branch = find_shared_union(trials);
	List *alternatives = NIL;
	ListCell *cell;

	if (list_length(tied) == 1 && first->trial->is_truncated)
		return first->trial->route;

	foreach(cell, filter_causes(tied, first, true))
		report_kept(reporter, *(const Cause *) lfirst(cell));
	remember_shared_visits(reporter, tied);
	if (list_length(tied) == 1)
		return NULL;

	foreach(cell, tied)
		alternatives = add_alternative(alternatives,
									   filter_causes(tied, lfirst(cell), false),
									   route_depth(branch->up));
	report_alternatives(reporter, branch, alternatives, untried);
	return NULL;
}
