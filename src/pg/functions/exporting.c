/*
 * exporting.c
 *		jsonschema_export().
 */
#include "postgres.h"

#include "json/scratch.h"
#include "pg/functions/schema_of.h"
#include "pg/type/stored.h"
#include "schema/export/export.h"
#include "schema/link.h"

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_export);
Datum
jsonschema_export(PG_FUNCTION_ARGS)
{
	MemoryContext caller = scratch_begin();
	SchemaBundle *bundle = stored_unpack(PG_GETARG_JSONSCHEMA(0));
	const SchemaGraph *graph =
		schema_link(bundle, &(LinkOptions){.is_checked = true});

	warn_if_schema_is_boolean(bundle);
	PG_RETURN_JSONB_P(
		scratch_end_keeping(caller, json_copy(schema_export(graph))));
}
