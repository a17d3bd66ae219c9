/*
 * lenient.h
 *		The flaws in a schema that the keyword set "lenient" puts up with.
 */
#ifndef JSONSCHEMA_LENIENT_H
#define JSONSCHEMA_LENIENT_H

#include "schema/graph.h"

#define LENIENT_HINT "With keywords => '{lenient}', this is accepted."

extern KeywordId lenient_row(const Dialect *dialect, JsonValue name,
							 JsonValue value);
extern bool lenient_passes_over(JsonValue name);
extern void lenient_tolerate(const SchemaKeyword *keyword,
							 const JsonTrail *trail, const char *flaw);
extern int lenient_regex_flags(const SchemaNode *node);

#endif /* JSONSCHEMA_LENIENT_H */
