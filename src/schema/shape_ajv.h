/*
 * shape_ajv.h
 *		The shapes that only the ajv set's keywords have.
 */
#ifndef JSONSCHEMA_SHAPE_AJV_H
#define JSONSCHEMA_SHAPE_AJV_H

#include "schema/graph.h"

extern void ajv_check_siblings(const SchemaKeyword *keyword);
extern void ajv_check_data_reference(const SchemaKeyword *keyword);
extern bool ajv_split_regexp(JsonValue value, JsonValue *pattern, int *flags);

/* Each of these is a ValueCheck. */
extern void ajv_check_pointer(const SchemaKeyword *keyword,
							  const JsonTrail *trail, JsonValue value);
extern void ajv_check_pointer_key(const SchemaKeyword *keyword,
								  const JsonTrail *trail, JsonValue value);
extern void ajv_check_range(const SchemaKeyword *keyword,
							const JsonTrail *trail, JsonValue value);
extern void ajv_check_regexp(const SchemaKeyword *keyword,
							 const JsonTrail *trail, JsonValue value);
extern void ajv_check_discriminator(const SchemaKeyword *keyword,
									const JsonTrail *trail, JsonValue value);
extern void ajv_check_transform(const SchemaKeyword *keyword,
								const JsonTrail *trail, JsonValue value);
extern void ajv_check_dynamic_default(const SchemaKeyword *keyword,
									  const JsonTrail *trail, JsonValue value);

#endif /* JSONSCHEMA_SHAPE_AJV_H */
