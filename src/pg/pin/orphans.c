/*
 * orphans.c
 *		Dropping maps and accessors: with their column, or on request.
 *
 * An automatic dependency on the table cannot do this: no dump would keep it,
 * and CREATE TABLE LIKE shares the map.  So an event trigger looks at the
 * guards that the dropped table or column had.  Whatever something still
 * depends on stays, and so does whatever is another role's.
 *
 * pg_dump lists functions from its snapshot, but prints them from the latest
 * catalogs, and locks none.  So nothing is dropped while a dump is running.
 * For one that starts before the drop commits, see constraint/guard.c.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_proc.h"
#include "commands/event_trigger.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "pg/common/catalog.h"
#include "pg/constraint/guard.h"
#include "pg/pin/accessor.h"
#include "pg/pin/column_map.h"
#include "pg/pin/orphans.h"
#include "storage/lmgr.h"
#include "storage/lock.h"
#include "tcop/utility.h"
#include "utils/acl.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

/*
 * pg_dump begins by querying pg_extension, and so has a lock on that until it
 * ends.  Other transactions seldom do, and then the maps merely stay longer.
 */
static bool
must_keep_maps(int elevel)
{
	LOCKTAG tag;
	int nholders;

	SET_LOCKTAG_RELATION(tag, MyDatabaseId, ExtensionRelationId);
	GetLockConflicts(&tag, AccessExclusiveLock, &nholders);
	if (nholders > 0)
		ereport(elevel,
				(errcode(ERRCODE_OBJECT_IN_USE),
				 errmsg("no map is dropped, since a dump may be running"),
				 errhint("Call jsonschema_prune() when it has ended.")));
	return nholders > 0;
}

/* A map with a delegate is in use: queries call it by its name. */
static bool
is_own_and_unused(Oid function, PinKind kind)
{
	return pin_kind(function) == kind &&
		   has_privs_of_role(GetUserId(), function_owner(function)) &&
		   find_dependents(function, InvalidOid) == NIL &&
		   !OidIsValid(getExtensionOfObject(ProcedureRelationId, function)) &&
		   (kind != PIN_MAP || !OidIsValid(find_delegate(function)));
}

/*
 * DROP FUNCTION would need USAGE on the schemas of a map and of its enum, and
 * would fail if another session got there first.
 */
static bool
drop_if_unused(Oid function, PinKind kind)
{
	CHECK_FOR_INTERRUPTS();
	if (!is_own_and_unused(function, kind))
		return false;
	PreventCommandIfReadOnly("DROP FUNCTION");
	LockDatabaseObject(ProcedureRelationId, function, 0, AccessExclusiveLock);
	if (!is_own_and_unused(function, kind))
		return false;
	performDeletion(&(ObjectAddress){ProcedureRelationId, function, 0},
					DROP_RESTRICT, 0);
	CommandCounterIncrement();
	return true;
}

static bool
is_in_force(Oid map)
{
	return OidIsValid(map) && find_dependents(map, ConstraintRelationId) != NIL;
}

/* The accessor that has this name, or that answers for the map that has it. */
static Oid
find_accessor_named(Oid namespace, const char *name)
{
	List *functions = find_namesakes(namespace, name);
	Oid function = functions != NIL ? linitial_oid(functions) : InvalidOid;

	if (pin_kind(function) == PIN_MAP)
		return find_delegate(function);
	return pin_kind(function) == PIN_ACCESSOR ? function : InvalidOid;
}

/* "events_doc_schemas" for "events_doc_schemas12", and "" if it is gone. */
static char *
name_without_number(Oid map)
{
	char *name = get_func_name(map);
	size_t length = name != NULL ? strlen(name) : 0;

	while (length > 0 && isdigit((unsigned char) name[length - 1]))
		length--;
	return pnstrdup(length > 0 ? name : "", length);
}

/*
 * Was the map made for a column that is still guarded?  Dropping a copy of the
 * table must not take it, since a waiting dump may have it on the original.
 */
static bool
belongs_to_guarded_column(Oid map)
{
	Oid accessor =
		find_accessor_named(get_func_namespace(map), name_without_number(map));

	return OidIsValid(accessor) && is_in_force(accessor_current_map(accessor));
}

