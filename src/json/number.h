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
extern JsonValue json_from_integer(int64 integer);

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

#endif /* JSONSCHEMA_NUMBER_H */
