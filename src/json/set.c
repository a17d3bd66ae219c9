/*
 * set.c
 *		An open-addressed hash set of values, of a capacity known beforehand.
 */
#include "postgres.h"

#include "json/set.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"

#define NOT_A_STRING PG_UINT32_MAX

/* A small set is kept emptier, since a collision costs more than its room. */
#define MAX_SPARSE_SET 256

/* Up to here, comparing every pair beats building a set. */
#define MAX_PAIRWISE_ITEMS 24

#ifdef WORDS_BIGENDIAN
#define TAIL_MASK(n) (PG_UINT64_MAX >> (64 - 8 * (n)))
#else
#define TAIL_MASK(n) (PG_UINT64_MAX << (64 - 8 * (n)))
#endif

const uint64 json_tail_masks[9] = {0,
								   TAIL_MASK(1),
								   TAIL_MASK(2),
								   TAIL_MASK(3),
								   TAIL_MASK(4),
								   TAIL_MASK(5),
								   TAIL_MASK(6),
								   TAIL_MASK(7),
								   TAIL_MASK(8)};

/* The set is one allocation, and pfree() frees it. */
JsonSet *
json_set_create(int capacity)
{
	uint32 spread = capacity <= MAX_SPARSE_SET ? 2 * capacity : capacity / 3;
	uint32 nslots = pg_nextpower2_32(capacity + spread + 1);
	Size slots_end = offsetof(JsonSet, slots) + nslots * sizeof(JsonSetSlot);
	JsonSet *set = palloc_extended(slots_end + capacity * sizeof(JsonValue),
								   MCXT_ALLOC_HUGE);

	set->members = (JsonValue *) ((char *) set + slots_end);
	set->count = 0;
	set->kinds = 0;
	set->mask = nslots - 1;
	memset(set->slots, -1, nslots * sizeof(JsonSetSlot));
	return set;
}

static JsonSet *
collect(JsonCursor cursor, int count)
{
	JsonSet *set = json_set_create(count);

	for (int i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		json_set_add(set, json_next(&cursor));
	}
	return set;
}

JsonSet *
json_set_of_items(JsonValue array)
{
	return collect(json_items(array), json_count(array));
}

/* Each key's id is its index in the object. */
JsonSet *
json_set_of_keys(JsonValue object)
{
	return collect(json_keys(object), json_count(object));
}

/* Long strings often differ only in the middle, so "head" takes that in. */
static inline JsonSetSlot
long_string_slot(JsonValue string)
{
	JsonSetSlot slot = json_string_slot(string);

	for (uint32 at = 8; at < string.size - 8; at += 8)
		slot.head = json_hash_mix(slot.head * HASH_MULTIPLIER,
								  json_load64(string.data + at));
	return slot;
}

static JsonSetSlot
make_slot(JsonValue value)
{
	if (value.kind != KIND_STRING)
		return (JsonSetSlot){json_hash(value), 0, NOT_A_STRING, -1};
	if (value.size > MAX_SHORT_STRING)
		return long_string_slot(value);
	return json_string_slot(value);
}

/* The slot that holds the value, or the free one where it belongs. */
static inline uint32
probe(const JsonSet *set, const JsonSetSlot *wanted, JsonValue value)
{
	for (uint32 i = json_slot_hash(wanted);; i++)
	{
		const JsonSetSlot *slot = &set->slots[i & set->mask];

		if (slot->id < 0 || (json_slots_match(slot, wanted) &&
							 json_equal(set->members[slot->id], value)))
			return i & set->mask;
	}
}

/* Returns the value's id, which is an old one if it was there already. */
int
json_set_add(JsonSet *set, JsonValue value)
{
	JsonSetSlot wanted = make_slot(value);
	JsonSetSlot *slot = &set->slots[probe(set, &wanted, value)];

	if (slot->id < 0)
	{
		*slot = wanted;
		slot->id = set->count++;
		set->members[slot->id] = value;
		set->kinds |= KIND_BIT(value.kind);
	}
	return slot->id;
}

/* The id of any value, or -1. */
int
json_set_find(const JsonSet *set, JsonValue value)
{
	JsonSetSlot wanted;

	if (value.kind == KIND_STRING)
		return json_set_find_string(set, value);
	if (!json_has_kind(value, set->kinds))
		return -1;
	wanted = make_slot(value);
	return set->slots[probe(set, &wanted, value)].id;
}

int
json_set_find_long(const JsonSet *set, JsonValue string)
{
	JsonSetSlot wanted = long_string_slot(string);

	return set->slots[probe(set, &wanted, string)].id;
}

static bool
find_repeat_by_pairs(JsonValue array, int *first, int *second)
{
	JsonValue seen[MAX_PAIRWISE_ITEMS];
	JsonCursor items = json_items(array);
	int count = json_count(array);

	for (int i = 0; i < count; i++)
	{
		JsonValue item = json_next(&items);

		for (int j = 0; j < i; j++)
		{
			if ((item.kind != KIND_STRING || item.size == seen[j].size) &&
				json_equal(item, seen[j]))
			{
				*first = j;
				*second = i;
				return true;
			}
		}
		seen[i] = item;
	}
	return false;
}

/* Are two of an array's items equal?  If so, gives the first such pair. */
bool
json_find_repeat(JsonValue array, int *first, int *second)
{
	JsonCursor items = json_items(array);
	int count = json_count(array);
	bool found = false;
	JsonSet *seen;

	if (count <= MAX_PAIRWISE_ITEMS)
		return find_repeat_by_pairs(array, first, second);

	seen = json_set_create(count);
	for (int i = 0; i < count && !found; i++)
	{
		CHECK_FOR_INTERRUPTS();
		*first = json_set_add(seen, json_next(&items));
		*second = i;
		found = *first != i;
	}
	pfree(seen);
	return found;
}
