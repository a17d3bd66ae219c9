/*
 * set.h
 *		A set of values, numbered in the order in which they were added.
 *
 * It serves for property names, enums, tags and uniqueItems.  Finding a string
 * is the evaluator's hottest step, and a mispredicted branch costs more than
 * all the rest of it.  So the slots are many and small, to make collisions
 * rare, and a hit takes the same path as a miss.
 */
#ifndef JSONSCHEMA_SET_H
#define JSONSCHEMA_SET_H

#include "json/equal.h"

typedef struct JsonSet
{
	JsonValue *members;	 /* these point into the jsonb that they came from */
	JsonDigest *digests; /* one for each member; digests[-1] may be read too */
	int count;
	int kinds;							/* of the members */
	int shift;							/* from a hash to a slot */
	uint32 mask;						/* the number of slots, less one */
	int32 slots[FLEXIBLE_ARRAY_MEMBER]; /* a member's id, or -1 */
} JsonSet;

extern JsonSet *json_set_create(int capacity);
extern JsonSet *json_set_of_items(JsonValue array);
extern JsonSet *json_set_of_keys(JsonValue object);
extern int json_set_add(JsonSet *set, JsonValue value);
extern int json_set_find(const JsonSet *set, JsonValue value);
extern int json_set_search(const JsonSet *set, JsonValue string);
extern bool json_find_repeat(JsonValue array, int *first, int *second);

/* The id of a string, or -1. */
static pg_attribute_always_inline int
json_set_find_string(const JsonSet *set, JsonValue string)
{
	if (string.size <= MAX_SHORT_STRING)
	{
		JsonDigest wanted = json_short_digest(string);
		int64 id = set->slots[json_digest_hash(&wanted) >> set->shift];

		/* One test for both: it is the same string, or the slot is free. */
		if (likely((json_digest_difference(&set->digests[id], &wanted) &
					~(id >> 63)) == 0))
			return (int) id;
	}
	return json_set_search(set, string);
}

#endif /* JSONSCHEMA_SET_H */
