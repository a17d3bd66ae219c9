/*
 * selectivity.c
 *		Trying an implied condition on the values that ANALYZE kept.
 *
 * PostgreSQL estimates @> and ?& in the same way, but one at a time, and takes
 * them to be independent.  They are far from it: four fragments that each hold
 * for a quarter of the rows cover the table, and not two thirds of it.
 *
 * The schema itself is never run here.  It could be slow, or pass a limit on a
 * row that the query would not have read.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_statistic.h"
#include "catalog/pg_type_d.h"
#include "miscadmin.h"
#include "pg/planner/selectivity.h"
#include "utils/fmgroids.h"
#include "utils/fmgrprotos.h"
#include "utils/lsyscache.h"

/* Room left beside the bounds, so that none among them is not none at all. */
#define UNSEEN_BOUNDS 1

static void
add_row(Sample *sample, Datum document, double share)
{
	sample->rows[sample->count++] =
		(SampleRow){DatumGetJsonbP(document), share};
	sample->unseen -= share;
}

/* A slot is left empty if it is missing, or is not what ANALYZE would write. */
static AttStatsSlot
read_documents(HeapTuple statistics, int kind, int flags)
{
	AttStatsSlot slot;

	if (!get_attstatsslot(&slot, statistics, kind, InvalidOid, flags) ||
		getBaseType(slot.valuetype) != JSONBOID ||
		((flags & ATTSTATSSLOT_NUMBERS) != 0 && slot.nnumbers != slot.nvalues))
		slot.nvalues = 0;
	return slot;
}

/* The common values and the histogram's bounds, in the current context. */
Sample
sample_column(VariableStatData *column)
{
	HeapTuple statistics = column->statsTuple;
	Sample sample = {.unseen = 1};
	AttStatsSlot common;
	AttStatsSlot bounds;
	double share;

	if (!HeapTupleIsValid(statistics) ||
		!statistic_proc_security_check(column, F_JSONB_CONTAINS))
		return sample;

	common = read_documents(statistics, STATISTIC_KIND_MCV,
							ATTSTATSSLOT_VALUES | ATTSTATSSLOT_NUMBERS);
	bounds = read_documents(statistics, STATISTIC_KIND_HISTOGRAM,
							ATTSTATSSLOT_VALUES);
	sample.rows = palloc((common.nvalues + bounds.nvalues) * sizeof(SampleRow));
	sample.nulls = ((Form_pg_statistic) GETSTRUCT(statistics))->stanullfrac;
	sample.unseen -= sample.nulls;

	for (int i = 0; i < common.nvalues; i++)
		add_row(&sample, common.values[i], common.numbers[i]);
	share = Max(sample.unseen, 0) / (bounds.nvalues + UNSEEN_BOUNDS);
	for (int i = 0; i < bounds.nvalues; i++)
		add_row(&sample, bounds.values[i], share);
	return sample;
}

static bool
meets_condition(const ImpliedCondition *condition, const Jsonb *document)
{
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	foreach(cell, condition->keys)
	{
		if (!json_is_present(json_field(json_root(document), lfirst(cell))))
			return false;
	}
	foreach(cell, condition->fragments)
	{
		if (DatumGetBool(DirectFunctionCall2(jsonb_contains,
											 PointerGetDatum(document),
											 PointerGetDatum(lfirst(cell)))))
			return true;
	}
	return condition->fragments == NIL;
}

/* The condition must have fragments or keys. */
Selectivity
condition_selectivity(const ImpliedCondition *condition, const Sample *sample)
{
	/* Required keys are less telling than constants. */
	Selectivity guess = condition->fragments != NIL ? DEFAULT_MATCHING_SEL :
													  UNKNOWN_SELECTIVITY;
	Selectivity matching = Max(sample->unseen, 0) * guess;

	for (int i = 0; i < sample->count; i++)
	{
		if (meets_condition(condition, sample->rows[i].document))
			matching += sample->rows[i].share;
	}
	return Min(matching, 1);
}
