/*
 * shape.c
 *		The shapes of keywords' values.
 *
 * The table here stands in for validating a schema against its draft's
 * meta-schema.  It is faster, and can say what was expected.  Rules that go
 * beyond a value's kind are in shape_standard.c and shape_ajv.c.
 */
#include "postgres.h"

#include "json/parse.h"
#include "json/print.h"
#include "miscadmin.h"
#include "schema/lenient.h"
#include "schema/shape.h"
#include "schema/shape_ajv.h"
#include "schema/shape_standard.h"

#define SCHEMAS (OBJECTS | BOOLEANS)

typedef struct ShapeRow
{
	int kinds;				 /* that the value may have */
	const char *description; /* completes "expected ..." */
	ValueCheck *check;		 /* of the value, if its kind is not enough */
	ValueCheck *check_child; /* of each of its children */
	SubschemaLayout layout;
	int other_children; /* kinds of child that are not subschemas */
} ShapeRow;

static const ShapeRow *shape_of(KeywordId id);

/* Recognises a boolean or a number that was put in quotes. */
static const char *
hint_for_string(JsonValue found)
{
	const char *text = json_cstring(found);

	if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0 ||
		(text[0] != '\0' && text[strspn(text, "0123456789-.")] == '\0'))
		return psprintf("Drop the quotes around %s.", text);
	return NULL;
}

void
shape_refuse_with_hint(const SchemaDocument *document, const JsonTrail *trail,
					   const char *expected, JsonValue found, const char *hint)
{
	if (hint == NULL && found.kind == KIND_STRING)
		hint = hint_for_string(found);
	schema_refuse(
		document, trail,
		psprintf("expected %s, found %s", expected, json_excerpt(found)), hint);
	pg_unreachable();
}

void
shape_refuse(const SchemaKeyword *keyword, const JsonTrail *trail,
			 const char *expected, JsonValue found)
{
	shape_refuse_with_hint(keyword->node->resource->document, trail, expected,
						   found, NULL);
	pg_unreachable();
}

void
shape_refuse_keyword(const SchemaKeyword *keyword)
{
	shape_refuse(keyword, &keyword->trail, shape_of(keyword->id)->description,
				 keyword->value);
	pg_unreachable();
}

void
shape_check_children(const SchemaKeyword *keyword, const JsonTrail *trail,
					 JsonValue container, ValueCheck *check)
{
	JsonCursor keys = json_keys(container);
	JsonCursor children = json_children(container);

	for (int i = 0; i < json_count(container); i++)
	{
		JsonTrail child = json_trail_next(trail, container, &keys, i);

		CHECK_FOR_INTERRUPTS();
		check(keyword, &child, json_next(&children));
	}
}

void
shape_require_sibling(const SchemaKeyword *keyword, KeywordId id)
{
	if (schema_keyword(keyword->node, id) == NULL)
		schema_refuse(
			keyword->node->resource->document, &keyword->trail,
			psprintf("expected \"%s\" beside it", keyword_rows[id].name), NULL);
}

void
shape_check_string(const SchemaKeyword *keyword, const JsonTrail *trail,
				   JsonValue value)
{
	if (value.kind != KIND_STRING)
		shape_refuse(keyword, trail, "a string", value);
}

