/*
 * shape.c
 *		The shapes of keywords' values.
 *
 * These checks stand in for validating a schema against its draft's
 * meta-schema.  They are faster, and can say what was expected.
 */
#include "postgres.h"

#include "json/number.h"
#include "json/parse.h"
#include "json/print.h"
#include "json/set.h"
#include "json/unicode.h"
#include "miscadmin.h"
#include "schema/shape.h"
#include "schema/shape_ajv.h"
#include "schema/types.h"
#include "text/format.h"
#include "text/regex.h"

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
#define DIGITS "0123456789"
#define SCHEMAS (OBJECTS | BOOLEANS)

typedef struct ShapeRow
{
	int kinds;				 /* that the value may have */
	const char *description; /* completes "expected ..." */
	ValueCheck check;		 /* of the value, if its kind is not enough */
	ValueCheck check_child;	 /* of each of its children */
	SubschemaLayout layout;
	int other_children; /* kinds of child that are not subschemas */
} ShapeRow;

static const ShapeRow *shape_of(KeywordId id);

static Draft
draft_of(const SchemaKeyword *keyword)
{
	return keyword->node->resource->dialect.draft;
}

/* Recognises a boolean or a number that was put in quotes. */
static const char *
hint_for_string(JsonValue found)
{
	const char *text = json_cstring(found);

	if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0 ||
		(text[0] != '\0' && text[strspn(text, DIGITS "-.")] == '\0'))
		return psprintf("Drop the quotes around %s.", text);
	return NULL;
}

static void
refuse_value(const SchemaDocument *document, const JsonTrail *trail,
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
	refuse_value(keyword->node->resource->document, trail, expected, found,
				 NULL);
	pg_unreachable();
}

static void
refuse_shape(const SchemaKeyword *keyword)
{
	shape_refuse(keyword, &keyword->trail, shape_of(keyword->id)->description,
				 keyword->value);
}

void
shape_check_children(const SchemaKeyword *keyword, const JsonTrail *trail,
					 JsonValue container, ValueCheck check)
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

static void
check_flag(const SchemaKeyword *keyword, const JsonTrail *trail,
		   JsonValue value)
{
	if (!json_has_kind(value, BOOLEANS))
		shape_refuse(keyword, trail, "a boolean", value);
}

static void
check_bound_flag(const SchemaKeyword *keyword, const JsonTrail *trail,
				 JsonValue value)
{
	shape_require_sibling(keyword, keyword->id == KW_MINIMUM_FLAG ? KW_MINIMUM :
																	KW_MAXIMUM);
}

static void
check_positive(const SchemaKeyword *keyword, const JsonTrail *trail,
			   JsonValue value)
{
	if (json_sign(value) <= 0)
		refuse_shape(keyword);
}

static void
check_count(const SchemaKeyword *keyword, const JsonTrail *trail,
			JsonValue value)
{
	if (json_sign(value) < 0 || !json_is_integer(value) ||
		(draft_of(keyword) <= DRAFT_04 && json_number(value).scale > 0))
		refuse_shape(keyword);
}

static void
check_not_empty(const SchemaKeyword *keyword, const JsonTrail *trail,
				JsonValue array)
{
	if (json_count(array) == 0)
		shape_refuse(keyword, trail, "at least one item", array);
}

static void
check_no_repeats(const SchemaKeyword *keyword, const JsonTrail *trail,
				 JsonValue array)
{
	int first;
	int second;

	if (json_find_repeat(array, &first, &second))
		schema_refuse(keyword->node->resource->document, trail,
					  psprintf("expected unique items, found %s twice",
							   json_excerpt(json_child(array, second))),
					  NULL);
}

/* From draft-06 on, the specification only recommends these two rules. */
static void
check_enum(const SchemaKeyword *keyword, const JsonTrail *trail,
		   JsonValue value)
{
	if (draft_of(keyword) <= DRAFT_04)
	{
		check_not_empty(keyword, trail, value);
		check_no_repeats(keyword, trail, value);
	}
}

