/*
 * driver.c
 *		Runs one input from libFuzzer through the target.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "utils/memutils.h"

#include "fuzz.h"

extern int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

void
fuzz_fail(const char *what, const char *file, int line)
{
	fprintf(stderr, "%s:%d: finding: %s\n", file, line, what);
	abort();
}

bool
fuzz_is_text(const char *data, int size)
{
	return pg_encoding_verifymbstr(PG_UTF8, data, size) == size;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	MemoryContext context = AllocSetContextCreate(TopMemoryContext, "input",
												  ALLOCSET_DEFAULT_SIZES);

	MemoryContextSwitchTo(context);
	fuzz_one((const char *) data, (int) size);
	MemoryContextSwitchTo(TopMemoryContext);
	MemoryContextDelete(context);
	return 0;
}
