/*
 * link.c
 *		Resolving references.
 *
 * Resolving one reference can bring in a document, or reach a subschema under
 * an unknown keyword, and so define the URI that another is waiting for.  We
 * therefore go round until nothing more resolves.
 *
 * A stored bundle is linked again on every cache miss, unchecked and with no
 * outside help, and must give the graph that was checked.  So we ask outside
 * only once the bundle is used up, and start afresh if that added to it: the
 * order of documents can decide which resource a subschema is taken to be in.
 */
#include "postgres.h"

#include "json/unicode.h"
#include "miscadmin.h"
#include "schema/files/file_set.h"
#include "schema/linker.h"
#include "schema/schema_limits.h"
#include "text/uri.h"

/*
 * Resolves a reference, and splits off its fragment, which is "" if it has
 * none.  "fragment" may be NULL.
 */
char *
schema_absolute_uri(const char *base, const char *reference,
					const char **fragment)
{
	Size length = strcspn(reference, "#");

	if (fragment != NULL)
		*fragment = reference[length] == '#' ? reference + length + 1 : "";
	if (length == 0)
		return pstrdup(base);
	return uri_resolve(base, pnstrdup(reference, length));
}

/* Escapes stand for UTF-8, whereas the rest is in the server's encoding. */
const char *
schema_decode_escapes(const char *escaped)
{
	Utf8String text;
	char *decoded;

	if (strchr(escaped, '%') == NULL)
		return escaped;
	text = json_utf8((JsonValue){escaped, strlen(escaped), KIND_STRING});
	decoded = uri_percent_decode(pnstrdup(text.data, text.length));
	decoded = decoded != NULL ? json_convert_from_utf8(decoded) : NULL;

	/* A "%" that begins no escape was meant as itself. */
	return decoded != NULL ? decoded : escaped;
}

/* The target may be under an unknown keyword, and is then walked now. */
static SchemaNode *
follow_pointer(Linker *linker, SchemaNode *node, const char *pointer)
{
	int length = (int) strlen(pointer);
	JsonPointerReader reader = json_pointer_reader(pointer, length);
	const JsonTrail *trail = node->trail;
	JsonValue value = node->value;
	SchemaNode *reached = node;

	if (!json_pointer_is_valid(pointer, length))
		return NULL;
	while (json_pointer_read(&reader))
	{
		value = json_pointer_step(value, reader.token, reader.length);
		if (!json_is_present(value))
			return NULL;
		reached = find_walked(linker, value);
		if (reached != NULL)
			node = reached;
		trail = reached != NULL ?
					reached->trail :
					json_trail_extend(trail, reader.token, reader.length);
	}
	return reached != NULL ?
			   reached :
			   walk_subschema(linker, node->resource, trail, value);
}

/* Is the target only a copy, of which there may be a newer one outside? */
static bool
must_confirm(const Linker *linker, const SchemaResource *from,
			 const SchemaNode *target)
{
	return linker->asks_outside && from->document->came_with == NULL &&
		   target->resource->document->came_with != NULL;
}

/*
 * Has another file merely claimed the URI, by an $id?  More of them may have.
 */
static bool
must_ask_files(const Linker *linker, const SchemaResource *from,
			   const char *uri, const SchemaNode *target)
{
	const SchemaDocument *holder = target->resource->document;

	return linker->asks_outside && linker->options->files != NULL &&
		   holder != from->document && strcmp(holder->uri, uri) != 0;
}

/* The root of the resource at a URI, or NULL. */
static SchemaNode *
find_resource(Linker *linker, const SchemaResource *from, const char *uri,
			  const char *written)
{
	SchemaNode *root = map_get_string(linker->named, uri);
	const SchemaDocument *document;

	if (root != NULL && !must_confirm(linker, from, root) &&
		!must_ask_files(linker, from, uri, root))
		return root;
	document = linker->asks_outside ?
				   find_document(linker, uri, written, from->document,
								 &from->dialect) :
				   find_inside(linker, uri);
	return document != NULL ? walk_document(linker, document) : root;
}

/* A reference is dynamic only if its plain target has the anchor too. */
static const char *
dynamic_anchor_of(const SchemaKeyword *reference, const SchemaNode *target,
				  const char *fragment)
{
	const SchemaKeyword *anchor = schema_keyword(target, KW_DYNAMIC_ANCHOR);

	if (reference->id == KW_RECURSIVE_REF &&
		schema_flag(target, KW_RECURSIVE_ANCHOR))
		return "";
	if (reference->id == KW_DYNAMIC_REF && anchor != NULL &&
		json_is_string(anchor->value, fragment))
		return fragment;
	return NULL;
}

/*
 * Is it a resource only because "lenient" reads $id in a draft that has none?
 * The author of "#/definitions/a" in there may well mean the document's.
 */
static bool
has_borrowed_id(const SchemaResource *resource)
{
	return resource->dialect.draft <= DRAFT_04 &&
		   schema_keyword(resource->root, KW_ID) != NULL &&
		   schema_keyword(resource->root, KW_OLD_ID) == NULL;
}

