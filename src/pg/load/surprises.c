/*
 * surprises.c
 *		Telling where a load's verdicts do not follow from the files alone.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "lint/lint.h"
#include "pg/load/surprises.h"
#include "schema/openapi_formats.h"

/* Of each kind. */
#define MAX_SURPRISES 20

/* Many schemas reach one file, and once is enough.  Notes the key. */
static bool
is_news(const Surprises *told, List **keys, const char *key)
{
	MemoryContext caller;
	ListCell *cell;

	if (list_length(*keys) >= MAX_SURPRISES)
		return false;
	foreach(cell, *keys)
	{
		if (strcmp(lfirst(cell), key) == 0)
			return false;
	}
	caller = MemoryContextSwitchTo(told->files->context);
	*keys = lappend(*keys, pstrdup(key));
	MemoryContextSwitchTo(caller);
	return true;
}

static int
errhint_if_last(const List *keys)
{
	return list_length(keys) == MAX_SURPRISES ?
			   errhint("Further messages of this kind are left out.") :
			   0;
}

/* NULL for a document that is built in, or came from the registry. */
static const SchemaFile *
file_of_document(const Surprises *told, const SchemaDocument *document)
{
	return document->came_with == NULL ?
			   file_set_find(told->files, document_base(document)) :
			   NULL;
}

static void
warn_if_file_is_missing(Surprises *told, const SchemaDocument *referrer,
						const char *base, JsonValue reference,
						const SchemaNode *target)
{
	const char *label =
		target != NULL ? target->resource->document->came_with : NULL;
	const SchemaFile *file;
	const char *written;

	CHECK_FOR_INTERRUPTS();
	if (label == NULL || reference.kind != KIND_STRING)
		return;
	file = file_of_document(told, referrer);
	written = json_cstring(reference);
	if (file == NULL || !has_file_ending(written) || !is_relative_path(written))
		return;

	/* A registered schema may have brought a copy of a file that is there. */
	if (file_set_answer(told->files, schema_absolute_uri(base, written, NULL),
						written, referrer)
				.document == NULL &&
		is_news(told, &told->missing_files,
				psprintf("%s#%s", file->uri, label)))
		ereport(
			WARNING,
			(errcode(ERRCODE_WARNING),
			 errmsg(
				 "file \"%s\" refers to \"%s\", which is not among the files",
				 file->path, pnstrdup(written, strcspn(written, "#"))),
			 errdetail(
				 "The registered schema \"%s\" is used. A database that lacks it would %s.",
				 label,
				 list_length(
					 file_set_spelt_as(told->files, written, referrer)) == 1 ?
					 "use another file" :
					 "refuse the load"),
			 errhint_if_last(told->missing_files)));
}

/* For a graph that was just linked, whether or not it makes a new version. */
void
warn_of_missing_files(Surprises *told, const SchemaGraph *graph)
{
	ListCell *cell;

	foreach(cell, graph->references)
	{
		const SchemaKeyword *reference = lfirst(cell);
		const SchemaResource *from = reference->node->resource;

		warn_if_file_is_missing(told, from->document, from->uri,
								reference->value, reference->subschemas[0]);
	}
	foreach(cell, graph->resources)
	{
		const SchemaResource *from = lfirst(cell);

		if (from->metaschema != NULL)
			warn_if_file_is_missing(
				told, from->document, document_base(from->document),
				json_field(from->root->value, "$schema"), from->metaschema);
	}
}

/* "lenient" is often given for the sake of one file, and applies to all. */
void
tell_of_leniency(Surprises *told, const SchemaGraph *graph)
{
	List *findings;
	ListCell *cell;

	if ((told->files->options.keyword_sets & VOCAB_LENIENT) == 0 ||
		list_length(told->lenient_files) >= MAX_SURPRISES)
		return;
	findings = schema_lint(graph);
	foreach(cell, findings)
	{
		const LintFinding *finding = lfirst(cell);
		const SchemaDocument *document = finding->node->resource->document;
		const SchemaFile *file = file_of_document(told, document);

		if (finding->is_by_leniency && file != NULL &&
			is_news(told, &told->lenient_files, file->uri))
			ereport(NOTICE,
					(errmsg("\"lenient\" can change what file \"%s\" accepts",
							file->path),
					 errdetail("At %s: %s.",
							   schema_location(document, finding->node->trail),
							   finding->message),
					 errhint_if_last(told->lenient_files)));
	}
}

/* As {"minimun": 1} is, for which lint has better advice. */
static bool
is_all_misspelt(JsonValue object)
{
	for (int i = 0; i < json_count(object); i++)
	{
		JsonValue name = json_key(object, i);

		CHECK_FOR_INTERRUPTS();
		if (keyword_first_row(name) != KW_UNKNOWN ||
			nearest_keyword(name) == NULL)
			return false;
	}
	return true;
}

/* A package.json or a file of data would pass every compatibility check. */
void
warn_of_other_files(const SchemaFileSet *files)
{
	List *warned = NIL;
	ListCell *cell;

	foreach(cell, files->schemas)
	{
		const NamedSchema *schema = lfirst(cell);
		SchemaFile *file = schema->file;
		bool is_holder;

		if (schema->pointer[0] != '\0' || file->uses != 0 ||
			list_length(warned) == MAX_SURPRISES)
			continue;
		is_holder = file->is_asyncapi_piece &&
					only_holds_schemas(file->value, &file->options);
		if (!is_holder &&
			(!is_plainly_not_schema(file->value, &file->options) ||
			 is_all_misspelt(file->value)))
			continue;
		warned = lappend(warned, file);
		ereport(
			WARNING,
			(errcode(ERRCODE_WARNING),
			 errmsg("file \"%s\" is not a JSON Schema", file->path),
			 is_holder ?
				 errdetail(
					 "It only holds messages or schemas for AsyncAPI, so as a whole it accepts everything.") :
				 errdetail("None of its members checks a document."),
			 is_holder ?
				 errhint(
					 "To name a schema in it, add a file such as {\"$ref\": \"%s#/...\"}.",
					 file->path) :
				 errhint("Leave it out, as with jsonschema-load --exclude."),
			 errhint_if_last(warned)));
	}
}

/* Whoever writes "int32" expects it to refuse 99999999999. */
void
tell_of_openapi_formats(Surprises *told, const SchemaGraph *graph)
{
	ListCell *cell;

	if (told->has_told_of_formats)
		return;
	foreach(cell, graph->nodes)
	{
		const SchemaNode *node = lfirst(cell);
		const SchemaKeyword *keyword = schema_keyword(node, KW_FORMAT);
		const OpenApiFormat *format =
			keyword != NULL ? openapi_format_of(keyword) : NULL;
		const SchemaFile *file;

		CHECK_FOR_INTERRUPTS();
		if (format == NULL || has_openapi_set(node) ||
			formats_are_turned_off(node))
			continue;
		file = file_of_document(told, node->resource->document);
		if (file == NULL)
			continue;
		told->has_told_of_formats = true;
		ereport(
			NOTICE,
			(errmsg("format \"%s\" in file \"%s\" is not checked", format->name,
					file->path),
			 errhint(
				 "The keyword set \"openapi\" checks int32, int64, float, double and byte.")));
		return;
	}
}