/* clang-format off */
static const ShapeRow shapes[] = {
	[SHAPE_ANY] = {.kinds = ALL_KINDS, .description = "any value"},
	[SHAPE_STRING] = {.kinds = STRINGS, .description = "a string"},
	[SHAPE_FLAG] = {.kinds = BOOLEANS, .description = "a boolean"},
	[SHAPE_BOUND_FLAG] = {.kinds = BOOLEANS, .description = "a boolean", .check = standard_check_bound_flag},
	[SHAPE_NUMBER] = {.kinds = NUMBERS, .description = "a number"},
	[SHAPE_POSITIVE] = {.kinds = NUMBERS, .description = "a number above 0", .check = standard_check_positive},
	[SHAPE_COUNT] = {.kinds = NUMBERS, .description = "a non-negative integer", .check = standard_check_count},
	[SHAPE_ARRAY] = {.kinds = ARRAYS, .description = "an array"},
	[SHAPE_ENUM] = {.kinds = ARRAYS, .description = "an array", .check = standard_check_enum},
	[SHAPE_ID] = {.kinds = STRINGS, .description = "a URI as a string", .check = standard_check_id},
	[SHAPE_ANCHOR] = {.kinds = STRINGS, .description = "a letter followed by letters, digits, \"-\", \".\" or \"_\"", .check = standard_check_anchor},
	[SHAPE_REFERENCE] = {.kinds = STRINGS, .description = "a URI reference as a string"},
	[SHAPE_FLAG_MAP] = {.kinds = OBJECTS, .description = "an object of booleans", .check_child = standard_check_flag},
	[SHAPE_TYPES] = {.kinds = STRINGS | ARRAYS, .description = "a type name or an array of them", .check = standard_check_types, .check_child = standard_check_type_item},
	[SHAPE_TYPE_UNION] = {.kinds = STRINGS | ARRAYS, .description = "a type name or an array of type names and schemas", .check = standard_check_types, .check_child = standard_check_type_item, .layout = CHILDREN_ARE_SUBSCHEMAS, .other_children = STRINGS | NULLS},
	[SHAPE_PATTERN] = {.kinds = STRINGS, .description = "a regular expression as a string", .check = standard_check_pattern},
	[SHAPE_FORMAT] = {.kinds = STRINGS, .description = "a string", .check = standard_check_format},
	[SHAPE_NAMES] = {.kinds = ARRAYS, .description = "an array of strings", .check = standard_check_names},
	[SHAPE_NAMES_MAP] = {.kinds = OBJECTS, .description = "an object of arrays of strings", .check_child = standard_check_names},
	[SHAPE_SCHEMA] = {.kinds = SCHEMAS, .description = "a schema", .layout = VALUE_IS_SUBSCHEMA},
	[SHAPE_SCHEMA_OR_FLAG] = {.kinds = SCHEMAS, .description = "a schema or a boolean", .layout = VALUE_IS_SUBSCHEMA},
	[SHAPE_SCHEMAS] = {.kinds = ARRAYS, .description = "an array of schemas", .check = standard_check_schemas, .layout = CHILDREN_ARE_SUBSCHEMAS},
	[SHAPE_SCHEMA_MAP] = {.kinds = OBJECTS, .description = "an object of schemas", .layout = CHILDREN_ARE_SUBSCHEMAS},
	[SHAPE_PATTERN_MAP] = {.kinds = OBJECTS, .description = "an object of schemas", .check_child = standard_check_pattern_key, .layout = CHILDREN_ARE_SUBSCHEMAS},
	[SHAPE_DEPENDENCIES] = {.kinds = OBJECTS, .description = "an object of schemas and arrays of strings", .check_child = standard_check_dependency, .layout = CHILDREN_ARE_SUBSCHEMAS, .other_children = STRINGS | ARRAYS},
	[SHAPE_STRINGS] = {.kinds = ARRAYS, .description = "an array of strings", .check_child = shape_check_string},
	[SHAPE_PATTERNS] = {.kinds = ARRAYS, .description = "an array of regular expressions", .check_child = standard_check_pattern},
	[SHAPE_POINTERS] = {.kinds = ARRAYS, .description = "an array of JSON Pointers", .check_child = ajv_check_pointer},
	[SHAPE_POINTER_MAP] = {.kinds = OBJECTS, .description = "an object of schemas", .check_child = ajv_check_pointer_key, .layout = CHILDREN_ARE_SUBSCHEMAS},
	[SHAPE_RANGE] = {.kinds = ARRAYS, .description = "an array of two numbers", .check = ajv_check_range},
	[SHAPE_REGEXP] = {.kinds = STRINGS | OBJECTS, .description = "\"/pattern/flags\" or an object", .check = ajv_check_regexp},
	[SHAPE_SELECTOR] = {.kinds = ALL_KINDS & ~(ARRAYS | OBJECTS), .description = "a scalar or a $data reference"},
	[SHAPE_DISCRIMINATOR] = {.kinds = OBJECTS, .description = "an object", .check = ajv_check_discriminator},
	[SHAPE_TRANSFORMS] = {.kinds = ARRAYS, .description = "an array of transformations", .check_child = ajv_check_transform},
	[SHAPE_DYNAMIC_DEFAULTS] = {.kinds = OBJECTS, .description = "an object", .check_child = ajv_check_dynamic_default},
};
/* clang-format on */

static const ShapeRow *
shape_of(KeywordId id)
{
	return &shapes[keyword_rows[id].shape];
}

SubschemaLayout
shape_layout(KeywordId id)
{
	return shape_of(id)->layout;
}

int
shape_other_children(KeywordId id)
{
	return shape_of(id)->other_children;
}

/* Is the value of a kind that the row takes? */
bool
shape_fits(KeywordId id, JsonValue value)
{
	return json_has_kind(value, shape_of(id)->kinds);
}

static bool
is_data_reference(JsonValue value)
{
	return json_is_present(json_field(value, "$data"));
}