static void
check_id(const SchemaKeyword *keyword, const JsonTrail *trail, JsonValue value)
{
	const char *hash = memchr(value.data, '#', value.size);

	if (draft_of(keyword) >= DRAFT_2019 && hash != NULL &&
		hash != value.data + value.size - 1)
		refuse_value(
			keyword->node->resource->document, trail, "a URI with no fragment",
			value,
			"Use \"$anchor\" to name a subschema. If the schema is of draft-07 or earlier, say so with \"$schema\" or the dialect argument.");
}

static void
check_anchor(const SchemaKeyword *keyword, const JsonTrail *trail,
			 JsonValue value)
{
	bool is_2019 = draft_of(keyword) == DRAFT_2019;
	const char *name = json_cstring(value);

	if (strspn(name, is_2019 ? LETTERS : LETTERS "_") == 0 ||
		strspn(name, is_2019 ? LETTERS DIGITS "-._:" : LETTERS DIGITS "-._") !=
			value.size)
		refuse_shape(keyword);
}

static void
check_type_name(const SchemaKeyword *keyword, const JsonTrail *trail,
				JsonValue value)
{
	const char *hint = NULL;
	StringInfoData names;

	if (type_by_name(keyword, value) != NULL)
		return;
	shape_check_string(keyword, trail, value);

	initStringInfo(&names);
	for (const TypeName *type = type_names(keyword->id); type->name; type++)
	{
		bool is_standard = type->vocabulary == VOCAB_CORE;

		if (is_standard && (type->drafts & ONLY(draft_of(keyword))) != 0)
			appendStringInfo(&names, "%s%s", names.len > 0 ? ", " : "one of ",
							 type->name);
		if (!is_standard && json_is_string(value, type->name))
			hint = psprintf("That type needs keywords => '{%s}'.",
							keyword_set_name(type->vocabulary));
		else if (!json_is_string(value, type->name) &&
				 pg_strcasecmp(json_cstring(value), type->name) == 0)
			hint = psprintf("Type names are case-sensitive: write \"%s\".",
							type->name);
	}

	/* Draft-03 allows names of one's own, but not a slip. */
	if (hint != NULL || keyword_rows[keyword->id].shape != SHAPE_TYPE_UNION)
		refuse_value(keyword->node->resource->document, trail, names.data,
					 value, hint);
}

static void
check_type_item(const SchemaKeyword *keyword, const JsonTrail *trail,
				JsonValue value)
{
	if (value.kind != KIND_OBJECT ||
		keyword_rows[keyword->id].shape != SHAPE_TYPE_UNION)
		check_type_name(keyword, trail, value);
}

static void
check_types(const SchemaKeyword *keyword, const JsonTrail *trail,
			JsonValue value)
{
	if (value.kind == KIND_STRING)
		check_type_name(keyword, trail, value);
	else if (keyword_rows[keyword->id].vocabulary != VOCAB_AJV)
		check_no_repeats(keyword, trail, value);
	if (value.kind == KIND_ARRAY && keyword->id == KW_TYPE)
		check_not_empty(keyword, trail, value);
}

void
shape_check_regex(const SchemaKeyword *keyword, const JsonTrail *trail,
				  JsonValue pattern, int flags)
{
	RegexProblem problem;
	Utf8String text;

	shape_check_string(keyword, trail, pattern);
	text = json_utf8(pattern);
	if (!regex_check(text.data, text.length, flags, &problem))
		ereport(
			ERROR,
			(errcode(problem.sqlstate),
			 errmsg("%s pattern %s at %s: %s",
					problem.sqlstate == ERRCODE_INVALID_PARAMETER_VALUE ?
						"invalid" :
						"unsupported",
					json_excerpt(pattern),
					schema_location(keyword->node->resource->document, trail),
					problem.message)));
	json_release_utf8(text);
}

static void
check_pattern(const SchemaKeyword *keyword, const JsonTrail *trail,
			  JsonValue value)
{
	shape_check_regex(keyword, trail, value, 0);
}

static void
check_pattern_key(const SchemaKeyword *keyword, const JsonTrail *trail,
				  JsonValue value)
{
	shape_check_regex(keyword, trail, json_trail_key(trail), 0);
}

