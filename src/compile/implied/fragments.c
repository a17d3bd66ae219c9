/*
 * fragments.c
 *		Building the right-hand sides of @>, as JSON text.
 *
 * A list of fragments says that a value contains at least one of them.  NIL
 * says nothing, and is what a list becomes when it would be too large: a list
 * that merely left out a fragment would lose rows.
 *
 * Every fragment has a scalar in it.  One of empty containers alone gives a GIN
 * index nothing to look up, and makes it read all its entries.
 */
#include "postgres.h"

#include "compile/implied/fragments.h"
#include "json/print.h"
#include "miscadmin.h"

/* Writing this much text takes about as long as looking at one step. */
#define BYTES_PER_FUEL 32

static bool
has_scalar(JsonValue value)
{
	JsonCursor children;

	if (!json_is_container(value))
		return true;
	check_stack_depth();
	children = json_children(value);
	for (int i = json_count(value); i > 0; i--)
	{
		if (has_scalar(json_next(&children)))
			return true;
	}
	return false;
}

/* For whatever equals the value.  Like us, @> takes 1 and 1.0 to be equal. */
List *
fragments_of_value(JsonValue value, int *fuel)
{
	StringInfoData text;
	bool fits;

	initStringInfo(&text);
	fits = json_append_compact(&text, value, MAX_FRAGMENT_BYTES);
	*fuel -= 1 + text.len / BYTES_PER_FUEL;
	return fits && has_scalar(value) ? list_make1(text.data) : NIL;
}

static bool
has_fragment(const List *fragments, const char *fragment)
{
	ListCell *cell;

	foreach(cell, fragments)
	{
		if (strcmp(lfirst(cell), fragment) == 0)
			return true;
	}
	return false;
}

/* For a value of which "a" or "b" is true.  May change "a". */
List *
fragments_unite(List *a, const List *b)
{
	ListCell *cell;

	if (a == NIL || b == NIL)
		return NIL;
	foreach(cell, b)
	{
		if (!has_fragment(a, lfirst(cell)))
			a = lappend(a, lfirst(cell));
	}
	return list_length(a) <= MAX_FRAGMENTS ? a : NIL;
}

/*
 * "insides" are fragments of a container, without their brackets.  Extends each
 * with each fragment of one more child, whose key is absent in an array.  If
 * the result would be too large, the child is left out.
 */
List *
fragments_add_child(List *insides, JsonValue key, const List *child, int *fuel)
{
	int ninsides = Max(list_length(insides), 1);
	List *result = NIL;
	StringInfoData label;

	if (child == NIL || ninsides * list_length(child) > MAX_FRAGMENTS)
		return insides;

	initStringInfo(&label);
	if (insides != NIL)
		appendStringInfoChar(&label, ',');
	if (json_is_present(key))
	{
		json_append_compact(&label, key, MAX_FRAGMENT_BYTES);
		appendStringInfoChar(&label, ':');
	}

	for (int i = 0; i < ninsides * list_length(child); i++)
	{
		const char *inside =
			insides != NIL ? list_nth(insides, i / list_length(child)) : "";
		char *longer =
			psprintf("%s%s%s", inside, label.data,
					 (const char *) list_nth(child, i % list_length(child)));
		int length = (int) strlen(longer);

		*fuel -= 1 + length / BYTES_PER_FUEL;
		if (length > MAX_FRAGMENT_BYTES)
			return insides;
		result = lappend(result, longer);
	}
	return result;
}

/* Puts the brackets of an array or an object round each. */
List *
fragments_enclose(const List *insides, JsonKind kind)
{
	List *result = NIL;
	ListCell *cell;

	foreach(cell, insides)
		result = lappend(result, psprintf(kind == KIND_OBJECT ? "{%s}" : "[%s]",
										  (const char *) lfirst(cell)));
	return result;
}
