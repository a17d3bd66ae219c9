/*
 * cases.c
 *		Taking claims apart, for one kind of value, until only atoms are left.
 *
 * This is a tableau search, much like DPLL.  A case is a set of assumed claims,
 * and the rules are these:
 *
 *	1. A claim and its negation refute a case, whatever is inside them.
 *	   So a definition that two schemas share is never opened.
 *	2. A conjunction is assumed part by part: "allOf": [A, B] gives A and B.
 *	3. An "anyOf", a negated "allOf", and a "oneOf", negated or not, are
 *	   choices among options.  Options known to be false are dropped, and if
 *	   one is left it is assumed: "anyOf": [A, B] and not A give B.
 *	4. If the atoms assumed so far have no solution, the case is refuted,
 *	   as with "minimum": 5 and "maximum": 3.
 *	5. Otherwise the case is split on a choice, and is refuted if every
 *	   subcase is.  "minimum": 5 with "anyOf": [{"maximum": 3}, {"const": 4}]
 *	   makes two subcases, and rule 4 refutes each.
 *
 * If the atoms' solution happens to satisfy every choice we are done, so most
 * choices are never split.
 */
#include "postgres.h"

#include "json/build.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "reason/proof/assumptions.h"
#include "reason/proof/solve.h"

/* How far into a claim we look for what is already assumed. */
#define KNOWN_TRUTH_DEPTH 4

/* After this many unsettled cases, only those with a solution are split. */
#define MAX_UNSETTLED 16

/* What is known of the options of a choice. */
typedef struct OptionCount
{
	int ntrue;
	int nopen;
	Claim last_open;
} OptionCount;

static OptionCount
survey_options(Case *state, const Term *choice)
{
	OptionCount survey = {0};

	for (int i = 0; i < choice->nparts; i++)
	{
		Claim option = option_of(choice, i);
		Truth truth = known_truth(state, option, KNOWN_TRUTH_DEPTH);

		if (truth == IS_TRUE && ++survey.ntrue == 1 && choice->op == TERM_ALL)
			break;
		if (truth == IS_UNKNOWN)
		{
			survey.nopen++;
			survey.last_open = option;
		}
	}
	return survey;
}

/* The first part of a TERM_ONE that is known to hold, or -1. */
static int
find_holding(Case *state, const Term *choice)
{
	for (int i = 0; i < choice->nparts; i++)
	{
		if (known_truth(state, choice->parts[i], KNOWN_TRUTH_DEPTH) == IS_TRUE)
			return i;
	}
	return -1;
}

/* Assumes that every part of a TERM_ONE is false, except the "spared" one. */
static bool
deny_options(Case *state, const Term *choice, int spared)
{
	for (int i = 0; i < choice->nparts; i++)
	{
		if (i != spared &&
			known_truth(state, choice->parts[i], KNOWN_TRUTH_DEPTH) !=
				IS_FALSE &&
			!assume(state, negate(choice->parts[i])))
			return false;
	}
	return true;
}

/*
 * Rule 3, for one choice.  Returns true if the choice is settled, false on a
 * contradiction, and unknown if it stays open.
 *
 * "oneOf": [A, B] and A give not B.  Its negation means that none or several
 * hold, so with A it gives B, and with not A it gives not B.
 */
static Truth
narrow_choice(Case *state, int place)
{
	Claim claim = state->assumptions[place].claim;
	const Term *choice = term_of(state->prover, claim);
	OptionCount survey = survey_options(state, choice);
	bool holds;

	state->assumptions[place].nopen = survey.nopen;
	if (choice->op == TERM_ONE && is_negated(claim))
	{
		if (survey.ntrue > 1 || survey.nopen == 0)
			holds = survey.ntrue != 1;
		else if (survey.nopen == 1)
			holds = assume(state, survey.ntrue == 1 ? survey.last_open :
													  negate(survey.last_open));
		else
			return IS_UNKNOWN;
	}
	else if (survey.ntrue > 0)
		holds = choice->op == TERM_ALL ||
				(survey.ntrue == 1 &&
				 deny_options(state, choice, find_holding(state, choice)));
	else if (survey.nopen <= 1)
		holds = survey.nopen == 1 && assume(state, survey.last_open);
	else
		return IS_UNKNOWN;
	return holds ? IS_TRUE : IS_FALSE;
}

/* Applies rule 3 until nothing more follows.  False if the case is refuted. */
static bool
narrow_choices(Case *state)
{
	int before;

	do
	{
		before = state->count;
		spend(state->prover, 1 + before / 8);
		for (int i = 0; i < state->count; i++)
		{
			Truth truth;

			if (state->assumptions[i].closed_at != STILL_OPEN)
				continue;
			truth = narrow_choice(state, i);
			if (truth == IS_FALSE)
				return false;
			if (truth == IS_TRUE)
				state->assumptions[i].closed_at = state->count;
		}
	} while (state->count > before);
	return true;
}

/* Rule 4.  Opaque atoms are left out, which can only lose a refutation. */
static Solution
solve_atoms(Case *state)
{
	Prover *prover = state->prover;
	List *atoms = NIL;

	spend(prover, 8 + state->count / 2);
	for (int i = 0; i < state->count; i++)
	{
		const Term *term = term_of(prover, state->assumptions[i].claim);

		if (is_atom(term) && term->op != TERM_OPAQUE)
			atoms = lappend_int(atoms, state->assumptions[i].claim);
	}
	switch (state->kind)
	{
		case KIND_NUMBER:
			return solve_number(prover, atoms);
		case KIND_STRING:
			return solve_string(prover, atoms);
		case KIND_ARRAY:
			return solve_array(prover, atoms);
		case KIND_OBJECT:
			return solve_object(prover, atoms);
		default:
			return solved_by(json_make_constant(state->kind));
	}
}

