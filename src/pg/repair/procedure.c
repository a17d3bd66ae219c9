/*
 * procedure.c
 *		jsonschema_repair(): repairing a table that is in use.
 *
 * A pass scans the table once, with one snapshot, and notes where the invalid
 * rows are.  Then it takes them in batches, each in a transaction of its own.
 * A row's new document is worked out from the version that is being replaced,
 * so no concurrent update can be overwritten.
 *
 * A row may move before its turn: by an update, or with the whole table.  If
 * it cannot be followed it is lost, and another pass is made.  That one lists
 * only rows that can be mended, which are few by then.  Its first batch shares
 * the scan's transaction, whose snapshot keeps their old versions from being
 * pruned.  So even a row that is updated all the time is caught.
 *
 * If triggers or rules wrote rows of their own, a last pass only counts: see
 * spoiled.c.
 *
 * Every row is read and written by ordinary SQL, run as the caller.
 * Privileges, row security, triggers, rules and constraints need nothing from
 * us.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "executor/spi.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "pg/audit/progress.h"
#include "pg/repair/document.h"
#include "pg/repair/statements.h"
#include "storage/lmgr.h"
#include "utils/snapmgr.h"

#define MAX_PASSES 5
#define MAX_BATCH_ROWS 1000000
#define SECONDS_BETWEEN_NOTICES 3

enum
{
	REPAIR_RELATION,
	REPAIR_COLUMN,
	REPAIR_SCHEMA,
	REPAIR_STEPS,
	REPAIR_BATCH_SIZE
};

/*
 * Only READ COMMITTED can go on from a row's latest version.  The transaction
 * has no snapshot yet, so its level may still be set.
 */
static void
begin_repair_transaction(RepairJob *job)
{
	XactIsoLevel = XACT_READ_COMMITTED;
	MemoryContextSwitchTo(TopTransactionContext);
	open_repair_target(job);
	PushActiveSnapshot(GetTransactionSnapshot());
}

static void
commit_repair_transaction(MemoryContext lasting)
{
	PopActiveSnapshot();
	MemoryContextSwitchTo(lasting);
	SPI_commit();
}

static void
notify_of_repairs(const RepairJob *job, const RepairCounts *counts, int64 left)
{
	ereport(NOTICE,
			(errmsg("repairing \"%s\": %lld rows repaired, %lld still invalid, "
					"%lld to go",
					job->column.relation_name, (long long) counts->repaired,
					(long long) counts->remaining, (long long) left),
			 errhidestmt(true), errhidecontext(true)));
}

static void
notify_of_repeated_keys(int64 nrows)
{
	ereport(
		NOTICE,
		(errmsg_plural(
			 "%lld invalid row was skipped because it repeats a key",
			 "%lld invalid rows were skipped because they repeat a key", nrows,
			 (long long) nrows),
		 errdetail("A repair would keep only the last value of each key."),
		 errhint("jsonschema_audit() lists the rows that are still invalid."),
		 errhidestmt(true), errhidecontext(true)));
}

/*
 * Adds to the rows repaired and spoiled, and counts the others afresh.  Returns
 * how many rows it listed.
 */
static int64
run_repair_pass(RepairJob *job, Backlog *backlog, RowsToList listing,
				RepairCounts *counts)
{
	MemoryContext lasting = CurrentMemoryContext;
	time_t next_notice = 0;
	int64 nlisted;

	*counts = (RepairCounts){.repaired = counts->repaired,
							 .spoiled = counts->spoiled};
	begin_repair_transaction(job);
	require_local_tables(job);
	backlog_fill(backlog, job, listing, counts, lasting);
	nlisted = backlog->count;
	while (backlog->count > 0)
	{
		int size = (int) Min(backlog->count, job->batch_size);
		RepairCounts batch =
			repair_batch(job, backlog_take(backlog, size), size);

		counts->repaired += batch.repaired;
		counts->remaining += batch.remaining;
		counts->repeating += batch.repeating;
		counts->lost += batch.lost;
		counts->has_side_effects |= batch.has_side_effects;
		if (batch.has_side_effects)
			note_side_effects(job, lasting);
		if (backlog->count == 0)
			break;

		commit_repair_transaction(lasting);
		begin_repair_transaction(job);
		if (time(NULL) >= next_notice)
		{
			notify_of_repairs(job, counts, backlog->count);
			next_notice = time(NULL) + 1 + SECONDS_BETWEEN_NOTICES;
		}
	}
	backlog_clear(backlog);
	commit_repair_transaction(lasting);
	return nlisted;
}

