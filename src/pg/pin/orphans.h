/*
 * orphans.h
 *		Dropping the maps that are no longer needed.
 */
#ifndef JSONSCHEMA_ORPHANS_H
#define JSONSCHEMA_ORPHANS_H

#include "nodes/pg_list.h"

/*
 * For a column that has lost its guards, which had the maps in "last_maps".
 * The table and the column may be gone.
 */
extern void drop_column_maps(Oid namespace, const char *table_name,
							 const char *column_name, const List *last_maps);

#endif /* JSONSCHEMA_ORPHANS_H */
