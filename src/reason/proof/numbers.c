/*
 * numbers.c
 *		Solving atoms about a number, in exact arithmetic.
 *
 * They are refuted if:
 *
 *	1. the number is one of a list, or the bounds meet, and each candidate
 *	   fails: "enum": [1, 2] with "minimum": 3;
 *	2. the bounds cross: "minimum": 5 with "maximum": 3;
 *	3. it is a multiple of some step, but not of a divisor of that step:
 *	   "multipleOf": 6 with the negation of "multipleOf": 3;
 *	4. it is a multiple of some step, and each one within the bounds fails:
 *	   "multipleOf": 10 with "minimum": 1 and "maximum": 9.
 *
 * With no step, there are always more numbers between two bounds than can be
 * ruled out, so we only have to find one.
 */
#include "postgres.h"

#include "reason/proof/solve.h"
#include "utils/fmgrprotos.h"

/* The most that numeric can store; its header does not export this. */
#define MAX_DECIMAL_PLACES 16383

/* How many multiples of 1, 0.5, 0.1... to try, plus one per excluded value. */
#define TRIES_FOR_EACH_FRACTION 4

#define ARITHMETIC_STEPS 6

static int64
count_digits(Numeric numeric)
{
	JsonNumber number = json_number(
		(JsonValue){(const char *) numeric, VARSIZE(numeric), KIND_NUMBER});

	return 1 + number.ndigits + abs(number.weight);
}

/* One of numeric's own functions, paid for as if it were a long division. */
Numeric
calculate(Prover *prover, PGFunction operation, Numeric a, Numeric b)
{
	int64 work = count_digits(a) * count_digits(b);

	spend(prover, ARITHMETIC_STEPS + count_digits(a) + count_digits(b) +
					  (operation == numeric_lcm ? 4 * work : work / 4));
	return DatumGetNumeric(
		DirectFunctionCall2(operation, NumericGetDatum(a), NumericGetDatum(b)));
}

static int
compare_numerics(Numeric a, Numeric b)
{
	return DatumGetInt32(DirectFunctionCall2(numeric_cmp, NumericGetDatum(a),
											 NumericGetDatum(b)));
}

static void
fold_into(Prover *prover, Numeric *limit, PGFunction operation, Numeric value)
{
	*limit =
		*limit == NULL ? value : calculate(prover, operation, *limit, value);
}

/* Treats every bound as inclusive: judge() rejects an excluded end later. */
NumberRange
read_number_range(Prover *prover, const List *atoms)
{
	NumberRange range = {0};
	ListCell *cell;

	foreach(cell, atoms)
	{
		const Term *term = term_of(prover, lfirst_int(cell));
		bool holds = !is_negated(lfirst_int(cell));

		if (term->op == TERM_AT_LEAST || term->op == TERM_ABOVE)
			fold_into(prover, holds ? &range.low : &range.high,
					  holds ? numeric_larger : numeric_smaller,
					  json_numeric(term->value));
		else if (term->op == TERM_MULTIPLE && holds)
			fold_into(prover, &range.step, numeric_lcm,
					  json_numeric(term->value));
		else if (term->op == TERM_PLAIN_INTEGER && holds)
			fold_into(prover, &range.step, numeric_lcm, int64_to_numeric(1));
		else if (term->op == TERM_PLAIN_INTEGER)
			range.has_point = true;
		else if (term->op == TERM_AMONG && !holds)
			range.nexcluded += term->set->count;
	}
	return range;
}

/* Writes 1.50 as 1.5, and 1 as 1.0 if it must fail draft-04's "integer". */
JsonValue
spell_number(const NumberRange *range, Numeric number)
{
	Datum trimmed =
		DirectFunctionCall1(numeric_trim_scale, NumericGetDatum(number));
	JsonValue value = json_from_numeric(DatumGetNumeric(trimmed));

	if (!range->has_point || json_number(value).scale > 0)
		return value;
	return json_from_numeric(DatumGetNumeric(
		DirectFunctionCall2(numeric_round, trimmed, Int32GetDatum(1))));
}

/* Refuted here means that this number will not do, however it is written. */
static Solution
try_number(Prover *prover, const List *atoms, const NumberRange *range,
		   Numeric number)
{
	JsonValue value = spell_number(range, number);

	spend(prover, 2 * ARITHMETIC_STEPS + count_digits(number));
	return judge_all(prover, atoms, value) == IS_FALSE ? NO_SOLUTION :
														 solved_by(value);
}

