/*
 * target.c
 *		The table that is being repaired, and how to name it in a statement.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "access/table.h"
#include "catalog/partition.h"
#include "catalog/pg_inherits.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "pg/common/catalog.h"
#include "pg/repair/job.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/rls.h"
#include "utils/syscache.h"

/*
 * No lock is held between batches, so anything may have been renamed, altered
 * or dropped.  The table and the column are known by their numbers.
 */
void
open_repair_target(RepairJob *job)
{
	LockRelationOid(job->relation, RowExclusiveLock);
	require_relation(job->relation);
	if (!OidIsValid(get_atttype(job->relation, job->column_number)))
		ereport(
			ERROR,
			(errcode(ERRCODE_UNDEFINED_COLUMN),
			 errmsg("column of relation \"%s\" was dropped during its repair",
					get_rel_name(job->relation))));
	job->column = find_json_column(
		job->relation, get_attname(job->relation, job->column_number, false));
}

/* Only the rows of a local table have addresses. */
void
require_local_tables(const RepairJob *job)
{
	ListCell *cell;

	foreach(cell, find_all_inheritors(job->relation, AccessShareLock, NULL))
	{
		char relkind = get_rel_relkind(lfirst_oid(cell));

		if (relkind == RELKIND_RELATION || relkind == RELKIND_PARTITIONED_TABLE)
			continue;
		ereport(
			ERROR,
			(errcode(ERRCODE_WRONG_OBJECT_TYPE),
			 errmsg("cannot repair \"%s\", which is not a local table",
					get_rel_name(lfirst_oid(cell))),
			 relkind == RELKIND_FOREIGN_TABLE ?
				 errhint(
					 "Repair each table on the server that holds its rows, or use jsonb_repair() in an UPDATE.") :
				 0));
	}
}

/* Does a statement that names the table mean anything of its own by that? */
static bool
affects_statements(Relation table)
{
	const TriggerDesc *triggers = table->trigdesc;

	return table->rd_rules != NULL ||
		   check_enable_rls(RelationGetRelid(table), InvalidOid, true) ==
			   RLS_ENABLED ||
		   (triggers != NULL && (triggers->trig_update_before_statement ||
								 triggers->trig_update_after_statement));
}

/* Might an update of the column take a row out of its partition? */
static bool
might_move_rows(const RepairJob *job, Relation partition, const List *ancestors)
{
	bool might = partition->trigdesc != NULL &&
				 partition->trigdesc->trig_update_before_row;

	for (int i = 0; !might && i < list_length(ancestors); i++)
	{
		Oid ancestor = list_nth_oid(ancestors, i);
		Relation parent = table_open(ancestor, AccessShareLock);
		AttrNumber number = get_attnum(ancestor, job->column.name);

		might = has_partition_attrs(
			parent,
			bms_make_singleton(number - FirstLowInvalidHeapAttributeNumber),
			NULL);
		table_close(parent, NoLock);
	}
	return might;
}

/* Through its parent, a partition needs none of these rights. */
static bool
may_name_in_update(Relation table)
{
	AclMode rights = ACL_SELECT | ACL_UPDATE;

	return pg_class_aclmask(RelationGetRelid(table), GetUserId(), rights,
							ACLMASK_ALL) == rights &&
		   DatumGetBool(DirectFunctionCall2(
			   has_schema_privilege_id,
			   ObjectIdGetDatum(RelationGetNamespace(table)),
			   CStringGetTextDatum("USAGE")));
}

static bool
can_update_directly(const RepairJob *job, Relation table)
{
	Oid oid = RelationGetRelid(table);
	List *ancestors =
		table->rd_rel->relispartition ? get_partition_ancestors(oid) : NIL;
	Relation root;
	bool can;

	if (!list_member_oid(ancestors, job->relation) ||
		!may_name_in_update(table))
		return false;

	root = table_open(job->relation, NoLock);
	can = !affects_statements(root) && !affects_statements(table) &&
		  !might_move_rows(job, table, ancestors);
	table_close(root, NoLock);
	return can;
}

/*
 * The name by which to reach the rows of the relation, or of one of its
 * partitions or children.  Going through the parent looks for each address in
 * every partition, so the partition is named if that makes no other difference.
 * An UPDATE is plain if each row that it writes is sure to stay as written.
 */
const char *
name_table_to_update(const RepairJob *job, Relation table, bool *is_plain)
{
	bool is_direct = RelationGetRelid(table) == job->relation ?
						 !table->rd_rel->relhassubclass :
						 can_update_directly(job, table);

	*is_plain = is_direct && table->trigdesc == NULL && table->rd_rules == NULL;
	if (!is_direct)
		return job->column.relation_sql;
	return qualify_relation(RelationGetRelid(table));
}
