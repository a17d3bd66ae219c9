/*
 * number.c
 *		Divisibility, and conversions to and from jsonb's numbers.
 */
#include "postgres.h"

#include "json/number.h"
#include "utils/fmgrprotos.h"

/* A remainder this long can take one more digit and still fit in 64 bits. */
#define MAX_SMALL_DIGITS 3

/* Enough factors of NUMBER_BASE to cancel all the twos in such a divisor. */
#define MAX_USEFUL_ZEROS 10

/* The power of NUMBER_BASE that the last digit stands for. */
static int
last_weight(const JsonNumber *number)
{
	return number->weight - number->ndigits + 1;
}

/* Long division, with both sides scaled to make the divisor an integer. */
static bool
divides_by_small(const JsonNumber *dividend, const JsonNumber *divisor)
{
	int zeros = last_weight(dividend) - last_weight(divisor);
	uint64 modulus = 0;
	uint64 remainder = 0;

	for (int i = 0; i < divisor->ndigits; i++)
		modulus = modulus * NUMBER_BASE + json_digit(divisor, i);
	if (modulus == 0)
		return false;

	for (int i = 0; i < dividend->ndigits; i++)
		remainder =
			(remainder * NUMBER_BASE + json_digit(dividend, i)) % modulus;
	for (int i = 0; i < Min(zeros, MAX_USEFUL_ZEROS) && remainder != 0; i++)
		remainder = remainder * NUMBER_BASE % modulus;
	return remainder == 0;
}

static bool
divides_by_large(JsonValue value, JsonValue divisor)
{
	Numeric left = json_numeric(value);
	Numeric right = json_numeric(divisor);
	Numeric remainder = DatumGetNumeric(DirectFunctionCall2(
		numeric_mod, NumericGetDatum(left), NumericGetDatum(right)));
	bool is_zero = json_sign((JsonValue){(const char *) remainder,
										 VARSIZE(remainder), KIND_NUMBER}) == 0;

	pfree(left);
	pfree(right);
	pfree(remainder);
	return is_zero;
}

/* Is value / divisor an integer?  Nothing is a multiple of zero. */
bool
json_is_multiple(JsonValue value, JsonValue divisor)
{
	JsonNumber left = json_number(value);
	JsonNumber right = json_number(divisor);

	if (left.ndigits == 0 || right.ndigits == 0)
		return right.ndigits != 0;

	/* No multiple has a digit further to the right than the divisor has. */
	if (last_weight(&left) < last_weight(&right))
		return false;
	if (right.ndigits <= MAX_SMALL_DIGITS)
		return divides_by_small(&left, &right);
	return divides_by_large(value, divisor);
}

/*
 * A number as a bound on a count: rounded up or down, -1 if it is negative,
 * and capped above any count that jsonb can have.
 */
int64
json_round_count(JsonValue value, bool upward)
{
	JsonNumber number = json_number(value);
	int64 count = 0;

	if (json_number_sign(&number) <= 0)
		return json_number_sign(&number);
	if (number.weight > 3)
		return PG_INT64_MAX;
	for (int i = 0; i <= number.weight; i++)
		count = count * NUMBER_BASE +
				(i < number.ndigits ? json_digit(&number, i) : 0);
	return count + (upward && !json_number_is_integer(&number));
}

/* An aligned, palloc'd copy, for PostgreSQL's own functions. */
Numeric
json_numeric(JsonValue value)
{
	const char *body = VARDATA_ANY(value.data);
	Size size = value.data + value.size - body;
	char *copy = palloc(VARHDRSZ + size);

	SET_VARSIZE(copy, VARHDRSZ + size);
	memcpy(copy + VARHDRSZ, body, size);
	return (Numeric) copy;
}

/* A numeric, in a palloc'd jsonb of its own. */
JsonValue
json_from_numeric(Numeric numeric)
{
	JsonbValue value = {.type = jbvNumeric, .val.numeric = numeric};

	return json_root(JsonbValueToJsonb(&value));
}

JsonValue
json_from_integer(int64 integer)
{
	return json_from_numeric(int64_to_numeric(integer));
}

/* For text such as "-1.5e3". */
JsonValue
json_from_decimal(const char *text)
{
	return json_from_numeric(DatumGetNumeric(
		DirectFunctionCall3(numeric_in, CStringGetDatum(text),
							ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1))));
}
