/*
 * format_tally.c
 *		Which format the strings at one place have in common.
 *
 * Formats are tested by the validator's own checks, so a string that is counted
 * for a format is one that passes it.  Those tested here refuse any byte
 * outside ASCII, so the server's encoding does not matter.
 */
#include "postgres.h"

#include "infer/format_tally.h"
#include "text/ascii.h"
#include "text/format.h"

/* "left-pad@1.3.0" and "node@latest" are legal addresses, but not mail. */
static bool
ends_in_top_level_domain(const char *text, int length)
{
	int dot = length - 1;

	while (dot > 0 && ascii_is(text[dot], ASCII_ALPHA))
		dot--;
	return text[dot] == '.' && length - dot > 2;
}

/* "key:value" is a legal URI, but hardly meant as one. */
static bool
has_authority_or_known_scheme(const char *text, int length)
{
	const char *colon = memchr(text, ':', length);
	int scheme = (int) (colon - text);

	return (length - scheme > 2 && memcmp(colon, "://", 3) == 0) ||
		   (scheme == 3 && memcmp(text, "urn", 3) == 0) ||
		   (scheme == 6 && memcmp(text, "mailto", 6) == 0);
}

/* Not "hostname", "uri-reference" and the like, which ordinary words meet. */
static const struct
{
	const char *name;
	FormatCheck is_typical; /* if not NULL, a further test of a valid string */
} candidates[NUM_INFERRED_FORMATS] = {
	{"date-time", NULL},
	{"date", NULL},
	{"time", NULL},
	{"duration", NULL},
	{"uuid", NULL},
	{"ipv4", NULL},
	{"ipv6", NULL},
	{"email", ends_in_top_level_domain},
	{"uri", has_authority_or_known_scheme},
};

static bool
meets_candidate(size_t index, JsonValue string)
{
	static FormatCheck checks[lengthof(candidates)];
	const char *name = candidates[index].name;
	FormatCheck is_typical = candidates[index].is_typical;

	if (checks[index] == NULL)
		checks[index] = format_lookup(name, (int) strlen(name), 2020);
	return checks[index](string.data, (int) string.size) &&
		   (is_typical == NULL || is_typical(string.data, (int) string.size));
}

void
format_tally_add(FormatTally *tally, JsonValue string, double tolerance)
{
	for (size_t i = 0; i < lengthof(candidates); i++)
	{
		if (tolerance > 0 || tally->misses[i] == 0)
			tally->misses[i] += !meets_candidate(i, string);
	}
}

void
format_tally_merge(FormatTally *into, const FormatTally *from)
{
	for (size_t i = 0; i < lengthof(candidates); i++)
		into->misses[i] += from->misses[i];
}

/* The first of the formats that the fewest strings lack, and how many do. */
const char *
format_tally_best(const FormatTally *tally, int64 *misses)
{
	size_t best = 0;

	for (size_t i = 1; i < lengthof(candidates); i++)
	{
		if (tally->misses[i] < tally->misses[best])
			best = i;
	}
	*misses = tally->misses[best];
	return candidates[best].name;
}
