/*
 * resolve.c
 *		The characters that have a property.
 *
 * PCRE2 holds Unicode's tables, and has no interface to them, so the characters
 * of a property are found by matching it against each.  For all of Unicode that
 * takes milliseconds, so a backend scans only as far as it has been asked to,
 * and keeps what it finds.  There are a few hundred properties at most.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/memutils.h"

#include "regex/library.h"
#include "regex/resolve.h"

/* Code points scanned at a time; the surrogates are one whole block. */
#define BLOCK_SIZE 0x800

/* No character beyond this has another case. */
#define MAX_CASED_CODE 0x1FFFF

typedef struct KnownProperty
{
	struct KnownProperty *next;
	CharSet members;
	pg_wchar unscanned; /* the first character not yet looked at */
	const char *prefix;
	char name[FLEXIBLE_ARRAY_MEMBER];
} KnownProperty;

static KnownProperty *known_properties;

/*
 * Compiles \P{X}*+\K\p{X}++, which finds the next range of members.  NULL if
 * PCRE2 lacks the name.
 */
static pcre2_code *
compile_member_search(const Property *property)
{
	Property wanted = {.prefix = property->prefix, .name = property->name};
	RegexProblem ignored = {0};
	StringInfoData source;

	initStringInfo(&source);
	wanted.negated = true;
	library_append_property(&source, &wanted);
	appendStringInfoString(&source, "*+\\K");
	wanted.negated = false;
	library_append_property(&source, &wanted);
	appendStringInfoString(&source, "++");
	return library_compile(&source, PCRE2_ANCHORED, CurrentMemoryContext,
						   &ignored);
}

/* Adds the characters from "first" to "last" that the code matches. */
static void
scan_block(CharSet *set, const pcre2_code *code, pcre2_match_data *match,
		   pg_wchar first, pg_wchar last)
{
	unsigned char text[BLOCK_SIZE * 4];
	const PCRE2_SIZE *found = pcre2_get_ovector_pointer(match);
	int width = pg_utf_mblen(unicode_to_utf8(first, text));
	PCRE2_SIZE length = 0;
	int result;

	for (pg_wchar next = first; next <= last; next++, length += width)
		unicode_to_utf8(next, text + length);
	for (PCRE2_SIZE at = 0;
		 (result = pcre2_match(code, text, length, at, PCRE2_NO_UTF_CHECK,
							   match, NULL)) >= 0;
		 at = found[1])
		charset_add_range(set, first + found[0] / width,
						  first + found[1] / width - 1);
	if (result != PCRE2_ERROR_NOMATCH)
		library_require(NULL);
}

/* "known" is updated only at the end, so an error leaves it valid. */
static void
scan_further(KnownProperty *known, const pcre2_code *code, pg_wchar max_code)
{
	pcre2_match_data *match =
		library_require(pcre2_match_data_create_from_pattern(code, NULL));
	pg_wchar first = known->unscanned;
	CharSet members;
	CodeRange *kept;

	charset_copy_ranges(&members, &known->members);
	while (first <= max_code)
	{
		/* The characters of a block all take the same number of bytes. */
		pg_wchar last = first == 0 ? ASCII_COUNT - 1 : first | (BLOCK_SIZE - 1);

		CHECK_FOR_INTERRUPTS();
		if (first != FIRST_LEAD_SURROGATE)
			scan_block(&members, code, match, first, last);
		first = last + 1;
	}
	charset_finish(&members);

	kept =
		MemoryContextAlloc(TopMemoryContext, members.count * sizeof(CodeRange));
	if (members.count > 0)
		memcpy(kept, members.ranges, members.count * sizeof(CodeRange));
	if (known->members.ranges)
		pfree(known->members.ranges);
	known->members = (CharSet){.ranges = kept, .count = members.count};
	known->unscanned = first;
}

static KnownProperty *
find_known_property(const Property *property)
{
	KnownProperty *known;
	Size size = strlen(property->name) + 1;

	for (known = known_properties; known; known = known->next)
		if (strcmp(known->name, property->name) == 0 &&
			strcmp(known->prefix, property->prefix) == 0)
			return known;
	known = MemoryContextAllocZero(TopMemoryContext,
								   offsetof(KnownProperty, name) + size);
	known->prefix = property->prefix;
	memcpy(known->name, property->name, size);
	known->next = known_properties;
	return known_properties = known;
}

/* The members up to max_code, or further.  NULL if PCRE2 lacks the name. */
static const CharSet *
find_property_members(const Property *property, pg_wchar max_code)
{
	KnownProperty *known = find_known_property(property);

	if (known->unscanned <= max_code)
	{
		const pcre2_code *code = compile_member_search(property);

		if (code == NULL)
			return NULL;
		scan_further(known, code, max_code);
	}
	return &known->members;
}

/* PCRE2 has these properties, but not for the characters that Unicode says. */
static bool
is_inexact(const Property *property)
{
	if (strcmp(property->prefix, "scx=") == 0)
		return strcmp(property->name, "Common") == 0 ||
			   strcmp(property->name, "Inherited") == 0;
	return strcmp(property->name, "Bidi_Mirrored") == 0;
}

bool
properties_are_known(const RegexTree *tree, RegexProblem *problem)
{
	if (tree->property_count > MAX_PATTERN_PROPERTIES)
		note_problem(problem, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
					 "the pattern has more than " CppAsString2(
						 MAX_PATTERN_PROPERTIES) " properties");
	for (const CharSet *set = tree->sets; set && !problem->message;
		 set = set->next)
		for (const Property *item = set->properties; item; item = item->next)
			if (is_inexact(item) || find_property_members(item, 0) == NULL)
				note_problem_at(
					problem, ERRCODE_FEATURE_NOT_SUPPORTED,
					"the installed PCRE2 library lacks a Unicode property that the pattern names",
					item->offset);
	return problem->message == NULL;
}

/* Rounds up to a power of two, so that a DFA is seldom rebuilt. */
pg_wchar
subject_max_code(const char *subject, int length)
{
	const uint8 *at = (const uint8 *) subject;
	const uint8 *end = at + length;
	pg_wchar bits = 0;

	while (at < end)
		bits |= read_subject_character(&at);
	if (bits < ASCII_COUNT)
		return ASCII_COUNT - 1;
	return Min(pg_nextpower2_32(Max(bits + 1, BLOCK_SIZE)) - 1, MAX_CODE_POINT);
}

/* Leaves garbage in the current memory context. */
void
charset_resolve(CharSet *set, pg_wchar max_code)
{
	if (set->caseless)
		max_code = Max(max_code, MAX_CASED_CODE);
	for (const Property *item = set->properties; item; item = item->next)
	{
		const CharSet *members = find_property_members(item, max_code);
		int count =
			ranges_search(members->ranges, members->count, max_code) + 1;

		CHECK_FOR_INTERRUPTS();
		charset_add_ranges(set, members->ranges, Min(count, members->count),
						   item->negated);
		charset_finish(set);
	}
	set->properties = NULL;
	set->property_count = 0;
	if (set->caseless)
		charset_add_other_cases(set);
}

void
resolve_sets(RegexTree *tree, pg_wchar max_code)
{
	for (CharSet *set = tree->sets; set; set = set->next)
		if (set->properties)
			charset_resolve(set, max_code);
}
