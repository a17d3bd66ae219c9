/*
 * supply.c
 *		Giving a container the children that it lacks, from their defaults.
 *
 * A default is rewritten like any other value, and so gets defaults of its own.
 * It is never used within itself, which ends every recursion.
 *
 * The repair step "fill" has further sources for a required property: the one
 * value that it may have, or an empty object, which is then repaired in turn.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "repair/ajv.h"
#include "repair/rewriter.h"
#include "repair/splice.h"

/* The defaults that the value in hand is part of, innermost first. */
typedef struct OpenDefault
{
	const struct OpenDefault *outer;
	JsonValue value; /* for an object that "fill" makes, its schema */
} OpenDefault;

/* The additions to one container. */
typedef struct Supply
{
	Revision *revision;
	const ChildSteps *steps;
	Splice splice;
	JsonSet *added;		   /* keys, in an object */
	Place child;		   /* the one in hand */
	OpenDefault open;	   /* its default */
	bool makes_no_objects; /* has "fill" made one in vain? */
} Supply;

/* Old drafts compile nothing beside a $ref, but a default there is meant. */
static JsonValue
default_of(const CodeBlock *block)
{
	if (block->nsteps == 1 && block->steps[0]->op == OP_REF)
		return json_field(block->source->schema, "default");
	for (int i = 0; i < block->nsteps; i++)
	{
		if (block->steps[i]->op == OP_DEFAULT)
			return block->steps[i]->value;
	}
	return JSON_ABSENT;
}

static bool
is_within_default(const Rewriter *rewriter, JsonValue value)
{
	for (const OpenDefault *open = rewriter->open; open != NULL;
		 open = open->outer)
	{
		if (open->value.data == value.data && open->value.size == value.size)
			return true;
	}
	return false;
}

/* The first default that the blocks have.  Absent if we are within it. */
static JsonValue
find_default(const Rewriter *rewriter, const List *blocks)
{
	JsonValue value = JSON_ABSENT;

	for (int i = 0; i < list_length(blocks) && !json_is_present(value); i++)
		value = default_of(list_nth(blocks, i));
	return is_within_default(rewriter, value) ? JSON_ABSENT : value;
}

static pg_noinline void
count_addition(Rewriter *rewriter, const JsonTrail *child, JsonValue value)
{
	rewriter->added_values += count_nested_values(value);
	rewriter->added_bytes += child->length + value.size;
	if (rewriter->added_values > MAX_DEFAULT_VALUES ||
		rewriter->added_bytes > MAX_DEFAULT_BYTES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("defaults add too much to the document"),
						errdetail("One call may add %d values, and %d MB.",
								  MAX_DEFAULT_VALUES,
								  MAX_DEFAULT_BYTES / (1024 * 1024))));
}

/* Gives the child in hand a value, and rewrites that. */
static void
make_child(Supply *supply, JsonValue value, JsonValue source, List *blocks)
{
	Rewriter *rewriter = supply->revision->rewriter;
	Place *child = &supply->child;

	count_addition(rewriter, &child->trail, value);
	child->value = value;
	supply->open = (OpenDefault){rewriter->open, source};
	rewriter->open = &supply->open;
	if (!rewriter->is_repairing || !passes_applying(rewriter, child, blocks))
		rewrite_value(rewriter, child, (Applying){blocks, 0});
	rewriter->open = supply->open.outer;
}

static void
supply_child(Supply *supply, JsonValue value, List *blocks)
{
	const Place *child = &supply->child;

	make_child(supply, value, value, blocks);
	splice_add(&supply->splice, json_trail_key(&child->trail), child->value);
	if (child->trail.key != NULL)
		json_set_add(supply->added, json_trail_key(&child->trail));
}

/* Returns false if the child in hand has no default. */
static bool
supply_default(Supply *supply)
{
	Rewriter *rewriter = supply->revision->rewriter;
	List *blocks = applying_to_child(rewriter, supply->steps,
									 &supply->child.trail, ALL_KINDS)
					   .blocks;
	JsonValue value = find_default(rewriter, blocks);

	if (json_is_present(value))
		supply_child(supply, value, blocks);
	list_free(blocks);
	return json_is_present(value);
}

/*
 * Takes a member in hand, and returns whether the object lacks it.  One that
 * was dropped is not missing: no default takes its place.
 */
static pg_noinline bool
turn_to_member(Supply *supply, JsonValue key)
{
	const Revision *revision = supply->revision;

	CHECK_FOR_INTERRUPTS();
	supply->child.trail.key = key.data;
	supply->child.trail.length = (int) key.size;
	return !json_has_key(revision->place->value, key) &&
		   json_set_find(supply->added, key) < 0 &&
		   (revision->result == NULL || !json_has_key(revision->given, key));
}

