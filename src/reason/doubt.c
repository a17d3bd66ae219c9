/*
 * doubt.c
 *		Naming the keyword that left a question open, and its place.
 */
#include "postgres.h"

#include "reason/doubt.h"

/*
 * The prover cannot evaluate $data, so that is what to blame when the evaluator
 * refuses one of its solutions.
 */
static const Term *
find_opaque_term(const Prover *prover)
{
	for (int id = prover->nterms - 1; id >= 0; id--)
	{
		if (prover->terms[id]->op == TERM_OPAQUE)
			return prover->terms[id];
	}
	return NULL;
}

static const char *
describe_difficulty(const Term *term)
{
	switch (term->op)
	{
		case TERM_OPAQUE:
			if (term->step->op == OP_DATA || term->step->op == OP_SELECT)
				return "it depends on $data";
			return "it is not reasoned about, and no value that was tried settles it";
		case TERM_SIZE:
		case TERM_CONTAINS:
			return "a document that tests it would be too large";
		case TERM_PATTERN:
			return "backreferences and lookbehinds are not reasoned about, and no string that was tried settles it";
		case TERM_CHECK:
			return "too little is known of the values that it allows, and none that was tried settles it";
		default:
			return "no value that was tried settles it";
	}
}

char *
describe_doubt(const Prover *prover, Solution solution)
{
	const Term *term = solution.standing == SOLVED ? find_opaque_term(prover) :
													 solution.culprit;
	const JsonTrail *keyword;
	StringInfoData text;

	if (term == NULL && solution.standing == UNSETTLED && prover->was_too_deep)
		return pstrdup("the search used up its budget of depth");
	if (term == NULL || term->origin.step == NULL)
		return pstrdup(
			"no proof was found, and no document that was tried settles it");

	keyword = term->origin.step->trail;
	initStringInfo(&text);
	appendStringInfo(&text, "cannot decide \"%.*s\" at ", keyword->length,
					 keyword->key);
	json_trail_append(&text, keyword, NULL);
	appendStringInfo(&text, " in %s: %s", term->origin.schema,
					 describe_difficulty(term));
	return text.data;
}
