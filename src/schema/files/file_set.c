/*
 * file_set.c
 *		Giving files their URIs and names, and making documents of them.
 *
 * A file's URI is its path in a folder that the prefix names, so a relative
 * reference resolves as it would on disk, and two loads with different prefixes
 * do not clash.  Each named schema is linked on its own, and the linker asks
 * answer.c for whatever that refers to.  So the order of the files does not
 * matter, and a circle ends at a document that the bundle has already.
 */
#include "postgres.h"

#include "json/parse.h"
#include "json/print.h"
#include "json/unicode.h"
#include "miscadmin.h"
#include "schema/files/file_set.h"
#include "text/uri.h"
#include "utils/fmgrprotos.h"

/* Escapes only what would end a URI's path, so that locations stay legible. */
static char *
escape_path(const char *path)
{
	StringInfoData out;

	initStringInfo(&out);
	for (; *path != '\0'; path++)
	{
		if (strchr("#?%", *path) != NULL)
			uri_append_segment(&out, path, 1);
		else
			appendStringInfoChar(&out, *path);
	}
	return out.data;
}

/* A colon is part of a name, unless the path is plainly a URL. */
static char *
path_to_uri(const char *folder, const char *path)
{
	char *whole = psprintf("%s%s", folder, escape_path(path));

	if (whole[0] == '/' || strstr(whole, "://") != NULL)
		return uri_resolve("", whole);
	return uri_resolve("", psprintf("./%s", whole));
}

/* The file that has a URI, however that is escaped.  NULL if none has. */
SchemaFile *
file_set_find(const SchemaFileSet *set, const char *uri)
{
	return map_get_string(set->files_by_uri, schema_decode_escapes(uri));
}

char *
describe_place(const SchemaFile *file, const char *pointer)
{
	return psprintf("file \"%s\"%s%s", file->path,
					pointer[0] != '\0' ? " at " : "", pointer);
}

static void
place_file(SchemaFileSet *set, SchemaFile *file, const char *uri)
{
	const SchemaFile *other = file_set_find(set, uri);

	if (other != NULL && other != file)
		refuse_two_documents(uri, describe_place(other, ""),
							 describe_place(file, ""), NULL);
	map_put_string(set->files_by_uri, schema_decode_escapes(uri), file);
}

static void
add_file(SchemaFileSet *set, const char *path, JsonValue value)
{
	SchemaFile *file = palloc0(sizeof(SchemaFile));

	file->path = path;
	file->uri = file->base = path_to_uri(set->folder, path);
	if (path[0] == '\0' || file->uri[0] == '\0')
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("invalid path \"%s\"", path),
						errdetail("A path must end in the name of a file.")));
	file->value = value;
	file->options = set->options;
	openapi_recognize(file);
	place_file(set, file, file->uri);
	place_file(set, file, file->base);
	set->files = lappend(set->files, file);
}

static const char *
uri_of_place(const SchemaFile *file, const char *pointer)
{
	return pointer[0] != '\0' ? psprintf("%s#%s", file->base, pointer) :
								file->uri;
}

/* Adds a named schema.  The name is yet to have its prefix. */
void
file_set_name(SchemaFileSet *set, SchemaFile *file, const char *pointer,
			  const char *name)
{
	NamedSchema *schema = palloc(sizeof(NamedSchema));
	const NamedSchema *other;

	*schema = (NamedSchema){.name = psprintf("%s%s", set->prefix, name),
							.file = file,
							.pointer = pointer};
	other = map_get_string(set->schemas_by_name, schema->name);
	if (other != NULL)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("two schemas would have the name \"%s\": %s and %s",
					schema->name, describe_place(other->file, other->pointer),
					describe_place(file, pointer)),
			 errhint("Load the two files apart, each with its own prefix.")));
	map_put_string(set->schemas_by_name, schema->name, schema);
	map_put_string(set->schemas_by_place, uri_of_place(file, pointer), schema);
	set->schemas = lappend(set->schemas, schema);
}

static int
compare_named_schemas(const ListCell *a, const ListCell *b)
{
	return strcmp(((const NamedSchema *) lfirst(a))->name,
				  ((const NamedSchema *) lfirst(b))->name);
}

/* Is it an API's document, or a piece of one such as a message? */
static bool
goes_unnamed(const SchemaFile *file)
{
	return file->is_asyncapi || openapi_rules_out(file) ||
		   (file->is_asyncapi_piece && file->uses == 0 &&
			is_plainly_not_schema(file->value, &file->options));
}

/* "files" is an object of path to document, and must outlive the set. */
SchemaFileSet *
file_set_create(JsonValue files, const char *prefix, SchemaOptions options)
{
	SchemaFileSet *set = palloc(sizeof(SchemaFileSet));
	bool is_folder = prefix[0] == '\0' || prefix[strlen(prefix) - 1] == '/';
	ListCell *cell;

	json_learn_encoding();
	*set = (SchemaFileSet){
		.context = CurrentMemoryContext,
		.prefix = prefix,
		.folder = psprintf("%s%s", escape_path(prefix), is_folder ? "" : "/"),
		.options = options,
		.files_by_uri = map_create(),
		.schemas_by_name = map_create(),
		.schemas_by_place = map_create(),
		.claims = map_create(),
		.files_by_id = map_create(),
		.documents_by_key = map_create(),
		.formats = map_create(),
		.met = map_create()};
	for (int i = 0; i < json_count(files); i++)
	{
		CHECK_FOR_INTERRUPTS();
		add_file(set, json_cstring(json_key(files, i)), json_child(files, i));
	}
	set->folder = path_to_uri(set->folder, "");

	openapi_survey(set);
	asyncapi_survey(set);
	foreach(cell, set->files)
	{
		SchemaFile *file = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		if (file->components != NULL)
			openapi_name_components(set, file);
		else if (!goes_unnamed(file))
			file_set_name(set, file, "", file->path);
	}
	foreach(cell, set->files)
	{
		SchemaFile *file = lfirst(cell);

		if (file->is_asyncapi)
			asyncapi_name_components(set, file);
	}
	list_sort(set->schemas, compare_named_schemas);
	claims_collect(set);
	return set;
}

