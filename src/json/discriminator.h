/*
 * discriminator.h
 *		Reading OpenAPI's "discriminator", for the compiler and for reports.
 *
 * Where it is only an annotation nothing has checked its shape, so a part that
 * has the wrong shape reads as absent.
 */
#ifndef JSONSCHEMA_DISCRIMINATOR_H
#define JSONSCHEMA_DISCRIMINATOR_H

#include "json/value.h"

typedef struct Discriminator
{
	JsonValue key;	   /* the property that holds the tag */
	JsonValue mapping; /* an object, from tags to references or names */
} Discriminator;

/* False if the schema has none that names a property. */
static inline bool
read_discriminator(JsonValue schema, Discriminator *result)
{
	JsonValue value = json_field(schema, "discriminator");

	if (!json_is_present(value))
		return false;

	/* OpenAPI 2.0 gives just the property's name. */
	result->key =
		value.kind == KIND_STRING ? value : json_field(value, "propertyName");
	result->mapping = json_field(value, "mapping");
	if (result->mapping.kind != KIND_OBJECT)
		result->mapping = JSON_ABSENT;
	return result->key.kind == KIND_STRING;
}

#endif /* JSONSCHEMA_DISCRIMINATOR_H */
