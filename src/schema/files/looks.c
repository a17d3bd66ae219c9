/*
 * looks.c
 *		Telling a schema from other JSON, by its look.
 *
 * Unknown members are allowed in a schema, so a package.json or a Kubernetes
 * manifest passes for one that accepts everything.  A file is plainly not a
 * schema if it has unknown members and no keyword that is used as one:
 *
 *	{"name": "shop", "type": "object"}		a schema
 *	{"name": "shop", "type": "module"}		not a schema
 *	{"Money": {"type": "number"}}			schemas by name, which count as one
 *	{"description": "Anything"}				could be either
 */
#include "postgres.h"

#include "miscadmin.h"
#include "schema/files/file_set.h"
#include "schema/shape.h"
#include "schema/types.h"
#include "text/format.h"

/* In rising order of weight: the heaviest member decides for an object. */
typedef enum Look
{
	LOOKS_LIKE_EITHER,
	LOOKS_UNFAMILIAR,  /* an unknown member that has nothing telling in it */
	LOOKS_LIKE_HOLDER, /* an unknown member with a schema in it */
	LOOKS_LIKE_DATA,
	LOOKS_LIKE_SCHEMA
} Look;

static Look look_of(JsonValue value, const Dialect *dialect);

static bool
is_extension(JsonValue name)
{
	static const char *const common[] = {"example", "externalDocs",
										 "links",	"markdownDescription",
										 "self",	"xml"};

	for (Size i = 0; i < lengthof(common); i++)
	{
		if (json_is_string(name, common[i]))
			return true;
	}
	return name.size > 1 &&
		   (name.data[0] == '$' || strncmp(name.data, "x-", 2) == 0);
}

static bool
names_a_type(JsonValue value)
{
	if (value.kind == KIND_ARRAY && json_count(value) > 0)
		value = json_child(value, 0);
	for (const TypeName *type = type_names(KW_TYPE); type->name; type++)
	{
		if (type->vocabulary == VOCAB_CORE && json_is_string(value, type->name))
			return true;
	}
	return false;
}

/* Of "properties" or the like.  Data has such members too. */
static Look
look_of_subschemas(JsonValue container, const Dialect *dialect)
{
	bool has_data = false;

	for (int i = 0; i < json_count(container); i++)
	{
		Look look = look_of(json_child(container, i), dialect);

		if (look == LOOKS_LIKE_SCHEMA)
			return look;
		has_data |= look == LOOKS_LIKE_DATA;
	}
	if (has_data && container.kind == KIND_ARRAY)
		return LOOKS_LIKE_DATA;
	return has_data || json_count(container) == 0 ? LOOKS_LIKE_EITHER :
													LOOKS_LIKE_SCHEMA;
}

/* The value is of a kind that the keyword takes. */
static Look
look_of_keyword(KeywordId id, JsonValue value, const Dialect *dialect)
{
	const KeywordRow *row = &keyword_rows[id];
	bool is_telling;

	if (id == KW_SCHEMA)
		is_telling = strstr(json_cstring(value), "json-schema.org/") != NULL;
	else if (id == KW_TYPE || row->shape == SHAPE_TYPE_UNION)
		is_telling = names_a_type(value);
	else if (id == KW_FORMAT)
		is_telling = format_lookup(value.data, (int) value.size,
								   draft_number(DRAFT_2020)) != NULL;
	else if (shape_layout(id) == CHILDREN_ARE_SUBSCHEMAS &&
			 json_is_container(value))
		return look_of_subschemas(value, dialect);
	else if (shape_layout(id) == VALUE_IS_SUBSCHEMA)
		is_telling = look_of(value, dialect) != LOOKS_LIKE_DATA;
	else
		is_telling =
			id != KW_OLD_ID && id != KW_COMMENT && id != KW_REQUIRED_FLAG &&
			(row->vocabulary & dialect->vocabularies & ~VOCAB_META_DATA) != 0;
	return is_telling ? LOOKS_LIKE_SCHEMA : LOOKS_LIKE_EITHER;
}

static Look
look_of_member(JsonValue name, JsonValue value, const Dialect *dialect)
{
	bool is_keyword = false;
	Look inside;

	for (KeywordId id = keyword_first_row(name); id != KW_UNKNOWN;
		 id = keyword_next_row(id))
	{
		if (shape_fits(id, value))
			return look_of_keyword(id, value, dialect);
		is_keyword |= keyword_is_active(id, dialect);
	}
	if (value.kind != KIND_OBJECT)
		return is_keyword || is_extension(name) ? LOOKS_LIKE_EITHER :
												  LOOKS_LIKE_DATA;
	if (is_extension(name))
		return LOOKS_LIKE_EITHER;
	inside = look_of(value, dialect);
	if (inside == LOOKS_LIKE_EITHER)
		return LOOKS_UNFAMILIAR;
	return inside == LOOKS_LIKE_SCHEMA ? LOOKS_LIKE_HOLDER : inside;
}

static Look
look_of(JsonValue value, const Dialect *dialect)
{
	Look heaviest = LOOKS_LIKE_EITHER;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (value.kind != KIND_OBJECT)
		return json_has_kind(value, BOOLEANS | ARRAYS) ? LOOKS_LIKE_EITHER :
														 LOOKS_LIKE_DATA;
	for (int i = 0; heaviest != LOOKS_LIKE_SCHEMA && i < json_count(value); i++)
	{
		Look look =
			look_of_member(json_key(value, i), json_child(value, i), dialect);

		heaviest = Max(heaviest, look);
	}
	return heaviest == LOOKS_UNFAMILIAR ? LOOKS_LIKE_DATA : heaviest;
}

/* Has it a keyword that is used as one? */
bool
is_plainly_schema(JsonValue value, const SchemaOptions *options)
{
	Dialect dialect = dialect_of_options(options);

	return look_of(value, &dialect) == LOOKS_LIKE_SCHEMA;
}

/* Is it an object that nobody would have written as a schema? */
bool
is_plainly_not_schema(JsonValue value, const SchemaOptions *options)
{
	Dialect dialect = dialect_of_options(options);

	return value.kind == KIND_OBJECT &&
		   look_of(value, &dialect) == LOOKS_LIKE_DATA;
}

/* Are its members no keywords, but names of schemas or of what has them? */
bool
only_holds_schemas(JsonValue value, const SchemaOptions *options)
{
	Dialect dialect = dialect_of_options(options);

	return look_of(value, &dialect) == LOOKS_LIKE_HOLDER;
}