static JsonValue
declare_metaschema(JsonValue schema, JsonValue uri)
{
	StringInfoData member;

	initStringInfo(&member);
	appendStringInfoString(&member, "{\"$schema\":");
	json_append_string(&member, uri.data, (int) uri.size);
	appendStringInfoChar(&member, '}');
	return json_root(DatumGetPointer(DirectFunctionCall2(
		jsonb_concat, PointerGetDatum(json_parse(member.data)),
		PointerGetDatum(json_copy(schema)))));
}

static SchemaDocument *
cut_document(const SchemaFileSet *set, const SchemaFile *file,
			 const char *pointer, const SchemaOptions *options)
{
	SchemaDocument *document = palloc0(sizeof(SchemaDocument));
	JsonValue value =
		json_pointer_find(file->value, pointer, (int) strlen(pointer));

	/* Parts may overlap, and the linker knows a subschema by its address. */
	if (pointer[0] != '\0')
		value = json_root(json_copy(value));
	if (pointer[0] != '\0' && file->is_asyncapi)
		value = asyncapi_drop_naming_id(value);
	if (json_is_present(file->metaschema) && value.kind == KIND_OBJECT &&
		!json_is_present(json_field(value, "$schema")))
		value = declare_metaschema(value, file->metaschema);

	document->uri = uri_of_place(file, pointer);
	document->value = value;

	/* An unknown $schema is read as the user's dialect, and no other. */
	document->options =
		json_is_present(json_field(value, "$schema")) ? set->options : *options;

	/* Until its version is known, this serves for messages. */
	if (map_get_string(set->schemas_by_place, document->uri) != NULL)
		document->origin = describe_place(file, pointer);
	return document;
}

/*
 * The document at a pointer that is known to lead somewhere in a file.  All the
 * bundles share it.  "options" are those of the referrer, or NULL: a file that
 * OpenAPI refers to is in OpenAPI's dialect, whatever it is to others.
 */
SchemaDocument *
file_set_document(SchemaFileSet *set, const SchemaFile *file,
				  const char *pointer, const SchemaOptions *options)
{
	SchemaDocument *document;
	SchemaOptions chosen;
	const char *key;

	if (options == NULL || options->openapi == 0 || file->components != NULL)
		options = &file->options;
	chosen = *options;
	if (file->components == NULL &&
		(set->links_asyncapi || (file->is_asyncapi && pointer[0] != '\0')))
		asyncapi_choose_dialect(set, file, pointer, &chosen);
	key = psprintf("%d %d %s#%s", chosen.draft, chosen.openapi, file->uri,
				   pointer);
	document = map_get_string(set->documents_by_key, key);
	if (document == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(set->context);

		document = cut_document(set, file, pointer, &chosen);
		map_put_string(set->documents_by_key, pstrdup(key), document);
		set->documents = lappend(set->documents, document);
		MemoryContextSwitchTo(caller);
	}
	return document;
}

/* A named schema as a bundle that is yet to be linked.  Link it next. */
SchemaBundle *
file_set_bundle(SchemaFileSet *set, const NamedSchema *schema)
{
	const SchemaDocument *document;
	SchemaBundle *bundle;

	set->links_asyncapi = schema->file->is_asyncapi;
	document = file_set_document(set, schema->file, schema->pointer, NULL);
	bundle = bundle_create(document->value, document->options);
	bundle->name = schema->name;
	bundle_root(bundle)->uri = document->uri;
	return bundle;
}

/*
 * Has any bundle of the load had this subschema, in this dialect?  Then its
 * keywords need no second check: a refusal ends the load, or clears this
 * record.
 */
bool
file_set_met_before(SchemaFileSet *set, const SchemaNode *node)
{
	const Dialect *dialect = &node->resource->dialect;
	uintptr_t key[] = {(uintptr_t) node->value.data, dialect->draft,
					   dialect->vocabularies, dialect->asserts_formats};

	/* What came from the registry is soon freed, and its address reused. */
	if (node->resource->document->came_with != NULL)
		return false;
	if (map_get(set->met, key, sizeof(key)) != NULL)
		return true;
	map_put(
		set->met,
		memcpy(MemoryContextAlloc(set->context, sizeof(key)), key, sizeof(key)),
		sizeof(key), set);
	return false;
}

/* For a schema that was refused, if the load is to go on without it. */
void
file_set_leave_out(SchemaFileSet *set, NamedSchema *schema)
{
	MemoryContext caller = MemoryContextSwitchTo(set->context);

	schema->version = 0;
	set->met = map_create();
	MemoryContextSwitchTo(caller);
}

/* Gives the documents their origins, once every named schema has a version. */
void
file_set_label_documents(SchemaFileSet *set)
{
	ListCell *cell;

	foreach(cell, set->documents)
	{
		SchemaDocument *document = lfirst(cell);
		const NamedSchema *schema =
			map_get_string(set->schemas_by_place, document->uri);

		CHECK_FOR_INTERRUPTS();
		if (schema == NULL)
			schema =
				map_get_string(set->schemas_by_place, document_base(document));
		if (schema != NULL)
			document->origin =
				schema->version > 0 ?
					psprintf("%s@%d", schema->name, schema->version) :
					NULL;
	}
}
