/*
 * defaults.c
 *		jsonb_apply_defaults(), and the sequences that "seq" draws on.
 */
#include "postgres.h"

#include "commands/sequence.h"
#include "json/scratch.h"
#include "pg/cache/call_site.h"
#include "pg/common/extension.h"
#include "pg/common/instance.h"
#include "run/defaults.h"

#define DEFAULT_SEQUENCE "jsonschema_seq"

/* Just what nextval() would do for the caller, search path and rights too. */
static int64
next_value(const char *sequence)
{
	if (sequence[0] == '\0')
		return nextval_internal(extension_relation(DEFAULT_SEQUENCE), true);
	return DatumGetInt64(
		DirectFunctionCall1(nextval, CStringGetTextDatum(sequence)));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_apply_defaults);
Datum
jsonb_apply_defaults(PG_FUNCTION_ARGS)
{
	const Program *program =
		cached_report_program(schema_argument(fcinfo, FORM_JSONSCHEMA));
	MemoryContext caller = scratch_begin();
	Jsonb *completed = apply_defaults(
		program, json_root(jsonb_argument(fcinfo, 1)), next_value);

	PG_RETURN_JSONB_P(scratch_end_keeping(caller, completed));
}
