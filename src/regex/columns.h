/*
 * columns.h
 *		The columns of the DFA's table: equivalence classes of characters.
 *
 * Characters that the pattern cannot tell apart share a column.  For [a-z]+\d,
 * ASCII has three: letters, digits and the rest.  The first two columns are
 * special, then come those of ASCII, then the wide (non-ASCII) ones.
 */
#ifndef JSONSCHEMA_REGEX_COLUMNS_H
#define JSONSCHEMA_REGEX_COLUMNS_H

#include "regex/nfa.h"

/* For a byte that is not ASCII, and for a character above max_code */
#define COLUMN_UNKNOWN 0
#define COLUMN_END 1

typedef struct Column
{
	pg_wchar first; /* the least of its characters */
	Neighbour neighbour;
} Column;

/* A range of non-ASCII characters in one column.  The next span ends it. */
typedef struct WideSpan
{
	pg_wchar first;
	int column;
} WideSpan;

typedef struct ColumnMap
{
	uint8 of_byte[256];
	Column *items;
	int count;
	WideSpan *spans; /* in order, with a sentinel at the end */
	int span_count;

	/* The span in which each page begins, which shortens the search */
	int *pages;
	int page_shift;		/* a page is 2^page_shift characters */
	pg_wchar last_page; /* it also covers all higher characters */
} ColumnMap;

/*
 * Fills in a zeroed map.  With "merge", spans that the pattern cannot tell
 * apart share a column, which pays for the hundreds of spans in \p{L}.
 */
extern void columns_build(ColumnMap *map, const Nfa *nfa, bool merge);

static inline const WideSpan *
find_wide_span(const ColumnMap *map, pg_wchar code)
{
	const int *page = map->pages + Min(code >> map->page_shift, map->last_page);
	int low = page[0];
	int high = page[1];

	while (low < high)
	{
		int middle = (low + high + 1) >> 1;

		if (map->spans[middle].first <= code)
			low = middle;
		else
			high = middle - 1;
	}
	return &map->spans[low];
}

#endif /* JSONSCHEMA_REGEX_COLUMNS_H */
