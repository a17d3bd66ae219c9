/*
 * shape_standard.c
 *		Checking the values of the drafts' own keywords.
 */
#include "postgres.h"

#include "json/number.h"
#include "json/print.h"
#include "json/set.h"
#include "json/unicode.h"
#include "regex/regex.h"
#include "schema/lenient.h"
#include "schema/openapi_formats.h"
#include "schema/shape.h"
#include "schema/shape_standard.h"
#include "schema/types.h"
#include "text/format.h"

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
#define DIGITS "0123456789"

static Draft
draft_of(const SchemaKeyword *keyword)
{
	return keyword->node->resource->dialect.draft;
}

void
standard_check_flag(const SchemaKeyword *keyword, const JsonTrail *trail,
					JsonValue value)
{
	if (!json_has_kind(value, BOOLEANS))
		shape_refuse(keyword, trail, "a boolean", value);
}

void
standard_check_bound_flag(const SchemaKeyword *keyword, const JsonTrail *trail,
						  JsonValue value)
{
	KeywordId bound = keyword->id == KW_MINIMUM_FLAG ? KW_MINIMUM : KW_MAXIMUM;

	if (schema_keyword(keyword->node, bound) == NULL)
		lenient_tolerate(
			keyword, trail,
			psprintf("expected \"%s\" beside it", keyword_rows[bound].name));
}

void
standard_check_positive(const SchemaKeyword *keyword, const JsonTrail *trail,
						JsonValue value)
{
	if (json_sign(value) <= 0)
		shape_refuse_keyword(keyword);
}

void
standard_check_count(const SchemaKeyword *keyword, const JsonTrail *trail,
					 JsonValue value)
{
	if (json_sign(value) < 0 || !json_is_integer(value) ||
		(draft_of(keyword) <= DRAFT_04 && json_number(value).scale > 0))
		shape_refuse_keyword(keyword);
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
		lenient_tolerate(keyword, trail,
						 psprintf("expected unique items, found %s twice",
								  json_excerpt(json_child(array, second))));
}

/* From draft-06 on, the specification only recommends these two rules. */
void
standard_check_enum(const SchemaKeyword *keyword, const JsonTrail *trail,
					JsonValue value)
{
	if (draft_of(keyword) <= DRAFT_04)
	{
		check_not_empty(keyword, trail, value);
		check_no_repeats(keyword, trail, value);
	}
}

void
standard_check_id(const SchemaKeyword *keyword, const JsonTrail *trail,
				  JsonValue value)
{
	const char *hash = memchr(value.data, '#', value.size);

	if (draft_of(keyword) < DRAFT_2019 || hash == NULL ||
		hash == value.data + value.size - 1)
		return;
	if (dialect_is_lenient(&keyword->node->resource->dialect))
		lenient_tolerate(keyword, trail, "expected a URI with no fragment");
	else
		shape_refuse_with_hint(
			keyword->node->resource->document, trail, "a URI with no fragment",
			value,
			"Use \"$anchor\" to name a subschema. If the schema is of draft-07 or earlier, say so with \"$schema\" or the dialect argument. " LENIENT_HINT);
}

void
standard_check_anchor(const SchemaKeyword *keyword, const JsonTrail *trail,
					  JsonValue value)
{
	bool is_2019 = draft_of(keyword) == DRAFT_2019;
	const char *name = json_cstring(value);

	if (strspn(name, is_2019 ? LETTERS : LETTERS "_") == 0 ||
		strspn(name, is_2019 ? LETTERS DIGITS "-._:" : LETTERS DIGITS "-._") !=
			value.size)
		shape_refuse_keyword(keyword);
}

static void
check_type_name(const SchemaKeyword *keyword, const JsonTrail *trail,
				JsonValue value)
{
	const char *hint = NULL;
	StringInfoData names;

	if (value.kind == KIND_NULL && type_by_name(keyword, value) != NULL)
	{
		if (!dialect_is_lenient(&keyword->node->resource->dialect))
			shape_refuse_with_hint(keyword->node->resource->document, trail,
								   "a type name", value,
								   QUOTE_NULL_HINT " " LENIENT_HINT);
		lenient_tolerate(keyword, trail, "expected \"null\" in quotes");
	}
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
		if ((type->vocabulary & VOCAB_EXTRA) &&
			json_is_string(value, type->name))
			hint = psprintf("That type needs keywords => '{%s}'.",
							keyword_set_name(type->vocabulary));
		else if (!json_is_string(value, type->name) &&
				 (type->vocabulary & VOCAB_OPENAPI) == 0 &&
				 pg_strcasecmp(json_cstring(value), type->name) == 0)
			hint = psprintf("Type names are case-sensitive: write \"%s\".",
							type->name);
	}

	/* Draft-03 allows names of one's own, but not a slip. */
	if (hint != NULL || keyword_rows[keyword->id].shape != SHAPE_TYPE_UNION)
		shape_refuse_with_hint(keyword->node->resource->document, trail,
							   names.data, value, hint);
}

void
standard_check_type_item(const SchemaKeyword *keyword, const JsonTrail *trail,
						 JsonValue value)
{
	if (value.kind != KIND_OBJECT ||
		keyword_rows[keyword->id].shape != SHAPE_TYPE_UNION)
		check_type_name(keyword, trail, value);
}

