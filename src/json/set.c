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

/* Up to here, comparing items beats hashing them. */
#define MAX_COMPARED_ITEMS 4

/* Up to here, comparing every pair of hashes beats building a set. */
#define MAX_PAIRED_ITEMS 48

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

static bool
find_repeat_by_pairs(JsonValue array, int *first, int *second)
{
	JsonValue seen[MAX_PAIRED_ITEMS];
	uint64 hashes[MAX_PAIRED_ITEMS];
	JsonCursor items = json_items(array);
	int count = json_count(array);

	for (int i = 0; i < count; i++)
	{
		seen[i] = json_next(&items);

		/* For a string, even its size is a fair hash. */
		if (count > MAX_COMPARED_ITEMS)
			hashes[i] = json_hash(seen[i]);
		else
			hashes[i] = seen[i].kind == KIND_STRING ? seen[i].size : 0;

		for (int j = 0; j < i; j++)
		{
			if (hashes[j] == hashes[i] && json_equal(seen[j], seen[i]))
			{
				*first = j;
				*second = i;
				return true;
			}
		}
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

	if (count <= MAX_PAIRED_ITEMS)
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
