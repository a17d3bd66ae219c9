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
#include "pg/check.h"
#include "run/evaluate.h"
#include "schema/schema_limits.h"

Jsonb *
parse_schema_text(const char *text, Size length)
{
	schema_check_size(length, MAX_SCHEMA_TEXT_BYTES);
	return json_parse_saved_text(text, (int) length);
}

static void
check_metaschema(const SchemaGraph *graph, const SchemaResource *resource)
{
	const Program *program =
		compile_program(graph, resource->metaschema, FOR_REPORTS);

	if (!program_accepts(program, resource->root->value))
		schema_refuse(resource->document, resource->root->trail,
					  psprintf("expected it to match its meta-schema \"%s\"",
							   resource->metaschema->resource->uri),
					  NULL);
}

/* The rules of the built-in meta-schemas were applied while linking. */
void
check_metaschemas(const SchemaGraph *graph)
{
	ListCell *cell;

	foreach(cell, graph->resources)
	{
		const SchemaResource *resource = lfirst(cell);
		MemoryContext caller;

		if (resource->metaschema == NULL)
			continue;
		caller = scratch_begin();
		check_metaschema(graph, resource);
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

/*
 * For a PG_CATCH() around the parsing and checking of a schema, with no
 * registry. If the error says that the schema is wrong, clears it and returns a
 * copy, with "context" current.  Any other, such as a limit or a cancel, is
 * thrown on.
 *
 * No subtransaction is needed, since checking takes nothing but memory.
 */
ErrorData *
catch_refusal(MemoryContext context)
{
	ErrorData *error;

	MemoryContextSwitchTo(context);
	error = CopyErrorData();
	if (ERRCODE_TO_CATEGORY(error->sqlerrcode) != ERRCODE_DATA_EXCEPTION &&
		error->sqlerrcode != ERRCODE_UNDEFINED_OBJECT &&
		error->sqlerrcode != ERRCODE_FEATURE_NOT_SUPPORTED)
		PG_RE_THROW();
	FlushErrorState();
	return error;
}
