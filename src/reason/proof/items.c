/*
 * items.c
 *		Solving atoms about an array.
 *
 * A counter bounds how many items satisfy a claim.  "contains": A gives "at
 * least 1 item is A", and the negation of "items": A gives "at least 1 is not
 * A".  The atoms are refuted if roles.c finds no array that meets the counters
 * and the length, as with two "contains" for a string and a number, and
 * "maxItems": 1.
 *
 * That search ignores "uniqueItems".  If the items then run out of different
 * values, we add the counter that uniqueness implies, and search again.  For
 * three unique booleans, we take false and true, find no third, and add "at
 * most 2 items are false or true", which refutes it.
 */
#include "postgres.h"

#include "json/build.h"
#include "reason/guess/guess.h"
#include "reason/proof/items.h"

/* Adds or tightens a counter.  True if it is new, or has a lower maximum. */
static bool
add_counter(ArrayPlan *plan, Counter counter)
{
	/* Lowering a huge minimum can only lose a refutation. */
	plan->length.min = Max(plan->length.min, counter.count.min);
	if (counter.count.min > MAX_MADE_CHILDREN)
		counter.count.min = MAX_TRIED_CHILDREN;

	for (int i = 0; i < plan->ncounters; i++)
	{
		Counter *same = &plan->counters[i];
		bool is_news = counter.count.max < same->count.max;

		if (same->claim != counter.claim ||
			same->where.min != counter.where.min ||
			same->where.max != counter.where.max)
			continue;
		same->count.min = Max(same->count.min, counter.count.min);
		same->count.max = Min(same->count.max, counter.count.max);
		return is_news;
	}
	if (plan->ncounters == MAX_COUNTERS)
		return false;
	plan->counters[plan->ncounters++] = counter;
	return true;
}

/* Returns the TERM_UNIQUE if it holds, or else NULL. */
static const Term *
read_array_atoms(ArrayPlan *plan)
{
	const Term *unique = NULL;
	ListCell *cell;

	foreach(cell, plan->atoms)
	{
		const Term *term = term_of(plan->prover, lfirst_int(cell));
		bool holds = !is_negated(lfirst_int(cell));
		SizeRange range = term->range;

		if (term->op == TERM_UNIQUE)
			*(holds ? &unique : &plan->repeats) = term;
		else if (term->op == TERM_CONTAINS)
			add_counter(plan,
						(Counter){term->parts[0], ANY_SIZE,
								  holds ? (SizeRange){range.min, PG_INT64_MAX} :
										  (SizeRange){0, range.min - 1},
								  false});
		else if (term->op == TERM_ITEMS && !holds)
		{
			/* For a single index, item_claims() has the negated claim. */
			plan->length.min = Max(plan->length.min, range.min + 1);
			if (range.min < range.max)
				add_counter(plan, (Counter){negate(term->parts[0]),
											range,
											{1, PG_INT64_MAX},
											false});
		}
	}
	return unique;
}

/*
 * An item found all its possible values taken.  If there are n of them, adds
 * the counter "at most n items have one of these values".
 */
static bool
limit_taken_values(ArrayPlan *plan, const List *claims, const JsonSet *taken)
{
	JsonValue *values = palloc(taken->count * sizeof(JsonValue));
	int count = 0;

	for (int i = 0; i < taken->count; i++)
	{
		if (judge_all(plan->prover, claims, taken->members[i]) != IS_FALSE)
			values[count++] = taken->members[i];
	}
	return add_counter(plan, (Counter){is_among(plan->prover, values, count),
									   ANY_SIZE,
									   {0, count},
									   true});
}

/*
 * Gives each item a different value, in "items".  REFUTED here means that a
 * counter was added, and that the caller must lay the array out again.
 */
static Solution
fill_distinct(ArrayPlan *plan, const Term *unique, const ItemSlot *slots,
			  int length, JsonValue *items)
{
	JsonSet *taken = json_set_create(length);

	for (int i = 0; i < length; i++)
	{
		Solution item = solve_another(plan->prover, slots[i].claims, taken);

		if (item.standing == REFUTED &&
			!limit_taken_values(plan, slots[i].claims, taken))
			return unsettled_by(unique);
		if (item.standing != SOLVED)
			return item;
		json_set_add(taken, items[i] = item.value);
	}
	return solved_by(JSON_ABSENT);
}

/* Gives each item its simplest value, and both duplicates the same one. */
static Solution
fill_simplest(ArrayPlan *plan, const ItemSlot *slots, int length,
			  JsonValue *items)
{
	List *duplicates = NIL;

	for (int i = 0; i < length; i++)
	{
		if (slots[i].is_duplicate)
			duplicates = list_concat(duplicates, slots[i].claims);
	}
	for (int i = 0; i < length; i++)
	{
		Solution item = solve(
			plan->prover, slots[i].is_duplicate ? duplicates : slots[i].claims);

		if (item.standing != SOLVED)
			return unsettled_by(plan->repeats);
		items[i] = item.value;
	}
	return solved_by(JSON_ABSENT);
}

Solution
solve_array(Prover *prover, const List *atoms)
{
	ArrayPlan *plan = palloc0(sizeof(ArrayPlan));
	const Term *unique;
	Solution solution;
	ItemSlot *slots;
	JsonValue *items;
	int length;

	plan->prover = prover;
	plan->atoms = atoms;
	plan->length = read_size(prover, atoms);
	unique = read_array_atoms(plan);
	if (plan->length.min > plan->length.max)
		return NO_SOLUTION;
	if (plan->length.min > MAX_MADE_CHILDREN)
		plan->length.min = MAX_TRIED_CHILDREN;

	do
	{
		solution = lay_out_items(plan, &slots, &length);
		if (solution.standing != SOLVED)
			return solution;
		items = palloc(length * sizeof(JsonValue));
		solution = unique != NULL ?
					   fill_distinct(plan, unique, slots, length, items) :
					   fill_simplest(plan, slots, length, items);
	} while (solution.standing == REFUTED);
	if (solution.standing != SOLVED)
		return solution;

	for (int i = 0; i < length; i++)
		spend_on_bytes(prover, items[i].size);
	solution = check_candidate(prover, atoms, json_make_array(items, length));
	if (solution.standing != SOLVED && solution.culprit->op == TERM_CHECK)
	{
		JsonValue guess = guess_array(prover, atoms, slots, length);

		if (json_is_present(guess))
			return solved_by(guess);
	}
	return solution;
}
