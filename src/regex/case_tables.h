/*
 * case_tables.h
 *		Unicode's case mappings.  Each table is sorted by code point.
 */
#ifndef JSONSCHEMA_CASE_TABLES_H
#define JSONSCHEMA_CASE_TABLES_H

#include "regex/charset.h"

/* Every stride'th character of the range maps to the one "shift" away. */
typedef struct CaseRun
{
	CodeRange range;
	int32 stride;
	int32 shift;
} CaseRun;

/* A character that maps to several. */
typedef struct CaseExpansion
{
	uint16 code;
	uint16 mapped[3]; /* padded with zeroes */
} CaseExpansion;

extern const CaseRun lower_runs[], upper_runs[];
extern const int nlower_runs, nupper_runs;
extern const CaseExpansion lower_expansions[], upper_expansions[];
extern const int nlower_expansions, nupper_expansions;
extern const CodeRange cased_ranges[], case_ignorable_ranges[];
extern const int ncased_ranges, ncase_ignorable_ranges;

/* To the least of the characters that have the same simple case folding */
extern const CaseRun fold_runs[];
extern const int nfold_runs;

#endif /* JSONSCHEMA_CASE_TABLES_H */
