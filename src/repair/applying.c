/*
 * applying.c
 *		Listing the blocks that apply to a value, whatever it holds.
 *
 * A block is in a list once, so references that double cost nothing.  The list
 * is in order of precedence: a schema, then the target of its $ref, then its
 * allOf.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "miscadmin.h"
#include "repair/forks.h"

static bool
append_block(const Route *route, void *state)
{
	List **blocks = state;

	*blocks = lappend(*blocks, unconstify(CodeBlock *, route->block));
	return false;
}

/* Adds a block, and those that it always applies to such kinds of value. */
static List *
gather_block(Rewriter *rewriter, List *blocks, CodeBlock *block, int kinds)
{
	ConjunctWalk walk = {append_block, &blocks, PG_INT32_MAX, &rewriter->listed,
						 .kinds = kinds};

	walk_conjuncts(&walk, &(Route){.block = block});
	return blocks;
}

/* Extends a list by more blocks, and by those that they always apply. */
List *
add_applying(Rewriter *rewriter, List *blocks, const List *more, JsonKind kind)
{
	ListCell *cell;

	block_set_clear(&rewriter->listed);
	foreach(cell, blocks)
		block_set_add(&rewriter->listed, lfirst(cell));
	foreach(cell, more)
		blocks = gather_block(rewriter, blocks, lfirst(cell), KIND_BIT(kind));
	return blocks;
}

bool
passes_applying(Rewriter *rewriter, Place *place, const List *blocks)
{
	const Place *outer = rewriter->run.place;
	bool verdict = true;

	rewriter->run.place = place;
	for (int i = 0; verdict && i < list_length(blocks); i++)
		verdict = run_block(&rewriter->run, list_nth(blocks, i), place->value);
	rewriter->run.place = outer;
	return verdict;
}

/* The steps that are for just the revision's kind, but for "unevaluated*". */
ChildSteps
list_child_steps(const Revision *revision)
{
	ChildSteps found = {NIL, 0};

	for (int i = 0; i < list_length(revision->applying.blocks); i++)
	{
		const CodeBlock *block = list_nth(revision->applying.blocks, i);

		for (int j = 0; j < block->nsteps; j++)
		{
			const Instruction *step = block->steps[j];

			if (step->kinds == KIND_BIT(revision->place->value.kind) &&
				step->op != OP_UNEVALUATED)
				found.steps =
					lappend(found.steps, unconstify(Instruction *, step));
		}
		if (i < revision->applying.ndone)
			found.ndone = list_length(found.steps);
	}
	return found;
}

/* Adds the blocks that one step applies to a child. */
static List *
add_for_child(Rewriter *rewriter, List *blocks, const Instruction *step,
			  const JsonTrail *child, int kinds)
{
	JsonValue key = json_trail_key(child);
	int index = -1;

	switch ((Opcode) step->op)
	{
		case OP_PROPERTIES:
			index = json_set_find_string(step->keys.names, key);
			break;
		case OP_PATTERN_PROPERTIES:
			for (int i = 0; i < step->keys.npatterns; i++)
			{
				if (string_matches(step->keys.patterns[i], key))
					blocks =
						gather_block(rewriter, blocks, step->blocks[i], kinds);
			}
			break;
		case OP_OTHER_PROPERTIES:
			index = is_named_or_matched(step, key) ? -1 : 0;
			break;
		case OP_TUPLE:
			index = child->index < step->nblocks ? child->index : -1;
			break;
		case OP_ITEMS:
			index = size_is_within(child->index, step->size) ? 0 : -1;
			break;
		case OP_UNEVALUATED:
			index = 0;
			break;
		case OP_PROPERTY_NAMES:
		case OP_CONTAINS:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_IN_PLACE_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	if (index < 0)
		return blocks;
	return gather_block(rewriter, blocks, step->blocks[index], kinds);
}

/* The blocks for a child that is of one of these kinds. */
Applying
applying_to_child(Rewriter *rewriter, const ChildSteps *steps,
				  const JsonTrail *child, int kinds)
{
	Applying applying = {NIL, 0};

	block_set_clear(&rewriter->listed);
	for (int i = 0; i < list_length(steps->steps); i++)
	{
		applying.blocks = add_for_child(
			rewriter, applying.blocks, list_nth(steps->steps, i), child, kinds);
		if (i < steps->ndone)
			applying.ndone = list_length(applying.blocks);
	}
	return applying;
}

/* The blocks by which any branch of the container's may reach a value. */
static List *
list_possible_blocks(Revision *revision)
{
	Rewriter *rewriter = revision->rewriter;
	const Place *place = revision->place;
	Revision *container = revision->outer;
	List *blocks = NIL;
	const List *steps;
	ListCell *cell;

	while (container != NULL && container->place == place)
		container = container->outer;
	if (container == NULL)
		return add_applying(rewriter, NIL, list_make1(rewriter->program->root),
							place->value.kind);

	steps = list_possible_steps(container);
	block_set_clear(&rewriter->listed);
	foreach(cell, steps)
	{
		const Instruction *step = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		if (json_has_kind(container->place->value, step->kinds))
			blocks =
				add_for_child(rewriter, blocks, step, &place->trail, ALL_KINDS);
	}
	return blocks;
}

/*
 * All the steps by which the schema could reach the children of a value at this
 * location, through any branch that is not ruled out, here or above.  The
 * revision keeps the list.
 */
List *
list_possible_steps(Revision *revision)
{
	MemoryContext caller;
	MemoryContext scratch;
	List *blocks;
	List *steps = NIL;
	ListCell *cell;

	check_stack_depth();
	if (revision->possible_steps != NIL)
		return revision->possible_steps;
	caller = scratch_begin();
	blocks = list_possible_blocks(revision);
	for (int i = 0; i < list_length(blocks); i++)
	{
		const CodeBlock *block = list_nth(blocks, i);

		for (int j = 0; j < block->nsteps; j++)
		{
			const Instruction *step = block->steps[j];

			if (!OP_IS_APPLICATOR(step->op) || step->op == OP_NOT)
				continue;
			if (!OP_IS_IN_PLACE(step->op))
			{
				steps = lappend(steps, unconstify(Instruction *, step));
				continue;
			}
			foreach(cell, list_open_branches(revision, step))
			{
				if (lfirst(cell) != NULL)
					blocks = gather_block(revision->rewriter, blocks,
										  lfirst(cell), ALL_KINDS);
			}
		}
	}
	scratch = MemoryContextSwitchTo(revision->result_context);
	revision->possible_steps = list_copy(steps);
	MemoryContextSwitchTo(scratch);
	scratch_end(caller);
	return revision->possible_steps;
}
