/*
 * assertions.c
 *		The instructions that judge a value with no help from a subschema.
 */
#include "postgres.h"

#include "json/parse.h"
#include "miscadmin.h"
#include "run/assertions.h"
#include "run/fused.h"
#include "text/base64.h"

bool
run_pass(Evaluation *run, const Instruction *step, JsonValue value)
{
	return true;
}

bool
run_fail(Evaluation *run, const Instruction *step, JsonValue value)
{
	return false;
}

static inline bool
is_integer(const JsonNumber *number, IntegerRule rule)
{
	return json_number_is_integer(number) &&
		   (rule == INTEGER_BY_VALUE || number->scale == 0);
}

bool
run_type(Evaluation *run, const Instruction *step, JsonValue value)
{
	JsonNumber number;

	if (json_has_kind(value, step->type.kinds))
		return true;
	if (value.kind != KIND_NUMBER || step->type.integers == NO_INTEGER_RULE)
		return false;
	number = json_number(value);
	return is_integer(&number, step->type.integers);
}

bool
run_const(Evaluation *run, const Instruction *step, JsonValue value)
{
	if (value.kind == KIND_STRING && step->value.kind == KIND_STRING)
		return json_strings_equal(value, step->value);
	return json_equal(value, step->value);
}

bool
run_enum(Evaluation *run, const Instruction *step, JsonValue value)
{
	if (value.kind == KIND_STRING)
		return json_set_find_string(step->set, value) >= 0;
	charge_for_bytes(run, value);
	return json_set_find(step->set, value) >= 0;
}

bool
run_except(Evaluation *run, const Instruction *step, JsonValue value)
{
	return !run_enum(run, step, value);
}

bool
run_bound(Evaluation *run, const Instruction *step, JsonValue value)
{
	int order = json_compare_numbers(value, step->value);

	if (order == 0)
		return !step->is_exclusive;
	return (order > 0) == (step->op == OP_MINIMUM);
}

static pg_noinline bool
is_in_interval(const NumberInterval *interval, JsonValue value)
{
	const NumberBound *low = &interval->low;
	const NumberBound *high = &interval->high;
	JsonNumber number = json_number(value);

	if (interval->integers != NO_INTEGER_RULE &&
		!is_integer(&number, interval->integers))
		return false;
	if (low->is_set &&
		json_compare_numbers(value, low->limit) < (int) low->is_exclusive)
		return false;
	return !high->is_set ||
		   json_compare_numbers(high->limit, value) >= (int) high->is_exclusive;
}

bool
run_interval(Evaluation *run, const Instruction *step, JsonValue value)
{
	return is_ranked_within(step->interval, value) ||
		   is_in_interval(step->interval, value);
}

bool
run_multiple_of(Evaluation *run, const Instruction *step, JsonValue value)
{
	charge_for_bytes(run, value);
	return json_is_multiple(value, step->value);
}

bool
run_length(Evaluation *run, const Instruction *step, JsonValue value)
{
	int64 most = value.size;
	int64 fewest =
		(most + MAX_BYTES_PER_CHARACTER - 1) / MAX_BYTES_PER_CHARACTER;

	/* The bytes nearly always settle it. */
	if (fewest >= step->size.min && most <= step->size.max)
		return true;
	if (most < step->size.min || fewest > step->size.max)
		return false;
	if (json_is_short_ascii(value))
		return size_is_within(most, step->size);
	charge_for_bytes(run, value);
	return size_is_within(json_string_length(value), step->size);
}

bool
run_count(Evaluation *run, const Instruction *step, JsonValue value)
{
	return size_is_within(json_count(value), step->size);
}

bool
run_pattern(Evaluation *run, const Instruction *step, JsonValue value)
{
	charge_for_bytes(run, value);
	return string_matches(step->regex, value);
}

