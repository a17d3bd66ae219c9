/*
 * fuzz_pointer.c
 *		Reads the input as a JSON Pointer, writes it back, and follows it.
 */
#include "postgres.h"

#include "json/pointer.h"

#include "fuzz.h"

/* The container {"KEY": child}, or [child] if the key is NULL. */
static JsonValue
wrap_value(JsonValue child, const char *key, int length)
{
	uint32 padded = INTALIGN(length);
	uint32 array[] = {JB_FARRAY | 1, JENTRY_ISCONTAINER | child.size};
	uint32 object[] = {JB_FOBJECT | 1, JENTRY_ISSTRING | length,
					   JENTRY_ISCONTAINER | (padded - length + child.size)};
	Size header = key != NULL ? sizeof(object) : sizeof(array);
	char *bytes = palloc0(header + padded + child.size);

	memcpy(bytes, key != NULL ? object : array, header);
	if (key != NULL)
		memcpy(bytes + header, key, length);
	memcpy(bytes + header + padded, child.data, child.size);
	return (JsonValue){bytes, header + padded + child.size,
					   key != NULL ? KIND_OBJECT : KIND_ARRAY};
}

/* A document in which the trail leads to an empty array, its last bytes. */
static JsonValue
build_document(const JsonTrail *trail)
{
	static const uint32 empty = JB_FARRAY;
	JsonValue value = {(const char *) &empty, sizeof(empty), KIND_ARRAY};

	for (; trail != NULL; trail = trail->up)
	{
		if (json_pointer_index(trail->key, trail->length) == 0)
			value = wrap_value(value, NULL, 0);
		else
			value = wrap_value(value, trail->key, trail->length);
	}
	return value;
}

/* Reads a pointer's tokens.  One that is an index must be its only spelling. */
static const JsonTrail *
read_trail(const char *pointer, int length)
{
	JsonPointerReader reader = json_pointer_reader(pointer, length);
	const JsonTrail *trail = NULL;

	while (json_pointer_read(&reader))
	{
		int index = json_pointer_index(reader.token, reader.length);

		REQUIRE(index == -1 ||
				strcmp(psprintf("%d", index),
					   pnstrdup(reader.token, reader.length)) == 0);
		trail = json_trail_extend(trail, reader.token, reader.length);
	}
	return trail;
}

static void
check_pointer(const char *pointer, int length)
{
	const JsonTrail *trail = read_trail(pointer, length);
	JsonValue document = build_document(trail);
	StringInfoData text;
	int chunks;

	initStringInfo(&text);
	json_trail_append(&text, trail, NULL);
	REQUIRE(text.len == length && memcmp(text.data, pointer, length) == 0);

	chunks = fuzz_count_chunks();
	REQUIRE(json_pointer_find(document, pointer, length).data ==
			document.data + document.size - sizeof(uint32));
	REQUIRE(fuzz_count_chunks() == chunks);

	appendStringInfoString(&text, "/0");
	REQUIRE(!json_is_present(json_pointer_find(document, text.data, text.len)));
}

void
fuzz_one(const char *data, int size)
{
	StringInfoData escaped;
	const JsonTrail *trail;

	if (json_pointer_is_valid(data, size))
		check_pointer(data, size);

	/* Any bytes can be made one token. */
	initStringInfo(&escaped);
	json_pointer_append(&escaped, data, size);
	REQUIRE(json_pointer_is_valid(escaped.data, escaped.len));
	trail = read_trail(escaped.data, escaped.len);
	REQUIRE(trail != NULL && trail->up == NULL && trail->length == size &&
			memcmp(trail->key, data, size) == 0);
}
