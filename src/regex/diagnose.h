/*
 * diagnose.h
 *		What checking a pattern and building its engines have in common.
 */
#ifndef JSONSCHEMA_REGEX_DIAGNOSE_H
#define JSONSCHEMA_REGEX_DIAGNOSE_H

#include "regex/tree.h"

/* Parses and analyzes.  NULL if no engine could run the pattern. */
extern RegexTree *read_pattern(const char *pattern, int length, int flags,
							   RegexProblem *problem);

#endif /* JSONSCHEMA_REGEX_DIAGNOSE_H */
