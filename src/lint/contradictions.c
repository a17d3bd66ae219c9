/*
 * contradictions.c
 *		Rules for keywords that no value can satisfy together.
 */
#include "postgres.h"

#include "json/equal.h"
#include "json/number.h"
#include "json/print.h"
#include "json/scratch.h"
#include "json/unicode.h"
#include "miscadmin.h"
#include "lint/rules.h"
#include "regex/regex.h"
#include "schema/lenient.h"
#include "schema/types.h"
#include "utils/fmgrprotos.h"

static const struct
{
	KeywordId low;
	KeywordId high;
} opposites[] = {
	{KW_MINIMUM, KW_MAXIMUM},
	{KW_MINIMUM, KW_EXCLUSIVE_MAXIMUM},
	{KW_EXCLUSIVE_MINIMUM, KW_MAXIMUM},
	{KW_EXCLUSIVE_MINIMUM, KW_EXCLUSIVE_MAXIMUM},
	{KW_MIN_LENGTH, KW_MAX_LENGTH},
	{KW_MIN_LENGTH, KW_LENGTH},
	{KW_LENGTH, KW_MAX_LENGTH},
	{KW_MIN_ITEMS, KW_MAX_ITEMS},
	{KW_MIN_CONTAINS, KW_MAX_CONTAINS},
	{KW_MIN_CONTAINS, KW_MAX_ITEMS},
	{KW_MIN_PROPERTIES, KW_MAX_PROPERTIES},
};

static void
report(Lint *lint, const SchemaKeyword *keyword, const char *message)
{
	lint_report(lint, keyword, "unsatisfiable", URGENT, message);
}

static bool
is_false(const SchemaNode *node)
{
	return node != NULL && node->value.kind == KIND_FALSE;
}

static bool
is_exclusive(const SchemaKeyword *bound)
{
	if (bound->id == KW_MINIMUM || bound->id == KW_MAXIMUM)
		return schema_flag(bound->node, bound->id == KW_MINIMUM ?
											KW_MINIMUM_FLAG :
											KW_MAXIMUM_FLAG);
	return bound->id == KW_EXCLUSIVE_MINIMUM ||
		   bound->id == KW_EXCLUSIVE_MAXIMUM;
}

/* The integer nearest to a bound that meets it; a huge bound is none. */
static int64
nearest_integer(const SchemaKeyword *bound, bool is_low)
{
	Datum limit = NumericGetDatum(json_numeric(bound->value));
	int step = is_exclusive(bound) ? (is_low ? 1 : -1) : 0;

	if (json_number(bound->value).weight > 3)
		return is_low ? PG_INT64_MIN : PG_INT64_MAX;
	limit = DirectFunctionCall1(
		is_low == is_exclusive(bound) ? numeric_floor : numeric_ceil, limit);
	return DatumGetInt64(DirectFunctionCall1(numeric_int8, limit)) + step;
}

static void
check_bounds(Lint *lint, const SchemaKeyword *low, const SchemaKeyword *high)
{
	const SchemaKeyword *type = type_keyword(low->node);
	int kinds = keyword_rows[low->id].kinds;
	int order = json_compare_numbers(low->value, high->value);
	const char *noun = kinds == NUMBERS ? "number" :
					   kinds == STRINGS ? "string" :
					   kinds == ARRAYS	? "array" :
										  "object";

	if (order < 0 || (order == 0 && !is_exclusive(low) && !is_exclusive(high)))
	{
		if (kinds != NUMBERS || type == NULL ||
			(type_kinds(type) & (NUMBERS | INTEGERS)) != INTEGERS ||
			nearest_integer(low, true) <= nearest_integer(high, false))
			return;
		noun = "integer";
	}
	report(lint, low,
		   psprintf("no %s meets both \"%s\": %s and \"%s\": %s", noun,
					keyword_rows[low->id].name, json_excerpt(low->value),
					keyword_rows[high->id].name, json_excerpt(high->value)));
}

/* "most" is what the node's other keywords leave room for. */
static void
check_room(Lint *lint, const SchemaKeyword *least, int most)
{
	if (least != NULL && json_round_count(least->value, false) > most)
		report(lint, least,
			   psprintf("\"%s\" is %s, but the schema leaves room for %d",
						keyword_rows[least->id].name,
						json_excerpt(least->value), most));
}

static void
check_sizes(Lint *lint, const SchemaNode *node)
{
	const SchemaKeyword *prefix = schema_keyword(node, KW_PREFIX_ITEMS);
	const SchemaKeyword *tuple = schema_keyword(node, KW_TUPLE_ITEMS);
	const SchemaKeyword *properties = schema_keyword(node, KW_PROPERTIES);
	const SchemaKeyword *required = fixed_keyword(node, KW_REQUIRED);
	const SchemaKeyword *most = fixed_keyword(node, KW_MAX_PROPERTIES);

	if (is_false(schema_subschema(node, KW_ITEMS)))
		check_room(lint, fixed_keyword(node, KW_MIN_ITEMS),
				   prefix != NULL ? prefix->nsubschemas : 0);
	if (tuple != NULL && is_false(schema_subschema(node, KW_ADDITIONAL_ITEMS)))
		check_room(lint, fixed_keyword(node, KW_MIN_ITEMS), tuple->nsubschemas);
	if (is_false(schema_subschema(node, KW_ADDITIONAL_PROPERTIES)) &&
		schema_keyword(node, KW_PATTERN_PROPERTIES) == NULL)
		check_room(lint, fixed_keyword(node, KW_MIN_PROPERTIES),
				   properties != NULL ? properties->nsubschemas : 0);
	if (required != NULL && most != NULL &&
		json_count(required->value) > json_round_count(most->value, false))
		report(
			lint, required,
			psprintf("%d properties are required, but \"maxProperties\" is %s",
					 json_count(required->value), json_excerpt(most->value)));
}

