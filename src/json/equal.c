/*
 * equal.c
 *		Comparing and hashing values.
 *
 * Numbers count by value, so 1 equals 1.0, and strings by their bytes.  Keys
 * are stored sorted, so equal containers have equal children in equal order.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "json/equal.h"
#include "json/number.h"
#include "miscadmin.h"

/* Keys count as children here. */
static int
count_entries(JsonValue container)
{
	return json_count(container) * (container.kind == KIND_OBJECT ? 2 : 1);
}

static bool
containers_equal(JsonValue a, JsonValue b)
{
	int nentries = count_entries(a);
	JsonCursor left = json_cursor(a, nentries, 0);
	JsonCursor right = json_cursor(b, nentries, 0);

	if (nentries != count_entries(b))
		return false;
	check_stack_depth();
	for (int i = 0; i < nentries; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!json_equal(json_next(&left), json_next(&right)))
			return false;
	}
	return true;
}

bool
json_equal(JsonValue a, JsonValue b)
{
	if (a.kind != b.kind)
		return false;
	if (a.kind == KIND_STRING)
		return a.size == b.size && memcmp(a.data, b.data, a.size) == 0;
	if (a.kind == KIND_NUMBER)
		return json_compare_numbers(a, b) == 0;
	return !json_is_container(a) || containers_equal(a, b);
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

static uint64
hash_container(JsonValue container)
{
	int nentries = count_entries(container);
	JsonCursor children = json_cursor(container, nentries, 0);
	uint64 hash = json_hash_mix(container.kind, (uint64) nentries << 8);

	check_stack_depth();
	for (int i = 0; i < nentries; i++)
	{
		CHECK_FOR_INTERRUPTS();
		hash = json_hash_mix(hash, json_hash(json_next(&children)));
	}
	return hash;
}

uint64
json_hash(JsonValue value)
{
	if (value.kind == KIND_STRING)
		return hash_bytes_extended((const unsigned char *) value.data,
								   (int) value.size, 0);
	if (value.kind == KIND_NUMBER)
		return hash_number(value);
	return json_is_container(value) ? hash_container(value) : value.kind;
}
