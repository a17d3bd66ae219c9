/*
 * rewriter.c
 *		The one walk that applies defaults, and that repairs.
 *
 * A value is visited with the list of the blocks that apply to it whatever it
 * holds.  These are applied together: to the value itself, to the children that
 * it has, and to those that it lacks.  Only then is it asked which branches
 * apply, since a default or a coercion may decide that.  A branch adds blocks
 * to the list, and these are applied in the same way.
 *
 * So a child may be visited again.  Its list then says which blocks are done,
 * and the walk goes only as deep as there are new ones.  Otherwise each level
 * of a recursive schema would double the work.
 *
 * Applying defaults changes all that it can.  A repair visits only values that
 * fail, and it may stop halfway: the evaluator has the last word on its result.
 *
 * Nothing is changed in place.  A changed value is a jsonb of its own, which
 * its container then copies.
 *
 * The stack limits how deep a document can be, so what each level of the walk
 * holds is palloc'd, and work that does not recurse is kept out of line.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "miscadmin.h"
#include "repair/ajv.h"
#include "repair/rewriter.h"
#include "utils/timestamp.h"

/* Verdicts are remembered by address, and a new value may have an old one's. */
void
show_value(Revision *revision, JsonValue value)
{
	Evaluation *run = &revision->rewriter->run;

	evaluation_end(run);
	run->work = 0;
	revision->place->value = value;
}

/* Makes a copy of this the revision's value.  The value before it is freed. */
void
adopt_value(Revision *revision, JsonValue value)
{
	MemoryContext caller = MemoryContextSwitchTo(revision->result_context);
	Jsonb *copy = json_copy(value);

	MemoryContextSwitchTo(caller);
	if (revision->result != NULL)
		pfree(revision->result);
	revision->result = copy;
	revision->nchanges++;
	show_value(revision, json_root(copy));
}

static pg_noinline void
apply_transforms(Revision *revision)
{
	ListCell *cell;

	for_each_from(cell, revision->applying.blocks, revision->applying.ndone)
	{
		const CodeBlock *block = lfirst(cell);

		for (int i = 0; i < block->nsteps; i++)
		{
			if (block->steps[i]->op == OP_TRANSFORM)
				adopt_value(revision, transform_string(block, block->steps[i],
													   revision->place->value));
		}
	}
}

/* Returns whether the container has changed. */
static bool
repair_container(Revision *revision, const ChildSteps *steps)
{
	int nchanges = revision->nchanges;

	rewrite_children(revision, steps, NULL);
	if (revision->place->value.kind == KIND_OBJECT)
		supply_required(revision, steps);
	return revision->nchanges > nchanges;
}

static void
apply_to_container(Revision *revision)
{
	const Rewriter *rewriter = revision->rewriter;
	ChildSteps steps = list_child_steps(revision);

	if (list_length(steps.steps) == steps.ndone)
		return;
	if (!rewriter->is_repairing)
	{
		rewrite_children(revision, &steps, NULL);
		supply_defaults(revision, &steps);
	}
	else if (repair_container(revision, &steps) &&
			 rewriter->program->reads_place)
	{
		/* Through $data, a child may have been waiting for its siblings. */
		repair_container(revision, &steps);
	}
}

/* Applies the blocks that are not done, but none of their branches. */
void
apply_new_blocks(Revision *revision)
{
	bool is_repairing = revision->rewriter->is_repairing;
	MemoryContext caller = scratch_begin();

	if (is_repairing && needs_coercion(revision))
		coerce_revision(revision);
	else if (json_is_container(revision->place->value))
		apply_to_container(revision);
	else if (!is_repairing && revision->place->value.kind == KIND_STRING)
		apply_transforms(revision);
	revision->applying.ndone = list_length(revision->applying.blocks);
	scratch_end(caller);
}

/* The branches of the blocks that are done were entered with them. */
static void
list_revision_blocks(Revision *revision, Applying applying)
{
	revision->applying.blocks =
		list_truncate(list_copy(applying.blocks), applying.ndone);
	retrace_forks(revision);
	revision->applying.ndone = list_length(revision->applying.blocks);
	revision->applying.blocks =
		add_applying(revision->rewriter, revision->applying.blocks,
					 applying.blocks, revision->given.kind);
}

/*
 * What the value at a place becomes, or NULL if it stays as it is.  The place
 * is left holding the result.
 */
Jsonb *
rewrite_value(Rewriter *rewriter, Place *place, Applying applying)
{
	const Place *outer = rewriter->run.place;
	int remedies = rewriter->remedies; /* a union may withdraw "fill" */
	Revision *revision;
	Jsonb *result;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (list_length(applying.blocks) == applying.ndone)
		return NULL;

	revision = palloc(sizeof(Revision));
	*revision = (Revision){.rewriter = rewriter,
						   .outer = rewriter->revision,
						   .place = place,
						   .given = place->value,
						   .applying = applying,
						   .result_context = CurrentMemoryContext};
	rewriter->run.place = place;
	rewriter->revision = revision;
	if (rewriter->enters_branches)
	{
		scratch_begin();
		list_revision_blocks(revision, applying);
		apply_new_blocks(revision);
		follow_forks(revision);
		scratch_end(revision->result_context);
	}
	else
		apply_new_blocks(revision);
	rewriter->run.place = outer;
	rewriter->revision = revision->outer;
	rewriter->remedies = remedies;
	result = revision->result;
	list_free(revision->possible_steps);
	pfree(revision);
	return result;
}

static Jsonb *
rewrite_instance(Rewriter *rewriter, JsonValue instance)
{
	const Program *program = rewriter->program;
	MemoryContext caller = scratch_begin();
	Applying applying = {NIL, 0};
	Jsonb *result;

	evaluation_begin(&rewriter->run, program, instance);
	rewriter->listed = block_set_create(program);
	applying.blocks =
		add_applying(rewriter, NIL, list_make1(program->root), instance.kind);
	if (replace_blank(rewriter, &rewriter->run.root, list_make1(program->root)))
		result = json_copy(rewriter->run.root.value);
	else
		result = rewrite_value(rewriter, &rewriter->run.root, applying);
	if (result != NULL &&
		(!rewriter->has_wrapped_object ||
		 keeps_wrapped_whole(instance, json_root(result), false)))
		return scratch_end_keeping(caller, result);
	scratch_end(caller);
	return NULL;
}

Jsonb *
apply_defaults(const Program *report_program, JsonValue instance,
			   bool enters_branches, NextValue next_value)
{
	Rewriter rewriter = {.program = report_program,
						 .enters_branches = enters_branches,
						 .now = GetCurrentTimestamp(),
						 .next_value = next_value};

	return rewrite_instance(&rewriter, instance);
}

Jsonb *
apply_remedies(const Program *report_program, JsonValue instance, int remedies)
{
	Rewriter rewriter = {.program = report_program,
						 .is_repairing = true,
						 .enters_branches = true,
						 .remedies = remedies};

	return rewrite_instance(&rewriter, instance);
}
