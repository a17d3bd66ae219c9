/*
 * types.c
 *		Type names, and the kinds of value that each stands for.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "schema/types.h"

#define ALWAYS ALL_DRAFTS, VOCAB_CORE

static const TypeName json_types[] = {
	{"array", ARRAYS, ALWAYS},
	{"boolean", BOOLEANS, ALWAYS},
	{"integer", INTEGERS, ALWAYS},
	{"null", NULLS, ALWAYS},
	{"number", NUMBERS, ALWAYS},
	{"object", OBJECTS, ALWAYS},
	{"string", STRINGS, ALWAYS},
	{"any", ALL_KINDS, ONLY(DRAFT_03), VOCAB_CORE},
	{"function", 0, ALL_DRAFTS, VOCAB_AMANDA},
	{"file", STRINGS, ALL_DRAFTS, VOCAB_OPENAPI_2_0},
	{0},
};

/* What JavaScript's operators answer for the result of JSON.parse(). */
static const TypeName javascript_types[] = {
	{"boolean", BOOLEANS, ALWAYS}, {"function", 0, ALWAYS},
	{"number", NUMBERS, ALWAYS},   {"object", OBJECTS | ARRAYS | NULLS, ALWAYS},
	{"string", STRINGS, ALWAYS},   {"symbol", 0, ALWAYS},
	{"undefined", 0, ALWAYS},	   {0},
};

static const TypeName javascript_classes[] = {
	{"Array", ARRAYS, ALWAYS}, {"Buffer", 0, ALWAYS},
	{"Date", 0, ALWAYS},	   {"Function", 0, ALWAYS},
	{"Number", 0, ALWAYS},	   {"Object", OBJECTS | ARRAYS, ALWAYS},
	{"Promise", 0, ALWAYS},	   {"RegExp", 0, ALWAYS},
	{"String", 0, ALWAYS},	   {0},
};

/* The names that a keyword takes in any dialect, up to one that is NULL. */
const TypeName *
type_names(KeywordId id)
{
	if (id == KW_TYPEOF)
		return javascript_types;
	return id == KW_INSTANCEOF ? javascript_classes : json_types;
}

/*
 * NULL if the keyword's dialect has no such name.  A null in a list, which
 * only "lenient" lets through, stands for "null".
 */
const TypeName *
type_by_name(const SchemaKeyword *keyword, JsonValue name)
{
	const Dialect *dialect = &keyword->node->resource->dialect;

	for (const TypeName *type = type_names(keyword->id); type->name; type++)
	{
		if ((json_is_string(name, type->name) ||
			 (name.kind == KIND_NULL && type->kinds == NULLS)) &&
			(type->drafts & ONLY(dialect->draft)) != 0 &&
			(type->vocabulary & dialect->vocabularies) != 0)
			return type;
	}
	return NULL;
}

static int
kinds_of_name(const SchemaKeyword *keyword, JsonValue name)
{
	const TypeName *type = type_by_name(keyword, name);

	if (type != NULL)
		return type->kinds;

	/* Draft-03 has custom names, which restrict nothing. */
	return name.kind == KIND_STRING && keyword->id == KW_TYPE_UNION ?
			   ALL_KINDS :
			   0;
}

/* OpenAPI 2.0 has no way to allow null but this well-known extension. */
static bool
is_nullable(const SchemaNode *node)
{
	return schema_flag(node, KW_NULLABLE) ||
		   ((node->resource->dialect.vocabularies & VOCAB_OPENAPI_2_0) != 0 &&
			json_field(node->value, "x-nullable").kind == KIND_TRUE);
}

/*
 * Does it apply other schemas, which a "nullable" beside it may be meant for?
 */
bool
nullable_qualifies(const SchemaKeyword *keyword)
{
	return (keyword->id == KW_REF || keyword->id == KW_ALL_OF ||
			keyword->id == KW_ANY_OF || keyword->id == KW_ONE_OF) &&
		   is_nullable(keyword->node);
}

/* "lenient" reads that as "or null".  OpenAPI only adds null to "type". */
bool
null_bypasses(const SchemaKeyword *keyword)
{
	return dialect_is_lenient(&keyword->node->resource->dialect) &&
		   nullable_qualifies(keyword);
}

/* What the keyword's names stand for together, with "nullable" taken in. */
int
type_kinds(const SchemaKeyword *keyword)
{
	JsonValue names = keyword->value;
	int kinds = 0;

	if (names.kind != KIND_ARRAY)
		kinds = kinds_of_name(keyword, names);
	for (int i = 0; names.kind == KIND_ARRAY && i < json_count(names); i++)
	{
		CHECK_FOR_INTERRUPTS();
		kinds |= kinds_of_name(keyword, json_child(names, i));
	}
	if ((keyword->id == KW_TYPE || keyword->id == KW_TYPE_UNION) &&
		is_nullable(keyword->node))
		kinds |= NULLS;
	return kinds;
}

/* The node's "type", if it has one that consists of names alone. */
const SchemaKeyword *
type_keyword(const SchemaNode *node)
{
	const SchemaKeyword *mixed = schema_keyword(node, KW_TYPE_UNION);

	for (int i = 0; mixed != NULL && i < mixed->nsubschemas; i++)
	{
		if (mixed->subschemas[i] != NULL)
			return NULL;
	}
	return mixed != NULL ? mixed : schema_keyword(node, KW_TYPE);
}
