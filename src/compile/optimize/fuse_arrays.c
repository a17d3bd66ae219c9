/*
 * fuse_arrays.c
 *		One loop for an array's count, its leading items and the rest.
 */
#include "postgres.h"

#include "compile/optimize/optimize.h"

static bool
has_tail(const Instruction *step)
{
	return step->op == OP_ITEMS && step->size.max == PG_INT64_MAX;
}

static Instruction *
make_elements(const Instruction *tuple)
{
	Instruction *step = new_instruction(OP_ELEMENTS, ARRAYS, 0);

	step->elements.count = ANY_SIZE;
	if (tuple != NULL)
	{
		step->blocks = tuple->blocks;
		step->nblocks = tuple->nblocks;
	}
	return step;
}

/* Moves an OP_COUNT, which is the first step if there is one, into a loop. */
static List *
absorb_count(List *steps)
{
	const Instruction *count = steps != NIL ? linitial(steps) : NULL;
	ListCell *cell;

	if (count == NULL || count->op != OP_COUNT)
		return steps;
	foreach(cell, steps)
	{
		const Instruction *loop = lfirst(cell);

		if (loop->op == OP_ELEMENTS)
		{
			/* Other blocks may share the original. */
			Instruction *copy = make_elements(loop);

			copy->elements.rest = loop->elements.rest;
			copy->elements.count =
				intersect_sizes(loop->elements.count, count->size);
			lfirst(cell) = copy;
			return list_delete_first(steps);
		}
	}
	return steps;
}

List *
fuse_elements(List *steps)
{
	Instruction *open = NULL; /* made for the tuple just before */
	List *result = NIL;
	ListCell *cell;

	foreach(cell, steps)
	{
		const Instruction *step = lfirst(cell);

		if (step->op == OP_TUPLE && step->nblocks == 0)
			continue;
		if (step->op == OP_TUPLE)
		{
			open = make_elements(step);
			result = lappend(result, open);
			continue;
		}
		if (has_tail(step) && is_trivial(step->blocks[0]))
			continue;

		if (has_tail(step) && open == NULL && step->size.min == 0)
		{
			open = make_elements(NULL);
			result = lappend(result, open);
		}
		if (has_tail(step) && open != NULL && step->size.min == open->nblocks)
			open->elements.rest = step->blocks[0];
		else
			result = lappend_const(result, step);
		open = NULL;
	}
	list_free(steps);
	return absorb_count(result);
}
