/*
 * bindings.c
 *		Warning of references to registered schemas that may surprise.
 */
#include "postgres.h"

#include "json/map.h"
#include "json/print.h"
#include "miscadmin.h"
#include "pg/registry/bindings.h"
#include "schema/files/file_set.h"

/* Of each kind. */
#define MAX_BINDING_WARNINGS 3

/* For each registered schema that was brought in, the first reference to it. */
static List *
references_to_registry(const SchemaGraph *graph)
{
	Map *seen = map_create();
	List *references = NIL;
	ListCell *cell;

	foreach(cell, graph->references)
	{
		SchemaKeyword *reference = lfirst(cell);
		const SchemaNode *target = reference->subschemas[0];
		const char *label =
			target != NULL ? target->resource->document->came_with : NULL;

		CHECK_FOR_INTERRUPTS();
		if (label == NULL ||
			reference->node->resource->document->came_with != NULL ||
			map_get_string(seen, label) != NULL)
			continue;
		map_put_string(seen, label, reference);
		references = lappend(references, reference);
	}
	return references;
}

/* Those that would have made a difference to a resource, as "a, b". */
static const char *
list_lost_options(const SchemaOptions *given, const SchemaResource *resource)
{
	const Dialect *dialect = &resource->dialect;
	Dialect wanted = dialect_of_options(given);
	StringInfoData lost;

	initStringInfo(&lost);
	if (given->draft != DRAFT_UNSTATED &&
		!json_is_present(json_field(resource->document->value, "$schema")) &&
		strcmp(dialect_name(&wanted), dialect_name(dialect)) != 0)
		appendStringInfoString(&lost, ", dialect");
	if (given->formats != FORMATS_BY_DRAFT &&
		wanted.asserts_formats != dialect->asserts_formats)
		appendStringInfoString(&lost, ", assert_formats");
	if ((given->keyword_sets & ~dialect->vocabularies) != 0)
		appendStringInfoString(&lost, ", keywords");
	return lost.len > 0 ? lost.data + strlen(", ") : NULL;
}

int
warn_of_lost_options(const SchemaGraph *graph, const char *name,
					 const SchemaOptions *given)
{
	List *references = references_to_registry(graph);
	int count = 0;
	ListCell *cell;

	foreach(cell, references)
	{
		const SchemaResource *target =
			((const SchemaKeyword *) lfirst(cell))->subschemas[0]->resource;
		const char *lost = list_lost_options(given, target);

		if (lost == NULL)
			continue;
		ereport(
			WARNING,
			(errcode(ERRCODE_WARNING),
			 errmsg(
				 "options of JSON schema \"%s\" do not reach \"%s\", which it refers to: %s",
				 name, target->document->came_with, lost),
			 errhint(
				 "A registered schema keeps its own options. Register that one with them first, or pass it in resources.")));
		if (++count == MAX_BINDING_WARNINGS)
			break;
	}
	return count;
}

/* Is it a relative path, which no $id made the URI of what it leads to? */
static bool
is_plain_path(const SchemaKeyword *reference)
{
	const char *written = json_cstring(reference->value);
	const SchemaResource *from = reference->node->resource;
	const SchemaResource *target = reference->subschemas[0]->resource;
	const char *uri = schema_absolute_uri(from->uri, written, NULL);

	if (!is_relative_path(written))
		return false;
	return from->uri[0] == '\0' || (strcmp(uri, target->uri) != 0 &&
									strcmp(uri, target->document->uri) != 0);
}

int
warn_of_other_folders(const SchemaGraph *graph, const char *name)
{
	const char *slash = strrchr(name, '/');
	List *references = slash != NULL ? references_to_registry(graph) : NIL;
	int count = 0;
	ListCell *cell;

	foreach(cell, references)
	{
		const SchemaKeyword *reference = lfirst(cell);
		const char *label =
			reference->subschemas[0]->resource->document->came_with;

		if (strncmp(label, name, slash + 1 - name) == 0 ||
			!is_plain_path(reference))
			continue;
		ereport(
			WARNING,
			(errcode(ERRCODE_WARNING),
			 errmsg(
				 "reference %s of JSON schema \"%s\" leads to \"%s\", outside its folder",
				 json_excerpt(reference->value), name, label),
			 errhint(
				 "jsonschema_register() takes a reference for a whole name. jsonschema_load() resolves it relative to the file.")));
		if (++count == MAX_BINDING_WARNINGS)
			break;
	}
	return count;
}
