/*
 * descent.c
 *		Rewriting the children that a container has, and dropping properties.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "repair/rewriter.h"
#include "repair/splice.h"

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

/* With "blanks", makes a "" null if these blocks take that. */
bool
replace_blank(Rewriter *rewriter, Place *place, const List *blocks)
{
	JsonValue value = place->value;

	if (!(rewriter->remedies & REMEDY_BLANKS) || !is_empty_string(value))
		return false;
	place->value = (JsonValue){"", 0, KIND_NULL};
	if (passes_applying(rewriter, place, blocks))
		return true;
	place->value = value;
	return false;
}

/* For a child that fails.  Null has its own blocks, as beside "nullable". */
static pg_noinline bool
replace_blank_child(Rewriter *rewriter, const ChildSteps *steps, Place *child)
{
	List *blocks;
	bool is_replaced;

	if (!is_empty_string(child->value))
		return false;
	blocks = applying_to_child(rewriter, steps, &child->trail, NULLS).blocks;
	is_replaced = replace_blank(rewriter, child, blocks);
	list_free(blocks);
	return is_replaced;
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
	if ((((remedies & REMEDY_DROP_NULLS) && child->value.kind == KIND_NULL) ||
		 ((remedies & REMEDY_BLANKS) && is_empty_string(child->value))) &&
		!is_required_member(steps, container, key))
		return true;
	return (remedies & REMEDY_DROP_UNKNOWN) &&
		   is_unknown_member(revision->rewriter, steps, key);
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
		bool is_nulled = replace_blank_child(rewriter, steps, child);

		if (!is_nulled && should_drop(revision, steps, child))
			splice_replace(splice, child->trail.index, JSON_ABSENT);
		else if (is_nulled || rewrite_value(rewriter, child, applying) != NULL)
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
