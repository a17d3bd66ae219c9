/*
 * ddl_warning.c
 *		Warning of what is wrong with a new constraint.
 *
 * It may read the registry at run time, or have a likely mistake in a schema
 * that is written in place.  An event trigger looks for these, since a hook
 * would be missing until something had loaded the library.
 *
 * It looks only at what the command added, and not at the copies that children
 * inherit.  Whatever goes wrong in here, the command must still succeed.
 * It changes nothing, except as temporary.c says.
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
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "pg/common/catch.h"
#include "pg/common/extension.h"
#include "pg/constraint/advice.h"
#include "pg/constraint/guard.h"
#include "pg/constraint/registry_reads.h"
#include "pg/constraint/temporary.h"
#include "pg/constraint/trust.h"
#include "rewrite/rewriteHandler.h"
#include "tcop/deparse_utility.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

/* The number of the column "command" of pg_event_trigger_ddl_commands(). */
#define COMMAND_COLUMN 9

typedef struct DdlReview
{
	List *seen; /* constraints: several parts of a command may point to one */
	List *literals; /* the expressions of schemas that are written in place */
} DdlReview;

static void
note_literals(const List *uses, DdlReview *review)
{
	ListCell *cell;

	foreach(cell, uses)
	{
		const SchemaUse *use = lfirst(cell);

		if (use->literal != NULL && use->name == NULL)
			review->literals =
				list_append_unique(review->literals, use->literal);
	}
}

/* A json or jsonb literal may be no valid schema, and then this raises. */
static void
check_literal(Node *literal)
{
	Oid type = exprType(literal);
	const Const *value;

	if (type == JSONOID || type == JSONBOID)
		literal = (Node *) makeFuncExpr(
			extension_function(type == JSONOID ? "jsonschema_from_json" :
												 "jsonschema_from_jsonb",
							   1, &type),
			extension_type(), list_make1(literal), InvalidOid, InvalidOid,
			COERCE_EXPLICIT_CALL);
	value = (Const *) eval_const_expressions(NULL, literal);
	if (IsA(value, Const) && !value->constisnull &&
		value->consttype == extension_type())
		warn_if_written_in_place(DatumGetJsonschema(value->constvalue));
}

static void
check_constraint(const CheckConstraint *check, DdlReview *review)
{
	SchemaUsage usage;

	if (check == NULL || !check->row.conislocal ||
		list_member_oid(review->seen, check->row.oid))
		return;
	review->seen = lappend_oid(review->seen, check->row.oid);
	usage = analyze_usage(check->expression);
	warn_of_lookup(usage.lookup, "constraint", NameStr(check->row.conname));

	make_guard_permanent(check);

	/*
	 * Stay quiet in a restore, which turns this setting off, and for a guard,
	 * since jsonschema_enforce() has warned already.
	 */
	if (check_function_bodies && usage.uses != NIL && read_guard(check) == NULL)
		note_literals(usage.uses, review);
}

static void
check_constraints(Oid table, Oid domain, DdlReview *review)
{
	List *checks = read_check_constraints(table, domain);
	ListCell *cell;

	foreach(cell, checks)
		check_constraint(lfirst(cell), review);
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
check_alter_table(Oid table, const List *subcommands, DdlReview *review)
{
	ListCell *cell;

	foreach(cell, subcommands)
	{
		const CollectedATSubcmd *subcommand = lfirst(cell);
		const AlterTableCmd *action = (AlterTableCmd *) subcommand->parsetree;
		ObjectAddress address = subcommand->address;

		if (action->subtype == AT_ChangeOwner && check_function_bodies)
			warn_of_pins_left_behind(table);

		/* Skip the old constraints that ALTER COLUMN TYPE adds again. */
		if (action->def == NULL || action->subtype == AT_ReAddConstraint ||
			action->subtype == AT_ReAddDomainConstraint)
			continue;
		if (address.classId == ConstraintRelationId &&
			IsA(action->def, Constraint))
			check_constraint(read_check_constraint(address.objectId), review);
		else if (address.classId == RelationRelationId &&
				 sets_generation_expression(action))
			check_generated_columns(address);
	}
}

static void
check_command(const CollectedCommand *command, DdlReview *review)
{
	const Node *statement = command->parsetree;

	if (command->type == SCT_AlterTable)
		check_alter_table(command->d.alterTable.objectId,
						  command->d.alterTable.subcmds, review);
	else if (command->type != SCT_Simple ||
			 !OidIsValid(command->d.simple.address.objectId))
		return;
	else if (IsA(statement, CreateStmt))
	{
		check_constraints(command->d.simple.address.objectId, InvalidOid,
						  review);
		check_generated_columns(command->d.simple.address);
	}
	else if (IsA(statement, CreateDomainStmt))
		check_constraints(InvalidOid, command->d.simple.address.objectId,
						  review);
	else if (IsA(statement, AlterDomainStmt) &&
			 command->d.simple.secondaryObject.classId == ConstraintRelationId)
		check_constraint(
			read_check_constraint(command->d.simple.secondaryObject.objectId),
			review);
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
check_commands(void *unused)
{
	MemoryContext caller = scratch_begin();
	ReturnSetInfo commands = list_commands();
	TupleTableSlot *slot =
		MakeSingleTupleTableSlot(commands.setDesc, &TTSOpsMinimalTuple);
	DdlReview review = {NIL, NIL};
	ListCell *cell;
	bool is_null;

	while (tuplestore_gettupleslot(commands.setResult, true, false, slot))
		check_command((CollectedCommand *) DatumGetPointer(
						  slot_getattr(slot, COMMAND_COLUMN, &is_null)),
					  &review);
	ExecDropSingleTupleTableSlot(slot);
	tuplestore_end(commands.setResult);
	foreach(cell, review.literals)
		check_literal(lfirst(cell));
	scratch_end(caller);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_check_ddl);
Datum
jsonschema_check_ddl(PG_FUNCTION_ARGS)
{
	ErrorData *error;

	if (!CALLED_AS_EVENT_TRIGGER(fcinfo))
		ereport(ERROR,
				(errcode(ERRCODE_E_R_I_E_EVENT_TRIGGER_PROTOCOL_VIOLATED),
				 errmsg("jsonschema_check_ddl() must be called as an event "
						"trigger")));

	error = try_in_subtransaction(check_commands, NULL);
	if (error == NULL)
		PG_RETURN_VOID();
	if (error->sqlerrcode == ERRCODE_QUERY_CANCELED ||
		ERRCODE_TO_CATEGORY(error->sqlerrcode) == ERRCODE_TRANSACTION_ROLLBACK)
		ReThrowError(error);
	ereport(WARNING,
			(errcode(ERRCODE_WARNING),
			 errmsg("could not check the schemas of new constraints: %s",
					error->message)));
	PG_RETURN_VOID();
}
