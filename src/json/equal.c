/*
 * equal.c
 *		Comparing and hashing values.
 *
 * Numbers count by value, so 1 equals 1.0, and strings by their bytes.  Keys
 * are stored sorted and side by side, so equal objects have equal runs of keys,
 * and equal values in equal order.
 */
#include "postgres.h"

#include "json/equal.h"
#include "json/number.h"
#include "miscadmin.h"

#ifdef WORDS_BIGENDIAN
#define TAIL_MASK(n) (PG_UINT64_MAX >> (64 - 8 * (n)))
#else
#define TAIL_MASK(n) (PG_UINT64_MAX << (64 - 8 * (n)))
#endif

const uint64 json_tail_masks[MAX_SHORT_STRING + 1] = {0,
													  TAIL_MASK(1),
													  TAIL_MASK(2),
													  TAIL_MASK(3),
													  TAIL_MASK(4),
													  TAIL_MASK(5),
													  TAIL_MASK(6),
													  TAIL_MASK(7),
													  TAIL_MASK(8),
													  TAIL_MASK(8),
													  TAIL_MASK(8),
													  TAIL_MASK(8),
													  TAIL_MASK(8),
													  TAIL_MASK(8),
													  TAIL_MASK(8),
													  TAIL_MASK(8),
													  TAIL_MASK(8)};

static inline bool
scalars_equal(JsonValue a, JsonValue b)
{
	if (a.kind == KIND_STRING)
		return json_strings_equal(a, b);
	return a.kind != KIND_NUMBER || json_compare_numbers(a, b) == 0;
}

static bool
keys_equal(JsonValue a, JsonValue b)
{
	JsonCursor left = json_keys(a);
	JsonCursor right = json_keys(b);

	for (int i = json_count(a); i > 0; i--)
	{
		if (!json_strings_equal(json_next_key(&left), json_next_key(&right)))
			return false;
	}
	return true;
}

static pg_noinline bool
containers_equal(JsonValue a, JsonValue b)
{
	int count = json_count(a);
	JsonCursor left;
	JsonCursor right;

	if (count != json_count(b))
		return false;
	check_stack_depth();

	/* Values first: objects that are compared tend to have the same keys. */
	left = json_children(a);
	right = json_children(b);
	for (int i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!json_equal(json_next(&left), json_next(&right)))
			return false;
	}
	return a.kind == KIND_ARRAY || keys_equal(a, b);
}

bool
json_equal(JsonValue a, JsonValue b)
{
	if (a.kind != b.kind)
		return false;
	return json_is_container(a) ? containers_equal(a, b) : scalars_equal(a, b);
}

static inline uint64
hash_string(JsonValue string)
{
	JsonDigest digest = json_digest(string);

	return json_digest_hash(&digest);
}

static uint64
hash_number(JsonValue value)
{
	JsonNumber number = json_number(value);
	uint64 hash =
		(uint64) json_number_sign(&number) * (number.weight + 0x10000);

	for (int i = 0; i < number.ndigits; i++)
		hash = json_hash_mix(hash, (uint64) json_digit(&number, i) << 32);
	return hash;
}

static inline uint64
hash_scalar(JsonValue value)
{
	if (value.kind == KIND_STRING)
		return hash_string(value);
	return value.kind == KIND_NUMBER ? hash_number(value) : value.kind;
}

static pg_noinline uint64
hash_container(JsonValue container)
{
	JsonCursor children = json_children(container);
	JsonValue all_keys = {children.base, children.offset, KIND_STRING};
	uint64 hash =
		container.kind + (all_keys.size > 0 ? hash_string(all_keys) : 0);

	for (int i = json_count(container); i > 0; i--)
	{
		JsonValue child = json_next(&children);

		CHECK_FOR_INTERRUPTS();
		if (json_is_container(child))
			check_stack_depth();
		hash = json_hash_mix(hash, json_is_container(child) ?
									   hash_container(child) :
									   hash_scalar(child));
	}
	return hash;
}

uint64
json_hash(JsonValue value)
{
	if (!json_is_container(value))
		return hash_scalar(value);
	return hash_container(value);
}
