/*
 * errors.c
 *		jsonb_schema_errors(), jsonb_schema_report(), jsonb_schema_output(), and
 *		pg_jsonschema's arrays of messages.
 *
 * Errors are looked for only once the fast program has said that there are
 * some.  The output formats, "flag" apart, ask the literal program alone, which
 * lets a test hold the two programs to one verdict.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "json/scratch.h"
#include "pg/cache/call_site.h"
#include "pg/common/catch.h"
#include "pg/common/instance.h"
#include "pg/common/rows.h"
#include "report/entry.h"
#include "report/output.h"
#include "utils/array.h"

/*
 * The text of all of one instance's errors.  doc/reference/limits.md states
 * this.
 */
#define MAX_REPORT_MEGABYTES 256

#define NUM_ERROR_COLUMNS 5

typedef struct ErrorRows
{
	ReturnSetInfo *result;
	int64 rows_left;
	Size bytes;
} ErrorRows;

typedef struct Messages
{
	ArrayBuildState *array;
	Size bytes;
} Messages;

/* A text datum, counted against the limit. */
static Datum
counted_text(const char *string, Size *bytes)
{
	text *datum = cstring_to_text(string);

	*bytes += VARSIZE(datum);
	if (*bytes > (Size) MAX_REPORT_MEGABYTES * 1024 * 1024)
		ereport(
			ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("list of validation errors is too large"),
			 errdetail("The limit is %d MB.", MAX_REPORT_MEGABYTES),
			 errhint("Call jsonb_schema_errors() with a lower max_errors.")));
	return PointerGetDatum(datum);
}

static bool
add_error_row(const Cause *cause, void *state)
{
	ErrorRows *rows = state;
	const char *texts[NUM_ERROR_COLUMNS] = {
		cause_instance_location(cause), cause_keyword_location(cause),
		cause_absolute_keyword_location(cause), cause_keyword(cause),
		cause_message(cause, SHOW_VALUES)};
	NullableDatum columns[NUM_ERROR_COLUMNS];

	for (int i = 0; i < NUM_ERROR_COLUMNS; i++)
		columns[i] = not_null(counted_text(texts[i], &rows->bytes));
	rows_add(rows->result, columns);
	return --rows->rows_left > 0;
}

/* As with LIMIT, NULL is no limit and 0 gives no rows. */
static int64
max_errors_argument(FunctionCallInfo fcinfo, int n)
{
	if (PG_ARGISNULL(n))
		return PG_INT64_MAX;
	if (PG_GETARG_INT32(n) < 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("max_errors must not be negative"),
						errhint("Use NULL for no limit.")));
	return PG_GETARG_INT32(n);
}

/* Most documents are valid, and this is cheaper than an empty tuplestore. */
static Datum
return_no_rows(FunctionCallInfo fcinfo)
{
	if (fcinfo->resultinfo != NULL && IsA(fcinfo->resultinfo, ReturnSetInfo))
		((ReturnSetInfo *) fcinfo->resultinfo)->isDone = ExprEndResult;
	PG_RETURN_NULL();
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_schema_errors);
Datum
jsonb_schema_errors(PG_FUNCTION_ARGS)
{
	ErrorRows rows = {.rows_left = max_errors_argument(fcinfo, 2)};
	CachedSchema *schema;
	JsonValue instance;

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || rows.rows_left == 0)
		return return_no_rows(fcinfo);

	schema = schema_argument(fcinfo, FORM_JSONSCHEMA);
	instance = json_root(jsonb_argument(fcinfo, 1));
	if (program_accepts(schema->program, instance))
		return return_no_rows(fcinfo);

	rows.result = rows_begin(fcinfo);
	find_causes(cached_report_program(schema), instance, add_error_row, &rows);
	return (Datum) 0;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_schema_report);
