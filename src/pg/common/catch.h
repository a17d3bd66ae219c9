/*
 * catch.h
 *		Catching an error, to report it in other words or to go on without it.
 */
#ifndef JSONSCHEMA_CATCH_H
#define JSONSCHEMA_CATCH_H

#include "json/error_classes.h"

/* For a PG_CATCH().  Clears the error, and returns a copy in "context". */
extern ErrorData *take_error(MemoryContext context);

/* Like dismiss_error(), but returns a copy of the error in "context". */
extern ErrorData *catch_error(MemoryContext context, int classes);

/* Returns the error, once all that the work did has been undone, or NULL. */
extern ErrorData *try_in_subtransaction(void (*work)(void *state), void *state);

#endif /* JSONSCHEMA_CATCH_H */
