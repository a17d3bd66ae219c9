/*
 * print.h
 *		Values as JSON text.
 */
#ifndef JSONSCHEMA_PRINT_H
#define JSONSCHEMA_PRINT_H

#include "json/value.h"
#include "lib/stringinfo.h"

extern void json_append_string(StringInfo out, const char *text, int length);
extern bool json_append_compact(StringInfo out, JsonValue value, int limit);
extern char *json_excerpt(JsonValue value);
extern bool json_excerpt_is_whole(JsonValue value);

#endif /* JSONSCHEMA_PRINT_H */
