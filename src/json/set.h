/*
 * set.h
 *		A set of values, numbered in the order in which they were added.
 *
 * It serves for property names, enums, tags and uniqueItems.  Finding a string
 * is the evaluator's hottest step, so a slot holds the string's first and last
 * eight bytes: up to 16 bytes are matched by three comparisons and no loop.
 */
#ifndef JSONSCHEMA_SET_H
#define JSONSCHEMA_SET_H

#include "json/equal.h"

/* What identifies a value, wholly for a short string and else in part. */
typedef struct JsonSetSlot
{
	uint64 head; /* a string's first bytes, or another value's hash */
	uint64 tail; /* a string's last bytes */
	uint32 size; /* a string's length, or NOT_A_STRING */
	int32 id;	 /* index in "members", or -1 in a free slot */
} JsonSetSlot;

typedef struct JsonSet
{
	JsonValue *members; /* these point into the jsonb that they came from */
	int count;
	int kinds;	 /* of the members */
	uint32 mask; /* the number of slots, less one */
	JsonSetSlot slots[FLEXIBLE_ARRAY_MEMBER];
} JsonSet;

/* Element n keeps the last n bytes of a word loaded from memory. */
extern const uint64 json_tail_masks[9];

extern JsonSet *json_set_create(int capacity);
extern JsonSet *json_set_of_items(JsonValue array);
extern JsonSet *json_set_of_keys(JsonValue object);
extern int json_set_add(JsonSet *set, JsonValue value);
extern int json_set_find(const JsonSet *set, JsonValue value);
extern int json_set_find_long(const JsonSet *set, JsonValue string);
extern bool json_find_repeat(JsonValue array, int *first, int *second);

#define MAX_SHORT_STRING 16

/*
 * For a string under eight bytes, this reads back into whatever precedes it.
 * In a jsonb that is at least a header and a JEntry.
 */
static inline JsonSetSlot
json_string_slot(JsonValue string)
{
	const char *end = string.data + string.size;
	uint64 mask = json_tail_masks[Min(string.size, 8)];

	return (JsonSetSlot){json_load64(end - Max(string.size, 8)) & mask,
						 json_load64(end - 8) & mask, string.size, -1};
}

static inline uint32
json_slot_hash(const JsonSetSlot *slot)
{
	uint64 word = slot->head + (slot->tail >> 29 | slot->tail << 35);

	word ^= word >> 32;
	return (uint32) ((word * HASH_MULTIPLIER) >> 32);
}

static inline bool
json_slots_match(const JsonSetSlot *a, const JsonSetSlot *b)
{
	return ((a->head ^ b->head) | (a->tail ^ b->tail) | (a->size ^ b->size)) ==
		   0;
}

/* The id of a string, or -1. */
static pg_attribute_always_inline int
json_set_find_string(const JsonSet *set, JsonValue string)
{
	JsonSetSlot wanted;

	if (string.size > MAX_SHORT_STRING)
		return json_set_find_long(set, string);

	wanted = json_string_slot(string);
	for (uint32 i = json_slot_hash(&wanted);; i++)
	{
		const JsonSetSlot *slot = &set->slots[i & set->mask];

		if (json_slots_match(slot, &wanted) || slot->id < 0)
			return slot->id;
	}
}

#endif /* JSONSCHEMA_SET_H */