void
drop_column_maps(Oid namespace, const char *table_name, const char *column_name,
				 const List *last_maps)
{
	const char *name = map_name(table_name, column_name, 0);
	Oid usual = find_accessor_named(namespace, name);
	List *accessors = NIL;
	List *maps = list_concat_copy(last_maps, find_namesakes(namespace, name));
	ListCell *cell;

	if (must_keep_maps(last_maps != NIL ? NOTICE : DEBUG1))
		return;
	if (OidIsValid(usual) && !guards_column_named(accessor_current_map(usual),
												  namespace, name, NULL))
		accessors = list_make1_oid(usual);

	/* Release 1.1 kept no list of the maps that it had set aside. */
	for (int number = 1;; number++)
	{
		List *numbered = find_namesakes(
			namespace, map_name(table_name, column_name, number));

		if (numbered == NIL)
			break;
		maps = list_concat(maps, numbered);
	}

	/* Accessors under the table's former names. */
	foreach(cell, last_maps)
	{
		if (!is_in_force(lfirst_oid(cell)))
			accessors =
				list_concat(accessors, find_accessors(lfirst_oid(cell)));
	}
	foreach(cell, accessors)
	{
		maps = list_concat(maps, accessor_maps(lfirst_oid(cell)));
		drop_if_unused(lfirst_oid(cell), PIN_ACCESSOR);
	}
	foreach(cell, maps)
	{
		if (!belongs_to_guarded_column(lfirst_oid(cell)))
			drop_if_unused(lfirst_oid(cell), PIN_MAP);
	}
}

/* A map that its owner wrote by hand or renamed is not ours to prune. */
static bool
has_name_of_map(Oid function)
{
	const char *label = strrchr(name_without_number(function), '_');

	return label != NULL && strcmp(label, "_schemas") == 0;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_prune);
Datum
jsonschema_prune(PG_FUNCTION_ARGS)
{
	MemoryContext caller = scratch_begin();
	List *functions = must_keep_maps(NOTICE) ? NIL : find_language_functions();
	int32 ndropped = 0;
	ListCell *cell;

	/* Accessors first, since each holds on to its current map. */
	foreach(cell, functions)
	{
		if (pin_kind(lfirst_oid(cell)) == PIN_ACCESSOR &&
			!is_in_force(accessor_current_map(lfirst_oid(cell))))
			drop_if_unused(lfirst_oid(cell), PIN_ACCESSOR);
	}
	foreach(cell, functions)
	{
		if (has_name_of_map(lfirst_oid(cell)) &&
			drop_if_unused(lfirst_oid(cell), PIN_MAP))
			ndropped++;
	}
	scratch_end(caller);
	PG_RETURN_INT32(ndropped);
}

/* A copy of the first row that matches, or NULL. */
static void *
copy_catalog_row(Oid catalog, Oid index, Snapshot snapshot, int nkeys,
				 ScanKey keys)
{
	CatalogScan scan = catalog_begin(catalog, index, snapshot, nkeys, keys);
	HeapTuple tuple = heap_copytuple(catalog_next(&scan));

	catalog_end(&scan);
	return tuple != NULL ? GETSTRUCT(tuple) : NULL;
}

static void
drop_guard_maps(const Guard *guard, Snapshot before)
{
	ScanKeyData key = oid_key(Anum_pg_class_oid, guard->row.conrelid);
	ScanKeyData keys[] = {
		oid_key(Anum_pg_attribute_attrelid, guard->row.conrelid), {0}};
	Form_pg_class table =
		copy_catalog_row(RelationRelationId, ClassOidIndexId, before, 1, &key);
	Form_pg_attribute column;

	ScanKeyInit(&keys[1], Anum_pg_attribute_attnum, BTEqualStrategyNumber,
				F_INT2EQ, Int16GetDatum(guard->column));
	column = copy_catalog_row(AttributeRelationId, AttributeRelidNumIndexId,
							  before, lengthof(keys), keys);
	if (table != NULL && column != NULL)
		drop_column_maps(table->relnamespace, NameStr(table->relname),
						 NameStr(column->attname), list_make1_oid(guard->pin));
}

