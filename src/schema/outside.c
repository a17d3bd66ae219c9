/*
 * outside.c
 *		Finding the documents that a schema refers to, and embedding them.
 *
 * A document is looked for in the bundle, among the built-in meta-schemas, in
 * "resources" or the files of a load, and in the registry, in that order.  What
 * comes from outside is added to the bundle, so that linking it again needs no
 * help.
 *
 * What a registered schema brings along answers its own references only.  Ours
 * still ask outside, so that an older copy is a conflict and never a silent
 * stand-in, whichever reference comes first.
 */
#include "postgres.h"

#include "json/equal.h"
#include "miscadmin.h"
#include "schema/files/file_set.h"
#include "schema/linker.h"
#include "schema/metaschema.h"
#include "text/uri.h"

/* The tokens in "/components/schemas/Order". */
#define MAX_COMPONENT_DEPTH 3

static char *
describe_resource(const char *uri)
{
	return psprintf("resource \"%s\"", uri);
}

const char *
describe_document(Linker *linker, const SchemaDocument *document)
{
	const char *name = document->origin != NULL ?
						   document->origin :
						   describe_resource(document->uri);

	if (document == bundle_root(linker->bundle))
		return "the schema itself";
	if (document->came_with != NULL && document->came_with != document->origin)
		return psprintf("%s (within %s)", name, document->came_with);
	return name;
}

void
refuse_two_documents(const char *uri, const char *first, const char *second,
					 const char *hint)
{
	ereport(ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("two different schemas have the URI \"%s\": %s and %s", uri,
					first, second),
			 hint != NULL ? errhint("%s", hint) : 0));
}

static bool
give_one_dialect(const SchemaOptions *a, const SchemaOptions *b)
{
	return a->draft == b->draft && a->openapi == b->openapi;
}

/* A $schema overrides the draft among the options, if it is a known one. */
static bool
are_copies(const SchemaDocument *a, const SchemaDocument *b)
{
	return (give_one_dialect(&a->options, &b->options) ||
			json_is_present(json_field(a->value, "$schema"))) &&
		   a->options.formats == b->options.formats &&
		   a->options.keyword_sets == b->options.keyword_sets &&
		   json_equal(a->value, b->value);
}

/*
 * The parts of a registered schema answer for its name as the whole would, so
 * there too an older copy must be a conflict.  Parts that have one base need no
 * help: they meet under the same URIs, and are compared there.
 */
static void
refuse_two_versions(Linker *linker, const char *uri, SchemaDocument *document)
{
	Size length = strcspn(uri, "#");
	const SchemaDocument *first = map_get(linker->registered, uri, length);

	if (document->origin == NULL)
		return;
	if (first == NULL)
		map_put(linker->registered, uri, length, document);
	else if ((document_pointer(first) || document_pointer(document)) &&
			 strcmp(document_base(first), document_base(document)) != 0 &&
			 strcmp(first->origin, document->origin) != 0 &&
			 strncmp(first->origin, document->origin,
					 strcspn(first->origin, "@") + 1) == 0)
		refuse_two_documents(pnstrdup(uri, length),
							 describe_document(linker, first),
							 describe_document(linker, document), NULL);
}

/* Returns false if the URI leads to that document, or a copy, already. */
static bool
claim_uri(Linker *linker, const char *uri, SchemaDocument *document)
{
	const SchemaDocument *holder = map_get_string(linker->documents, uri);

	CHECK_FOR_INTERRUPTS();
	if (strchr(uri, '#') != NULL)
		linker->longest_part_uri = Max(linker->longest_part_uri, strlen(uri));
	if (holder == NULL)
		map_put_string(linker->documents, uri, document);
	else if (holder != document && !are_copies(holder, document))
		refuse_two_documents(uri, describe_document(linker, holder),
							 describe_document(linker, document), NULL);
	else if (holder != document)
		linker->doubtful_copies = lappend(linker->doubtful_copies, document);
	if (linker->asks_outside && !linker->options->copies_whole &&
		linker->options->files == NULL)
		refuse_two_versions(linker, uri, document);
	return holder == NULL;
}

/*
 * Only linking tells whether a $schema is known.  If it is not, what was left
 * out as a copy must have been given the same dialect as the document kept.
 */
