/*
 * assumptions.c
 *		Adding to a case, taking back, and what follows with no search.
 *
 * These are rules 1 and 2 of cases.c.  A claim is known to be false, with no
 * search, if its negation is assumed, or if it lists values and an assumption
 * lists only others: {"const": "b"} is false once {"const": "a"} is assumed.
 * The same goes for the value of a required property.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "reason/proof/assumptions.h"

static bool
is_assumed(const Case *state, Claim claim)
{
	const Term *term = term_of(state->prover, claim);

	return term->assumed_in == state->serial &&
		   term->assumed_true != is_negated(claim);
}

/*
 * Once "kind" is assumed to be present and to be "cat", a PROPERTY("kind",
 * "dog") is false, which rules out the other branches of a tagged union.  The
 * first term with a property's label holds, in "tag", the last assumption that
 * listed values for that property.
 */
static bool
is_wrong_tag(Case *state, const Term *property)
{
	const Term *first = state->prover->terms[property->label];

	return is_assumed(state, first->tag) &&
		   is_assumed(state, negate(first->absence)) &&
		   are_disjoint(state->prover, property->parts[0],
						term_of(state->prover, first->tag)->parts[0],
						ALL_KINDS);
}

/*
 * Records an assumption that lists values, where lists_other_values() will look
 * for it.  retract() must restore the old record: goals for child values
 * overwrite it, and split_case() needs the same answers from known_truth()
 * after those goals as before.
 */
static void
note_listing(Case *state, Assumption *assumption)
{
	const Term *term = term_of(state->prover, assumption->claim);

	if (term->op == TERM_AMONG)
		assumption->note = &state->listing;
	else if (term->op == TERM_PROPERTY)
	{
		const Term *value = term_of(state->prover, term->parts[0]);

		if (value->listed[KIND_STRING] != NULL ||
			value->listed[KIND_NUMBER] != NULL)
			assumption->note = &state->prover->terms[term->label]->tag;
	}
	if (assumption->note == NULL)
		return;
	assumption->displaced = *assumption->note;
	*assumption->note = assumption->claim;
}

static bool
lists_other_values(Case *state, const Term *term)
{
	if (term->op == TERM_PROPERTY)
		return is_wrong_tag(state, term);
	return term->op == TERM_AMONG && is_assumed(state, state->listing) &&
		   are_disjoint(state->prover, 2 * term->id, state->listing,
						KIND_BIT(state->kind));
}

/*
 * Is the claim true or false by the assumptions alone, with no search?  Looks
 * through at most "depth" levels of conjunctions.
 */
Truth
known_truth(Case *state, Claim claim, int depth)
{
	const Term *term = term_of(state->prover, claim);
	Truth truth = truth_by_kind(state->prover, claim, state->kind);

	spend(state->prover, 1);
	if (truth != IS_UNKNOWN)
		return truth;
	if (term->assumed_in == state->serial)
		return term->assumed_true != is_negated(claim) ? IS_TRUE : IS_FALSE;
	if (lists_other_values(state, term))
		return is_negated(claim) ? IS_TRUE : IS_FALSE;
	if (term->op != TERM_ALL || depth == 0)
		return IS_UNKNOWN;

	truth = IS_TRUE;
	for (int i = 0; i < term->nparts && truth != IS_FALSE; i++)
	{
		Truth part = known_truth(state, term->parts[i], depth - 1);

		if (part != IS_TRUE)
			truth = part;
	}
	return is_negated(claim) ? opposite(truth) : truth;
}

/* Adds a claim, and a conjunction's parts.  False on a contradiction. */
bool
assume(Case *state, Claim claim)
{
	Term *term = term_of(state->prover, claim);
	Truth known = known_truth(state, claim, 0);
	bool is_choice =
		term->op == TERM_ONE || (term->op == TERM_ALL && is_negated(claim));

	if (known != IS_UNKNOWN)
		return known == IS_TRUE;
	if (state->count == state->capacity)
	{
		state->capacity *= 2;
		state->assumptions =
			repalloc(state->assumptions, state->capacity * sizeof(Assumption));
	}
	state->assumptions[state->count++] =
		(Assumption){.claim = claim,
					 .closed_at = is_choice ? STILL_OPEN : -1,
					 .outer_case = term->assumed_in,
					 .outer_truth = term->assumed_true};
	term->assumed_in = state->serial;
	term->assumed_true = !is_negated(claim);

	if (!is_negated(claim))
		note_listing(state, &state->assumptions[state->count - 1]);
	if (is_choice || is_atom(term))
		return true;
	check_stack_depth();
	for (int i = 0; i < term->nparts; i++)
	{
		if (!assume(state, term->parts[i]))
			return false;
	}
	return true;
}

/* Backtracks to the first "count" assumptions, and reopens later choices. */
void
retract(Case *state, int count)
{
	while (state->count > count)
	{
		const Assumption *last = &state->assumptions[--state->count];
		Term *term = term_of(state->prover, last->claim);

		term->assumed_in = last->outer_case;
		term->assumed_true = last->outer_truth;
		if (last->note != NULL)
			*last->note = last->displaced;
	}
	spend(state->prover, 1 + count / 8);
	for (int i = 0; i < count; i++)
	{
		if (state->assumptions[i].closed_at > count)
			state->assumptions[i].closed_at = STILL_OPEN;
	}
}