void
standard_check_types(const SchemaKeyword *keyword, const JsonTrail *trail,
					 JsonValue value)
{
	if (value.kind == KIND_STRING)
		check_type_name(keyword, trail, value);
	else if (keyword_rows[keyword->id].vocabulary != VOCAB_AJV)
		check_no_repeats(keyword, trail, value);
	if (value.kind == KIND_ARRAY && keyword->id == KW_TYPE)
		check_not_empty(keyword, trail, value);
}

static void
refuse_pattern(const SchemaKeyword *keyword, const JsonTrail *trail,
			   JsonValue pattern, int flags, const RegexProblem *problem)
{
	Utf8String text = json_utf8(pattern);
	bool lenient_helps;
	const RegexIdiom *idiom = regex_blame_idiom(text.data, text.length, flags,
												problem, &lenient_helps);
	const char *cause = problem->message;
	const char *hint = lenient_helps ? LENIENT_HINT : NULL;

	if (idiom != NULL)
	{
		cause = psprintf("the %s at offset %d is not ECMA-262 syntax",
						 idiom->name, idiom->offset);
		hint =
			psprintf("%c%s.%s", pg_ascii_toupper(idiom->advice[0]),
					 idiom->advice + 1, lenient_helps ? " " LENIENT_HINT : "");
	}
	else if (problem->offset >= 0)
		cause = psprintf("%s, at offset %d", cause, problem->offset);
	ereport(ERROR,
			(errcode(problem->sqlstate),
			 errmsg("%s pattern %s at %s: %s",
					problem->sqlstate == ERRCODE_INVALID_PARAMETER_VALUE ?
						"invalid" :
						"unsupported",
					json_excerpt(pattern),
					schema_location(keyword->node->resource->document, trail),
					cause),
			 hint != NULL ? errhint("%s", hint) : 0));
}

void
shape_check_regex(const SchemaKeyword *keyword, const JsonTrail *trail,
				  JsonValue pattern, int flags)
{
	RegexProblem problem;
	Utf8String text;

	shape_check_string(keyword, trail, pattern);
	text = json_utf8(pattern);
	flags |= lenient_regex_flags(keyword->node);
	if (!regex_check(text.data, text.length, flags, &problem))
		refuse_pattern(keyword, trail, pattern, flags, &problem);
	json_release_utf8(text);
}

void
standard_check_pattern(const SchemaKeyword *keyword, const JsonTrail *trail,
					   JsonValue value)
{
	shape_check_regex(keyword, trail, value, 0);
}

void
standard_check_pattern_key(const SchemaKeyword *keyword, const JsonTrail *trail,
						   JsonValue value)
{
	shape_check_regex(keyword, trail, json_trail_key(trail), 0);
}

/* The format-assertion vocabulary forbids passing over an unknown format. */
void
standard_check_format(const SchemaKeyword *keyword, const JsonTrail *trail,
					  JsonValue value)
{
	const Dialect *dialect = &keyword->node->resource->dialect;

	if ((dialect->vocabularies & VOCAB_FORMAT_ASSERTION) != 0 &&
		dialect->draft >= DRAFT_2020 &&
		!(has_openapi_set(keyword->node) &&
		  openapi_format_of(keyword) != NULL) &&
		format_lookup(value.data, (int) value.size,
					  draft_number(dialect->draft)) == NULL)
		shape_refuse(keyword, trail, "a known format", value);
}

void
standard_check_names(const SchemaKeyword *keyword, const JsonTrail *trail,
					 JsonValue value)
{
	if (value.kind != KIND_ARRAY)
		shape_refuse(keyword, trail, "an array of strings", value);
	shape_check_children(keyword, trail, value, shape_check_string);
	if (draft_of(keyword) == DRAFT_04 && json_count(value) == 0)
		lenient_tolerate(keyword, trail,
						 "expected at least one item, found []");
	if (draft_of(keyword) != DRAFT_03)
		check_no_repeats(keyword, trail, value);
}

void
standard_check_dependency(const SchemaKeyword *keyword, const JsonTrail *trail,
						  JsonValue value)
{
	const Dialect *dialect = &keyword->node->resource->dialect;

	if (value.kind == KIND_ARRAY)
		standard_check_names(keyword, trail, value);
	else if (value.kind == KIND_STRING && dialect->draft != DRAFT_03 &&
			 (dialect->vocabularies & VOCAB_AMANDA) == 0)
		shape_refuse_with_hint(
			keyword->node->resource->document, trail,
			"a schema or an array of strings", value,
			"A lone property name needs draft-03 or keywords => '{amanda}'.");
}

void
standard_check_schemas(const SchemaKeyword *keyword, const JsonTrail *trail,
					   JsonValue value)
{
	bool may_be_empty =
		draft_of(keyword) == DRAFT_03 &&
		(keyword_rows[keyword->id].drafts & ONLY(DRAFT_03)) != 0;

	/* An empty tuple has a plain meaning, which an empty "anyOf" has not. */
	if (!may_be_empty && json_count(value) == 0 &&
		(keyword->id == KW_TUPLE_ITEMS || keyword->id == KW_PREFIX_ITEMS))
		lenient_tolerate(keyword, trail,
						 "expected at least one item, found []");
	else if (!may_be_empty)
		check_not_empty(keyword, trail, value);

	/* With no draft stated, the old and the new spelling must not be mixed. */
	if (keyword->id == KW_TUPLE_ITEMS &&
		schema_keyword(keyword->node, KW_PREFIX_ITEMS) != NULL)
		shape_refuse(keyword, trail, "a schema, beside \"prefixItems\"", value);
}
