/*
 * memo.c
 *		A bounded map from input to the value that was made from it.
 *
 * Checking a schema costs far more than finding it here.  A memo that is full
 * is simply emptied: what is still wanted comes back at the price of one check.
 */
#include "postgres.h"

#include "compat.h"
#include "pg/type/memo.h"
#include "utils/memutils.h"

const void *
memo_get(const Memo *memo, const char *input, Size length)
{
	if (memo->values == NULL || length > MAX_MEMO_BYTES)
		return NULL;
	return map_get(memo->values, input, length);
}

bool
memo_put(Memo *memo, const char *input, Size length, const void *value)
{
	MemoryContext caller;

	if (length + VARSIZE(value) > MAX_MEMO_BYTES)
		return false;
	if (memo->context == NULL)
		memo->context = AllocSetContextCreate(
			TopMemoryContext, "jsonschema input", ALLOCSET_SMALL_SIZES);
	if (MemoryContextMemAllocated(memo->context, false) > MAX_MEMO_BYTES)
		memo_forget(memo);

	caller = MemoryContextSwitchTo(memo->context);
	if (memo->values == NULL)
	{
		MemoryContextReset(memo->context);
		memo->values = map_create();
	}
	map_put(memo->values, memcpy(palloc(length), input, length), length,
			memcpy(palloc(VARSIZE(value)), value, VARSIZE(value)));
	MemoryContextSwitchTo(caller);
	return true;
}
