/*
 * branch_tags.h
 *		Which values of a discriminator's property pick which branch.
 */
#ifndef JSONSCHEMA_BRANCH_TAGS_H
#define JSONSCHEMA_BRANCH_TAGS_H

#include "schema/graph.h"

typedef struct Tag
{
	JsonValue value;
	int branch;
} Tag;

extern const SchemaKeyword *discriminated_union(const SchemaNode *node);
extern bool find_tags(const SchemaKeyword *discriminator,
					  const SchemaKeyword *branches, List **tags);

#endif /* JSONSCHEMA_BRANCH_TAGS_H */
