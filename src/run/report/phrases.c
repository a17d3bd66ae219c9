/*
 * phrases.c
 *		Lists of values and of types, in words and of bounded length.
 */
#include "postgres.h"

#include "json/print.h"
#include "miscadmin.h"
#include "run/report/demands.h"
#include "run/report/phrases.h"

#define MAX_VALUES_LISTED 10

static const struct
{
	int kinds;
	const char *phrase;
} type_phrases[] = {
	{STRINGS, "a string"},	{NUMBERS, "a number"}, {BOOLEANS, "a boolean"},
	{OBJECTS, "an object"}, {ARRAYS, "an array"},  {NULLS, "null"},
};

/* As in "a, b or c".  NULL for no phrases. */
static char *
join_phrases(const List *phrases, const char *conjunction)
{
	StringInfoData out;

	if (list_length(phrases) <= 1)
		return phrases != NIL ? linitial(phrases) : NULL;
	initStringInfo(&out);
	for (int i = 0; i < list_length(phrases) - 1; i++)
		appendStringInfo(&out, "%s%s", i > 0 ? ", " : "",
						 (const char *) list_nth(phrases, i));
	appendStringInfo(&out, " %s %s", conjunction,
					 (const char *) llast(phrases));
	return out.data;
}

/* The first few members of a set that has some. */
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

static List *
phrase_types(int kinds, bool has_integers)
{
	List *phrases = NIL;

	if (has_integers && (kinds & NUMBERS) == 0)
		phrases = list_make1(pstrdup("an integer"));
	for (Size i = 0; i < lengthof(type_phrases); i++)
	{
		if (kinds & type_phrases[i].kinds)
			phrases = lappend(phrases, pstrdup(type_phrases[i].phrase));
	}
	return phrases;
}

/* Adds a step's values to the set, until that has one too many to list. */
static void
add_values(JsonSet *set, const Instruction *step, int kinds_left_out)
{
	int count;
	const JsonValue *values = listed_values(step, &count);

	for (int i = 0; i < count && set->count <= MAX_VALUES_LISTED; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!json_has_kind(values[i], kinds_left_out))
			json_set_add(set, values[i]);
	}
}

/*
 * All that steps which list values or types allow between them, as in
 * "1, 2, a string or null".  NULL if they allow nothing.
 */
char *
phrase_choices(const List *steps)
{
	JsonSet *values = json_set_create(MAX_VALUES_LISTED + 1);
	List *phrases = NIL;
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
	foreach(cell, steps)
	{
		const Instruction *step = lfirst(cell);

		if (step->op != OP_TYPE && step->op != OP_FAIL)
			add_values(values, step, kinds);
	}

	for (int i = 0; i < values->count; i++)
		phrases = lappend(phrases, i < MAX_VALUES_LISTED ?
									   json_excerpt(values->members[i]) :
									   pstrdup("another listed value"));
	return join_phrases(list_concat(phrases, phrase_types(kinds, has_integers)),
						"or");
}