static bool
is_within(const NumberRange *range, Numeric number)
{
	return (range->low == NULL || compare_numerics(number, range->low) >= 0) &&
		   (range->high == NULL || compare_numerics(number, range->high) <= 0);
}

/* Tries the multiples of a step within the bounds, from zero outward. */
static Solution
try_multiples(Prover *prover, const List *atoms, const NumberRange *range,
			  Numeric step, int64 tries)
{
	Numeric nearest = int64_to_numeric(0);
	Numeric next[2];

	if (range->low != NULL)
		fold_into(prover, &nearest, numeric_larger, range->low);
	if (range->high != NULL)
		fold_into(prover, &nearest, numeric_smaller, range->high);

	/* Start with the multiples on either side of "nearest". */
	next[0] = calculate(prover, numeric_sub, nearest,
						calculate(prover, numeric_mod, nearest, step));
	if (compare_numerics(next[0], nearest) < 0)
		next[0] = calculate(prover, numeric_add, next[0], step);
	next[1] = calculate(prover, numeric_sub, next[0], step);

	for (int64 i = 0; is_within(range, next[0]) || is_within(range, next[1]);
		 i++)
	{
		int side = i > 0 && i % 2 == 0;
		Solution solution;

		if (i / 2 >= tries)
			return unsettled_by(term_of(prover, linitial_int(atoms)));
		if (!is_within(range, next[side]))
			continue;
		solution = try_number(prover, atoms, range, next[side]);
		if (solution.standing == SOLVED)
			return solution;
		next[side] = calculate(prover, side == 0 ? numeric_add : numeric_sub,
							   next[side], step);
	}
	return NO_SOLUTION;
}

/*
 * For a number with no step: tries integers, halves, and ever more decimal
 * places.  Never writes 1.0, since 0.5 is a clearer counter-example to
 * "integer".
 */
static Solution
try_fractions(Prover *prover, const List *atoms, NumberRange range)
{
	int64 tries = TRIES_FOR_EACH_FRACTION + (int64) range.nexcluded;
	Solution solution;

	range.has_point = false;
	solution = try_multiples(prover, atoms, &range, int64_to_numeric(1), tries);
	if (solution.standing != SOLVED)
		solution = try_multiples(prover, atoms, &range,
								 json_numeric(json_from_decimal("0.5")), tries);
	for (int places = 1; solution.standing != SOLVED;
		 places = Min(places + 1 + places / 4, MAX_DECIMAL_PLACES))
	{
		solution = try_multiples(
			prover, atoms, &range,
			json_numeric(json_from_decimal(psprintf("1e-%d", places))), tries);
		if (solution.standing != SOLVED && places == MAX_DECIMAL_PLACES)
			return unsettled_by(term_of(prover, linitial_int(atoms)));
	}
	return solution;
}

/*
 * Rule 3.  A negated TERM_PLAIN_INTEGER forbids no step, since 2.0 is both a
 * multiple of 1 and not plain.
 */
static bool
forbids_step(Prover *prover, const List *atoms, Numeric step)
{
	JsonValue value = json_from_numeric(step);
	ListCell *cell;

	foreach(cell, atoms)
	{
		Claim atom = lfirst_int(cell);

		if (term_of(prover, atom)->op == TERM_MULTIPLE &&
			judge(prover, atom, value) == IS_FALSE)
			return true;
	}
	return false;
}

Solution
solve_number(Prover *prover, const List *atoms)
{
	const JsonSet *listed = find_listed_values(prover, atoms);
	NumberRange range = read_number_range(prover, atoms);
	Solution solution = NO_SOLUTION;

	if (listed != NULL)
	{
		for (int i = 0; i < listed->count && solution.standing != SOLVED; i++)
			solution = try_number(prover, atoms, &range,
								  json_numeric(listed->members[i]));
		return solution;
	}
	if (range.low != NULL && range.high != NULL &&
		compare_numerics(range.low, range.high) >= 0)
		return try_number(prover, atoms, &range, range.low);
	if (range.step == NULL)
		return try_fractions(prover, atoms, range);
	if (forbids_step(prover, atoms, range.step))
		return NO_SOLUTION;
	return try_multiples(prover, atoms, &range, range.step, PG_INT64_MAX);
}
