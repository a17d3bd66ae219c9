/*
 * instance.h
 *		Fetching the document that a SQL function is to validate.
 */
#ifndef JSONSCHEMA_INSTANCE_H
#define JSONSCHEMA_INSTANCE_H

#include "json/parse.h"
#include "json/unpack.h"
#include "utils/builtins.h"

/* For json_root().  It is copied only if it is compressed or out of line. */
static inline struct varlena *
jsonb_argument(FunctionCallInfo fcinfo, int n)
{
	struct varlena *datum = PG_GETARG_RAW_VARLENA_P(n);

	json_prefetch(datum);
	if (VARATT_IS_COMPRESSED(datum) || VARATT_IS_EXTERNAL(datum))
		return json_unpack(datum);
	return datum;
}

/* A json argument means what its cast to jsonb does. */
static inline Jsonb *
json_argument(FunctionCallInfo fcinfo, int n)
{
	return json_parse(text_to_cstring(PG_GETARG_TEXT_PP(n)));
}

/* The same, for a detoasted value from a column of either type. */
static inline JsonValue
column_document(const struct varlena *value, bool is_json)
{
	return is_json ? json_root(json_parse(text_to_cstring(value))) :
					 json_root(value);
}

#endif /* JSONSCHEMA_INSTANCE_H */
