/*
 * memo.h
 *		Remembering which varlena, such as a jsonschema, some input gave.
 */
#ifndef JSONSCHEMA_MEMO_H
#define JSONSCHEMA_MEMO_H

#include "json/map.h"

/* doc/reference/limits.md states this. */
#define MAX_MEMO_BYTES ((Size) 4 * 1024 * 1024)

/* All zero at first. */
typedef struct Memo
{
	MemoryContext context;
	Map *values; /* input to varlena; NULL when there are none */
} Memo;

/* NULL if it is not known.  The value lasts until the next memo_put(). */
extern const void *memo_get(const Memo *memo, const char *input, Size length);

/* Copies both.  False if they are too large to keep. */
extern bool memo_put(Memo *memo, const char *input, Size length,
					 const void *value);

static inline void
memo_forget(Memo *memo)
{
	memo->values = NULL;
}

#endif /* JSONSCHEMA_MEMO_H */
