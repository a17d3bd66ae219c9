/*
 * layout.h
 *		The registry's tables, as the C code knows them.
 */
#ifndef JSONSCHEMA_REGISTRY_LAYOUT_H
#define JSONSCHEMA_REGISTRY_LAYOUT_H

#include "storage/lockdefs.h"
#include "utils/relcache.h"

#define REGISTRY_TABLE "jsonschema_registry"
#define REGISTRY_NAME_INDEX "jsonschema_registry_pkey"

/* jsonschema_retired has the first two as well. */
enum
{
	COLUMN_NAME = 1,
	COLUMN_VERSION,
	COLUMN_URI,
	COLUMN_SCHEMA,
	COLUMN_CREATED_AT,
	COLUMN_CREATED_BY
};

/* Each raises an error unless the relation is as the extension made it. */
extern Relation registry_open_table(const char *name, LOCKMODE mode);
extern Relation registry_open_index(const char *name, Relation table,
									AttrNumber column);
extern void registry_require_column(Relation table, AttrNumber column);

extern void registry_refuse_null(Relation table, AttrNumber column);

#endif /* JSONSCHEMA_REGISTRY_LAYOUT_H */