/* The format-assertion vocabulary forbids passing over an unknown format. */
static void
check_format(const SchemaKeyword *keyword, const JsonTrail *trail,
			 JsonValue value)
{
	const Dialect *dialect = &keyword->node->resource->dialect;

	if ((dialect->vocabularies & VOCAB_FORMAT_ASSERTION) != 0 &&
		dialect->draft >= DRAFT_2020 &&
		format_lookup(value.data, (int) value.size,
					  draft_number(dialect->draft)) == NULL)
		shape_refuse(keyword, trail, "a known format", value);
}

static void
check_names(const SchemaKeyword *keyword, const JsonTrail *trail,
			JsonValue value)
{
	if (value.kind != KIND_ARRAY)
		shape_refuse(keyword, trail, "an array of strings", value);
	shape_check_children(keyword, trail, value, shape_check_string);
	if (draft_of(keyword) == DRAFT_04)
		check_not_empty(keyword, trail, value);
	if (draft_of(keyword) != DRAFT_03)
		check_no_repeats(keyword, trail, value);
}

static void
check_dependency(const SchemaKeyword *keyword, const JsonTrail *trail,
				 JsonValue value)
{
	const Dialect *dialect = &keyword->node->resource->dialect;

	if (value.kind == KIND_ARRAY)
		check_names(keyword, trail, value);
	else if (value.kind == KIND_STRING && dialect->draft != DRAFT_03 &&
			 (dialect->vocabularies & VOCAB_AMANDA) == 0)
		refuse_value(
			keyword->node->resource->document, trail,
			"a schema or an array of strings", value,
			"A lone property name needs draft-03 or keywords => '{amanda}'.");
}

static void
check_schemas(const SchemaKeyword *keyword, const JsonTrail *trail,
			  JsonValue value)
{
	if (draft_of(keyword) != DRAFT_03)
		check_not_empty(keyword, trail, value);

	/* With no draft stated, the old and the new spelling must not be mixed. */
	if (keyword->id == KW_TUPLE_ITEMS &&
		schema_keyword(keyword->node, KW_PREFIX_ITEMS) != NULL)
		shape_refuse(keyword, trail, "a schema, beside \"prefixItems\"", value);
}

