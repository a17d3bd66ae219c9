/*
 * amounts.c
 *		Numbers that look like data: small, and with few decimal places.
 */
#include "postgres.h"

#include "reason/guess/guess.h"
#include "utils/fmgrprotos.h"

#define NUMBER_TRIES 4
#define WIDE_SPREAD INT64CONST(1000000000)

/* With no "multipleOf", the step is 0.01, or finer if that leaves too few. */
#define HUNDREDTHS 100
#define MIN_CHOICES 10
#define MAX_EXTRA_PLACES 12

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

/*
 * How wide a range to draw from.  An id gets a wide one, to avoid duplicates.
 */
static int64
choose_spread(Prover *prover, const NumberRange *range, Looks looks)
{
	if (is_named_like(looks, "id"))
		return WIDE_SPREAD << 2 * looks.novelty;
	if (range->low != NULL && range->high != NULL && one_in(prover, 2))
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
