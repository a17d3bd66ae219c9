/*
 * build.h
 *		Making values from their parts, each in a palloc'd jsonb of its own.
 */
#ifndef JSONSCHEMA_BUILD_H
#define JSONSCHEMA_BUILD_H

#include "json/value.h"

typedef struct JsonPair
{
	JsonValue key;
	JsonValue value;
} JsonPair;

extern JsonValue json_make_constant(JsonKind kind);
extern JsonValue json_make_string(const char *text, Size length);
extern JsonValue json_make_array(const JsonValue *items, int count);

/* An object's keys must differ, and may be in any order.  An array has none. */
extern JsonValue json_make_container(JsonKind kind, const JsonPair *pairs,
									 int count);

/* A container's children, in a palloc'd array with room for some more. */
extern JsonPair *json_take_apart(JsonValue container, int room);

#endif /* JSONSCHEMA_BUILD_H */
