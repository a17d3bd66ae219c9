/*
 * defaults.c
 *		jsonb_apply_defaults(), and the sequences that "seq" draws on.
 */
#include "postgres.h"

#include "commands/sequence.h"
#include "pg/cache/call_site.h"
#include "pg/common/extension.h"
#include "pg/common/instance.h"
#include "repair/repair.h"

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

/* With or without the argument "branches". */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_apply_defaults);
Datum
jsonb_apply_defaults(PG_FUNCTION_ARGS)
{
	const Program *program =
		cached_report_program(schema_argument(fcinfo, FORM_JSONSCHEMA));
	struct varlena *instance = jsonb_argument(fcinfo, 1);
	Jsonb *completed =
		apply_defaults(program, json_root(instance),
					   PG_NARGS() > 2 && PG_GETARG_BOOL(2), next_value);

	if (completed == NULL)
		PG_RETURN_POINTER(instance);
	PG_FREE_IF_COPY(instance, 1);
	PG_RETURN_JSONB_P(completed);
}
