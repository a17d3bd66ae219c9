/*
 * validate.c
 *		jsonb_matches_schema() and json_matches_schema(), in all their forms.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "pg/cache/call_site.h"
#include "pg/common/instance.h"
#include "run/evaluate.h"

static pg_attribute_always_inline Datum
jsonb_matches(FunctionCallInfo fcinfo, SchemaForm form)
{
	const Program *program = schema_argument(fcinfo, form)->program;
	struct varlena *instance = jsonb_argument(fcinfo, 1);
	bool verdict = program_accepts(program, json_root(instance));

	PG_FREE_IF_COPY(instance, 1);
	PG_RETURN_BOOL(verdict);
}

static Datum
json_matches(FunctionCallInfo fcinfo, SchemaForm form)
{
	const Program *program = schema_argument(fcinfo, form)->program;
	MemoryContext caller = scratch_begin();
	bool verdict =
		program_accepts(program, json_root(json_argument(fcinfo, 1)));

	scratch_end(caller);
	PG_RETURN_BOOL(verdict);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_matches_schema);
Datum
jsonb_matches_schema(PG_FUNCTION_ARGS)
{
	return jsonb_matches(fcinfo, FORM_JSONSCHEMA);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_matches_jsonb_schema);
Datum
jsonb_matches_jsonb_schema(PG_FUNCTION_ARGS)
{
	return jsonb_matches(fcinfo, FORM_JSONB);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_matches_json_schema);
Datum
jsonb_matches_json_schema(PG_FUNCTION_ARGS)
{
	return jsonb_matches(fcinfo, FORM_JSON);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(json_matches_schema);
Datum
json_matches_schema(PG_FUNCTION_ARGS)
{
	return json_matches(fcinfo, FORM_JSONSCHEMA);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(json_matches_jsonb_schema);
Datum
json_matches_jsonb_schema(PG_FUNCTION_ARGS)
{
	return json_matches(fcinfo, FORM_JSONB);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(json_matches_json_schema);
Datum
json_matches_json_schema(PG_FUNCTION_ARGS)
{
	return json_matches(fcinfo, FORM_JSON);
}
