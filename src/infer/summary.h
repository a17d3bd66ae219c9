/*
 * summary.h
 *		What is known of all the values found at one place in the documents.
 *
 * This is the state of jsonschema_infer().  Whatever changes a summary must run
 * in the memory context that holds it.
 */
#ifndef JSONSCHEMA_INFER_SUMMARY_H
#define JSONSCHEMA_INFER_SUMMARY_H

#include "infer/string_summary.h"
#include "lib/stringinfo.h"

/* How much is kept of what containers hold.  It only ever moves down. */
typedef enum Detail
{
	DETAIL_FIELDS, /* the items, and each key's values */
	DETAIL_MAP,	   /* the items, and the values of all keys together */
	DETAIL_NONE
} Detail;

typedef struct Summary Summary;

typedef struct Field
{
	char *key;
	int length; /* of the key */
	Summary *values;
} Field;

struct Summary
{
	int64 count;		   /* of values of any kind */
	int64 nobjects;		   /* how many of them were objects */
	int kinds;			   /* a KIND_BIT for each kind seen */
	bool has_decimals;	   /* a number was written with decimal places */
	StringSummary strings; /* of those that were strings */

	Detail detail;
	Summary *items;	 /* of all arrays; NULL if there was no item */
	Summary *values; /* of all keys, with DETAIL_MAP */
	Field *fields;	 /* with DETAIL_FIELDS, in jsonb's order of keys */
	int nfields;

	int depth;			/* 0 for whole documents */
	int weight;			/* charged for this subtree: see summary.c */
	int members_weight; /* the weight of "values", or of all the fields */
};

/* summary.c */
extern Summary *summary_create(int depth);
extern void summary_free(Summary *summary);
extern void summary_add(Summary *summary, JsonValue value);
extern void summary_merge(Summary *into, const Summary *from);
extern Summary *summary_merge_fields(const Summary *summary);

/* maps.c */
extern bool summary_field_is_fixed(const Summary *summary, const Field *field);
extern Summary *summary_values_if_map(const Summary *summary);

/* render.c */
extern Jsonb *summary_render(const Summary *summary);

/* transfer.c */
extern void summary_send(StringInfo out, const Summary *summary);
extern Summary *summary_receive(StringInfo in);

#endif /* JSONSCHEMA_INFER_SUMMARY_H */