/* clang-format off */
static const ShapeRow shapes[] = {
	[SHAPE_ANY] = {ALL_KINDS, "any value"},
	[SHAPE_STRING] = {STRINGS, "a string"},
	[SHAPE_FLAG] = {BOOLEANS, "a boolean"},
	[SHAPE_BOUND_FLAG] = {BOOLEANS, "a boolean", check_bound_flag},
	[SHAPE_NUMBER] = {NUMBERS, "a number"},
	[SHAPE_POSITIVE] = {NUMBERS, "a number above 0", check_positive},
	[SHAPE_COUNT] = {NUMBERS, "a non-negative integer", check_count},
	[SHAPE_ARRAY] = {ARRAYS, "an array"},
	[SHAPE_ENUM] = {ARRAYS, "an array", check_enum},
	[SHAPE_ID] = {STRINGS, "a URI as a string", check_id},
	[SHAPE_ANCHOR] = {STRINGS, "a letter followed by letters, digits, \"-\", \".\" or \"_\"", check_anchor},
	[SHAPE_REFERENCE] = {STRINGS, "a URI reference as a string"},
	[SHAPE_FLAG_MAP] = {OBJECTS, "an object of booleans", NULL, check_flag},
	[SHAPE_TYPES] = {STRINGS | ARRAYS, "a type name or an array of them", check_types, check_type_item},
	[SHAPE_TYPE_UNION] = {STRINGS | ARRAYS, "a type name or an array of type names and schemas", check_types, check_type_item, CHILDREN_ARE_SUBSCHEMAS, STRINGS},
	[SHAPE_PATTERN] = {STRINGS, "a regular expression as a string", check_pattern},
	[SHAPE_FORMAT] = {STRINGS, "a string", check_format},
	[SHAPE_NAMES] = {ARRAYS, "an array of strings", check_names},
	[SHAPE_NAMES_MAP] = {OBJECTS, "an object of arrays of strings", NULL, check_names},
	[SHAPE_SCHEMA] = {SCHEMAS, "a schema", NULL, NULL, VALUE_IS_SUBSCHEMA},
	[SHAPE_SCHEMA_OR_FLAG] = {SCHEMAS, "a schema or a boolean", NULL, NULL, VALUE_IS_SUBSCHEMA},
	[SHAPE_SCHEMAS] = {ARRAYS, "an array of schemas", check_schemas, NULL, CHILDREN_ARE_SUBSCHEMAS},
	[SHAPE_SCHEMA_MAP] = {OBJECTS, "an object of schemas", NULL, NULL, CHILDREN_ARE_SUBSCHEMAS},
	[SHAPE_PATTERN_MAP] = {OBJECTS, "an object of schemas", NULL, check_pattern_key, CHILDREN_ARE_SUBSCHEMAS},
	[SHAPE_DEPENDENCIES] = {OBJECTS, "an object of schemas and arrays of strings", NULL, check_dependency, CHILDREN_ARE_SUBSCHEMAS, STRINGS | ARRAYS},
	[SHAPE_STRINGS] = {ARRAYS, "an array of strings", NULL, shape_check_string},
	[SHAPE_PATTERNS] = {ARRAYS, "an array of regular expressions", NULL, check_pattern},
	[SHAPE_POINTERS] = {ARRAYS, "an array of JSON Pointers", NULL, ajv_check_pointer},
	[SHAPE_POINTER_MAP] = {OBJECTS, "an object of schemas", NULL, ajv_check_pointer_key, CHILDREN_ARE_SUBSCHEMAS},
	[SHAPE_RANGE] = {ARRAYS, "an array of two numbers", ajv_check_range},
	[SHAPE_REGEXP] = {STRINGS | OBJECTS, "\"/pattern/flags\" or an object", ajv_check_regexp},
	[SHAPE_SELECTOR] = {ALL_KINDS & ~(ARRAYS | OBJECTS), "a scalar or a $data reference"},
	[SHAPE_DISCRIMINATOR] = {OBJECTS, "an object", ajv_check_discriminator},
	[SHAPE_TRANSFORMS] = {ARRAYS, "an array of transformations", NULL, ajv_check_transform},
	[SHAPE_DYNAMIC_DEFAULTS] = {OBJECTS, "an object", NULL, ajv_check_dynamic_default},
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

/* Sets the keyword's id, by its name, its dialect and its kind of value. */
void
shape_choose_row(SchemaKeyword *keyword, JsonValue name)
{
	const SchemaResource *resource = keyword->node->resource;
	const char *expected = NULL;

	for (KeywordId id = keyword_first_row(name); id != KW_UNKNOWN;
		 id = keyword_next_row(id))
	{
		const ShapeRow *shape = shape_of(id);

		if (!keyword_is_active(id, &resource->dialect))
			continue;
		keyword->id = id;
		keyword->is_data = keyword_rows[id].allows_data &&
						   (resource->dialect.vocabularies & VOCAB_AJV) != 0 &&
						   is_data_reference(keyword->value);
		if (keyword->is_data || json_has_kind(keyword->value, shape->kinds))
			return;
		if (expected == NULL)
			expected = shape->description;
		else if (strcmp(expected, shape->description) != 0)
			expected = psprintf("%s or %s", expected, shape->description);
	}

	if (expected != NULL)
		refuse_value(resource->document, &keyword->trail, expected,
					 keyword->value, hint_for_other_row(name, keyword->value));
	keyword->id = KW_UNKNOWN;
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
				   JsonValue value, Draft draft)
{
	if (json_has_kind(value, draft >= DRAFT_06 ? SCHEMAS : OBJECTS))
		return;

	if (value.kind == KIND_STRING &&
		json_trim_saved_text(value.data, (int) value.size)[0] == '{')
		schema_refuse(
			document, trail,
			"expected a schema, found one that is encoded twice, as a JSON string",
			"Serialise the schema only once. In SQL, (value #>> '{}')::jsonb unwraps it.");
	refuse_value(document, trail,
				 draft >= DRAFT_06 ? "a schema (an object or a boolean)" :
									 "a schema (an object, in this draft)",
				 value, NULL);
}
