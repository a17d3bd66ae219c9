/*
 * fuse_scalars.c
 *		Merging bounds, sizes and enums.
 *
 * Each function here and in the other fuse files takes a list of steps that a
 * value of one kind must all pass, frees it, and returns an equivalent one.
 */
#include "postgres.h"

#include "compile/optimize/optimize.h"
#include "miscadmin.h"

/* "direction" is 1 for a low end, where the greater is the tighter, else -1. */
static void
tighten(NumberBound *end, const NumberBound *other, int direction)
{
	int order;

	if (!other->is_set)
		return;
	order = end->is_set ?
				direction * json_compare_numbers(other->limit, end->limit) :
				1;
	if (order > 0 || (order == 0 && other->is_exclusive))
		*end = *other;
}

/* What a step says of a number, if an interval can say it. */
static bool
as_interval(const Instruction *step, NumberInterval *interval)
{
	*interval = (NumberInterval){0};
	if (step->op == OP_INTERVAL)
		*interval = *step->interval;
	else if (step->op == OP_TYPE)
		interval->integers = step->type.integers;
	else if (step->op == OP_MINIMUM || step->op == OP_MAXIMUM)
		*(step->op == OP_MINIMUM ? &interval->low : &interval->high) =
			(NumberBound){true, step->is_exclusive, step->value};
	else
		return false;
	return true;
}

/* The nearest rank that is sure to be within a bound.  See tighten(). */
static int64
rank_within(const NumberBound *bound, int direction)
{
	JsonRank limit;

	if (!bound->is_set)
		return -direction * PG_INT64_MAX;
	if (!json_rank(bound->limit, &limit))
		return direction * PG_INT64_MAX;
	return limit.rank +
		   (bound->is_exclusive || limit.rank % 2 != 0 ? direction : 0);
}

List *
fuse_interval(List *steps)
{
	NumberInterval *fused = NULL;
	List *result = NIL;
	ListCell *cell;

	foreach(cell, steps)
	{
		NumberInterval part;

		if (!as_interval(lfirst(cell), &part))
		{
			result = lappend(result, lfirst(cell));
			continue;
		}
		if (fused == NULL)
		{
			Instruction *step = new_instruction(OP_INTERVAL, NUMBERS, 0);

			step->interval = fused = palloc0(sizeof(NumberInterval));
			result = lappend(result, step);
		}
		fused->integers = Max(fused->integers, part.integers);
		tighten(&fused->low, &part.low, 1);
		tighten(&fused->high, &part.high, -1);
		fused->min_rank = rank_within(&fused->low, 1);
		fused->max_rank = rank_within(&fused->high, -1);
	}
	list_free(steps);
	return result;
}

/* Leaves at most one OP_LENGTH or OP_COUNT, as the first step. */
List *
fuse_sizes(List *steps, Opcode op)
{
	SizeRange size = ANY_SIZE;
	List *result = NIL;
	ListCell *cell;

	foreach(cell, steps)
	{
		const Instruction *step = lfirst(cell);

		if (step->op == op)
			size = intersect_sizes(size, step->size);
		else
			result = lappend_const(result, step);
	}
	if (size.min > 0 || size.max < PG_INT64_MAX)
	{
		Instruction *step = new_instruction(op, ALL_KINDS, 0);

		step->size = size;
		result = lcons(step, result);
	}
	list_free(steps);
	return result;
}

/*
 * One enum for a union whose arms each only list values, as schemas do to give
 * every value a description.  NULL if the arms are not like that.
 */
const Instruction *
unite_enums(Optimizer *optimizer, Opcode op, List *arms, JsonKind kind)
{
	int64 nvalues = 0;
	Instruction *step;
	ListCell *cell;

	foreach(cell, arms)
	{
		TagTest listed =
			values_of_step(((CodeBlock *) lfirst(cell))->entry[kind]);

		if (!listed.is_closed)
			return NULL;
		nvalues += listed.nvalues;
	}
	if (!afford(optimizer, nvalues))
		return NULL;

	step = new_instruction(OP_ENUM, ALL_KINDS, 0);
	step->set = json_set_create((int) nvalues);
	foreach(cell, arms)
	{
		TagTest listed =
			values_of_step(((CodeBlock *) lfirst(cell))->entry[kind]);

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < listed.nvalues; i++)
			json_set_add(step->set, listed.values[i]);
	}

	/* A value that two arms list fails a oneOf. */
	return op == OP_ANY_OF || step->set->count == nvalues ? step : NULL;
}
