/*
 * batch.c
 *		Repairing the rows at some addresses, and seeing what became of them.
 *
 * The count of an UPDATE does not tell that: triggers, rules and policies may
 * skip a row or change it.  So the rows are read again afterwards.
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
#include "miscadmin.h"
#include "pg/repair/statements.h"
#include "utils/rel.h"
#include "utils/resowner.h"
#include "utils/snapmgr.h"

/* Of a batch that meets a deadlock, or a row that is changing partition. */
#define MAX_BATCH_TRIES 10

/* Of the UPDATE of one row, which others update first. */
#define MAX_ROW_TRIES 3

/* Reading the rows again after an UPDATE. */
typedef struct Review
{
	const TableRows *tried; /* the addresses that it was given, in order */
	TableRows *retries;		/* rows that have moved from there, unmended */
	RepairCounts *counts;
	int64 nseen;
	int64 nours; /* of those seen, how many this transaction wrote */
} Review;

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

/* Where the rows are for the active snapshot, as far as can be told. */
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
	qsort(latest.tids, latest.count, sizeof(ItemPointerData), compare_tids);
	return latest;
}

static void
review_row(TupleTableSlot *row, const struct varlena *invalid, void *state)
{
	Review *review = state;
	ItemPointer tid =
		(ItemPointer) DatumGetPointer(row->tts_values[SELECTED_TID]);
	bool is_ours = TransactionIdIsCurrentTransactionId(
		DatumGetTransactionId(row->tts_values[SELECTED_XMIN]));

	review->nseen++;
	review->nours += is_ours;
	if (invalid == NULL)
		review->counts->repaired += is_ours;
	else if (is_ours || bsearch(tid, review->tried->tids, review->tried->count,
								sizeof(ItemPointerData), compare_tids) != NULL)
		review->counts->remaining++;
	else
		review->retries->tids[review->retries->count++] = *tid;
}

/* Leaves in "rows" those that are to be tried again. */
static void
try_table_rows(const RepairJob *job, Relation table, TableRows *rows,
			   RepairCounts *counts)
{
	TableRows tried;
	TableRows latest;
	Review review = {&tried, rows, counts, 0, 0};
	int64 nwritten;
	int64 nmoved;

	PushActiveSnapshot(GetTransactionSnapshot());
	tried = follow_updates(table, rows);
	nwritten = update_table_rows(job, &tried);
	PopActiveSnapshot();

	PushActiveSnapshot(GetTransactionSnapshot());
	latest = follow_updates(table, &tried);
	rows->count = 0;
	select_table_rows(job, &latest, review_row, &review);
	PopActiveSnapshot();

	/* Rows that we wrote and cannot see have gone to other partitions. */
	nmoved = Min(nwritten - review.nours, tried.count - review.nseen);
	counts->repaired += Max(nmoved, 0);
	counts->lost += tried.count - review.nseen;
}

/* Adds the addresses that still hold the same version, dead or alive. */
static void
collect_intact(Relation table, const RowAddress *addresses, int count,
			   TableRows *rows)
{
	TableScanDesc scan = table_beginscan_tid(table, SnapshotAny);
	TupleTableSlot *slot = table_slot_create(table, NULL);

	for (int i = 0; i < count; i++)
	{
		ItemPointerData tid = addresses[i].tid;
		bool is_null;

		CHECK_FOR_INTERRUPTS();
		if (addresses[i].filenode == table->rd_rel->relfilenode &&
			table_tuple_tid_valid(scan, &tid) &&
			table_tuple_fetch_row_version(table, &tid, SnapshotAny, slot) &&
			DatumGetTransactionId(slot_getsysattr(
				slot, MinTransactionIdAttributeNumber, &is_null)) ==
				addresses[i].xmin)
			rows->tids[rows->count++] = tid;
	}
	ExecDropSingleTupleTableSlot(slot);
	table_endscan(scan);
}

/* The addresses are all in one table, which may have been dropped. */
static void
repair_table_rows(const RepairJob *job, const RowAddress *addresses, int count,
				  RepairCounts *counts)
{
	Relation table = try_table_open(addresses->table, RowExclusiveLock);
	TableRows rows = {addresses->table, NULL,
					  palloc(count * sizeof(ItemPointerData)), 0};

	if (table == NULL)
	{
		counts->lost += count;
		return;
	}
	collect_intact(table, addresses, count, &rows);
	counts->lost += count - rows.count;

	rows.table_sql = name_table_to_update(job, table);
	for (int i = 0; i < MAX_ROW_TRIES && rows.count > 0; i++)
		try_table_rows(job, table, &rows, counts);
	counts->lost += rows.count;
	table_close(table, NoLock);
}

static RepairCounts
repair_by_table(const RepairJob *job, const RowAddress *rows, int count)
{
	RepairCounts counts = {0};

	for (int first = 0, end = 1; first < count; end++)
	{
		if (end < count && rows[end].table == rows[first].table)
			continue;
		repair_table_rows(job, &rows[first], end - first, &counts);
		first = end;
	}
	return counts;
}

/* Returns the error, once all that the try did has been undone, or NULL. */
static ErrorData *
try_batch(const RepairJob *job, const RowAddress *rows, int count,
		  RepairCounts *counts)
{
	MemoryContext context = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	ErrorData *volatile error = NULL;

	BeginInternalSubTransaction(NULL);
	MemoryContextSwitchTo(context);
	PG_TRY();
	{
		*counts = repair_by_table(job, rows, count);
		ReleaseCurrentSubTransaction();
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(context);
		error = CopyErrorData();
		FlushErrorState();
		RollbackAndReleaseCurrentSubTransaction();
	}
	PG_END_TRY();
	MemoryContextSwitchTo(context);
	CurrentResourceOwner = owner;
	return error;
}

/* PostgreSQL's own detail, for a constraint that it names, shows the row. */
static void
reword_refusal(const RepairJob *job, ErrorData *error)
{
	bool keeps_detail = error->detail != NULL && error->table_name == NULL;

	error->detail = psprintf("%s%s%s", error->message, keeps_detail ? "\n" : "",
							 keeps_detail ? error->detail : "");
	error->message =
		psprintf("a constraint of \"%s\" refuses a repaired row: loosen or "
				 "move the constraint first",
				 job->column.relation_name);
	error->hint = pstrdup(
		"Enforce a schema that accepts both the old rows and the new, or enforce the new one with validate => false. Then call jsonschema_repair again.");
	error->context = NULL;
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
		if (ERRCODE_TO_CATEGORY(error->sqlerrcode) ==
			ERRCODE_INTEGRITY_CONSTRAINT_VIOLATION)
			reword_refusal(job, error);
		if (tries == MAX_BATCH_TRIES ||
			(error->sqlerrcode != ERRCODE_T_R_SERIALIZATION_FAILURE &&
			 error->sqlerrcode != ERRCODE_T_R_DEADLOCK_DETECTED))
			ReThrowError(error);
	}
}
