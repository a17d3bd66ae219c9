/*
 * retype.c
 *		Refusing a change of a column's type that a guard would not survive.
 *
 * ALTER COLUMN ... TYPE writes each constraint out and parses it again.  A
 * guard may then fail to parse, or meet tags that are spelled another way, or
 * keep a map whose tags are labels of an enum that the column no longer has.  A
 * failure to parse would end the command with an obscure error, so the event
 * trigger runs before the command starts.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "commands/event_trigger.h"
#include "commands/tablecmds.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "parser/parse_type.h"
#include "pg/common/catalog.h"
#include "pg/constraint/advice.h"
#include "pg/constraint/guard.h"
#include "pg/constraint/tag_map.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

static bool
has_action(const AlterTableStmt *statement, AlterTableType subtype,
		   const char *name)
{
	ListCell *cell;

	foreach(cell, statement->cmds)
	{
		const AlterTableCmd *action = lfirst_node(AlterTableCmd, cell);

		if (action->subtype == subtype &&
			(name == NULL || strcmp(action->name, name) == 0))
			return true;
	}
	return false;
}

static bool
survives_type(const Guard *guard, AttrNumber column, Oid old, Oid new)
{
	/* A guard on plain jsonb has no cast, so it would not parse for json. */
	if (column == guard->column)
		return getBaseType(new) == JSONBOID ||
			   (getBaseType(new) == JSONOID && old != JSONBOID);
	return column != guard->tag_column ||
		   keeps_tags(getBaseType(old), getBaseType(new));
}

static void
refuse_type(const CheckConstraint *check, const Guard *guard,
			const char *column_name, Oid new)
{
	Oid table = guard->row.conrelid;

	ereport(
		ERROR,
		(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
		 errmsg("cannot change column \"%s\" of relation \"%s\" to type %s",
				column_name, get_rel_name(table), format_type_be(new)),
		 get_attnum(table, column_name) == guard->column ?
			 errdetail("Constraint \"%s\" reads its documents as jsonb.",
					   NameStr(guard->row.conname)) :
			 errdetail(
				 "Constraint \"%s\" picks a schema by that column, and has tags of its present type.",
				 NameStr(guard->row.conname)),
		 read_guard(check) != NULL ?
			 errhint(
				 "In one transaction, run SELECT jsonschema_unenforce(%s, %s), change the type, and enforce again.",
				 quote_literal_cstr(table_for_hint(table)),
				 quote_literal_cstr(get_attname(table, guard->column, false))) :
			 errhint("Drop the constraint first.")));
}

/* A child that is no partition may keep a column that its parent drops. */
static bool
drops_column(const AlterTableStmt *statement, Oid table, AttrNumber column,
			 bool is_named)
{
	return column != InvalidAttrNumber &&
		   (is_named || get_rel_relispartition(table)) &&
		   has_action(statement, AT_DropColumn,
					  get_attname(table, column, false));
}

/* "is_named" says that the statement names the table, and not its parent. */
static void
check_retyped_guard(const AlterTableStmt *statement,
					const CheckConstraint *check, bool is_named)
{
	Oid table = check->row.conrelid;
	const Guard *guard = read_guard_by_any_name(check);
	ListCell *cell;

	/* What the statement drops is gone before any type changes. */
	if (guard == NULL ||
		(is_named && has_action(statement, AT_DropConstraint,
								NameStr(check->row.conname))) ||
		drops_column(statement, table, guard->column, is_named) ||
		drops_column(statement, table, guard->tag_column, is_named))
		return;
	foreach(cell, statement->cmds)
	{
		const AlterTableCmd *action = lfirst_node(AlterTableCmd, cell);
		AttrNumber column;
		Oid new;

		if (action->subtype != AT_AlterColumnType)
			continue;
		column = get_attnum(table, action->name);
		new = LookupTypeNameOid(
			NULL, castNode(ColumnDef, action->def)->typeName, true);

		/* The command has its own errors for what does not exist. */
		if (column != InvalidAttrNumber && OidIsValid(new) &&
			!survives_type(guard, column, get_atttype(table, column), new))
			refuse_type(check, guard, action->name, new);
	}
}

/*
 * The tables that ALTER TYPE ... CASCADE changes along with a composite type.
 */
static List *
find_typed_tables(Oid type)
{
	ScanKeyData key = oid_key(Anum_pg_class_reloftype, type);
	CatalogScan scan =
		catalog_begin(RelationRelationId, InvalidOid, NULL, 1, &key);
	List *tables = NIL;
	HeapTuple tuple;

	while (HeapTupleIsValid(tuple = catalog_next(&scan)))
		tables = lappend_oid(tables, ((Form_pg_class) GETSTRUCT(tuple))->oid);
	catalog_end(&scan);
	return tables;
}

/*
 * This checks ownership and takes locks just as the command is about to.
 */
static void
check_retyping(AlterTableStmt *statement)
{
	Oid named = AlterTableLookupRelation(statement, AccessExclusiveLock);
	List *tables = NIL;
	ListCell *table;

	if (!OidIsValid(named))
		return;
	if (get_rel_relkind(named) == RELKIND_COMPOSITE_TYPE)
	{
		List *typed = find_typed_tables(get_rel_type_id(named));

		foreach(table, typed)
		{
			LockRelationOid(lfirst_oid(table), AccessExclusiveLock);
			tables = list_concat(
				tables, find_all_inheritors(lfirst_oid(table),
											AccessExclusiveLock, NULL));
		}
	}
	else
		tables = find_all_inheritors(named, AccessExclusiveLock, NULL);

	foreach(table, tables)
	{
		List *checks = read_check_constraints(lfirst_oid(table), InvalidOid);
		ListCell *cell;

		CHECK_FOR_INTERRUPTS();
		foreach(cell, checks)
		{
			const CheckConstraint *check = lfirst(cell);

			if (check->row.conislocal)
				check_retyped_guard(statement, check,
									lfirst_oid(table) == named);
		}
	}
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_check_types);
Datum
jsonschema_check_types(PG_FUNCTION_ARGS)
{
	Node *statement;

	if (!CALLED_AS_EVENT_TRIGGER(fcinfo))
		ereport(
			ERROR,
			(errcode(ERRCODE_E_R_I_E_EVENT_TRIGGER_PROTOCOL_VIOLATED),
			 errmsg(
				 "jsonschema_check_types() must be called as an event trigger")));
	statement = ((EventTriggerData *) fcinfo->context)->parsetree;
	if (IsA(statement, AlterTableStmt) &&
		has_action((AlterTableStmt *) statement, AT_AlterColumnType, NULL))
	{
		MemoryContext caller = scratch_begin();

		check_retyping((AlterTableStmt *) statement);
		scratch_end(caller);
	}
	PG_RETURN_VOID();
}
