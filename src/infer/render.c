/*
 * render.c
 *		Writing a summary as a 2020-12 schema.
 *
 * Every keyword written here applies to one type only, so a place with several
 * types needs just a list of them, and no "anyOf".  The exception is "enum",
 * which is therefore kept to strings and null.  The summary is not changed: a
 * window function renders it again and again.
 */
#include "postgres.h"

#include "infer/summary.h"
#include "json/parse.h"
#include "json/print.h"
#include "miscadmin.h"

static void append_schema(StringInfo out, const Summary *summary);

/* Appends a comma, unless this is the first thing in its brackets. */
static void
append_separator(StringInfo out)
{
	char last = out->data[out->len - 1];

	if (last != '{' && last != '[')
		appendStringInfoChar(out, ',');
}

static void
append_string(StringInfo out, const char *text)
{
	append_separator(out);
	json_append_string(out, text, (int) strlen(text));
}

static void
append_type(StringInfo out, const Summary *summary)
{
	const struct
	{
		int kinds;
		const char *name;
	} types[] = {{OBJECTS, "object"},
				 {ARRAYS, "array"},
				 {STRINGS, "string"},
				 {NUMBERS, summary->has_decimals ? "number" : "integer"},
				 {BOOLEANS, "boolean"},
				 {NULLS, "null"}};

	for (size_t i = 0; i < lengthof(types); i++)
	{
		if ((summary->kinds & ~types[i].kinds) == 0)
		{
			appendStringInfo(out, "\"type\":\"%s\"", types[i].name);
			return;
		}
	}

	appendStringInfoString(out, "\"type\":[");
	for (size_t i = 0; i < lengthof(types); i++)
	{
		if (summary->kinds & types[i].kinds)
			append_string(out, types[i].name);
	}
	appendStringInfoChar(out, ']');
}

static void
append_string_keywords(StringInfo out, const Summary *summary)
{
	const StringSummary *strings = &summary->strings;
	const char *format = strings_format(strings);

	if (format != NULL)
		appendStringInfo(out, ",\"format\":\"%s\"", format);
	else if ((summary->kinds & ~NULLS) == STRINGS &&
			 strings_look_enumerated(strings))
	{
		appendStringInfoString(out, ",\"enum\":[");
		for (int i = 0; i < strings->nchoices; i++)
			append_string(out, strings->choices[i].text);
		appendStringInfoString(out, summary->kinds & NULLS ? ",null]" : "]");
	}
}

/* Appends "properties" and "required": for all fields, or for a map's fixed. */
static void
append_fields(StringInfo out, const Summary *summary, bool is_map)
{
	StringInfoData required;
	int count = 0;

	initStringInfo(&required);
	appendStringInfoChar(&required, '[');
	for (int i = 0; i < summary->nfields; i++)
	{
		const Field *field = &summary->fields[i];

		if (is_map && !summary_field_is_fixed(summary, field))
			continue;
		if (count++ == 0)
			appendStringInfoString(out, ",\"properties\":{");
		append_string(out, field->key);
		appendStringInfoChar(out, ':');
		append_schema(out, field->values);
		if (field->values->count == summary->nobjects)
			append_string(&required, field->key);
	}

	if (count > 0)
		appendStringInfoChar(out, '}');
	if (required.len > 1)
		appendStringInfo(out, ",\"required\":%s]", required.data);
	pfree(required.data);
}

static void
append_object_keywords(StringInfo out, const Summary *summary)
{
	Summary *merged = summary_values_if_map(summary);
	const Summary *values = merged != NULL ? merged : summary->values;

	append_fields(out, summary, values != NULL);
	if (values != NULL)
	{
		appendStringInfoString(out, ",\"additionalProperties\":");
		append_schema(out, values);
	}
	summary_free(merged);
}

static void
append_schema(StringInfo out, const Summary *summary)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();

	appendStringInfoChar(out, '{');
	append_type(out, summary);
	if (summary->kinds & STRINGS)
		append_string_keywords(out, summary);
	if (summary->kinds & OBJECTS)
		append_object_keywords(out, summary);
	if (summary->items != NULL)
	{
		appendStringInfoString(out, ",\"items\":");
		append_schema(out, summary->items);
	}
	if (summary->depth == 0)
		appendStringInfoString(
			out,
			",\"$schema\":\"https://json-schema.org/draft/2020-12/schema\"");
	appendStringInfoChar(out, '}');
}

/* The schema for a summary of at least one whole document. */
Jsonb *
summary_render(const Summary *summary)
{
	StringInfoData out;

	initStringInfo(&out);
	append_schema(&out, summary);
	return json_parse(out.data);
}
