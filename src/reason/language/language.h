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
	 * For guesses only, as it is unsound: a backreference matches whatever its
	 * group could, and a lookbehind's text need only be somewhere in the
	 * string.
	 */
	bool is_heuristic;
} StringQuery;

/*
 * Finds a string that fits the query.  "No" is certain, unless is_heuristic is
 * set.  "Yes" is certain, unless a pattern has a backreference or a lookbehind.
 * The answer is undecided only if every such string is too long to make.
 */
extern Answer spell_string(Prover *prover, const StringQuery *query,
						   JsonValue *string);

/* Compiles a constant pattern of our own as ^(pattern)$, and caches it. */
extern Regex *whole_pattern(Prover *prover, const char *pattern);

#endif /* JSONSCHEMA_LANGUAGE_H */
