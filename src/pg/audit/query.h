/*
 * query.h
 *		Selecting the rows that may be invalid.
 */
#ifndef JSONSCHEMA_AUDIT_QUERY_H
#define JSONSCHEMA_AUDIT_QUERY_H

#include "pg/common/column.h"
#include "pg/type/stored.h"
#include "tcop/dest.h"

/* Each row has a key and then the document.  Either may be null. */
extern void run_audit_query(const JsonColumn *column, const Jsonschema *schema,
							bool wants_no_rows, bool had_to_wait,
							DestReceiver *destination);

#endif /* JSONSCHEMA_AUDIT_QUERY_H */
