/*
 * phrases.c
 *		Lists of values and of types, in words and of bounded length.
 */
#include "postgres.h"

#include "json/print.h"
#include "json/unicode.h"
#include "miscadmin.h"
#include "report/demands.h"
#include "report/phrases.h"

#define MAX_LOCATION_BYTES 1000

typedef struct TypeWords
{
	int kinds; /* 0 for integers */
	const char *name;
	const char *phrase;
} TypeWords;

static const TypeWords type_words[] = {
	{0, "integer", "an integer"},	  {STRINGS, "string", "a string"},
	{NUMBERS, "number", "a number"},  {BOOLEANS, "boolean", "a boolean"},
	{OBJECTS, "object", "an object"}, {ARRAYS, "array", "an array"},
	{NULLS, "null", "null"},
};

char *
join_with(const List *phrases, const char *separator)
{
	StringInfoData out;

	initStringInfo(&out);
	for (int i = 0; i < list_length(phrases); i++)
		appendStringInfo(&out, "%s%s", i > 0 ? separator : "",
						 (const char *) list_nth(phrases, i));
	return out.data;
}

/* As in "a, b or c".  NULL for no phrases. */
char *
join_phrases(const List *phrases, const char *conjunction)
{
	int count = list_length(phrases);

	if (count <= 1)
		return phrases != NIL ? linitial(phrases) : NULL;
	return psprintf(
		"%s %s %s",
		join_with(list_truncate(list_copy(phrases), count - 1), ", "),
		conjunction, (const char *) llast(phrases));
}

/* Leaves out a phrase that is NULL, or is there already. */
List *
add_new_phrase(List *phrases, char *phrase)
{
	for (int i = 0; phrase != NULL && i < list_length(phrases); i++)
	{
		if (strcmp(list_nth(phrases, i), phrase) == 0)
			return phrases;
	}
	return phrase != NULL ? lappend(phrases, phrase) : phrases;
}

/*
 * A location to put before ": message".  It is quoted as a JSON string if it
 * contains ": " or a line break, which would confuse a client that parses it.
 */
const char *
phrase_location(const char *location)
{
	int length = (int) strlen(location);
	StringInfoData out;

	if (length == 0)
		return "(root)";
	if (length > MAX_LOCATION_BYTES)
		location = psprintf(
			"%.*s...", json_clip_length(location, length, MAX_LOCATION_BYTES),
			location);
	if (strstr(location, ": ") == NULL && strpbrk(location, "\n\r") == NULL)
		return location;
	initStringInfo(&out);
	json_append_string(&out, location, (int) strlen(location));
	return out.data;
}

/* The unit of size for strings, arrays or objects: singular and plural. */
const char *const *
size_nouns(int kinds)
{
	static const char *const characters[] = {"character", "characters"};
	static const char *const items[] = {"item", "items"};
	static const char *const properties[] = {"property", "properties"};

	return kinds == STRINGS ? characters : kinds == ARRAYS ? items : properties;
}

/* The first few members of a set, which must not be empty. */
char *
phrase_names(const JsonSet *names, const char *conjunction)
{
	List *phrases = NIL;

	for (int i = 0; i < Min(names->count, MAX_VALUES_LISTED); i++)
		phrases = lappend(phrases, json_excerpt(names->members[i]));
	if (names->count > MAX_VALUES_LISTED)
		phrases = lappend(
			phrases, psprintf("%d more", names->count - MAX_VALUES_LISTED));
	return join_phrases(phrases, conjunction);
}

/* The TypeWords of the types that some of the steps allow. */
static List *
gather_types(const List *steps)
{
	List *types = NIL;
	bool has_integers = false;
	int kinds = 0;
	ListCell *cell;

	foreach(cell, steps)
	{
		const Instruction *step = lfirst(cell);

		kinds |= step->op == OP_TYPE ? step->type.kinds : 0;
		has_integers |=
			step->op == OP_TYPE && step->type.integers != NO_INTEGER_RULE;
	}
	for (Size i = 0; i < lengthof(type_words); i++)
	{
		if (type_words[i].kinds != 0 ? (kinds & type_words[i].kinds) != 0 :
									   has_integers && (kinds & NUMBERS) == 0)
			types = lappend(types, unconstify(TypeWords *, &type_words[i]));
	}
	return types;
}

/* The same, as "type" spells them. */
List *
name_types(const List *steps)
{
	List *names = NIL;
	ListCell *cell;

	foreach(cell, gather_types(steps))
		names =
			lappend(names, pstrdup(((const TypeWords *) lfirst(cell))->name));
	return names;
}

/* The values that some of the steps list, up to a limit. */
JsonSet *
gather_choices(const List *steps, int limit, int kinds_left_out)
{
	JsonSet *set = json_set_create(limit);
	ListCell *cell;

	foreach(cell, steps)
	{
		const Instruction *step = lfirst(cell);
		const JsonValue *values;
		int count;

		if (step->op == OP_TYPE || step->op == OP_FAIL)
			continue;
		values = listed_values(step, &count);
		for (int i = 0; i < count && set->count < limit; i++)
		{
			CHECK_FOR_INTERRUPTS();
			if (!json_has_kind(values[i], kinds_left_out))
				json_set_add(set, values[i]);
		}
	}
	return set;
}

/*
 * What some "const", "enum" and "type" steps allow between them, as in "1, 2, a
 * string or null".  NULL if they allow nothing.
 */
char *
phrase_choices(const List *steps)
{
	List *phrases = NIL;
	List *types = NIL;
	const JsonSet *values;
	int kinds = 0;
	ListCell *cell;

	foreach(cell, gather_types(steps))
	{
		const TypeWords *type = lfirst(cell);

		kinds |= type->kinds;
		types = lappend(types, pstrdup(type->phrase));
	}
	values = gather_choices(steps, MAX_VALUES_LISTED + 1, kinds);
	for (int i = 0; i < values->count; i++)
		phrases = lappend(phrases, i < MAX_VALUES_LISTED ?
									   json_excerpt(values->members[i]) :
									   pstrdup("another listed value"));
	return join_phrases(list_concat(phrases, types), "or");
}
