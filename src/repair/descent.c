/*
 * descent.c
 *		Rewriting the children that a container has, and dropping properties.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "repair/rewriter.h"
#include "repair/splice.h"
#include "report/demands.h"

/* The pass over one container's children. */
typedef struct ChildPass
{
	JsonCursor keys;
	JsonCursor children;
	Place child; /* the one in hand */
	Splice splice;
} ChildPass;

/* Is this a step by which the object must have every one of some names? */
bool
requires_names_of(const Instruction *step, JsonValue object)
{
	return step->op == OP_REQUIRED && requires_all(step) &&
		   (!json_is_present(step->value) || json_has_key(object, step->value));
}

static bool
is_required_member(const ChildSteps *steps, JsonValue object, JsonValue key)
{
	ListCell *cell;

	foreach(cell, steps->steps)
	{
		const Instruction *step = lfirst(cell);

		if (requires_names_of(step, object) &&
			json_set_find_string(step->required.names, key) >= 0)
			return true;
	}
	return false;
}

/* A StepTest for false, and for {"not": {}}, by which old drafts say it. */
static bool
note_refusal(const Instruction *step, void *state)
{
	bool *refuses_all = state;

	*refuses_all = step->op == OP_FAIL ||
				   (step->op == OP_NOT && step->kinds == ALL_KINDS &&
					step->blocks[0]->nsteps == 0);
	return *refuses_all;
}

/* Is the key forbidden as additional or unevaluated, whatever its value? */
static bool
is_unknown_member(const ChildSteps *steps, JsonValue key)
{
	bool refuses_all = false;

	for (int i = 0; !refuses_all && i < list_length(steps->steps); i++)
	{
		const Instruction *step = list_nth(steps->steps, i);

		if (step->op == OP_UNEVALUATED || (step->op == OP_OTHER_PROPERTIES &&
										   !is_named_or_matched(step, key)))
			search_steps(step->blocks[0], note_refusal, &refuses_all);
	}
	return refuses_all;
}

/* For a child that fails. */
static pg_noinline bool
should_drop(const Revision *revision, const ChildSteps *steps,
			const Place *child)
{
	int remedies = revision->rewriter->remedies;
	JsonValue container = revision->place->value;
	JsonValue key = json_trail_key(&child->trail);

	if (container.kind != KIND_OBJECT)
		return false;
	if ((remedies & REMEDY_DROP_NULLS) && child->value.kind == KIND_NULL &&
		!is_required_member(steps, container, key))
		return true;
	return (remedies & REMEDY_DROP_UNKNOWN) && is_unknown_member(steps, key);
}

static void
rewrite_child(Revision *revision, const ChildSteps *steps, Place *child,
			  Splice *splice)
{
	Rewriter *rewriter = revision->rewriter;
	Applying applying = applying_to_child(rewriter, steps, &child->trail,
										  KIND_BIT(child->value.kind));

	if (list_length(applying.blocks) > applying.ndone &&
		!(rewriter->is_repairing &&
		  passes_applying(rewriter, child, applying.blocks)))
	{
		if (should_drop(revision, steps, child))
			splice_replace(splice, child->trail.index, JSON_ABSENT);
		else if (rewrite_value(rewriter, child, applying) != NULL)
			splice_replace(splice, child->trail.index, child->value);
	}
	list_free(applying.blocks);
}

static pg_noinline ChildPass *
child_pass_begin(const Place *place)
{
	ChildPass *pass = palloc(sizeof(ChildPass));

	*pass = (ChildPass){.keys = json_keys(place->value),
						.children = json_children(place->value),
						.child = {.up = place},
						.splice = splice_begin(place->value)};
	return pass;
}

static pg_noinline void
child_pass_advance(ChildPass *pass, int index)
{
	Place *child = &pass->child;

	CHECK_FOR_INTERRUPTS();
	child->trail = json_trail_next(place_trail(child->up),
								   pass->splice.container, &pass->keys, index);
	child->value = json_next(&pass->children);
}

/* "skipped" has a flag for each child, or is NULL. */
void
rewrite_children(Revision *revision, const ChildSteps *steps,
				 const bool *skipped)
{
	ChildPass *pass = child_pass_begin(revision->place);
	int count = json_count(revision->place->value);
	int kinds = revision->rewriter->is_repairing ? ALL_KINDS :
												   STRINGS | ARRAYS | OBJECTS;

	for (int i = 0; i < count; i++)
	{
		child_pass_advance(pass, i);
		if (json_has_kind(pass->child.value, kinds) &&
			(skipped == NULL || !skipped[i]))
			rewrite_child(revision, steps, &pass->child, &pass->splice);
	}
	if (splice_has_changes(&pass->splice))
		adopt_value(revision, splice_finish(&pass->splice));
}
