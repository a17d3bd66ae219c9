/*
 * derivative.c
 *		What is left of a Remainder once a character has been read.
 *
 * This is Brzozowski's derivative: that of ab|ac by "a" is b|c, and by "x" is
 * nothing.  A repeat is unfolded one round at a time.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "reason/language/remainder.h"

/* One character being read. */
typedef struct Reading
{
	Languages *languages;
	int64 serial;
	Neighbour previous;
	Neighbour next;
	pg_wchar code;
} Reading;

static Remainder *take_derivative(Reading *reading, Remainder *remainder,
								  const Remainder *floor);

/*
 * An optional round must consume a character, or (a?)* would unfold for ever.
 * So what follows the round is passed down as the "floor".
 */
static Remainder *
derive_repeat(Reading *reading, Remainder *repeat, const Remainder *floor)
{
	Languages *languages = reading->languages;
	const RegexNode *node = repeat->subject;
	bool is_required = repeat->number < node->min;

	if (repeat->number >= node->max)
		return take_derivative(reading, repeat->parts[0], floor);
	if (repeat->unfolded == NULL)
	{
		repeat->again = prefix_remainder(
			languages, REST_REPEAT, node,
			repeat->number + (is_required || node->max != UNBOUNDED),
			repeat->approx, repeat->parts[0]);
		repeat->unfolded =
			precede(languages, node->first, repeat->approx, repeat->again);
	}
	if (is_required)
		return take_derivative(reading, repeat->unfolded, floor);
	return join_two(languages, REST_ANY,
					take_derivative(reading, repeat->parts[0], floor),
					take_derivative(reading, repeat->unfolded, repeat->again));
}

static Remainder *
derive_parts(Reading *reading, Remainder *remainder, const Remainder *floor)
{
	Languages *languages = reading->languages;
	Remainder *decisive =
		remainder->op == REST_ALL ? languages->nothing : languages->anything;
	Remainder **parts = palloc(remainder->nparts * sizeof(Remainder *));
	Remainder *joined;
	int count = 0;

	while (count < remainder->nparts &&
		   (count == 0 || parts[count - 1] != decisive))
	{
		parts[count] = take_derivative(reading, remainder->parts[count], floor);
		count++;
	}
	joined = join_remainders(languages, remainder->op, parts, count);
	pfree(parts);
	return joined;
}

static Remainder *
derive_afresh(Reading *reading, Remainder *remainder, const Remainder *floor)
{
	Languages *languages = reading->languages;
	bool is_end = reading->code == END_OF_STRING;
	Remainder *here;

	switch (remainder->op)
	{
		case REST_NOT:
			return complement(
				languages,
				take_derivative(reading, remainder->parts[0], floor));
		case REST_CONSUME:
			return !is_end &&
						   charset_contains(remainder->subject, reading->code) ?
					   remainder->parts[0] :
					   languages->nothing;
		case REST_ASSERT:
			return assertion_holds(remainder->number, reading->previous,
								   reading->next) ?
					   take_derivative(reading, remainder->parts[0], floor) :
					   languages->nothing;
		case REST_REPEAT:
			return derive_repeat(reading, remainder, floor);
		case REST_SEARCH:
			here = take_derivative(reading, remainder->parts[0], floor);
			return is_end ? here :
							join_two(languages, REST_ANY, here, remainder);
		default:
			return derive_parts(reading, remainder, floor);
	}
}

/*
 * The derivative.  Paths that reach "floor" without consuming the character are
 * dropped; see derive_repeat().
 */
static Remainder *
take_derivative(Reading *reading, Remainder *remainder, const Remainder *floor)
{
	spend(reading->languages->prover, 1);
	if (remainder == floor)
		return reading->languages->nothing;
	if (remainder->nparts == 0)
		return remainder;
	if (remainder->derived_in != reading->serial ||
		remainder->derived_floor != floor)
	{
		check_stack_depth();
		remainder->derivative = derive_afresh(reading, remainder, floor);
		remainder->derived_in = reading->serial;
		remainder->derived_floor = floor;
	}
	return remainder->derivative;
}

/* After END_OF_STRING, either anything or nothing is left. */
Remainder *
after_character(Languages *languages, Remainder *remainder, Neighbour previous,
				pg_wchar code)
{
	Reading reading = {languages, ++languages->prover->serial, previous,
					   NEIGHBOUR_NONE, code};

	if (code != END_OF_STRING)
		reading.next =
			neighbour_of(&languages->words, &languages->line_terminators, code);
	return take_derivative(&reading, remainder, NULL);
}
