/*
 * keyword.h
 *		The rows of keyword_list.h, and the shapes of their values.
 */
#ifndef JSONSCHEMA_KEYWORD_H
#define JSONSCHEMA_KEYWORD_H

#include "json/value.h"
#include "schema/dialect.h"

typedef enum KeywordId
{
#define KEYWORD(id, name, drafts, vocabulary, shape, kinds, compile) KW_##id,
#include "schema/keyword_list.h"
#undef KEYWORD
} KeywordId;

/* shape.c describes and checks each of these. */
typedef enum Shape
{
	SHAPE_ANY,
	SHAPE_STRING,
	SHAPE_FLAG,
	SHAPE_BOUND_FLAG,
	SHAPE_NUMBER,
	SHAPE_POSITIVE,
	SHAPE_COUNT,
	SHAPE_ARRAY,
	SHAPE_ENUM,
	SHAPE_ID,
	SHAPE_ANCHOR,
	SHAPE_REFERENCE,
	SHAPE_FLAG_MAP,
	SHAPE_TYPES,
	SHAPE_TYPE_UNION,
	SHAPE_PATTERN,
	SHAPE_FORMAT,
	SHAPE_NAMES,
	SHAPE_NAMES_MAP,
	SHAPE_SCHEMA,
	SHAPE_SCHEMA_OR_FLAG,
	SHAPE_SCHEMAS,
	SHAPE_SCHEMA_MAP,
	SHAPE_PATTERN_MAP,
	SHAPE_DEPENDENCIES,
	SHAPE_STRINGS,
	SHAPE_PATTERNS,
	SHAPE_POINTERS,
	SHAPE_POINTER_MAP,
	SHAPE_RANGE,
	SHAPE_REGEXP,
	SHAPE_SELECTOR,
	SHAPE_DISCRIMINATOR,
	SHAPE_TRANSFORMS,
	SHAPE_DYNAMIC_DEFAULTS
} Shape;

/* Added to a shape: with the ajv set, {"$data": pointer} will do as well. */
#define OR_DATA 0x100

typedef struct KeywordRow
{
	const char *name;
	int drafts;
	int vocabulary;
	Shape shape;
	bool allows_data;
	int kinds;
} KeywordRow;

/* Indexed by KeywordId. */
extern const KeywordRow keyword_rows[];

extern KeywordId keyword_first_row(JsonValue name);
extern KeywordId keyword_next_row(KeywordId id);

static inline bool
keyword_is_active(KeywordId id, const Dialect *dialect)
{
	/* OpenAPI has no "id", and in 2.0 "discriminator" only names a property. */
	if ((id == KW_OLD_ID && (dialect->vocabularies & VOCAB_OPENAPI)) ||
		(id == KW_DISCRIMINATOR && (dialect->vocabularies & VOCAB_OPENAPI_2_0)))
		return false;
	return (keyword_rows[id].drafts & ONLY(dialect->draft)) != 0 &&
		   (keyword_rows[id].vocabulary & dialect->vocabularies) != 0;
}

#endif /* JSONSCHEMA_KEYWORD_H */
