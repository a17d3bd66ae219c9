/*
 * batch.c
 *		Repairing the rows at some addresses, and seeing what became of them.
 *
 * The count of an UPDATE does not tell that: triggers, rules and policies may
 * skip a row or change it.  So the rows are read again afterwards, unless all
 * were written and nothing can have meddled.
 *
 * An UPDATE also skips a row that another transaction updates first, because
 * its latest version has another address.  But it leaves that version locked,
 * so a second try is sure to get it.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/pg_type.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "pg/common/catch.h"
#include "pg/repair/statements.h"
#include "repair/repair.h"
#include "utils/builtins.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

/* Of a batch that meets a deadlock, or a row that is changing partition. */
#define MAX_BATCH_TRIES 10

/* Of the UPDATE of one row, which others update first. */
#define MAX_ROW_TRIES 3

/* The part of a batch that is in one table. */
typedef struct TableRepair
{
	const RepairJob *job;
	Relation table;
	RowAddress *pending; /* the rows to try next */
	int npending;
	TableRows tried; /* by the last UPDATE, in order */
	int64 nseen;	 /* of those, afterwards */
	int64 nours;	 /* of those seen, how many this transaction wrote */
	RepairCounts *counts;
} TableRepair;

static int
compare_tids(const void *a, const void *b)
{
	return ItemPointerCompare((ItemPointer) a, (ItemPointer) b);
}

static int
compare_row_addresses(const void *a, const void *b)
{
	const RowAddress *left = a;
	const RowAddress *right = b;

	if (left->table != right->table)
		return left->table < right->table ? -1 : 1;
	return compare_tids(&left->tid, &right->tid);
}

/* Fetches the version that was found there, dead or alive, if it still is. */
static bool
fetch_addressed(TableScanDesc scan, RowAddress *address, TupleTableSlot *slot)
{
	bool is_null;

	return address->filenode == scan->rs_rd->rd_rel->relfilenode &&
		   table_tuple_tid_valid(scan, &address->tid) &&
		   table_tuple_fetch_row_version(scan->rs_rd, &address->tid,
										 SnapshotAny, slot) &&
		   DatumGetTransactionId(slot_getsysattr(
			   slot, MinTransactionIdAttributeNumber, &is_null)) ==
			   address->xmin;
}

/* Takes the pending rows to be tried, where the active snapshot sees them. */
static void
locate_pending(TableRepair *repair)
{
	TableScanDesc scan =
		table_beginscan_tid(repair->table, GetActiveSnapshot());
	TupleTableSlot *slot = table_slot_create(repair->table, NULL);
	TableRows *tried = &repair->tried;

	tried->count = 0;
	for (int i = 0; i < repair->npending; i++)
	{
		RowAddress *address = &repair->pending[i];

		CHECK_FOR_INTERRUPTS();
		if (!fetch_addressed(scan, address, slot))
			continue;
		if (!table_tuple_satisfies_snapshot(repair->table, slot,
											scan->rs_snapshot))
			table_tuple_get_latest_tid(scan, &address->tid);
		tried->tids[tried->count++] = address->tid;
	}
	ExecDropSingleTupleTableSlot(slot);
	table_endscan(scan);

	qsort(tried->tids, tried->count, sizeof(ItemPointerData), compare_tids);
	repair->counts->lost += repair->npending - tried->count;
	repair->npending = 0;
}

/* Where the active snapshot sees the rows that an earlier one saw. */
static TableRows
follow_updates(Relation table, const TableRows *rows)
{
	TableScanDesc scan = table_beginscan_tid(table, GetActiveSnapshot());
	TableRows latest = *rows;

	latest.tids = palloc(rows->count * sizeof(ItemPointerData));
	for (int i = 0; i < rows->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		latest.tids[i] = rows->tids[i];
		if (table_tuple_tid_valid(scan, &latest.tids[i]))
			table_tuple_get_latest_tid(scan, &latest.tids[i]);
	}
	table_endscan(scan);
	return latest;
}

void
count_remaining_row(const RepairJob *job, const struct varlena *document,
					RepairCounts *counts)
{
	counts->remaining++;
	if (job->column.type == JSONOID)
		counts->repeating += text_repeats_key(text_to_cstring(document));
}

static void
review_row(TupleTableSlot *row, const struct varlena *invalid, void *state)
{
	TableRepair *repair = state;
	RowAddress address = selected_address(row);
	bool is_ours = TransactionIdIsCurrentTransactionId(address.xmin);

	repair->nseen++;
	repair->nours += is_ours;
	if (invalid == NULL)
		repair->counts->repaired += is_ours;
	else if (is_ours ||
			 bsearch(&address.tid, repair->tried.tids, repair->tried.count,
					 sizeof(ItemPointerData), compare_tids) != NULL)
		count_remaining_row(repair->job, invalid, repair->counts);
	else
		repair->pending[repair->npending++] = address;
}

/* Rows that others updated first become pending again. */
static void
review_tried(TableRepair *repair, int64 nwritten)
{
	TableRows latest;
	int64 nunseen;

	repair->nseen = repair->nours = 0;
	PushActiveSnapshot(GetTransactionSnapshot());
	latest = follow_updates(repair->table, &repair->tried);
	select_table_rows(repair->job, &latest, review_row, repair);
	PopActiveSnapshot();

	nunseen = repair->tried.count - repair->nseen;
	repair->counts->lost += nunseen;

	/* Rows that we wrote and cannot see have gone to other partitions. */
	if (repair->table->rd_rel->relispartition && nunseen > 0 &&
		nwritten > repair->nours)
	{
		repair->counts->repaired += Min(nwritten - repair->nours, nunseen);
		repair->counts->has_side_effects = true;
	}
}

