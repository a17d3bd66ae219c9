/*
 * metaschema.c
 *		The built-in meta-schemas, for schemas that refer to them.
 *
 * They are written as JSON, and the preprocessor turns each into a string.  A
 * rule that several drafts share is a macro.  Those macros leave two things to
 * the draft that uses them: SCHEMA, which is how it refers to a subschema, and
 * DEFINED(), which is how it refers to one of its definitions.
 *
 * Users' schemas point into these documents.  So the URIs, the anchors, the
 * names of the definitions and each keyword's place under "properties" must be
 * those of the published meta-schemas, and so must every verdict, even where a
 * published rule is laxer or stricter than its specification's prose.
 */
#include "postgres.h"

#include "json/parse.h"
#include "schema/metaschema.h"
#include "utils/memutils.h"

typedef struct MetaSchema
{
	const char *uri; /* NULL ends a list */
	const char *text;
	Jsonb *parsed; /* in TopMemoryContext, once it has been needed */
} MetaSchema;

/* NOLINTBEGIN(bugprone-macro-parentheses): these macros are not C */

/* In this file they are JSON's words, and must not turn into 1 and 0. */
#undef true
#undef false

#define QUOTE(...) #__VA_ARGS__
#define JSON(...) QUOTE(__VA_ARGS__)

/* For URIs: written out, these would stringify, or open a comment. */
#define HASH #
#define SLASH /

/* clang-format off */

/* The shapes of keywords' values */

#define ANYTHING		{}
#define A(kind)			{"type": #kind}
#define STRING_IN(name)	{"type": "string", "format": name}
#define LIST_OF(...)	{"type": "array", "items": __VA_ARGS__}
#define MAP_OF(...)		{"type": "object", "additionalProperties": __VA_ARGS__}
#define EITHER(...)		{"anyOf": [__VA_ARGS__]}
#define COUNT			{"type": "integer", "minimum": 0}
#define SCHEMA_LIST		{"type": "array", "items": SCHEMA, "minItems": 1}
#define VALUE_SET		{"type": "array", "uniqueItems": true, "minItems": 1}
#define NAME_SET		{"type": "array", "uniqueItems": true, "items": A(string)}
#define TYPE_NAME \
	{"enum": ["null", "boolean", "object", "array", "number", "string", "integer"]}

/* Keywords that several drafts define alike */

#define DESCRIBING_KEYWORDS \
	"title": A(string), \
	"description": A(string), \
	"default": ANYTHING

#define ASSERTIONS_SINCE_03 \
	"minimum": A(number), \
	"maximum": A(number), \
	"pattern": STRING_IN("regex"), \
	"uniqueItems": A(boolean)

#define EXCLUSIVE_BOUNDS(kind) \
	"exclusiveMinimum": A(kind), \
	"exclusiveMaximum": A(kind)

#define ASSERTIONS_SINCE_04(count, count_from_zero) \
	ASSERTIONS_SINCE_03, \
	"type": EITHER(DEFINED(simpleTypes), { \
		"type": "array", \
		"items": DEFINED(simpleTypes), \
		"uniqueItems": true, \
		"minItems": 1 \
	}), \
	"required": DEFINED(stringArray), \
	"minLength": DEFINED(count_from_zero), \
	"maxLength": DEFINED(count), \
	"minItems": DEFINED(count_from_zero), \
	"maxItems": DEFINED(count), \
	"minProperties": DEFINED(count_from_zero), \
	"maxProperties": DEFINED(count)

#define ASSERTIONS_SINCE_06 \
	ASSERTIONS_SINCE_04(nonNegativeInteger, nonNegativeIntegerDefault0), \
	EXCLUSIVE_BOUNDS(number), \
	"const": ANYTHING, \
	"multipleOf": {"type": "number", "exclusiveMinimum": 0}

#define ASSERTION_DEFINITIONS_SINCE_06 \
	"simpleTypes": TYPE_NAME, \
	"stringArray": NAME_SET, \
	"nonNegativeInteger": COUNT, \
	"nonNegativeIntegerDefault0": {"allOf": [COUNT], "default": 0}

#define APPLICATORS_SINCE_04 \
	"not": SCHEMA, \
	"allOf": DEFINED(schemaArray), \
	"anyOf": DEFINED(schemaArray), \
	"oneOf": DEFINED(schemaArray), \
	"properties": MAP_OF(SCHEMA)

#define APPLICATORS_SINCE_06 \
	APPLICATORS_SINCE_04, \
	"contains": SCHEMA, \
	"propertyNames": SCHEMA, \
	"additionalProperties": SCHEMA, \
	"patternProperties": { \
		"type": "object", \
		"propertyNames": {"format": "regex"}, \
		"additionalProperties": SCHEMA \
	}

