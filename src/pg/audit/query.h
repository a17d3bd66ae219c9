/*
 * query.h
 *		Selecting the rows that may be invalid.
 */
#ifndef JSONSCHEMA_AUDIT_QUERY_H
#define JSONSCHEMA_AUDIT_QUERY_H

#include "pg/constraint/column_checks.h"
#include "tcop/dest.h"

/*
 * Each row has a key and then the document.  Either may be null.  Then it has a
 * pair for each ColumnCheck: whether the check is for this row, and the tag.
 */
extern void run_audit_query(const JsonColumn *column, const List *checks,
							bool wants_no_rows, bool had_to_wait,
							DestReceiver *destination);

#endif /* JSONSCHEMA_AUDIT_QUERY_H */
