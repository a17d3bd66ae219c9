/*
 * compare.h
 *		Comparing two schemas, for SQL and for constraints.
 */
#ifndef JSONSCHEMA_COMPARE_H
#define JSONSCHEMA_COMPARE_H

#include "pg/cache/cache.h"
#include "reason/reason.h"

/* Both schemas must be held. */
extern Comparison compare_schemas(CachedSchema *old_schema,
								  CachedSchema *new_schema, bool declared_only);

/* The same, for values that are not toasted. */
extern Comparison compare_stored_schemas(const Jsonschema *old_value,
										 const Jsonschema *new_value,
										 bool declared_only);

#endif /* JSONSCHEMA_COMPARE_H */
