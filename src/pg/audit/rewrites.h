/*
 * rewrites.h
 *		Choosing a snapshot in which an audit's tables have their rows.
 */
#ifndef JSONSCHEMA_AUDIT_REWRITES_H
#define JSONSCHEMA_AUDIT_REWRITES_H

#include "nodes/pg_list.h"
#include "pg/common/column.h"
#include "utils/snapshot.h"

extern Snapshot snapshot_for_scan(const JsonColumn *column,
								  const List *relations, bool had_to_wait);

#endif /* JSONSCHEMA_AUDIT_REWRITES_H */