Datum
jsonb_schema_report(PG_FUNCTION_ARGS)
{
	int64 max_errors = max_errors_argument(fcinfo, 2);
	const char *report = "[]";
	CachedSchema *schema;
	MemoryContext caller;
	JsonValue instance;

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		PG_RETURN_NULL();

	schema = schema_argument(fcinfo, FORM_JSONSCHEMA);
	caller = scratch_begin();
	instance = json_root(jsonb_argument(fcinfo, 1));
	if (max_errors > 0 && !program_accepts(schema->program, instance))
		report =
			write_report(cached_report_program(schema), instance, max_errors);
	PG_RETURN_POINTER(scratch_end_keeping(caller, json_parse(report)));
}

static OutputLayout
parse_layout(const char *format)
{
	if (strcmp(format, "detailed") == 0)
		return OUTPUT_DETAILED;
	if (strcmp(format, "basic") != 0)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("unrecognized output format \"%s\"", format),
			 errhint("The formats are \"flag\", \"basic\" and \"detailed\".")));
	return OUTPUT_BASIC;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_schema_output);
Datum
jsonb_schema_output(PG_FUNCTION_ARGS)
{
	CachedSchema *schema = schema_argument(fcinfo, FORM_JSONSCHEMA);
	MemoryContext caller = scratch_begin();
	JsonValue instance = json_root(jsonb_argument(fcinfo, 1));
	const char *format = text_to_cstring(PG_GETARG_TEXT_PP(2));
	const char *output;

	if (strcmp(format, "flag") != 0)
		output = write_output(cached_report_program(schema), instance,
							  parse_layout(format));
	else if (program_accepts(schema->program, instance))
		output = "{\"valid\":true}";
	else
		output = "{\"valid\":false}";
	PG_RETURN_POINTER(scratch_end_keeping(caller, json_parse(output)));
}

static Messages
begin_messages(void)
{
	return (Messages){initArrayResult(TEXTOID, CurrentMemoryContext, true), 0};
}

static void
add_message(Messages *messages, const char *message)
{
	accumArrayResult(messages->array, counted_text(message, &messages->bytes),
					 false, TEXTOID, CurrentMemoryContext);
}

static bool
add_located_message(const Cause *cause, void *state)
{
	const char *location = cause_instance_location(cause);

	add_message(state, psprintf("%s%s%s", location, *location ? ": " : "",
								cause_message(cause, SHOW_VALUES)));
	return true;
}

static Datum
list_messages(CachedSchema *schema, JsonValue instance)
{
	Messages messages = begin_messages();

	if (!program_accepts(schema->program, instance))
		find_causes(cached_report_program(schema), instance,
					add_located_message, &messages);
	return makeArrayResult(messages.array, CurrentMemoryContext);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_validation_errors_compiled);
Datum
jsonb_validation_errors_compiled(PG_FUNCTION_ARGS)
{
	return list_messages(schema_argument(fcinfo, FORM_JSONSCHEMA),
						 json_root(jsonb_argument(fcinfo, 1)));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(json_validation_errors_compiled);
Datum
json_validation_errors_compiled(PG_FUNCTION_ARGS)
{
	return list_messages(schema_argument(fcinfo, FORM_JSONSCHEMA),
						 json_root(json_argument(fcinfo, 1)));
}

/* As in pg_jsonschema, a wrong schema is one more message, not an error. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_validation_errors);
Datum
jsonschema_validation_errors(PG_FUNCTION_ARGS)
{
	MemoryContext caller = CurrentMemoryContext;
	CachedSchema *volatile schema = NULL;
	Messages messages = begin_messages();

	PG_TRY();
	{
		schema = schema_argument(fcinfo, FORM_JSON);
	}
	PG_CATCH();
	{
		add_message(&messages, catch_error(caller, SCHEMA_ERRORS)->message);
	}
	PG_END_TRY();

	if (schema != NULL)
		return list_messages(schema, json_root(json_argument(fcinfo, 1)));
	return makeArrayResult(messages.array, caller);
}
