/*
 * assert.c
 *		jsonb_assert_schema(): a verdict, or an error that says where and why.
 *
 * A role may be allowed to update a row that it cannot read, and errors reach
 * the server's log, so the error holds no value from the document.  Clients
 * parse its DETAIL, whose form doc/errors.md gives.
 */
#include "postgres.h"

#include "json/print.h"
#include "json/unicode.h"
#include "pg/cache/call_site.h"
#include "pg/common/instance.h"
#include "run/report/cause.h"

#define MAX_CAUSES_SHOWN 5
#define MAX_LOCATION_BYTES 1000

/* Different causes can read the same.  We look at no more than this many. */
#define MAX_CAUSES_READ 50

typedef struct DetailLines
{
	StringInfoData text; /* lines, with a newline before and after each */
	int nshown;
	int nread;
} DetailLines;

/* As a JSON string if it holds what ends a location or a line. */
static void
append_location(StringInfo out, const char *location)
{
	int length = (int) strlen(location);

	if (length > MAX_LOCATION_BYTES)
		location = psprintf(
			"%.*s...", json_clip_length(location, length, MAX_LOCATION_BYTES),
			location);
	if (length == 0)
		appendStringInfoString(out, "(root)");
	else if (strstr(location, ": ") != NULL ||
			 strpbrk(location, "\n\r") != NULL)
		json_append_string(out, location, (int) strlen(location));
	else
		appendStringInfoString(out, location);
}

static bool
add_detail_line(const Cause *cause, void *state)
{
	DetailLines *detail = state;
	StringInfoData line;

	initStringInfo(&line);
	appendStringInfoChar(&line, '\n');
	append_location(&line, cause_instance_location(cause));
	appendStringInfo(&line, ": %s\n", cause_message(cause, HIDE_VALUES));
	if (strstr(detail->text.data, line.data) == NULL &&
		detail->nshown++ < MAX_CAUSES_SHOWN)
		appendStringInfoString(&detail->text, line.data + 1);
	return detail->nshown <= MAX_CAUSES_SHOWN &&
		   ++detail->nread < MAX_CAUSES_READ;
}

static pg_noinline void
refuse_instance(CachedSchema *schema, JsonValue instance)
{
	const SchemaBundle *bundle = schema->bundle;
	DetailLines detail = {.nshown = 0};

	initStringInfo(&detail.text);
	appendStringInfoChar(&detail.text, '\n');
	find_causes(cached_report_program(schema), instance, add_detail_line,
				&detail);
	ereport(
		ERROR,
		(errcode(ERRCODE_CHECK_VIOLATION),
		 bundle->name != NULL ?
			 errmsg("document does not match schema \"%s@%d\"", bundle->name,
					bundle->version) :
			 errmsg("document does not match the schema"),
		 errdetail_internal("%.*s", Max(detail.text.len - 2, 0),
							detail.text.data + 1),
		 detail.nshown > MAX_CAUSES_SHOWN ?
			 errhint(
				 "There are more causes, which jsonb_schema_errors() lists.") :
			 0));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_assert_schema);
Datum
jsonb_assert_schema(PG_FUNCTION_ARGS)
{
	CachedSchema *schema = schema_argument(fcinfo, FORM_JSONSCHEMA);
	struct varlena *instance = jsonb_argument(fcinfo, 1);

	if (unlikely(!program_accepts(schema->program, json_root(instance))))
		refuse_instance(schema, json_root(instance));
	PG_FREE_IF_COPY(instance, 1);
	PG_RETURN_BOOL(true);
}