/* The value of a "const", or of an "enum" of one; or else absent. */
static JsonValue
find_only_value(const List *blocks)
{
	ListCell *cell;

	foreach(cell, blocks)
	{
		const CodeBlock *block = lfirst(cell);

		for (int i = 0; i < block->nsteps; i++)
		{
			int count = 0;
			const JsonValue *values =
				lists_values(block->steps[i]) ?
					listed_values(block->steps[i], &count) :
					NULL;

			if (count == 1)
				return values[0];
		}
	}
	return JSON_ABSENT;
}

/* Do the blocks take only objects, or have no type but describe properties? */
static bool
asks_for_object(const List *blocks)
{
	int kinds = ALL_KINDS;
	bool has_properties = false;
	ListCell *cell;

	foreach(cell, blocks)
	{
		const CodeBlock *block = lfirst(cell);

		for (int i = 0; i < block->nsteps; i++)
		{
			const Instruction *step = block->steps[i];

			if (lists_values(step))
				return false;
			kinds &= kinds_passing(step);
			has_properties |=
				step->op == OP_PROPERTIES || step->op == OP_REQUIRED;
		}
	}
	return kinds == OBJECTS || (kinds == ALL_KINDS && has_properties);
}

/*
 * Makes the child in hand a valid object of its required properties, if it can.
 * After one failure the container stays invalid, so its other children are not
 * tried: where schemas require each other, that would take exponential time.
 */
static bool
make_required_object(Supply *supply, List *blocks)
{
	Revision *revision = supply->revision;
	Rewriter *rewriter = revision->rewriter;
	int remedies = rewriter->remedies;
	JsonValue schema;

	if (supply->makes_no_objects || !asks_for_object(blocks))
		return false;
	schema = ((const CodeBlock *) linitial(blocks))->source->schema;
	if (is_within_default(rewriter, schema))
		return false;

	/* The new object may be at the address of one that has a verdict. */
	show_value(revision, revision->place->value);
	rewriter->remedies |= REMEDY_DEFAULTS;
	make_child(supply, json_make_container(KIND_OBJECT, NULL, 0), schema,
			   blocks);
	rewriter->remedies = remedies;
	supply->makes_no_objects =
		!passes_applying(rewriter, &supply->child, blocks);
	return !supply->makes_no_objects;
}

/* Finds the child in hand a valid value that leaves no doubt, if there is one.
 */
static bool
make_evident_child(Supply *supply, bool was_null)
{
	Rewriter *rewriter = supply->revision->rewriter;
	List *blocks = applying_to_child(rewriter, supply->steps,
									 &supply->child.trail, ALL_KINDS)
					   .blocks;
	JsonValue value = find_only_value(blocks);
	JsonValue default_value = find_default(rewriter, blocks);

	if (!json_is_present(value) && was_null)
		value = default_value;
	if (!json_is_present(value))
		return !was_null && !json_is_present(default_value) &&
			   make_required_object(supply, blocks);
	make_child(supply, value, value, blocks);
	return passes_applying(rewriter, &supply->child, blocks);
}

static bool
is_refused_null(Supply *supply, JsonValue value)
{
	Rewriter *rewriter = supply->revision->rewriter;

	supply->child.value = value;
	return counts_as_null(rewriter, value) &&
		   !passes_applying(rewriter, &supply->child,
							applying_to_child(rewriter, supply->steps,
											  &supply->child.trail,
											  KIND_BIT(value.kind))
								.blocks);
}

/*
 * The step "fill", for the required member in hand.  A null may have been
 * dropped before a branch came to require it, and is replaced all the same.
 */
static pg_noinline bool
fill_required(Supply *supply, JsonValue key, bool is_missing)
{
	const Revision *revision = supply->revision;
	JsonValue object = revision->place->value;
	int index = json_find_key(object, key.data, (int) key.size);

	if (json_set_find(supply->added, key) >= 0)
		return false;
	if (index >= 0 && !is_refused_null(supply, json_child(object, index)))
		return false;
	if (index < 0 && !is_missing &&
		!counts_as_null(
			revision->rewriter,
			json_child(revision->given, json_find_key(revision->given, key.data,
													  (int) key.size))))
		return false;
	if (!make_evident_child(supply, !is_missing))
		return false;

	if (index >= 0)
		splice_replace(&supply->splice, index, supply->child.value);
	else
		splice_add(&supply->splice, key, supply->child.value);
	json_set_add(supply->added, key);
	return true;
}

