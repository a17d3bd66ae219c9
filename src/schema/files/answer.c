/*
 * answer.c
 *		What a reference in one of the files leads to.
 *
 * In order: the file at its URI; the schema with that $id; the file at that
 * place relative to the referrer's own, whatever $id the referrer has; and the
 * schema that has the reference for a name.  The registry is asked for the same
 * things, and never stands in for a schema that is being loaded.  The last
 * resort is the file that the reference spells out: see file_set_spelt_as().
 */
#include "postgres.h"

#include "miscadmin.h"
#include "schema/files/file_set.h"

static const FileAnswer no_answer = {NULL, NULL};

/*
 * How much of a pointer into a file makes a document of its own: as far as a
 * named schema or an $id, which what is inside depends on.  NULL if it dangles.
 */
static const char *
pointer_to_part(const SchemaFileSet *set, const SchemaFile *file,
				const char *pointer)
{
	int length = (int) strlen(pointer);
	JsonPointerReader reader = json_pointer_reader(pointer, length);
	JsonValue value = file->value;
	const char *part = NULL;

	if (!json_pointer_is_valid(pointer, length))
		return NULL;
	while (json_pointer_read(&reader))
	{
		CHECK_FOR_INTERRUPTS();
		value = json_pointer_step(value, reader.token, reader.length);
		if (!json_is_present(value))
			return NULL;
		part = pnstrdup(pointer, reader.next - pointer);
		if (json_field(value, "$id").kind == KIND_STRING ||
			map_get_string(set->schemas_by_place,
						   psprintf("%s#%s", file->base, part)) != NULL)
			break;
	}
	return part;
}

/* Would a part of the file mean the same without its root? */
static bool
can_be_cut(const SchemaFile *file)
{
	return !json_is_present(json_field(file->value, "$schema")) &&
		   !json_is_present(json_field(file->value, "$id"));
}

/* A plain schema takes an AsyncAPI document whole, like any other file. */
static bool
is_read_for_asyncapi(const SchemaFileSet *set, const SchemaFile *file,
					 const SchemaDocument *referrer)
{
	if (!file->is_asyncapi)
		return set->links_asyncapi && file->components == NULL &&
			   can_be_cut(file);
	return set->links_asyncapi ||
		   (document_pointer(referrer) != NULL &&
			file_set_find(set, document_base(referrer))->is_asyncapi);
}

static FileAnswer
answer_from_file(SchemaFileSet *set, SchemaFile *file, const char *uri,
				 const char *written, const SchemaDocument *referrer)
{
	const SchemaOptions *options = &referrer->options;
	const char *hash = strchr(written, '#');
	const char *fragment = hash != NULL ? schema_decode_escapes(hash + 1) : "";
	FileAnswer answer;

	if (is_read_for_asyncapi(set, file, referrer) &&
		json_pointer_is_valid(fragment, (int) strlen(fragment)))
		return asyncapi_answer(set, file, uri, fragment, options);
	if (fragment[0] == '/' && (file->components != NULL ||
							   (options->openapi != 0 && can_be_cut(file))))
	{
		const char *part = pointer_to_part(set, file, fragment);

		if (part == NULL)
			return no_answer;
		return (FileAnswer){file_set_document(set, file, part, options),
							psprintf("%s#%s", uri, part)};
	}
	if (file->components == NULL)
		return (FileAnswer){file_set_document(set, file, "", options), uri};

	answer =
		claims_answer(set, psprintf("%s#%s", file->base, fragment), options);
	answer.alias = psprintf("%s#%s", uri, fragment);
	return answer;
}

/* The URI of a reference, were there no $id to change its base. */
static const char *
resolve_on_disk(const SchemaFile *from, const char *written)
{
	return schema_absolute_uri(from->uri, written, NULL);
}

/* Has a reference neither a scheme nor a leading slash? */
bool
is_relative_path(const char *written)
{
	return written[0] != '/' && written[strcspn(written, ":/#")] != ':';
}

/* Does a reference end as the files of schemas do? */
bool
has_file_ending(const char *written)
{
	static const char *const endings[] = {".json", ".yaml", ".yml"};
	const char *ending = strrchr(pnstrdup(written, strcspn(written, "#")), '.');

	for (Size i = 0; ending != NULL && i < lengthof(endings); i++)
	{
		if (pg_strcasecmp(ending, endings[i]) == 0)
			return true;
	}
	return false;
}

