/*
 * splice.c
 *		Collecting the changes to a container's children.
 */
#include "postgres.h"

#include "repair/splice.h"

#define ROOM_FOR_ADDITIONS 4

static void
list_parts(Splice *splice)
{
	splice->count = json_count(splice->container);
	splice->capacity = splice->count + ROOM_FOR_ADDITIONS;
	splice->parts = json_take_apart(splice->container, ROOM_FOR_ADDITIONS);
}

/* An absent value drops the child.  The others keep their indexes. */
void
splice_replace(Splice *splice, int index, JsonValue value)
{
	if (splice->parts == NULL)
		list_parts(splice);
	splice->parts[index].value = value;
}

/* Adds a member whose key is new, or an item, whose key is absent. */
void
splice_add(Splice *splice, JsonValue key, JsonValue value)
{
	if (splice->parts == NULL)
		list_parts(splice);
	if (splice->count == splice->capacity)
	{
		splice->capacity *= 2;
		splice->parts =
			repalloc_huge(splice->parts, splice->capacity * sizeof(JsonPair));
	}
	splice->parts[splice->count++] = (JsonPair){key, value};
}

/* For a splice that has changes. */
JsonValue
splice_finish(Splice *splice)
{
	int kept = 0;

	for (int i = 0; i < splice->count; i++)
	{
		if (json_is_present(splice->parts[i].value))
			splice->parts[kept++] = splice->parts[i];
	}
	return json_make_container(splice->container.kind, splice->parts, kept);
}
