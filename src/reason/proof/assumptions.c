/*
 * assumptions.c
 *		Adding to a case, taking back, and what follows from it at a glance.
 *
 * These are rules 1 and 2 of cases.c.  A claim is known to be false by rule 1,
 * or because it lists other values than an assumption does, for the value
 * itself or for a required property.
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
 * The first term for each name notes the last TERM_PROPERTY that was assumed to
 * give it a list of values.  In a tagged union that rules out the other arms.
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
 * retract() undoes this.  A split relies on glance() to say what it said before
 * the atoms were solved, and the goals for their children make notes too.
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

/* What is known without splitting, from no more than "depth" levels down. */
Truth
glance(Case *state, Claim claim, int depth)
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
		Truth part = glance(state, term->parts[i], depth - 1);

		if (part != IS_TRUE)
			truth = part;
	}
	return is_negated(claim) ? opposite(truth) : truth;
}

/* False if the claim contradicts the case. */
bool
assume(Case *state, Claim claim)
{
	Term *term = term_of(state->prover, claim);
	Truth known = glance(state, claim, 0);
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

/* Goes back to when there were "count" assumptions, and none had been added. */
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
