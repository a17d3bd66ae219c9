/*
 * tag_map.h
 *		The tag column and the map that jsonschema_enforce_by() is given.
 */
#ifndef JSONSCHEMA_TAG_MAP_H
#define JSONSCHEMA_TAG_MAP_H

#include "pg/common/column.h"
#include "pg/pin/definition.h"
#include "utils/jsonb.h"

/* "values" gets the schemas as they are stored.  The tags are as written. */
extern SchemaChoice read_tag_map(Jsonb *map, const Jsonschema *otherwise,
								 List **values);

/* Returns the column's number, and spells the tags as its cast to text does. */
extern AttrNumber fit_tags_to_column(SchemaChoice *choice,
									 const JsonColumn *column,
									 const char *tag_name);

/*
 * Does a map mean the same once its column goes from one base type to another?
 */
extern bool keeps_tags(Oid old, Oid new);

#endif /* JSONSCHEMA_TAG_MAP_H */
