/*
 * check.c
 *		All that a schema must pass before it becomes a jsonschema value.
 *
 * Whatever gets through here compiles later without error, so a wrong schema is
 * refused by CREATE TABLE and not by the first INSERT.
 */
#include "postgres.h"

#include "compile/compile.h"
#include "json/parse.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "pg/type/check.h"
#include "report/cause.h"
#include "schema/schema_limits.h"

Jsonb *
parse_schema_text(const char *text, Size length)
{
	schema_check_text(text, length);
	return json_parse_saved_text(text, (int) length);
}

/* A copy of a location in a resource, made one in the resource's document. */
static const JsonTrail *
rebase_trail(const JsonTrail *trail, const JsonTrail *base)
{
	JsonTrail *copy;

	if (trail == NULL)
		return base;
	check_stack_depth();
	copy = palloc(sizeof(JsonTrail));
	*copy = *trail;
	copy->up = rebase_trail(trail->up, base);
	return copy;
}

static bool
refuse_for_cause(const Cause *cause, void *state)
{
	const SchemaResource *resource = state;

	schema_refuse(
		resource->document,
		rebase_trail(place_trail(cause->place), resource->root->trail),
		cause_message(cause, SHOW_VALUES),
		psprintf("Its meta-schema \"%s\" has this rule at %s.",
				 resource->metaschema->resource->uri,
				 cause_absolute_keyword_location(cause)));
}

/* The rules of the built-in meta-schemas were applied while linking. */
void
check_metaschemas(const SchemaGraph *graph)
{
	ListCell *cell;

	foreach(cell, graph->resources)
	{
		SchemaResource *resource = lfirst(cell);
		const Program *program;
		MemoryContext caller;

		if (resource->metaschema == NULL)
			continue;
		caller = scratch_begin();
		program = compile_program(graph, resource->metaschema, FOR_REPORTS);
		if (!program_accepts(program, resource->root->value))
			find_causes(program, resource->root->value, refuse_for_cause,
						resource);
		scratch_end(caller);
	}
}

/* Links and checks a bundle.  This leaves much in the current context. */
SchemaGraph *
check_schema(SchemaBundle *bundle, const LinkOptions *options)
{
	SchemaGraph *graph = schema_link(bundle, options);

	compile_program(graph, graph->root, FOR_CHECKING);
	check_metaschemas(graph);
	return graph;
}

/* For the arguments of an ereport() that says what a caught error said. */
int
restate_error(const ErrorData *error)
{
	errcode(error->sqlerrcode);
	errmsg_internal("%s", error->message);
	if (error->detail != NULL)
		errdetail_internal("%s", error->detail);
	if (error->hint != NULL)
		errhint("%s", error->hint);
	return 0;
}
