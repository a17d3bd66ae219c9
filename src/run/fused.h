/*
 * fused.h
 *		How the optimiser's loops judge one child of a container.
 *
 * Nearly all of validation's time is spent in those loops.  A child whose
 * JEntry alone shows that it passes is never decoded.  A string under an enum
 * and a number under bounds are judged on the spot.  Only the rest cost a call.
 */
#ifndef JSONSCHEMA_FUSED_H
#define JSONSCHEMA_FUSED_H

#include "run/handlers.h"

/* An entry that holds an offset is beyond every shortcut. */
static pg_attribute_always_inline bool
takes_shortcut(const Shortcut *shortcut, JEntry entry)
{
	return entry - shortcut->first < shortcut->count;
}

/* If not, the number may be within the interval all the same. */
static pg_attribute_always_inline bool
is_ranked_within(const NumberInterval *interval, JsonValue value)
{
	JsonRank number;

	return json_rank(value, &number) && number.rank >= interval->min_rank &&
		   number.rank <= interval->max_rank &&
		   interval->integers <=
			   (number.is_integer ? INTEGER_BY_VALUE : NO_INTEGER_RULE);
}

/* Runs a block on the child that json_skipped() would give. */
static pg_attribute_always_inline bool
run_skipped(Evaluation *run, const CodeBlock *block, const JsonCursor *after,
			JEntry entry, uint32 start)
{
	if (JBE_ISSTRING(entry))
	{
		const Instruction *step = block->entry[KIND_STRING];
		JsonValue string = json_skipped(after, JENTRY_ISSTRING, start);

		if (step->op != OP_ENUM)
			return run_block(run, block, string);
		run->fuel--;
		return json_set_find_string(step->set, string) >= 0;
	}
	if (JBE_ISNUMERIC(entry))
	{
		const Instruction *step = block->entry[KIND_NUMBER];
		JsonValue number = json_skipped(after, JENTRY_ISNUMERIC, start);

		if (step->op != OP_INTERVAL ||
			!is_ranked_within(step->interval, number))
			return run_block(run, block, number);
		run->fuel--;
		return true;
	}
	return run_block(run, block, json_skipped(after, entry, start));
}

/* Moves the cursor past a child, and runs a block on it. */
static pg_attribute_always_inline bool
run_next(Evaluation *run, const CodeBlock *block, JsonCursor *children)
{
	uint32 start = children->offset;
	JEntry entry = json_skip(children);

	return takes_shortcut(&block->shortcut, entry) ||
		   run_skipped(run, block, children, entry, start);
}

#endif /* JSONSCHEMA_FUSED_H */
