/*
 * exporting.c
 *		jsonschema_export().
 */
#include "postgres.h"

#include "json/scratch.h"
#include "pg/type/stored.h"
#include "schema/export/export.h"
#include "schema/link.h"

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_export);
Datum
jsonschema_export(PG_FUNCTION_ARGS)
{
	MemoryContext caller = scratch_begin();
	const SchemaGraph *graph =
		schema_link(stored_unpack(PG_GETARG_JSONSCHEMA(0)),
					&(LinkOptions){.is_checked = true});

	PG_RETURN_JSONB_P(
		scratch_end_keeping(caller, json_copy(schema_export(graph))));
}
