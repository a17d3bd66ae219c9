/*
 * detail.c
 *		The causes of a refusal, as the DETAIL of an error.
 *
 * A role may be allowed to update a row that it cannot read, and errors reach
 * the server's log, so the text holds no value from the document.  Clients
 * parse it, in the form that doc/errors.md gives.
 */
#include "postgres.h"

#include "json/print.h"
#include "json/unicode.h"
#include "run/report/cause.h"
#include "run/report/detail.h"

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

/* "program" is one for reports, and does not accept the instance. */
RefusalDetail
describe_refusal(const Program *program, JsonValue instance)
{
	DetailLines detail = {.nshown = 0};

	initStringInfo(&detail.text);
	appendStringInfoChar(&detail.text, '\n');
	find_causes(program, instance, add_detail_line, &detail);
	return (RefusalDetail){
		.text = pnstrdup(detail.text.data + 1, Max(detail.text.len - 2, 0)),
		.has_more = detail.nshown > MAX_CAUSES_SHOWN};
}
