/*
 * spoiled.c
 *		Rows that were counted as repaired, and that a trigger then spoiled.
 *
 * A batch reviews its own rows, but its triggers and rules can write any row,
 * such as one of an earlier batch.  Keeping every repaired row's address would
 * not help, as an address cannot be followed for long.  So after batches with
 * such side effects the table is scanned again, and the counts are compared.
 */
#include "postgres.h"

#include "access/xact.h"
#include "pg/repair/job.h"

static int
xid_offset(const RepairJob *job, TransactionId xid)
{
	return (int) (xid - job->first_xid);
}

/* Call this before a batch commits.  The context must outlive the commit. */
void
note_side_effects(RepairJob *job, MemoryContext context)
{
	TransactionId *children;
	int nchildren = xactGetCommittedChildren(&children);
	MemoryContext caller = MemoryContextSwitchTo(context);

	/* A batch writes in subtransactions, which are numbered after this. */
	if (job->xids == NULL)
		job->first_xid = GetTopTransactionId();
	for (int i = 0; i < nchildren; i++)
	{
		if (xid_offset(job, children[i]) >= 0)
			job->xids = bms_add_member(job->xids, xid_offset(job, children[i]));
	}
	MemoryContextSwitchTo(caller);
}

bool
is_side_effect(const RepairJob *job, TransactionId xmin)
{
	return xid_offset(job, xmin) >= 0 &&
		   bms_is_member(xid_offset(job, xmin), job->xids);
}

/*
 * If 10 rows were found, 9 were counted as repaired and 3 remain, then 2 are
 * too many.  They are our doing only as far as we wrote the invalid rows:
 * other sessions may have added some.
 */
int64
count_undone_repairs(const RepairCounts *counts, int64 nfound)
{
	int64 excess = counts->repaired + counts->remaining - nfound;

	return Max(Min(excess, Min(counts->spoiled, counts->repaired)), 0);
}
