/*
 * data.c
 *		Completing an instruction with a value from the instance.
 *
 * The rules are Ajv's: a keyword passes if its pointer leads nowhere, and fails
 * if it leads to a value that the keyword cannot take.
 */
#include "postgres.h"

#include "json/print.h"
#include "json/scratch.h"
#include "run/data.h"
#include "run/handlers.h"

#define LENGTH_SUFFIX "/length"

/* JavaScript gives arrays and strings a "length", and schemas count on it. */
static JsonValue
find_length(JsonValue start, const char *pointer, int length)
{
	int prefix = length - (int) strlen(LENGTH_SUFFIX);
	JsonValue parent;

	if (prefix < 0 ||
		memcmp(pointer + prefix, LENGTH_SUFFIX, strlen(LENGTH_SUFFIX)) != 0)
		return JSON_ABSENT;
	parent = json_pointer_find(start, pointer, prefix);
	if (parent.kind == KIND_ARRAY)
		return json_from_integer(json_count(parent));
	if (parent.kind == KIND_STRING)
		return json_from_integer(json_string_length(parent));
	return JSON_ABSENT;
}

/* What a pointer leads to from run->place, which may be absent. */
JsonValue
follow_data_pointer(const Evaluation *run, const JsonRelativePointer *pointer)
{
	const Place *place =
		pointer->levels_up == FROM_ROOT ? &run->root : run->place;
	JsonValue value;

	for (int i = 0; i < pointer->levels_up && place != NULL; i++)
		place = place->up;
	if (place == NULL || (pointer->wants_key && place->up == NULL))
		return JSON_ABSENT;
	if (pointer->wants_key)
		return place->trail.key != NULL ? json_trail_key(&place->trail) :
										  json_from_integer(place->trail.index);

	value = json_pointer_find(place->value, pointer->rest, pointer->length);
	if (json_is_present(value))
		return value;
	return find_length(place->value, pointer->rest, pointer->length);
}

/* For the opcodes of the keywords that may be given a $data reference. */
static int
operand_kinds(Opcode op)
{
	switch (op)
	{
		case OP_CONST:
			return ALL_KINDS;
		case OP_ENUM:
		case OP_REQUIRED:
			return ARRAYS;
		case OP_PATTERN:
		case OP_FORMAT:
			return STRINGS;
		case OP_UNIQUE_ITEMS:
			return BOOLEANS;
		case OP_MINIMUM:
		case OP_MAXIMUM:
		case OP_MULTIPLE_OF:
		case OP_LENGTH:
		case OP_COUNT:
			return NUMBERS;
		case OP_FAIL:
		case OP_TYPE:
		case OP_EXCEPT:
		case OP_CONTENT:
		case OP_PATTERN_REQUIRED:
		case OP_DEEP_REQUIRED:
		case OP_UNIQUE_PROPERTY:
		case OP_DATA:
		case ANY_NOTE:
		case ANY_CHILD_APPLICATOR:
		case ANY_IN_PLACE_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	unexpected_opcode(op);
}

static Binding
bind_pattern(Instruction *bound)
{
	Utf8String text = json_utf8(bound->value);
	RegexProblem problem;

	/* A pattern that is legal but cannot be run raises its error when used. */
	if (!regex_check(text.data, text.length, 0, &problem) &&
		problem.sqlstate == ERRCODE_INVALID_PARAMETER_VALUE)
		return DATA_UNFIT;
	bound->regex = regex_create(text.data, text.length, REGEX_FROM_DATA);
	return DATA_BOUND;
}

static Binding
bind_required(Instruction *bound)
{
	JsonSet *names = json_set_of_items(bound->value);

	if ((names->kinds & ~STRINGS) != 0)
		return DATA_UNFIT;
	bound->required.names = names;
	bound->required.present = (SizeRange){names->count, names->count};
	bound->value = JSON_ABSENT;
	return DATA_BOUND;
}

/* Makes the instruction that an OP_DATA means at run->place.  Allocates. */
Binding
bind_data(Evaluation *run, const Instruction *step, Instruction *bound)
{
	JsonValue operand = follow_data_pointer(run, step->data.pointer);

	*bound = *step->data.model;
	bound->value = operand;
	if (!json_is_present(operand))
		return bound->op == OP_CONST ? DATA_MISSING : DATA_PASSES;
	if (!json_has_kind(operand, operand_kinds(bound->op)))
		return DATA_UNFIT;
	charge_for_bytes(run, operand);

	switch ((Opcode) bound->op)
	{
		case OP_ENUM:
			bound->set = json_set_of_items(operand);
			return DATA_BOUND;
		case OP_LENGTH:
		case OP_COUNT:
			if (bound->size.min == SIZE_FROM_DATA)
				bound->size.min = json_round_count(operand, true);
			else
				bound->size.max = json_round_count(operand, false);
			return DATA_BOUND;
		case OP_PATTERN:
			return bind_pattern(bound);
		case OP_FORMAT:
			bound->format.check = format_lookup(
				operand.data, (int) operand.size, bound->format.draft);
			return bound->format.check != NULL ? DATA_BOUND : DATA_PASSES;
		case OP_REQUIRED:
			return bind_required(bound);
		case OP_UNIQUE_ITEMS:
			return operand.kind == KIND_TRUE ? DATA_BOUND : DATA_PASSES;
		case OP_CONST:
		case OP_MINIMUM:
		case OP_MAXIMUM:
		case OP_MULTIPLE_OF:
			return DATA_BOUND;
		case OP_FAIL:
		case OP_TYPE:
		case OP_EXCEPT:
		case OP_CONTENT:
		case OP_PATTERN_REQUIRED:
		case OP_DEEP_REQUIRED:
		case OP_UNIQUE_PROPERTY:
		case OP_DATA:
		case ANY_NOTE:
		case ANY_CHILD_APPLICATOR:
		case ANY_IN_PLACE_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	unexpected_opcode(bound->op);
}

bool
run_data(Evaluation *run, const Instruction *step, JsonValue value)
{
	MemoryContext caller = scratch_begin();
	Instruction bound;
	Binding binding = bind_data(run, step, &bound);
	bool verdict = binding == DATA_BOUND ? run_step(run, &bound, value) :
										   binding == DATA_PASSES;

	scratch_end(caller);
	return verdict;
}

/* The index of the case that JavaScript's spelling of a scalar names, or -1. */
static int
find_case(JsonValue cases, JsonValue selector)
{
	StringInfoData text;

	if (selector.kind == KIND_STRING)
		return json_find_key(cases, selector.data, (int) selector.size);

	initStringInfo(&text);
	if (selector.kind == KIND_NUMBER)
		appendStringInfoString(&text,
							   numeric_normalize(json_numeric(selector)));
	else
		json_append_compact(&text, selector, PG_INT32_MAX);
	return json_find_key(cases, text.data, text.len);
}

/* choose_block(), for an OP_SELECT. */
const CodeBlock *
choose_case(Evaluation *run, const Instruction *step, bool *verdict)
{
	MemoryContext caller = scratch_begin();
	JsonValue selector = step->select.pointer != NULL ?
							 follow_data_pointer(run, step->select.pointer) :
							 step->value;
	const CodeBlock *block = NULL;

	*verdict = !json_is_container(selector);
	if (json_is_present(selector) && *verdict)
	{
		int index = find_case(step->select.cases, selector);

		block = step->blocks[index >= 0 ? index : step->nblocks - 1];
	}
	scratch_end(caller);
	return block;
}
