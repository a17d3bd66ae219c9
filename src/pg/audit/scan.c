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
#include "json/build.h"
#include "json/print.h"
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
	List *checks;	/* of ColumnCheck */
	List *schemas;	/* each one's CachedSchema, or NULL for a map */
	int64 max_rows; /* invalid ones */
	FindingReceiver receiver;
	void *state;			   /* the receiver's */
	Finding finding;		   /* about the row in hand */
	bool wants_more;		   /* of the findings in that row */
	MemoryContext row_context; /* reset after each row */
	AuditProgress progress;
} AuditScan;

static bool
receive_cause(const Cause *cause, void *state)
{
	AuditScan *scan = state;

	scan->finding.ordinal++;
	scan->finding.cause = cause;
	scan->wants_more = scan->receiver(&scan->finding, scan->state);
	return scan->wants_more;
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

static const char *
describe_unknown_tag(const text *tag)
{
	if (tag == NULL)
		return "a null tag has no schema";
	return psprintf("tag %s has no schema",
					json_excerpt(json_make_string(VARDATA_ANY(tag),
												  VARSIZE_ANY_EXHDR(tag))));
}

/*
 * The i'th check's schema for a row, or NULL if the check is not for it.  If
 * its tag alone rules the row out, this sets the finding's "problem".
 */
static CachedSchema *
schema_for_row(AuditScan *scan, int i, const TupleTableSlot *row)
{
	const ColumnCheck *check = list_nth(scan->checks, i);
	int pair = 2 + 2 * i;
	const text *tag;
	CachedSchema *schema;
	int line;

	scan->finding.problem = NULL;
	if (!DatumGetBool(row->tts_values[pair]))
		return NULL;
	if (!OidIsValid(check->map))
		return list_nth(scan->schemas, i);
	tag = row->tts_isnull[pair + 1] ? NULL :
									  DatumGetTextPP(row->tts_values[pair + 1]);
	line = pin_site_choose(check->site, tag);
	schema = pin_site_schema(check->site, line);
	if (pin_site_is_fallback(check->site, line) &&
		cached_report_program(schema)->root->source->schema.kind == KIND_FALSE)
		scan->finding.problem = describe_unknown_tag(tag);
	return schema;
}

/* Returns false if the row turns out to be valid. */
static bool
explain_row(AuditScan *scan, const TupleTableSlot *row)
{
	JsonValue document = JSON_ABSENT;
	bool is_invalid = false;

	read_row_document(scan, row->tts_values[1], &document);
	if (scan->finding.problem != NULL)
	{
		receive_cause(NULL, scan);
		return true;
	}
	scan->wants_more = true;
	for (int i = 0; i < list_length(scan->checks) && scan->wants_more; i++)
	{
		CachedSchema *schema = schema_for_row(scan, i, row);

		if (schema == NULL || program_accepts(schema->program, document))
			continue;
		is_invalid = true;
		find_causes(cached_report_program(schema), document, receive_cause,
					scan);
	}
	return is_invalid;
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
	is_invalid = !slot->tts_isnull[1] && explain_row(scan, slot);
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
	ColumnCheck given = {0};
	ListCell *cell;
	bool had_to_wait;
	MemoryContext caller;

	if (PG_ARGISNULL(AUDIT_RELATION) || PG_ARGISNULL(AUDIT_COLUMN) ||
		(PG_NARGS() > AUDIT_SCHEMA && PG_ARGISNULL(AUDIT_SCHEMA)))
		return;

	caller = scratch_begin();
	had_to_wait = lock_for_audit(PG_GETARG_OID(AUDIT_RELATION));
	scan.column = find_json_column(PG_GETARG_OID(AUDIT_RELATION),
								   NameStr(*PG_GETARG_NAME(AUDIT_COLUMN)));
	scan.row_context = AllocSetContextCreate(
		CurrentMemoryContext, "jsonschema audit row", ALLOCSET_DEFAULT_SIZES);
	scan.progress = progress_begin("auditing", &scan.column);
	if (PG_NARGS() > AUDIT_SCHEMA)
		given.value = PG_GETARG_JSONSCHEMA(AUDIT_SCHEMA);
	scan.checks = given.value != NULL ? list_make1(&given) :
										find_column_checks(&scan.column, true);
	foreach(cell, scan.checks)
	{
		const ColumnCheck *check = lfirst(cell);

		scan.schemas = lappend(
			scan.schemas,
			check->value != NULL ? hold_for_context(check->value) : NULL);
		if (foreach_current_index(cell) > 0 && check->tables == NIL)
			scan.progress.checks_per_row++;
	}

	PG_TRY();
	{
		current_audit = &scan.progress;
		run_audit_query(&scan.column, scan.checks, max_rows == 0, had_to_wait,
						&scan.destination);
	}
	PG_FINALLY();
	{
		current_audit = outer_audit;
	}
	PG_END_TRY();
	scratch_end(caller);
}
