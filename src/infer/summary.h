/*
 * summary.h
 *		What is known of all the values found at one place in the documents.
 *
 * This is the state of jsonschema_infer().  Whatever changes a summary must run
 * in the memory context that holds it.
 */
#ifndef JSONSCHEMA_INFER_SUMMARY_H
#define JSONSCHEMA_INFER_SUMMARY_H

#include "infer/choices.h"
#include "infer/format_tally.h"
#include "lib/stringinfo.h"

/* How much is kept of what containers hold.  It only ever moves down. */
typedef enum Detail
{
	DETAIL_FIELDS, /* the items, and each key's values */
	DETAIL_MAP,	   /* the items, and the values of all keys together */
	DETAIL_NONE
} Detail;

/* Most places have no strings and no decimals, and so do without this. */
typedef struct ScalarSummary
{
	int64 ndecimals;	 /* numbers that were written with decimal places */
	int64 nfractions;	 /* those of them that are no integers */
	FormatTally formats; /* of the strings */
	Choices choices;	 /* likewise */
} ScalarSummary;

typedef struct Summary Summary;

typedef struct Field
{
	char *key;
	int length; /* of the key */
	Summary *values;
} Field;

struct Summary
{
	double tolerance; /* the same throughout the tree */
	int64 count;	  /* of values of any kind */
	int64 by_kind[NUM_KINDS];
	ScalarSummary *scalars; /* NULL until there is something for it */

	Summary *items;	 /* of all arrays; NULL if there was no item */
	Summary *values; /* of all keys, with DETAIL_MAP */
	Field *fields;	 /* with DETAIL_FIELDS, in jsonb's order of keys */
	int nfields;
	Detail detail;

	int depth;			/* 0 for whole documents */
	int weight;			/* charged for this subtree: see summary.c */
	int members_weight; /* the weight of "values", or of all the fields */
};

/* summary.c */
extern Summary *summary_create(int depth, double tolerance);
extern void summary_free(Summary *summary);
extern void summary_add(Summary *summary, JsonValue value);
extern void summary_merge(Summary *into, const Summary *from);
extern Summary *summary_merge_fields(const Summary *summary);

/* usual.c */
extern int64 summary_count_kinds(const Summary *summary, int kinds);
extern int summary_usual_kinds(const Summary *summary);
extern bool summary_field_is_required(const Summary *summary,
									  const Field *field);
extern bool summary_field_is_rare(const Summary *summary, const Field *field);
extern bool summary_has_stray_keys(const Summary *summary);

/* maps.c */
extern bool summary_field_is_fixed(const Summary *summary, const Field *field);
extern Summary *summary_values_if_map(const Summary *summary);

/* render.c */
extern Jsonb *summary_render(const Summary *summary);

/* transfer.c */
extern void summary_send(StringInfo out, const Summary *summary);
extern Summary *summary_receive(StringInfo in);

#endif /* JSONSCHEMA_INFER_SUMMARY_H */
