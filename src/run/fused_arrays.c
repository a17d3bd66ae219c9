/*
 * fused_arrays.c
 *		The optimiser's loops over an array, and over a map's keys or values.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "run/fused.h"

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
scan_tuple(Evaluation *run, const Instruction *step, JsonValue array)
{
	int count = json_count(array);
	int nleading = Min(step->nblocks, count);
	JsonCursor items = json_items(array);

	for (int i = 0; i < nleading; i++)
	{
		if (!run_next(run, step->blocks[i], &items))
			return false;
	}
	return step->elements.rest == NULL ||
		   run_each(run, step->elements.rest, items, count - nleading);
}

static pg_noinline bool
scan_list(Evaluation *run, const CodeBlock *block, JsonValue container)
{
	return run_each(run, block,
					container.kind == KIND_ARRAY ? json_items(container) :
												   json_children(container),
					json_count(container));
}

static pg_attribute_always_inline bool
scan_elements(Evaluation *run, const Instruction *step, JsonValue value)
{
	const CodeBlock *block = step->elements.rest;
	Size size = json_count(value) * sizeof(JEntry);
	const char *entries = value.data + sizeof(uint32);
	const char *entry = value.kind == KIND_OBJECT ? entries + size : entries;
	const char *end = entry + size;

	if (step->nblocks > 0)
		return scan_tuple(run, step, value);
	if (end - entries > 2 * MAX_SMALL_OBJECT * (int) sizeof(JEntry))
		return scan_list(run, block, value);

	/* Most are short lists of strings, and need no offsets. */
	for (; entry < end; entry += sizeof(JEntry))
	{
		if (!takes_shortcut(&block->shortcut,
							json_load32(entry) & ~JENTRY_HAS_OFF))
			return scan_list(run, block, value);
	}
	return true;
}

static pg_noinline bool
scan_unique_elements(Evaluation *run, const Instruction *step, JsonValue array)
{
	return run_unique_items(run, step, array) &&
		   scan_elements(run, step, array);
}

/* An object used as a map has elements too: its values. */
bool
run_elements(Evaluation *run, const Instruction *step, JsonValue value)
{
	int count = json_count(value);

	if (!size_is_within(count, step->elements.count))
		return false;
	if (step->elements.are_unique && count > 1)
		return scan_unique_elements(run, step, value);
	return scan_elements(run, step, value);
}
