/*
 * scan.c
 *		Explaining the rows that an audit's query returns.
 *
 * A cursor would rule out a parallel scan, and SPI's table of results would
 * grow without bound.  So the query runs to its end and hands each row to a
 * DestReceiver of ours, which keeps nothing.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "json/scratch.h"
#include "pg/audit/progress.h"
#include "pg/audit/query.h"
#include "pg/audit/scan.h"
#include "pg/cache/cache.h"
#include "pg/common/catch.h"
#include "pg/common/instance.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

typedef struct AuditScan
{
	DestReceiver destination; /* must be first */
	JsonColumn column;
	CachedSchema *schema; /* held */
	int64 max_rows;		  /* invalid ones */
	FindingReceiver receiver;
	void *state;			   /* the receiver's */
	Finding finding;		   /* about the row in hand */
	MemoryContext row_context; /* reset after each row */
	AuditProgress progress;
} AuditScan;

static bool
receive_cause(const Cause *cause, void *state)
{
	AuditScan *scan = state;

	scan->finding.ordinal++;
	scan->finding.cause = cause;
	return scan->receiver(&scan->finding, scan->state);
}

/* For a PG_CATCH(): the error in words, if it is the document's own fault. */
static char *
catch_unreadable(MemoryContext context)
{
	const ErrorData *error = catch_error(context, DATA_ERRORS);

	return psprintf("the document cannot be read: %s%s%s", error->message,
					error->detail != NULL ? ": " : "",
					error->detail != NULL ? error->detail : "");
}

/* json may hold what jsonb cannot, such as \u0000.  That sets "problem". */
static void
read_row_document(AuditScan *scan, Datum datum, JsonValue *document)
{
	const struct varlena *value = PG_DETOAST_DATUM_PACKED(datum);

	PG_TRY();
	{
		*document = column_document(value, scan->column.type == JSONOID);
		json_require_unicode(*document);
	}
	PG_CATCH();
	{
		scan->finding.problem = catch_unreadable(scan->row_context);
	}
	PG_END_TRY();
}

/* Returns false if the row turns out to be valid. */
static bool
explain_row(AuditScan *scan, Datum datum)
{
	JsonValue document = JSON_ABSENT;

	read_row_document(scan, datum, &document);
	if (scan->finding.problem != NULL)
		receive_cause(NULL, scan);
	else if (!program_accepts(scan->schema->program, document))
		find_causes(cached_report_program(scan->schema), document,
					receive_cause, scan);
	else
		return false;
	return true;
}

static void
name_row_in_error(void *arg)
{
	Jsonb *key = ((const Finding *) arg)->key;

	if (key != NULL)
		errcontext("while auditing row %s",
				   JsonbToCString(NULL, &key->root, 0));
}

static bool
receive_row(TupleTableSlot *slot, DestReceiver *self)
{
	AuditScan *scan = (AuditScan *) self;
	MemoryContext caller = MemoryContextSwitchTo(scan->row_context);
	ErrorContextCallback on_error = {error_context_stack, name_row_in_error,
									 &scan->finding};
	bool is_invalid;

	slot_getallattrs(slot);
	scan->finding = (Finding){.row = scan->progress.invalid_rows + 1,
							  .key = slot->tts_isnull[0] ?
										 NULL :
										 DatumGetJsonbP(slot->tts_values[0])};

	/* A view may give a null here, and something else to the filter. */
	error_context_stack = &on_error;
	is_invalid = !slot->tts_isnull[1] && explain_row(scan, slot->tts_values[1]);
	error_context_stack = on_error.previous;

	scan->progress.invalid_rows += is_invalid;
	progress_count(&scan->progress, is_invalid ? 1 : SAMPLING_INTERVAL);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(scan->row_context);
	return scan->progress.invalid_rows < scan->max_rows;
}

static void
ignore_startup(DestReceiver *self, int operation, TupleDesc columns)
{
}

static void
ignore_end(DestReceiver *self)
{
}

/* Returns true if another transaction was in the way. */
static bool
lock_for_audit(Oid relation)
{
	if (ConditionalLockRelationOid(relation, AccessShareLock))
		return false;
	LockRelationOid(relation, AccessShareLock);
	return true;
}

/* A null argument gives no findings. */
void
audit_scan(FunctionCallInfo fcinfo, int64 max_rows, FindingReceiver receiver,
		   void *state)
{
	AuditProgress *outer_audit = current_audit;
	AuditScan scan = {.destination = {receive_row, ignore_startup, ignore_end,
									  ignore_end, DestNone},
					  .max_rows = max_rows,
					  .receiver = receiver,
					  .state = state};
	const Jsonschema *schema;
	bool had_to_wait;
	MemoryContext caller;

	if (PG_ARGISNULL(AUDIT_RELATION) || PG_ARGISNULL(AUDIT_COLUMN) ||
		PG_ARGISNULL(AUDIT_SCHEMA))
		return;

	caller = scratch_begin();
	had_to_wait = lock_for_audit(PG_GETARG_OID(AUDIT_RELATION));
	scan.column = find_json_column(PG_GETARG_OID(AUDIT_RELATION),
								   NameStr(*PG_GETARG_NAME(AUDIT_COLUMN)));
	scan.row_context = AllocSetContextCreate(
		CurrentMemoryContext, "jsonschema audit row", ALLOCSET_DEFAULT_SIZES);
	scan.progress = progress_begin("auditing", &scan.column);
	schema = PG_GETARG_JSONSCHEMA(AUDIT_SCHEMA);
	scan.schema = cache_hold(FORM_JSONSCHEMA, (const struct varlena *) schema);

	PG_TRY();
	{
		current_audit = &scan.progress;
		run_audit_query(&scan.column, schema, max_rows == 0, had_to_wait,
						&scan.destination);
	}
	PG_FINALLY();
	{
		current_audit = outer_audit;
		cache_release(scan.schema);
	}
	PG_END_TRY();
	scratch_end(caller);
}
