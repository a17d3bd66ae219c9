/*
 * javascript.c
 *		Trimming, and Unicode's full case mapping for no language in particular.
 *
 * PostgreSQL maps case by collation, and has tables of its own only from
 * version 17, so we keep ours.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "regex/case_tables.h"
#include "text/javascript.h"

#define CAPITAL_SIGMA 0x3A3
#define FINAL_SIGMA 0x3C2

/* Returns the character at *text, and moves past it. */
static pg_wchar
read_character(const char **text)
{
	const unsigned char *bytes = (const unsigned char *) *text;

	CHECK_FOR_INTERRUPTS();
	*text += pg_utf_mblen(bytes);
	return utf8_to_unicode(bytes);
}

static void
append_character(StringInfo out, pg_wchar code)
{
	unsigned char bytes[MAX_MULTIBYTE_CHAR_LEN];

	unicode_to_utf8(code, bytes);
	appendBinaryStringInfo(out, (char *) bytes, pg_utf_mblen(bytes));
}

/* What is trimmed is what \s matches. */
static CharSet
white_space(void)
{
	CharSet spaces = {0};

	charset_add_escape(&spaces, 's', false);
	charset_finish(&spaces);
	return spaces;
}

char *
js_trim_start(const char *text)
{
	CharSet spaces = white_space();

	for (const char *next = text;
		 ranges_contain(spaces.ranges, spaces.count, read_character(&next));)
		text = next;
	return pstrdup(text);
}

char *
js_trim_end(const char *text)
{
	CharSet spaces = white_space();
	const char *end = text;

	for (const char *next = text; *next != '\0';)
	{
		if (!ranges_contain(spaces.ranges, spaces.count, read_character(&next)))
			end = next;
	}
	return pnstrdup(text, end - text);
}

char *
js_trim(const char *text)
{
	return js_trim_end(js_trim_start(text));
}

static int
compare_with_run(const void *key, const void *entry)
{
	pg_wchar code = *(const pg_wchar *) key;
	const CaseRun *run = entry;

	return code < run->range.first ? -1 : code > run->range.last;
}

static int
compare_with_expansion(const void *key, const void *entry)
{
	return (int) *(const pg_wchar *) key -
		   ((const CaseExpansion *) entry)->code;
}

static void
append_mapped(StringInfo out, pg_wchar code, bool to_upper)
{
	const CaseRun *run = bsearch(&code, to_upper ? upper_runs : lower_runs,
								 to_upper ? nupper_runs : nlower_runs,
								 sizeof(CaseRun), compare_with_run);
	const CaseExpansion *expansion;

	if (run != NULL && (code - run->range.first) % run->stride == 0)
	{
		append_character(out, code + run->shift);
		return;
	}

	expansion = bsearch(&code, to_upper ? upper_expansions : lower_expansions,
						to_upper ? nupper_expansions : nlower_expansions,
						sizeof(CaseExpansion), compare_with_expansion);
	if (expansion == NULL)
		append_character(out, code);
	for (Size i = 0; expansion != NULL && i < lengthof(expansion->mapped) &&
					 expansion->mapped[i] != 0;
		 i++)
		append_character(out, expansion->mapped[i]);
}

char *
js_to_upper_case(const char *text)
{
	StringInfoData out;

	initStringInfo(&out);
	while (*text != '\0')
		append_mapped(&out, read_character(&text), true);
	return out.data;
}

static bool
is_cased(pg_wchar code)
{
	return ranges_contain(cased_ranges, ncased_ranges, code);
}

static bool
is_case_ignorable(pg_wchar code)
{
	return ranges_contain(case_ignorable_ranges, ncase_ignorable_ranges, code);
}

static bool
word_goes_on(const char *text)
{
	pg_wchar code;

	do
		code = read_character(&text);
	while (is_case_ignorable(code));
	return is_cased(code);
}

/* Sigma alone depends on its neighbours: it has a form for a word's end. */
char *
js_to_lower_case(const char *text)
{
	StringInfoData out;
	bool is_in_word = false;

	initStringInfo(&out);
	while (*text != '\0')
	{
		pg_wchar code = read_character(&text);

		if (code == CAPITAL_SIGMA && is_in_word && !word_goes_on(text))
			append_character(&out, FINAL_SIGMA);
		else
			append_mapped(&out, code, false);
		if (!is_case_ignorable(code))
			is_in_word = is_cased(code);
	}
	return out.data;
}
