/*
 * render.c
 *		Writing a summary as a schema.
 *
 * Every keyword written here applies to one type only, so a place with several
 * types needs just a list of them, and no "anyOf".  The exception is "enum",
 * which is therefore kept to strings and null.  The summary is not changed: a
 * window function renders it again and again.
 *
 * Whatever is passed over must fail the schema, or an audit would not list it.
 * So stray keys are forbidden by name.  And if a format is to refuse a string,
 * the schema says draft-07, which asserts formats, instead of 2020-12.  All the
 * keywords here mean the same in both.
 */
#include "postgres.h"

#include "infer/summary.h"
#include "infer/tolerance.h"
#include "json/parse.h"
#include "json/print.h"
#include "miscadmin.h"

/* A comment names this many of the odd strings at a place. */
#define MAX_ODD_STRINGS_NAMED 5

/* The schema of one place, as it is being written. */
typedef struct Rendering
{
	StringInfo out;
	const Summary *summary;
	int kinds;				 /* the usual ones */
	StringInfoData oddities; /* what is passed over, for its "$comment" */
	bool asserts_format;	 /* here, or at a place within */
} Rendering;

static bool append_schema(StringInfo out, const Summary *summary);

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
note_oddity(Rendering *rendering, const char *what, int64 count, int64 total)
{
	if (count > 0)
		appendStringInfo(&rendering->oddities, "%s%s (%lld of %lld)",
						 rendering->oddities.len == 0 ? "passed over: " : ", ",
						 what, (long long) count, (long long) total);
}

static const char *
quote_oddity(const char *prefix, const char *text)
{
	StringInfoData quoted;

	initStringInfo(&quoted);
	appendStringInfoString(&quoted, prefix);
	json_append_string(&quoted, text, (int) strlen(text));
	return quoted.data;
}

static const char *
name_number_type(Rendering *rendering)
{
	const Summary *summary = rendering->summary;
	const ScalarSummary *scalars = summary->scalars;
	int64 nnumbers = summary->by_kind[KIND_NUMBER];

	if (!(rendering->kinds & NUMBERS))
		return "number";
	if (scalars == NULL || scalars->ndecimals == 0)
		return "integer";
	if (!is_rare(scalars->ndecimals, nnumbers, summary->tolerance))
		return "number";
	note_oddity(rendering, "not an integer", scalars->nfractions, nnumbers);
	return "integer";
}

static void
append_type(Rendering *rendering)
{
	const struct
	{
		int kinds;
		const char *name;
	} types[] = {{OBJECTS, "object"},	{ARRAYS, "array"},
				 {STRINGS, "string"},	{NUMBERS, name_number_type(rendering)},
				 {BOOLEANS, "boolean"}, {NULLS, "null"}};
	const Summary *summary = rendering->summary;
	StringInfo out = rendering->out;
	const char *only = NULL;

	for (size_t i = 0; i < lengthof(types); i++)
	{
		int64 count = summary_count_kinds(summary, types[i].kinds);

		if (rendering->kinds == types[i].kinds)
			only = types[i].name;
		else if (count > 0 && !(rendering->kinds & types[i].kinds))
			note_oddity(rendering, psprintf("type %s", types[i].name), count,
						summary->count);
	}
	if (only != NULL)
	{
		appendStringInfo(out, "\"type\":\"%s\"", only);
		return;
	}

	appendStringInfoString(out, "\"type\":[");
	for (size_t i = 0; i < lengthof(types); i++)
	{
		if (rendering->kinds & types[i].kinds)
			append_string(out, types[i].name);
	}
	appendStringInfoChar(out, ']');
}

/* Odd strings are named only while their counts are exact. */
static void
append_enum(Rendering *rendering, int64 nodd)
{
	const Summary *summary = rendering->summary;
	int64 nstrings = summary->by_kind[KIND_STRING];
	const Choices *choices = &summary->scalars->choices;
	int nnamed = 0;

	appendStringInfoString(rendering->out, ",\"enum\":[");
	for (int i = 0; i < choices->nheld; i++)
	{
		const Choice *choice = &choices->held[i];

		if (choice_is_usual(choice, nstrings, summary->tolerance))
			append_string(rendering->out, choice->text);
		else if (choices->slack == 0 && nnamed++ < MAX_ODD_STRINGS_NAMED)
		{
			note_oddity(rendering, quote_oddity("", choice->text),
						choice->count, nstrings);
			nodd -= choice->count;
		}
	}
	note_oddity(rendering, "other strings", nodd, nstrings);
	appendStringInfoString(rendering->out,
						   rendering->kinds & NULLS ? ",null]" : "]");
}

