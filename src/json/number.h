/*
 * number.h
 *		Exact arithmetic on the numerics inside jsonb, without copying them.
 *
 * numeric.c keeps its layout private, but pg_upgrade keeps it frozen.  A
 * numeric is a header and then digits in base 10000, most significant first,
 * with no zero digit at either end.  jsonb holds no NaN or infinity.
 */
#ifndef JSONSCHEMA_NUMBER_H
#define JSONSCHEMA_NUMBER_H

#include "json/value.h"
#include "utils/numeric.h"

#define NUMBER_BASE 10000

typedef struct JsonNumber
{
	const char *digits; /* int16 each, perhaps unaligned */
	int ndigits;		/* none for zero */
	int weight;			/* the first digit's power of NUMBER_BASE */
	int scale;			/* decimal places, as it was written */
	bool negative;
} JsonNumber;

extern bool json_is_multiple(JsonValue value, JsonValue divisor);
extern int64 json_round_count(JsonValue value, bool upward);
extern Numeric json_numeric(JsonValue value);
extern JsonValue json_from_numeric(Numeric numeric);
extern JsonValue json_from_integer(int64 integer);
extern JsonValue json_from_decimal(const char *text);

static inline int
json_digit(const JsonNumber *number, int index)
{
	int16 digit;

	memcpy(&digit, number->digits + index * sizeof(int16), sizeof(digit));
	return digit;
}

static inline JsonNumber
json_number(JsonValue value)
{
	const char *bytes = VARDATA_ANY(value.data);
	JsonNumber number;
	uint16 header;

	memcpy(&header, bytes, sizeof(header));
	if (likely(header & 0x8000))
	{
		/* The short form packs sign, scale and a 7-bit weight in one word. */
		number.negative = (header & 0x2000) != 0;
		number.scale = (header & 0x1F80) >> 7;
		number.weight = (header & 0x3F) - (header & 0x40);
		number.digits = bytes + sizeof(uint16);
	}
	else
	{
		int16 weight;

		memcpy(&weight, bytes + sizeof(uint16), sizeof(weight));
		number.negative = (header & 0x4000) != 0;
		number.scale = header & 0x3FFF;
		number.weight = weight;
		number.digits = bytes + 2 * sizeof(uint16);
	}
	number.ndigits = (int) ((Size) (value.data + value.size - number.digits) /
							sizeof(int16));
	return number;
}

/* Is there no fraction?  True of 1.0 too. */
static inline bool
json_number_is_integer(const JsonNumber *number)
{
	return number->ndigits <= number->weight + 1 || number->ndigits == 0;
}

static inline int
json_number_sign(const JsonNumber *number)
{
	if (number->ndigits == 0)
		return 0;
	return number->negative ? -1 : 1;
}

/* Negative, zero or positive, as a is less than, equal to or more than b. */
static inline int
json_number_compare(const JsonNumber *a, const JsonNumber *b)
{
	int sign = json_number_sign(a);
	int shared = Min(a->ndigits, b->ndigits);

	if (sign != json_number_sign(b))
		return sign - json_number_sign(b);
	if (a->weight != b->weight)
		return sign * (a->weight - b->weight);
	for (int i = 0; i < shared; i++)
	{
		if (json_digit(a, i) != json_digit(b, i))
			return sign * (json_digit(a, i) - json_digit(b, i));
	}
	return sign * (a->ndigits - b->ndigits);
}

static inline int
json_compare_numbers(JsonValue a, JsonValue b)
{
	JsonNumber left = json_number(a);
	JsonNumber right = json_number(b);

	return json_number_compare(&left, &right);
}

static inline bool
json_is_integer(JsonValue value)
{
	JsonNumber number = json_number(value);

	return json_number_is_integer(&number);
}

static inline int
json_sign(JsonValue value)
{
	JsonNumber number = json_number(value);

	return json_number_sign(&number);
}

/*
 * A number's sign, weight and first three digits as one integer, made without a
 * branch on any of them.  A greater rank means a greater number, and an even
 * rank belongs to one number alone.  Only the usual short form has a rank.
 */
typedef struct JsonRank
{
	int64 rank;
	bool is_integer; /* as json_number_is_integer() */
} JsonRank;

static pg_attribute_always_inline bool
json_rank(JsonValue value, JsonRank *result)
{
	uint32 size = value.size - VARHDRSZ; /* of the header and the digits */
	uint32 taken = Min(size, sizeof(uint64));
	uint64 word;
	uint64 magnitude;
	uint16 header;
	int weight;

	if (unlikely(!VARATT_IS_4B(value.data)))
		return false;

	/* As for a string, read back so as not to read past the end. */
	word = json_load64(value.data + VARHDRSZ + taken - sizeof(uint64));
#ifdef WORDS_BIGENDIAN
	word <<= 64 - 8 * taken;
#else
	word >>= 64 - 8 * taken;
	word = word << 32 | word >> 32;
	word = (word & UINT64CONST(0x0000FFFF0000FFFF)) << 16 |
		   (word >> 16 & UINT64CONST(0x0000FFFF0000FFFF));
#endif
	header = word >> 48;
	if (unlikely((header & 0x8000) == 0))
		return false;

	weight = (header & 0x3F) - (header & 0x40);
	magnitude =
		((word ^ UINT64CONST(0x40) << 48) & UINT64CONST(0x007FFFFFFFFFFFFF))
			<< 1 |
		(size > sizeof(uint64));
	magnitude = size > sizeof(uint16) ? magnitude : 0;
	result->rank = (header & 0x2000) ? -(int64) magnitude : (int64) magnitude;
	result->is_integer = (int) (size / sizeof(int16)) <= weight + 2;
	return true;
}

#endif /* JSONSCHEMA_NUMBER_H */
