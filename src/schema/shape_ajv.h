/*
 * shape_ajv.h
 *		The shapes that only the ajv set's keywords have.
 */
#ifndef JSONSCHEMA_SHAPE_AJV_H
#define JSONSCHEMA_SHAPE_AJV_H

#include "schema/shape.h"

extern void ajv_check_siblings(const SchemaKeyword *keyword);
extern void ajv_check_data_reference(const SchemaKeyword *keyword);
extern bool ajv_split_regexp(JsonValue value, JsonValue *pattern, int *flags);

extern ValueCheck ajv_check_pointer;
extern ValueCheck ajv_check_pointer_key;
extern ValueCheck ajv_check_range;
extern ValueCheck ajv_check_regexp;
extern ValueCheck ajv_check_discriminator;
extern ValueCheck ajv_check_transform;
extern ValueCheck ajv_check_dynamic_default;

#endif /* JSONSCHEMA_SHAPE_AJV_H */
