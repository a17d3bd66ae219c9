/*
 * reasoning.c
 *		jsonschema_compare(), jsonschema_diff() and jsonschema_examples().
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "pg/cache/call_site.h"
#include "pg/common/rows.h"
#include "pg/functions/compare.h"
#include "utils/builtins.h"

typedef void (*PairTask)(const Program *old_program, const Program *new_program,
						 bool declared_only, void *result);

/*
 * Leaves the result as it is if the two have the same content, since then they
 * mean the same even where $data would stop a proof.
 */
static void
run_on_pair(const Jsonschema *old_value, const Jsonschema *new_value,
			bool declared_only, PairTask task, void *result)
{
	CachedSchema *old_schema =
		cache_hold(FORM_JSONSCHEMA, (const struct varlena *) old_value);
	CachedSchema *volatile new_schema = NULL;

	PG_TRY();
	{
		new_schema =
			cache_hold(FORM_JSONSCHEMA, (const struct varlena *) new_value);
		if (!stored_same_content(cached_value(old_schema),
								 cached_value(new_schema)))
			task(cached_report_program(old_schema),
				 cached_report_program(new_schema), declared_only, result);
	}
	PG_FINALLY();
	{
		if (new_schema != NULL)
			cache_release(new_schema);
		cache_release(old_schema);
	}
	PG_END_TRY();
}

static void
compare_pair(const Program *old_program, const Program *new_program,
			 bool declared_only, void *result)
{
	*(Comparison *) result =
		compare_programs(old_program, new_program, declared_only);
}

Comparison
compare_stored_schemas(const Jsonschema *old_value, const Jsonschema *new_value,
					   bool declared_only)
{
	Comparison comparison = {.answer = ANSWER_YES};

	run_on_pair(old_value, new_value, declared_only, compare_pair, &comparison);
	return comparison;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_compare);
Datum
jsonschema_compare(PG_FUNCTION_ARGS)
{
	Comparison comparison = compare_stored_schemas(
		PG_GETARG_JSONSCHEMA(0), PG_GETARG_JSONSCHEMA(1), PG_GETARG_BOOL(2));
	NullableDatum reason = nullable_text(comparison.reason);
	Datum values[] = {BoolGetDatum(comparison.answer == ANSWER_YES),
					  PointerGetDatum(comparison.counterexample), reason.value};
	bool nulls[] = {comparison.answer == ANSWER_UNDECIDED,
					comparison.counterexample == NULL, reason.isnull};
	TupleDesc columns;

	if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE ||
		columns->natts != lengthof(values))
		elog(ERROR, "return type must be a row type of three columns");
	return HeapTupleGetDatum(
		heap_form_tuple(BlessTupleDesc(columns), values, nulls));
}

static void
diff_pair(const Program *old_program, const Program *new_program,
		  bool declared_only, void *result)
{
	*(List **) result = diff_programs(old_program, new_program, declared_only);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_diff);
Datum
jsonschema_diff(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *rows = rows_begin(fcinfo);
	List *changes = NIL;
	ListCell *cell;

	run_on_pair(PG_GETARG_JSONSCHEMA(0), PG_GETARG_JSONSCHEMA(1),
				PG_GETARG_BOOL(2), diff_pair, &changes);
	foreach(cell, changes)
	{
		const SchemaChange *change = lfirst(cell);
		NullableDatum columns[] = {nullable_text(change->instance_path),
								   nullable_text(change->change),
								   nullable_text(change->breaks),
								   nullable_text(change->keyword_location),
								   nullable_text(change->message),
								   nullable_pointer(change->example)};

		rows_add(rows, columns);
	}
	return (Datum) 0;
}

static void
add_example_row(JsonValue example, void *rows)
{
	NullableDatum column = nullable_pointer(json_copy(example));

	rows_add(rows, &column);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_examples);
Datum
jsonschema_examples(PG_FUNCTION_ARGS)
{
	CachedSchema *schema = schema_argument(fcinfo, FORM_JSONSCHEMA);
	int count = PG_GETARG_INT32(1);
	ReturnSetInfo *rows;

	if (count < 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("count must not be negative")));
	rows = rows_begin(fcinfo);
	if (count > 0)
		make_examples(cached_report_program(schema), count, PG_GETARG_INT32(2),
					  add_example_row, rows);
	return (Datum) 0;
}
