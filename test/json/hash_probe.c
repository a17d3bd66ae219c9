/*
 * hash_probe.c
 *		Shows test_hash.py what src/json/set.c makes of an array's items.
 */
#include "postgres.h"

#include "fmgr.h"
#include "json/set.h"

PG_MODULE_MAGIC;

PG_FUNCTION_INFO_V1(probe_hash);
Datum
probe_hash(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT64((int64) json_hash(json_root(PG_GETARG_JSONB_P(0))));
}

/* The most slots in a row that a set of the items fills. */
PG_FUNCTION_INFO_V1(probe_longest_run);
Datum
probe_longest_run(PG_FUNCTION_ARGS)
{
	const JsonSet *set = json_set_of_items(json_root(PG_GETARG_JSONB_P(0)));
	int longest = 0;
	int run = 0;

	for (uint32 i = 0; i <= set->mask; i++)
	{
		run = set->slots[i] >= 0 ? run + 1 : 0;
		longest = Max(longest, run);
	}
	PG_RETURN_INT32(longest);
}