/* The value fits no row of this dialect.  Would it fit one of another? */
static const char *
hint_for_other_row(JsonValue name, JsonValue value)
{
	if (value.kind == KIND_NULL && json_is_string(name, "type"))
		return QUOTE_NULL_HINT;
	for (KeywordId id = keyword_first_row(name); id != KW_UNKNOWN;
		 id = keyword_next_row(id))
	{
		if (keyword_rows[id].allows_data && is_data_reference(value))
			return "A $data reference needs keywords => '{ajv}'.";
		if (id != KW_TYPE_UNION && json_has_kind(value, shape_of(id)->kinds))
			return "That form belongs to another draft. Check \"$schema\" and the dialect argument.";
	}
	return NULL;
}

/* Gives the keyword a row, and returns whether its value is of that kind. */
static bool
try_row(SchemaKeyword *keyword, KeywordId id)
{
	keyword->id = id;
	keyword->is_data =
		keyword_rows[id].allows_data &&
		(keyword->node->resource->dialect.vocabularies & VOCAB_AJV) != 0 &&
		is_data_reference(keyword->value);
	return keyword->is_data || shape_fits(id, keyword->value);
}

/* In a part of an AsyncAPI document it only names a property, unlike Ajv's. */
static bool
is_asyncapi_discriminator(const SchemaKeyword *keyword, KeywordId id)
{
	const SchemaResource *resource = keyword->node->resource;

	return id == KW_DISCRIMINATOR && keyword->value.kind == KIND_STRING &&
		   resource->dialect.draft == DRAFT_07 &&
		   document_pointer(resource->document) != NULL;
}

/* Sets the keyword's id, by its name, its dialect and its kind of value. */
void
shape_choose_row(SchemaKeyword *keyword, JsonValue name)
{
	const SchemaResource *resource = keyword->node->resource;
	const char *expected = NULL;
	const char *hint;
	KeywordId borrowed;

	for (KeywordId id = keyword_first_row(name); id != KW_UNKNOWN;
		 id = keyword_next_row(id))
	{
		const ShapeRow *shape = shape_of(id);

		if (!keyword_is_active(id, &resource->dialect) ||
			is_asyncapi_discriminator(keyword, id))
			continue;
		if (try_row(keyword, id))
			return;
		if (expected == NULL)
			expected = shape->description;
		else if (strcmp(expected, shape->description) != 0)
			expected = psprintf("%s or %s", expected, shape->description);
	}

	keyword->id = KW_UNKNOWN;
	if (expected == NULL && !dialect_is_lenient(&resource->dialect))
		return;

	hint = hint_for_other_row(name, keyword->value);
	borrowed = lenient_row(&resource->dialect, name, keyword->value);
	if (expected == NULL || borrowed != KW_UNKNOWN || lenient_passes_over(name))
	{
		if (dialect_is_lenient(&resource->dialect))
		{
			try_row(keyword, borrowed);
			return;
		}
		hint =
			hint != NULL ? psprintf("%s %s", hint, LENIENT_HINT) : LENIENT_HINT;
	}
	shape_refuse_with_hint(resource->document, &keyword->trail, expected,
						   keyword->value, hint);
}

/* Checks all but the keyword's subschemas.  Its siblings must be known. */
void
shape_check(const SchemaKeyword *keyword)
{
	const ShapeRow *shape = shape_of(keyword->id);

	ajv_check_siblings(keyword);
	if (keyword->is_data)
	{
		ajv_check_data_reference(keyword);
		return;
	}
	if (shape->check != NULL)
		shape->check(keyword, &keyword->trail, keyword->value);
	if (shape->check_child != NULL && json_is_container(keyword->value))
		shape_check_children(keyword, &keyword->trail, keyword->value,
							 shape->check_child);
}

/* Checks that a value is of a kind that a schema can be. */
void
shape_check_schema(const SchemaDocument *document, const JsonTrail *trail,
				   JsonValue value, const Dialect *dialect)
{
	bool allows_booleans =
		dialect->draft >= DRAFT_06 || dialect_is_lenient(dialect);

	if (json_has_kind(value, allows_booleans ? SCHEMAS : OBJECTS))
		return;

	if (value.kind == KIND_STRING &&
		json_trim_saved_text(value.data, (int) value.size)[0] == '{')
		schema_refuse(
			document, trail,
			"expected a schema, found one that is encoded twice, as a JSON string",
			"Serialise the schema only once. In SQL, (value #>> '{}')::jsonb unwraps it.");
	shape_refuse_with_hint(
		document, trail,
		allows_booleans ? "a schema (an object or a boolean)" :
						  "a schema (an object, in this draft)",
		value, json_has_kind(value, BOOLEANS) ? LENIENT_HINT : NULL);
}