#define ITEMS_FROM_06_TO_2019 \
	"items": EITHER(SCHEMA, DEFINED(schemaArray)), \
	"additionalItems": SCHEMA

#define CONDITIONALS	"if": SCHEMA, "then": SCHEMA, "else": SCHEMA
#define ACCESS_KEYWORDS	"readOnly": A(boolean), "writeOnly": A(boolean)
#define CONTENT_KEYWORDS \
	"contentEncoding": A(string), "contentMediaType": A(string)

/* Draft-03 to draft-07: one document each */

#define SCHEMA			{"$ref": "#"}
#define DEFINED(name)	{"$ref": JSON(HASH/definitions/name)}

#define DRAFT_03_TYPES { \
	"type": ["string", "array"], \
	"items": {"type": ["string", SCHEMA]}, \
	"uniqueItems": true \
}

static const char draft_03[] = JSON({
	"$schema": "http://json-schema.org/draft-03/schema#",
	"id": "http://json-schema.org/draft-03/schema#",
	"type": "object",
	"dependencies": {
		"exclusiveMinimum": "minimum",
		"exclusiveMaximum": "maximum"
	},
	"properties": {
		"$schema": STRING_IN("uri"),
		"id": STRING_IN("uri"),
		"$ref": STRING_IN("uri"),
		DESCRIBING_KEYWORDS,
		"format": A(string),

		ASSERTIONS_SINCE_03,
		EXCLUSIVE_BOUNDS(boolean),
		"type": DRAFT_03_TYPES,
		"disallow": DRAFT_03_TYPES,
		"enum": VALUE_SET,
		"required": A(boolean),
		"divisibleBy": {"type": "number", "minimum": 0, "exclusiveMinimum": true},
		"minLength": COUNT,
		"maxLength": A(integer),
		"minItems": COUNT,
		"maxItems": COUNT,

		"extends": {"type": ["array", SCHEMA], "items": SCHEMA},
		"items": {"type": ["array", SCHEMA], "items": SCHEMA},
		"additionalItems": {"type": ["boolean", SCHEMA]},
		"properties": MAP_OF(SCHEMA),
		"patternProperties": MAP_OF(SCHEMA),
		"additionalProperties": {"type": ["boolean", SCHEMA]},
		"dependencies": MAP_OF({"type": ["string", LIST_OF(A(string)), SCHEMA]})
	}
});

#define KEYWORDS_FROM_04_TO_07 \
	DESCRIBING_KEYWORDS, \
	"format": A(string), \
	"enum": VALUE_SET, \
	"definitions": MAP_OF(SCHEMA), \
	"dependencies": MAP_OF(EITHER(DEFINED(stringArray), SCHEMA))

static const char draft_04[] = JSON({
	"$schema": "http://json-schema.org/draft-04/schema#",
	"id": "http://json-schema.org/draft-04/schema#",
	"type": "object",
	"dependencies": {
		"exclusiveMinimum": ["minimum"],
		"exclusiveMaximum": ["maximum"]
	},
	"properties": {
		"$schema": A(string),
		"id": A(string),
		KEYWORDS_FROM_04_TO_07,

		ASSERTIONS_SINCE_04(positiveInteger, positiveIntegerDefault0),
		EXCLUSIVE_BOUNDS(boolean),
		"multipleOf": {"type": "number", "minimum": 0, "exclusiveMinimum": true},

		APPLICATORS_SINCE_04,
		"items": EITHER(SCHEMA, DEFINED(schemaArray)),
		"additionalItems": EITHER(A(boolean), SCHEMA),
		"patternProperties": MAP_OF(SCHEMA),
		"additionalProperties": EITHER(A(boolean), SCHEMA)
	},
	"definitions": {
		"simpleTypes": TYPE_NAME,
		"stringArray": {"allOf": [NAME_SET], "minItems": 1},
		"positiveInteger": COUNT,
		"positiveIntegerDefault0": {"allOf": [COUNT], "default": 0},
		"schemaArray": SCHEMA_LIST
	}
});

#define DRAFT_06_OR_07(uri, ...) JSON({ \
	"$schema": uri, \
	"$id": uri, \
	"type": ["object", "boolean"], \
	"properties": { \
		"$schema": STRING_IN("uri"), \
		"$id": STRING_IN("uri-reference"), \
		"$ref": STRING_IN("uri-reference"), \
		KEYWORDS_FROM_04_TO_07, \
		ASSERTIONS_SINCE_06, \
		APPLICATORS_SINCE_06, \
		ITEMS_FROM_06_TO_2019, \
		__VA_ARGS__ \
	}, \
	"definitions": { \
		ASSERTION_DEFINITIONS_SINCE_06, \
		"schemaArray": SCHEMA_LIST \
	} \
})

