/*
 * detail.c
 *		The causes of a refusal, as the DETAIL of an error.
 *
 * A role may be allowed to update a row that it cannot read, and errors reach
 * the server's log, so the text of a constraint holds no value from the
 * document.  Clients parse it, in the form that doc/reference/errors.md gives.
 */
#include "postgres.h"

#include "report/detail.h"
#include "report/phrases.h"
#include "report/wording.h"

#define MAX_CAUSES_SHOWN 5

/* Different causes can read the same.  We look at no more than this many. */
#define MAX_CAUSES_READ 50

typedef struct DetailLines
{
	StringInfoData text; /* lines, with a newline before and after each */
	Disclosure disclosure;
	int nshown;
	int nread;

	/*
	 * Was the last line a pattern's errorMessage, shown in its format's place?
	 */
	bool follows_pattern;
} DetailLines;

/*
 * A value that fails both a "format" and the "pattern" beside it has made one
 * mistake, and gets one line: the format's, unless the pattern has an
 * errorMessage.  The pattern's cause comes first.
 */
static bool
is_redundant(DetailLines *detail, const Cause *cause)
{
	bool follows_pattern = detail->follows_pattern;

	detail->follows_pattern =
		cause->fails_format_too && has_error_message(cause);
	if (cause->fails_format_too)
		return !detail->follows_pattern;
	return follows_pattern && cause->step->op == OP_FORMAT;
}

/* An "errorMessage" may have line breaks, which would look like more causes. */
static char *
make_one_line(char *message)
{
	for (char *end = message; (end = strpbrk(end, "\n\r")) != NULL;)
		*end = ' ';
	return message;
}

static bool
add_detail_line(const Cause *cause, void *state)
{
	DetailLines *detail = state;
	const char *line;

	if (is_redundant(detail, cause))
		return true;
	line =
		psprintf("\n%s: %s\n", phrase_location(cause_instance_location(cause)),
				 make_one_line(cause_message(cause, detail->disclosure)));
	if (strstr(detail->text.data, line) == NULL &&
		detail->nshown++ < MAX_CAUSES_SHOWN)
		appendStringInfoString(&detail->text, line + 1);
	return detail->nshown <= MAX_CAUSES_SHOWN &&
		   ++detail->nread < MAX_CAUSES_READ;
}

/* "program" is one for reports, and does not accept the instance. */
static RefusalDetail
list_causes(const Program *program, JsonValue instance, Disclosure disclosure)
{
	DetailLines detail = {.disclosure = disclosure};

	initStringInfo(&detail.text);
	appendStringInfoChar(&detail.text, '\n');
	find_causes(program, instance, add_detail_line, &detail);
	return (RefusalDetail){
		.text = pnstrdup(detail.text.data + 1, Max(detail.text.len - 2, 0)),
		.has_more = detail.nshown > MAX_CAUSES_SHOWN};
}

RefusalDetail
describe_refusal(const Program *program, JsonValue instance)
{
	return list_causes(program, instance, HIDE_VALUES);
}

/* The same lines with values shown, for a document that is not secret. */
char *
describe_refusal_openly(const Program *program, JsonValue instance)
{
	return list_causes(program, instance, SHOW_VALUES).text;
}
