/*
 * backlog.c
 *		Finding the invalid rows, and keeping their addresses across commits.
 *
 * The scan is an audit's: it has the same condition, may run in parallel, and
 * tells of its progress in the same way.  Past work_mem the addresses go to a
 * temporary file, which no transaction owns, so backlog_clear() must be called
 * whatever happens.  A tuplestore will not do: it flushes its file in order to
 * close it, and so cannot close one that has met temp_file_limit or a full
 *disk.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "pg/audit/progress.h"
#include "pg/repair/document.h"
#include "pg/repair/statements.h"
#include "utils/memutils.h"
#include "utils/wait_event.h"

#define FIRST_BUFFER_CAPACITY 1024

typedef struct BacklogScan
{
	Backlog *backlog;
	const RepairJob *job;
	RowsToList listing;
	RepairCounts *counts;
	AuditProgress progress;
} BacklogScan;

static void
spill_buffer(Backlog *backlog)
{
	int size = backlog->nbuffered * (int) sizeof(RowAddress);

	if (backlog->file == 0)
		backlog->file = OpenTemporaryFile(true);
	if (FileWrite(backlog->file, (char *) backlog->buffer, size,
				  backlog->nfiled * (int64) sizeof(RowAddress),
				  WAIT_EVENT_BUFFILE_WRITE) != size)
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not write to file \"%s\": %m",
							   FilePathName(backlog->file))));
	backlog->nfiled += backlog->nbuffered;
	backlog->nbuffered = 0;
}

static void
make_room_in_buffer(Backlog *backlog)
{
	Size doubled = 2 * (Size) backlog->buffer_capacity * sizeof(RowAddress);

	if (doubled > Min(work_mem * (Size) 1024, MaxAllocSize))
		spill_buffer(backlog);
	else
	{
		backlog->buffer = repalloc(backlog->buffer, doubled);
		backlog->buffer_capacity *= 2;
	}
}

static void
list_or_count_row(BacklogScan *scan, RowAddress address,
				  const struct varlena *document)
{
	const RepairJob *job = scan->job;
	Backlog *backlog = scan->backlog;

	scan->counts->spoiled += is_side_effect(job, address.xmin);
	if (scan->listing == LIST_NONE ||
		(scan->listing == LIST_MENDABLE &&
		 mend_stored_document(job->schema, document,
							  job->column.type == JSONOID,
							  job->remedies) == NULL))
	{
		count_remaining_row(job, document, scan->counts);
		return;
	}
	if (backlog->nbuffered == backlog->buffer_capacity)
		make_room_in_buffer(backlog);
	backlog->buffer[backlog->nbuffered++] = address;
	backlog->count++;
}

static void
note_invalid_row(TupleTableSlot *row, const struct varlena *invalid,
				 void *state)
{
	BacklogScan *scan = state;

	if (invalid != NULL)
		list_or_count_row(scan, selected_address(row), invalid);
	scan->progress.invalid_rows += invalid != NULL;
	progress_count(&scan->progress, invalid != NULL ? 1 : SAMPLING_INTERVAL);
}

/* What the backlog keeps goes in the given context. */
void
backlog_fill(Backlog *backlog, const RepairJob *job, RowsToList listing,
			 RepairCounts *counts, MemoryContext context)
{
	AuditProgress *outer_audit = current_audit;
	BacklogScan scan = {backlog, job, listing, counts,
						progress_begin("repairing", &job->column)};

	backlog->buffer =
		MemoryContextAlloc(context, FIRST_BUFFER_CAPACITY * sizeof(RowAddress));
	backlog->buffer_capacity = FIRST_BUFFER_CAPACITY;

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
	int from_file = (int) Max(Min(backlog->nfiled - backlog->ntaken, count), 0);
	int size = from_file * (int) sizeof(RowAddress);

	if (from_file > 0 && FileRead(backlog->file, (char *) rows, size,
								  backlog->ntaken * (int64) sizeof(RowAddress),
								  WAIT_EVENT_BUFFILE_READ) != size)
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not read file \"%s\": %m",
							   FilePathName(backlog->file))));
	for (int i = from_file; i < count; i++)
		rows[i] = backlog->buffer[backlog->ntaken + i - backlog->nfiled];
	backlog->ntaken += count;
	backlog->count -= count;
	return rows;
}

void
backlog_clear(Backlog *backlog)
{
	Backlog old = *backlog;

	*backlog = (Backlog){.buffer = NULL};
	if (old.file != 0)
		FileClose(old.file);
	if (old.buffer != NULL)
		pfree(old.buffer);
}