/*
 * The root of the part or the resource that a reference leads into, or NULL.
 * The fragment is changed to what it is from there.
 */
static SchemaNode *
find_start(Linker *linker, const SchemaResource *from, const char *written,
		   const char **fragment)
{
	const char *escaped;
	const char *uri = schema_absolute_uri(from->uri, written, &escaped);
	const char *whole = *fragment = schema_decode_escapes(escaped);
	SchemaNode *part;
	SchemaNode *root;

	if (!from->is_part && strcmp(uri, from->uri) == 0)
		return from->root;
	part = find_part(linker, uri, whole, fragment);
	if (part != NULL && !must_confirm(linker, from, part))
		return part;

	/* This may bring in a part. */
	root = find_resource(linker, from, uri, written);
	part = find_part(linker, uri, whole, fragment);
	return part != NULL ? part : root;
}

/* Gives the reference its target, if that can be found yet. */
static void
resolve(Linker *linker, SchemaKeyword *reference)
{
	const SchemaResource *from = reference->node->resource;
	const char *written = json_cstring(reference->value);
	const char *fragment;
	SchemaNode *target = find_start(linker, from, written, &fragment);

	reference->leads_outside = target == NULL;
	if (target == NULL)
		return;

	if (fragment[0] == '/' && written[0] == '#' && has_borrowed_id(from) &&
		json_pointer_is_valid(fragment, (int) strlen(fragment)) &&
		!json_is_present(
			json_pointer_find(target->value, fragment, (int) strlen(fragment))))
		target = walk_document(linker, from->document);
	if (fragment[0] == '/')
		target = follow_pointer(linker, target, fragment);
	else if (fragment[0] != '\0')
		target = map_get_string(
			linker->named, psprintf("%s#%s", target->resource->uri, fragment));
	if (target == NULL)
		return;

	reference->subschemas[0] = target;
	reference->dynamic_anchor = dynamic_anchor_of(reference, target, fragment);
}

/* One round.  Both lists grow as it goes.  Returns whether anything changed. */
static bool
resolve_what_can_be(Linker *linker, int *nwalked)
{
	SchemaGraph *graph = linker->graph;
	int nnodes = list_length(graph->nodes);

	for (int i = 0;; i++)
	{
		SchemaKeyword *reference;

		for (; *nwalked < list_length(linker->bundle->documents); (*nwalked)++)
			walk_document(linker,
						  list_nth(linker->bundle->documents, *nwalked));
		if (i == list_length(graph->references))
			return list_length(graph->nodes) > nnodes;

		CHECK_FOR_INTERRUPTS();
		reference = list_nth(graph->references, i);
		if (reference->subschemas[0] == NULL)
			resolve(linker, reference);
		schema_check_memory();
	}
}

/*
 * The last resort of a load, once all else has been asked, so that it never
 * takes the place of another answer.  Returns whether any reference resolved.
 */
static bool
resolve_by_spelling(Linker *linker)
{
	bool has_resolved = false;
	int count = list_length(linker->graph->references);

	for (int i = 0; linker->options->files != NULL && i < count; i++)
	{
		SchemaKeyword *reference = list_nth(linker->graph->references, i);

		CHECK_FOR_INTERRUPTS();
		if (reference->leads_outside && embed_by_spelling(linker, reference))
		{
			resolve(linker, reference);
			has_resolved |= !reference->leads_outside;
		}
	}
	return has_resolved;
}

static void
refuse_reference(const SchemaKeyword *reference, const char *detail,
				 const char *hint)
{
	ereport(ERROR, (errcode(ERRCODE_UNDEFINED_OBJECT),
					errmsg("target of reference \"%s\" at %s does not exist",
						   json_cstring(reference->value),
						   schema_location(reference->node->resource->document,
										   &reference->trail)),
					detail != NULL ? errdetail_internal("%s", detail) : 0,
					hint != NULL ? errhint("%s", hint) : 0));
}

/* For a reference to a missing part of a document that is there. */
void
schema_refuse_dangling(const SchemaKeyword *reference)
{
	refuse_reference(reference, NULL, NULL);
}

static void
refuse_missing_document(const Linker *linker, const SchemaKeyword *reference)
{
	const char *written = json_cstring(reference->value);
	const char *uri =
		schema_absolute_uri(reference->node->resource->uri, written, NULL);
	const SchemaFileSet *files = linker->options->files;
	List *spelt = files != NULL ?
					  file_set_spelt_as(files, written,
										reference->node->resource->document) :
					  NIL;

	if (written[0] == '#' || list_length(spelt) == 1 ||
		(files != NULL && file_set_find(files, uri) != NULL))
		schema_refuse_dangling(reference);
	if (spelt != NIL)
		refuse_reference(
			reference,
			psprintf("It could mean %s or %s.",
					 describe_place(linitial(spelt), ""),
					 describe_place(lsecond(spelt), "")),
			"Write the path from the folder of the file that refers to it.");
	refuse_reference(
		reference,
		psprintf(
			"No document has the URI \"%s\", and nothing is fetched from the network.",
			uri),
		files != NULL ?
			"Add the document to the files, or register it first." :
			"Pass the document in resources, or register it first. Only jsonschema_register() and a jsonschema literal read the registry. For files that refer to each other by path, use jsonschema_load().");
}