static void
append_string_keywords(Rendering *rendering)
{
	const Summary *summary = rendering->summary;
	int64 nstrings = summary->by_kind[KIND_STRING];
	int64 nenumerated = count_enumerated(&summary->scalars->choices, nstrings,
										 summary->tolerance);
	int64 misses;
	const char *format = format_tally_best(&summary->scalars->formats, &misses);

	if (misses == 0 || is_rare(misses, nstrings, summary->tolerance))
	{
		appendStringInfo(rendering->out, ",\"format\":\"%s\"", format);
		note_oddity(rendering, psprintf("not of format %s", format), misses,
					nstrings);
		rendering->asserts_format |= misses > 0;
	}
	else if ((rendering->kinds & ~NULLS) == STRINGS && nenumerated > 0)
		append_enum(rendering, nstrings - nenumerated);
}

/* Appends "properties" and "required": for all fields, or for a map's fixed. */
static void
append_fields(Rendering *rendering, bool is_map, bool has_strays)
{
	const Summary *summary = rendering->summary;
	int64 nobjects = summary->by_kind[KIND_OBJECT];
	StringInfo out = rendering->out;
	StringInfoData required;
	int count = 0;

	initStringInfo(&required);
	appendStringInfoChar(&required, '[');
	for (int i = 0; i < summary->nfields; i++)
	{
		const Field *field = &summary->fields[i];

		if ((is_map && !summary_field_is_fixed(summary, field)) ||
			(has_strays && summary_field_is_rare(summary, field)))
			continue;
		if (count++ == 0)
			appendStringInfoString(out, ",\"properties\":{");
		append_string(out, field->key);
		appendStringInfoChar(out, ':');
		rendering->asserts_format |= append_schema(out, field->values);
		if (!summary_field_is_required(summary, field))
			continue;
		append_string(&required, field->key);
		if (field->values->count < nobjects)
			note_oddity(rendering, quote_oddity("missing ", field->key),
						nobjects - field->values->count, nobjects);
	}

	if (count > 0)
		appendStringInfoChar(out, '}');
	if (required.len > 1)
		appendStringInfo(out, ",\"required\":%s]", required.data);
	pfree(required.data);
}

/* "propertyNames" could forbid just these, but no repair would drop them. */
static void
append_stray_keys(Rendering *rendering)
{
	const Summary *summary = rendering->summary;

	appendStringInfoString(rendering->out, ",\"additionalProperties\":false");
	for (int i = 0; i < summary->nfields; i++)
	{
		const Field *field = &summary->fields[i];

		if (summary_field_is_rare(summary, field))
			note_oddity(rendering, quote_oddity("key ", field->key),
						field->values->count, summary->by_kind[KIND_OBJECT]);
	}
}

static void
append_object_keywords(Rendering *rendering)
{
	const Summary *summary = rendering->summary;
	bool has_strays = summary_has_stray_keys(summary);
	Summary *merged = has_strays ? NULL : summary_values_if_map(summary);
	const Summary *values = merged != NULL ? merged : summary->values;

	append_fields(rendering, values != NULL, has_strays);
	if (has_strays)
		append_stray_keys(rendering);
	else if (values != NULL)
	{
		appendStringInfoString(rendering->out, ",\"additionalProperties\":");
		rendering->asserts_format |= append_schema(rendering->out, values);
	}
	summary_free(merged);
}

/* Returns whether a format in it must be asserted. */
static bool
append_schema(StringInfo out, const Summary *summary)
{
	Rendering rendering = {
		.out = out, .summary = summary, .kinds = summary_usual_kinds(summary)};

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();

	initStringInfo(&rendering.oddities);
	appendStringInfoChar(out, '{');
	append_type(&rendering);
	if (rendering.kinds & STRINGS)
		append_string_keywords(&rendering);
	if (rendering.kinds & OBJECTS)
		append_object_keywords(&rendering);
	if ((rendering.kinds & ARRAYS) && summary->items != NULL)
	{
		appendStringInfoString(out, ",\"items\":");
		rendering.asserts_format |= append_schema(out, summary->items);
	}
	if (rendering.oddities.len > 0)
	{
		appendStringInfoString(out, ",\"$comment\":");
		json_append_string(out, rendering.oddities.data,
						   rendering.oddities.len);
	}
	if (summary->depth == 0)
		appendStringInfo(out, ",\"$schema\":\"%s\"",
						 rendering.asserts_format ?
							 "http://json-schema.org/draft-07/schema#" :
							 "https://json-schema.org/draft/2020-12/schema");
	appendStringInfoChar(out, '}');
	pfree(rendering.oddities.data);
	return rendering.asserts_format;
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
