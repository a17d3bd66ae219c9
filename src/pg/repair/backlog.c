/*
 * backlog.c
 *		Finding the invalid rows, and keeping their addresses across commits.
 *
 * The scan is an audit's: it has the same condition, may run in parallel, and
 * tells of its progress in the same way.  Past work_mem the addresses go to a
 * temporary file, which no transaction owns, so backlog_clear() must be called
 * whatever happens.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "compat.h"
#include "executor/tuptable.h"
#include "miscadmin.h"
#include "pg/audit/progress.h"
#include "pg/repair/document.h"
#include "pg/repair/statements.h"

typedef struct BacklogScan
{
	Backlog *backlog;
	const RepairJob *job;
	bool sifts;
	RepairCounts *counts;
	AuditProgress progress;
} BacklogScan;

static void
note_invalid_row(TupleTableSlot *row, const struct varlena *invalid,
				 void *state)
{
	BacklogScan *scan = state;
	const RepairJob *job = scan->job;

	if (invalid != NULL &&
		(!scan->sifts ||
		 mend_stored_document(job->schema, invalid, job->column.type == JSONOID,
							  job->remedies) != NULL))
	{
		tuplestore_putvalues(scan->backlog->rows, scan->backlog->columns,
							 row->tts_values, row->tts_isnull);
		scan->backlog->count++;
	}
	else if (invalid != NULL)
		count_remaining_row(job, invalid, scan->counts);
	scan->progress.invalid_rows += invalid != NULL;
	progress_count(&scan->progress, invalid != NULL ? 1 : SAMPLING_INTERVAL);
}

/* The columns that are selected before the document. */
static TupleDesc
describe_address(void)
{
	static const Oid types[SELECTED_DOCUMENT] = {OIDOID, OIDOID, TIDOID,
												 XIDOID};
	TupleDesc columns = CreateTemplateTupleDesc(lengthof(types));

	for (int i = 0; i < columns->natts; i++)
		TupleDescInitEntry(columns, (AttrNumber) (i + 1), NULL, types[i], -1,
						   0);
	TupleDescFinalize(columns);
	return columns;
}

/*
 * If it sifts, it leaves out the rows that cannot be mended, and counts them as
 * remaining.  What the backlog keeps goes in the given context.
 */
void
backlog_fill(Backlog *backlog, const RepairJob *job, bool sifts,
			 RepairCounts *counts, MemoryContext context)
{
	AuditProgress *outer_audit = current_audit;
	BacklogScan scan = {backlog, job, sifts, counts,
						progress_begin("repairing", &job->column)};
	MemoryContext caller = MemoryContextSwitchTo(context);

	backlog->columns = describe_address();
	backlog->rows = tuplestore_begin_heap(false, true, work_mem);
	MemoryContextSwitchTo(caller);

	PG_TRY();
	{
		current_audit = &scan.progress;
		select_suspect_rows(job, note_invalid_row, &scan);
	}
	PG_FINALLY();
	{
		current_audit = outer_audit;
	}
	PG_END_TRY();
}

/* The next addresses, of which there must be so many. */
RowAddress *
backlog_take(Backlog *backlog, int count)
{
	RowAddress *rows = palloc(count * sizeof(RowAddress));
	TupleTableSlot *slot =
		MakeSingleTupleTableSlot(backlog->columns, &TTSOpsMinimalTuple);

	for (int i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!tuplestore_gettupleslot(backlog->rows, true, false, slot))
			elog(ERROR, "the list of rows to repair ended early");
		slot_getallattrs(slot);
		rows[i] = selected_address(slot);
	}
	ExecDropSingleTupleTableSlot(slot);
	backlog->count -= count;
	return rows;
}

void
backlog_clear(Backlog *backlog)
{
	Tuplestorestate *rows = backlog->rows;

	*backlog = (Backlog){.rows = NULL};
	if (rows != NULL)
		tuplestore_end(rows);
}
