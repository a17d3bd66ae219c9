/*
 * format_tally.h
 *		Which format the strings at one place have in common.
 */
#ifndef JSONSCHEMA_INFER_FORMAT_TALLY_H
#define JSONSCHEMA_INFER_FORMAT_TALLY_H

#include "json/value.h"

#define NUM_INFERRED_FORMATS 9

/* All zero before the first string. */
typedef struct FormatTally
{
	/* Strings that lack each format.  With no tolerance, one is enough. */
	int64 misses[NUM_INFERRED_FORMATS];
} FormatTally;

extern void format_tally_add(FormatTally *tally, JsonValue string,
							 double tolerance);
extern void format_tally_merge(FormatTally *into, const FormatTally *from);
extern const char *format_tally_best(const FormatTally *tally, int64 *misses);

#endif /* JSONSCHEMA_INFER_FORMAT_TALLY_H */
