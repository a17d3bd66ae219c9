/*
 * shape_ajv.c
 *		Checking the values of the ajv set's keywords.
 */
#include "postgres.h"

#include "json/number.h"
#include "regex/regex.h"
#include "schema/shape.h"
#include "schema/shape_ajv.h"

static const char *const transformations[] = {
	"trim",		   "trimStart",	  "trimEnd",	"trimLeft", "trimRight",
	"toLowerCase", "toUpperCase", "toEnumCase", NULL};

static const char *const default_functions[] = {
	"timestamp", "datetime",  "date", "time",
	"random",	 "randomint", "seq",  NULL};

/* Some keywords mean nothing alone, and Ajv refuses them so. */
void
ajv_check_siblings(const SchemaKeyword *keyword)
{
	if (keyword->id == KW_SELECT)
		shape_require_sibling(keyword, KW_SELECT_CASES);
	else if (keyword->id == KW_SELECT_CASES || keyword->id == KW_SELECT_DEFAULT)
		shape_require_sibling(keyword, KW_SELECT);
	else if (keyword->id == KW_ALL_REQUIRED && keyword->value.kind == KIND_TRUE)
		shape_require_sibling(keyword, KW_PROPERTIES);
	else if (keyword->id == KW_RANGE_FLAG)
		shape_require_sibling(keyword, KW_RANGE);
}

void
ajv_check_data_reference(const SchemaKeyword *keyword)
{
	JsonValue text = json_field(keyword->value, "$data");
	JsonRelativePointer pointer;

	if (json_count(keyword->value) != 1 || text.kind != KIND_STRING ||
		!json_relative_pointer_parse(text.data, (int) text.size, &pointer))
		shape_refuse(
			keyword, &keyword->trail,
			"\"$data\" alone, with a JSON Pointer such as \"1/price\" or \"/price\"",
			keyword->value);
}

void
ajv_check_pointer(const SchemaKeyword *keyword, const JsonTrail *trail,
				  JsonValue value)
{
	if (value.kind != KIND_STRING || value.size == 0 ||
		!json_pointer_is_valid(value.data, (int) value.size))
		shape_refuse(keyword, trail, "a JSON Pointer such as \"/users/0\"",
					 value);
}

void
ajv_check_pointer_key(const SchemaKeyword *keyword, const JsonTrail *trail,
					  JsonValue value)
{
	ajv_check_pointer(keyword, trail, json_trail_key(trail));
}

void
ajv_check_range(const SchemaKeyword *keyword, const JsonTrail *trail,
				JsonValue value)
{
	bool is_exclusive = keyword->id == KW_EXCLUSIVE_RANGE ||
						schema_flag(keyword->node, KW_RANGE_FLAG);
	int order;

	if (json_count(value) != 2 || json_child(value, 0).kind != KIND_NUMBER ||
		json_child(value, 1).kind != KIND_NUMBER)
		shape_refuse(keyword, trail, "an array of two numbers", value);
	order = json_compare_numbers(json_child(value, 0), json_child(value, 1));
	if (order > 0 || (order == 0 && is_exclusive))
		shape_refuse(keyword, trail, "a range with numbers in it", value);
}

/* Reads "/pattern/flags" or {"pattern", "flags"}.  False if it is neither. */
bool
ajv_split_regexp(JsonValue value, JsonValue *pattern, int *flags)
{
	JsonValue letters = json_field(value, "flags");

	*pattern = json_field(value, "pattern");
	if (value.kind == KIND_STRING)
	{
		uint32 end = value.size;

		while (end > 0 && value.data[end - 1] != '/')
			end--;
		if (end < 2 || value.data[0] != '/')
			return false;
		*pattern = (JsonValue){value.data + 1, end - 2, KIND_STRING};
		letters = (JsonValue){value.data + end, value.size - end, KIND_STRING};
	}
	else if (json_count(value) != 1 + json_is_present(letters))
		return false;

	*flags = 0;
	return pattern->kind == KIND_STRING &&
		   (letters.kind == KIND_NULL ||
			(letters.kind == KIND_STRING &&
			 regex_parse_flags(letters.data, (int) letters.size, flags)));
}

void
ajv_check_regexp(const SchemaKeyword *keyword, const JsonTrail *trail,
				 JsonValue value)
{
	JsonValue pattern;
	int flags;

	if (!ajv_split_regexp(value, &pattern, &flags))
		shape_refuse(
			keyword, trail,
			"\"/pattern/flags\" or an object with \"pattern\" and \"flags\", with valid flags",
			value);
	shape_check_regex(keyword, trail, pattern, flags);
}

/* For a union within the union, Pydantic writes a schema and not its name. */
static void
check_mapping_target(const SchemaKeyword *keyword, const JsonTrail *trail,
					 JsonValue value)
{
	if (value.kind != KIND_OBJECT)
		shape_check_string(keyword, trail, value);
}

void
ajv_check_discriminator(const SchemaKeyword *keyword, const JsonTrail *trail,
						JsonValue value)
{
	JsonValue mapping = json_field(value, "mapping");

	if (json_field(value, "propertyName").kind != KIND_STRING)
		shape_refuse(keyword, trail, "\"propertyName\" with a string", value);
	if (!json_is_present(mapping))
		return;
	if (mapping.kind != KIND_OBJECT)
		shape_refuse(keyword, trail, "\"mapping\" with an object", value);
	shape_check_children(keyword, json_trail_extend(trail, "mapping", 7),
						 mapping, check_mapping_target);
}

static void
check_one_of(const SchemaKeyword *keyword, const JsonTrail *trail,
			 JsonValue value, const char *const *names)
{
	StringInfoData expected;

	for (int i = 0; names[i] != NULL; i++)
	{
		if (json_is_string(value, names[i]))
			return;
	}
	initStringInfo(&expected);
	for (int i = 0; names[i] != NULL; i++)
		appendStringInfo(&expected, "%s%s", i > 0 ? ", " : "one of ", names[i]);
	shape_refuse(keyword, trail, expected.data, value);
}

void
ajv_check_transform(const SchemaKeyword *keyword, const JsonTrail *trail,
					JsonValue value)
{
	const SchemaKeyword *values;

	check_one_of(keyword, trail, value, transformations);
	if (!json_is_string(value, "toEnumCase"))
		return;
	shape_require_sibling(keyword, KW_ENUM);
	values = schema_keyword(keyword->node, KW_ENUM);
	if (values->is_data)
		shape_refuse(keyword, &values->trail, "an array, for \"toEnumCase\"",
					 values->value);
}

void
ajv_check_dynamic_default(const SchemaKeyword *keyword, const JsonTrail *trail,
						  JsonValue value)
{
	JsonValue function = json_field(value, "func");
	JsonValue args = json_field(value, "args");
	JsonValue max;
	JsonValue name;

	check_one_of(keyword, trail, json_is_present(function) ? function : value,
				 default_functions);
	if (!json_is_present(args))
		args = value;
	else if (args.kind != KIND_OBJECT)
		shape_refuse(keyword, trail, "\"args\" with an object", value);

	max = json_field(args, "max");
	name = json_field(args, "name");
	if (json_is_present(max) &&
		(max.kind != KIND_NUMBER || json_sign(max) <= 0))
		shape_refuse(keyword, trail, "\"max\" with a number above 0", value);
	if (json_is_present(name) && name.kind != KIND_STRING)
		shape_refuse(keyword, trail, "\"name\" with a string", value);
}
