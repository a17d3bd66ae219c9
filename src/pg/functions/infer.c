/*
 * infer.c
 *		The support functions of the aggregate jsonschema_infer().
 *
 * The state is a Summary in the aggregate's memory context.  It is NULL until
 * the first document, which is why no rows give NULL.
 */
#include "postgres.h"

#include "fmgr.h"
#include "infer/summary.h"
#include "json/unicode.h"
#include "libpq/pqformat.h"

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_infer_transfn);
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_infer_combinefn);
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_infer_serialfn);
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_infer_deserialfn);
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_infer_finalfn);

#define PG_GETARG_SUMMARY(n) ((Summary *) PG_GETARG_POINTER(n))

static MemoryContext
require_aggregate(FunctionCallInfo fcinfo)
{
	MemoryContext context;

	if (!AggCheckCallContext(fcinfo, &context))
		elog(ERROR, "aggregate function called in non-aggregate context");
	return context;
}

/* The state, which is made in the current memory context if there is none. */
static Summary *
find_state(FunctionCallInfo fcinfo, double tolerance)
{
	if (PG_ARGISNULL(0))
		return summary_create(0, tolerance);
	if (PG_GETARG_SUMMARY(0)->tolerance != tolerance)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("tolerance must be the same for all rows")));
	return PG_GETARG_SUMMARY(0);
}

/* The one-argument form tolerates nothing. */
static double
tolerance_argument(FunctionCallInfo fcinfo)
{
	if (PG_NARGS() < 3)
		return 0;
	if (PG_ARGISNULL(2) ||
		!(PG_GETARG_FLOAT8(2) >= 0 && PG_GETARG_FLOAT8(2) < 1))
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("tolerance must be at least 0 and less than 1"),
				 errhint("It is a share: for one in a thousand, give 0.001.")));
	return PG_GETARG_FLOAT8(2);
}

static Datum
keep_state(FunctionCallInfo fcinfo)
{
	fcinfo->isnull = PG_ARGISNULL(0);
	return PG_GETARG_DATUM(0);
}

Datum
jsonschema_infer_transfn(PG_FUNCTION_ARGS)
{
	double tolerance = tolerance_argument(fcinfo);
	JsonValue document;
	MemoryContext caller;
	Summary *state;

	if (PG_ARGISNULL(1))
		return keep_state(fcinfo);

	/* No schema would match a document that validation cannot read. */
	document = json_root(PG_DETOAST_DATUM_PACKED(PG_GETARG_DATUM(1)));
	json_learn_encoding();
	json_require_unicode(document);

	caller = MemoryContextSwitchTo(require_aggregate(fcinfo));
	state = find_state(fcinfo, tolerance);
	summary_add(state, document);
	MemoryContextSwitchTo(caller);
	PG_RETURN_POINTER(state);
}

Datum
jsonschema_infer_combinefn(PG_FUNCTION_ARGS)
{
	MemoryContext caller;
	Summary *state;

	if (PG_ARGISNULL(1))
		return keep_state(fcinfo);

	caller = MemoryContextSwitchTo(require_aggregate(fcinfo));
	state = find_state(fcinfo, PG_GETARG_SUMMARY(1)->tolerance);
	summary_merge(state, PG_GETARG_SUMMARY(1));
	MemoryContextSwitchTo(caller);
	PG_RETURN_POINTER(state);
}

Datum
jsonschema_infer_serialfn(PG_FUNCTION_ARGS)
{
	StringInfoData out;

	require_aggregate(fcinfo);
	pq_begintypsend(&out);
	summary_send(&out, PG_GETARG_SUMMARY(0));
	PG_RETURN_BYTEA_P(pq_endtypsend(&out));
}

Datum
jsonschema_infer_deserialfn(PG_FUNCTION_ARGS)
{
	bytea *bytes = PG_GETARG_BYTEA_PP(0);
	StringInfoData in = {.data = VARDATA_ANY(bytes),
						 .len = (int) VARSIZE_ANY_EXHDR(bytes)};

	require_aggregate(fcinfo);
	PG_RETURN_POINTER(summary_receive(&in));
}

Datum
jsonschema_infer_finalfn(PG_FUNCTION_ARGS)
{
	require_aggregate(fcinfo);
	PG_RETURN_JSONB_P(summary_render(PG_GETARG_SUMMARY(0)));
}
