/*
 * keyword.c
 *		Finding a keyword's rows by its name.
 */
#include "postgres.h"

#include "json/map.h"
#include "schema/keyword.h"
#include "utils/memutils.h"

const KeywordRow keyword_rows[] = {
#define KEYWORD(id, name, drafts, vocabulary, shape, kinds, compile)           \
	{name, drafts, vocabulary, (shape) & ~OR_DATA, (shape) >= OR_DATA, kinds},
#include "schema/keyword_list.h"
#undef KEYWORD
};

static Map *
index_rows(void)
{
	MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);
	Map *rows = map_create();

	/* Backwards, so that the first row of each name is the one that stays. */
	for (int id = KW_UNKNOWN - 1; id >= 0; id--)
		map_put_string(rows, keyword_rows[id].name,
					   unconstify(KeywordRow *, &keyword_rows[id]));
	MemoryContextSwitchTo(caller);
	return rows;
}

/* The first row of that name in any dialect, or KW_UNKNOWN. */
KeywordId
keyword_first_row(JsonValue name)
{
	static Map *rows_by_name = NULL;
	const KeywordRow *row;

	if (rows_by_name == NULL)
		rows_by_name = index_rows();
	row = map_get(rows_by_name, name.data, name.size);
	return row != NULL ? (KeywordId) (row - keyword_rows) : KW_UNKNOWN;
}

/* The next row of the same name, or KW_UNKNOWN. */
KeywordId
keyword_next_row(KeywordId id)
{
	if (strcmp(keyword_rows[id].name, keyword_rows[id + 1].name) == 0)
		return id + 1;
	return KW_UNKNOWN;
}
