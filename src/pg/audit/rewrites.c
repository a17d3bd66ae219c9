/*
 * rewrites.c
 *		Noticing that a table was rewritten after the caller's snapshot.
 *
 * ALTER COLUMN TYPE and TRUNCATE keep no rows for older snapshots, to which the
 * table then looks empty, and so clean.  A plain SELECT takes its snapshot once
 * it has its locks.  An audit learns which to take when the caller's statement
 * is already running.
 *
 * So, with the locks held, we read each table's row in pg_class through the
 * caller's snapshot.  If that is the present row, the snapshot is good.  If
 * not, READ COMMITTED takes a new one.  The higher levels cannot, and raise a
 * serialization failure if the change may hide rows.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "miscadmin.h"
#include "pg/audit/rewrites.h"
#include "pg/common/catalog.h"
#include "storage/bufmgr.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

/* A copy of a relation's row in pg_class, or NULL if the snapshot has none. */
static HeapTuple
class_row_as_of(Snapshot snapshot, Oid relation)
{
	ScanKeyData key = oid_key(Anum_pg_class_oid, relation);
	CatalogScan scan =
		catalog_begin(RelationRelationId, ClassOidIndexId, snapshot, 1, &key);
	HeapTuple oldest = NULL;
	HeapTuple tuple;

	/* There are two if we changed the row after someone else had. */
	while (HeapTupleIsValid(tuple = catalog_next(&scan)))
	{
		if (oldest == NULL || !TransactionIdIsCurrentTransactionId(
								  HeapTupleHeaderGetXmin(tuple->t_data)))
			oldest = heap_copytuple(tuple);
	}
	catalog_end(&scan);
	return oldest;
}

static bool
was_altered(Oid relation)
{
	HeapTuple then = class_row_as_of(GetActiveSnapshot(), relation);
	HeapTuple now = class_row_as_of(NULL, relation);

	return then == NULL || now == NULL ||
		   !ItemPointerEquals(&then->t_self, &now->t_self);
}

/* Has the table other storage, another parent or a new column to audit? */
static bool
was_replaced(Relation table, const JsonColumn *column)
{
	HeapTuple tuple =
		class_row_as_of(GetActiveSnapshot(), RelationGetRelid(table));
	Form_pg_class then;

	if (tuple == NULL)
		return true;
	then = (Form_pg_class) GETSTRUCT(tuple);

	/* REFRESH writes rows that every snapshot sees. */
	if (then->relkind == RELKIND_MATVIEW)
		return false;
	return then->relfilenode != table->rd_rel->relfilenode ||
		   then->relispartition != table->rd_rel->relispartition ||
		   (then->oid == column->relation && then->relnatts < column->number);
}

static bool
is_known_empty(Relation table)
{
	if (table->rd_rel->relkind == RELKIND_PARTITIONED_TABLE)
		return false;
	return !RELKIND_HAS_STORAGE(table->rd_rel->relkind) ||
		   RelationGetNumberOfBlocks(table) == 0;
}

static void
refuse_hidden_rows(Oid relation, const JsonColumn *column)
{
	Relation table = table_open(relation, AccessShareLock);

	if (was_replaced(table, column) && !is_known_empty(table))
		ereport(ERROR,
				(errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
				 errmsg("could not serialize access due to concurrent rewrite "
						"of \"%s\"",
						RelationGetRelationName(table)),
				 errdetail("This transaction's snapshot is older than the "
						   "table's rows, so an audit would miss them."),
				 errhint("Run the audit in a new transaction.")));
	table_close(table, NoLock);
}

/* "relations" are the OIDs of all that the scan reads, and they are locked. */
Snapshot
snapshot_for_scan(const JsonColumn *column, const List *relations,
				  bool had_to_wait)
{
	ListCell *cell;

	foreach(cell, relations)
	{
		CHECK_FOR_INTERRUPTS();
		if (IsolationUsesXactSnapshot())
			refuse_hidden_rows(lfirst_oid(cell), column);
		else if (had_to_wait || was_altered(lfirst_oid(cell)))
			return GetTransactionSnapshot();
	}
	return GetActiveSnapshot();
}
