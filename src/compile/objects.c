/*
 * objects.c
 *		Compiling the keywords for objects.
 */
#include "postgres.h"

#include "compile/compiler.h"
#include "miscadmin.h"
#include "schema/inheritance.h"
#include "schema/lenient.h"

static JsonSet *
set_of_one(JsonValue value)
{
	JsonSet *set = json_set_create(1);

	json_set_add(set, value);
	return set;
}

/* Requires all the names.  Given a trigger, only of objects with that key. */
static Instruction *
emit_required(Compiler *compiler, const SchemaKeyword *keyword, JsonSet *names,
			  JsonValue trigger)
{
	Instruction *step = emit(compiler, keyword, OP_REQUIRED, 0);

	step->value = trigger;
	step->required.names = names;
	step->required.present = (SizeRange){names->count, names->count};
	return step;
}

void
compile_required(Compiler *compiler, const SchemaKeyword *keyword)
{
	Instruction *step;

	if (keyword->is_data)
	{
		emit(compiler, keyword, OP_REQUIRED, 0);
		return;
	}
	if (json_count(keyword->value) == 0)
		return;

	step = emit_required(compiler, keyword, json_set_of_items(keyword->value),
						 JSON_ABSENT);
	if (keyword->id == KW_ANY_REQUIRED)
		step->required.present.min = 1;
	else if (keyword->id == KW_ONE_REQUIRED)
		step->required.present = (SizeRange){1, 1};
	else if (keyword->id == KW_PROHIBITED)
		step->required.present = (SizeRange){0, 0};
}

void
compile_all_required(Compiler *compiler, const SchemaKeyword *keyword)
{
	if (keyword->value.kind == KIND_TRUE)
		emit_required(compiler, keyword,
					  json_set_of_keys(
						  schema_keyword(keyword->node, KW_PROPERTIES)->value),
					  JSON_ABSENT);
}

void
compile_pattern_required(Compiler *compiler, const SchemaKeyword *keyword)
{
	for (int i = 0; i < json_count(keyword->value); i++)
	{
		Instruction *step = emit(compiler, keyword, OP_PATTERN_REQUIRED, 0);

		step->value = json_child(keyword->value, i);
		step->regex = regex_for(compiler, step->value,
								lenient_regex_flags(keyword->node));
	}
}

void
compile_deep_required(Compiler *compiler, const SchemaKeyword *keyword)
{
	for (int i = 0; i < json_count(keyword->value); i++)
		emit(compiler, keyword, OP_DEEP_REQUIRED, 0)->value =
			json_child(keyword->value, i);
}

/* Also dependentRequired and dependentSchemas, which each have one form. */
void
compile_dependencies(Compiler *compiler, const SchemaKeyword *keyword)
{
	JsonCursor keys = json_keys(keyword->value);
	JsonCursor values = json_children(keyword->value);

	for (int i = 0; i < json_count(keyword->value); i++)
	{
		JsonValue trigger = json_next_key(&keys);
		JsonValue needed = json_next(&values);

		if (needed.kind == KIND_ARRAY)
			emit_required(compiler, keyword, json_set_of_items(needed),
						  trigger);
		else if (needed.kind == KIND_STRING)
			emit_required(compiler, keyword, set_of_one(needed), trigger);
		else
		{
			Instruction *step = emit(compiler, keyword, OP_DEPENDENT, 1);

			step->value = trigger;
			step->blocks[0] = block_for(compiler, keyword->subschemas[i]);
		}
	}
}

void
compile_property_names(Compiler *compiler, const SchemaKeyword *keyword)
{
	emit_applicator(compiler, keyword, OP_PROPERTY_NAMES);
}

