/*
 * cycles.c
 *		Refusing a schema that would apply itself to the same value for ever.
 *
 * This is a depth-first search along in-place applicators.  It also bounds how
 * long a chain of them can be, and so how deep the optimiser and the evaluator
 * recurse on any one value.
 */
#include "postgres.h"

#include "compile/compiler.h"
#include "miscadmin.h"
#include "schema/schema_limits.h"

#define NOT_VISITED 0
#define ON_PATH (-1)

static void
check_chain(int length)
{
	if (length > MAX_REFERENCE_CHAIN)
		ereport(
			ERROR,
			(errcode(ERRCODE_STATEMENT_TOO_COMPLEX),
			 errmsg("schema has too long a chain of references"),
			 errdetail(
				 "At most %d references and applicators in a row may apply to one value.",
				 MAX_REFERENCE_CHAIN)));
}

/* The length of the longest chain that begins at the block. */
static int
measure_chain(Compiler *compiler, const CodeBlock *block, int depth)
{
	Unit *unit = list_nth(compiler->units, block->id);
	int height = 1;

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if (unit->height == ON_PATH)
		schema_refuse(
			unit->node->resource->document, unit->node->trail,
			"a cycle of references leads back here without consuming any input",
			"A schema may refer to itself only from under a keyword such as \"properties\" or \"items\".");
	if (unit->height != NOT_VISITED)
		return unit->height;
	check_chain(depth);

	unit->height = ON_PATH;
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		for (int j = 0; OP_IS_IN_PLACE(step->op) && j < step->nblocks; j++)
		{
			int below =
				step->blocks[j] != NULL ?
					measure_chain(compiler, step->blocks[j], depth + 1) :
					0;

			height = Max(height, below + 1);
		}
	}
	check_chain(height);
	unit->height = height;
	return height;
}

void
refuse_cycles(Compiler *compiler)
{
	ListCell *cell;

	foreach(cell, compiler->units)
		measure_chain(compiler, ((Unit *) lfirst(cell))->block, 1);
}
