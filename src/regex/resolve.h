/*
 * resolve.h
 *		Turning a set's properties into plain ranges.
 *
 * The result is right up to a character called the horizon, and the nearer that
 * is, the less of Unicode must be scanned.
 */
#ifndef JSONSCHEMA_REGEX_RESOLVE_H
#define JSONSCHEMA_REGEX_RESOLVE_H

#include "regex/tree.h"

/* Can the tree's properties be resolved?  The others assume so. */
extern bool properties_are_known(const RegexTree *tree, RegexProblem *problem);

/* A horizon that no character of the subject is beyond. */
extern pg_wchar subject_horizon(const char *subject, int length);

extern void charset_resolve(CharSet *set, pg_wchar horizon);
extern void resolve_sets(RegexTree *tree, pg_wchar horizon);

#endif /* JSONSCHEMA_REGEX_RESOLVE_H */
