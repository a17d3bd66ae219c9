/*
 * effects.c
 *		Rules for known keywords that do nothing where they stand.
 *
 * A keyword gets one finding at most: the first reason that it has no effect.
 */
#include "postgres.h"

#include "json/equal.h"
#include "json/print.h"
#include "lint/rules.h"
#include "schema/types.h"

static const struct
{
	KeywordId id;
	KeywordId needs;   /* this sibling ... */
	KeywordId or_else; /* ... or this one */
	const char *description;
} companions[] = {
	{KW_THEN, KW_IF, KW_IF, "\"if\""},
	{KW_ELSE, KW_IF, KW_IF, "\"if\""},
	{KW_IF, KW_THEN, KW_ELSE, "\"then\" or \"else\""},
	{KW_ADDITIONAL_ITEMS, KW_TUPLE_ITEMS, KW_TUPLE_ITEMS,
	 "an array in \"items\""},
	{KW_MIN_CONTAINS, KW_CONTAINS, KW_CONTAINS, "\"contains\""},
	{KW_MAX_CONTAINS, KW_CONTAINS, KW_CONTAINS, "\"contains\""},
	{KW_CONTENT_SCHEMA, KW_CONTENT_MEDIA_TYPE, KW_CONTENT_MEDIA_TYPE,
	 "\"contentMediaType\""},
	{KW_NULLABLE, KW_TYPE, KW_TYPE_UNION, "\"type\""},
};

static const char *
name_of(const SchemaKeyword *keyword)
{
	return keyword_rows[keyword->id].name;
}

/* Nothing is lost if the reference's target says the same. */
static void
check_ref_sibling(Lint *lint, const SchemaKeyword *keyword)
{
	const SchemaNode *target = schema_subschema(keyword->node, KW_REF);
	const SchemaKeyword *twin =
		target != NULL ? schema_keyword(target, keyword->id) : NULL;

	if (!lint_affects_verdict(keyword->id) || keyword->id == KW_REQUIRED_FLAG ||
		(twin != NULL && json_equal(twin->value, keyword->value)))
		return;
	lint_report(
		lint, keyword, "ignored_ref_sibling",
		keyword->id == KW_TYPE ? ON_REQUEST : URGENT,
		psprintf(
			"\"%s\" is ignored beside \"$ref\" in %s; put both in \"%s\", or use keywords => '{lenient}'",
			name_of(keyword), dialect_name(&keyword->node->resource->dialect),
			keyword->node->resource->dialect.draft == DRAFT_03 ? "extends" :
																 "allOf"));
}

/* OpenAPI gives formats to numbers, so only the known ones are for strings. */
static bool
check_applies_to_type(Lint *lint, const SchemaKeyword *keyword)
{
	const SchemaKeyword *type = type_keyword(keyword->node);
	int kinds = keyword_rows[keyword->id].kinds;

	if (kinds & NUMBERS)
		kinds |= INTEGERS;
	if (type == NULL || (type_kinds(type) & kinds) != 0 ||
		keyword_rows[keyword->id].kinds == ALL_KINDS)
		return true;
	if (keyword->id != KW_FORMAT || lint_is_string_format(keyword))
		lint_report(lint, keyword, "inapplicable_keyword",
					keyword->id == KW_ADDITIONAL_PROPERTIES ? ON_REQUEST :
															  URGENT,
					psprintf("\"%s\" applies only to %s, but \"type\" is %s",
							 name_of(keyword),
							 kinds == STRINGS ? "strings" :
							 kinds == ARRAYS  ? "arrays" :
							 kinds == OBJECTS ? "objects" :
												"numbers",
							 json_excerpt(type->value)));
	return false;
}

static void
check_companion(Lint *lint, const SchemaKeyword *keyword)
{
	/* Generators write these two, which would do nothing in any case. */
	if ((keyword->id == KW_NULLABLE && keyword->value.kind == KIND_FALSE) ||
		(keyword->id == KW_ADDITIONAL_ITEMS &&
		 keyword->value.kind == KIND_TRUE))
		return;

	for (Size i = 0; i < lengthof(companions); i++)
	{
		if (companions[i].id == keyword->id &&
			schema_keyword(keyword->node, companions[i].needs) == NULL &&
			schema_keyword(keyword->node, companions[i].or_else) == NULL)
			lint_report(lint, keyword, "missing_sibling",
						keyword->id == KW_THEN || keyword->id == KW_ELSE ?
							URGENT :
							ON_REQUEST,
						psprintf("\"%s\" has no effect without %s",
								 name_of(keyword), companions[i].description));
	}
}

/* In draft-03, a property may also take the flag from a $ref's target. */
static void
check_required_flag(Lint *lint, const SchemaKeyword *keyword)
{
	const SchemaNode *node = keyword->node;
	const JsonTrail *holder = node->trail != NULL ? node->trail->up : NULL;
	bool is_property = holder != NULL && holder->key != NULL &&
					   json_is_string(json_trail_key(holder), "properties");

	if (keyword->value.kind == KIND_TRUE && !is_property &&
		(node == lint->graph->root ||
		 node->resource->dialect.draft != DRAFT_03))
		lint_report(lint, keyword, "misplaced_keyword", ON_REQUEST,
					"\"required\": true has an effect only on a property");
}

/* A closing brace in the wrong place turns a keyword into a property. */
static void
check_properties(Lint *lint, const SchemaKeyword *keyword)
{
	if (json_field(keyword->value, "additionalProperties").kind == KIND_FALSE)
		lint_report(
			lint, keyword, "misplaced_keyword", URGENT,
			"\"additionalProperties\" names a property here; does it belong beside \"properties\"?");
}

/* The usual advice would silence the finding, and still keep null out. */
static bool
is_left_to_nullable_rule(const SchemaNode *node)
{
	for (int i = 0; i < node->nkeywords; i++)
	{
		if (nullable_qualifies(&node->keywords[i]))
			return true;
	}
	return node->is_only_ref;
}

void
lint_effect(Lint *lint, const SchemaKeyword *keyword)
{
	const KeywordRow *row = &keyword_rows[keyword->id];

	if (keyword->id == KW_NULLABLE && is_left_to_nullable_rule(keyword->node))
		return;
	if (schema_keyword_is_ignored(keyword))
		check_ref_sibling(lint, keyword);
	else if (!check_applies_to_type(lint, keyword))
		return;
	else if (row->shape == SHAPE_REFERENCE && keyword->subschemas[0] == NULL)
		lint_report(lint, keyword, "dangling_reference", ON_REQUEST,
					psprintf("target of reference %s does not exist",
							 json_excerpt(keyword->value)));
	else if (keyword->id == KW_CONST && !keyword->is_data &&
			 json_field(keyword->value, "$data").kind == KIND_STRING)
		lint_report(lint, keyword, "keyword_set_off", URGENT,
					"\"$data\" is a plain value without keywords => '{ajv}'");
	else if (keyword->id == KW_FORMAT)
		lint_format(lint, keyword);
	else if (keyword->id == KW_REQUIRED_FLAG)
		check_required_flag(lint, keyword);
	else if (keyword->id == KW_PROPERTIES)
		check_properties(lint, keyword);
	else if (keyword->id == KW_IF &&
			 (schema_keyword(keyword->node, KW_THEN) != NULL ||
			  schema_keyword(keyword->node, KW_ELSE) != NULL))
		lint_condition(lint, keyword);
	else
		check_companion(lint, keyword);
}
