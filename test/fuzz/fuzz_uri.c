/*
 * fuzz_uri.c
 *		Resolves the input's second line against its first, and escapes it.
 */
#include "postgres.h"

#include "text/format.h"
#include "text/uri.h"

#include "fuzz.h"

static bool
is_reference(const char *text)
{
	const char *name = "uri-reference";

	return format_lookup(name, (int) strlen(name), 2020)(text,
														 (int) strlen(text));
}

static const char *
find_fragment(const char *uri)
{
	return uri + strcspn(uri, "#");
}

static bool
has_scheme(const char *reference)
{
	const char *letters =
		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

	return strspn(reference, letters) > 0 &&
		   reference[strspn(reference, psprintf("%s0123456789+-.", letters))] ==
			   ':';
}

static void
check_resolution(const char *base, const char *reference)
{
	const char *target = uri_resolve(base, reference);
	const char *document = pnstrdup(target, find_fragment(target) - target);

	REQUIRE(strcmp(uri_resolve("", target), target) == 0);
	REQUIRE(strcmp(uri_resolve(target, ""), document) == 0);
	REQUIRE(strcmp(uri_resolve(target, "#x"), psprintf("%s#x", document)) == 0);
	REQUIRE(strcmp(find_fragment(target), find_fragment(reference)) == 0);
	REQUIRE(has_scheme(target) == (has_scheme(base) || has_scheme(reference)));

	if (has_scheme(reference))
		REQUIRE(strcmp(uri_resolve("", reference), target) == 0);
	if (is_reference(base) && is_reference(reference))
		REQUIRE(is_reference(target));
}

static void
check_escaping(const char *text, void (*append)(StringInfo, const char *, int))
{
	StringInfoData out;

	initStringInfo(&out);
	appendStringInfoChar(&out, '#');
	append(&out, text, (int) strlen(text));
	REQUIRE(is_reference(out.data));
	REQUIRE(strcmp(uri_percent_decode(out.data + 1), text) == 0);
}

void
fuzz_one(const char *data, int size)
{
	const char *text = pnstrdup(data, size);
	const char *newline = strchr(text, '\n');
	const char *decoded = uri_percent_decode(text);

	if (newline != NULL)
		check_resolution(pnstrdup(text, newline - text), newline + 1);
	else
		check_resolution("", text);
	check_escaping(text, uri_append_fragment);
	check_escaping(text, uri_append_segment);
	REQUIRE(decoded == NULL || strlen(decoded) <= strlen(text));
}