bool
lint_has_type(JsonValue value, int kinds)
{
	return json_has_kind(value, kinds) ||
		   ((kinds & INTEGERS) != 0 && value.kind == KIND_NUMBER &&
			json_is_integer(value));
}

static void
check_listed_values(Lint *lint, const SchemaNode *node)
{
	const SchemaKeyword *type = type_keyword(node);
	const SchemaKeyword *constant = fixed_keyword(node, KW_CONST);
	const SchemaKeyword *values = fixed_keyword(node, KW_ENUM);
	int kinds = type != NULL ? type_kinds(type) : ALL_KINDS;

	if (type != NULL && constant != NULL &&
		!lint_has_type(constant->value, kinds) &&
		!json_is_present(json_field(constant->value, "$data")))
		report(lint, constant,
			   psprintf("%s is not of type %s", json_excerpt(constant->value),
						json_excerpt(type->value)));
	if (values == NULL)
		return;
	for (int i = 0; i < json_count(values->value); i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (lint_has_type(json_child(values->value, i), kinds))
			return;
	}
	report(lint, values,
		   type == NULL ? "\"enum\" has no values" :
						  psprintf("no value in \"enum\" is of type %s",
								   json_excerpt(type->value)));
}

/* For a pattern that the node has. */
bool
lint_matches(const SchemaNode *node, JsonValue pattern, JsonValue name)
{
	MemoryContext caller = scratch_begin();
	Utf8String source = json_utf8(pattern);
	Utf8String text = json_utf8(name);
	bool matches = regex_matches(
		regex_create(source.data, source.length, lenient_regex_flags(node)),
		text.data, text.length);

	scratch_end(caller);
	return matches;
}

/* Is the name in the node's "properties" or "patternProperties"? */
bool
lint_names_property(const SchemaNode *node, JsonValue name)
{
	const SchemaKeyword *properties = live_keyword(node, KW_PROPERTIES);
	const SchemaKeyword *patterns = live_keyword(node, KW_PATTERN_PROPERTIES);

	if (properties != NULL && json_has_key(properties->value, name))
		return true;
	for (int i = 0; patterns != NULL && i < patterns->nsubschemas; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (lint_matches(node, json_key(patterns->value, i), name))
			return true;
	}
	return false;
}

/* The node's keyword that rules out a property of that name, or NULL. */
static const SchemaKeyword *
find_ban(const SchemaNode *node, JsonValue name)
{
	const SchemaKeyword *properties = schema_keyword(node, KW_PROPERTIES);
	const SchemaKeyword *prohibited = schema_keyword(node, KW_PROHIBITED);
	const SchemaKeyword *others =
		schema_keyword(node, KW_ADDITIONAL_PROPERTIES);
	int index = properties != NULL ? json_find_key(properties->value, name.data,
												   (int) name.size) :
									 -1;

	for (int i = 0; prohibited != NULL && i < json_count(prohibited->value);
		 i++)
	{
		if (json_equal(json_child(prohibited->value, i), name))
			return prohibited;
	}
	if (index >= 0)
		return is_false(properties->subschemas[index]) ? properties : NULL;
	if (others == NULL || !is_false(others->subschemas[0]))
		return NULL;
	return lint_names_property(node, name) ? NULL : others;
}

static void
check_required(Lint *lint, const SchemaKeyword *required,
			   const SchemaNode *other)
{
	if (other->is_only_ref || !lint_is_new_pair(lint, required, other))
		return;
	for (int i = 0; i < json_count(required->value); i++)
	{
		JsonValue name = json_child(required->value, i);
		const SchemaKeyword *ban = find_ban(other, name);

		CHECK_FOR_INTERRUPTS();
		if (ban != NULL)
			report(lint, required,
				   psprintf("property %s is required, but %s forbids it",
							json_excerpt(name), lint_location(lint, ban)));
	}
}

static void
check_required_together(Lint *lint, const SchemaNode *node)
{
	List *nodes = gather_conjuncts(node);

	for (int i = 0; i < list_length(nodes); i++)
	{
		const SchemaKeyword *required =
			fixed_keyword(list_nth(nodes, i), KW_REQUIRED);

		if (required == NULL)
			continue;
		for (int j = 0; j < list_length(nodes); j++)
			check_required(lint, required, list_nth(nodes, j));
	}
	list_free(nodes);
}

void
lint_contradictions(Lint *lint, const SchemaNode *node)
{
	for (Size i = 0; i < lengthof(opposites); i++)
	{
		const SchemaKeyword *low = fixed_keyword(node, opposites[i].low);
		const SchemaKeyword *high = fixed_keyword(node, opposites[i].high);

		if (low != NULL && high != NULL &&
			(low->id != KW_MIN_CONTAINS ||
			 schema_keyword(node, KW_CONTAINS) != NULL))
			check_bounds(lint, low, high);
	}
	check_sizes(lint, node);
	check_listed_values(lint, node);
	check_required_together(lint, node);
}
