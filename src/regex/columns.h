/*
 * columns.h
 *		The columns of an automaton's table, for dfa.c.
 *
 * Characters that the pattern cannot tell apart share a column.  The first two
 * columns are special, then come those of ASCII, then the wide ones.
 */
#ifndef JSONSCHEMA_REGEX_COLUMNS_H
#define JSONSCHEMA_REGEX_COLUMNS_H

#include "regex/nfa.h"

/* Of a byte beyond ASCII, and of a character beyond the horizon */
#define COLUMN_UNKNOWN 0
#define COLUMN_END 1

typedef struct Column
{
	pg_wchar first; /* the least of its characters */
	Neighbour neighbour;
} Column;

/* Characters beyond ASCII, up to the next span, that have one column. */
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
	WideSpan *spans; /* in order; one more stands after the last character */
	int span_count;

	/* The span in which each page begins, which shortens the search */
	int *pages;
	int page_shift;		/* a page is 2^page_shift characters */
	pg_wchar last_page; /* this one has all the rest */
} ColumnMap;

/*
 * Fills in a zeroed map.  With "merge", spans share columns too, which pays
 * where there are hundreds of them.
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
