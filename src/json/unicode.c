/*
 * unicode.c
 *		Converting, verifying and measuring strings.
 */
#include "postgres.h"

#include "json/unicode.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"

#define LOW_BITS UINT64CONST(0x0101010101010101)

bool json_needs_conversion = false;
bool json_needs_verifying = false;

/*
 * Call this before reading any schema.  It cannot be done when the library is
 * loaded, which may be before a database is chosen.
 */
void
json_learn_encoding(void)
{
	int encoding = GetDatabaseEncoding();

	json_needs_verifying = encoding == PG_SQL_ASCII;
	json_needs_conversion = encoding != PG_SQL_ASCII && encoding != PG_UTF8;
}

void
json_verify_utf8(JsonValue value)
{
	if (value.kind == KIND_STRING &&
		!pg_verify_mbstr(PG_UTF8, value.data, (int) value.size, true))
		ereport(
			ERROR,
			(errcode(ERRCODE_CHARACTER_NOT_IN_REPERTOIRE),
			 errmsg("JSON string is not valid UTF-8"),
			 errdetail(
				 "In a SQL_ASCII database, schemas and the documents that they validate must be in UTF-8.")));

	if (json_is_container(value))
	{
		int nentries = json_count(value) * (value.kind == KIND_OBJECT ? 2 : 1);
		JsonCursor children = json_cursor(value, nentries, 0);

		check_stack_depth();
		for (int i = 0; i < nentries; i++)
		{
			CHECK_FOR_INTERRUPTS();
			json_verify_utf8(json_next(&children));
		}
	}
}

static bool
is_ascii(const char *text, Size length)
{
	char seen = 0;

	for (Size i = 0; i < length; i++)
		seen = (char) (seen | text[i]);
	return !IS_HIGHBIT_SET(seen);
}

Utf8String
json_convert_to_utf8(JsonValue string)
{
	Utf8String text = {string.data, (int) string.size, false};

	if (!is_ascii(string.data, string.size))
	{
		text.data = pg_server_to_any(string.data, (int) string.size, PG_UTF8);
		text.is_copy = text.data != string.data;
		if (text.is_copy)
			text.length = (int) strlen(text.data);
	}
	return text;
}

/* Text in the server's encoding, or NULL if it was not UTF-8. */
char *
json_convert_from_utf8(const char *text)
{
	int length = (int) strlen(text);

	if (!pg_verify_mbstr(PG_UTF8, text, length, true))
		return NULL;
	return pg_any_to_server(text, length, PG_UTF8);
}

/* In code points: the bytes that do not continue a character, 8 at a time. */
int
json_string_length(JsonValue string)
{
	Utf8String text = json_utf8(string);
	int length = text.length;
	int at = 0;

	for (; at + 8 <= text.length; at += 8)
	{
		uint64 word = json_load64(text.data + at);
		uint64 continuing = (word & ~(word << 1) & HIGH_BITS) >> 7;

		length -= (int) ((continuing * LOW_BITS) >> 56);
	}
	for (; at < text.length; at++)
		length -= (text.data[at] & 0xC0) == 0x80;
	json_release_utf8(text);
	return length;
}

/* How much of a text fits in "limit" bytes, without splitting a character. */
int
json_clip_length(const char *text, int length, int limit)
{
	int encoding = GetDatabaseEncoding();

	return pg_encoding_mbcliplen(encoding == PG_SQL_ASCII ? PG_UTF8 : encoding,
								 text, length, limit);
}