static RepairCounts
run_repair_job(RepairJob *job, Backlog *backlog)
{
	RepairCounts counts = {0};
	int64 nfound;

	SPI_connect_ext(SPI_OPT_NONATOMIC);
	check_right_to_repair(job);

	/* The caller's transaction has a snapshot, and may be of any level. */
	SPI_commit();
	nfound = run_repair_pass(job, backlog, LIST_ALL, &counts);
	for (int pass = 1; pass < MAX_PASSES && counts.lost > 0; pass++)
		run_repair_pass(job, backlog, LIST_MENDABLE, &counts);
	if (counts.has_side_effects)
		run_repair_pass(job, backlog, LIST_NONE, &counts);
	SPI_finish();
	if (counts.repeating > 0)
		notify_of_repeated_keys(counts.repeating);

	/* Each was invalid when it was last seen. */
	counts.remaining += counts.lost;
	counts.repaired -= count_undone_repairs(&counts, nfound);
	return counts;
}

static void
require_own_transactions(FunctionCallInfo fcinfo)
{
	const Node *call = fcinfo->context;

	if (call == NULL || !IsA(call, CallContext) ||
		((const CallContext *) call)->atomic || IsSubTransaction())
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_TRANSACTION_TERMINATION),
			 errmsg("jsonschema_repair cannot run inside a transaction block"),
			 errdetail("It commits each batch."),
			 errhint(
				 "Call it on its own, with autocommit on. Within a transaction, use jsonb_repair() in an UPDATE.")));
	PreventCommandIfReadOnly("jsonschema_repair");
}

/* Arguments may lie in TOAST rows that a commit lets go, so all are copied. */
static RepairCounts
repair_relation(FunctionCallInfo fcinfo, int remedies)
{
	RepairJob *job = palloc0(sizeof(RepairJob));
	Backlog *backlog = palloc0(sizeof(Backlog));
	RepairCounts *counts = palloc(sizeof(RepairCounts));

	job->relation = PG_GETARG_OID(REPAIR_RELATION);
	job->steps = PG_GETARG_ARRAYTYPE_P_COPY(REPAIR_STEPS);
	job->remedies = remedies;
	job->batch_size = Min(PG_GETARG_INT32(REPAIR_BATCH_SIZE), MAX_BATCH_ROWS);
	LockRelationOid(job->relation, AccessShareLock);
	job->column = find_json_column(job->relation,
								   NameStr(*PG_GETARG_NAME(REPAIR_COLUMN)));
	job->column_number = job->column.number;
	require_local_tables(job);

	job->schema = cache_hold(
		FORM_JSONSCHEMA,
		(const struct varlena *) PG_GETARG_JSONSCHEMA(REPAIR_SCHEMA));
	PG_TRY();
	{
		*counts = run_repair_job(job, backlog);
	}
	PG_FINALLY();
	{
		cache_release(job->schema);
		backlog_clear(backlog);
	}
	PG_END_TRY();
	return *counts;
}

/* A null relation, column or schema does nothing, and gives null counts. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_repair);
Datum
jsonschema_repair(PG_FUNCTION_ARGS)
{
	bool is_null = PG_ARGISNULL(REPAIR_RELATION) ||
				   PG_ARGISNULL(REPAIR_COLUMN) || PG_ARGISNULL(REPAIR_SCHEMA);
	int remedies = remedies_argument(fcinfo, REPAIR_STEPS);
	RepairCounts counts = {0};
	TupleDesc columns;

	if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");
	if (PG_ARGISNULL(REPAIR_BATCH_SIZE) ||
		PG_GETARG_INT32(REPAIR_BATCH_SIZE) < 1)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("batch_size must be at least 1")));
	require_own_transactions(fcinfo);

	if (!is_null)
		counts = repair_relation(fcinfo, remedies);
	PG_RETURN_DATUM(HeapTupleGetDatum(
		heap_form_tuple(BlessTupleDesc(columns),
						(Datum[]){Int64GetDatum(counts.repaired),
								  Int64GetDatum(counts.remaining)},
						(bool[]){is_null, is_null})));
}
