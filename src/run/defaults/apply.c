/*
 * apply.c
 *		Copying an instance, with what it lacks filled in.
 *
 * Each value is visited once, with the list of all blocks that apply to it
 * whatever it holds.  A block is in a list once, so references that double cost
 * nothing.  The list is in order of precedence: a schema, then the target of
 * its $ref, then its allOf.
 *
 * A default is copied by the same walk, and so gets defaults of its own.  It is
 * never used within itself, which ends every recursion.
 */
#include "postgres.h"

#include "compat.h"
#include "miscadmin.h"
#include "nodes/pg_list.h"
#include "run/applicators.h"
#include "run/defaults/ajv.h"
#include "utils/timestamp.h"

/* The defaults that the value in hand is part of, innermost first. */
typedef struct OpenDefault
{
	const struct OpenDefault *outer;
	JsonValue value;
} OpenDefault;

typedef struct Filler
{
	JsonbParseState *out;
	const OpenDefault *open;
	int64 list_number; /* of the list of blocks being made */
	int64 *listed_in;  /* by block id, the last list that has it */
	int values;		   /* added so far, with all that they contain */
	Size bytes;		   /* likewise */
	TimestampTz now;   /* one moment for the whole instance */
	NextValue next_value;
} Filler;

static void fill(Filler *filler, JsonbIteratorToken role, JsonValue value,
				 List *blocks);

static List *
begin_list(Filler *filler)
{
	filler->list_number++;
	return NIL;
}

/* Adds a block, and those that it always applies to the same value. */
static List *
gather_block(Filler *filler, List *blocks, CodeBlock *block)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (filler->listed_in[block->id] == filler->list_number)
		return blocks;
	filler->listed_in[block->id] = filler->list_number;

	blocks = lappend(blocks, block);
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		for (int j = 0; is_conjunction(step) && j < step->nblocks; j++)
			blocks = gather_block(filler, blocks, step->blocks[j]);
	}
	return blocks;
}

/* Adds the blocks that one step applies to a child. */
static List *
add_for_child(Filler *filler, List *blocks, const Instruction *step,
			  const JsonTrail *child)
{
	JsonValue key = json_trail_key(child);
	int index = -1;

	if (step->op == OP_PROPERTIES)
		index = json_set_find_string(step->keys.names, key);
	else if (step->op == OP_OTHER_PROPERTIES)
		index = is_named_or_matched(step, key) ? -1 : 0;
	else if (step->op == OP_TUPLE && child->index < step->nblocks)
		index = child->index;
	else if (step->op == OP_ITEMS && size_is_within(child->index, step->size))
		index = 0;
	else if (step->op == OP_PATTERN_PROPERTIES)
	{
		for (int i = 0; i < step->keys.npatterns; i++)
		{
			if (string_matches(step->keys.patterns[i], key))
				blocks = gather_block(filler, blocks, step->blocks[i]);
		}
	}
	return index >= 0 ? gather_block(filler, blocks, step->blocks[index]) :
						blocks;
}

/* The blocks for a child, given the steps of its container's. */
static List *
blocks_for_child(Filler *filler, const List *steps, const JsonTrail *child)
{
	List *blocks = begin_list(filler);

	for (int i = 0; i < list_length(steps); i++)
		blocks = add_for_child(filler, blocks, list_nth(steps, i), child);
	return blocks;
}

/* The steps of all the blocks that are for one kind of container. */
static List *
steps_for_kind(const List *blocks, JsonKind kind)
{
	List *steps = NIL;

	for (int i = 0; i < list_length(blocks); i++)
	{
		const CodeBlock *block = list_nth(blocks, i);

		for (int j = 0; j < block->nsteps; j++)
		{
			if (block->steps[j]->kinds == KIND_BIT(kind))
				steps =
					lappend(steps, unconstify(Instruction *, block->steps[j]));
		}
	}
	return steps;
}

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

