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

typedef struct DetailLine
{
	const char *field;
	const char *text;
} DetailLine;

typedef struct DetailLines
{
	MemoryContext context; /* of the lines */
	DetailLine lines[MAX_CAUSES_SHOWN + 1];
	Disclosure disclosure;
	int nshown;
	int nread;
	bool has_more;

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

/* The last line whose field has an earlier one too, or -1. */
static int
find_spare_line(const DetailLines *detail)
{
	for (int i = detail->nshown - 1; i > 0; i--)
	{
		for (int j = 0; j < i; j++)
		{
			if (strcmp(detail->lines[i].field, detail->lines[j].field) == 0)
				return i;
		}
	}
	return -1;
}

/* When the lines are full, a field's second one gives way to a new field. */
static bool
add_detail_line(const Cause *cause, void *state)
{
	DetailLines *detail = state;
	const char *text;
	int spare;

	if (is_redundant(detail, cause))
		return true;
	text = psprintf("%s: %s", phrase_location(cause_instance_location(cause)),
					make_one_line(cause_message(cause, detail->disclosure)));
	for (int i = 0; i < detail->nshown; i++)
	{
		if (strcmp(detail->lines[i].text, text) == 0)
			return ++detail->nread < MAX_CAUSES_READ;
	}
	detail->lines[detail->nshown++] = (DetailLine){
		MemoryContextStrdup(detail->context, cause_field_location(cause)),
		MemoryContextStrdup(detail->context, text)};
	if (detail->nshown > MAX_CAUSES_SHOWN)
	{
		spare = find_spare_line(detail);
		detail->nshown--;
		detail->has_more = true;
		if (spare < 0)
			return false;
		memmove(&detail->lines[spare], &detail->lines[spare + 1],
				(detail->nshown - spare) * sizeof(DetailLine));
	}
	return ++detail->nread < MAX_CAUSES_READ;
}

/* "program" is one for reports, and does not accept the instance. */
static RefusalDetail
list_causes(const Program *program, JsonValue instance, Disclosure disclosure)
{
	DetailLines detail = {.context = CurrentMemoryContext,
						  .disclosure = disclosure};
	StringInfoData text;

	find_causes(program, instance, add_detail_line, &detail);
	initStringInfo(&text);
	for (int i = 0; i < detail.nshown; i++)
		appendStringInfo(&text, "%s%s", i > 0 ? "\n" : "",
						 detail.lines[i].text);
	return (RefusalDetail){.text = text.data, .has_more = detail.has_more};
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
