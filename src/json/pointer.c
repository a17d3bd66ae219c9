/*
 * pointer.c
 *		JSON Pointers.
 *
 * No byte of a multibyte character is ASCII in any server encoding, so all of
 * this works on bytes.
 */
#include "postgres.h"

#include "json/pointer.h"

/* Nine digits fit in an int, and pass the length of any jsonb array. */
#define MAX_INDEX_DIGITS 9

bool
json_pointer_is_valid(const char *pointer, int length)
{
	if (length > 0 && pointer[0] != '/')
		return false;
	for (int i = 0; i < length; i++)
	{
		if (pointer[i] == '~' && (i + 1 == length || (pointer[i + 1] != '0' &&
													  pointer[i + 1] != '1')))
			return false;
	}
	return true;
}

JsonPointerReader
json_pointer_reader(const char *pointer, int length)
{
	return (JsonPointerReader){pointer, pointer + length, NULL, 0};
}

static void
unescape_token(JsonPointerReader *reader)
{
	char *copy = palloc(reader->length);
	int length = 0;

	for (int i = 0; i < reader->length; i++)
	{
		if (reader->token[i] == '~')
			copy[length++] = reader->token[++i] == '0' ? '~' : '/';
		else
			copy[length++] = reader->token[i];
	}
	reader->token = copy;
	reader->length = length;
}

/* Moves to the next token.  False if there is none. */
bool
json_pointer_read(JsonPointerReader *reader)
{
	const char *slash;

	if (reader->next == reader->end)
		return false;
	reader->token = reader->next + 1;
	slash = memchr(reader->token, '/', reader->end - reader->token);
	reader->next = slash != NULL ? slash : reader->end;
	reader->length = (int) (reader->next - reader->token);
	if (memchr(reader->token, '~', reader->length) != NULL)
		unescape_token(reader);
	return true;
}

/* The array index that a token spells, or -1. */
int
json_pointer_index(const char *token, int length)
{
	int index = 0;

	if (length == 0 || length > MAX_INDEX_DIGITS ||
		(length > 1 && token[0] == '0'))
		return -1;
	for (int i = 0; i < length; i++)
	{
		if (token[i] < '0' || token[i] > '9')
			return -1;
		index = index * 10 + (token[i] - '0');
	}
	return index;
}

/* False if the text is neither kind of pointer. */
bool
json_relative_pointer_parse(const char *text, int length,
							JsonRelativePointer *pointer)
{
	int ndigits = 0;

	while (ndigits < length && text[ndigits] >= '0' && text[ndigits] <= '9')
		ndigits++;
	pointer->levels_up =
		ndigits > 0 ? json_pointer_index(text, ndigits) : FROM_ROOT;
	pointer->wants_key =
		ndigits > 0 && ndigits + 1 == length && text[ndigits] == '#';
	pointer->rest = text + ndigits;
	pointer->length = pointer->wants_key ? 0 : length - ndigits;
	return (ndigits == 0 || pointer->levels_up >= 0) &&
		   json_pointer_is_valid(pointer->rest, pointer->length);
}

/* What follows a reference's last slash. */
JsonValue
json_reference_name(JsonValue reference)
{
	uint32 start = reference.size;

	while (start > 0 && reference.data[start - 1] != '/')
		start--;
	return (JsonValue){reference.data + start, reference.size - start,
					   KIND_STRING};
}

/* The child that an unescaped token names, which may be absent. */
JsonValue
json_pointer_step(JsonValue value, const char *token, int length)
{
	int index;

	if (value.kind != KIND_ARRAY)
		return json_member(value, token, length);
	index = json_pointer_index(token, length);
	if (index < 0 || index >= json_count(value))
		return JSON_ABSENT;
	return json_child(value, index);
}

/* What a valid pointer leads to, which may be absent. */
JsonValue
json_pointer_find(JsonValue value, const char *pointer, int length)
{
	JsonPointerReader reader = json_pointer_reader(pointer, length);

	while (json_is_present(value) && json_pointer_read(&reader))
	{
		value = json_pointer_step(value, reader.token, reader.length);
		if (reader.token + reader.length != reader.next)
			pfree(unconstify(char *, reader.token));
	}
	return value;
}

/* Appends a slash and an escaped token. */
void
json_pointer_append(StringInfo out, const char *token, int length)
{
	appendStringInfoChar(out, '/');
	for (int i = 0; i < length; i++)
	{
		if (token[i] == '~')
			appendStringInfoString(out, "~0");
		else if (token[i] == '/')
			appendStringInfoString(out, "~1");
		else
			appendStringInfoChar(out, token[i]);
	}
}

/* A location one key further on.  The key is not copied. */
JsonTrail *
json_trail_extend(const JsonTrail *up, const char *key, int length)
{
	JsonTrail *trail = palloc(sizeof(JsonTrail));

	*trail = (JsonTrail){up, key, length, 0};
	return trail;
}

/* A location's tokens, last first, back to an ancestor or else to the root. */
List *
json_trail_tokens(const JsonTrail *trail, const JsonTrail *ancestor)
{
	List *tokens = NIL;

	for (; trail != ancestor && trail != NULL; trail = trail->up)
		tokens = lappend(tokens, unconstify(JsonTrail *, trail));

	/* A location that was reached apart from its ancestor has a copy of it. */
	for (; trail == NULL && ancestor != NULL; ancestor = ancestor->up)
		tokens = list_delete_last(tokens);
	return tokens;
}

/* Appends the pointer that leads to a location from one of its ancestors. */
void
json_trail_append(StringInfo out, const JsonTrail *trail,
				  const JsonTrail *ancestor)
{
	List *tokens = json_trail_tokens(trail, ancestor);

	for (int i = list_length(tokens) - 1; i >= 0; i--)
	{
		const JsonTrail *token = list_nth(tokens, i);

		if (token->key != NULL)
			json_pointer_append(out, token->key, token->length);
		else
			appendStringInfo(out, "/%d", token->index);
	}
	list_free(tokens);
}
