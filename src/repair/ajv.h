/*
 * ajv.h
 *		The values that the ajv set's "dynamicDefaults" and "transform" make.
 */
#ifndef JSONSCHEMA_REPAIR_AJV_H
#define JSONSCHEMA_REPAIR_AJV_H

#include "datatype/timestamp.h"
#include "repair/repair.h"

/* dynamic.c */
extern JsonValue make_dynamic_default(JsonValue recipe, TimestampTz now,
									  NextValue next_value);

/* transform.c */
extern JsonValue transform_string(const CodeBlock *block,
								  const Instruction *step, JsonValue string);

#endif /* JSONSCHEMA_REPAIR_AJV_H */
