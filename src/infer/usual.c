/*
 * usual.c
 *		Telling the usual types and keys at a place from the odd ones.
 */
#include "postgres.h"

#include "infer/summary.h"
#include "infer/tolerance.h"

int64
summary_count_kinds(const Summary *summary, int kinds)
{
	int64 count = 0;

	for (int kind = 0; kind < NUM_KINDS; kind++)
	{
		if (kinds & KIND_BIT(kind))
			count += summary->by_kind[kind];
	}
	return count;
}

/* The kinds of each type that is not rare.  The commonest never is. */
int
summary_usual_kinds(const Summary *summary)
{
	static const int types[] = {OBJECTS, ARRAYS,   STRINGS,
								NUMBERS, BOOLEANS, NULLS};
	int64 most = 0;
	int kinds = 0;

	for (size_t i = 0; i < lengthof(types); i++)
		most = Max(most, summary_count_kinds(summary, types[i]));
	for (size_t i = 0; i < lengthof(types); i++)
	{
		int64 count = summary_count_kinds(summary, types[i]);

		if (count == most ||
			(count > 0 && !is_rare(count, summary->count, summary->tolerance)))
			kinds |= types[i];
	}
	return kinds;
}

/* Do all the objects have the key, but for a rare few? */
bool
summary_field_is_required(const Summary *summary, const Field *field)
{
	int64 nobjects = summary->by_kind[KIND_OBJECT];
	int64 missing = nobjects - field->values->count;

	return missing == 0 || is_rare(missing, nobjects, summary->tolerance);
}

bool
summary_field_is_rare(const Summary *summary, const Field *field)
{
	return is_rare(field->values->count, summary->by_kind[KIND_OBJECT],
				   summary->tolerance);
}

/*
 * Are there rare keys that seem to be mistakes?  They do not if they are common
 * together, or if the other keys are a map's.
 */
bool
summary_has_stray_keys(const Summary *summary)
{
	Summary usual = *summary;
	Summary *map_values = NULL;
	int64 nstrays = 0;
	bool are_strays;

	usual.fields = palloc(summary->nfields * sizeof(Field));
	usual.nfields = 0;
	for (int i = 0; i < summary->nfields; i++)
	{
		if (summary_field_is_rare(summary, &summary->fields[i]))
			nstrays += summary->fields[i].values->count;
		else
			usual.fields[usual.nfields++] = summary->fields[i];
	}
	are_strays =
		nstrays > 0 && are_few_together(nstrays, summary->by_kind[KIND_OBJECT],
										summary->tolerance);
	if (are_strays)
		map_values = summary_values_if_map(&usual);
	are_strays &= map_values == NULL;
	summary_free(map_values);
	pfree(usual.fields);
	return are_strays;
}
