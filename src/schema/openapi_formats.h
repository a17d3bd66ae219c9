/*
 * openapi_formats.h
 *		Where "format" names one of OpenAPI's own, and whether it is checked.
 */
#ifndef JSONSCHEMA_OPENAPI_FORMATS_H
#define JSONSCHEMA_OPENAPI_FORMATS_H

#include "schema/graph.h"
#include "text/format.h"

/* For a "format" keyword.  NULL if it names any other format. */
static inline const OpenApiFormat *
openapi_format_of(const SchemaKeyword *keyword)
{
	if (keyword->value.kind != KIND_STRING)
		return NULL;
	return format_lookup_openapi(keyword->value.data,
								 (int) keyword->value.size);
}

static inline bool
has_openapi_set(const SchemaNode *node)
{
	return (node->resource->dialect.vocabularies & VOCAB_OPENAPI_FORMATS) != 0;
}

/* Did the user give assert_formats => false, and is it in force? */
static inline bool
formats_are_turned_off(const SchemaNode *node)
{
	return node->resource->document->options.formats == FORMATS_NOT_ASSERTED &&
		   !node->resource->dialect.asserts_formats;
}

#endif /* JSONSCHEMA_OPENAPI_FORMATS_H */
