/*
 * goals.c
 *		Solving each set of claims once, even if it leads back to itself.
 *
 * A goal is a set of claims about one value.  It is refuted if it is refuted
 * for every kind of value.  Solving it raises further goals, about the value's
 * children and keys, and in a recursive schema one of them may be the same
 * goal.  We take that inner one as refuted, by induction: a smallest solution
 * cannot have another solution inside it.  For example,
 *
 *	{"type": "object", "required": ["next"],
 *	 "properties": {"next": {"$ref": "#"}}}
 *
 * needs a "next" that solves the same goal, and so has no solution.
 *
 * Whatever is refuted on that assumption is provisional.  It becomes final if
 * the outer goal is refuted too, and is forgotten otherwise.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "reason/guess/guess.h"

/* How deep into a document the search looks. */
#define MAX_GOAL_DEPTH 1000

/*
 * solve_another() finds this many values by proof, as those look simplest.
 * After that it tries random ones first, which is cheaper.
 */
#define NUM_SIMPLEST_VALUES 6

#define MAX_PAIRED_CLAIMS 16

#define RESTS_ON_NOTHING PG_INT32_MAX

typedef struct Goal
{
	Solution solution;
	bool is_final;
	int attempt;  /* in which it is unfinished or provisional, or 0 */
	int rests_on; /* if so, the depth of a goal that is taken as refuted */
} Goal;

/* In the order of how simple a value looks. */
static const JsonKind kinds_to_try[NUM_KINDS] = {
	KIND_NULL,	 KIND_FALSE, KIND_TRUE,	 KIND_NUMBER,
	KIND_STRING, KIND_ARRAY, KIND_OBJECT};

static Goal *
find_goal(Prover *prover, const Claim *claims, int count)
{
	Size size = count * sizeof(Claim);
	Goal *goal = map_get(prover->goals, claims, size);

	if (goal == NULL)
	{
		goal = keep(prover, NULL, sizeof(Goal));
		map_put(prover->goals, keep(prover, claims, size), size, goal);
	}
	return goal;
}

/*
 * A goal is finished.  The provisional goals from "first" on were refuted while
 * it was open, and "rests_on" is the depth of the outermost goal that any of
 * that work assumed to be refuted.
 *
 * If this goal is not refuted, they are forgotten.  If it is, and no goal
 * outside it was assumed, they are all final.  Otherwise it joins them.
 */
static void
settle_provisional(Prover *prover, int first, Goal *finished, int rests_on)
{
	bool is_refuted = finished->solution.standing == REFUTED;
	MemoryContext caller;

	finished->is_final = !is_refuted || rests_on >= finished->rests_on;
	finished->rests_on = rests_on;
	for (int i = first; i < list_length(prover->provisional); i++)
	{
		Goal *goal = list_nth(prover->provisional, i);

		goal->is_final = is_refuted && finished->is_final;
		goal->rests_on = rests_on;
		if (!is_refuted)
			goal->attempt = 0;
	}
	spend(prover, (list_length(prover->provisional) - first) / 4);

	caller = MemoryContextSwitchTo(prover->context);
	if (!finished->is_final)
		prover->provisional = lappend(prover->provisional, finished);
	else if (first > 0)
		prover->provisional = list_truncate(prover->provisional, first);
	else
	{
		list_free(prover->provisional);
		prover->provisional = NIL;
	}
	MemoryContextSwitchTo(caller);
}

static void
work_on_goal(Prover *prover, Goal *goal, const Claim *claims, int count,
			 int kinds)
{
	int first_provisional = list_length(prover->provisional);
	int outer_rests_on = prover->rests_on;
	Solution best = NO_SOLUTION;

	check_stack_depth();
	goal->solution = NO_SOLUTION;
	goal->attempt = prover->attempt;
	goal->rests_on = ++prover->depth;
	prover->rests_on = RESTS_ON_NOTHING;

	for (int i = 0; i < NUM_KINDS && best.standing != SOLVED; i++)
	{
		if (kinds & KIND_BIT(kinds_to_try[i]))
			best = better_of(
				best, solve_for_kind(prover, claims, count, kinds_to_try[i]));
	}

	prover->depth--;
	goal->solution = best;
	settle_provisional(prover, first_provisional, goal, prover->rests_on);
	prover->rests_on = outer_rests_on;
}

static Solution
solve_sorted(Prover *prover, const Claim *claims, int count)
{
	int kinds = ALL_KINDS;
	Goal *goal;

	for (int i = 0; i < count; i++)
	{
		if (i > 0 && claims[i] == negate(claims[i - 1]))
			return NO_SOLUTION;
		kinds &= ~passing_kinds(prover, negate(claims[i]));
	}
	if (kinds == 0)
		return NO_SOLUTION;

	goal = find_goal(prover, claims, count);
	if (!goal->is_final && goal->attempt != prover->attempt)
	{
		if (prover->depth >= MAX_GOAL_DEPTH)
		{
			prover->was_too_deep = true;
			return unsettled_by(NULL);
		}
		work_on_goal(prover, goal, claims, count, kinds);
	}
	if (!goal->is_final)
		prover->rests_on = Min(prover->rests_on, goal->rests_on);
	return goal->solution;
}

/*
 * A short cut for recursive schemas, whose goals can gain claims at each level
 * and so never repeat.  Such a goal is usually refuted by just two of its
 * claims, "old node" and "not new node".  There are only so many pairs like
 * that, so they do repeat, and we try them first.  claims[0] is ALWAYS.
 */
static bool
has_refuted_pair(Prover *prover, const Claim *claims, int count)
{
	for (int i = 1; count > 3 && count <= MAX_PAIRED_CLAIMS && i < count; i++)
	{
		const Term *a = term_of(prover, claims[i]);

		for (int j = i + 1; a->is_recursive && j < count; j++)
		{
			const Term *b = term_of(prover, claims[j]);

			if (b->is_recursive && a->label == b->label &&
				is_negated(claims[i]) != is_negated(claims[j]) &&
				solve_sorted(prover, (Claim[]){ALWAYS, claims[i], claims[j]}, 3)
						.standing == REFUTED)
				return true;
		}
	}
	return false;
}

/* Does any one value satisfy all of the claims? */
Solution
solve(Prover *prover, const List *claims)
{
	Claim *sorted = palloc((list_length(claims) + 1) * sizeof(Claim));
	Solution solution = NO_SOLUTION;
	int count;

	spend(prover, 4 + 2 * list_length(claims));
	sorted[0] = ALWAYS;
	for (int i = 0; i < list_length(claims); i++)
		sorted[i + 1] = list_nth_int(claims, i);
	count = sort_claims(sorted, list_length(claims) + 1, true);
	if (!has_refuted_pair(prover, sorted, count))
		solution = solve_sorted(prover, sorted, count);
	pfree(sorted);
	return solution;
}

/* The same, for a value that equals none of those taken. */
Solution
solve_another(Prover *prover, const List *claims, const JsonSet *taken)
{
	Solution simplest = solve(prover, claims);

	if (simplest.standing != SOLVED || json_set_find(taken, simplest.value) < 0)
		return simplest;
	for (int novelty = 1;
		 taken->count >= NUM_SIMPLEST_VALUES && novelty <= MAX_NOVELTY;
		 novelty++)
	{
		JsonValue value = invent(prover, claims, PLAIN_ALLOWANCE, novelty);

		if (json_set_find(taken, value) < 0)
			return solved_by(value);
	}
	return solve(prover,
				 with_claim(claims, negate(is_among(prover, taken->members,
													taken->count))));
}
