/*
 * spelling.c
 *		The known name that a word is most likely a slip for.
 *
 * PostgreSQL's Levenshtein distance counts a swap of two letters as two edits,
 * which would put "tpye" as far from "type" as "time" is.
 */
#include "postgres.h"

#include "lint/rules.h"

/* No known name is longer than this, less the edits that we allow. */
#define MAX_WORD 32

/* What has a longer prefix is more likely a keyword of two words, misspelt. */
#define MAX_PREFIX 3

static bool
same_letter(char a, char b)
{
	return pg_ascii_tolower(a) == pg_ascii_tolower(b);
}

/* Letters added, dropped, changed or swapped.  Case is free. */
static int
count_edits(const char *a, int na, const char *b, int nb)
{
	int edits[MAX_WORD + 1][MAX_WORD + 1];

	for (int i = 0; i <= na; i++)
	{
		for (int j = 0; j <= nb; j++)
		{
			int least = i + j;

			if (i > 0 && j > 0)
				least =
					Min(edits[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]),
						Min(edits[i - 1][j], edits[i][j - 1]) + 1);
			if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
				same_letter(a[i - 2], b[j - 1]))
				least = Min(least, edits[i - 2][j - 2] + 1);
			edits[i][j] = least;
		}
	}
	return edits[na][nb];
}

/*
 * Is the word the name with a prefix, as a tool's own "tsAdditionalProperties"
 * and "xType" are?  One stray character, as in "ttype" or "$type", is a slip.
 */
static bool
is_prefixed(JsonValue word, const char *name, int name_length)
{
	int start = (int) word.size - name_length;

	return start > 0 &&
		   pg_strncasecmp(word.data + start, name, name_length) == 0 &&
		   (start > 1 ||
			(islower((unsigned char) word.data[0]) && word.data[1] != name[0]));
}

/*
 * Of the names that name_at() gives from 0 up to a NULL, the closest to the
 * word, or else the first that the word abbreviates.  NULL if none is near.
 */
const char *
nearest_name(JsonValue word, const char *(*name_at)(int) )
{
	int length = (int) word.size;
	int allowed = length < 3 ? 0 : length < 7 ? 1 : length < 14 ? 2 : 3;
	const char *nearest = NULL;

	/* "mimItems" is a slip for "minItems", but "myItems" is not. */
	for (int i = 0; allowed > 1 && name_at(i) != NULL; i++)
	{
		int name_length = (int) strlen(name_at(i));

		if (length - name_length <= MAX_PREFIX &&
			is_prefixed(word, name_at(i), name_length))
			allowed = 1;
	}
	for (int i = 0; length <= MAX_WORD && name_at(i) != NULL; i++)
	{
		const char *name = name_at(i);
		int name_length = (int) Min(strlen(name), MAX_WORD);
		int edits = abs(name_length - length);

		if (is_prefixed(word, name, name_length))
			continue;
		if (edits <= allowed)
			edits = count_edits(word.data, length, name, name_length);
		if (edits <= allowed)
		{
			nearest = name;
			allowed = edits - 1;
		}
		else if (nearest == NULL && length >= 3 &&
				 strncmp(name, word.data, length) == 0)
			nearest = name;
	}
	return nearest;
}
