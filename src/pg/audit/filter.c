/*
 * filter.c
 *		The condition of an audit's query: might this row be invalid?
 *
 * It runs where the rows are: in the auditing backend, a parallel worker or a
 * remote server.  It is a lossy NOT jsonb_matches_schema(), and the audit
 * checks again whatever it lets through.  Besides invalid rows, that is:
 *
 * - Rows that raise an error.  Only the audit can say which row it was.
 *
 * - Outside the auditing backend, one valid row in SAMPLING_INTERVAL.  These
 *	 wake the audit to report progress when no row fails, and they let a worker
 *	 notice that the audit has had enough.
 *
 * It is declared IMMUTABLE because postgres_fdw sends nothing else to a shard.
 */
#include "postgres.h"

#include "json/error_classes.h"
#include "nodes/supportnodes.h"
#include "pg/audit/filter.h"
#include "pg/audit/progress.h"
#include "pg/cache/call_site.h"
#include "pg/common/instance.h"
#include "pg/pin/pin_site.h"
#include "run/evaluate.h"

/* The planner's default of a third would make a parallel scan look useless. */
#define ASSUMED_INVALID_FRACTION 0.01

bool
is_surely_valid(const Program *program, const struct varlena *document,
				bool is_json)
{
	MemoryContext context = CurrentMemoryContext;
	volatile bool is_valid = false;

	PG_TRY();
	{
		is_valid = program_accepts(program, column_document(document, is_json));
	}
	PG_CATCH();
	{
		dismiss_error(context, DOCUMENT_ERRORS | LIMIT_ERRORS);
	}
	PG_END_TRY();
	return is_valid;
}

/* For a call of (schema, document), or of (map, document, tag). */
const Program *
filter_program(FunctionCallInfo fcinfo)
{
	PinSite *site;
	const text *tag;

	if (PG_NARGS() == 2)
		return schema_argument(fcinfo, FORM_JSONSCHEMA)->program;
	site = pin_site(fcinfo->flinfo, PG_GETARG_OID(0), true);
	if (site == NULL)
		refuse_as_pin(PG_GETARG_OID(0));
	tag = PG_ARGISNULL(2) ? NULL : PG_GETARG_TEXT_PP(2);
	return pin_site_schema(site, pin_site_choose(site, tag))->program;
}

static bool
should_pass(FunctionCallInfo fcinfo, bool is_json)
{
	static uint32 valid_rows = 0;

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		return false;
	if (!is_surely_valid(filter_program(fcinfo), jsonb_argument(fcinfo, 1),
						 is_json))
		return true;
	if (current_audit == NULL)
		return ++valid_rows % SAMPLING_INTERVAL == 0;
	progress_count(current_audit, 1);
	return false;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_audit_filter);
Datum
jsonschema_audit_filter(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(should_pass(fcinfo, false));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_audit_filter_json);
Datum
jsonschema_audit_filter_json(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(should_pass(fcinfo, true));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_audit_filter_support);
Datum
jsonschema_audit_filter_support(PG_FUNCTION_ARGS)
{
	Node *request = (Node *) PG_GETARG_POINTER(0);

	if (!IsA(request, SupportRequestSelectivity))
		PG_RETURN_POINTER(NULL);
	((SupportRequestSelectivity *) request)->selectivity =
		ASSUMED_INVALID_FRACTION;
	PG_RETURN_POINTER(request);
}
