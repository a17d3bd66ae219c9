/*
 * digest.h
 *		A string in three words, to be hashed and compared without a loop.
 *
 * A digest has a string's first and last eight bytes, which is all of one that
 * has up to 16.  For a string under eight, we read back into what precedes it:
 * in a jsonb, that is at least a header and a JEntry.
 */
#ifndef JSONSCHEMA_DIGEST_H
#define JSONSCHEMA_DIGEST_H

#include "json/value.h"

#define MAX_SHORT_STRING 16

/* Odd numbers with well mixed bits: the fractions of phi and of root 3. */
#define HASH_MULTIPLIER UINT64CONST(0x9E3779B97F4A7C15)
#define HASH_SALT UINT64CONST(0xBB67AE8584CAA73B)

typedef struct JsonDigest
{
	uint64 head; /* for a long string, a hash of all before the tail */
	uint64 tail;
	uint64 salt; /* stands for the size; see SIZE_SALT() */
} JsonDigest;

/* No two sizes have the same. */
#define SIZE_SALT(size) ((size) *HASH_MULTIPLIER)

/* For each size of a short string, what is quicker loaded than worked out. */
typedef struct DigestTables
{
	uint64
		masks[MAX_SHORT_STRING + 1]; /* keep so many of a word's last bytes */
	uint64 salts[MAX_SHORT_STRING + 1];
} DigestTables;

extern const DigestTables json_digest_tables;

/*
 * Both halves of a product, as one word.  In the low half alone, a factor's top
 * byte would reach only the top byte, where one more character could undo it.
 */
static inline uint64
json_hash_fold(uint64 a, uint64 b)
{
#ifdef HAVE_INT128
	uint64 high = (uint128) a * b >> 64;
#else
	uint64 high = (a >> 32) * (b >> 32) + ((a >> 32) * (uint32) b >> 32) +
				  ((b >> 32) * (uint32) a >> 32);
#endif

	return high ^ (a * b);
}

/* The two arguments count alike, and cancel out if they are the same. */
static inline uint64
json_hash_mix(uint64 hash, uint64 word)
{
	return json_hash_fold(hash ^ word, HASH_MULTIPLIER);
}

static pg_attribute_always_inline JsonDigest
json_short_digest(JsonValue string)
{
	const char *last = string.data + string.size - 8;
	uint64 mask = json_digest_tables.masks[string.size];

	return (JsonDigest){json_load64(Min(string.data, last)) & mask,
						json_load64(last) & mask,
						json_digest_tables.salts[string.size]};
}

/*
 * Up to twice the size of a short string, this too has no loop to mispredict.
 */
static pg_attribute_always_inline JsonDigest
json_long_digest(JsonValue string)
{
	const char *last = string.data + string.size - 16;
	const char *word = string.data;
	uint64 hash = HASH_SALT;

	do
		hash = json_hash_fold(json_load64(word) ^ hash,
							  json_load64(word + 8) ^ HASH_MULTIPLIER);
	while ((word += 16) < last);
	return (JsonDigest){json_hash_mix(hash, json_load64(last)),
						json_load64(last + 8), SIZE_SALT(string.size)};
}

static pg_attribute_always_inline JsonDigest
json_digest(JsonValue string)
{
	if (string.size > MAX_SHORT_STRING)
		return json_long_digest(string);
	return json_short_digest(string);
}

/* The high bits are the good ones. */
static inline uint64
json_digest_hash(const JsonDigest *digest)
{
	return json_hash_fold(digest->head + digest->salt,
						  digest->tail ^ HASH_SALT);
}

/* Zero if the digests are the same, which proves short strings equal. */
static inline uint64
json_digest_difference(const JsonDigest *a, const JsonDigest *b)
{
	return (a->head ^ b->head) | (a->tail ^ b->tail) | (a->salt ^ b->salt);
}

static pg_attribute_always_inline bool
json_strings_equal(JsonValue a, JsonValue b)
{
	Size size = a.size;
	uint64 difference;

	if (size != b.size)
		return false;
	if (size > 2 * MAX_SHORT_STRING)
		return memcmp(a.data, b.data, size) == 0;
	difference =
		json_load64(a.data + size - 8) ^ json_load64(b.data + size - 8);
	if (size <= 8)
		return (difference & json_digest_tables.masks[size]) == 0;
	difference |= json_load64(a.data) ^ json_load64(b.data);
	if (size > MAX_SHORT_STRING)
		difference |=
			(json_load64(a.data + 8) ^ json_load64(b.data + 8)) |
			(json_load64(a.data + size - 16) ^ json_load64(b.data + size - 16));
	return difference == 0;
}

static inline bool
json_is_short_ascii(JsonValue string)
{
	JsonDigest digest;

	if (string.size > MAX_SHORT_STRING)
		return false;
	digest = json_short_digest(string);
	return ((digest.head | digest.tail) & HIGH_BITS) == 0;
}

/* One of 64 bits, by a key's length and last byte. */
static inline uint64
json_key_bit(JsonValue key)
{
	return UINT64CONST(1) << ((key.size > 0 ? (uint8) key.data[key.size - 1] :
											  0) +
							  11 * key.size) %
								 64;
}

/* json_member(), faster, for a key that is itself in a jsonb. */
static inline JsonValue
json_member_named(JsonValue object, JsonValue name)
{
	Size count = json_count(object);
	JsonCursor keys = json_keys(object);
	const char *value_entries = keys.entry + count * sizeof(JEntry);
	JsonCursor values = {value_entries, keys.base, 0};

	if (count > MAX_SMALL_OBJECT)
		return json_member(object, name.data, (int) name.size);

	while (keys.entry < value_entries)
	{
		const char *key = keys.base + keys.offset;
		uint32 size = JBE_OFFLENFLD(json_skip_small(&keys));

		if (json_strings_equal((JsonValue){key, size, KIND_STRING}, name))
		{
			while (keys.entry < value_entries)
				json_skip_small(&keys);
			values.offset += keys.offset;
			return json_next(&values);
		}
		json_skip_small(&values);
	}
	return JSON_ABSENT;
}

#endif /* JSONSCHEMA_DIGEST_H */
