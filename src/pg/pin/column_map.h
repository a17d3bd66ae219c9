/*
 * column_map.h
 *		A column's maps, and the name by which queries reach the current one.
 */
#ifndef JSONSCHEMA_COLUMN_MAP_H
#define JSONSCHEMA_COLUMN_MAP_H

#include "pg/common/column.h"
#include "pg/pin/definition.h"

/* "events_doc_schemas2".  Number 0 gives the usual name, with no number. */
extern char *map_name(const char *table_name, const char *column_name,
					  int number);

extern Oid create_map(const JsonColumn *column, const SchemaChoice *choice,
					  Oid owner);

/*
 * Makes the column's accessors answer from "map", which replaces the maps in
 * "superseded".  Returns the function that queries should call.
 */
extern Oid publish_map(const JsonColumn *column, Oid map,
					   const List *superseded);

/* Does the map guard a column with that usual name?  "except" may be NULL. */
extern bool guards_column_named(Oid map, Oid namespace, const char *name,
								const JsonColumn *except);

#endif /* JSONSCHEMA_COLUMN_MAP_H */
