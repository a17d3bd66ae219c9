/*
 * atoms.c
 *		What a list of atoms says of a value's size, patterns and children.
 */
#include "postgres.h"

#include "reason/proof/solve.h"

/* The shortest "enum" that the value must be in, or NULL. */
const JsonSet *
find_listed_values(Prover *prover, const List *atoms)
{
	const JsonSet *shortest = NULL;
	ListCell *cell;

	foreach(cell, atoms)
	{
		const Term *term = term_of(prover, lfirst_int(cell));

		if (term->op == TERM_AMONG && !is_negated(lfirst_int(cell)) &&
			(shortest == NULL || term->set->count < shortest->count))
			shortest = term->set;
	}
	return shortest;
}

SizeRange
read_size(Prover *prover, const List *atoms)
{
	SizeRange size = ANY_SIZE;
	ListCell *cell;

	foreach(cell, atoms)
	{
		const Term *term = term_of(prover, lfirst_int(cell));

		if (term->op == TERM_SIZE && is_negated(lfirst_int(cell)))
			size.max = Min(size.max, term->range.min - 1);
		else if (term->op == TERM_SIZE)
			size.min = Max(size.min, term->range.min);
	}
	return size;
}

/* The atom with the highest minimum size or count, or NULL. */
const Term *
find_least_size(Prover *prover, const List *atoms)
{
	const Term *largest = NULL;
	ListCell *cell;

	foreach(cell, atoms)
	{
		const Term *term = term_of(prover, lfirst_int(cell));

		if ((term->op == TERM_SIZE || term->op == TERM_CONTAINS) &&
			!is_negated(lfirst_int(cell)) &&
			(largest == NULL || term->range.min > largest->range.min))
			largest = term;
	}
	return largest;
}

/* The length and the patterns that a string is to have, or to lack. */
StringQuery
read_string_query(Prover *prover, const List *atoms)
{
	StringQuery query = {.length = read_size(prover, atoms)};
	ListCell *cell;

	foreach(cell, atoms)
	{
		const Term *term = term_of(prover, lfirst_int(cell));

		if (term->op == TERM_PATTERN && is_negated(lfirst_int(cell)))
			query.unmatched = lappend(query.unmatched, term->regex);
		else if (term->op == TERM_PATTERN)
			query.matched = lappend(query.matched, term->regex);
	}
	return query;
}

/* What the member with this key must satisfy, if the object has it. */
List *
member_claims(Prover *prover, const List *atoms, JsonValue key)
{
	List *claims = NIL;
	ListCell *cell;

	spend(prover, 2 + list_length(atoms) / 2);
	foreach(cell, atoms)
	{
		Claim atom = lfirst_int(cell);
		const Term *term = term_of(prover, atom);

		if (term->op == TERM_PROPERTY && json_strings_equal(term->value, key))
			claims =
				lappend_int(claims, is_negated(atom) ? negate(term->parts[0]) :
													   term->parts[0]);
		else if (term->op == TERM_MEMBERS && !is_negated(atom) &&
				 judge(prover, term->parts[1], key) == IS_TRUE)
			claims = lappend_int(claims, term->parts[0]);
	}
	return claims;
}

/* What the item at this index must satisfy, if the array has it. */
List *
item_claims(Prover *prover, const List *atoms, int64 index)
{
	List *claims = NIL;
	ListCell *cell;

	spend(prover, 2 + list_length(atoms) / 2);
	foreach(cell, atoms)
	{
		Claim atom = lfirst_int(cell);
		const Term *term = term_of(prover, atom);

		if (term->op != TERM_ITEMS || index < term->range.min ||
			index > term->range.max)
			continue;
		if (!is_negated(atom))
			claims = lappend_int(claims, term->parts[0]);
		else if (term->range.min == term->range.max)
			claims = lappend_int(claims, negate(term->parts[0]));
	}
	return claims;
}

/*
 * Solved if the value satisfies the atoms.  Otherwise unsettled, and not
 * refuted, since another value might.
 */
Solution
check_candidate(Prover *prover, const List *atoms, JsonValue value)
{
	Claim unmet = find_unmet(prover, atoms, value);

	return unmet == ALWAYS ? solved_by(value) :
							 unsettled_by(term_of(prover, unmet));
}
