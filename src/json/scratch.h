/*
 * scratch.h
 *		A memory context for the length of one piece of work.
 *
 * It is a child of the caller's, so an error frees it along with that.
 */
#ifndef JSONSCHEMA_SCRATCH_H
#define JSONSCHEMA_SCRATCH_H

#include "compat.h"
#include "utils/memutils.h"

/* Switches to a new context, and returns the one to go back to. */
static inline MemoryContext
scratch_begin(void)
{
	return MemoryContextSwitchTo(
		AllocSetContextCreate(CurrentMemoryContext, "jsonschema scratch",
							  ALLOCSET_START_SMALL_SIZES));
}

static inline void
scratch_end(MemoryContext caller)
{
	MemoryContextDelete(MemoryContextSwitchTo(caller));
}

/* The same, but copies one varlena out first. */
static inline void *
scratch_end_keeping(MemoryContext caller, const void *result)
{
	void *copy = MemoryContextAlloc(caller, VARSIZE_ANY(result));

	memcpy(copy, result, VARSIZE_ANY(result));
	scratch_end(caller);
	return copy;
}

#endif /* JSONSCHEMA_SCRATCH_H */
