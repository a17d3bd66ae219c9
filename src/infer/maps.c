/*
 * maps.c
 *		Telling an object used as a map from one used as a record.
 *
 * A map's keys are data, and its values are all of a sort.  This is a guess,
 * made once all rows are in, and either answer gives a schema that they match.
 * To take a record for a map is the worse mistake, since its fields lose their
 * names and types.  So a key that every object has stays a field in any case,
 * and unlike values need much more evidence from the keys.
 */
#include "postgres.h"

#include "infer/summary.h"
#include "text/ascii.h"

/* In this many objects, even a key that looks like data is no coincidence. */
#define MIN_OBJECTS_TO_FIX_KEY 5

#define SEVERAL_KEYS 8
#define MANY_KEYS 32

/* What the keys that are not fixed have shown. */
typedef struct KeyEvidence
{
	int count;
	double data_share;	  /* of keys that look like data */
	double novel_share;	  /* of keys that came only once */
	double mean_presence; /* the share of the objects that have a key */
	double max_presence;
} KeyEvidence;

/* Is the key a number, a date, an identifier, a path, an address or a glob? */
static bool
key_looks_like_data(const Field *field)
{
	const char *key = field->key;
	int digits = 0;

	for (int i = 0; i < field->length; i++)
		digits += ascii_is(key[i], ASCII_DIGIT);
	return digits >= 4 ||
		   (ascii_is(key[0], ASCII_DIGIT) && digits * 2 > field->length) ||
		   (field->length > 0 && strchr(key + 1, '@') != NULL) ||
		   strpbrk(key, "/*") != NULL;
}

/* Does the field keep its name even if the object is a map? */
bool
summary_field_is_fixed(const Summary *summary, const Field *field)
{
	return summary_field_is_required(summary, field) &&
		   (summary->by_kind[KIND_OBJECT] >= MIN_OBJECTS_TO_FIX_KEY ||
			!key_looks_like_data(field));
}

static KeyEvidence
weigh_keys(const Summary *summary)
{
	KeyEvidence keys = {.count = summary->nfields};

	for (int i = 0; i < summary->nfields; i++)
	{
		const Field *field = &summary->fields[i];
		double presence = (double) field->values->count /
						  (double) summary->by_kind[KIND_OBJECT];

		keys.data_share += key_looks_like_data(field);
		keys.novel_share += field->values->count == 1;
		keys.mean_presence += presence;
		keys.max_presence = Max(keys.max_presence, presence);
	}
	keys.data_share /= keys.count;
	keys.novel_share /= keys.count;
	keys.mean_presence /= keys.count;
	return keys;
}

/* Are the keys so many, rare and ever new that the values do not matter? */
static bool
keys_prove_map(const KeyEvidence *keys)
{
	return keys->count >= MANY_KEYS && keys->max_presence <= 0.1 &&
		   (keys->novel_share >= 0.5 || keys->data_share > 0.5);
}

/* Beside fixed fields, others are more likely to be optional fields. */
static bool
keys_are_data(const KeyEvidence *keys, bool has_fixed_fields)
{
	return keys->count >= (has_fixed_fields ? SEVERAL_KEYS : 2) &&
		   keys->data_share > 0.5;
}

static bool
keys_keep_changing(const KeyEvidence *keys, bool has_fixed_fields)
{
	bool are_many = keys->count >= MANY_KEYS;
	bool are_novel = keys->count >= SEVERAL_KEYS && keys->novel_share >= 0.25;

	return keys->mean_presence <= 0.2 &&
		   (has_fixed_fields ? are_many && are_novel : are_many || are_novel);
}

/* Is there a type that every field has had, unless it was always null? */
static bool
fields_share_type(const Summary *summary)
{
	int shared = ALL_KINDS & ~NULLS;

	for (int i = 0; i < summary->nfields; i++)
	{
		int kinds = summary_usual_kinds(summary->fields[i].values);

		if (kinds != NULLS)
			shared &= kinds;
	}
	return shared != 0;
}

/* Where the fields hold objects, does merging them save a third of the keys? */
static bool
fields_share_keys(const Summary *summary, const Summary *merged)
{
	int separate = 0;

	for (int i = 0; i < summary->nfields; i++)
		separate += summary->fields[i].values->nfields;
	return merged->nfields * 3 <= separate * 2 &&
		   (merged->detail == DETAIL_FIELDS || separate == 0);
}

static Summary *
merge_if_map(const Summary *loose, bool has_fixed_fields)
{
	KeyEvidence keys = weigh_keys(loose);
	Summary *merged;

	if (keys_prove_map(&keys) ||
		(keys_are_data(&keys, has_fixed_fields) && fields_share_type(loose)))
		return summary_merge_fields(loose);
	if (!keys_keep_changing(&keys, has_fixed_fields) ||
		!fields_share_type(loose))
		return NULL;

	merged = summary_merge_fields(loose);
	if (fields_share_keys(loose, merged))
		return merged;
	summary_free(merged);
	return NULL;
}

/*
 * If the fields that are not fixed seem to be a map's entries, a new summary of
 * all their values.  Otherwise NULL.
 */
Summary *
summary_values_if_map(const Summary *summary)
{
	Summary loose = *summary;
	Summary *merged = NULL;

	loose.fields = palloc(summary->nfields * sizeof(Field));
	loose.nfields = 0;
	for (int i = 0; i < summary->nfields; i++)
	{
		if (!summary_field_is_fixed(summary, &summary->fields[i]))
			loose.fields[loose.nfields++] = summary->fields[i];
	}
	if (loose.nfields > 0)
		merged = merge_if_map(&loose, loose.nfields < summary->nfields);
	pfree(loose.fields);
	return merged;
}