static const char draft_06[] = DRAFT_06_OR_07(
	"http://json-schema.org/draft-06/schema#",
	"examples": A(array));

static const char draft_07[] = DRAFT_06_OR_07(
	"http://json-schema.org/draft-07/schema#",
	"examples": A(array),
	"$comment": A(string),
	CONDITIONALS,
	ACCESS_KEYWORDS,
	CONTENT_KEYWORDS);

/*
 * 2019-09 and 2020-12: a document for each vocabulary, and one that joins them.
 * Each draft also defines RELEASE, its part of the URIs, and EXTENSIBLE, the
 * anchor at which a meta-schema that extends these takes over.
 */

#undef SCHEMA
#undef DEFINED
#define DEFINED(name)	{"$ref": JSON(HASH/$defs/name)}
#define URI(path)		JSON(https:SLASH/json-schema.org/draft/RELEASE/path)

#define META_SCHEMA(path, ...) {URI(path), JSON({ \
	"$schema": URI(schema), \
	"$id": URI(path), \
	EXTENSIBLE, \
	"type": ["object", "boolean"], \
	__VA_ARGS__ \
}), NULL}

#define VOCABULARY(name, ...) META_SCHEMA(meta/name, \
	"$vocabulary": {URI(vocab/name): true}, \
	__VA_ARGS__)

#define CORE_KEYWORDS \
	"$schema": STRING_IN("uri"), \
	"$id": {"type": "string", "format": "uri-reference", "pattern": "^[^#]*#?$"}, \
	"$ref": STRING_IN("uri-reference"), \
	"$comment": A(string), \
	"$defs": MAP_OF(SCHEMA), \
	"$vocabulary": { \
		"type": "object", \
		"propertyNames": {"format": "uri"}, \
		"additionalProperties": A(boolean) \
	}

#define APPLICATOR_VOCABULARY(...) VOCABULARY(applicator, \
	"properties": { \
		APPLICATORS_SINCE_06, \
		CONDITIONALS, \
		"dependentSchemas": MAP_OF(SCHEMA), \
		__VA_ARGS__ \
	}, \
	"$defs": {"schemaArray": SCHEMA_LIST})

#define VALIDATION_VOCABULARY VOCABULARY(validation, \
	"properties": { \
		ASSERTIONS_SINCE_06, \
		"enum": A(array), \
		"minContains": DEFINED(nonNegativeInteger), \
		"maxContains": DEFINED(nonNegativeInteger), \
		"dependentRequired": MAP_OF(DEFINED(stringArray)) \
	}, \
	"$defs": {ASSERTION_DEFINITIONS_SINCE_06})

#define META_DATA_VOCABULARY VOCABULARY(meta-data, \
	"properties": { \
		DESCRIBING_KEYWORDS, \
		ACCESS_KEYWORDS, \
		"deprecated": A(boolean), \
		"examples": A(array) \
	})

#define CONTENT_VOCABULARY VOCABULARY(content, \
	"properties": {CONTENT_KEYWORDS, "contentSchema": SCHEMA})

#define FORMAT_VOCABULARY(name) VOCABULARY(name, \
	"properties": {"format": A(string)})

#define UNEVALUATED_KEYWORDS \
	"unevaluatedItems": SCHEMA, "unevaluatedProperties": SCHEMA

/* No vocabulary has these, but they keep their old shapes. */
#define RETIRED_KEYWORDS \
	"definitions": MAP_OF(SCHEMA), \
	"dependencies": MAP_OF(EITHER(NAME_SET, SCHEMA))

#define RELEASE		2019-09
#define EXTENSIBLE	"$recursiveAnchor": true
#define SCHEMA		{"$recursiveRef": "#"}

static MetaSchema documents_2019[] = {
	META_SCHEMA(schema,
		"$vocabulary": {
			URI(vocab/core): true,
			URI(vocab/validation): true,
			URI(vocab/applicator): true,
			URI(vocab/meta-data): true,
			URI(vocab/content): true,
			URI(vocab/format): false
		},
		"allOf": [
			{"$ref": "meta/core"},
			{"$ref": "meta/applicator"},
			{"$ref": "meta/validation"},
			{"$ref": "meta/meta-data"},
			{"$ref": "meta/format"},
			{"$ref": "meta/content"}
		],
		"properties": {RETIRED_KEYWORDS}),
	VOCABULARY(core,
		"properties": {
			CORE_KEYWORDS,
			"$anchor": {"type": "string", "pattern": "^[A-Za-z][\\w.:-]*$"},
			"$recursiveAnchor": A(boolean),
			"$recursiveRef": STRING_IN("uri-reference")
		}),
	APPLICATOR_VOCABULARY(ITEMS_FROM_06_TO_2019, UNEVALUATED_KEYWORDS),
	VALIDATION_VOCABULARY,
	META_DATA_VOCABULARY,
	CONTENT_VOCABULARY,
	FORMAT_VOCABULARY(format),
	{NULL, NULL, NULL}
};

