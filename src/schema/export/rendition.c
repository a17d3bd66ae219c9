/*
 * rendition.c
 *		Putting a schema object together, keyword by keyword.
 */
#include "postgres.h"

#include "json/number.h"
#include "json/set.h"
#include "schema/export/exporter.h"
#include "schema/schema_limits.h"

List *
with_pair(List *pairs, JsonValue key, JsonValue value)
{
	JsonPair *pair = palloc(sizeof(JsonPair));

	*pair = (JsonPair){key, value};
	return lappend(pairs, pair);
}

List *
with_item(List *items, JsonValue value)
{
	return with_pair(items, JSON_ABSENT, value);
}

static JsonValue
container_of_pairs(JsonKind kind, const List *list)
{
	JsonPair *pairs = palloc(list_length(list) * sizeof(JsonPair));

	for (int i = 0; i < list_length(list); i++)
		pairs[i] = *(JsonPair *) list_nth(list, i);
	return json_make_container(kind, pairs, list_length(list));
}

JsonValue
object_of_pairs(const List *pairs)
{
	return container_of_pairs(KIND_OBJECT, pairs);
}

JsonValue
object_of_named(const NamedValue *members)
{
	List *pairs = NIL;

	for (; members->name != NULL; members++)
	{
		if (json_is_present(members->value))
			pairs = with_pair(pairs, string_of(members->name), members->value);
	}
	return object_of_pairs(pairs);
}

/* Absent for no items, since few keywords take an empty array. */
JsonValue
array_of_items(const List *items)
{
	return items != NIL ? container_of_pairs(KIND_ARRAY, items) : JSON_ABSENT;
}

JsonValue
without_repeats(JsonValue array)
{
	const JsonSet *set =
		json_is_present(array) ? json_set_of_items(array) : NULL;

	return set != NULL ? json_make_array(set->members, set->count) : array;
}

/* Does nothing for an absent value.  A second of one name goes into "allOf". */
void
put_keyword(Rendition *out, const char *name, JsonValue value)
{
	ListCell *cell;

	if (!json_is_present(value))
		return;
	foreach(cell, out->members)
	{
		JsonPair *member = lfirst(cell);
		int tighter = strcmp(name, "minimum") == 0 ? 1 :
					  strcmp(name, "maximum") == 0 ? -1 :
													 0;

		if (!json_is_string(member->key, name))
			continue;
		if (tighter == 0)
			put_conjunct(out, OBJECT_OF({name, value}));
		else if (json_compare_numbers(value, member->value) * tighter > 0)
			member->value = value;
		return;
	}
	out->members = with_pair(out->members, string_of(name), value);
}

void
put_conjunct(Rendition *out, JsonValue schema)
{
	out->conjuncts = with_item(out->conjuncts, schema);
}

/*
 * A schema that must check children without counting them as evaluated.  Two
 * "not"s do that, but generators cannot read them, so they are a last resort.
 */
JsonValue
unseen_by_unevaluated(const Rendition *out, int kinds, JsonValue schema)
{
	if ((out->exporter->unevaluated & kinds) == 0)
		return schema;
	return OBJECT_OF({"not", OBJECT_OF({"not", schema})});
}

JsonValue
finish_rendition(Rendition *out)
{
	schema_check_subschemas(++out->exporter->nwritten);
	put_keyword(out, "required",
				without_repeats(array_of_items(out->required)));
	put_keyword(out, "allOf", array_of_items(out->conjuncts));
	return object_of_pairs(out->members);
}
