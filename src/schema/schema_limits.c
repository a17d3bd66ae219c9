/*
 * schema_limits.c
 *		The errors for limits that more than one stage enforces.
 */
#include "postgres.h"

#include "json/parse.h"
#include "schema/schema_limits.h"
#include "utils/jsonb.h"
#include "utils/memutils.h"

#define MEGABYTE (1024 * 1024)

/*
 * What the context held when linking or compiling began.  That depends on the
 * form in which a schema came, and whether it is accepted must not.
 */
static Size memory_at_start = 0;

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

/* The least that a byte outside a string adds to the jsonb of its text. */
static Size
least_cost(const char *c, const char *text)
{
	bool begins_number =
		*c >= '0' && *c <= '9' && (c == text || strchr(",:[- \t\r\n", c[-1]));

	if (begins_number)
		return VARHDRSZ + sizeof(uint16);
	return strchr(",:[{", *c) != NULL ? sizeof(JEntry) : 0;
}

/*
 * Call this before parsing.  PostgreSQL's parser cannot be interrupted, and on
 * tens of millions of values it takes gigabytes before it fails.  The bound is
 * loose, to leave room for the members that a bundle adds to its documents.
 */
void
schema_check_text(const char *text, Size length)
{
	const char *end = text + length;
	Size bytes = 0;

	schema_check_size(length, MAX_SCHEMA_TEXT_BYTES);
	if (length < MAX_SCHEMA_BYTES / 8)
		return;
	for (const char *c = text; c < end; c = json_text_next(c, end))
	{
		if (*c > ' ')
			schema_check_size(bytes += least_cost(c, text),
							  MAX_SCHEMA_TEXT_BYTES);
	}
}

/* Of the current context, since the first subschema. */
void
schema_check_memory(void)
{
	if (MemoryContextMemAllocated(CurrentMemoryContext, true) >
		memory_at_start + MAX_COMPILE_BYTES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("schema takes too much memory to compile"),
						errdetail("The limit is %zu MB.",
								  MAX_COMPILE_BYTES / MEGABYTE)));
}

/* Call this for each subschema from 1, in the context that holds them. */
void
schema_check_subschemas(int count)
{
	if (count == 1)
		memory_at_start = MemoryContextMemAllocated(CurrentMemoryContext, true);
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
