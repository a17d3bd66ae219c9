/*
 * judge.c
 *		Whether a claim holds of a given value.
 *
 * The evaluator cannot say, since most claims are parts of blocks or were made
 * during a proof.  The answer is unknown only where it depends on $data.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "reason/terms/term.h"
#include "run/evaluate.h"

/* What a pattern or a format costs beyond reading its string. */
#define CHECK_STEPS 8

static Truth judge_claim(Prover *prover, Claim claim, JsonValue value);

static inline Truth
truth_of(bool holds)
{
	return holds ? IS_TRUE : IS_FALSE;
}

static inline Truth
truth_of_both(Truth a, Truth b)
{
	return a == IS_FALSE || b == IS_TRUE ? a : b;
}

/* Bounds on how many of several claims hold, when some are unknown. */
typedef struct TruthCount
{
	int64 certain;
	int64 possible;
} TruthCount;

static void
count_truth(TruthCount *count, Truth truth)
{
	count->certain += truth == IS_TRUE;
	count->possible += truth != IS_FALSE;
}

static Truth
is_count_within(TruthCount count, SizeRange range)
{
	if (count.certain > range.max || count.possible < range.min)
		return IS_FALSE;
	return count.certain >= range.min && count.possible <= range.max ?
			   IS_TRUE :
			   IS_UNKNOWN;
}

static Truth
judge_parts(Prover *prover, const Term *term, JsonValue value)
{
	TruthCount count = {0};
	Truth truth = IS_TRUE;

	if (term->op == TERM_ALL)
	{
		for (int i = 0; i < term->nparts && truth != IS_FALSE; i++)
			truth = truth_of_both(truth,
								  judge_claim(prover, term->parts[i], value));
		return truth;
	}
	for (int i = 0; i < term->nparts && count.certain < 2; i++)
		count_truth(&count, judge_claim(prover, term->parts[i], value));
	return is_count_within(count, (SizeRange){1, 1});
}

/* True unless some member's key satisfies part 1 and its value fails part 0. */
static Truth
judge_members(Prover *prover, const Term *term, JsonValue object)
{
	JsonCursor keys = json_keys(object);
	JsonCursor values = json_children(object);
	Truth truth = IS_TRUE;

	for (int i = json_count(object); i > 0 && truth != IS_FALSE; i--)
	{
		Truth applies =
			judge_claim(prover, term->parts[1], json_next_key(&keys));
		JsonValue value = json_next(&values);

		if (applies != IS_FALSE)
			truth = truth_of_both(
				truth, opposite(truth_of_both(
						   applies, judge_claim(prover, negate(term->parts[0]),
												value))));
	}
	return truth;
}

static Truth
judge_items(Prover *prover, const Term *term, JsonValue array)
{
	int64 last = Min(term->range.max, json_count(array) - 1);
	Truth truth = IS_TRUE;
	JsonCursor items;

	if (term->range.min > last)
		return IS_TRUE;
	items = json_children_from(array, (int) term->range.min);
	for (int64 i = term->range.min; i <= last && truth != IS_FALSE; i++)
		truth = truth_of_both(
			truth, judge_claim(prover, term->parts[0], json_next(&items)));
	return truth;
}

static Truth
judge_contains(Prover *prover, const Term *term, JsonValue array)
{
	JsonCursor items = json_items(array);
	TruthCount count = {0};

	for (int i = json_count(array); i > 0 && count.certain < term->range.min;
		 i--)
		count_truth(&count,
					judge_claim(prover, term->parts[0], json_next(&items)));
	return is_count_within(count, (SizeRange){term->range.min, PG_INT64_MAX});
}

static Truth
judge_property(Prover *prover, const Term *term, JsonValue object)
{
	JsonValue member;

	spend(prover, Min(json_count(object), 64) / 8);
	member = json_member(object, term->value.data, (int) term->value.size);
	if (!json_is_present(member))
		return IS_TRUE;
	return judge_claim(prover, term->parts[0], member);
}