void
check_doubtful_copies(Linker *linker)
{
	ListCell *cell;

	foreach(cell, linker->doubtful_copies)
	{
		const SchemaDocument *copy = lfirst(cell);
		const SchemaDocument *kept =
			map_get_string(linker->documents, copy->uri);
		const SchemaDocument *chooser =
			copy->came_with == NULL && linker->options->files == NULL ?
				bundle_root(linker->bundle) :
				copy;

		CHECK_FOR_INTERRUPTS();
		if (!give_one_dialect(&kept->options, &chooser->options) &&
			list_member_ptr(linker->assumed, kept))
			refuse_two_documents(
				copy->uri, describe_document(linker, kept),
				describe_document(linker, copy),
				"Their $schema is unknown, and each was given another dialect.");
	}
}

static SchemaDocument *
alias_target(Linker *linker, const char *document_uri)
{
	SchemaDocument *document = map_get_string(linker->documents, document_uri);

	if (document == NULL || strcmp(document->uri, document_uri) != 0)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("malformed jsonschema value"),
				 errdetail("It has an alias for \"%s\", but no such document.",
						   document_uri)));
	return document;
}

/* Makes known what the bundle came with. */
void
index_bundle(Linker *linker)
{
	ListCell *cell;

	foreach(cell, linker->bundle->documents)
	{
		SchemaDocument *document = lfirst(cell);

		claim_uri(linker, document->uri, document);
	}
	foreach(cell, linker->bundle->aliases)
	{
		const SchemaAlias *alias = lfirst(cell);

		claim_uri(linker, alias->uri,
				  alias_target(linker, alias->document_uri));
	}
}

static void
embed_document(Linker *linker, SchemaDocument *document)
{
	if (claim_uri(linker, document->uri, document))
		linker->bundle->documents =
			lappend(linker->bundle->documents, document);
}

static void
embed_alias(Linker *linker, const char *uri, const char *document_uri)
{
	SchemaDocument *document = map_get_string(linker->documents, document_uri);

	if (claim_uri(linker, uri, document))
		bundle_add_alias(linker->bundle, uri, document->uri);
}

/* Gives a registered schema's root what it needs to be embedded. */
static SchemaDocument *
label_registered(const SchemaBundle *registered)
{
	SchemaDocument *root = bundle_root(registered);

	root->origin = psprintf("%s@%d", registered->name, registered->version);
	root->came_with = root->origin;
	if (root->uri[0] == '\0')
	{
		StringInfoData uri;

		/* One segment, so that references resolve against it as against "". */
		initStringInfo(&uri);
		uri_append_segment(&uri, registered->name,
						   (int) strlen(registered->name));
		appendStringInfo(&uri, "@%d", registered->version);
		root->uri = uri.data;
	}
	return root;
}

/* Embeds a registered schema whole, with what it embeds.  Returns its URI. */
static const char *
embed_registered(Linker *linker, const SchemaBundle *registered)
{
	const SchemaDocument *root = label_registered(registered);
	ListCell *cell;

	foreach(cell, registered->documents)
	{
		SchemaDocument *document = lfirst(cell);

		document->came_with = root->origin;
		embed_document(linker, document);
	}
	foreach(cell, registered->aliases)
	{
		const SchemaAlias *alias = lfirst(cell);

		embed_alias(linker, alias->uri,
					alias->document_uri[0] != '\0' ? alias->document_uri :
													 root->uri);
	}
	return root->uri;
}

/*
 * Embeds only what a reference reaches, if that can be done.  Returns
 * the URI of its part, or else of the whole schema.
 */
static const char *
embed_reached(Linker *linker, const SchemaBundle *registered,
			  const char *written)
{
	const char *hash = strchr(written, '#');
	List *parts = hash != NULL && !linker->options->copies_whole ?
					  excerpt_document(label_registered(registered), hash + 1) :
					  NIL;
	const SchemaDocument *first = parts != NIL ? linitial(parts) : NULL;
	const SchemaDocument *earlier =
		first != NULL ?
			map_get_string(linker->registered, document_base(first)) :
			NULL;
	ListCell *cell;

	/* Two versions may share an $id, and then their parts would clash. */
	if (first == NULL ||
		(earlier != NULL && strcmp(earlier->origin, first->origin) != 0))
		return embed_registered(linker, registered);
	foreach(cell, parts)
		embed_document(linker, lfirst(cell));
	linker->graph->has_excerpts = true;
	return first->uri;
}

