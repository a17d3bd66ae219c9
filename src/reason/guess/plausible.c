/*
 * plausible.c
 *		Giving a solution's strings the look of real ones.
 *
 * The simplest solution of {"type": "string", "format": "uuid"} is "", if the
 * format is not asserted.  We offer a typical value in place of each string
 * that is empty or has a format, and keep those that leave it a solution.
 */
#include "postgres.h"

#include "json/build.h"
#include "miscadmin.h"
#include "reason/guess/guess.h"
#include "run/applicators.h"

typedef struct Dresser
{
	Prover *prover;
	Evaluation run;
	Map *strings; /* a format, or else a property's name, to a JsonValue */
} Dresser;

static bool
add_applied_block(Evaluation *run, const CodeBlock *block, JsonValue value,
				  void *state)
{
	List **blocks = state;

	*blocks = list_append_unique_ptr(*blocks, unconstify(CodeBlock *, block));
	return true;
}

static bool
add_child_block(Evaluation *run, const CodeBlock *block, JsonValue value,
				void *state)
{
	return add_applied_block(run, block, value,
							 (List **) state + run->place->trail.index);
}

/* For a string that no typical one fits.  Absent if it must be empty. */
static JsonValue
invent_fitting_string(Prover *prover, const List *blocks)
{
	List *claims =
		list_make2_int(is_of_kind(prover, STRINGS),
					   has_size(prover, STRINGS, (SizeRange){1, PG_INT64_MAX}));
	ListCell *cell;

	foreach(cell, blocks)
	{
		const CodeBlock *block = lfirst(cell);

		for (int i = 0; i < block->nsteps; i++)
		{
			const Instruction *step = block->steps[i];

			if (step->op == OP_LENGTH)
				claims =
					lappend_int(claims, has_size(prover, STRINGS, step->size));
			else if (step->op == OP_PATTERN)
				claims =
					lappend_int(claims, matches_pattern(prover, step->regex));
		}
	}
	if (solve(prover, claims).standing != SOLVED)
		return JSON_ABSENT;
	return invent(prover, claims, PLAIN_ALLOWANCE, 0);
}

static bool
passes_all(Dresser *dresser, const List *blocks, JsonValue string)
{
	bool passes = json_is_present(string);

	for (int i = 0; passes && i < list_length(blocks); i++)
		passes = run_block(&dresser->run, list_nth(blocks, i), string);
	return passes;
}

static JsonValue
dress_string(Dresser *dresser, const List *blocks, JsonValue name,
			 JsonValue string)
{
	Looks looks = {.name = name};
	JsonValue key;
	JsonValue *typical;
	JsonValue fitting;
	ListCell *cell;

	foreach(cell, blocks)
	{
		JsonValue format =
			json_field(((CodeBlock *) lfirst(cell))->source->schema, "format");

		if (format.kind == KIND_STRING)
			looks.format = format;
	}
	if (string.size > 0 && !json_is_present(looks.format))
		return string;

	key = json_is_present(looks.format) ? looks.format :
		  json_is_present(name)			? name :
										  string;
	typical = map_get(dresser->strings, key.data, key.size);
	if (typical == NULL)
	{
		typical = palloc(sizeof(JsonValue));
		*typical = invent_string(dresser->prover, NIL, looks);
		map_put(dresser->strings, key.data, key.size, typical);
	}
	if (passes_all(dresser, blocks, *typical))
		return *typical;
	if (string.size > 0)
		return string;
	fitting = invent_fitting_string(dresser->prover, blocks);
	return passes_all(dresser, blocks, fitting) ? fitting : string;
}

/* "blocks" are those that the value's container applies to it. */
static JsonValue
dress_value(Dresser *dresser, List *blocks, JsonValue name, JsonValue value)
{
	int count = json_is_container(value) ? json_count(value) : 0;
	List **child_blocks;
	JsonPair *pairs;

	check_stack_depth();
	if (count == 0 && value.kind != KIND_STRING)
		return value;
	child_blocks = palloc0(count * sizeof(List *));
	for (int i = 0; i < list_length(blocks); i++)
	{
		const CodeBlock *block = list_nth(blocks, i);

		for (int j = 0; j < block->nsteps; j++)
		{
			const Instruction *step = block->steps[j];

			if (!OP_IS_APPLICATOR(step->op) ||
				!json_has_kind(value, step->kinds))
				continue;
			spend(dresser->prover, (1 + step->nblocks) * 4 + value.size / 32);
			if (OP_IS_IN_PLACE(step->op))
				visit_in_place(&dresser->run, step, value, add_applied_block,
							   &blocks);
			else if (step->op != OP_PROPERTY_NAMES && step->op != OP_CONTAINS)
				visit_children(&dresser->run, step, value, add_child_block,
							   child_blocks);
		}
	}
	spend(dresser->prover, 8 + value.size / 32);
	spend_on_matches(dresser->prover);
	if (count == 0)
		return dress_string(dresser, blocks, name, value);

	pairs = json_take_apart(value, 0);
	for (int i = 0; i < count; i++)
		pairs[i].value = dress_value(
			dresser, child_blocks[i],
			value.kind == KIND_OBJECT ? pairs[i].key : name, pairs[i].value);
	return json_make_container(value.kind, pairs, count);
}

void
make_plausible(Prover *prover, const List *claims, const Program *program,
			   JsonValue *value)
{
	Dresser dresser = {.prover = prover, .strings = map_create()};
	JsonValue dressed;

	/* $data would need each value's place, which this walk does not keep. */
	if (program->reads_place)
		return;
	evaluation_begin(&dresser.run, program, *value);
	dressed =
		dress_value(&dresser, list_make1(program->root), JSON_ABSENT, *value);
	evaluation_end(&dresser.run);
	blend_value(prover, claims, value, dressed);
}