/* The command counter moves on only after a command that writes. */
static CommandId
count_writing_commands(void)
{
	CommandCounterIncrement();
	return GetCurrentCommandId(false);
}

/* At the commit, it would be too late to count rows or to try again. */
static void
fire_deferred_triggers(RepairCounts *counts)
{
	ConstraintsSetStmt all_immediate = {.type = T_ConstraintsSetStmt};
	CommandId before = count_writing_commands();

	AfterTriggerSetState(&all_immediate);
	counts->has_side_effects |= count_writing_commands() > before;
}

/* Returns how many rows were written. */
static int64
update_pending(TableRepair *repair)
{
	CommandId before = count_writing_commands();
	int64 nwritten;

	PushActiveSnapshot(GetTransactionSnapshot());
	locate_pending(repair);
	nwritten = update_table_rows(repair->job, &repair->tried);
	PopActiveSnapshot();
	repair->counts->has_side_effects |= count_writing_commands() > before + 1;
	return nwritten;
}

/* The addresses are all in one table, which may have been dropped. */
static void
repair_table_rows(const RepairJob *job, const RowAddress *addresses, int count,
				  bool ends_batch, RepairCounts *counts)
{
	Size size = count * sizeof(RowAddress);
	TableRepair repair = {
		.job = job,
		.table = try_table_open(addresses->table, RowExclusiveLock),
		.pending = memcpy(palloc(size), addresses, size),
		.npending = count,
		.tried = {.table = addresses->table,
				  .tids = palloc(count * sizeof(ItemPointerData))},
		.counts = counts};
	bool is_plain;

	if (repair.table == NULL)
	{
		counts->lost += count;
		return;
	}
	repair.tried.table_sql = name_table_to_update(job, repair.table, &is_plain);
	for (int i = 0; i < MAX_ROW_TRIES && repair.npending > 0; i++)
	{
		int64 nwritten = update_pending(&repair);

		if (ends_batch)
			fire_deferred_triggers(counts);
		if (is_plain && nwritten == repair.tried.count)
			counts->repaired += nwritten;
		else
			review_tried(&repair, nwritten);
	}
	counts->lost += repair.npending;
	table_close(repair.table, NoLock);
}

static RepairCounts
repair_by_table(const RepairJob *job, const RowAddress *rows, int count)
{
	RepairCounts counts = {0};

	for (int first = 0, end = 1; first < count; end++)
	{
		if (end < count && rows[end].table == rows[first].table)
			continue;
		repair_table_rows(job, &rows[first], end - first, end == count,
						  &counts);
		first = end;
	}
	return counts;
}

/* The arguments of try_batch(). */
typedef struct BatchTry
{
	const RepairJob *job;
	const RowAddress *rows;
	int count;
	RepairCounts *counts;
} BatchTry;

static void
run_batch_try(void *state)
{
	const BatchTry *batch = state;

	*batch->counts = repair_by_table(batch->job, batch->rows, batch->count);

	/* In case the last table was dropped. */
	fire_deferred_triggers(batch->counts);
}

/* Returns the error, once all that the try did has been undone, or NULL. */
static ErrorData *
try_batch(const RepairJob *job, const RowAddress *rows, int count,
		  RepairCounts *counts)
{
	return try_in_subtransaction(run_batch_try,
								 &(BatchTry){job, rows, count, counts});
}

/*
 * Might an older schema have refused the row?  Our own errors name no table,
 * and one that names a table but no constraint is about a partition's bounds.
 */
static bool
is_refusal_by_check(const ErrorData *error)
{
	return error->sqlerrcode == ERRCODE_CHECK_VIOLATION &&
		   (error->constraint_name != NULL || error->table_name == NULL);
}

/* A line, and below it another that may be NULL. */
static char *
add_line(const char *first, const char *second)
{
	return second == NULL ? pstrdup(first) : psprintf("%s\n%s", first, second);
}

/* This adds to what the error says, and takes nothing away. */
static void
advise_on_refusal(const RepairJob *job, ErrorData *error)
{
	error->detail = add_line(error->message, error->detail);
	error->message =
		psprintf("a constraint of \"%s\" refuses a repaired row: loosen or "
				 "move the constraint first",
				 job->column.relation_name);
	error->hint = add_line(
		"If the constraint holds an older schema, enforce one that accepts both the old rows and the new, or enforce the new one with validate => false. Then call jsonschema_repair again.",
		error->hint);
}

RepairCounts
repair_batch(const RepairJob *job, RowAddress *rows, int count)
{
	qsort(rows, count, sizeof(RowAddress), compare_row_addresses);
	for (int tries = 1;; tries++)
	{
		RepairCounts counts;
		ErrorData *error = try_batch(job, rows, count, &counts);

		if (error == NULL)
			return counts;
		if (is_refusal_by_check(error))
			advise_on_refusal(job, error);
		if (tries == MAX_BATCH_TRIES ||
			(error->sqlerrcode != ERRCODE_T_R_SERIALIZATION_FAILURE &&
			 error->sqlerrcode != ERRCODE_T_R_DEADLOCK_DETECTED))
			ReThrowError(error);
	}
}