static bool
is_column_gone(Oid table, AttrNumber column)
{
	const char *name = get_attname(table, column, true);

	return name == NULL || get_attnum(table, name) != column;
}

/* For each guard that went with the table or with one of its columns. */
static void
drop_table_maps(Oid table, Snapshot before)
{
	List *checks = read_check_constraints_as_of(table, InvalidOid, before);
	ScanKeyData key = oid_key(Anum_pg_inherits_inhparent, table);
	CatalogScan children;
	HeapTuple tuple;
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	foreach(cell, checks)
	{
		const CheckConstraint *check = lfirst(cell);
		const Guard *guard =
			check->row.conislocal ? read_guard_by_any_name(check) : NULL;

		if (guard != NULL && guard->is_tagged &&
			(is_column_gone(table, guard->column) ||
			 (guard->tag_column != InvalidAttrNumber &&
			  is_column_gone(table, guard->tag_column))))
			drop_guard_maps(guard, before);
	}
	children = catalog_begin(InheritsRelationId, InheritsParentIndexId, before,
							 1, &key);
	while (HeapTupleIsValid(tuple = catalog_next(&children)))
		drop_table_maps(((Form_pg_inherits) GETSTRUCT(tuple))->inhrelid,
						before);
	catalog_end(&children);
}

/* The table may be gone, so its name is looked up as the command saw it. */
static void
drop_named_table_maps(const RangeVar *name, Snapshot before)
{
	List *path = name->schemaname != NULL ?
					 list_make1_oid(LookupNamespaceNoError(name->schemaname)) :
					 fetch_search_path(true);
	ListCell *cell;

	foreach(cell, path)
	{
		Form_pg_class table = copy_catalog_row(
			RelationRelationId, ClassNameNspIndexId, before, 2,
			(ScanKeyData[]){
				name_key(Anum_pg_class_relname, name->relname),
				oid_key(Anum_pg_class_relnamespace, lfirst_oid(cell))});

		if (table != NULL)
		{
			drop_table_maps(table->oid, before);
			return;
		}
	}
}

/* The tables that the statement drops, or drops a column of, as RangeVars. */
static List *
find_shrunk_tables(const Node *statement)
{
	List *tables = NIL;
	ListCell *cell;

	if (IsA(statement, DropStmt))
	{
		foreach(cell, ((const DropStmt *) statement)->objects)
			tables = lappend(tables, makeRangeVarFromNameList(lfirst(cell)));
	}
	else if (IsA(statement, AlterTableStmt))
	{
		foreach(cell, ((const AlterTableStmt *) statement)->cmds)
		{
			if (lfirst_node(AlterTableCmd, cell)->subtype == AT_DropColumn)
				return list_make1(
					((const AlterTableStmt *) statement)->relation);
		}
	}
	return tables;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_drop_orphans);
Datum
jsonschema_drop_orphans(PG_FUNCTION_ARGS)
{
	MemoryContext caller;
	List *tables;
	CommandId command;
	ListCell *cell;

	if (!CALLED_AS_EVENT_TRIGGER(fcinfo))
		ereport(
			ERROR,
			(errcode(ERRCODE_E_R_I_E_EVENT_TRIGGER_PROTOCOL_VIOLATED),
			 errmsg(
				 "jsonschema_drop_orphans() must be called as an event trigger")));

	/* A restore turns this setting off; with --clean it drops maps itself. */
	if (!check_function_bodies || !ActiveSnapshotSet())
		PG_RETURN_VOID();

	/*
	 * See all that other sessions have committed, whatever the isolation level,
	 * but nothing that this command has done.
	 */
	command = GetActiveSnapshot()->curcid;
	PushCopiedSnapshot(GetLatestSnapshot());
	GetActiveSnapshot()->curcid = command;

	caller = scratch_begin();
	tables =
		find_shrunk_tables(((EventTriggerData *) fcinfo->context)->parsetree);
	foreach(cell, tables)
		drop_named_table_maps(lfirst(cell), GetActiveSnapshot());
	scratch_end(caller);
	PopActiveSnapshot();
	PG_RETURN_VOID();
}
