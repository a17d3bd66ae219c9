/*
 * fused.c
 *		The optimiser's loops over an object and over an array.
 *
 * Nearly all of validation's time is spent here, and mostly on branches that
 * the CPU cannot predict.  A child whose JEntry alone shows that it passes is
 * never decoded, and costs no call and no branch.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "run/handlers.h"

/* An object with this many keys for each name is searched, not scanned. */
#define MIN_KEYS_PER_SEARCH 32

/* A member that its JEntry did not settle. */
typedef struct Pending
{
	const CodeBlock *block;
	JEntry entry;
	uint32 start;
} Pending;

/* An entry that holds an offset, or is no string, is beyond all the sizes. */
static pg_attribute_always_inline bool
takes_shortcut(const Shortcut *shortcut, JEntry entry)
{
	return ((shortcut->kinds >> json_entry_kind(entry)) & 1) |
		   (entry - shortcut->min_size < shortcut->nsizes);
}

/* Moves the cursor past a child, and runs a block on it. */
static pg_attribute_always_inline bool
run_next(Evaluation *run, const CodeBlock *block, JsonCursor *children)
{
	uint32 start = children->offset;
	JEntry entry = json_skip(children);

	return takes_shortcut(&block->shortcut, entry) ||
		   run_block(run, block, json_skipped(children, entry, start));
}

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
		JsonValue member = json_member_named(value, plan->names->members[i]);

		CHECK_FOR_INTERRUPTS();
		if (json_is_present(member) ?
				!run_block(run, plan->rules[i].block, member) :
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
		const CodeBlock *block = plan->pattern_blocks[i];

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

bool
run_matched_members(Evaluation *run, const Instruction *step, JsonValue value)
{
	const MemberPlan *plan = step->members;
	JsonCursor keys = json_keys(value);
	JsonCursor values = json_children(value);
	int missing = plan->nrequired;

	for (int i = json_count(value); i > 0; i--)
	{
		JsonValue key = json_next_key(&keys);
		JsonValue member = json_next(&values);
		const MemberRule *rule =
			&plan->rules[plan->names->count > 0 ?
							 json_set_find_string(plan->names, key) :
							 -1];

		CHECK_FOR_INTERRUPTS();
		missing -= rule->is_required;
		if (!run_block(run, rule->block, member) ||
			!run_patterns(run, plan, key, member, rule->is_declared))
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
 * then is it known where the values begin, and whether any is missing.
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

		if (!run_block(run, next->block,
					   json_skipped(&after, next->entry, start)))
			return false;
	}
	return true;
}

/* Runs a block on the next "count" children. */
static pg_attribute_always_inline bool
run_each(Evaluation *run, const CodeBlock *block, JsonCursor children,
		 int count)
{
	for (; count > 0; count--)
	{
		CHECK_FOR_INTERRUPTS();
		if (!run_next(run, block, &children))
			return false;
	}
	return true;
}

bool
run_keys(Evaluation *run, const Instruction *step, JsonValue value)
{
	return run_each(run, step->blocks[0], json_keys(value), json_count(value));
}

static pg_noinline bool
scan_elements(Evaluation *run, const Instruction *step, JsonValue container)
{
	int count = json_count(container);
	int nleading = Min(step->nblocks, count);
	JsonCursor children = json_children(container);

	for (int i = 0; i < nleading; i++)
	{
		if (!run_next(run, step->blocks[i], &children))
			return false;
	}
	return step->elements.rest == NULL ||
		   run_each(run, step->elements.rest, children, count - nleading);
}

/* An object used as a map has elements too: its values. */
bool
run_elements(Evaluation *run, const Instruction *step, JsonValue value)
{
	int count = json_count(value);
	int nkeys = value.kind == KIND_OBJECT ? count : 0;
	const char *entries = value.data + sizeof(uint32);

	if (!size_is_within(count, step->elements.count))
		return false;
	if (step->nblocks > 0 || nkeys + count > 2 * MAX_SMALL_OBJECT)
		return scan_elements(run, step, value);

	/* Most are short lists of strings, and need no offsets. */
	for (int i = nkeys; i < nkeys + count; i++)
	{
		JEntry entry = json_load32(entries + i * sizeof(JEntry));

		if (!takes_shortcut(&step->elements.rest->shortcut,
							entry & ~JENTRY_HAS_OFF))
			return scan_elements(run, step, value);
	}
	return true;
}
