/*
 * orphans.c
 *		Dropping a tagged pin along with the last table or column that used it.
 *
 * An automatic dependency on the table cannot do this: no dump would keep it,
 * and CREATE TABLE LIKE shares the pin.  So an event trigger compares what used
 * each pin when the command began with what does now.  A pin that had no use
 * before stays, since a restore may be about to give it one.  So does one whose
 * constraint alone was dropped, which may be added again.
 */
#include "postgres.h"

#include "commands/event_trigger.h"
#include "json/scratch.h"
#include "pg/pin/manage.h"
#include "pg/pin/seal.h"
#include "utils/guc.h"
#include "utils/snapmgr.h"

static bool
drops_table_or_column(const Node *statement)
{
	ListCell *cell;

	if (!IsA(statement, AlterTableStmt))
		return IsA(statement, DropStmt);
	foreach(cell, ((const AlterTableStmt *) statement)->cmds)
	{
		if (lfirst_node(AlterTableCmd, cell)->subtype == AT_DropColumn)
			return true;
	}
	return false;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_drop_orphans);
Datum
jsonschema_drop_orphans(PG_FUNCTION_ARGS)
{
	MemoryContext caller;
	List *pins;
	ListCell *cell;

	if (!CALLED_AS_EVENT_TRIGGER(fcinfo))
		ereport(
			ERROR,
			(errcode(ERRCODE_E_R_I_E_EVENT_TRIGGER_PROTOCOL_VIOLATED),
			 errmsg(
				 "jsonschema_drop_orphans() must be called as an event trigger")));

	/* A dump turns this setting off, and with --clean drops the pin itself. */
	if (!check_function_bodies || !ActiveSnapshotSet() ||
		!drops_table_or_column(
			((EventTriggerData *) fcinfo->context)->parsetree))
		PG_RETURN_VOID();

	caller = scratch_begin();
	pins = find_sealed_pins();
	foreach(cell, pins)
	{
		if (find_dependents(lfirst_oid(cell), InvalidOid, NULL) == NIL &&
			find_dependents(lfirst_oid(cell), InvalidOid,
							GetActiveSnapshot()) != NIL)
			drop_tagged_pin_if_unused(lfirst_oid(cell));
	}
	scratch_end(caller);
	PG_RETURN_VOID();
}
