/*
 * write.c
 *		Writing the registry's tables, for a caller who has no rights on them.
 *
 * We open the tables by OID and hand rows to the executor, as a replication
 * worker does, so constraints and triggers apply and no privilege is checked.
 * SQL run as the tables' owner would not be safe: it names their schema, whose
 * owner can rename it at any moment and put other tables in their place.
 *
 * Changes take turns, under a lock that is held to the end of the transaction
 * and that no reader asks for.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "commands/trigger.h"
#include "compat.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "pg/common/extension.h"
#include "pg/registry/write.h"
#include "storage/lmgr.h"
#include "tcop/utility.h"
#include "utils/builtins.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#define RETIRED_TABLE "jsonschema_retired"
#define RETIRED_INDEX "jsonschema_retired_pkey"

/* One statement's worth of changes to one table. */
typedef struct Change
{
	Relation table;
	EState *state;
	ResultRelInfo *target;
	TupleTableSlot *row; /* to insert or delete */
} Change;

static Change
begin_change(const char *table)
{
	Change change;

	change.table = registry_open_table(table, RowExclusiveLock);
	change.state = CreateExecutorState();
	change.target = makeNode(ResultRelInfo);
	change.state->es_output_cid = GetCurrentCommandId(true);
	change.state->es_snapshot = GetActiveSnapshot();
	change.row = table_slot_create(change.table, &change.state->es_tupleTable);
	InitResultRelInfo(change.target, change.table, 0, NULL, 0);
	ExecOpenIndices(change.target, false);
	AfterTriggerBeginQuery();
	return change;
}

static void
end_change(const Change *change)
{
	AfterTriggerEndQuery(change->state);
	ExecCloseIndices(change->target);
	ExecCloseResultRelations(change->state);
	ExecResetTupleTable(change->state->es_tupleTable, false);
	FreeExecutorState(change->state);
	table_close(change->table, NoLock);

	/* The rest of the caller's statement is to see the change. */
	CommandCounterIncrement();
}

static void
insert_row(const char *table, const NullableDatum *columns, int ncolumns)
{
	Change change = begin_change(table);

	ExecStoreAllNullTuple(change.row);
	for (int i = 0; i < ncolumns; i++)
	{
		registry_require_column(change.table, (AttrNumber) (i + 1));
		change.row->tts_values[i] = columns[i].value;
		change.row->tts_isnull[i] = columns[i].isnull;
	}
	ExecSimpleRelationInsert(change.target, change.state, change.row);
	if (!ItemPointerIsValid(&change.row->tts_tid))
		ereport(ERROR,
				(errcode(ERRCODE_TRIGGERED_ACTION_EXCEPTION),
				 errmsg("a trigger on \"%s\" skipped the new row", table)));
	end_change(&change);
}

void
registry_wait_for_turn(const char *function)
{
	PreventCommandIfReadOnly(function);
	LockDatabaseObject(RelationRelationId, extension_relation(REGISTRY_TABLE),
					   0, ExclusiveLock);
}

/* In either table.  0 if it has no row with the name. */
static int
highest_version(const char *table, const char *index, const char *name)
{
	RegistryScan scan = registry_begin_scan(AS_COMMITTED, table, index,
											COLUMN_NAME, name, NEWEST_VERSION);
	int version = registry_next_row(&scan) ? scan.version : 0;

	registry_end_scan(&scan);
	return version;
}

int
registry_next_version(const char *name)
{
	int newest = highest_version(REGISTRY_TABLE, REGISTRY_NAME_INDEX, name);
	int retired = highest_version(RETIRED_TABLE, RETIRED_INDEX, name);

	registry_claim_name(name);
	if (Max(newest, retired) >= MAX_VERSION)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("JSON schema \"%s\" has too many versions", name),
				 errdetail("The limit is %d.", MAX_VERSION)));
	return Max(newest, retired) + 1;
}

void
registry_insert(const RegistryRow *row)
{
	const char *user = GetUserNameFromId(GetUserId(), false);
	const NullableDatum columns[] = {
		{.value = CStringGetTextDatum(row->name)},
		{.value = Int32GetDatum(row->version)},
		{.value = CStringGetTextDatum(row->uri != NULL ? row->uri : ""),
		 .isnull = row->uri == NULL},
		{.value = PointerGetDatum(row->schema)},
		{.value = TimestampTzGetDatum(GetCurrentTransactionStartTimestamp())},
		{.value = DirectFunctionCall1(namein, CStringGetDatum(user))}};

	insert_row(REGISTRY_TABLE, columns, lengthof(columns));
}

/* Keeps a number that was dropped, so that it is not given out again. */
static void
retire(const char *name, int version)
{
	const NullableDatum columns[] = {{.value = CStringGetTextDatum(name)},
									 {.value = Int32GetDatum(version)}};

	if (version > highest_version(RETIRED_TABLE, RETIRED_INDEX, name))
		insert_row(RETIRED_TABLE, columns, lengthof(columns));
}

/*
 * Puts the scan's row in the change's slot, locked.  False if it is gone, or no
 * longer has this name and version.  Plain SQL does not wait for its turn, and
 * the executor, having no plan here, could not follow a row that was updated.
 */
static bool
lock_row(const Change *change, const RegistryScan *scan, const char *name)
{
	ItemPointerData address = scan->tuple->t_self;
	TupleTableSlot *row = change->row;
	TM_FailureData failure;

	if (table_tuple_lock(change->table, &address, scan->snapshot, row,
						 change->state->es_output_cid, LockTupleExclusive,
						 LockWaitBlock, TUPLE_LOCK_FLAG_FIND_LAST_VERSION,
						 &failure) != TM_Ok)
		return false;
	return !slot_attisnull(row, COLUMN_NAME) &&
		   !slot_attisnull(row, COLUMN_VERSION) &&
		   strcmp(TextDatumGetCString(row->tts_values[COLUMN_NAME - 1]),
				  name) == 0 &&
		   DatumGetInt32(row->tts_values[COLUMN_VERSION - 1]) == scan->version;
}

/* False if a trigger kept the row. */
static bool
delete_locked_row(const Change *change)
{
	ItemPointerData address = change->row->tts_tid;
	EPQState recheck;

	/* BEFORE triggers require this, though a locked row is never rechecked. */
	init_planless_recheck(&recheck, change->state);
	ExecSimpleRelationDelete(change->target, change->state, &recheck,
							 change->row);
	EvalPlanQualEnd(&recheck);
	return !table_tuple_fetch_row_version(change->table, &address, SnapshotSelf,
										  change->row);
}

/* Removes one version, or all if that is NULL.  Returns how many. */
int
registry_delete(const char *name, const int *version)
{
	Change change = begin_change(REGISTRY_TABLE);
	RegistryScan scan =
		registry_begin_scan(AS_COMMITTED, REGISTRY_TABLE, REGISTRY_NAME_INDEX,
							COLUMN_NAME, name, NEWEST_VERSION);
	int highest = 0;
	int count = 0;

	registry_claim_name(name);
	while (registry_next_row(&scan))
	{
		if (version != NULL && scan.version != *version)
			continue;
		if (!lock_row(&change, &scan, name) || !delete_locked_row(&change))
			continue;
		highest = Max(highest, scan.version);
		count++;
	}
	registry_end_scan(&scan);
	end_change(&change);
	retire(name, highest);
	return count;
}
