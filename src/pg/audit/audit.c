/*
 * audit.c
 *		jsonschema_audit(): a row for each cause in each invalid row.
 */
#include "postgres.h"

#include "pg/audit/scan.h"
#include "pg/common/rows.h"

/* One huge document should not bury the rest. */
#define MAX_CAUSES_PER_ROW 1000

typedef struct Listing
{
	ReturnSetInfo *result;
	int64 rows_cut_short;
} Listing;

static bool
list_finding(const Finding *finding, void *state)
{
	Listing *listing = state;

	if (finding->ordinal > MAX_CAUSES_PER_ROW)
	{
		listing->rows_cut_short++;
		return false;
	}
	rows_add(listing->result,
			 (NullableDatum[]){
				 nullable_pointer(finding->key),
				 nullable_text(finding->cause != NULL ?
								   cause_instance_location(finding->cause) :
								   ""),
				 nullable_text(finding_keyword_location(finding)),
				 nullable_text(finding_keyword(finding)),
				 nullable_text(finding_message(finding))});
	return true;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_audit);
Datum
jsonschema_audit(PG_FUNCTION_ARGS)
{
	Listing listing = {rows_begin(fcinfo), 0};
	int64 max_rows =
		PG_NARGS() <= AUDIT_MAX_ROWS || PG_ARGISNULL(AUDIT_MAX_ROWS) ?
			PG_INT64_MAX :
			PG_GETARG_INT64(AUDIT_MAX_ROWS);

	if (max_rows < 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("max_rows must not be negative")));
	audit_scan(fcinfo, max_rows, list_finding, &listing);
	if (listing.rows_cut_short > 0)
		ereport(NOTICE,
				(errmsg_plural("%lld row has more errors than the %d listed",
							   "%lld rows have more errors than the %d listed",
							   listing.rows_cut_short,
							   (long long) listing.rows_cut_short,
							   MAX_CAUSES_PER_ROW),
				 errhint("jsonschema_audit_summary() leaves none out.")));
	return (Datum) 0;
}