static SchemaDocument *
make_document(const char *uri, JsonValue value, SchemaOptions options)
{
	SchemaDocument *document = bundle_root(bundle_create(value, options));

	document->uri = uri;
	return document;
}

/* Maps each URI to a document whose own is still the key as it was spelt. */
static Map *
index_resources(JsonValue resources)
{
	Map *offered = map_create();

	for (int i = 0; json_is_present(resources) && i < json_count(resources);
		 i++)
	{
		SchemaDocument *document =
			make_document(json_cstring(json_key(resources, i)),
						  json_child(resources, i), DEFAULT_SCHEMA_OPTIONS);
		const char *uri = schema_absolute_uri("", document->uri, NULL);
		const SchemaDocument *other = map_get_string(offered, uri);

		CHECK_FOR_INTERRUPTS();
		if (other != NULL && !are_copies(other, document))
			refuse_two_documents(uri, describe_resource(other->uri),
								 describe_resource(document->uri), NULL);
		map_put_string(offered, uri, document);
	}
	return offered;
}

static const SchemaDocument *
find_offer(Linker *linker, const char *uri)
{
	if (linker->offered == NULL)
		linker->offered = index_resources(linker->options->resources);
	return map_get_string(linker->offered, uri);
}

/* Embeds the document that "resources" has under a URI, if it has one. */
static bool
embed_resource(Linker *linker, const char *uri, SchemaOptions options)
{
	const SchemaDocument *holder = map_get_string(linker->documents, uri);
	const SchemaDocument *offer = find_offer(linker, uri);

	if (offer != NULL && (holder == NULL || holder->came_with != NULL))
		embed_document(linker, make_document(uri, offer->value, options));
	return offer != NULL;
}

/* Returns the URI of the document in the bundle, or NULL if there is none. */
static const char *
embed_from_outside(Linker *linker, const char *uri, const char *written,
				   SchemaOptions options)
{
	const char *name = pnstrdup(written, strcspn(written, "#"));
	const SchemaBundle *registered = NULL;

	if (embed_resource(linker, uri, options))
		return uri;
	if (embed_resource(linker, name, options))
		return name;
	if (linker->options->registry == NULL)
		return NULL;

	/* A schema's own name means itself, and not its previous version. */
	if (linker->bundle->name != NULL && strcmp(name, linker->bundle->name) == 0)
		return bundle_root(linker->bundle)->uri;
	registered = linker->options->registry(uri, name);
	return registered != NULL ? embed_reached(linker, registered, written) :
								NULL;
}

/* Embeds the one of the files that a reference leads to, if there is one. */
static bool
embed_file(Linker *linker, FileAnswer answer)
{
	const SchemaDocument *holder;

	if (answer.document == NULL)
		return false;
	holder = map_get_string(linker->documents, answer.document->uri);
	if (holder == NULL || holder->came_with != NULL)
		embed_document(linker, answer.document);
	if (answer.alias != NULL)
		embed_alias(linker, answer.alias, answer.document->uri);
	return true;
}

/* A component of an OpenAPI document is registered with the URI of its part. */
static void
embed_registered_part(Linker *linker, const char *uri, const char *written)
{
	const char *hash = strchr(written, '#');
	const char *pointer = hash != NULL ? schema_decode_escapes(hash + 1) : "";
	const char *end = pointer;

	if (linker->options->registry == NULL ||
		(linker->options->files != NULL &&
		 file_set_find(linker->options->files, uri) != NULL))
		return;
	for (int depth = 0; depth < MAX_COMPONENT_DEPTH && *end == '/'; depth++)
	{
		const SchemaBundle *registered;

		end += 1 + strcspn(end + 1, "/");
		registered = linker->options->registry(
			psprintf("%s#%s", uri, pnstrdup(pointer, end - pointer)), "");
		if (registered != NULL)
			embed_registered(linker, registered);
	}
}

/* The bundle's or the built-in document at a URI with no fragment, or NULL. */
const SchemaDocument *
find_inside(Linker *linker, const char *uri)
{
	SchemaDocument *document = map_get_string(linker->documents, uri);

	if (document != NULL || metaschema_text(uri) == NULL)
		return document;

	document =
		make_document(uri, metaschema_value(uri), DEFAULT_SCHEMA_OPTIONS);
	document->origin = "the built-in meta-schema";
	document->options.formats = bundle_root(linker->bundle)->options.formats;
	claim_uri(linker, uri, document);
	return document;
}

