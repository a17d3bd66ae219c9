/*
 * string_summary.c
 *		What the strings at one place have in common: a format, or few values.
 *
 * Formats are tested by the validator's own checks, so a format that is
 * inferred is one that every string passes.  Those tested here refuse any byte
 * outside ASCII, so the server's encoding does not matter.
 */
#include "postgres.h"

#include "infer/string_summary.h"
#include "text/ascii.h"
#include "text/format.h"

/* The evidence for an "enum": strings in all, per value, and of the rarest. */
#define MIN_ENUM_STRINGS 20
#define MIN_MEAN_REPEATS 10
#define MIN_REPEATS 2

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
} candidates[] = {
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

#define ALL_FORMATS ((1 << lengthof(candidates)) - 1)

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
strings_forget_choices(StringSummary *strings)
{
	if (strings->choices != NULL)
		pfree(strings->choices);
	strings->choices = NULL;
	strings->nchoices = 0;
	strings->is_open = true;
}

static void
insert_choice(StringSummary *strings, int position, const Choice *choice)
{
	Size size = (strings->nchoices + 1) * sizeof(Choice);

	strings->choices = strings->choices == NULL ?
						   palloc(size) :
						   repalloc(strings->choices, size);
	memmove(&strings->choices[position + 1], &strings->choices[position],
			(strings->nchoices - position) * sizeof(Choice));
	strings->choices[position] = *choice;
	strings->nchoices++;
}

static void
count_choice(StringSummary *strings, const Choice *choice)
{
	int position = 0;
	int order = 1;

	for (; position < strings->nchoices; position++)
	{
		order = strcmp(strings->choices[position].text, choice->text);
		if (order >= 0)
			break;
	}
	if (order == 0)
		strings->choices[position].count += choice->count;
	else if (strings->nchoices < MAX_CHOICES)
		insert_choice(strings, position, choice);
	else
		strings_forget_choices(strings);
}

void
strings_add(StringSummary *strings, JsonValue string)
{
	for (size_t i = 0;
		 strings->missed_formats != ALL_FORMATS && i < lengthof(candidates);
		 i++)
	{
		if (!(strings->missed_formats & 1 << i) && !meets_candidate(i, string))
			strings->missed_formats |= 1 << i;
	}

	if (string.size > MAX_CHOICE_BYTES)
		strings_forget_choices(strings);
	if (!strings->is_open)
	{
		Choice choice = {.count = 1};

		memcpy(choice.text, string.data, string.size);
		count_choice(strings, &choice);
	}
}

void
strings_merge(StringSummary *into, const StringSummary *from)
{
	into->missed_formats |= from->missed_formats;
	if (from->is_open)
		strings_forget_choices(into);
	for (int i = 0; i < from->nchoices && !into->is_open; i++)
		count_choice(into, &from->choices[i]);
}

/* The format that all the strings meet, or NULL.  There must be a string. */
const char *
strings_format(const StringSummary *strings)
{
	for (size_t i = 0; i < lengthof(candidates); i++)
	{
		if (!(strings->missed_formats & 1 << i))
			return candidates[i].name;
	}
	return NULL;
}

/*
 * Is it likely that there are no other values?  One that came only once
 * suggests others that have not come yet.
 */
bool
strings_look_enumerated(const StringSummary *strings)
{
	int64 total = 0;

	for (int i = 0; i < strings->nchoices; i++)
	{
		if (strings->choices[i].count < MIN_REPEATS)
			return false;
		total += strings->choices[i].count;
	}
	return total >= Max(MIN_ENUM_STRINGS, MIN_MEAN_REPEATS * strings->nchoices);
}
