/*
 * wrapping.c
 *		What may become a list of one.
 *
 * That a value was meant as an item is believable only if it is a good item as
 * it stands, but for its types.  With enough dropped and enough supplied, any
 * object would do.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "repair/rewriter.h"

/* PHP and Lua write a list as {} if it is empty, or else with its indexes. */
bool
is_lone_value(JsonValue value)
{
	if (value.kind != KIND_OBJECT)
		return value.kind != KIND_ARRAY;
	for (int i = 0; i < json_count(value); i++)
	{
		const char *key = json_cstring(json_key(value, i));

		CHECK_FOR_INTERRUPTS();
		if (*key == '\0' || key[strspn(key, "0123456789")] != '\0')
			return true;
	}
	return false;
}

/*
 * Has each value that a repair put in a list still the keys that it had, at any
 * depth?  A branch that is entered later takes it for an ordinary item.
 */
bool
keeps_wrapped_whole(JsonValue before, JsonValue after, bool is_wrapped)
{
	check_stack_depth();
	if (!json_is_container(after))
		return true;
	if (before.kind == KIND_STRING)
	{
		Jsonb *decoded = decode_string(json_cstring(before));

		if (decoded != NULL)
			before = json_root(decoded);
	}
	if (!json_is_container(before))
		return true;
	if (before.kind == KIND_OBJECT && after.kind == KIND_ARRAY &&
		json_count(after) == 1)
		return keeps_wrapped_whole(before, json_child(after, 0), true);

	/* Outside a new list, a default may stand where a value was dropped. */
	if (before.kind != after.kind ||
		((is_wrapped || before.kind == KIND_ARRAY) &&
		 json_count(before) != json_count(after)))
		return !is_wrapped;

	for (int i = 0; i < json_count(before); i++)
	{
		int index = i;

		CHECK_FOR_INTERRUPTS();
		if (before.kind == KIND_OBJECT)
		{
			JsonValue key = json_key(before, i);

			index = json_find_key(after, key.data, (int) key.size);
		}
		if (index < 0 ?
				is_wrapped :
				!keeps_wrapped_whole(json_child(before, i),
									 json_child(after, index), is_wrapped))
			return false;
	}
	return true;
}