/* The first default that the blocks have.  Absent if we are within it. */
static JsonValue
find_default(const Filler *filler, const List *blocks)
{
	JsonValue value = JSON_ABSENT;

	for (int i = 0; i < list_length(blocks) && !json_is_present(value); i++)
		value = default_of(list_nth(blocks, i));
	for (const OpenDefault *open = filler->open;
		 open != NULL && json_is_container(value); open = open->outer)
	{
		if (open->value.data == value.data)
			return JSON_ABSENT;
	}
	return value;
}

static void
count_addition(Filler *filler, int values, Size bytes)
{
	filler->values += values;
	filler->bytes += bytes;
	if (filler->values > MAX_DEFAULT_VALUES ||
		filler->bytes > MAX_DEFAULT_BYTES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("defaults add too much to the document"),
						errdetail("One call may add %d values, and %d MB.",
								  MAX_DEFAULT_VALUES,
								  MAX_DEFAULT_BYTES / (1024 * 1024))));
}

static void
push_scalar(Filler *filler, JsonbIteratorToken role, JsonValue value)
{
	JsonbValue scalar = {.type = jbvNull};

	if (value.kind == KIND_STRING)
		scalar = (JsonbValue){
			.type = jbvString,
			.val.string = {(int) value.size, unconstify(char *, value.data)}};
	else if (value.kind == KIND_NUMBER)
		scalar = (JsonbValue){.type = jbvNumeric,
							  .val.numeric = json_numeric(value)};
	else if (value.kind != KIND_NULL)
		scalar = (JsonbValue){.type = jbvBool,
							  .val.boolean = value.kind == KIND_TRUE};
	pushJsonbValue(&filler->out, role, &scalar);
}

/* Writes a child, and its key if it has one.  Frees the list. */
static void
fill_child(Filler *filler, const JsonTrail *child, JsonValue value,
		   List *blocks)
{
	if (child->key != NULL)
		push_scalar(filler, WJB_KEY, json_trail_key(child));
	if (filler->open != NULL)
		count_addition(filler, 1, 0);
	fill(filler, child->key != NULL ? WJB_VALUE : WJB_ELEM, value, blocks);
	list_free(blocks);
}

/* Writes a child that the instance lacks, if it is given a value. */
static bool
supply_child(Filler *filler, const JsonTrail *child, JsonValue value,
			 List *blocks)
{
	OpenDefault open = {filler->open, value};

	if (!json_is_present(value))
	{
		list_free(blocks);
		return false;
	}
	count_addition(filler, 0, child->length + value.size);
	filler->open = &open;
	fill_child(filler, child, value, blocks);
	filler->open = open.outer;
	return true;
}

static bool
add_default(Filler *filler, const List *steps, const JsonTrail *child)
{
	List *blocks = blocks_for_child(filler, steps, child);

	return supply_child(filler, child, find_default(filler, blocks), blocks);
}

/* How many names does a step have that could be given a default? */
static int
count_fillable_names(const Instruction *step)
{
	if (step->op == OP_DYNAMIC_DEFAULTS)
		return json_count(step->value);
	return step->op == OP_PROPERTIES ? step->nblocks : 0;
}

/* Adds the members that one step names, and that are not in "added" yet. */
static void
supply_members(Filler *filler, JsonValue object, const List *steps,
			   const Instruction *step, JsonSet *added)
{
	bool is_dynamic = step->op == OP_DYNAMIC_DEFAULTS;

	for (int i = 0; i < count_fillable_names(step); i++)
	{
		JsonValue key = is_dynamic ? json_key(step->value, i) :
									 step->keys.names->members[i];
		JsonTrail child = {.key = key.data, .length = (int) key.size};

		CHECK_FOR_INTERRUPTS();
		if (json_has_key(object, key) || json_set_find(added, key) >= 0)
			continue;
		if (is_dynamic ? supply_child(filler, &child,
									  make_dynamic_default(
										  json_child(step->value, i),
										  filler->now, filler->next_value),
									  NIL) :
						 add_default(filler, steps, &child))
			json_set_add(added, key);
	}
}