/*
 * The reference as a name, such as "money", or "" if it cannot be meant as one:
 * in "billing/invoice.json", "defs.json" is never the top folder's.
 */
static const char *
reference_as_name(const SchemaFile *from, const char *written)
{
	if (strchr(from->path, '/') != NULL && has_file_ending(written))
		return "";
	return pnstrdup(written, strcspn(written, "#"));
}

/* "written" is the reference as the referrer spelt it; "uri" is resolved. */
FileAnswer
file_set_answer(SchemaFileSet *set, const char *uri, const char *written,
				const SchemaDocument *referrer)
{
	const SchemaFile *from = file_set_find(set, document_base(referrer));
	SchemaFile *file = file_set_find(set, uri);
	const NamedSchema *schema;

	if (from == NULL)
		return no_answer;
	if (file == NULL)
	{
		FileAnswer answer = claims_answer(set, uri, &referrer->options);

		if (answer.document != NULL)
			return answer;
		file = file_set_find(set, resolve_on_disk(from, written));
	}
	if (file != NULL)
		return answer_from_file(set, file, uri, written, referrer);

	schema =
		map_get_string(set->schemas_by_name, reference_as_name(from, written));
	if (schema == NULL)
		return no_answer;
	return (FileAnswer){
		file_set_document(set, schema->file, schema->pointer, NULL), uri};
}

/* For a reference that none of the files answers.  NULL if there is nothing. */
SchemaBundle *
file_set_ask_registry(const SchemaFileSet *set, RegistryLookup registry,
					  const char *uri, const char *written,
					  const SchemaDocument *referrer)
{
	const SchemaFile *from = file_set_find(set, document_base(referrer));
	SchemaBundle *registered;
	const char *place;

	/* The file is there, and lacks what the fragment asks for. */
	if (file_set_find(set, uri) != NULL)
		return NULL;
	registered = registry(uri, "");

	/* That would be an $id that the schema has just given up. */
	if (registered != NULL &&
		map_get_string(set->schemas_by_name, registered->name) != NULL)
		registered = NULL;
	if (registered != NULL || from == NULL)
		return registered;

	/* The name that an earlier load with this prefix gave the file. */
	place = resolve_on_disk(from, written);
	if (strncmp(place, set->folder, strlen(set->folder)) == 0)
		registered = registry(
			"", psprintf("%s%s", set->prefix,
						 schema_decode_escapes(place + strlen(set->folder))));
	else if (set->prefix[0] != '\0')
		registered = registry("", schema_decode_escapes(place));
	return registered != NULL ? registered :
								registry("", reference_as_name(from, written));
}

/*
 * The files that a reference may mean, if its author took no account of the
 * referrer's folder.  In "issues/opened.json", "common/user.json" spells out
 * the file that has this path from the top of the load, or this $id.  Ajv,
 * which knows no folders, also resolves a reference against the referrer's bare
 * $id.
 */
List *
file_set_spelt_as(const SchemaFileSet *set, const char *written,
				  const SchemaDocument *referrer)
{
	const SchemaFile *from = file_set_find(set, document_base(referrer));
	const char *path = pnstrdup(written, strcspn(written, "#"));
	SchemaFile *at_path;
	List *files;

	if (from == NULL || referrer->came_with != NULL || path[0] == '\0')
		return NIL;
	files = list_copy(
		map_get_string(set->files_by_id, schema_absolute_uri("", path, NULL)));
	if (from->id != NULL)
		files = list_concat_unique_ptr(
			files, map_get_string(set->files_by_id,
								  schema_absolute_uri(from->id, path, NULL)));
	at_path = file_set_find(set, psprintf("%s%s", set->folder, path));
	return at_path != NULL ? list_append_unique_ptr(files, at_path) : files;
}

/* For a reference that neither the files nor the registry answer otherwise. */
FileAnswer
file_set_answer_by_spelling(SchemaFileSet *set, const char *uri,
							const char *written, const SchemaDocument *referrer)
{
	List *files = file_set_spelt_as(set, written, referrer);

	if (list_length(files) != 1 || file_set_find(set, uri) != NULL)
		return no_answer;
	return answer_from_file(set, linitial(files), uri, written, referrer);
}
