/*
 * print.c
 *		Writing JSON with no white space, in time that a limit bounds.
 *
 * JsonbToCString() can neither stop early nor leave out its spaces.
 */
#include "postgres.h"

#include "json/number.h"
#include "json/print.h"
#include "json/unicode.h"
#include "miscadmin.h"
#include "utils/fmgrprotos.h"
#include "utils/json.h"

/* The most of a value that a message shows. */
#define EXCERPT_BYTES 64

void
json_append_string(StringInfo out, const char *text, int length)
{
	char *terminated = pnstrdup(text, length);

	escape_json(out, terminated);
	pfree(terminated);
}

static void
append_number(StringInfo out, JsonValue value)
{
	Numeric number = json_numeric(value);
	char *text = DatumGetCString(
		DirectFunctionCall1(numeric_out, NumericGetDatum(number)));

	appendStringInfoString(out, text);
	pfree(text);
	pfree(number);
}

static void
append_container(StringInfo out, JsonValue container, int limit)
{
	bool is_object = container.kind == KIND_OBJECT;
	JsonCursor keys = json_keys(container);
	JsonCursor children = json_children(container);

	check_stack_depth();
	appendStringInfoChar(out, is_object ? '{' : '[');
	for (int i = 0; i < json_count(container) && out->len <= limit; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (i > 0)
			appendStringInfoChar(out, ',');
		if (is_object)
		{
			json_append_compact(out, json_next_key(&keys), limit);
			appendStringInfoChar(out, ':');
		}
		json_append_compact(out, json_next(&children), limit);
	}
	appendStringInfoChar(out, is_object ? '}' : ']');
}

/*
 * Appends a value.  Once "out" is longer than the limit, this gives up and
 * returns false; what lies past the limit is then of no use.
 */
bool
json_append_compact(StringInfo out, JsonValue value, int limit)
{
	if (out->len > limit)
		return false;

	switch (value.kind)
	{
		case KIND_STRING:
			json_append_string(out, value.data, Min((int) value.size, limit));
			break;
		case KIND_NUMBER:
			append_number(out, value);
			break;
		case KIND_FALSE:
			appendStringInfoString(out, "false");
			break;
		case KIND_TRUE:
			appendStringInfoString(out, "true");
			break;
		case KIND_NULL:
			appendStringInfoString(out, "null");
			break;
		case KIND_ARRAY:
		case KIND_OBJECT:
			append_container(out, value, limit);
			break;
	}
	return out->len <= limit;
}

/* A value for a message: if long, cut between characters and ended by "...". */
char *
json_excerpt(JsonValue value)
{
	StringInfoData out;

	initStringInfo(&out);
	if (!json_append_compact(&out, value, EXCERPT_BYTES))
	{
		out.len = json_clip_length(out.data, out.len, EXCERPT_BYTES - 3);
		appendStringInfoString(&out, "...");
	}
	return out.data;
}

bool
json_excerpt_is_whole(JsonValue value)
{
	return json_append_compact(makeStringInfo(), value, EXCERPT_BYTES);
}
