/*
 * value.c
 *		Finding an object's members, and copying a value out of its jsonb.
 */
#include "postgres.h"

#include "json/value.h"

/* Up to here, adding up lengths once beats doing so at each probe. */
#define MAX_LINEAR_SEARCH 48

/* The index of a key in an object, or -1. */
int
json_find_key(JsonValue object, const char *key, int length)
{
	int low = 0;
	int high = json_count(object);
	JsonCursor keys;

	while (high - low > MAX_LINEAR_SEARCH)
	{
		int middle = low + (high - low) / 2;

		if (json_compare_key(json_key(object, middle), key, length) > 0)
			high = middle;
		else
			low = middle;
	}

	keys = json_cursor(object, 2 * json_count(object), low);
	for (int i = low; i < high; i++)
	{
		int order = json_compare_key(json_next_key(&keys), key, length);

		if (order >= 0)
			return order == 0 ? i : -1;
	}
	return -1;
}

/* The value under a key.  Absent if there is none, or this is no object. */
JsonValue
json_member(JsonValue object, const char *key, int length)
{
	int index =
		object.kind == KIND_OBJECT ? json_find_key(object, key, length) : -1;

	return index < 0 ? JSON_ABSENT : json_child(object, index);
}

/* The same, for a key that is a C string. */
JsonValue
json_field(JsonValue object, const char *key)
{
	return json_member(object, key, (int) strlen(key));
}

/* A value as a jsonb of its own. */
Jsonb *
json_copy(JsonValue value)
{
	bool is_scalar = !json_is_container(value);
	Size wrapping = is_scalar ? sizeof(uint32) + sizeof(JEntry) : 0;
	Size size = VARHDRSZ + wrapping + value.size;
	Jsonb *copy = palloc(size);

	SET_VARSIZE(copy, size);
	if (is_scalar)
	{
		copy->root.header = JB_FARRAY | JB_FSCALAR | 1;
		copy->root.children[0] = JENTRY_HAS_OFF |
								 (JEntry) value.kind << JENTRY_KIND_SHIFT |
								 value.size;
	}
	memcpy(VARDATA(copy) + wrapping, value.data, value.size);
	return copy;
}
