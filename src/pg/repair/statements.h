/*
 * statements.h
 *		The SQL that a repair runs.  The caller is connected to SPI.
 */
#ifndef JSONSCHEMA_REPAIR_STATEMENTS_H
#define JSONSCHEMA_REPAIR_STATEMENTS_H

#include "executor/tuptable.h"
#include "pg/repair/job.h"

/* Some rows of one table. */
typedef struct TableRows
{
	Oid table;
	const char *table_sql; /* the name by which to reach them */
	ItemPointerData *tids;
	int count;
} TableRows;

/* The columns of a row that is selected. */
enum
{
	SELECTED_TABLE,
	SELECTED_FILENODE,
	SELECTED_TID,
	SELECTED_XMIN,
	SELECTED_DOCUMENT
};

/*
 * "invalid" is the row's document, not toasted, or NULL if that is valid.  Both
 * they and the current memory context last only for the call.
 */
typedef void (*RowVerdictReceiver)(TupleTableSlot *row,
								   const struct varlena *invalid, void *state);

extern void check_right_to_repair(const RepairJob *job);
extern void select_suspect_rows(const RepairJob *job,
								RowVerdictReceiver receiver, void *state);
extern void select_table_rows(const RepairJob *job, const TableRows *rows,
							  RowVerdictReceiver receiver, void *state);
extern int64 update_table_rows(const RepairJob *job, const TableRows *rows);

/* The slot's columns must have been fetched. */
static inline RowAddress
selected_address(const TupleTableSlot *row)
{
	return (RowAddress){
		DatumGetObjectId(row->tts_values[SELECTED_TABLE]),
		DatumGetObjectId(row->tts_values[SELECTED_FILENODE]),
		*(ItemPointer) DatumGetPointer(row->tts_values[SELECTED_TID]),
		DatumGetTransactionId(row->tts_values[SELECTED_XMIN])};
}

#endif /* JSONSCHEMA_REPAIR_STATEMENTS_H */