/*
 * The same, but asks outside where need be.  "written" is the reference as the
 * referrer spelt it, and "dialect" is the referrer's.
 */
const SchemaDocument *
find_document(Linker *linker, const char *uri, const char *written,
			  const SchemaDocument *referrer, const Dialect *dialect)
{
	const SchemaDocument *inside = find_inside(linker, uri);
	const SchemaFileSet *files = linker->options->files;
	SchemaOptions options = referrer->options;
	const char *question = uri;
	const char *hash = strchr(written, '#');
	const char *place = psprintf(
		"%s#%s", uri, hash != NULL ? schema_decode_escapes(hash + 1) : "");
	const char *found;

	if (referrer->came_with != NULL)
		return inside;

	/* Ask even for an alias that is known: it may mean another file here. */
	if (files != NULL && metaschema_text(uri) == NULL)
	{
		if (embed_file(linker, file_set_answer(linker->options->files, uri,
											   written, referrer)))
			return find_inside(linker, uri);
		question = psprintf("%s#%s", uri, document_base(referrer));
	}
	else if (inside != NULL && inside->came_with == NULL)
		return inside;
	if (map_get_string(linker->answered, question) != NULL ||
		map_get_string(linker->answered, place) != NULL)
		return inside;

	options.draft = dialect->draft;
	options.openapi = dialect->vocabularies & VOCAB_OPENAPI;
	if (files == NULL)
		found = embed_from_outside(linker, uri, written, options);
	else
	{
		const SchemaBundle *registered = file_set_ask_registry(
			files, linker->options->registry, uri, written, referrer);

		found =
			registered != NULL ? embed_registered(linker, registered) : NULL;
	}
	if (found == NULL)
	{
		embed_registered_part(linker, uri, written);
		return inside;
	}

	/* An excerpt answers for one place only. */
	if (files == NULL && strchr(found, '#') != NULL &&
		strcmp(strchr(found, '#'), strchr(place, '#')) == 0)
		embed_alias(linker, question = place, found);
	else
		embed_alias(linker, uri, found);
	map_put_string(linker->answered, question, linker);
	return find_inside(linker, uri);
}

/* Embeds the file that a reference spells out.  Returns whether there is one.
 */
bool
embed_by_spelling(Linker *linker, const SchemaKeyword *reference)
{
	const SchemaResource *from = reference->node->resource;
	const char *written = json_cstring(reference->value);

	return embed_file(linker, file_set_answer_by_spelling(
								  linker->options->files,
								  schema_absolute_uri(from->uri, written, NULL),
								  written, from->document));
}

/*
 * For a schema that seems to name itself by $schema: is another meta-schema to
 * be had there?  In that one's draft, "id" or "$id" may be no identifier.  Its
 * own previous version or a copy of it does not count.
 */
bool
has_other_metaschema(Linker *linker, const char *uri, JsonValue declared)
{
	const LinkOptions *options = linker->options;
	const SchemaDocument *other = find_offer(linker, uri);
	const char *name = linker->bundle->name;
	JsonValue others;

	if (other == NULL && options->registry != NULL && options->files == NULL)
	{
		const SchemaBundle *registered = options->registry(uri, uri);

		if (registered != NULL &&
			(name == NULL || strcmp(name, registered->name) != 0))
			other = bundle_root(registered);
	}
	if (other == NULL)
		return false;
	others = json_field(other->value, "$schema");
	return !json_is_present(others) || !json_equal(others, declared);
}

/*
 * As find_document(), for a $schema.  That has no base, so a relative one in a
 * file is looked for from the file's folder, and kept as an alias.
 */
const SchemaDocument *
find_declared(Linker *linker, const char *uri, const char *written,
			  const SchemaResource *resource)
{
	const SchemaDocument *referrer = resource->document;
	const SchemaDocument *found;
	const char *place = uri;

	/* It means the whole document, whatever fragment it has. */
	written = pnstrdup(written, strcspn(written, "#"));
	if (linker->options->files != NULL && referrer->came_with == NULL &&
		uri[0] != '\0')
		place = schema_absolute_uri(document_base(referrer), written, NULL);
	found = find_document(linker, place, written, referrer, &resource->dialect);
	if (found != NULL && strcmp(place, uri) != 0)
		embed_alias(linker, uri, found->uri);
	return found;
}
