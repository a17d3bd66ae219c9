/*
 * check.h
 *		Admitting a schema from outside.
 */
#ifndef JSONSCHEMA_CHECK_H
#define JSONSCHEMA_CHECK_H

#include "schema/link.h"

extern Jsonb *parse_schema_text(const char *text, Size length);
extern SchemaGraph *check_schema(SchemaBundle *bundle,
								 const LinkOptions *options);
extern void check_metaschemas(const SchemaGraph *graph);
extern int restate_error(const ErrorData *error);

#endif /* JSONSCHEMA_CHECK_H */
