/*
 * set.c
 *		An open-addressed hash set of values, of a capacity known beforehand.
 */
#include "postgres.h"

#include "json/set.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"

#define NOT_A_STRING PG_UINT64_MAX

/* Slots for each member.  A large set has fewer, to stay in the CPU's cache. */
#define MAX_SPARSE_SET 1024
#define SPARSE_SLOTS 12
#define DENSE_SLOTS 2

/* The set is one allocation, and pfree() frees it. */
JsonSet *
json_set_create(int capacity)
{
	int bits = pg_ceil_log2_32(
		capacity * (capacity <= MAX_SPARSE_SET ? SPARSE_SLOTS : DENSE_SLOTS) +
		2);
	Size slots_size = sizeof(int32) << bits;
	Size digests_at = MAXALIGN(offsetof(JsonSet, slots) + slots_size);
	Size members_at = digests_at + (capacity + 1) * sizeof(JsonDigest);
	JsonSet *set = palloc_extended(members_at + capacity * sizeof(JsonValue),
								   MCXT_ALLOC_HUGE);

	set->members = (JsonValue *) ((char *) set + members_at);
	set->digests = (JsonDigest *) ((char *) set + digests_at) + 1;
	set->digests[-1] = (JsonDigest){0};
	set->count = 0;
	set->kinds = 0;
	set->shift = 64 - bits;
	set->mask = (1U << bits) - 1;
	memset(set->slots, -1, slots_size);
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

static JsonDigest
make_digest(JsonValue value)
{
	if (value.kind != KIND_STRING)
		return (JsonDigest){json_hash(value), 0, NOT_A_STRING};
	return json_digest(value);
}

/* The slot that holds the value, or the free one where it belongs. */
static pg_attribute_always_inline uint32
probe(const JsonSet *set, const JsonDigest *wanted, JsonValue value)
{
	for (uint32 i = json_digest_hash(wanted) >> set->shift;;
		 i = (i + 1) & set->mask)
	{
		int id = set->slots[i];

		if (id < 0)
			return i;
		if (json_digest_difference(&set->digests[id], wanted) == 0 &&
			(value.kind == KIND_STRING ?
				 json_strings_equal(set->members[id], value) :
				 json_equal(set->members[id], value)))
			return i;
	}
}

/* Returns the value's id, which is an old one if it was there already. */
int
json_set_add(JsonSet *set, JsonValue value)
{
	JsonDigest digest = make_digest(value);
	int32 *slot = &set->slots[probe(set, &digest, value)];

	if (*slot < 0)
	{
		*slot = set->count++;
		set->members[*slot] = value;
		set->digests[*slot] = digest;
		set->kinds |= KIND_BIT(value.kind);
	}
	return *slot;
}

/* The id of any value, or -1. */
int
json_set_find(const JsonSet *set, JsonValue value)
{
	JsonDigest digest;

	if (!json_has_kind(value, set->kinds))
		return -1;
	digest = make_digest(value);
	return set->slots[probe(set, &digest, value)];
}

/* json_set_find_string(), for a long string or after a collision. */
int
json_set_search(const JsonSet *set, JsonValue string)
{
	JsonDigest digest = json_digest(string);

	string.kind = KIND_STRING;
	return set->slots[probe(set, &digest, string)];
}
