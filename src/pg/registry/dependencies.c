/*
 * dependencies.c
 *		The registered schemas that a value holds a copy of.
 */
#include "postgres.h"

#include "json/map.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "pg/common/rows.h"
#include "pg/registry/name.h"
#include "pg/type/stored.h"

/* For the view jsonschema_dependencies. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_copies_held);
Datum
jsonschema_copies_held(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *rows = rows_begin(fcinfo);
	MemoryContext caller = scratch_begin();
	const SchemaBundle *bundle = stored_unpack(PG_GETARG_JSONSCHEMA(0));
	Map *seen = map_create();
	ListCell *cell;

	for_each_from(cell, bundle->documents, 1)
	{
		SchemaDocument *document = lfirst(cell);
		const char *name;
		int version;

		CHECK_FOR_INTERRUPTS();
		if (document->origin == NULL ||
			map_get_string(seen, document->origin) != NULL)
			continue;
		map_put_string(seen, document->origin, document);
		name = name_split(document->origin, &version);
		if (name != NULL && version != NEWEST_VERSION &&
			(version != bundle->version || bundle->name == NULL ||
			 strcmp(name, bundle->name) != 0))
			rows_add(rows, (NullableDatum[]){nullable_text(name),
											 not_null(Int32GetDatum(version))});
	}
	scratch_end(caller);
	return (Datum) 0;
}
