/*
 * equal.h
 *		Equality as JSON Schema means it, and a hash that agrees with it.
 */
#ifndef JSONSCHEMA_EQUAL_H
#define JSONSCHEMA_EQUAL_H

#include "json/value.h"

/* An odd number with well mixed bits: 2^64 over the golden ratio. */
#define HASH_MULTIPLIER UINT64CONST(0x9E3779B97F4A7C15)

extern bool json_equal(JsonValue a, JsonValue b);
extern uint64 json_hash(JsonValue value);

static inline uint64
json_hash_mix(uint64 hash, uint64 word)
{
	hash = (hash ^ word) * HASH_MULTIPLIER;
	return hash ^ (hash >> 32);
}

#endif /* JSONSCHEMA_EQUAL_H */
