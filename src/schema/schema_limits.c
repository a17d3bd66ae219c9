/*
 * schema_limits.c
 *		The errors for limits that more than one stage enforces.
 */
#include "postgres.h"

#include "schema/schema_limits.h"
#include "utils/memutils.h"

#define MEGABYTE (1024 * 1024)

void
schema_check_size(Size bytes, Size limit)
{
	if (bytes > limit)
		ereport(
			ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("schema is too large"),
			 errdetail(
				 "A schema and the documents that it refers to may take %d MB.",
				 MAX_SCHEMA_BYTES / MEGABYTE)));
}

/* Of the current context. */
void
schema_check_memory(void)
{
	if (MemoryContextMemAllocated(CurrentMemoryContext, false) >
		MAX_COMPILE_BYTES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("schema takes too much memory to compile"),
						errdetail("The limit is %zu MB.",
								  MAX_COMPILE_BYTES / MEGABYTE)));
}

/* Call this for each subschema, in the context that they are built in. */
void
schema_check_subschemas(int count)
{
	if (count > MAX_SUBSCHEMAS)
		ereport(
			ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("schema has too many subschemas"),
			 errdetail(
				 "The limit is %d, counting each once for every dynamic scope that reaches it.",
				 MAX_SUBSCHEMAS)));
	schema_check_memory();
}