bool
run_format(Evaluation *run, const Instruction *step, JsonValue value)
{
	Utf8String text = json_utf8(value);
	bool verdict = step->format.check(text.data, text.length);

	json_release_utf8(text);
	charge_for_bytes(run, value);
	return verdict;
}

static bool
is_json_in_base64(Utf8String text)
{
	StringInfoData decoded;
	bool verdict;

	initStringInfo(&decoded);
	verdict = base64_decode(text.data, text.length, &decoded) &&
			  json_is_well_formed(decoded.data, decoded.len);
	pfree(decoded.data);
	return verdict;
}

bool
run_content(Evaluation *run, const Instruction *step, JsonValue value)
{
	Utf8String text = json_utf8(value);
	bool verdict;

	if (!step->content.is_json)
		verdict = base64_decode(text.data, text.length, NULL);
	else if (!step->content.is_base64)
		verdict = json_is_well_formed(text.data, text.length);
	else
		verdict = is_json_in_base64(text);
	json_release_utf8(text);
	charge_for_bytes(run, value);
	return verdict;
}

/* How many of the names does the object have? */
int
count_present(const JsonSet *names, JsonValue object)
{
	JsonCursor keys = json_keys(object);
	int count = json_count(object);
	int present = 0;

	/* Go through whichever is much the smaller. */
	if (names->count < count / 4)
	{
		for (int i = 0; i < names->count; i++)
		{
			CHECK_FOR_INTERRUPTS();
			present += json_has_key(object, names->members[i]);
		}
		return present;
	}
	for (int i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		present += json_set_find_string(names, json_next_key(&keys)) >= 0;
	}
	return present;
}

bool
run_required(Evaluation *run, const Instruction *step, JsonValue value)
{
	JsonValue trigger = step->value;

	if (json_is_present(trigger) && !json_has_key(value, trigger))
		return true;
	return size_is_within(count_present(step->required.names, value),
						  step->required.present);
}

bool
run_pattern_required(Evaluation *run, const Instruction *step, JsonValue value)
{
	JsonCursor keys = json_keys(value);

	for (int i = json_count(value); i > 0; i--)
	{
		CHECK_FOR_INTERRUPTS();
		if (run_pattern(run, step, json_next_key(&keys)))
			return true;
	}
	return false;
}

bool
run_deep_required(Evaluation *run, const Instruction *step, JsonValue value)
{
	return json_is_present(
		json_pointer_find(value, step->value.data, (int) step->value.size));
}

bool
run_unique_items(Evaluation *run, const Instruction *step, JsonValue value)
{
	int first;
	int second;

	charge_for_bytes(run, value);
	return json_count(value) < 2 || !json_find_repeat(value, &first, &second);
}

/*
 * Do two items have the same value under a key?  If so, gives the first such
 * pair.  As in Ajv, scalar items are passed over, and two that both lack the
 * key are alike.
 */
bool
find_repeated_property(JsonValue array, JsonValue key, int *first, int *second)
{
	int count = json_count(array);
	JsonCursor items = json_items(array);
	JsonSet *seen = json_set_create(count);

	/* For each id, the first item to have it; in the last, to have none. */
	int *holders = palloc((count + 1) * sizeof(int));
	bool found = false;

	memset(holders, -1, (count + 1) * sizeof(int));
	for (int i = 0; i < count && !found; i++)
	{
		JsonValue item = json_next(&items);
		JsonValue member = json_pointer_step(item, key.data, (int) key.size);
		int id;

		CHECK_FOR_INTERRUPTS();
		if (!json_is_container(item))
			continue;
		id = json_is_present(member) ? json_set_add(seen, member) : count;
		found = holders[id] >= 0;
		*first = holders[id];
		*second = holders[id] = i;
	}
	pfree(holders);
	pfree(seen);
	return found;
}

bool
run_unique_property(Evaluation *run, const Instruction *step, JsonValue value)
{
	int first;
	int second;

	charge_for_bytes(run, value);
	return !find_repeated_property(value, step->value, &first, &second);
}
