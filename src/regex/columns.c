/*
 * columns.c
 *		Sorts characters into the columns of an automaton's table.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "regex/columns.h"

/* Merging visits each span for each set. */
#define MAX_MERGE_WORK 20000000

/* A partition of ASCII, refined until each set is a union of parts. */
typedef struct AsciiParts
{
	AsciiMask items[ASCII_COUNT];
	int count;
} AsciiParts;

/*
 * The sets that tell characters apart: the automaton's, then its assertions'.
 */
static const CharSet *
deciding_set(const Nfa *nfa, int index)
{
	if (index < nfa->set_count)
		return &nfa->sets[index];
	if (index == nfa->set_count)
		return &nfa->words;
	return index == nfa->set_count + 1 ? &nfa->line_terminators : NULL;
}

/* Splits each part of ASCII that the mask cuts through. */
static void
split_parts(AsciiParts *parts, AsciiMask mask)
{
	for (int i = parts->count - 1; i >= 0; i--)
	{
		const uint64 *part = parts->items[i].words;
		AsciiMask in = {{part[0] & mask.words[0], part[1] & mask.words[1]}};
		AsciiMask out = {{part[0] ^ in.words[0], part[1] ^ in.words[1]}};

		if ((in.words[0] | in.words[1]) && (out.words[0] | out.words[1]))
		{
			parts->items[i] = in;
			parts->items[parts->count++] = out;
		}
	}
}

static void
add_column(ColumnMap *map, const Nfa *nfa, pg_wchar first)
{
	map->items[map->count++] = (Column){
		first, neighbour_of(&nfa->words, &nfa->line_terminators, first)};
}

static void
add_ascii_column(ColumnMap *map, const Nfa *nfa, const AsciiMask *part)
{
	int code = 0;

	for (int word = 1; word >= 0; word--)
	{
		for (uint64 bits = part->words[word]; bits;)
		{
			int bit = pg_leftmost_one_pos64(bits);

			bits ^= UINT64CONST(1) << bit;
			code = word * 64 + bit;
			map->of_byte[code] = map->count;
		}
	}
	add_column(map, nfa, code);
}

/*
 * Notes where the set's ranges begin and end beyond ASCII.  A CharSet serves to
 * sort these points and drop duplicates.  It would also merge neighbours, so
 * each point is stored multiplied by two.
 */
static void
add_edges(CharSet *edges, const CharSet *set, pg_wchar max_code)
{
	for (int i = 0; i < set->count; i++)
	{
		pg_wchar points[2] = {set->ranges[i].first, set->ranges[i].last + 1};

		for (int j = 0; j < 2; j++)
			if (points[j] > ASCII_COUNT && points[j] <= max_code)
				edges->ranges[edges->count++] =
					(CodeRange){2 * points[j], 2 * points[j]};
	}
}

/* Finds the spans up to max_code, each with a number of its own. */
static void
find_spans(ColumnMap *map, const Nfa *nfa)
{
	const CharSet *set;
	Size ranges = 0;
	CharSet edges = {0};
	int sorted = 0;

	for (int i = 0; (set = deciding_set(nfa, i)) != NULL; i++)
		ranges += set->count;
	edges.ranges = palloc((2 * ranges + 1) * sizeof(CodeRange));
	if (nfa->max_code >= ASCII_COUNT)
		edges.ranges[edges.count++] =
			(CodeRange){2 * ASCII_COUNT, 2 * ASCII_COUNT};
	for (int i = 0; (set = deciding_set(nfa, i)) != NULL; i++)
	{
		add_edges(&edges, set, nfa->max_code);

		/* One sort of millions of points could not be cancelled. */
		if (edges.count > 2 * sorted + 65536)
		{
			CHECK_FOR_INTERRUPTS();
			charset_finish(&edges);
			sorted = edges.count;
		}
	}
	charset_finish(&edges);

	map->spans = palloc((edges.count + 2) * sizeof(WideSpan));
	map->span_count = edges.count;
	for (int i = 0; i < edges.count; i++)
		map->spans[i] = (WideSpan){edges.ranges[i].first / 2, i};
	pfree(edges.ranges);
}

/* Gives one number to the spans that no set tells apart, counting from zero. */
static void
merge_spans(ColumnMap *map, const Nfa *nfa)
{
	int *renumbered = palloc(sizeof(int) * 2 * (map->span_count + 1));
	const CharSet *set;
	int numbers = 1;

	for (int i = 0; i < map->span_count; i++)
		map->spans[i].column = 0;
	for (int index = 0; (set = deciding_set(nfa, index)) != NULL; index++)
	{
		int range = 0;

		CHECK_FOR_INTERRUPTS();
		memset(renumbered, -1, sizeof(int) * 2 * numbers);
		numbers = 0;
		for (WideSpan *span = map->spans; span < map->spans + map->span_count;
			 span++)
		{
			int key = 2 * span->column;

			while (range < set->count && set->ranges[range].last < span->first)
				range++;
			key +=
				range < set->count && set->ranges[range].first <= span->first;
			if (renumbered[key] < 0)
				renumbered[key] = numbers++;
			span->column = renumbered[key];
		}
	}
	pfree(renumbered);
}

/* Turns the numbers of the spans into columns, and adds the last span. */
static void
add_wide_columns(ColumnMap *map, const Nfa *nfa)
{
	int first_wide = map->count;

	for (WideSpan *span = map->spans; span < map->spans + map->span_count;
		 span++)
	{
		span->column += first_wide;
		if (span->column == map->count)
			add_column(map, nfa, span->first);
	}
	if (nfa->max_code < MAX_CODE_POINT)
		map->spans[map->span_count++] =
			(WideSpan){nfa->max_code + 1, COLUMN_UNKNOWN};
	map->spans[map->span_count].first = MAX_CODE_POINT + 1;
}

static void
index_pages(ColumnMap *map)
{
	pg_wchar last_edge = map->spans[map->span_count - 1].first;
	int span = 0;

	while (last_edge >> map->page_shift > (pg_wchar) 4 * map->span_count)
		map->page_shift++;
	map->last_page = last_edge >> map->page_shift;
	map->pages = palloc((map->last_page + 2) * sizeof(int));
	for (pg_wchar page = 0; page <= map->last_page + 1; page++)
	{
		while (span + 1 < map->span_count &&
			   map->spans[span + 1].first <= page << map->page_shift)
			span++;
		map->pages[page] = span;
	}
}

void
columns_build(ColumnMap *map, const Nfa *nfa, bool merge)
{
	AsciiParts parts;

	parts.items[0] = (AsciiMask){{PG_UINT64_MAX, PG_UINT64_MAX}};
	parts.count = 1;
	split_parts(&parts, charset_ascii_mask(&nfa->words));
	split_parts(&parts, charset_ascii_mask(&nfa->line_terminators));
	for (int i = 0; i < nfa->set_count; i++)
		split_parts(&parts, nfa->masks[i]);

	find_spans(map, nfa);
	if (merge && (int64) nfa->set_count * map->span_count <= MAX_MERGE_WORK)
		merge_spans(map, nfa);

	map->count = COLUMN_END + 1;
	map->items =
		palloc0((map->count + parts.count + map->span_count) * sizeof(Column));
	for (int i = 0; i < parts.count; i++)
		add_ascii_column(map, nfa, &parts.items[i]);
	add_wide_columns(map, nfa);
	index_pages(map);
}
