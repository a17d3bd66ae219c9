/*
 * job.h
 *		What the files of jsonschema_repair() share.  procedure.c says how it
 *		works.
 */
#ifndef JSONSCHEMA_REPAIR_JOB_H
#define JSONSCHEMA_REPAIR_JOB_H

#include "nodes/bitmapset.h"
#include "pg/cache/cache.h"
#include "pg/common/column.h"
#include "storage/fd.h"
#include "storage/itemptr.h"
#include "utils/array.h"

/* One call of the procedure.  All but "column" outlives a commit. */
typedef struct RepairJob
{
	Oid relation;
	AttrNumber column_number;
	CachedSchema *schema; /* held */
	ArrayType *steps;
	int remedies; /* the same, as Remedy bits */
	int batch_size;
	JsonColumn column; /* as it is named in this transaction */

	/* The transactions of batches with side effects, counted from the first. */
	TransactionId first_xid;
	Bitmapset *xids;
} RepairJob;

/* The version of a row that was found to be invalid. */
typedef struct RowAddress
{
	Oid table;	  /* the relation itself, a partition or a child */
	Oid filenode; /* changes if the table is rewritten */
	ItemPointerData tid;
	TransactionId xmin; /* differs if the address is used again */
} RowAddress;

/* The addresses that one scan found.  They outlive a commit too. */
typedef struct Backlog
{
	RowAddress *buffer; /* those found last, or NULL */
	int buffer_capacity;
	int nbuffered;
	File file; /* those found before them, or 0 */
	int64 nfiled;
	int64 ntaken;
	int64 count; /* of those not yet taken */
} Backlog;

/* Which of the invalid rows a scan lists.  It counts the others as remaining.
 */
typedef enum RowsToList
{
	LIST_ALL,
	LIST_MENDABLE,
	LIST_NONE
} RowsToList;

/* What became of some rows. */
typedef struct RepairCounts
{
	int64 repaired;
	int64 remaining; /* still invalid */
	int64 repeating; /* of those, how many repeat a key */
	int64 lost;		 /* deleted, or moved to where we cannot follow */
	int64 spoiled;	 /* found invalid, and last written by one of job->xids */
	bool has_side_effects; /* may rows have changed that were not reviewed? */
} RepairCounts;

/* backlog.c */
extern void backlog_fill(Backlog *backlog, const RepairJob *job,
						 RowsToList listing, RepairCounts *counts,
						 MemoryContext context);
extern RowAddress *backlog_take(Backlog *backlog, int count);
extern void backlog_clear(Backlog *backlog);

/* batch.c */
extern void count_remaining_row(const RepairJob *job,
								const struct varlena *document,
								RepairCounts *counts);
extern RepairCounts repair_batch(const RepairJob *job, RowAddress *rows,
								 int count);

/* spoiled.c */
extern void note_side_effects(RepairJob *job, MemoryContext context);
extern bool is_side_effect(const RepairJob *job, TransactionId xmin);
extern int64 count_undone_repairs(const RepairCounts *counts, int64 nfound);

/* target.c */
extern void open_repair_target(RepairJob *job);
extern void require_local_tables(const RepairJob *job);
extern const char *name_table_to_update(const RepairJob *job, Relation table,
										bool *is_plain);

#endif /* JSONSCHEMA_REPAIR_JOB_H */
