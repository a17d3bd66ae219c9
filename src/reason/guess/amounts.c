/*
 * amounts.c
 *		Numbers that look like data: small, and with few decimal places.
 */
#include "postgres.h"

#include "reason/guess/seeding.h"
#include "utils/fmgrprotos.h"

#define NUMBER_TRIES 4
#define WIDE_SPREAD INT64CONST(1000000000)

/* With no "multipleOf", the step is 0.01, or finer if that leaves too few. */
#define HUNDREDTHS 100
#define MIN_CHOICES 10
#define MAX_EXTRA_PLACES 12

/* An example above this is a time or a size, and its like are close to it. */
#define LARGE_EXAMPLE 1000000

typedef struct LikelyRange
{
	const char *last_words; /* of a property's name */
	int64 low;
	int64 high;
	bool is_whole;
} LikelyRange;

static const LikelyRange likely_ranges[] = {
	{"number", 1, 99999, true},
	{"age", 18, 90, true},
	{"year", 1990, 2029, true},
	{"month", 1, 12, true},
	{"quantity qty", 1, 20, true},
	{"count", 0, 200, true},
	{"port", 1024, 65535, true},
	{"at timestamp", 1420070400, 1767225599, true},
	{"percent percentage", 0, 100, false},
	{"lat latitude", -90, 90, false},
	{"lon lng longitude", -180, 180, false}};

/* How many steps fit between the bounds, or "limit" if that is fewer. */
static int64
count_steps(Prover *prover, const NumberRange *range, Numeric step, int64 limit)
{
	Numeric count;

	if (range->low == NULL || range->high == NULL)
		return limit;
	count = calculate(prover, numeric_div_trunc,
					  calculate(prover, numeric_sub, range->high, range->low),
					  step);
	return Max(0,
			   Min(json_round_count(json_from_numeric(count), false), limit));
}

/* Do the bounds say what values to expect, and not just how they are stored? */
static bool
is_narrow(Prover *prover, const NumberRange *range)
{
	return count_steps(prover, range, int64_to_numeric(1), WIDE_SPREAD + 1) <=
		   WIDE_SPREAD;
}

/*
 * How wide a range to draw from.  An id gets a wide one, to avoid duplicates.
 */
static int64
choose_spread(Prover *prover, const NumberRange *range, Looks looks)
{
	if (is_named_like_id(looks.name))
		return WIDE_SPREAD;
	if (is_narrow(prover, range) && one_in(prover, 2))
		return WIDE_SPREAD;
	return (int64) (one_in(prover, 2) ? 20 : 500) << 4 * looks.novelty;
}

JsonValue
invent_number(Prover *prover, const List *atoms, Looks looks)
{
	NumberRange range = read_number_range(prover, atoms);
	int64 limit = choose_spread(prover, &range, looks);
	Numeric step = range.step;
	Numeric start = int64_to_numeric(0);
	int sign = 1;

	if (step != NULL)
		limit *= Max(1, count_steps(prover,
									&(NumberRange){.low = start,
												   .high = int64_to_numeric(1)},
									step, HUNDREDTHS));
	else
	{
		step = int64_div_fast_to_numeric(1, 2);
		limit *= HUNDREDTHS;
		for (int places = 3; places < MAX_EXTRA_PLACES &&
							 count_steps(prover, &range, step, limit) <
								 (int64) MIN_CHOICES << 2 * looks.novelty;
			 places++)
			step = int64_div_fast_to_numeric(1, places);
	}

	/* Upward from zero or the lower bound, unless that leaves too little. */
	if (range.low != NULL && (json_sign(json_from_numeric(range.low)) > 0 ||
							  count_steps(prover, &range, step, limit) < limit))
		start = range.low;
	else if (range.high != NULL &&
			 count_steps(prover,
						 &(NumberRange){.low = start, .high = range.high}, step,
						 limit) < limit)
	{
		start = range.high;
		sign = -1;
	}
	start = calculate(prover, numeric_sub, start,
					  calculate(prover, numeric_mod, start, step));
	limit = count_steps(prover, &range, step, limit);

	for (int i = 0; i < NUMBER_TRIES; i++)
	{
		int64 count = (int64) pg_prng_uint64_range(&prover->random, 0, limit);
		Numeric offset = calculate(prover, numeric_mul, step,
								   int64_to_numeric(sign * count));
		JsonValue value =
			spell_number(&range, calculate(prover, numeric_add, start, offset));

		if (judge_all(prover, atoms, value) != IS_FALSE)
			return value;
	}
	return JSON_ABSENT;
}

/* By the property's name, or else by its example.  Empty if neither tells. */
static LikelyRange
find_likely_range(Prover *prover, const NumberRange *range, Looks looks)
{
	int64 example = -1;

	if (is_named_like_id(looks.name))
		return (LikelyRange){NULL, 1, WIDE_SPREAD, true};
	if (looks.example.kind == KIND_NUMBER && json_sign(looks.example) >= 0)
		example = json_round_count(looks.example, true);
	for (Size i = 0; i < lengthof(likely_ranges); i++)
	{
		if (ends_with_word(looks.name, likely_ranges[i].last_words) &&
			example <= likely_ranges[i].high)
			return likely_ranges[i];
	}
	if (example < 0 || example > PG_INT64_MAX / HUNDREDTHS / 2 ||
		is_narrow(prover, range))
		return (LikelyRange){0};
	if (example > LARGE_EXAMPLE)
		return (LikelyRange){NULL, example - example / 8, example + example / 8,
							 json_is_integer(looks.example)};
	return (LikelyRange){NULL, 0,
						 json_is_integer(looks.example) ?
							 Max(4 * example, HUNDREDTHS) :
							 2 * example,
						 false};
}

JsonValue
invent_likely_number(Prover *prover, const List *atoms, Looks looks)
{
	NumberRange range = read_number_range(prover, atoms);
	LikelyRange likely = find_likely_range(prover, &range, looks);
	int64 scale = likely.is_whole ? 1 : HUNDREDTHS;
	Numeric number;
	JsonValue value;

	if (likely.low == likely.high || looks.novelty >= MAX_NOVELTY / 2)
		return JSON_ABSENT;
	number = int64_div_fast_to_numeric(
		likely.low * scale +
			(int64) pg_prng_uint64_range(&prover->random, 0,
										 (likely.high - likely.low) * scale),
		likely.is_whole ? 0 : 2);
	if (range.step != NULL)
		number = calculate(prover, numeric_sub, number,
						   calculate(prover, numeric_mod, number, range.step));
	value = spell_number(&range, number);
	return judge_all(prover, atoms, value) != IS_FALSE ? value : JSON_ABSENT;
}
