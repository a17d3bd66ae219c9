/*
 * charset.h
 *		Sets of code points: what one character of a subject may be.
 */
#ifndef JSONSCHEMA_REGEX_CHARSET_H
#define JSONSCHEMA_REGEX_CHARSET_H

#include "mb/pg_wchar.h"

#define MAX_CODE_POINT 0x10FFFF
#define ASCII_COUNT 128
#define FIRST_LEAD_SURROGATE 0xD800
#define LAST_SURROGATE 0xDFFF

typedef struct CodeRange
{
	pg_wchar first;
	pg_wchar last;
} CodeRange;

/* A \p or \P.  Only PCRE2 knows which characters have it. */
typedef struct Property
{
	const char *prefix; /* "sc=", "scx=" or "" */
	const char *name;	/* as PCRE2 spells it */
	bool negated;
	int offset; /* in the pattern */
	struct Property *next;
} Property;

typedef struct AsciiMask
{
	uint64 words[2];
} AsciiMask;

/*
 * The union of the ranges and the properties, or its complement.  A set with no
 * properties is resolved: its ranges list every member, in every case if case
 * is ignored.
 */
typedef struct CharSet
{
	CodeRange *ranges; /* after charset_finish(): sorted and disjoint */
	int count;
	int capacity;
	Property *properties;
	int property_count;
	bool negated;
	bool caseless;		  /* it takes every case of its characters */
	bool is_literal;	  /* it was written as one character */
	int id;				  /* its place among the sets of the pattern */
	struct CharSet *next; /* the pattern's previous set */
} CharSet;

extern void charset_add_range(CharSet *set, pg_wchar first, pg_wchar last);
extern void charset_add_escape(CharSet *set, char letter, bool ignore_case);
extern void charset_add_line_terminators(CharSet *set);
extern void charset_add_ranges(CharSet *set, const CodeRange *ranges, int count,
							   bool complement);
extern void charset_finish(CharSet *set);
extern void charset_copy_ranges(CharSet *copy, const CharSet *set);

/* These look at the ranges of a finished set, and not at its properties. */
extern void charset_add_other_cases(CharSet *set);
extern bool charset_overlaps(const CharSet *a, const CharSet *b);
extern AsciiMask charset_ascii_mask(const CharSet *set);

/* The first range that does not end before the code; "count" if none. */
static inline int
ranges_search(const CodeRange *ranges, int count, pg_wchar code)
{
	int low = 0;
	int high = count;

	while (low < high)
	{
		int middle = (low + high) / 2;

		if (code > ranges[middle].last)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static inline bool
ranges_contain(const CodeRange *ranges, int count, pg_wchar code)
{
	int found = ranges_search(ranges, count, code);

	return found < count && code >= ranges[found].first;
}

static inline bool
charset_contains(const CharSet *set, pg_wchar code)
{
	return ranges_contain(set->ranges, set->count, code) != set->negated;
}

/* Reads a character beyond ASCII.  The server's own decoder is not inlined. */
static inline pg_wchar
read_wide_character(const uint8 **at)
{
	const uint8 *bytes = *at;
	pg_wchar code = (bytes[0] & 0x1F) << 6 | (bytes[1] & 0x3F);

	*at += 2;
	if (bytes[0] < 0xE0)
		return code;
	code = code << 6 | (*(*at)++ & 0x3F);
	if (bytes[0] < 0xF0)
		return code;
	return (code << 6 | (*(*at)++ & 0x3F)) & 0x1FFFFF;
}

static inline pg_wchar
read_subject_character(const uint8 **at)
{
	return IS_HIGHBIT_SET(**at) ? read_wide_character(at) : *(*at)++;
}

static inline int
count_characters(const char *text, int length)
{
	int count = 0;

	for (int i = 0; i < length; i++)
		count += (text[i] & 0xC0) != 0x80;
	return count;
}

static inline bool
mask_contains(const AsciiMask *mask, pg_wchar code)
{
	return (mask->words[code / 64] >> (code % 64)) & 1;
}

static inline void
mask_add(AsciiMask *mask, pg_wchar code)
{
	mask->words[code / 64] |= UINT64CONST(1) << (code % 64);
}

#endif /* JSONSCHEMA_REGEX_CHARSET_H */