/* Gives a required member a value, as far as the repair's steps allow. */
static void
supply_member(Supply *supply, JsonValue key)
{
	int remedies = supply->revision->rewriter->remedies;
	bool is_missing = turn_to_member(supply, key);

	if ((remedies & REMEDY_FILL) && fill_required(supply, key, is_missing))
		return;
	if ((remedies & REMEDY_DEFAULTS) && is_missing)
		supply_default(supply);
}

static void
supply_names(Supply *supply, const JsonSet *names)
{
	for (int i = 0; i < names->count; i++)
	{
		if (turn_to_member(supply, names->members[i]))
			supply_default(supply);
	}
}

static pg_noinline void
supply_dynamic(Supply *supply, JsonValue recipes)
{
	const Rewriter *rewriter = supply->revision->rewriter;

	for (int i = 0; i < json_count(recipes); i++)
	{
		if (turn_to_member(supply, json_key(recipes, i)))
			supply_child(supply,
						 make_dynamic_default(json_child(recipes, i),
											  rewriter->now,
											  rewriter->next_value),
						 NIL);
	}
}

/* How many names does a step have that could be given a default? */
static int
count_fillable_names(const Instruction *step)
{
	if (step->op == OP_DYNAMIC_DEFAULTS)
		return json_count(step->value);
	if (step->op == OP_REQUIRED)
		return step->required.names->count;
	return step->op == OP_PROPERTIES ? step->nblocks : 0;
}

static Supply *
supply_begin(Revision *revision, const ChildSteps *steps)
{
	Supply *supply = palloc(sizeof(Supply));
	int nnames = 1; /* a tag, which no step need name */
	ListCell *cell;

	foreach(cell, steps->steps)
		nnames += count_fillable_names(lfirst(cell));
	*supply =
		(Supply){.revision = revision,
				 .steps = steps,
				 .splice = splice_begin(revision->place->value),
				 .added = json_set_create(nnames),
				 .child = {.up = revision->place,
						   .trail = {.up = place_trail(revision->place)}}};
	return supply;
}

/* Returns whether anything was added. */
static bool
supply_end(Supply *supply)
{
	pfree(supply->added);
	if (!splice_has_changes(&supply->splice))
		return false;
	adopt_value(supply->revision, splice_finish(&supply->splice));
	return true;
}

/* As in Ajv, any "default" comes before a dynamic one. */
static void
complete_object(Supply *supply)
{
	ListCell *cell;

	for_each_from(cell, supply->steps->steps, supply->steps->ndone)
	{
		const Instruction *step = lfirst(cell);

		if (step->op == OP_PROPERTIES)
			supply_names(supply, step->keys.names);
	}
	for_each_from(cell, supply->steps->steps, supply->steps->ndone)
	{
		const Instruction *step = lfirst(cell);

		if (step->op == OP_DYNAMIC_DEFAULTS)
			supply_dynamic(supply, step->value);
	}
}

/* An array has no holes, so the first item with no default ends it. */
static void
complete_array(Supply *supply)
{
	JsonTrail *child = &supply->child.trail;
	int length = 0;
	ListCell *cell;

	foreach(cell, supply->steps->steps)
	{
		const Instruction *step = lfirst(cell);

		if (step->op == OP_TUPLE)
			length = Max(length, step->nblocks);
	}
	child->index = json_count(supply->splice.container);
	while (child->index < length && supply_default(supply))
		child->index++;
}

/* Adds every missing child that has a default. */
void
supply_defaults(Revision *revision, const ChildSteps *steps)
{
	Supply *supply = supply_begin(revision, steps);

	if (revision->place->value.kind == KIND_OBJECT)
		complete_object(supply);
	else
		complete_array(supply);
	supply_end(supply);
}

/* Adds only required properties.  Through a dependency, one may need more. */
void
supply_required(Revision *revision, const ChildSteps *steps)
{
	bool go_on = revision->rewriter->remedies & (REMEDY_DEFAULTS | REMEDY_FILL);
	bool makes_no_objects = false;

	while (go_on)
	{
		Supply *supply = supply_begin(revision, steps);
		ListCell *cell;

		supply->makes_no_objects = makes_no_objects;
		foreach(cell, steps->steps)
		{
			const Instruction *step = lfirst(cell);

			if (!requires_names_of(step, revision->place->value))
				continue;
			for (int i = 0; i < step->required.names->count; i++)
				supply_member(supply, step->required.names->members[i]);
		}
		makes_no_objects = supply->makes_no_objects;
		go_on = supply_end(supply);
	}
}

/* Adds the tag that a union requires, if it has a value outside the union. */
bool
supply_tag(Revision *revision, JsonValue key)
{
	ChildSteps steps = list_child_steps(revision);
	Supply *supply = supply_begin(revision, &steps);

	supply_member(supply, key);
	return supply_end(supply);
}
