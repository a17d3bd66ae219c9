/*
 * scan.h
 *		Finding the invalid rows of a relation, and the causes in each.
 */
#ifndef JSONSCHEMA_AUDIT_SCAN_H
#define JSONSCHEMA_AUDIT_SCAN_H

#include "fmgr.h"
#include "report/cause.h"

/* The arguments of both audit functions.  A summary lacks the last, and both
 * may lack the schema. */
enum
{
	AUDIT_RELATION,
	AUDIT_COLUMN,
	AUDIT_SCHEMA,
	AUDIT_MAX_ROWS
};

/* One thing that is wrong with one row. */
typedef struct Finding
{
	int64 row;			/* counts the invalid rows, from 1 */
	int64 ordinal;		/* counts this row's findings, from 1 */
	Jsonb *key;			/* NULL if rows have no identity */
	const Cause *cause; /* NULL if the document could not even be read */
	const char
		*problem; /* if not NULL, the message; set if there is no cause */
} Finding;

/*
 * Returns false to hear no more about this row.  The finding and the current
 * memory context last only for the call.  It may be called in parallel mode.
 */
typedef bool (*FindingReceiver)(const Finding *finding, void *state);

extern void audit_scan(FunctionCallInfo fcinfo, int64 max_rows,
					   FindingReceiver receiver, void *state);

static inline const char *
finding_keyword_location(const Finding *finding)
{
	return finding->cause != NULL ? cause_keyword_location(finding->cause) : "";
}

static inline const char *
finding_keyword(const Finding *finding)
{
	return finding->cause != NULL ? cause_keyword(finding->cause) : NULL;
}

static inline const char *
finding_message(const Finding *finding)
{
	return finding->problem != NULL ?
			   finding->problem :
			   cause_message(finding->cause, SHOW_VALUES);
}

#endif /* JSONSCHEMA_AUDIT_SCAN_H */
