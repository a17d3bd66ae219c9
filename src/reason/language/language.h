/*
 * language.h
 *		Finding a string that matches some patterns and not others.
 */
#ifndef JSONSCHEMA_LANGUAGE_H
#define JSONSCHEMA_LANGUAGE_H

#include "reason/prover.h"
#include "reason/reason.h"

/* No longer string is made.  doc/reference/limits.md states this. */
#define MAX_MADE_LENGTH (20 * 1000 * 1000)

typedef struct StringQuery
{
	List *matched; /* of Regex */
	List *unmatched;
	List *excluded; /* of JsonValue */
	SizeRange length;
	bool is_random; /* or else the string is the plainest of the shortest */

	/*
	 * For guesses only: a backreference matches whatever its group could, and
	 * what a pattern looks behind for is somewhere in the string.
	 */
	bool is_hopeful;
} StringQuery;

/*
 * "No" is certain, unless the query is hopeful.  "Yes" is, unless a pattern has
 * a backreference or looks behind.  It is undecided only if every such string
 * is too long to make.
 */
extern Answer spell_string(Prover *prover, const StringQuery *query,
						   JsonValue *string);

/* For a constant pattern of our own, which all of a string is to match. */
extern Regex *whole_pattern(Prover *prover, const char *pattern);

#endif /* JSONSCHEMA_LANGUAGE_H */
