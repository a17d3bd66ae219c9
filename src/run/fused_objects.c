/*
 * fused_objects.c
 *		The optimiser's loops over an object's members.
 *
 * Their frames must not grow (see gcc -fstack-usage).  A deep row that an
 * earlier release let in has to be restored within the same max_stack_depth.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "run/fused.h"

/* An object with this many keys for each name is searched, not scanned. */
#define MIN_KEYS_PER_SEARCH 32

/* A member that its JEntry did not settle. */
typedef struct Pending
{
	const CodeBlock *block;
	JEntry entry;
	uint32 start;
} Pending;

/* For a plan that says nothing of other keys. */
bool
run_few_members(Evaluation *run, const Instruction *step, JsonValue value)
{
	const MemberPlan *plan = step->members;

	/* Looking for two names costs more than looking four keys up. */
	if (plan->names->count > 1 && json_count(value) <= 2 * plan->names->count)
		return run_members(run, step, value);

	for (int i = 0; i < plan->names->count; i++)
	{
		JsonValue member;

		CHECK_FOR_INTERRUPTS();
		member = json_member_named(value, plan->names->members[i]);
		if (json_is_present(member) ?
				!run_block(run, plan->rules[i].block, member) :
				plan->rules[i].is_required)
			return false;
	}
	return true;
}

/*
 * Runs all that applies to a member whose rule is not plain.  A name in the
 * plan that no pattern takes in will never be taken in, so its rule becomes
 * plain.
 */
static pg_attribute_always_inline bool
run_patterns(Evaluation *run, const MemberPlan *plan, MemberRule *rule,
			 JsonValue key, JsonValue value)
{
	bool is_additional = !rule->is_declared && plan->additional != NULL;
	bool is_plain = !is_additional && rule != &plan->rules[-1];

	if (!run_block(run, rule->block, value))
		return false;
	for (int i = 0; i < plan->npatterns; i++)
	{
		const CodeBlock *block = plan->pattern_blocks[i];

		/* Match only where the outcome could change something. */
		if (!is_additional && json_has_kind(value, block->passes))
			is_plain &= block->passes == ALL_KINDS;
		else if (string_matches(plan->patterns[i], key))
		{
			if (!run_block(run, block, value))
				return false;
			is_additional = is_plain = false;
		}
	}
	if (is_plain)
		make_rule_plain(rule);
	return !is_additional || run_block(run, plan->additional, value);
}

bool
run_matched_members(Evaluation *run, const Instruction *step, JsonValue value)
{
	const MemberPlan *plan = step->members;
	JsonCursor keys = json_keys(value);
	JsonCursor values = json_children(value);
	int missing = plan->nrequired;

	/* They are equal, but the compiler would keep both in the frame. */
	values.base = keys.base;
	for (int i = json_count(value); i > 0; i--)
	{
		JsonValue key = json_next_key(&keys);
		MemberRule *rule =
			&plan->rules[plan->names->count > 0 ?
							 json_set_find_string(plan->names, key) :
							 -1];

		CHECK_FOR_INTERRUPTS();
		missing -= rule->is_required;
		if (rule->is_plain ?
				!run_next(run, rule->block, &values) :
				!run_patterns(run, plan, rule, key, json_next(&values)))
			return false;
	}
	return missing == 0;
}

static pg_noinline bool
scan_large_object(Evaluation *run, const Instruction *step, JsonValue object)
{
	const MemberPlan *plan = step->members;
	int count = json_count(object);
	int missing = plan->nrequired;
	JsonCursor keys = json_keys(object);
	JsonCursor values = json_children(object);

	if (plan->additional == NULL &&
		count / MIN_KEYS_PER_SEARCH >= plan->names->count)
		return run_few_members(run, step, object);

	for (; count > 0; count--)
	{
		const MemberRule *rule = &plan->rules[json_set_find_string(
			plan->names, json_next_key(&keys))];

		CHECK_FOR_INTERRUPTS();
		missing -= rule->is_required;
		if (!run_next(run, rule->block, &values))
			return false;
	}
	return missing == 0;
}

/*
 * First go through the keys, noting the values that need a closer look.  Only
 * then is it known where the values begin, and whether any is missing.  The
 * first loop has no branch on what it finds, which the CPU could not predict.
 */
bool
run_members(Evaluation *run, const Instruction *step, JsonValue value)
{
	const JsonSet *names = step->members->names;
	const MemberRule *rules = step->members->rules;
	int missing = step->members->nrequired;
	Size count = json_count(value);
	const char *entry = value.data + sizeof(uint32);
	const char *value_entries = entry + count * sizeof(JEntry);
	const char *base = value_entries + count * sizeof(JEntry);
	const char *key = base;
	uint32 offset = 0;
	Pending pending[MAX_SMALL_OBJECT];
	Pending *end = pending;

	if (count > MAX_SMALL_OBJECT)
		return scan_large_object(run, step, value);

	for (; entry < value_entries; entry += sizeof(JEntry))
	{
		uint32 size = JBE_OFFLENFLD(json_load32(entry));
		const MemberRule *rule = &rules[json_set_find_string(
			names, (JsonValue){key, size, KIND_STRING})];
		JEntry member = json_load32(entry + count * sizeof(JEntry));

		*end = (Pending){rule->block, member, offset};
		end += !takes_shortcut(&rule->shortcut, member);
		missing -= rule->is_required;
		key += size;
		offset += JBE_OFFLENFLD(member);
	}
	if (missing != 0)
		return false;

	for (const Pending *next = pending; next < end; next++)
	{
		uint32 start = (uint32) (key - base) + next->start;
		JsonCursor after = {NULL, base, start + JBE_OFFLENFLD(next->entry)};

		if (!run_skipped(run, next->block, &after, next->entry, start))
			return false;
	}
	return true;
}
