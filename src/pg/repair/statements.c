/*
 * statements.c
 *		Writing and running the statements of a repair.
 *
 * They run with the caller's search path, which triggers may count on, so every
 * name in them is qualified.  All use the active snapshot.  Their addresses
 * are never taken for a constant: a planner that saw how many there are would
 * scan the whole table for each batch.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "nodes/params.h"
#include "pg/audit/filter.h"
#include "pg/common/extension.h"
#include "pg/repair/statements.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

/* The schema, the steps, a table, and addresses in it. */
#define NUM_REPAIR_PARAMETERS 4

#define IS_AT_ADDRESS                                                          \
	"tableoid OPERATOR(pg_catalog.=) $3 AND "                                  \
	"ctid OPERATOR(pg_catalog.=) ANY ($4)"

typedef struct RepairParameters
{
	Oid types[NUM_REPAIR_PARAMETERS];
	Datum values[NUM_REPAIR_PARAMETERS];
} RepairParameters;

typedef struct RowJudge
{
	DestReceiver destination; /* must be first */
	const RepairJob *job;
	RowVerdictReceiver receiver;
	void *state;			   /* the receiver's */
	MemoryContext row_context; /* reset after each row */
} RowJudge;

static RepairParameters
make_repair_parameters(const RepairJob *job, const TableRows *rows)
{
	Datum *tids = palloc(rows->count * sizeof(Datum));
	ArrayType *array;

	for (int i = 0; i < rows->count; i++)
		tids[i] = PointerGetDatum(&rows->tids[i]);
	array = construct_array(tids, rows->count, TIDOID, sizeof(ItemPointerData),
							false, TYPALIGN_SHORT);
	pfree(tids);
	return (RepairParameters){
		{extension_type(), TEXTARRAYOID, OIDOID, TIDARRAYOID},
		{PointerGetDatum(job->schema->key.datum), PointerGetDatum(job->steps),
		 ObjectIdGetDatum(rows->table), PointerGetDatum(array)}};
}

/* Returns how many rows the command processed. */
static int64
run_repair_command(const RepairJob *job, const TableRows *rows, const char *sql)
{
	MemoryContext caller = CurrentMemoryContext;
	RepairParameters parameters = make_repair_parameters(job, rows);
	SPIPlanPtr plan = SPI_prepare_cursor(
		sql, NUM_REPAIR_PARAMETERS, parameters.types, CURSOR_OPT_GENERIC_PLAN);
	int64 processed;

	if (plan == NULL ||
		SPI_execute_snapshot(plan, parameters.values, NULL, GetActiveSnapshot(),
							 InvalidSnapshot, false, true, 0) < 0)
		elog(ERROR, "could not update \"%s\"", job->column.relation_name);
	processed = (int64) SPI_processed;
	SPI_freetuptable(SPI_tuptable);
	SPI_freeplan(plan);
	MemoryContextSwitchTo(caller);
	return processed;
}

/*
 * The document is mended anew for whichever version of the row is replaced.  At
 * the very limit of the stack, one of the two calls may fail alone, and that
 * must not write a null.
 */
static const char *
write_update_sql(const RepairJob *job, const TableRows *rows)
{
	const char *mended =
		psprintf("%s($1, %s, $2)", extension_qualify("jsonschema_repair_value"),
				 job->column.value_sql);

	return psprintf("UPDATE %s SET %s = COALESCE(%s, %s) WHERE " IS_AT_ADDRESS
					" AND %s IS NOT NULL",
					rows->table_sql, quote_identifier(job->column.name), mended,
					job->column.value_sql, mended);
}

/* Raises what the UPDATE would for lack of rights, but fires no trigger. */
void
check_right_to_repair(const RepairJob *job)
{
	TableRows none = {job->relation, job->column.relation_sql, NULL, 0};

	run_repair_command(job, &none,
					   psprintf("EXPLAIN %s", write_update_sql(job, &none)));
}

int64
update_table_rows(const RepairJob *job, const TableRows *rows)
{
	return run_repair_command(job, rows, write_update_sql(job, rows));
}

static bool
judge_row(TupleTableSlot *row, DestReceiver *self)
{
	RowJudge *judge = (RowJudge *) self;
	MemoryContext caller = MemoryContextSwitchTo(judge->row_context);
	const struct varlena *document = NULL;

	slot_getallattrs(row);
	if (!row->tts_isnull[SELECTED_DOCUMENT])
		document = PG_DETOAST_DATUM_PACKED(row->tts_values[SELECTED_DOCUMENT]);
	if (document != NULL &&
		is_surely_valid(judge->job->schema->program, document,
						judge->job->column.type == JSONOID))
		document = NULL;
	judge->receiver(row, document, judge->state);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(judge->row_context);
	return true;
}

static void
run_repair_query(const RepairJob *job, const TableRows *rows,
				 const char *condition, RowVerdictReceiver receiver,
				 void *state)
{
	MemoryContext caller = CurrentMemoryContext;
	RepairParameters parameters = make_repair_parameters(job, rows);
	RowJudge judge = {*None_Receiver, job, receiver, state,
					  AllocSetContextCreate(caller, "jsonschema repair row",
											ALLOCSET_DEFAULT_SIZES)};
	SPIExecuteOptions options = {.params = makeParamList(NUM_REPAIR_PARAMETERS),
								 .read_only = true,
								 .dest = &judge.destination};

	judge.destination.receiveSlot = judge_row;
	for (int i = 0; i < NUM_REPAIR_PARAMETERS; i++)
		options.params->params[i] = (ParamExternData){
			.value = parameters.values[i], .ptype = parameters.types[i]};

	/* A schema that is a constant is looked up only once. */
	options.params->params[0].pflags = PARAM_FLAG_CONST;
	if (SPI_execute_extended(
			psprintf(
				"SELECT tableoid, pg_catalog.pg_relation_filenode(tableoid::pg_catalog.regclass), "
				"ctid, xmin, %s FROM %s WHERE %s",
				job->column.value_sql, rows->table_sql, condition),
			&options) < 0)
		elog(ERROR, "could not scan \"%s\"", job->column.relation_name);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(judge.row_context);
}

/* Every invalid row of the relation, and some valid ones. */
void
select_suspect_rows(const RepairJob *job, RowVerdictReceiver receiver,
					void *state)
{
	TableRows none = {job->relation, job->column.relation_sql, NULL, 0};

	run_repair_query(job, &none,
					 psprintf("%s($1, %s)",
							  extension_qualify("jsonschema_audit_filter"),
							  job->column.value_sql),
					 receiver, state);
}

void
select_table_rows(const RepairJob *job, const TableRows *rows,
				  RowVerdictReceiver receiver, void *state)
{
	run_repair_query(job, rows, IS_AT_ADDRESS, receiver, state);
}
