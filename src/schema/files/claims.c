/*
 * claims.c
 *		Which of the files has an $id, or which component an anchor.
 *
 * This must be known before anything is linked or checked, so it goes by the
 * look of the JSON.  It only picks a document: the linker has the last word on
 * whether the URI is in there.
 */
#include "postgres.h"

#include "json/equal.h"
#include "miscadmin.h"
#include "schema/files/file_set.h"
#include "schema/shape.h"

typedef struct Claim
{
	NamedSchema *schema; /* that has the URI somewhere inside */
	JsonValue value;	 /* the subschema that has it */
	bool is_root;
	const NamedSchema *rival; /* that has it for a different one, or NULL */
} Claim;

static List *
append_if_object(List *values, JsonValue value)
{
	if (value.kind != KIND_OBJECT)
		return values;
	return lappend(values,
				   memcpy(palloc(sizeof(value)), &value, sizeof(value)));
}

/* The objects that any dialect takes for its subschemas, as JsonValue. */
List *
likely_subschemas(JsonValue schema)
{
	List *found = NIL;

	for (int i = 0; schema.kind == KIND_OBJECT && i < json_count(schema); i++)
	{
		KeywordId id = keyword_first_row(json_key(schema, i));
		JsonValue value = json_child(schema, i);

		CHECK_FOR_INTERRUPTS();
		while (id != KW_UNKNOWN && !shape_fits(id, value))
			id = keyword_next_row(id);
		if (shape_layout(id) == VALUE_IS_SUBSCHEMA)
			found = append_if_object(found, value);
		else if (shape_layout(id) == CHILDREN_ARE_SUBSCHEMAS &&
				 json_is_container(value))
		{
			for (int j = 0; j < json_count(value); j++)
				found = append_if_object(found, json_child(value, j));
		}
	}
	return found;
}

/* A named schema's own $id outranks the copies that others have bundled. */
static void
stake_claim(SchemaFileSet *set, const char *uri, Claim claim)
{
	Claim *holder = map_get_string(set->claims, uri);

	if (holder == NULL || (claim.is_root && !holder->is_root))
	{
		holder = palloc(sizeof(Claim));
		*holder = claim;
		map_put_string(set->claims, uri, holder);
		if (claim.is_root)
			claim.schema->id = uri;
	}
	else if (holder->is_root == claim.is_root &&
			 holder->schema != claim.schema &&
			 !json_equal(holder->value, claim.value))
	{
		holder->rival = claim.schema;
		if (!claim.is_root)
			return;
		if ((set->options.keyword_sets & VOCAB_LENIENT) == 0)
			refuse_two_documents(
				uri,
				describe_place(holder->schema->file, holder->schema->pointer),
				describe_place(claim.schema->file, claim.schema->pointer),
				REPEATED_URI_HINT);
		holder->schema->id = NULL;
	}
}

static void
claim_anchor(SchemaFileSet *set, Claim claim, const char *keyword)
{
	JsonValue name = json_field(claim.value, keyword);

	claim.is_root = false;
	if (name.kind == KIND_STRING)
		stake_claim(
			set,
			psprintf("%s#%s", claim.schema->file->base, json_cstring(name)),
			claim);
}

static void
index_by_id(SchemaFileSet *set, SchemaFile *file, JsonValue id)
{
	file->id = schema_absolute_uri("", json_cstring(id), NULL);
	map_put_string(set->files_by_id, file->id,
				   lappend(map_get_string(set->files_by_id, file->id), file));
}

static void
collect_from(SchemaFileSet *set, Claim claim, const char *base, Dialect dialect)
{
	const SchemaFile *file = claim.schema->file;
	JsonValue declared = json_field(claim.value, "$schema");
	List *subschemas = likely_subschemas(claim.value);
	JsonValue id;
	ListCell *cell;

	check_stack_depth();
	if (declared.kind == KIND_STRING)
	{
		const char *uri = schema_absolute_uri("", json_cstring(declared), NULL);
		Draft draft;

		if (draft_by_uri(uri, dialect.draft, &draft) ||
			draft_by_extension_uri(uri, &draft))
			dialect = make_dialect(draft, VOCAB_STANDARD, &set->options);
	}

	id = claim.is_root ? schema_id_member(claim.value, &dialect) :
						 schema_read_id(claim.value, &dialect);
	if (id.kind == KIND_STRING)
	{
		const char *uri = schema_absolute_uri(base, json_cstring(id), NULL);

		if (strcmp(uri, base) != 0)
			stake_claim(set, base = uri, claim);
		if (claim.is_root && claim.schema->pointer[0] == '\0')
			index_by_id(set, claim.schema->file, id);
	}
	if (file->components != NULL && base == file->base)
	{
		claim_anchor(set, claim, "$anchor");
		claim_anchor(set, claim, "$dynamicAnchor");
	}

	foreach(cell, subschemas)
		collect_from(set,
					 (Claim){.schema = claim.schema,
							 .value = *(JsonValue *) lfirst(cell)},
					 base, dialect);
	list_free_deep(subschemas);
}

void
claims_collect(SchemaFileSet *set)
{
	ListCell *cell;

	foreach(cell, set->schemas)
	{
		NamedSchema *schema = lfirst(cell);
		const SchemaDocument *document =
			file_set_document(set, schema->file, schema->pointer, NULL);

		/* AsyncAPI's components are often copies of files, $id and all. */
		collect_from(set,
					 (Claim){.schema = schema,
							 .value = document->value,
							 .is_root = !schema->file->is_asyncapi},
					 schema->file->base,
					 dialect_of_options(&document->options));
	}
}

/* The document that has a URI in it.  "options" are the referrer's. */
FileAnswer
claims_answer(SchemaFileSet *set, const char *uri, const SchemaOptions *options)
{
	const Claim *claim = map_get_string(set->claims, uri);
	const NamedSchema *schema;

	if (claim == NULL)
		return (FileAnswer){NULL, NULL};
	schema = claim->schema;
	if (claim->rival != NULL)
		refuse_two_documents(
			uri, describe_place(schema->file, schema->pointer),
			describe_place(claim->rival->file, claim->rival->pointer),
			USED_URI_HINT);
	return (FileAnswer){
		file_set_document(set, schema->file, schema->pointer, options),
		claim->is_root ? uri : NULL};
}