#undef RELEASE
#undef EXTENSIBLE
#undef SCHEMA
#define RELEASE		2020-12
#define EXTENSIBLE	"$dynamicAnchor": "meta"
#define SCHEMA		{"$dynamicRef": "#meta"}
#define ANCHOR_NAME	{"type": "string", "pattern": "^[A-Za-z_][\\w.-]*$"}

static MetaSchema documents_2020[] = {
	META_SCHEMA(schema,
		"$vocabulary": {
			URI(vocab/core): true,
			URI(vocab/validation): true,
			URI(vocab/applicator): true,
			URI(vocab/unevaluated): true,
			URI(vocab/meta-data): true,
			URI(vocab/content): true,
			URI(vocab/format-annotation): true
		},
		"allOf": [
			{"$ref": "meta/core"},
			{"$ref": "meta/applicator"},
			{"$ref": "meta/unevaluated"},
			{"$ref": "meta/validation"},
			{"$ref": "meta/meta-data"},
			{"$ref": "meta/format-annotation"},
			{"$ref": "meta/content"}
		],
		"properties": {
			RETIRED_KEYWORDS,
			"$recursiveAnchor": ANCHOR_NAME,
			"$recursiveRef": STRING_IN("uri-reference")
		}),
	VOCABULARY(core,
		"properties": {
			CORE_KEYWORDS,
			"$anchor": DEFINED(anchorString),
			"$dynamicAnchor": DEFINED(anchorString),
			"$dynamicRef": DEFINED(uriReferenceString)
		},
		"$defs": {
			"anchorString": ANCHOR_NAME,
			"uriString": STRING_IN("uri"),
			"uriReferenceString": STRING_IN("uri-reference")
		}),
	APPLICATOR_VOCABULARY("prefixItems": DEFINED(schemaArray), "items": SCHEMA),
	VOCABULARY(unevaluated, "properties": {UNEVALUATED_KEYWORDS}),
	VALIDATION_VOCABULARY,
	META_DATA_VOCABULARY,
	CONTENT_VOCABULARY,
	FORMAT_VOCABULARY(format-annotation),
	FORMAT_VOCABULARY(format-assertion),
	{NULL, NULL, NULL}
};

/* clang-format on */
/* NOLINTEND(bugprone-macro-parentheses) */

static MetaSchema documents_before_2019[] = {
	{"http://json-schema.org/draft-03/schema", draft_03, NULL},
	{"http://json-schema.org/draft-04/schema", draft_04, NULL},
	{"http://json-schema.org/draft-06/schema", draft_06, NULL},
	{"http://json-schema.org/draft-07/schema", draft_07, NULL},
	{NULL, NULL, NULL}};

/* What follows "http" or "https", or NULL for any other scheme. */
static const char *
skip_web_scheme(const char *uri)
{
	if (strncmp(uri, "http:", strlen("http:")) != 0 &&
		strncmp(uri, "https:", strlen("https:")) != 0)
		return NULL;
	return strchr(uri, ':');
}

static MetaSchema *
find_metaschema(const char *uri)
{
	static MetaSchema *const lists[] = {documents_2020, documents_2019,
										documents_before_2019};
	const char *wanted = skip_web_scheme(uri);

	for (size_t i = 0; wanted != NULL && i < lengthof(lists); i++)
	{
		for (MetaSchema *meta = lists[i]; meta->uri != NULL; meta++)
		{
			if (strcmp(strchr(meta->uri, ':'), wanted) == 0)
				return meta;
		}
	}
	return NULL;
}

const char *
metaschema_text(const char *uri)
{
	const MetaSchema *meta = find_metaschema(uri);

	return meta != NULL ? meta->text : NULL;
}

JsonValue
metaschema_value(const char *uri)
{
	MetaSchema *meta = find_metaschema(uri);

	if (meta->parsed == NULL)
	{
		const Jsonb *parsed = json_parse(meta->text);

		meta->parsed =
			memcpy(MemoryContextAlloc(TopMemoryContext, VARSIZE(parsed)),
				   parsed, VARSIZE(parsed));
	}
	return json_root(meta->parsed);
}
