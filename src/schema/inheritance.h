/*
 * inheritance.h
 *		Where a $ref passes on less, or more, than its target's own verdict.
 */
#ifndef JSONSCHEMA_INHERITANCE_H
#define JSONSCHEMA_INHERITANCE_H

#include "schema/graph.h"

extern const SchemaKeyword *union_of_subtypes(const SchemaKeyword *reference);
extern bool requires_itself(const SchemaNode *property);

#endif /* JSONSCHEMA_INHERITANCE_H */
