/*
 * types.h
 *		The names that "type", "typeof" and "instanceof" take.
 */
#ifndef JSONSCHEMA_TYPES_H
#define JSONSCHEMA_TYPES_H

#include "schema/graph.h"

/* Beside the bits for kinds: those numbers that are integers. */
#define INTEGERS KIND_BIT(NUM_KINDS)

typedef struct TypeName
{
	const char *name;
	int kinds;		/* of the values that have the type, or INTEGERS */
	int drafts;		/* that know the name */
	int vocabulary; /* that it needs */
} TypeName;

extern const TypeName *type_names(KeywordId id);
extern const TypeName *type_by_name(const SchemaKeyword *keyword,
									JsonValue name);
extern const SchemaKeyword *type_keyword(const SchemaNode *node);
extern int type_kinds(const SchemaKeyword *keyword);
extern bool nullable_qualifies(const SchemaKeyword *keyword);
extern bool null_bypasses(const SchemaKeyword *keyword);

#endif /* JSONSCHEMA_TYPES_H */
