/*
 * construct.c
 *		Making a jsonschema without the registry, or asking if one can be.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "pg/cache/call_site.h"
#include "pg/common/catch.h"
#include "pg/type/check.h"
#include "pg/type/memo.h"
#include "pg/type/options.h"
#include "pg/type/stored.h"

/* A cast in a constraint is folded for each statement, so it is cached. */
static Datum
cast_to_jsonschema(FunctionCallInfo fcinfo, SchemaForm form)
{
	PG_RETURN_POINTER(stored_copy(cached_value(schema_argument(fcinfo, form))));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_from_jsonb);
Datum
jsonschema_from_jsonb(PG_FUNCTION_ARGS)
{
	return cast_to_jsonschema(fcinfo, FORM_JSONB);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_from_json);
Datum
jsonschema_from_json(PG_FUNCTION_ARGS)
{
	return cast_to_jsonschema(fcinfo, FORM_JSON);
}

/* Bytes that differ if any argument does.  It detoasts them in place. */
static StringInfo
identify_arguments(NullableDatum *args, bool is_text)
{
	StringInfo identity = makeStringInfo();

	appendStringInfoChar(identity, (char) is_text);
	for (int i = 0; i < NUM_SCHEMA_ARGS; i++)
	{
		struct varlena *value;

		appendStringInfoChar(identity, (char) args[i].isnull);
		if (args[i].isnull)
			continue;
		if (i == ARG_ASSERT_FORMATS)
		{
			appendStringInfoChar(identity, (char) DatumGetBool(args[i].value));
			continue;
		}
		value = PG_DETOAST_DATUM(args[i].value);
		args[i].value = PointerGetDatum(value);

		/* A memo refuses what is longer than its limit, so that may be cut. */
		appendBinaryStringInfo(identity, (const char *) value,
							   (int) Min(VARSIZE(value), MAX_MEMO_BYTES));
	}
	return identity;
}

static Jsonschema *
compile_arguments(NullableDatum *args, bool is_text)
{
	LinkOptions options = {0};
	SchemaBundle *bundle;

	if (is_text)
		args[ARG_SCHEMA].value = schema_text_to_jsonb(args[ARG_SCHEMA].value);
	bundle = bundle_from_arguments(args, &options.resources);
	check_schema(bundle, &options);
	return stored_pack(bundle);
}

/* Like a cast, it runs for each statement in a constraint, or for each row. */
static Datum
compile_with_options(FunctionCallInfo fcinfo, bool is_text)
{
	static Memo memo;
	NullableDatum args[NUM_SCHEMA_ARGS];
	MemoryContext caller;
	StringInfo identity;
	const Jsonschema *value;

	if (PG_ARGISNULL(ARG_SCHEMA))
		PG_RETURN_NULL();

	caller = scratch_begin();
	memcpy(args, fcinfo->args, sizeof(args));
	identity = identify_arguments(args, is_text);
	value = memo_get(&memo, identity->data, identity->len);
	if (value == NULL)
	{
		value = compile_arguments(args, is_text);
		memo_put(&memo, identity->data, identity->len, value);
	}
	PG_RETURN_POINTER(scratch_end_keeping(caller, value));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_compile);
Datum
jsonschema_compile(PG_FUNCTION_ARGS)
{
	return compile_with_options(fcinfo, false);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_compile_text);
Datum
jsonschema_compile_text(PG_FUNCTION_ARGS)
{
	return compile_with_options(fcinfo, true);
}

static void
check_argument(Datum schema, bool is_text)
{
	Jsonb *jsonb =
		DatumGetJsonbP(is_text ? schema_text_to_jsonb(schema) : schema);

	check_schema(bundle_create(json_root(jsonb), DEFAULT_SCHEMA_OPTIONS),
				 &(LinkOptions){.skips_outside = true});
}

static Datum
is_valid(FunctionCallInfo fcinfo, bool is_text)
{
	/* Detoast first: what we catch must hold no lock or buffer. */
	Datum schema = PointerGetDatum(PG_GETARG_VARLENA_P(0));
	MemoryContext caller = scratch_begin();
	MemoryContext scratch = CurrentMemoryContext;
	ErrorData *volatile refusal = NULL;

	PG_TRY();
	{
		check_argument(schema, is_text);
	}
	PG_CATCH();
	{
		refusal = catch_error(scratch, SCHEMA_ERRORS);
	}
	PG_END_TRY();

	if (refusal != NULL)
		ereport(NOTICE, restate_error(refusal));
	scratch_end(caller);
	PG_RETURN_BOOL(refusal == NULL);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_is_valid);
Datum
jsonschema_is_valid(PG_FUNCTION_ARGS)
{
	return is_valid(fcinfo, false);
}

/* For text and for json. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_is_valid_text);
Datum
jsonschema_is_valid_text(PG_FUNCTION_ARGS)
{
	return is_valid(fcinfo, true);
}
