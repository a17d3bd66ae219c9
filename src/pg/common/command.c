/*
 * command.c
 *		Running a utility command as the caller, event triggers and all.
 */
#include "postgres.h"

#include "executor/spi.h"
#include "pg/common/catch.h"
#include "pg/common/command.h"

/* An error's context is made afresh, or it would quote a whole schema. */
void
run_command(const char *command)
{
	MemoryContext context = CurrentMemoryContext;

	SPI_connect();
	PG_TRY();
	{
		if (SPI_execute(command, false, 0) != SPI_OK_UTILITY)
			elog(ERROR, "could not run a utility command");
	}
	PG_CATCH();
	{
		ErrorData *error = take_error(context);

		error->context = NULL;
		error->internalquery = NULL;
		error->internalpos = 0;
		ThrowErrorData(error);
	}
	PG_END_TRY();
	SPI_finish();
}
