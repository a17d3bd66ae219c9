/*
 * resolve.h
 *		Resolving a set: turning its \p{} properties into ranges.
 *
 * Finding the members of a property means scanning Unicode, so the caller gives
 * the highest code point that it cares about, max_code.  The result is right
 * only up to there.  A DFA starts with ASCII, and is rebuilt when a subject has
 * a higher character.
 */
#ifndef JSONSCHEMA_REGEX_RESOLVE_H
#define JSONSCHEMA_REGEX_RESOLVE_H

#include "regex/tree.h"

/* Does PCRE2 know every property?  The functions below require that. */
extern bool properties_are_known(const RegexTree *tree, RegexProblem *problem);

/* A max_code that covers every character of the subject. */
extern pg_wchar subject_max_code(const char *subject, int length);

extern void charset_resolve(CharSet *set, pg_wchar max_code);
extern void resolve_sets(RegexTree *tree, pg_wchar max_code);

#endif /* JSONSCHEMA_REGEX_RESOLVE_H */
