/*
 * fuse_arrays.c
 *		One loop for an array's count, uniqueness, leading items and the rest.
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

static const Instruction *
first_step_with(const List *steps, Opcode op)
{
	ListCell *cell;

	foreach(cell, steps)
	{
		if (((const Instruction *) lfirst(cell))->op == op)
			return lfirst(cell);
	}
	return NULL;
}

/* Moves an OP_COUNT and an OP_UNIQUE_ITEMS into a loop, if there is one. */
static List *
absorb_assertions(List *steps)
{
	const Instruction *loop = first_step_with(steps, OP_ELEMENTS);
	const Instruction *count = first_step_with(steps, OP_COUNT);
	const Instruction *unique = first_step_with(steps, OP_UNIQUE_ITEMS);
	Instruction *copy;
	ListCell *cell;

	if (loop == NULL || (count == NULL && unique == NULL))
		return steps;

	/* Other blocks may share the original. */
	copy = make_elements(loop);
	copy->elements = loop->elements;
	copy->elements.are_unique |= unique != NULL;
	if (count != NULL)
		copy->elements.count =
			intersect_sizes(loop->elements.count, count->size);
	foreach(cell, steps)
	{
		if (lfirst(cell) == loop)
			lfirst(cell) = copy;
		else if (lfirst(cell) == count || lfirst(cell) == unique)
			steps = foreach_delete_current(steps, cell);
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
	return absorb_assertions(result);
}
