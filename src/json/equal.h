/*
 * equal.h
 *		Equality as JSON Schema means it, and a hash that agrees with it.
 */
#ifndef JSONSCHEMA_EQUAL_H
#define JSONSCHEMA_EQUAL_H

#include "json/digest.h"

extern bool json_equal(JsonValue a, JsonValue b);
extern uint64 json_hash(JsonValue value);

#endif /* JSONSCHEMA_EQUAL_H */
