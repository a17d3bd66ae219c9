/*
 * program_walk.c
 *		Following $ref, allOf and extends through a program.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "run/program_walk.h"

static inline bool
walk_step(ConjunctWalk *walk, const Route *route, const Instruction *step)
{
	if (!is_conjunction(step) ||
		(step->kinds != ALL_KINDS && (step->kinds & walk->kinds) == 0))
		return false;
	for (int i = 0; i < step->nblocks && walk->blocks_left > 0; i++)
	{
		int index = walk->is_reversed ? step->nblocks - 1 - i : i;

		if (walk_conjuncts(walk, &(Route){route, step, step->blocks[index]}))
			return true;
	}
	return false;
}

/* Not inlined, so that a block with nothing to follow costs little. */
static pg_noinline bool
walk_steps(ConjunctWalk *walk, const Route *route)
{
	const CodeBlock *block = route->block;

	if (!walk->never_raises)
		check_stack_depth();
	else if (stack_is_too_deep())
		return true;

	for (int i = 0; i < block->nsteps; i++)
	{
		int index = walk->is_reversed ? block->nsteps - 1 - i : i;

		if (walk_step(walk, route, block->steps[index]))
			return true;
	}
	return false;
}

/*
 * Visits the route's block, and then its other conjuncts, depth first.  Returns
 * true if the visitor, or "never_raises", ended the walk.
 */
bool
walk_conjuncts(ConjunctWalk *walk, const Route *route)
{
	const CodeBlock *block = route->block;

	CHECK_FOR_INTERRUPTS();
	if (walk->seen != NULL && !block_set_add(walk->seen, block))
		return false;
	walk->blocks_left--;
	if (walk->visitor(route, walk->state))
		return true;
	for (int i = 0; i < block->nsteps; i++)
	{
		if (is_conjunction(block->steps[i]))
			return walk_steps(walk, route);
	}
	return false;
}
