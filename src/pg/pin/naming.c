/*
 * naming.c
 *		Keeping the map that is in force under its usual name.
 *
 * People call events_doc_schemas() to find the rows to mend, and dump a schema
 * expecting the function to be beside its table.  What depends on a function
 * knows it by OID, so one that is in the way can be renamed.  That is done by
 * ordinary commands, as the caller, and only where they will be allowed.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "miscadmin.h"
#include "pg/common/catalog.h"
#include "pg/common/command.h"
#include "pg/constraint/guard.h"
#include "pg/pin/manage.h"
#include "pg/pin/naming.h"
#include "pg/pin/seal.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/catcache.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

/* "events_doc_schemas" for 0, which is the usual one. */
static char *
tagged_pin_name(const char *table_name, const char *column_name, int number)
{
	return makeObjectName(table_name, column_name,
						  number > 0 ? psprintf("schemas%d", number) :
									   "schemas");
}

/* Those that have the name, whatever their arguments. */
static List *
find_namesakes(Oid namespace, const char *name)
{
	CatCList *candidates =
		SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum(name));
	List *functions = NIL;

	for (int i = 0; i < candidates->n_members; i++)
	{
		Form_pg_proc row =
			(Form_pg_proc) GETSTRUCT(&candidates->members[i]->tuple);

		if (row->pronamespace == namespace)
			functions = lappend_oid(functions, row->oid);
	}
	ReleaseSysCacheList(candidates);
	return functions;
}

/*
 * The first name that no function but "kept" has.  One that a dropped table or
 * constraint has left behind makes way.
 */
char *
claim_tagged_pin_name(const JsonColumn *column, Oid kept)
{
	for (int number = 0;; number++)
	{
		char *name =
			tagged_pin_name(column->relation_name, column->name, number);
		List *namesakes =
			list_delete_oid(find_namesakes(column->namespace, name), kept);
		ListCell *cell;

		foreach(cell, namesakes)
			drop_tagged_pin_if_unused(lfirst_oid(cell));
		if (list_delete_oid(find_namesakes(column->namespace, name), kept) ==
			NIL)
			return name;
	}
}

/* The usual name may be free, while maps that were set aside remain. */
void
drop_unused_tagged_pins(const JsonColumn *column)
{
	for (int number = 0;; number++)
	{
		List *namesakes = find_namesakes(
			column->namespace,
			tagged_pin_name(column->relation_name, column->name, number));
		ListCell *cell;

		if (namesakes == NIL && number > 0)
			return;
		foreach(cell, namesakes)
			drop_tagged_pin_if_unused(lfirst_oid(cell));
	}
}

static bool
has_usual_name(Oid function, Oid table, AttrNumber column)
{
	const char *name = get_func_name(function);
	const char *table_name = get_rel_name(table);
	const char *column_name = get_attname(table, column, true);

	return name != NULL && table_name != NULL && column_name != NULL &&
		   get_func_namespace(function) == get_rel_namespace(table) &&
		   strcmp(name, tagged_pin_name(table_name, column_name, 0)) == 0;
}

/* Is it in force on some column, under that column's usual name? */
static bool
is_settled(Oid function)
{
	List *constraints = find_dependents(function, ConstraintRelationId, NULL);
	ListCell *cell;

	foreach(cell, constraints)
	{
		const CheckConstraint *check = read_check_constraint(lfirst_oid(cell));
		const Guard *guard = check != NULL ? read_guard(check) : NULL;

		CHECK_FOR_INTERRUPTS();
		if (guard != NULL &&
			has_usual_name(function, guard->row.conrelid, guard->column))
			return true;
	}
	return false;
}