void
compile_properties(Compiler *compiler, const SchemaKeyword *keyword)
{
	JsonSet *names = json_set_of_keys(keyword->value);
	const Dialect *dialect = &keyword->node->resource->dialect;

	for (int i = 0;
		 i < names->count && keyword_is_active(KW_REQUIRED_FLAG, dialect); i++)
	{
		const SchemaNode *property = keyword->subschemas[i];
		Instruction *step;

		if (!requires_itself(property))
			continue;
		step = emit_required(compiler, keyword, set_of_one(names->members[i]),
							 JSON_ABSENT);
		if (compiler->purpose == FOR_REPORTS)
			step->trail = json_trail_extend(property->trail, "required", 8);
	}
	emit_applicator(compiler, keyword, OP_PROPERTIES)->keys.names = names;
}

void
compile_pattern_properties(Compiler *compiler, const SchemaKeyword *keyword)
{
	Instruction *step =
		emit_applicator(compiler, keyword, OP_PATTERN_PROPERTIES);
	JsonCursor keys = json_keys(keyword->value);

	step->keys.npatterns = step->nblocks;
	step->keys.patterns = palloc(step->nblocks * sizeof(Regex *));
	for (int i = 0; i < step->nblocks; i++)
		step->keys.patterns[i] = regex_for(compiler, json_next_key(&keys),
										   lenient_regex_flags(keyword->node));
}

/* The rows of its two siblings come first, so their steps are there. */
void
compile_additional_properties(Compiler *compiler, const SchemaKeyword *keyword)
{
	Instruction *step = emit_applicator(compiler, keyword, OP_OTHER_PROPERTIES);
	ListCell *cell;

	foreach(cell, compiler->steps)
	{
		const Instruction *sibling = lfirst(cell);

		if (sibling->op == OP_PROPERTIES)
			step->keys.names = sibling->keys.names;
		else if (sibling->op == OP_PATTERN_PROPERTIES)
		{
			step->keys.patterns = sibling->keys.patterns;
			step->keys.npatterns = sibling->keys.npatterns;
		}
	}
}

/* An unescaped token as a string in a jsonb of its own, as a set needs it. */
static JsonValue
token_as_value(const JsonPointerReader *reader)
{
	return json_root(
		json_copy((JsonValue){reader->token, reader->length, KIND_STRING}));
}

/*
 * A block that applies "target" at the end of what the reader has left.  As in
 * Ajv, a value on the way may be missing, but must not be of the wrong type.
 */
static CodeBlock *
compile_descent(Compiler *compiler, const SchemaKeyword *keyword,
				JsonPointerReader *reader, const SchemaNode *target)
{
	Instruction *type;
	Instruction *member;
	Instruction *item;
	int index;

	check_stack_depth();
	if (!json_pointer_read(reader))
		return block_for(compiler, target);

	index = json_pointer_index(reader->token, reader->length);
	type = make_step(compiler, keyword, OP_TYPE, 0);
	type->kinds = ALL_KINDS;
	type->type.kinds = index >= 0 ? OBJECTS | ARRAYS : OBJECTS;
	member = make_step(compiler, keyword, OP_PROPERTIES, 1);
	member->keys.names = set_of_one(token_as_value(reader));
	member->blocks[0] = compile_descent(compiler, keyword, reader, target);
	if (index < 0)
		return make_part(compiler, list_make2(type, member));

	item = make_step(compiler, keyword, OP_ITEMS, 1);
	item->kinds = ARRAYS;
	item->size = (SizeRange){index, index};
	item->blocks[0] = member->blocks[0];
	return make_part(compiler, list_make3(type, member, item));
}

void
compile_deep_properties(Compiler *compiler, const SchemaKeyword *keyword)
{
	Instruction *step =
		emit(compiler, keyword, OP_ALL_OF, keyword->nsubschemas);

	for (int i = 0; i < step->nblocks; i++)
	{
		JsonValue pointer = json_key(keyword->value, i);
		JsonPointerReader reader =
			json_pointer_reader(pointer.data, (int) pointer.size);

		step->blocks[i] =
			compile_descent(compiler, keyword, &reader, keyword->subschemas[i]);
	}
}
