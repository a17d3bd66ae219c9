/*
 * parts.c
 *		Documents that are one part of a file.
 *
 * A schema from an OpenAPI document holds only the components that it reaches.
 * So does one that refers into a registered schema: see excerpt.c.
 * Each is a document of its own, whose URI has a JSON Pointer for a fragment:
 * "api.yaml#/components/schemas/Order".  Its references are left as they were
 * written, and the file's URI is their base.  Since each part has its own URI,
 * two schemas that hold different parts of one file can be combined.
 */
#include "postgres.h"

#include "json/equal.h"
#include "miscadmin.h"
#include "schema/linker.h"

/* Where in its file the document is.  NULL if it is the whole. */
const char *
document_pointer(const SchemaDocument *document)
{
	const char *hash = strchr(document->uri, '#');

	if (hash == NULL ||
		!json_pointer_is_valid(hash + 1, (int) strlen(hash + 1)))
		return NULL;
	return hash + 1;
}

/* The URI of the document's file. */
const char *
document_base(const SchemaDocument *document)
{
	const char *pointer = document_pointer(document);

	return pointer != NULL ?
			   pnstrdup(document->uri, pointer - 1 - document->uri) :
			   document->uri;
}

/* The location of the document's root in its file. */
const JsonTrail *
document_trail(const SchemaDocument *document)
{
	const char *pointer = document_pointer(document);
	const JsonTrail *trail = NULL;
	JsonPointerReader reader;

	if (pointer == NULL)
		return NULL;
	reader = json_pointer_reader(pointer, (int) strlen(pointer));
	while (json_pointer_read(&reader))
	{
		CHECK_FOR_INTERRUPTS();
		trail = json_trail_extend(trail, reader.token, reader.length);
	}
	return trail;
}

/*
 * Is the part at the start of a pointer, and not just known by it?  In AsyncAPI
 * "/Order" may be an alias of "/Order/schema", and then nothing may follow it.
 */
static bool
is_part_at(const SchemaDocument *part, const char *pointer, Size length)
{
	const char *own = document_pointer(part);

	return own == NULL ||
		   (strlen(own) == length && strncmp(own, pointer, length) == 0);
}

/*
 * The root of the part that a reference leads into, or NULL.  "rest" is set to
 * the fragment as it is from there.  An anchor finds its part by an alias.
 */
SchemaNode *
find_part(Linker *linker, const char *uri, const char *fragment,
		  const char **rest)
{
	const SchemaDocument *part = NULL;
	const char *end = fragment;
	char *key;

	if (linker->longest_part_uri == 0 || fragment[0] == '\0')
		return NULL;
	key = psprintf("%s#%s", uri, fragment);
	while (part == NULL && *end != '\0')
	{
		Size length;

		end += 1 + strcspn(end + 1, "/");
		length = strlen(uri) + 1 + (end - fragment);
		if (length > linker->longest_part_uri)
			break;
		CHECK_FOR_INTERRUPTS();
		part = map_get(linker->documents, key, length);
		if (part != NULL && fragment[0] == '/' && *end != '\0' &&
			!is_part_at(part, fragment, end - fragment))
			part = NULL;
	}
	pfree(key);
	if (part == NULL)
		return NULL;
	*rest = fragment[0] == '/' ? end : fragment;
	return walk_document(linker, part);
}

/* A part answers before its whole file does, so the two must agree. */
void
check_parts(Linker *linker)
{
	ListCell *cell;

	foreach(cell, linker->bundle->documents)
	{
		const SchemaDocument *part = lfirst(cell);
		const char *pointer = document_pointer(part);
		const SchemaDocument *whole;
		JsonValue value;

		CHECK_FOR_INTERRUPTS();
		if (pointer == NULL)
			continue;
		whole = map_get_string(linker->documents, document_base(part));
		if (whole == NULL)
			continue;
		value = json_pointer_find(whole->value, pointer, (int) strlen(pointer));
		if (!json_is_present(value) || !json_equal(value, part->value))
			refuse_two_documents(part->uri, describe_document(linker, part),
								 describe_document(linker, whole), NULL);
	}
}
