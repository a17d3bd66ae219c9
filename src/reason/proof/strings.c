/*
 * strings.c
 *		Solving atoms about a string.
 *
 * They are refuted if:
 *
 *	1. the string is one of a list, and each of those fails:
 *	   "enum": ["a"] with "minLength": 2;
 *	2. it has a format, and is to lack one that follows from that:
 *	   "format": "uri" with the negation of "format": "uri-reference";
 *	3. no string of a fitting length is left by the patterns, once those that
 *	   are excluded or were seen to fail are set aside:
 *	   "pattern": "^a{3}$" with "maxLength": 2.
 *
 * For rule 3 a format counts as its envelope, which is a pattern that matches
 * at least every string of that format.
 */
#include "postgres.h"

#include "reason/guess/guess.h"

/* How many strings may fail before we stop hoping to run out of them. */
#define MAX_FAILED_STRINGS 32

static void
exclude_string(StringQuery *query, JsonValue string)
{
	JsonValue *copy = palloc(sizeof(JsonValue));

	*copy = string;
	query->excluded = lappend(query->excluded, copy);
}

/* NULL unless the atom is about a format. */
static FormatCheck
format_of(const Prover *prover, Claim atom)
{
	const Term *term = term_of(prover, atom);

	return term->op == TERM_CHECK && term->step->op == OP_FORMAT ?
			   term->step->format.check :
			   NULL;
}

static bool
has_clashing_formats(Prover *prover, const List *atoms)
{
	ListCell *held;
	ListCell *lacked;

	foreach(held, atoms)
	{
		FormatCheck check = format_of(prover, lfirst_int(held));

		if (check == NULL || is_negated(lfirst_int(held)))
			continue;
		foreach(lacked, atoms)
		{
			if (is_negated(lfirst_int(lacked)) &&
				format_implies(check, format_of(prover, lfirst_int(lacked))))
				return true;
		}
	}
	return false;
}

/* A negated format can use its envelope only if the two are exactly equal. */
static void
add_envelopes(Prover *prover, const List *atoms, StringQuery *query)
{
	ListCell *cell;

	foreach(cell, atoms)
	{
		const FormatEnvelope *envelope =
			format_envelope(format_of(prover, lfirst_int(cell)));

		if (envelope != NULL && !is_negated(lfirst_int(cell)))
		{
			query->matched = lappend(query->matched,
									 whole_pattern(prover, envelope->pattern));
			query->length.max = Min(query->length.max, envelope->max_length);
		}
		else if (envelope != NULL && envelope->is_exact)
			query->unmatched = lappend(
				query->unmatched, whole_pattern(prover, envelope->pattern));
	}
}

Solution
solve_string(Prover *prover, const List *atoms)
{
	const JsonSet *listed = find_listed_values(prover, atoms);
	StringQuery query = read_string_query(prover, atoms);
	int failures = 0;
	JsonValue string;

	for (int i = 0; listed != NULL && i < listed->count; i++)
	{
		if (judge_all(prover, atoms, listed->members[i]) != IS_FALSE)
			return solved_by(listed->members[i]);
	}
	if (listed != NULL || has_clashing_formats(prover, atoms))
		return NO_SOLUTION;

	/* For a format, prefer a typical string to the shortest. */
	string = guess_typical_string(prover, atoms, query);
	if (json_is_present(string))
		return solved_by(string);

	add_envelopes(prover, atoms, &query);
	for (int round = 0;; round++)
	{
		Answer answer = spell_string(prover, &query, &string);
		Solution solution;

		if (answer != ANSWER_YES)
			return answer == ANSWER_NO ?
					   NO_SOLUTION :
					   unsettled_by(find_least_size(prover, atoms));
		solution = check_candidate(prover, atoms, string);
		if (solution.standing == SOLVED ||
			round > list_length(atoms) + MAX_FAILED_STRINGS)
			return solution;

		/*
		 * Excluding a whole "enum" is costly, so wait until a string hits it.
		 */
		if (solution.culprit->op == TERM_AMONG)
		{
			for (int i = 0; i < solution.culprit->set->count; i++)
				exclude_string(&query, solution.culprit->set->members[i]);
			continue;
		}
		exclude_string(&query, string);
		if (failures++ == 0)
		{
			string = guess_string(prover, atoms, query);
			if (json_is_present(string))
				return solved_by(string);
		}
	}
}
