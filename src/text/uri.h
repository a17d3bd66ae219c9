/*
 * uri.h
 *		Resolving and escaping URI references (RFC 3986).
 *
 * These are lenient, since schemas are: any bytes are taken, and those that
 * have no meaning in a URI pass through.  Results are palloc'd.
 */
#ifndef JSONSCHEMA_URI_H
#define JSONSCHEMA_URI_H

#include "lib/stringinfo.h"

/*
 * Resolves a reference against a base, which may be relative or empty.  The
 * scheme and host come out in lower case, with dot segments removed.
 */
extern char *uri_resolve(const char *base, const char *reference);

/* Spells "./cat.yaml#" as "cat.yaml".  The fragment is left as it is. */
extern char *uri_normalize(const char *reference);

/* Decodes %XX.  NULL if an escape is malformed or stands for a zero byte. */
extern char *uri_percent_decode(const char *text);

/* Appends bytes, escaping all that cannot stand in a fragment. */
extern void uri_append_fragment(StringInfo out, const char *text, int length);

/* Appends bytes, escaping all but the unreserved characters. */
extern void uri_append_segment(StringInfo out, const char *text, int length);

#endif /* JSONSCHEMA_URI_H */
