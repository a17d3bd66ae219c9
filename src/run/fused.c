/*
 * fused.c
 *		The optimiser's loops over an object and over an array.
 *
 * Nearly all of validation's time is spent here.  A child whose JEntry alone
 * shows that it passes is never decoded, and costs no call.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "run/handlers.h"

/* An object with this many keys for each name is searched, not scanned. */
#define MIN_KEYS_PER_SEARCH 32

/* Moves the cursor past a child, and runs a block on it. */
static pg_attribute_always_inline bool
run_next(Evaluation *run, const Block *block, JsonCursor *children)
{
	uint32 start = children->offset;
	JEntry entry = json_skip(children);

	return (block->passes_unread & KIND_BIT(json_entry_kind(entry))) != 0 ||
		   run_block(run, block, json_skipped(children, entry, start));
}

static pg_attribute_always_inline const MemberRule *
find_rule(const MemberPlan *plan, JsonValue key)
{
	if ((plan->lengths & LENGTH_BIT(key.size)) == 0)
		return &plan->rules[-1];
	return &plan->rules[json_set_find_string(plan->names, key)];
}

static pg_noinline bool
search_members(Evaluation *run, const MemberPlan *plan, JsonValue object)
{
	for (int i = 0; i < plan->names->count; i++)
	{
		JsonValue name = plan->names->members[i];
		JsonValue value = json_member(object, name.data, (int) name.size);

		CHECK_FOR_INTERRUPTS();
		if (json_is_present(value) ?
				!run_block(run, plan->rules[i].block, value) :
				plan->rules[i].is_required)
			return false;
	}
	return true;
}

static bool
run_patterns(Evaluation *run, const MemberPlan *plan, JsonValue key,
			 JsonValue value, bool is_declared)
{
	bool is_additional = !is_declared && plan->additional != NULL;

	for (int i = 0; i < plan->npatterns; i++)
	{
		const Block *block = plan->pattern_blocks[i];

		/* Match only where the outcome could change something. */
		if ((is_additional || !json_has_kind(value, block->passes)) &&
			string_matches(plan->patterns[i], key))
		{
			if (!run_block(run, block, value))
				return false;
			is_additional = false;
		}
	}
	return !is_additional || run_block(run, plan->additional, value);
}

static pg_noinline bool
scan_with_patterns(Evaluation *run, const MemberPlan *plan, JsonValue object)
{
	JsonCursor keys = json_keys(object);
	JsonCursor values = json_children(object);
	int missing = plan->nrequired;

	for (int i = json_count(object); i > 0; i--)
	{
		JsonValue key = json_next_key(&keys);
		JsonValue value = json_next(&values);
		const MemberRule *rule = find_rule(plan, key);

		CHECK_FOR_INTERRUPTS();
		missing -= rule->is_required;
		if (!run_block(run, rule->block, value) ||
			!run_patterns(run, plan, key, value, rule->is_declared))
			return false;
	}
	return missing == 0;
}

bool
run_members(Evaluation *run, const Instruction *step, JsonValue value)
{
	const MemberPlan *plan = step->members;
	int count = json_count(value);
	int missing = plan->nrequired;
	JsonCursor keys;
	JsonCursor values;

	if (count < missing)
		return false;
	if (plan->npatterns > 0)
		return scan_with_patterns(run, plan, value);
	if (unlikely(count >= MIN_KEYS_PER_SEARCH) && plan->additional == NULL &&
		count / MIN_KEYS_PER_SEARCH >= plan->names->count)
		return search_members(run, plan, value);

	keys = json_keys(value);
	values = json_children(value);
	for (; count > 0; count--)
	{
		JsonValue key = json_next_key(&keys);
		const MemberRule *rule;

		/* Keys come shortest first. */
		if (key.size > plan->last_length)
			break;
		CHECK_FOR_INTERRUPTS();
		rule = find_rule(plan, key);
		missing -= rule->is_required;
		if (!run_next(run, rule->block, &values))
			return false;
	}
	return missing == 0;
}

bool
run_elements(Evaluation *run, const Instruction *step, JsonValue value)
{
	int count = json_count(value);
	int nleading = Min(step->nblocks, count);
	const Block *rest = step->elements.rest;
	JsonCursor items = json_items(value);

	if (!size_is_within(count, step->elements.count))
		return false;
	for (int i = 0; i < nleading; i++)
	{
		if (!run_next(run, step->blocks[i], &items))
			return false;
	}
	for (int i = nleading; i < count && rest != NULL; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!run_next(run, rest, &items))
			return false;
	}
	return true;
}
