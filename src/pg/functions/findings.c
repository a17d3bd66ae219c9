/*
 * findings.c
 *		jsonschema_lint(), and the warnings that registering a schema raises.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "lint/probe.h"
#include "pg/cache/call_site.h"
#include "pg/common/rows.h"
#include "pg/functions/findings.h"
#include "schema/link.h"
#include "utils/builtins.h"

#define MAX_WARNINGS 3

/* The prover's steps.  What it cannot settle in them goes unreported. */
#define STEPS_ON_REQUEST 5000000
#define STEPS_FOR_WARNINGS 200000

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_lint);
Datum
jsonschema_lint(PG_FUNCTION_ARGS)
{
	const Jsonschema *value =
		cached_value(schema_argument(fcinfo, FORM_JSONSCHEMA));
	ReturnSetInfo *rows = rows_begin(fcinfo);
	MemoryContext caller = scratch_begin();

	/* The cache's graph would keep what the probe leaves in its context. */
	const SchemaGraph *graph =
		schema_link(stored_unpack(value), &(LinkOptions){.is_checked = true});
	List *findings = probe_schema(graph, schema_lint(graph), STEPS_ON_REQUEST);
	ListCell *cell;

	foreach(cell, findings)
	{
		const LintFinding *finding = lfirst(cell);

		rows_add(rows, (NullableDatum[]){nullable_text(finding->location),
										 nullable_text(finding->rule),
										 nullable_text(finding->message)});
	}
	scratch_end(caller);
	return (Datum) 0;
}

/*
 * Warns of the first few urgent findings, and returns how many.  The last says
 * where the rest are. The name is NULL for a schema that is written in place.
 */
int
warn_of_mistakes(const SchemaGraph *graph, const char *name, int version)
{
	List *findings =
		probe_schema(graph, schema_lint(graph), STEPS_FOR_WARNINGS);
	const char *subject = name != NULL ? psprintf(" \"%s\"", name) : "";
	const char *argument =
		name != NULL ? quote_literal_cstr(psprintf("%s@%d", name, version)) :
					   "...";
	List *urgent = NIL;
	ListCell *cell;

	foreach(cell, findings)
	{
		LintFinding *finding = lfirst(cell);

		if (finding->is_urgent && list_length(urgent) < MAX_WARNINGS)
			urgent = lappend(urgent, finding);
	}
	foreach(cell, urgent)
	{
		const LintFinding *finding = lfirst(cell);

		ereport(
			WARNING,
			(errcode(ERRCODE_WARNING),
			 errmsg("JSON schema%s at %s: %s", subject,
					finding->location[0] != '\0' ? finding->location :
												   "its root",
					finding->message),
			 finding == llast(urgent) ?
				 errhint(
					 "SELECT * FROM jsonschema_lint(%s) lists all findings.",
					 argument) :
				 0));
	}
	return list_length(urgent);
}