/* As in Ajv, any "default" comes before a dynamic one. */
static void
complete_object(Filler *filler, JsonValue object, const List *steps)
{
	static const Opcode sources[] = {OP_PROPERTIES, OP_DYNAMIC_DEFAULTS};
	int nnames = 0;
	JsonSet *added;

	for (int i = 0; i < list_length(steps); i++)
		nnames += count_fillable_names(list_nth(steps, i));
	if (nnames == 0)
		return;

	added = json_set_create(nnames);
	for (Size source = 0; source < lengthof(sources); source++)
	{
		for (int i = 0; i < list_length(steps); i++)
		{
			const Instruction *step = list_nth(steps, i);

			if (step->op == sources[source])
				supply_members(filler, object, steps, step, added);
		}
	}
	pfree(added);
}

/* An array has no holes, so the first item with no default ends it. */
static void
complete_array(Filler *filler, JsonValue array, const List *steps)
{
	JsonTrail child = {.index = json_count(array)};
	int length = 0;

	for (int i = 0; i < list_length(steps); i++)
	{
		const Instruction *step = list_nth(steps, i);

		if (step->op == OP_TUPLE)
			length = Max(length, step->nblocks);
	}
	while (child.index < length && add_default(filler, steps, &child))
		child.index++;
}

static JsonbValue *
fill_container(Filler *filler, JsonValue container, const List *blocks)
{
	bool is_object = container.kind == KIND_OBJECT;
	List *steps = steps_for_kind(blocks, container.kind);
	JsonCursor keys = json_keys(container);
	JsonCursor children = json_children(container);

	pushJsonbValue(&filler->out, is_object ? WJB_BEGIN_OBJECT : WJB_BEGIN_ARRAY,
				   NULL);
	for (int i = 0; i < json_count(container); i++)
	{
		JsonTrail child = json_trail_next(NULL, container, &keys, i);
		JsonValue value = json_next(&children);

		fill_child(filler, &child, value,
				   json_has_kind(value, STRINGS | ARRAYS | OBJECTS) ?
					   blocks_for_child(filler, steps, &child) :
					   NIL);
	}
	if (is_object)
		complete_object(filler, container, steps);
	else
		complete_array(filler, container, steps);
	list_free(steps);
	return pushJsonbValue(&filler->out,
						  is_object ? WJB_END_OBJECT : WJB_END_ARRAY, NULL);
}

static JsonValue
transform(JsonValue string, const List *blocks)
{
	for (int i = 0; i < list_length(blocks); i++)
	{
		const CodeBlock *block = list_nth(blocks, i);

		for (int j = 0; j < block->nsteps; j++)
		{
			if (block->steps[j]->op == OP_TRANSFORM)
				string = transform_string(block, block->steps[j], string);
		}
	}
	return string;
}

/* "role" is WJB_VALUE or WJB_ELEM. */
static void
fill(Filler *filler, JsonbIteratorToken role, JsonValue value, List *blocks)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (json_is_container(value))
		fill_container(filler, value, blocks);
	else
		push_scalar(filler, role,
					value.kind == KIND_STRING ? transform(value, blocks) :
												value);
}

/* This leaves much in the current memory context. */
Jsonb *
apply_defaults(const Program *report_program, JsonValue instance,
			   NextValue next_value)
{
	Filler filler = {.listed_in =
						 palloc0(report_program->nblocks * sizeof(int64)),
					 .now = GetCurrentTimestamp(),
					 .next_value = next_value};
	List *blocks =
		gather_block(&filler, begin_list(&filler), report_program->root);

	json_require_unicode(instance);
	if (json_is_container(instance))
		return JsonbValueToJsonb(fill_container(&filler, instance, blocks));
	return json_copy(
		instance.kind == KIND_STRING ? transform(instance, blocks) : instance);
}
