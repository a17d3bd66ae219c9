/*
 * shim_encoding.c
 *		Encodings without a server, whose own is taken to be UTF-8.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "fuzz.h"

int
GetDatabaseEncoding(void)
{
	return PG_UTF8;
}

char *
pg_any_to_server(const char *s, int len, int encoding)
{
	REQUIRE(encoding == PG_UTF8 && fuzz_is_text(s, len));
	return unconstify(char *, s);
}

int
pg_encoding_mbcliplen(int encoding, const char *mbstr, int len, int limit)
{
	return pg_encoding_verifymbstr(encoding, mbstr, Min(len, limit));
}
