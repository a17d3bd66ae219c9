/*
 * scope.h
 *		Resolving $dynamicRef and $recursiveRef ahead of evaluation.
 */
#ifndef JSONSCHEMA_SCOPE_H
#define JSONSCHEMA_SCOPE_H

#include "json/map.h"
#include "schema/graph.h"

/* For each dynamic anchor that matters, the outermost node to declare it. */
typedef const SchemaNode *const *DynamicScope;

/* Starts out zeroed. */
typedef struct ScopeTable
{
	Map *anchor_slots; /* an anchor's name to its index in a scope */
	int nslots;
	Map *scopes; /* each distinct DynamicScope, by content */
} ScopeTable;

extern DynamicScope scope_begin(ScopeTable *table, const SchemaGraph *graph);
extern DynamicScope scope_enter(ScopeTable *table, DynamicScope scope,
								const SchemaResource *resource);
extern const SchemaNode *scope_target(const ScopeTable *table,
									  DynamicScope scope,
									  const SchemaKeyword *reference);

#endif /* JSONSCHEMA_SCOPE_H */