static bool
is_multiple(Prover *prover, JsonValue value, JsonValue divisor)
{
	JsonNumber left = json_number(value);
	JsonNumber right = json_number(divisor);

	spend(prover, (int64) (left.ndigits + abs(left.weight - right.weight)) *
					  right.ndigits / 8);
	return json_is_multiple(value, divisor);
}

static bool
matches_at_cost(Prover *prover, Regex *regex, JsonValue string)
{
	bool matches = string_matches(regex, string);

	spend_on_matches(prover);
	return matches;
}

/* For the atoms that read all of a value, and have no parts. */
static bool
passes_check(Prover *prover, const Term *term, JsonValue value)
{
	Evaluation run;
	int first;
	int second;

	spend(prover, CHECK_STEPS + value.size / 8);
	if (term->op == TERM_PATTERN)
		return matches_at_cost(prover, term->regex, value);
	if (term->op == TERM_UNIQUE)
		return json_count(value) < 2 ||
			   !json_find_repeat(value, &first, &second);
	evaluation_begin(&run, &(Program){0}, value);
	return run_step(&run, term->step, value);
}

static Truth
judge_atom(Prover *prover, const Term *term, JsonValue value)
{
	if (!json_is_container(value))
		spend(prover, value.size / 32);
	switch (term->op)
	{
		case TERM_AMONG:
			return truth_of(json_set_find(term->set, value) >= 0);
		case TERM_AT_LEAST:
			return truth_of(json_compare_numbers(value, term->value) >= 0);
		case TERM_ABOVE:
			return truth_of(json_compare_numbers(value, term->value) > 0);
		case TERM_MULTIPLE:
			return truth_of(is_multiple(prover, value, term->value));
		case TERM_PLAIN_INTEGER:
			return truth_of(json_is_integer(value) &&
							json_number(value).scale == 0);
		case TERM_SIZE:
			return truth_of((value.kind == KIND_STRING ?
								 json_string_length(value) :
								 json_count(value)) >= term->range.min);
		case TERM_PROPERTY:
			return judge_property(prover, term, value);
		case TERM_MEMBERS:
			return judge_members(prover, term, value);
		case TERM_ITEMS:
			return judge_items(prover, term, value);
		case TERM_CONTAINS:
			return judge_contains(prover, term, value);
		case TERM_PATTERN:
		case TERM_UNIQUE:
		case TERM_CHECK:
			return truth_of(passes_check(prover, term, value));
		default:
			return IS_UNKNOWN;
	}
}

/* A term remembers its last verdict, since many others may share it. */
static Truth
judge_claim(Prover *prover, Claim claim, JsonValue value)
{
	Term *term = term_of(prover, claim);
	Truth truth = truth_by_kind(prover, claim, value.kind);

	spend(prover, 1);
	if (truth != IS_UNKNOWN)
		return truth;
	if (term->judged_in != prover->serial ||
		term->judged_value.data != value.data ||
		term->judged_value.size != value.size ||
		term->judged_value.kind != value.kind)
	{
		check_stack_depth();
		spend(prover, 1);
		term->verdict = is_atom(term) ? judge_atom(prover, term, value) :
										judge_parts(prover, term, value);
		term->judged_in = prover->serial;
		term->judged_value = value;
	}
	return is_negated(claim) ? opposite(term->verdict) : term->verdict;
}

Truth
judge(Prover *prover, Claim claim, JsonValue value)
{
	/*
	 * Forget cached verdicts: they go by address, which may have been reused.
	 */
	prover->serial++;
	return judge_claim(prover, claim, value);
}

Truth
judge_all(Prover *prover, const List *claims, JsonValue value)
{
	Truth truth = IS_TRUE;

	prover->serial++;
	for (int i = 0; i < list_length(claims) && truth != IS_FALSE; i++)
		truth = truth_of_both(
			truth, judge_claim(prover, list_nth_int(claims, i), value));
	return truth;
}

/* The first of the claims that is false of the value, or ALWAYS. */
Claim
find_unmet(Prover *prover, const List *claims, JsonValue value)
{
	prover->serial++;
	for (int i = 0; i < list_length(claims); i++)
	{
		if (judge_claim(prover, list_nth_int(claims, i), value) == IS_FALSE)
			return list_nth_int(claims, i);
	}
	return ALWAYS;
}
