/*
 * compare.h
 *		Comparing two schemas, for SQL and for constraints.
 */
#ifndef JSONSCHEMA_COMPARE_H
#define JSONSCHEMA_COMPARE_H

#include "pg/cache/cache.h"
#include "reason/reason.h"

/* Neither value may be toasted. */
extern Comparison compare_stored_schemas(const Jsonschema *old_value,
										 const Jsonschema *new_value,
										 bool declared_only);

#endif /* JSONSCHEMA_COMPARE_H */
