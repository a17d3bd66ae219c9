/*
 * paired_references.c
 *		Telling an edit to a shared subschema from edits to what refers to it.
 *
 * If "a" and "b" both refer to A, an edit to A is one change.  If both are made
 * to refer to B, that is two, although the same two subschemas meet in each.
 * Renaming A to B is no edit to either.
 */
#include "postgres.h"

#include "reason/diff/pairing.h"

static bool
has_reference(const List *blocks, JsonValue reference)
{
	ListCell *cell;

	foreach(cell, blocks)
	{
		JsonValue other =
			json_field(((CodeBlock *) lfirst(cell))->source->schema, "$ref");

		if (json_is_present(other) && json_equal(other, reference))
			return true;
	}
	return false;
}

/* For a reference such as "#/$defs/A".  False of any other. */
static bool
is_defined_in(const Program *program, JsonValue reference)
{
	const char *pointer = reference.data + 1;
	int length = (int) reference.size - 1;

	return length > 0 && reference.data[0] == '#' &&
		   json_pointer_is_valid(pointer, length) &&
		   json_is_present(json_pointer_find(program->root->source->schema,
											 pointer, length));
}

/*
 * "blocks" are all that each version applies to a value.  Returns one whose
 * $ref was added, removed or pointed elsewhere, or NULL.
 */
const CodeBlock *
find_edited_reference(Pairer *pairer, List *const blocks[2])
{
	const Program *const *programs = pairer->comparer->programs;
	const CodeBlock *edited[2] = {NULL, NULL};
	bool is_rename = true;
	ListCell *cell;

	for_each_version(version)
	{
		Version other = other_version(version);

		foreach(cell, blocks[version])
		{
			const CodeBlock *block = lfirst(cell);
			JsonValue reference = json_field(block->source->schema, "$ref");

			spend(pairer->prover, 1);
			if (reference.kind != KIND_STRING)
				continue;
			spend(pairer->prover, list_length(blocks[other]));
			if (has_reference(blocks[other], reference))
				continue;
			if (edited[version] == NULL)
				edited[version] = block;
			is_rename &= is_defined_in(programs[version], reference) &&
						 !is_defined_in(programs[other], reference);
		}
	}
	if (edited[NEW_VERSION] == NULL)
		return edited[OLD_VERSION];
	return is_rename && edited[OLD_VERSION] ? NULL : edited[NEW_VERSION];
}

static bool
have_same_location(const BlockSource *old, const BlockSource *new)
{
	const JsonTrail *a = old->trail;
	const JsonTrail *b = new->trail;

	for (; a != NULL && b != NULL; a = a->up, b = b->up)
	{
		if (a->key != NULL && b->key != NULL ?
				!json_equal(json_trail_key(a), json_trail_key(b)) :
				a->key != b->key || a->index != b->index)
			return false;
	}
	return a == b && strcmp(old->document_uri, new->document_uri) == 0;
}

/* Is it one subschema in two versions, rather than two subschemas? */
bool
stays_in_place(const Pairing *pairing)
{
	const List *old = pairing->sides[OLD_VERSION].entries;
	const List *new = pairing->sides[NEW_VERSION].entries;

	return old != NIL && new != NIL &&have_same_location(
									((CodeBlock *) linitial(old))->source,
									((CodeBlock *) linitial(new))->source);
}
