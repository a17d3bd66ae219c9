/*
 * diagnose.h
 *		What checking a pattern and building its engines have in common.
 */
#ifndef JSONSCHEMA_REGEX_DIAGNOSE_H
#define JSONSCHEMA_REGEX_DIAGNOSE_H

#include "utils/memutils.h"

#include "regex/tree.h"

/* Parses and analyzes.  NULL if no engine could run the pattern. */
extern RegexTree *read_pattern(const char *pattern, int length, int flags,
							   RegexProblem *problem);

/* Switches to a new memory context, and returns the old one. */
static inline MemoryContext
begin_scratch(void)
{
	return MemoryContextSwitchTo(
		AllocSetContextCreate(CurrentMemoryContext, "jsonschema regex scratch",
							  ALLOCSET_DEFAULT_SIZES));
}

static inline void
end_scratch(MemoryContext outer)
{
	MemoryContextDelete(MemoryContextSwitchTo(outer));
}

#endif /* JSONSCHEMA_REGEX_DIAGNOSE_H */
