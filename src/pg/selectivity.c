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
#include "miscadmin.h"
#include "pg/selectivity.h"
#include "utils/fmgroids.h"
#include "utils/fmgrprotos.h"
#include "utils/lsyscache.h"

/* Counted among the matches, so that none in a sample is not none at all. */
#define UNSEEN_MATCHES 0.1

static bool
meets_condition(const ImpliedCondition *condition, Datum datum)
{
	Jsonb *document = DatumGetJsonbP(datum);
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
											 JsonbPGetDatum(document),
											 PointerGetDatum(lfirst(cell)))))
			return true;
	}
	return condition->fragments == NIL;
}

/* With no values to go by.  Required keys are less telling than constants. */
static Selectivity
guess(const ImpliedCondition *condition)
{
	return condition->fragments != NIL ? DEFAULT_MATCHING_SEL :
										 UNKNOWN_SELECTIVITY;
}

/* The share of all rows.  Takes the common values' share out of "rest". */
static Selectivity
among_common_values(const ImpliedCondition *condition, HeapTuple statistics,
					Selectivity *rest)
{
	Selectivity matching = 0;
	AttStatsSlot slot;

	if (!get_attstatsslot(&slot, statistics, STATISTIC_KIND_MCV, InvalidOid,
						  ATTSTATSSLOT_VALUES | ATTSTATSSLOT_NUMBERS))
		return 0;
	for (int i = 0; i < slot.nvalues; i++)
	{
		*rest -= slot.numbers[i];
		if (meets_condition(condition, slot.values[i]))
			matching += slot.numbers[i];
	}
	free_attstatsslot(&slot);
	return matching;
}

/* The share of the other rows, of which the histogram's bounds are a sample. */
static Selectivity
among_other_values(const ImpliedCondition *condition, HeapTuple statistics)
{
	double matches = UNSEEN_MATCHES;
	Selectivity matching;
	AttStatsSlot slot;

	if (!get_attstatsslot(&slot, statistics, STATISTIC_KIND_HISTOGRAM,
						  InvalidOid, ATTSTATSSLOT_VALUES))
		return guess(condition);
	for (int i = 0; i < slot.nvalues; i++)
		matches += meets_condition(condition, slot.values[i]);
	matching = matches / (slot.nvalues + UNSEEN_MATCHES);
	free_attstatsslot(&slot);
	return matching;
}

/* The condition must have fragments or keys. */
Selectivity
condition_selectivity(const ImpliedCondition *condition,
					  VariableStatData *column)
{
	HeapTuple statistics = column->statsTuple;
	Selectivity matching;
	Selectivity rest;

	if (!HeapTupleIsValid(statistics) ||
		!statistic_proc_security_check(column, F_JSONB_CONTAINS))
		return guess(condition);

	rest = 1 - ((Form_pg_statistic) GETSTRUCT(statistics))->stanullfrac;
	matching = among_common_values(condition, statistics, &rest);
	matching += Max(rest, 0) * among_other_values(condition, statistics);
	return Min(matching, 1);
}
