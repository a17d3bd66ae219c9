/*
 * excerpt.c
 *		Taking from a registered schema only what a reference reaches.
 *
 * A bundle of 300 definitions may be referred to 300 times, once for each kind
 * of a map.  For "bundle#/definitions/push" we take that subschema, and those
 * that it leads to, as parts (see parts.c).
 *
 * The bundle is not linked, which would cost as much as copying it.  So we only
 * cut where it is plain from the JSON that the parts mean the same alone: they
 * refer to nothing but pointers into the bundle, and neither they nor what they
 * lie in has a URI or a dialect of its own.  Anything that merely looks like an
 * exception, such as an "$id" in an example, counts as one.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "schema/linker.h"

typedef struct Excerpt
{
	const SchemaDocument *whole;
	const char *base;	   /* of the references within it */
	SchemaOptions options; /* with the dialect that its $schema names */
	List *parts;		   /* of SchemaDocument */
	Map *pointers;		   /* to those */
} Excerpt;

/* Applies a schema's $schema, if any.  False unless it names a known draft. */
static bool
adopt_dialect(SchemaOptions *options, JsonValue schema)
{
	JsonValue declared = json_field(schema, "$schema");

	if (declared.kind != KIND_STRING)
		return true;
	options->openapi = 0;
	return draft_by_uri(schema_absolute_uri("", json_cstring(declared), NULL),
						dialect_of_options(options).draft, &options->draft);
}

/* An identifier such as "#name" begins no resource. */
static bool
may_begin_resource(const Excerpt *excerpt, JsonValue object)
{
	Draft draft = dialect_of_options(&excerpt->options).draft;
	JsonValue ids[] = {json_field(object, "$id"), draft <= DRAFT_04 ?
													  json_field(object, "id") :
													  JSON_ABSENT};

	for (Size i = 0; i < lengthof(ids); i++)
	{
		if (ids[i].kind == KIND_STRING && ids[i].size > 0 &&
			ids[i].data[0] != '#')
			return true;
	}
	return false;
}

/* As the root of a document, its $schema would begin to count. */
static bool
keeps_dialect(const Excerpt *excerpt, JsonValue part)
{
	SchemaOptions own = excerpt->options;

	return adopt_dialect(&own, part) &&
		   own.openapi == excerpt->options.openapi &&
		   dialect_of_options(&own).draft ==
			   dialect_of_options(&excerpt->options).draft;
}

/* Adds the part at a reference's fragment.  False if it cannot be one. */
static bool
add_part(Excerpt *excerpt, const char *fragment)
{
	const char *pointer = schema_decode_escapes(fragment);
	int length = (int) strlen(pointer);
	JsonPointerReader reader = json_pointer_reader(pointer, length);
	JsonValue value = excerpt->whole->value;
	SchemaDocument *part;

	if (map_get_string(excerpt->pointers, pointer) != NULL)
		return true;
	if (length == 0 || !json_pointer_is_valid(pointer, length))
		return false;

	/* A subtype's reference to its base depends on where it is: inheritance.c.
	 */
	if (excerpt->options.openapi && strstr(pointer, "/allOf/") != NULL)
		return false;
	while (json_pointer_read(&reader))
	{
		CHECK_FOR_INTERRUPTS();
		value = json_pointer_step(value, reader.token, reader.length);
		if (!json_is_present(value) || may_begin_resource(excerpt, value))
			return false;
	}
	if (!json_has_kind(value, OBJECTS) || !keeps_dialect(excerpt, value))
		return false;

	part = palloc(sizeof(SchemaDocument));
	*part = *excerpt->whole;
	part->uri = psprintf("%s#%s", excerpt->base, pointer);
	part->value = value;
	part->options = excerpt->options;
	map_put_string(excerpt->pointers, pointer, part);
	excerpt->parts = lappend(excerpt->parts, part);
	return true;
}

/* Adds the parts that a value refers to.  False if it needs the whole. */
static bool
follow_references(Excerpt *excerpt, JsonValue container)
{
	JsonValue reference = json_field(container, "$ref");
	JsonCursor children = json_children(container);
	const char *fragment;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (may_begin_resource(excerpt, container) ||
		json_field(container, "$dynamicRef").kind == KIND_STRING ||
		json_field(container, "$recursiveRef").kind == KIND_STRING)
		return false;
	if (reference.kind == KIND_STRING &&
		(strcmp(schema_absolute_uri(excerpt->base, json_cstring(reference),
									&fragment),
				excerpt->base) != 0 ||
		 !add_part(excerpt, fragment)))
		return false;

	for (int i = json_count(container); i > 0; i--)
	{
		JsonValue child = json_next(&children);

		if (json_is_container(child) && !follow_references(excerpt, child))
			return false;
	}
	return true;
}

/*
 * The parts of a document that a fragment reaches, beginning with its own.  NIL
 * if the whole must be taken.
 */
List *
excerpt_document(const SchemaDocument *whole, const char *fragment)
{
	Excerpt excerpt = {.whole = whole,
					   .base = whole->uri,
					   .options = whole->options,
					   .pointers = map_create()};
	Dialect dialect;
	JsonValue id;
	Size size = 0;

	if (document_pointer(whole) != NULL ||
		!adopt_dialect(&excerpt.options, whole->value))
		return NIL;
	dialect = dialect_of_options(&excerpt.options);
	id = schema_id_member(whole->value, &dialect);
	if (id.kind == KIND_STRING)
		excerpt.base = schema_absolute_uri(whole->uri, json_cstring(id), NULL);

	if (!add_part(&excerpt, fragment))
		return NIL;
	for (int i = 0; i < list_length(excerpt.parts); i++)
	{
		const SchemaDocument *part = list_nth(excerpt.parts, i);

		/* Parts can lie within each other, and so outgrow the whole. */
		size += part->value.size;
		if (size > whole->value.size ||
			!follow_references(&excerpt, part->value))
			return NIL;
	}
	return excerpt.parts;
}
