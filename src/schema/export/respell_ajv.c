/*
 * respell_ajv.c
 *		The keywords of the ajv set that take several of 2020-12's to say.
 */
#include "postgres.h"

#include "json/number.h"
#include "json/print.h"
#include "miscadmin.h"
#include "schema/export/exporter.h"

/* To reach an item, "prefixItems" must list all those before it. */
#define MAX_SPELT_INDEX 1000

/* Which keys an object must have, or lack. */
void
respell_presence(Rendition *out, const SchemaKeyword *keyword)
{
	JsonValue names = without_repeats(keyword->value);
	JsonValue object = string_of("object");
	List *branches = NIL;

	for (int i = 0; i < json_count(names); i++)
	{
		JsonValue name = json_child(names, i);

		if (keyword->id == KW_PATTERN_REQUIRED)
		{
			JsonValue mismatch = OBJECT_OF(
				{"not",
				 OBJECT_OF({"pattern", respell_pattern(out, keyword, name)})});

			put_keyword(
				out, "not",
				OBJECT_OF({"type", object}, {"propertyNames", mismatch}));
		}
		else
			branches = with_item(
				branches, OBJECT_OF({"required", json_make_array(&name, 1)}));
	}
	if (branches == NIL)
		return;
	if (keyword->id == KW_ANY_REQUIRED)
		put_keyword(out, "anyOf", array_of_items(branches));
	else if (keyword->id == KW_PROHIBITED)
		put_keyword(
			out, "not",
			OBJECT_OF({"type", object}, {"anyOf", array_of_items(branches)}));
	else
		put_conjunct(
			out, OBJECT_OF(
					 {"if", OBJECT_OF({"type", object})},
					 {"then", OBJECT_OF({"oneOf", array_of_items(branches)})}));
}

/*
 * A schema that applies "target" at the end of what the reader has left, as
 * compile_descent() does.  At the top it passes whatever is no object.
 */
static JsonValue
descent_to(Rendition *out, const SchemaKeyword *keyword,
		   JsonPointerReader *reader, JsonValue target, bool is_top)
{
	bool is_required = keyword->id == KW_DEEP_REQUIRED;
	Rendition step = {.exporter = out->exporter, .from = out->from};
	JsonValue types[] = {string_of("object"), string_of("array")};
	JsonValue key;
	List *items = NIL;
	int index;

	check_stack_depth();
	if (!json_pointer_read(reader))
		return target;
	key = json_make_string(reader->token, reader->length);
	index = is_top ? -1 : json_pointer_index(reader->token, reader->length);
	target = descent_to(out, keyword, reader, target, false);

	if (!is_top)
		put_keyword(&step, "type",
					index < 0 ? types[0] : json_make_array(types, 2));
	put_keyword(&step, "properties",
				object_of_pairs(with_pair(NIL, key, target)));
	if (is_required)
		step.required = with_item(NIL, key);
	if (is_required && index >= 0)
		put_keyword(&step, "minItems", json_from_integer((int64) index + 1));
	if (index > MAX_SPELT_INDEX)
		note_loss(out, keyword, LOSS_KEYWORD);
	for (int i = 0; i <= index && index <= MAX_SPELT_INDEX; i++)
		items = with_item(items, i < index ? EMPTY_SCHEMA : target);
	put_keyword(&step, "prefixItems", array_of_items(items));
	return finish_rendition(&step);
}

void
respell_deep(Rendition *out, const SchemaKeyword *keyword)
{
	bool is_required = keyword->id == KW_DEEP_REQUIRED;

	for (int i = 0; i < json_count(keyword->value); i++)
	{
		JsonValue pointer = is_required ? json_child(keyword->value, i) :
										  json_key(keyword->value, i);
		JsonPointerReader reader =
			json_pointer_reader(pointer.data, (int) pointer.size);
		JsonValue target = is_required ?
							   EMPTY_SCHEMA :
							   export_subschema(out, keyword->subschemas[i]);
		JsonValue descent = descent_to(out, keyword, &reader, target, true);

		CHECK_FOR_INTERRUPTS();
		put_conjunct(out, is_required ?
							  unseen_by_unevaluated(out, OBJECTS, descent) :
							  descent);
	}
}

/* With no $data, the case is the same for every document. */
void
respell_select(Rendition *out, const SchemaKeyword *keyword)
{
	const SchemaKeyword *cases = schema_keyword(keyword->node, KW_SELECT_CASES);
	JsonValue name = keyword->value;
	const SchemaNode *chosen;
	int index;

	if (name.kind == KIND_NUMBER)
		name = string_of(numeric_normalize(json_numeric(name)));
	else if (name.kind != KIND_STRING)
		name = string_of(json_excerpt(name));
	index = json_find_key(cases->value, name.data, (int) name.size);
	chosen = index >= 0 ? cases->subschemas[index] :
						  schema_subschema(keyword->node, KW_SELECT_DEFAULT);
	if (chosen != NULL)
		put_conjunct(out, export_subschema(out, chosen));
}
