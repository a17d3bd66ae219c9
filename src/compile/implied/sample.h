/*
 * sample.h
 *		Documents that stand for a column's rows.
 */
#ifndef JSONSCHEMA_IMPLIED_SAMPLE_H
#define JSONSCHEMA_IMPLIED_SAMPLE_H

#include "run/program.h"

typedef struct SampleRow
{
	const Jsonb *document;
	double share; /* of the table's rows */
} SampleRow;

typedef struct Sample
{
	SampleRow *rows;
	int count;
	double nulls;  /* the share that is SQL's NULL */
	double unseen; /* the share that is neither NULL nor stood for */
} Sample;

/* The way from a document's root to a value. */
typedef struct KeyPath
{
	const struct KeyPath *up; /* NULL at the root */
	JsonValue key;			  /* absent for an array's item */
	int depth;
} KeyPath;

extern bool is_common(const Sample *sample, const KeyPath *path,
					  const Instruction *listing);

#endif /* JSONSCHEMA_IMPLIED_SAMPLE_H */
