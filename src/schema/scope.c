/*
 * scope.c
 *		Resolving $dynamicRef and $recursiveRef ahead of evaluation.
 *
 * All that a dynamic reference needs to know of the path that led to it is
 * which resource first declared its anchor.  So a scope is one node for each
 * anchor, and a subschema is compiled once for each scope that reaches it.
 * Real schemas have very few, and the evaluator never hears of any.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "schema/scope.h"

/* The slot of an anchor in a scope, or -1 if it makes no difference. */
static int
slot_of(const ScopeTable *table, const char *name)
{
	const int *slot = map_get_string(table->anchor_slots, name);

	return slot != NULL ? *slot : -1;
}

/* Maps to non-NULL the anchors that more than one resource declares. */
static Map *
find_contested_anchors(const SchemaGraph *graph)
{
	Map *declared = map_create();
	Map *contested = map_create();
	ListCell *resource;
	ListCell *cell;

	foreach(resource, graph->resources)
	{
		foreach(cell, ((SchemaResource *) lfirst(resource))->dynamic_anchors)
		{
			DynamicAnchor *anchor = lfirst(cell);

			CHECK_FOR_INTERRUPTS();
			if (map_get_string(declared, anchor->name) != NULL)
				map_put_string(contested, anchor->name, anchor);
			map_put_string(declared, anchor->name, anchor);
		}
	}
	return contested;
}

/* Gives out the slots, and returns the empty scope. */
DynamicScope
scope_begin(ScopeTable *table, const SchemaGraph *graph)
{
	Map *contested = find_contested_anchors(graph);
	ListCell *cell;

	table->anchor_slots = map_create();
	table->scopes = map_create();
	foreach(cell, graph->references)
	{
		const char *name = ((SchemaKeyword *) lfirst(cell))->dynamic_anchor;

		if (name != NULL && map_get_string(contested, name) != NULL &&
			slot_of(table, name) < 0)
		{
			int *slot = palloc(sizeof(int));

			*slot = table->nslots++;
			map_put_string(table->anchor_slots, name, slot);
		}
	}
	return palloc0(table->nslots * sizeof(SchemaNode *));
}

/* The scope inside a resource.  Equal scopes are the same pointer. */
DynamicScope
scope_enter(ScopeTable *table, DynamicScope scope,
			const SchemaResource *resource)
{
	Size size = table->nslots * sizeof(SchemaNode *);
	const SchemaNode **entered = NULL;
	DynamicScope known;
	ListCell *cell;

	foreach(cell, resource->dynamic_anchors)
	{
		const DynamicAnchor *anchor = lfirst(cell);
		int slot = slot_of(table, anchor->name);

		if (slot < 0 || scope[slot] != NULL)
			continue;

		/* In the caller's context, where the limit on memory counts it. */
		if (entered == NULL)
			entered = memcpy(palloc(size), scope, size);
		entered[slot] = anchor->node;
	}
	if (entered == NULL)
		return scope;

	known = map_get(table->scopes, entered, size);
	if (known != NULL)
	{
		pfree(entered);
		return known;
	}
	map_put(table->scopes, entered, size, entered);
	return entered;
}

/* Where a reference leads in a scope.  NULL if it dangles. */
const SchemaNode *
scope_target(const ScopeTable *table, DynamicScope scope,
			 const SchemaKeyword *reference)
{
	int slot = reference->dynamic_anchor != NULL ?
				   slot_of(table, reference->dynamic_anchor) :
				   -1;

	if (slot >= 0 && scope[slot] != NULL)
		return scope[slot];
	return reference->subschemas[0];
}
