/*
 * repeats.c
 *		Looking for two equal items in an array.
 */
#include "postgres.h"

#include "json/set.h"
#include "miscadmin.h"

/* Up to here, comparing items beats hashing them. */
#define MAX_COMPARED_ITEMS 4

/* Up to here, comparing every pair of hashes beats building a set. */
#define MAX_PAIRED_ITEMS 48

#define MAX_SKETCHED_CHILDREN 8

static pg_noinline bool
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

/* A hash of a scalar's ends, or of a container's count. */
static pg_attribute_always_inline uint64
sketch_surface(JsonValue value)
{
	if (value.kind == KIND_STRING)
	{
		const char *last = value.data + value.size - 8;
		uint64 mask = json_digest_tables.masks[Min(value.size, 8)];
		JsonDigest ends = {json_load64(Min(value.data, last)) & mask,
						   json_load64(last) & mask, SIZE_SALT(value.size)};

		return json_digest_hash(&ends);
	}
	return json_is_container(value) ? (uint64) json_count(value) :
									  json_hash(value);
}

static pg_noinline uint64
sketch_children(JsonValue container)
{
	JsonCursor children = json_children(container);
	uint64 sketch = HASH_SALT;

	for (int i = Min(json_count(container), MAX_SKETCHED_CHILDREN); i > 0; i--)
		sketch = json_hash_mix(sketch, sketch_surface(json_next(&children)));
	return sketch;
}

/*
 * Do a short array's items differ at a glance?  Equal values have equal
 * sketches, which unlike hashes take little time whatever the value's size.
 */
static bool
differ_plainly(JsonValue array)
{
	uint64 sketches[MAX_PAIRED_ITEMS];
	uint64 seen = 0; /* a bit for each sketch, to spare most searches */
	JsonCursor items = json_items(array);
	int count = json_count(array);

	for (int i = 0; i < count; i++)
	{
		JsonValue item = json_next(&items);
		uint64 bit;

		if (!json_is_container(item))
			sketches[i] = sketch_surface(item);
		else if (count > MAX_COMPARED_ITEMS)
			sketches[i] = sketch_children(item);
		else
			return false;

		bit = UINT64CONST(1) << (sketches[i] >> 58);
		for (int j = (seen & bit) ? 0 : i; j < i; j++)
		{
			if (sketches[j] == sketches[i])
				return false;
		}
		seen |= bit;
	}
	return true;
}

static pg_noinline bool
find_repeat_by_set(JsonValue array, int *first, int *second)
{
	JsonCursor items = json_items(array);
	int count = json_count(array);
	JsonSet *seen = json_set_create(count);
	bool found = false;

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

/* Are two of an array's items equal?  If so, gives the first such pair. */
bool
json_find_repeat(JsonValue array, int *first, int *second)
{
	if (json_count(array) > MAX_PAIRED_ITEMS)
		return find_repeat_by_set(array, first, second);
	return !differ_plainly(array) && find_repeat_by_pairs(array, first, second);
}
