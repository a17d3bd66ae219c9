/*
 * storable.c
 *		Which characters the server's encoding has.
 *
 * This only guides the choice of characters.  A proof is about all of Unicode,
 * so that it holds in any database.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "json/unicode.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "reason/language/machine.h"

/* No encoding but UTF-8 has more than a few characters beyond these. */
#define SURVEYED_CODES 0x10000

/* A backend's encoding never changes. */
static uint8 storable_codes[SURVEYED_CODES / BITS_PER_BYTE];
static bool is_encoding_surveyed = false;

static void
survey_encoding(void)
{
	int encoding = GetDatabaseEncoding();
	Oid conversion = FindDefaultConversionProc(PG_UTF8, encoding);

	for (pg_wchar code = ASCII_COUNT;
		 OidIsValid(conversion) && code < SURVEYED_CODES; code++)
	{
		unsigned char bytes[MAX_BYTES_PER_CHARACTER + 1] = {0};
		unsigned char converted[sizeof(bytes) * MAX_CONVERSION_GROWTH];
		int size = pg_utf_mblen(unicode_to_utf8(code, bytes));

		CHECK_FOR_INTERRUPTS();
		if (pg_do_encoding_conversion_buf(conversion, PG_UTF8, encoding, bytes,
										  size, converted, sizeof(converted),
										  true) == size)
			storable_codes[code / BITS_PER_BYTE] |= 1 << code % BITS_PER_BYTE;
	}
	is_encoding_surveyed = true;
}

/* The first character from "code" on that is below "end", or END_OF_STRING. */
pg_wchar
first_storable(pg_wchar code, pg_wchar end)
{
	if (!json_needs_conversion || code < ASCII_COUNT)
		return code;
	if (!is_encoding_surveyed)
		survey_encoding();
	while (code < Min(end, SURVEYED_CODES))
	{
		int rest = storable_codes[code / BITS_PER_BYTE] >> code % BITS_PER_BYTE;

		if (rest & 1)
			return code;
		code += rest != 0 ? 1 : BITS_PER_BYTE - code % BITS_PER_BYTE;
	}
	return END_OF_STRING;
}
