/*
 * ddl_warning.c
 *		Warning of a new constraint that would read the registry at run time.
 *
 * pg_dump may restore a table's rows before the registry's, and such a
 * constraint then refuses them all.  An event trigger looks for these, since a
 * hook would be missing until something had loaded the library.
 *
 * It looks only at what the command added, and not at the copies that children
 * inherit.  Whatever goes wrong in here, the command must still succeed.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_type.h"
#include "commands/event_trigger.h"
#include "compat.h"
#include "executor/executor.h"
#include "json/scratch.h"
#include "pg/constraint/constraints.h"
#include "pg/constraint/registry_reads.h"
#include "rewrite/rewriteHandler.h"
#include "tcop/deparse_utility.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/resowner.h"

/* Of pg_event_trigger_ddl_commands(). */
#define COMMAND_COLUMN 9

/* "seen" is for a constraint that several parts of one command point to. */
static void
check_constraint(const CheckConstraint *check, List **seen)
{
	if (check == NULL || !check->row.conislocal ||
		list_member_oid(*seen, check->row.oid))
		return;
	*seen = lappend_oid(*seen, check->row.oid);
	warn_of_lookup(analyze_usage(check->expression).lookup, "constraint",
				   NameStr(check->row.conname));
}

static void
check_constraints(Oid table, Oid domain, List **seen)
{
	List *checks = read_check_constraints(table, domain);
	ListCell *cell;

	foreach(cell, checks)
		check_constraint(lfirst(cell), seen);
}

/* The address is that of one column, or of a table for all of them. */
static void
check_generated_columns(ObjectAddress address)
{
	Relation table = table_open(address.objectId, AccessShareLock);
	TupleDesc columns = RelationGetDescr(table);

	for (int i = 0; i < columns->natts; i++)
	{
		Form_pg_attribute column = TupleDescAttr(columns, i);

		if (column->attgenerated != '\0' && column->atthasdef &&
			column->attinhcount == 0 &&
			(address.objectSubId == 0 || address.objectSubId == i + 1))
			warn_of_lookup(
				analyze_usage(build_column_default(table, i + 1)).lookup,
				"generated column", NameStr(column->attname));
	}
	table_close(table, AccessShareLock);
}

static bool
sets_generation_expression(const AlterTableCmd *action)
{
	if (is_set_expression(action))
		return true;
	return IsA(action->def, ColumnDef) &&
		   ((ColumnDef *) action->def)->generated != '\0';
}

static void
check_alter_table(const List *subcommands, List **seen)
{
	ListCell *cell;

	foreach(cell, subcommands)
	{
		const CollectedATSubcmd *subcommand = lfirst(cell);
		const AlterTableCmd *action = (AlterTableCmd *) subcommand->parsetree;
		ObjectAddress address = subcommand->address;

		/* Changing a column's type adds its constraints again. */
		if (action->def == NULL || action->subtype == AT_ReAddConstraint ||
			action->subtype == AT_ReAddDomainConstraint)
			continue;
		if (address.classId == ConstraintRelationId &&
			IsA(action->def, Constraint))
			check_constraint(read_check_constraint(address.objectId), seen);
		else if (address.classId == RelationRelationId &&
				 sets_generation_expression(action))
			check_generated_columns(address);
	}
}

static void
check_command(const CollectedCommand *command, List **seen)
{
	const Node *statement = command->parsetree;

	if (command->type == SCT_AlterTable)
		check_alter_table(command->d.alterTable.subcmds, seen);
	else if (command->type != SCT_Simple ||
			 !OidIsValid(command->d.simple.address.objectId))
		return;
	else if (IsA(statement, CreateStmt))
	{
		check_constraints(command->d.simple.address.objectId, InvalidOid, seen);
		check_generated_columns(command->d.simple.address);
	}
	else if (IsA(statement, CreateDomainStmt))
		check_constraints(InvalidOid, command->d.simple.address.objectId, seen);
	else if (IsA(statement, AlterDomainStmt) &&
			 command->d.simple.secondaryObject.classId == ConstraintRelationId)
		check_constraint(
			read_check_constraint(command->d.simple.secondaryObject.objectId),
			seen);
}

/* Called directly, it needs no query to be planned and no privilege. */
static ReturnSetInfo
list_commands(void)
{
	ReturnSetInfo commands = {.type = T_ReturnSetInfo,
							  .econtext = CreateStandaloneExprContext(),
							  .allowedModes = SFRM_Materialize};
	FmgrInfo function;
	LOCAL_FCINFO(call, 0);

	fmgr_info(F_PG_EVENT_TRIGGER_DDL_COMMANDS, &function);
	InitFunctionCallInfoData(*call, &function, 0, InvalidOid, NULL,
							 (Node *) &commands);
	FunctionCallInvoke(call);
	return commands;
}

static void
check_commands(void)
{
	MemoryContext caller = scratch_begin();
	ReturnSetInfo commands = list_commands();
	TupleTableSlot *slot =
		MakeSingleTupleTableSlot(commands.setDesc, &TTSOpsMinimalTuple);
	List *seen = NIL;
	bool is_null;

	while (tuplestore_gettupleslot(commands.setResult, true, false, slot))
		check_command((CollectedCommand *) DatumGetPointer(
						  slot_getattr(slot, COMMAND_COLUMN, &is_null)),
					  &seen);
	ExecDropSingleTupleTableSlot(slot);
	tuplestore_end(commands.setResult);
	scratch_end(caller);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_check_ddl);
Datum
jsonschema_check_ddl(PG_FUNCTION_ARGS)
{
	MemoryContext context = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;

	if (!CALLED_AS_EVENT_TRIGGER(fcinfo))
		ereport(ERROR,
				(errcode(ERRCODE_E_R_I_E_EVENT_TRIGGER_PROTOCOL_VIOLATED),
				 errmsg("jsonschema_check_ddl() must be called as an event "
						"trigger")));

	BeginInternalSubTransaction(NULL);
	PG_TRY();
	{
		check_commands();
		ReleaseCurrentSubTransaction();
	}
	PG_CATCH();
	{
		ErrorData *error;

		MemoryContextSwitchTo(context);
		error = CopyErrorData();
		FlushErrorState();
		RollbackAndReleaseCurrentSubTransaction();
		if (error->sqlerrcode == ERRCODE_QUERY_CANCELED ||
			ERRCODE_TO_CATEGORY(error->sqlerrcode) ==
				ERRCODE_TRANSACTION_ROLLBACK)
			ReThrowError(error);
		ereport(WARNING,
				(errcode(ERRCODE_WARNING),
				 errmsg("could not check new constraints for reads of the "
						"schema registry: %s",
						error->message)));
	}
	PG_END_TRY();
	MemoryContextSwitchTo(context);
	CurrentResourceOwner = owner;
	PG_RETURN_VOID();
}
