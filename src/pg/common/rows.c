/*
 * rows.c
 *		Returning a set of rows, all at once.
 *
 * Materializing leaves fn_extra free for the call site's schema.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "compat.h"
#include "miscadmin.h"
#include "pg/common/rows.h"
#include "utils/builtins.h"

/* The caller puts rows of setDesc in setResult, and returns (Datum) 0. */
ReturnSetInfo *
rows_begin(FunctionCallInfo fcinfo)
{
	ReturnSetInfo *rows = (ReturnSetInfo *) fcinfo->resultinfo;
	MemoryContext caller;

	if (rows == NULL || !IsA(rows, ReturnSetInfo) ||
		(rows->allowedModes & SFRM_Materialize) == 0 ||
		rows->expectedDesc == NULL)
		ereport(
			ERROR,
			(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			 errmsg(
				 "set-valued function called in context that cannot accept a set")));

	/* Leave here only what the executor frees: we may run for every row. */
	caller = MemoryContextSwitchTo(rows->econtext->ecxt_per_query_memory);
	rows->setDesc = CreateTupleDescCopy(rows->expectedDesc);
	rows->returnMode = SFRM_Materialize;
	rows->setResult = tuplestore_begin_heap(
		(rows->allowedModes & SFRM_Materialize_Random) != 0, false, work_mem);
	MemoryContextSwitchTo(caller);
	return rows;
}

void
rows_add(ReturnSetInfo *rows, const NullableDatum *columns)
{
	Datum values[MaxTupleAttributeNumber];
	bool nulls[MaxTupleAttributeNumber];

	for (int i = 0; i < rows->setDesc->natts; i++)
	{
		values[i] = columns[i].value;
		nulls[i] = columns[i].isnull;
	}
	tuplestore_putvalues(rows->setResult, rows->setDesc, values, nulls);
}

NullableDatum
nullable_text(const char *text)
{
	return nullable_pointer(text != NULL ? cstring_to_text(text) : NULL);
}
