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

#endif /* JSONSCHEMA_INSTANCE_H */
