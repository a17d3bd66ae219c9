/*
 * accessor.h
 *		The function that gives a column's current schema for a tag.
 */
#ifndef JSONSCHEMA_ACCESSOR_H
#define JSONSCHEMA_ACCESSOR_H

#include "nodes/pg_list.h"

/* The body of an accessor in that schema.  The current map comes first. */
extern char *write_accessor(Oid namespace, const List *maps);

/* Those of the maps named in its body that still exist. */
extern List *accessor_maps(Oid accessor);

/* InvalidOid if it is gone. */
extern Oid accessor_current_map(Oid accessor);

/* For the validator: makes a new accessor depend on its current map. */
extern void tie_accessor(Oid accessor);

/* The accessors whose current map this is. */
extern List *find_accessors(Oid map);

/* The name of a map's delegate, and its OID or InvalidOid: see accessor.c. */
extern char *delegate_name(const char *map_name);
extern Oid find_delegate(Oid map);

/* The pin or map whose schemas a call of the function returns. */
extern Oid resolve_call(Oid function);

#endif /* JSONSCHEMA_ACCESSOR_H */
