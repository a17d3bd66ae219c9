/*
 * catch.c
 *		Taking an error over, with or without a subtransaction.
 */
#include "postgres.h"

#include "access/xact.h"
#include "pg/common/catch.h"
#include "utils/resowner.h"

/* This leaves "context" current. */
ErrorData *
take_error(MemoryContext context)
{
	ErrorData *error;

	MemoryContextSwitchTo(context);
	error = CopyErrorData();
	FlushErrorState();
	return error;
}

ErrorData *
catch_error(MemoryContext context, int classes)
{
	if (!error_is_among(geterrcode(), classes))
		PG_RE_THROW();
	return take_error(context);
}

/* The work runs in the caller's memory context. */
ErrorData *
try_in_subtransaction(void (*work)(void *state), void *state)
{
	MemoryContext context = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	ErrorData *volatile error = NULL;

	BeginInternalSubTransaction(NULL);
	MemoryContextSwitchTo(context);
	PG_TRY();
	{
		work(state);
		ReleaseCurrentSubTransaction();
	}
	PG_CATCH();
	{
		error = take_error(context);
		RollbackAndReleaseCurrentSubTransaction();
	}
	PG_END_TRY();
	MemoryContextSwitchTo(context);
	CurrentResourceOwner = owner;
	return error;
}
