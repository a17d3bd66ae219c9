/*
 * tag_map.c
 *		Checking the arguments that only jsonschema_enforce_by() has.
 *
 * A tag is compared as text, byte for byte.  The types allowed are those whose
 * text depends on no setting.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "json/map.h"
#include "miscadmin.h"
#include "parser/parse_coerce.h"
#include "pg/constraint/tag_map.h"
#include "pg/type/input.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

static void
name_tag_in_context(void *tag)
{
	errcontext("schema for tag \"%s\"", (const char *) tag);
}

static const char *
entry_text(const JsonbValue *entry)
{
	if (entry->type == jbvString)
		return pnstrdup(entry->val.string.val, entry->val.string.len);
	if (entry->type == jbvBool)
		return entry->val.boolean ? "true" : "false";
	if (entry->type != jbvBinary ||
		!JsonContainerIsObject(entry->val.binary.data))
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("each value in schemas must be a name or a schema")));
	return JsonbToCString(NULL, entry->val.binary.data, entry->val.binary.len);
}

static Jsonschema *
read_entry(char *tag, const JsonbValue *entry)
{
	ErrorContextCallback context = {error_context_stack, name_tag_in_context,
									tag};
	Jsonschema *value;

	error_context_stack = &context;
	value = schema_from_text(NULL, entry_text(entry));
	error_context_stack = context.previous;
	return value;
}

static bool
is_bare_reference(const JsonbValue *entry)
{
	return entry->type == jbvBinary &&
		   JsonContainerSize(entry->val.binary.data) == 1 &&
		   getKeyJsonValueFromContainer(entry->val.binary.data, "$ref", 4,
										NULL) != NULL;
}

/* Adds to *values the schemas in which lint could find something. */
SchemaChoice
read_tag_map(Jsonb *map, const Jsonschema *otherwise, List **values)
{
	SchemaChoice choice = {.is_tagged = true};
	JsonbIterator *entries = JsonbIteratorInit(&map->root);
	JsonbIteratorToken token;
	JsonbValue item;
	char *tag = NULL;

	if (!JB_ROOT_IS_OBJECT(map))
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("schemas must be a JSON object"),
			 errhint(
				 "Map each tag to a name or a schema, as in {\"click\": \"click@1\"}.")));
	while ((token = JsonbIteratorNext(&entries, &item, true)) != WJB_DONE)
	{
		CHECK_FOR_INTERRUPTS();
		if (token == WJB_KEY)
			tag = pnstrdup(item.val.string.val, item.val.string.len);
		else if (token == WJB_VALUE)
		{
			Jsonschema *value = read_entry(tag, &item);

			choice.tags = lappend(choice.tags, tag);
			choice.schemas = lappend(choice.schemas, write_schema_line(value));
			if (!is_bare_reference(&item))
				*values = lappend(*values, value);
		}
	}
	*values = lappend(*values, stored_copy(otherwise));
	choice.schemas = lappend(choice.schemas, write_schema_line(otherwise));
	return choice;
}

static bool
is_text_tag(Oid type)
{
	return type == TEXTOID || type == VARCHAROID;
}

static bool
is_integer_tag(Oid type)
{
	return type == INT2OID || type == INT4OID || type == INT8OID;
}

/*
 * An integer may become another integer or text, and text other text.  An enum
 * must stay, since its map holds the enum's own values.
 */
bool
keeps_tags(Oid old, Oid new)
{
	if (is_integer_tag(old))
		return is_integer_tag(new) || is_text_tag(new);
	return is_text_tag(old) ? is_text_tag(new) : new == old;
}

/* The column's base type. */
static Oid
find_tag_type(const JsonColumn *column, const char *tag_name, AttrNumber number)
{
	Oid type;
	Oid cast;

	if (number <= 0)
		ereport(ERROR,
				(errcode(ERRCODE_UNDEFINED_COLUMN),
				 errmsg("column \"%s\" of relation \"%s\" does not exist",
						tag_name, column->relation_name)));
	type = getBaseType(get_atttype(column->relation, number));
	if (!is_text_tag(type) && !is_integer_tag(type) && !type_is_enum(type))
		ereport(
			ERROR,
			(errcode(ERRCODE_DATATYPE_MISMATCH),
			 errmsg(
				 "column \"%s\" of relation \"%s\" is of type %s, not text, varchar, an enum or an integer",
				 tag_name, column->relation_name,
				 format_type_be(get_atttype(column->relation, number)))));
	if (find_coercion_pathway(TEXTOID, type, COERCION_EXPLICIT, &cast) ==
		COERCION_PATH_FUNC)
		ereport(
			ERROR,
			(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			 errmsg(
				 "type %s cannot be a tag, since a function casts it to text",
				 format_type_be(type))));
	return type;
}

AttrNumber
fit_tags_to_column(SchemaChoice *choice, const JsonColumn *column,
				   const char *tag_name)
{
	AttrNumber number = get_attnum(column->relation, tag_name);
	Oid type = find_tag_type(column, tag_name, number);
	List *written = choice->tags;
	Map *seen = map_create();
	Oid input;
	Oid parameter;
	Oid output;
	bool is_varlena;
	ListCell *cell;

	getTypeInputInfo(type, &input, &parameter);
	getTypeOutputInfo(type, &output, &is_varlena);
	choice->enum_type = type_is_enum(type) ? type : InvalidOid;
	choice->tags = NIL;
	foreach(cell, written)
	{
		char *tag = OidOutputFunctionCall(
			output, OidInputFunctionCall(input, lfirst(cell), parameter, -1));

		if (map_get_string(seen, tag) != NULL)
			ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
							errmsg("tag %s is given twice", tag)));
		map_put_string(seen, tag, tag);
		choice->tags = lappend(choice->tags, tag);
	}
	return number;
}