/*
 * Among the assumptions from "first" on, the index of the only open "anyOf" or
 * "oneOf", or of the only negated conjunction if !wants_union.  -1 if there are
 * none or several.
 */
static int
find_lone_choice(Case *state, int first, bool wants_union)
{
	int found = -1;

	for (int i = first; i < state->count; i++)
	{
		Claim claim = state->assumptions[i].claim;
		const Term *term = term_of(state->prover, claim);

		if (state->assumptions[i].closed_at != STILL_OPEN ||
			(term->op == TERM_ALL ? term->is_union != wants_union :
									!wants_union || is_negated(claim)))
			continue;
		if (found >= 0)
			return -1;
		found = i;
	}
	return found;
}

/* The open choice whose split was refuted most cheaply before, or -1. */
static int
find_refutable(Case *state)
{
	int found = -1;
	int64 least = PG_INT64_MAX;

	for (int i = state->count - 1; i >= 0; i--)
	{
		const Term *choice =
			term_of(state->prover, state->assumptions[i].claim);

		if (state->assumptions[i].closed_at == STILL_OPEN &&
			choice->refuted_in == state->serial &&
			choice->refutation_size < least)
		{
			found = i;
			least = choice->refutation_size;
		}
	}
	return found;
}

/* The open choice with the fewest options that "solution" fails, or -1. */
static int
find_narrowest_unmet(Case *state, JsonValue solution)
{
	int found = -1;

	for (int i = state->count - 1; i >= 0; i--)
	{
		const Assumption *choice = &state->assumptions[i];

		if (choice->closed_at == STILL_OPEN &&
			(found < 0 || choice->nopen < state->assumptions[found].nopen) &&
			(!json_is_present(solution) ||
			 judge(state->prover, choice->claim, solution) != IS_TRUE))
			found = i;
	}
	return found;
}

/*
 * The index of the assumption to split on, or -1 if the solution satisfies them
 * all.  A bad pick makes the answer slow, never wrong.  We prefer:
 *
 *	1. a lone negated conjunction that the last step added, such as "not the
 *	   new schema", since each of its keywords needs a proof of its own;
 *	2. a lone union that the last step added, for the same reason;
 *	3. a choice that refuted another subcase, as it may refute this one too;
 *	4. the smallest choice that the solution fails.
 */
static int
pick_choice(Case *state, int first_new, JsonValue solution)
{
	int unmet = find_narrowest_unmet(state, solution);
	int better;

	if (unmet < 0)
		return -1;
	better = find_lone_choice(state, first_new, false);
	if (better < 0)
		better = find_lone_choice(state, first_new, true);
	if (better < 0)
		better = find_refutable(state);
	return better >= 0 ? better : unmet;
}

static Solution solve_case(Case *state, int first_new);

/* Rule 5.  A negated "oneOf" has one more subcase, in which no option holds. */
static Solution
split_case(Case *state, Claim claim)
{
	Term *choice = term_of(state->prover, claim);
	int count = state->count;
	int64 before = state->nsubcases;
	int holding = -1;
	Solution best = NO_SOLUTION;

	if (choice->op == TERM_ONE && is_negated(claim))
	{
		holding = find_holding(state, choice);
		if (deny_options(state, choice, -1))
			best = solve_case(state, count);
		retract(state, count);
	}
	for (int i = 0; i < choice->nparts && best.standing != SOLVED; i++)
	{
		Claim option = option_of(choice, i);

		/* A negated TERM_ONE with one true option needs another. */
		if (i == holding ||
			known_truth(state, option, KNOWN_TRUTH_DEPTH) == IS_FALSE)
			continue;
		if (assume(state, option))
			best = better_of(best, solve_case(state, count));
		retract(state, count);
	}
	choice->refuted_in = best.standing == REFUTED ? state->serial : 0;
	choice->refutation_size = state->nsubcases - before;
	return best;
}

/* Rules 3 to 5.  Assumptions from "first_new" on came from the last split. */
static Solution
solve_case(Case *state, int first_new)
{
	MemoryContext caller;
	Solution solution;
	int choice = -1;

	check_stack_depth();
	state->nsubcases++;
	if (!narrow_choices(state))
		return NO_SOLUTION;

	MemoryContextReset(state->atoms_context);
	caller = MemoryContextSwitchTo(state->atoms_context);
	solution = solve_atoms(state);
	if (solution.standing == SOLVED ||
		(solution.standing == UNSETTLED && state->nunsettled < MAX_UNSETTLED))
		choice = pick_choice(state, first_new, solution.value);
	MemoryContextSwitchTo(caller);

	if (choice >= 0)
		return split_case(state, state->assumptions[choice].claim);
	if (solution.standing == SOLVED)
		solution.value = keep_value(state->prover, solution.value);
	state->nunsettled += solution.standing == UNSETTLED;
	return solution;
}

Solution
solve_for_kind(Prover *prover, const Claim *claims, int count, JsonKind kind)
{
	MemoryContext caller = scratch_begin();
	Case state = {.prover = prover,
				  .kind = kind,
				  .serial = ++prover->serial,
				  .assumptions = palloc(16 * sizeof(Assumption)),
				  .capacity = 16};
	Solution solution = NO_SOLUTION;
	bool is_possible = true;

	spend(prover, 16);
	state.atoms_context = AllocSetContextCreate(
		CurrentMemoryContext, "jsonschema atoms", ALLOCSET_START_SMALL_SIZES);
	for (int i = 0; i < count && is_possible; i++)
		is_possible = assume(&state, claims[i]);
	if (is_possible)
		solution = solve_case(&state, 0);
	retract(&state, 0);
	scratch_end(caller);
	return solution;
}