static bool
may_rename_pin(Oid function)
{
	const SchemaChoice *choice = read_pin(function);
	Oid namespace = get_func_namespace(function);

	if (choice == NULL || !choice->is_tagged)
		return false;

	/* A command names the function by its arguments' types too. */
	if (OidIsValid(choice->enum_type) &&
		!may_in_schema(GetSysCacheOid1(TYPEOID, Anum_pg_type_typnamespace,
									   ObjectIdGetDatum(choice->enum_type)),
					   "USAGE"))
		return false;
	return has_privs_of_role(GetUserId(), function_owner(function)) &&
		   may_in_schema(namespace, "USAGE") &&
		   may_in_schema(namespace, "CREATE") &&
		   !OidIsValid(getExtensionOfObject(ProcedureRelationId, function)) &&
		   !is_settled(function);
}

static void
alter_pin(Oid function, const char *action, const char *name)
{
	run_command(psprintf("ALTER FUNCTION %s %s %s",
						 format_procedure_qualified(function), action,
						 quote_identifier(name)));
}

/* Gives up its name, for one that is free in any schema. */
static void
park_pin(Oid function)
{
	alter_pin(function, "RENAME TO", psprintf("jsonschema_map_%u", function));
}

/* Such a table would lose its constraint if the new schema were dropped. */
static bool
serves_table_beside_it(Oid function)
{
	List *constraints = find_dependents(function, ConstraintRelationId, NULL);
	ListCell *cell;

	foreach(cell, constraints)
	{
		const CheckConstraint *check = read_check_constraint(lfirst_oid(cell));

		CHECK_FOR_INTERRUPTS();
		if (check != NULL && check->row.conislocal &&
			check->row.connamespace == get_func_namespace(function))
			return true;
	}
	return false;
}

/* Returns whether it is in that schema. */
static bool
move_pin(Oid function, Oid namespace)
{
	Oid current = get_func_namespace(function);

	if (current == namespace)
		return true;
	if (isAnyTempNamespace(current) || isAnyTempNamespace(namespace) ||
		!may_in_schema(namespace, "USAGE") ||
		!may_in_schema(namespace, "CREATE") || serves_table_beside_it(function))
		return false;
	park_pin(function);
	alter_pin(function, "SET SCHEMA", get_namespace_name(namespace));
	return true;
}

/* Renames the maps that have the usual name, if all of them may be. */
static void
set_old_maps_aside(const JsonColumn *column, Oid pin)
{
	List *namesakes =
		find_namesakes(column->namespace,
					   tagged_pin_name(column->relation_name, column->name, 0));
	ListCell *cell;

	foreach(cell, namesakes)
	{
		if (!may_rename_pin(lfirst_oid(cell)))
			return;
	}

	/* The two change places, which leaves no gap in the numbers. */
	if (namesakes != NIL)
		park_pin(pin);
	foreach(cell, namesakes)
	{
		const char *name = claim_tagged_pin_name(column, InvalidOid);

		/* That has dropped it, if nothing used it. */
		if (get_func_name(lfirst_oid(cell)) != NULL)
			alter_pin(lfirst_oid(cell), "RENAME TO", name);
	}
}

/* Gives the column's pin the usual name, or else says which it has. */
void
settle_tagged_pin(const JsonColumn *column, Oid pin)
{
	if (may_rename_pin(pin) && move_pin(pin, column->namespace))
	{
		const char *name;

		set_old_maps_aside(column, pin);
		name = claim_tagged_pin_name(column, pin);
		if (strcmp(get_func_name(pin), name) != 0)
			alter_pin(pin, "RENAME TO", name);
	}
	if (!has_usual_name(pin, column->relation, column->number))
		ereport(
			NOTICE,
			(errcode(ERRCODE_SUCCESSFUL_COMPLETION),
			 errmsg(
				 "the map for column \"%s\" of relation \"%s\" is function %s",
				 column->name, column->relation_name,
				 quote_qualified_identifier(
					 get_namespace_name_or_temp(get_func_namespace(pin)),
					 get_func_name(pin))),
			 errdetail(
				 "It could not be given the usual name, \"%s\", in the table's schema.",
				 tagged_pin_name(column->relation_name, column->name, 0))));
}