/* An alias may not hide a resource that some document has under that URI. */
static void
check_aliases(Linker *linker)
{
	ListCell *cell;

	foreach(cell, linker->bundle->aliases)
	{
		const SchemaAlias *alias = lfirst(cell);
		SchemaNode *root = map_get_string(linker->roots, alias->document_uri);

		if (strchr(alias->uri, '#') == NULL)
			identify_as(linker, alias->uri, root);
	}
}

/* An identifier may be repeated only while no reference has to choose. */
static void
check_repeats_are_unused(Linker *linker)
{
	ListCell *cell;

	foreach(cell, linker->graph->references)
	{
		const SchemaKeyword *reference = lfirst(cell);
		const char *written = json_cstring(reference->value);
		const char *fragment;
		const char *uri = schema_absolute_uri(reference->node->resource->uri,
											  written, &fragment);

		CHECK_FOR_INTERRUPTS();
		if (written[0] != '#' && written[0] != '\0')
			refuse_repeated_uri(linker, uri);
		if (reference->subschemas[0] != NULL && fragment[0] != '/')
			refuse_repeated_uri(
				linker,
				psprintf("%s#%s", reference->subschemas[0]->resource->uri,
						 schema_decode_escapes(fragment)));
	}
}

static bool
has_outside(const LinkOptions *options)
{
	return options->registry != NULL || options->files != NULL ||
		   json_is_present(options->resources);
}

/*
 * Excerpts will not do if a reference may lead into what they left out, as by
 * an $id.  Nor if a whole schema has their URI, since they would answer for it.
 */
static bool
needs_whole_copies(const Linker *linker)
{
	ListCell *cell;

	foreach(cell, linker->graph->references)
	{
		if (((const SchemaKeyword *) lfirst(cell))->leads_outside)
			return true;
	}
	foreach(cell, linker->graph->resources)
	{
		const SchemaResource *resource = lfirst(cell);

		if (resource->is_part &&
			map_get_string(linker->named, resource->uri) != NULL)
			return true;
	}
	return false;
}

/* NULL if it has to be done again without excerpts. */
static SchemaGraph *
link_once(SchemaBundle *bundle, const LinkOptions *options, SchemaFileSet *load)
{
	Linker linker = {.bundle = bundle,
					 .options = options,
					 .load = load,
					 .graph = palloc0(sizeof(SchemaGraph)),
					 .documents = map_create(),
					 .roots = map_create(),
					 .named = map_create(),
					 .objects = map_create(),
					 .answered = map_create(),
					 .registered = map_create()};
	int nwalked = 0;
	ListCell *cell;

	json_learn_encoding();
	index_bundle(&linker);
	linker.graph->root = walk_document(&linker, bundle_root(bundle));
	while (resolve_what_can_be(&linker, &nwalked))
		;
	linker.asks_outside = has_outside(options);
	while (linker.asks_outside && (resolve_what_can_be(&linker, &nwalked) ||
								   resolve_by_spelling(&linker)))
		;
	if (linker.graph->has_excerpts && needs_whole_copies(&linker))
		return NULL;
	check_aliases(&linker);
	check_parts(&linker);
	check_doubtful_copies(&linker);
	if (linker.repeated != NULL)
		check_repeats_are_unused(&linker);

	/* Even an unused reference needs its document: others may refer to it. */
	foreach(cell, linker.graph->references)
	{
		const SchemaKeyword *reference = lfirst(cell);

		if (reference->leads_outside && !options->skips_outside)
			refuse_missing_document(&linker, reference);
	}
	return linker.graph;
}

/* Checks a bundle, adds to it what it lacks, and returns its graph. */
SchemaGraph *
schema_link(SchemaBundle *bundle, const LinkOptions *options)
{
	int ndocuments = list_length(bundle->documents);
	int naliases = list_length(bundle->aliases);
	SchemaGraph *graph = link_once(bundle, options, options->files);
	bool has_excerpts;

	if (graph == NULL)
	{
		LinkOptions whole = *options;

		bundle->documents = list_truncate(bundle->documents, ndocuments);
		bundle->aliases = list_truncate(bundle->aliases, naliases);
		whole.copies_whole = true;
		graph = link_once(bundle, &whole, options->files);
	}
	if (!has_outside(options) ||
		(list_length(bundle->documents) == 1 && bundle->aliases == NIL))
		return graph;
	bundle_reorder_as_read(bundle);
	has_excerpts = graph->has_excerpts;
	graph = link_once(bundle, &(LinkOptions){0}, options->files);
	graph->has_excerpts = has_excerpts;
	return graph;
}
