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
#define TAIL_MASK(n) (PG_UINT64_MAX >> (64 - 8 * Min(n, 8)))
#else
#define TAIL_MASK(n) (PG_UINT64_MAX << (64 - 8 * Min(n, 8)))
#endif

#define FOR_EACH_SHORT_SIZE(f)                                                 \
	f(1), f(2), f(3), f(4), f(5), f(6), f(7), f(8), f(9), f(10), f(11), f(12), \
		f(13), f(14), f(15), f(16)

const DigestTables json_digest_tables = {
	.masks = {0, FOR_EACH_SHORT_SIZE(TAIL_MASK)},
	.salts = {0, FOR_EACH_SHORT_SIZE(SIZE_SALT)}};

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

/*
 * Every hash but a string's starts from the value's kind and number of parts,
 * and mixes the parts in one by one.  So no value hashes to a small number, and
 * none to what another has reached halfway, which would cancel it out.  One
 * pair of values that hash alike is too many: there are 2^n arrays of n items
 * over the two, and those would all hash alike too.
 */
static inline uint64
begin_hash(JsonKind kind, int nparts)
{
	return json_hash_mix(HASH_SALT, (uint64) nparts << 8 | kind);
}

static inline uint64
hash_string(JsonValue string)
{
	JsonDigest digest = json_digest(string);

	return json_digest_hash(&digest) + HASH_SALT;
}

static uint64
hash_number(JsonValue value)
{
	JsonNumber number = json_number(value);
	int64 magnitude = json_number_sign(&number) * (number.weight + 0x10000);
	uint64 hash = json_hash_mix(begin_hash(KIND_NUMBER, number.ndigits),
								(uint64) magnitude);

	for (int i = 0; i < number.ndigits; i++)
		hash = json_hash_mix(hash, json_digit(&number, i));
	return hash;
}

/* The length of each key, and then all of them as one string. */
static uint64
hash_keys(uint64 hash, JsonValue object)
{
	JsonCursor keys = json_keys(object);

	for (int i = json_count(object); i > 0; i--)
		hash = json_hash_mix(hash, json_next_key(&keys).size);
	return json_hash_mix(
		hash, hash_string((JsonValue){keys.base, keys.offset, KIND_STRING}));
}

static pg_noinline uint64
hash_container(JsonValue container)
{
	int count = json_count(container);
	JsonCursor children = json_children(container);
	uint64 hash = begin_hash(container.kind, count);

	check_stack_depth();
	if (container.kind == KIND_OBJECT && count > 0)
		hash = hash_keys(hash, container);
	for (int i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		hash = json_hash_mix(hash, json_hash(json_next(&children)));
	}
	return hash;
}

/* It is never stored, and may differ between releases and machines. */
uint64
json_hash(JsonValue value)
{
	if (value.kind == KIND_STRING)
		return hash_string(value);
	if (value.kind == KIND_NUMBER)
		return hash_number(value);
	return json_is_container(value) ? hash_container(value) :
									  begin_hash(value.kind, 0);
}
