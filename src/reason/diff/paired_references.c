/*
 * paired_references.c
 *		Telling an edit to a shared subschema from edits to what refers to it.
 *
 * If "a" and "b" both refer to A, an edit to A is one change.  If both are made
 * to refer to B, that is two, although the same two subschemas meet in each.
 * Renaming A to B is no edit to either.
 */
#include "postgres.h"

#include "miscadmin.h"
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

/* The two roots' documents count as one, whatever they are called. */
static char *
spell_place(const Comparer *comparer, const CodeBlock *block)
{
	const char *uri = block->source->document_uri;
	StringInfoData out;

	for_each_version(version)
	{
		if (strcmp(uri,
				   comparer->programs[version]->root->source->document_uri) ==
			0)
			uri = "";
	}
	initStringInfo(&out);
	appendStringInfo(&out, "%s#", uri);
	json_trail_append(&out, block->source->trail, NULL);
	return out.data;
}

/* From the place of each subschema that a version reaches, to its block. */
static Map *
map_places(const Comparer *comparer, Version version)
{
	Map *places = map_create();
	BlockSet seen = block_set_create(comparer->programs[version]);
	List *blocks = list_make1(comparer->programs[version]->root);

	block_set_clear(&seen);
	for (int i = 0; i < list_length(blocks); i++)
	{
		CodeBlock *block = list_nth(blocks, i);
		char *place = spell_place(comparer, block);

		CHECK_FOR_INTERRUPTS();
		if (map_get(places, place, strlen(place)) == NULL)
			map_put(places, place, strlen(place), block);
		for (int j = 0; j < block->nsteps; j++)
		{
			const Instruction *step = block->steps[j];

			for (int k = 0; k < step->nblocks; k++)
			{
				if (step->blocks[k] && block_set_add(&seen, step->blocks[k]))
					blocks = lappend(blocks, step->blocks[k]);
			}
		}
	}
	return places;
}

/*
 * Do the versions differ at the block's place?  False if one reaches nothing
 * around it, as of a file that it does not use.  "places" starts as NULLs.
 */
bool
is_edited(const Comparer *comparer, Map *places[2], const CodeBlock *block)
{
	const char *place = spell_place(comparer, block);
	JsonValue values[2];

	for_each_version(version)
	{
		const CodeBlock *around;
		int length = (int) strlen(place);

		if (places[version] == NULL)
			places[version] = map_places(comparer, version);
		while ((around = map_get(places[version], place, length)) == NULL)
		{
			while (length > 0 && place[--length] != '/')
				;
			if (length == 0)
				return false;
		}
		values[version] =
			json_pointer_find(around->source->schema, place + length,
							  (int) strlen(place + length));
	}
	return !json_is_present(values[0]) || !json_is_present(values[1]) ||
		   !json_equal(values[0], values[1]);
}
