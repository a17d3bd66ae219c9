/*
 * metaschema.h
 *		The built-in meta-schemas, for schemas that refer to them.
 */
#ifndef JSONSCHEMA_METASCHEMA_H
#define JSONSCHEMA_METASCHEMA_H

#include "json/value.h"

/*
 * The JSON text of the meta-schema at a URI with no fragment, or NULL.  Either
 * of http and https finds it.
 */
extern const char *metaschema_text(const char *uri);

/*
 * The same, parsed, for a URI that has one.  It lives as long as the backend,
 * so a compiled program may point into it.
 */
extern JsonValue metaschema_value(const char *uri);

#endif /* JSONSCHEMA_METASCHEMA_H */
