/*
 * parse.c
 *		Parsing JSON, with plain words for the mistakes that people make in it.
 *
 * PostgreSQL does the parsing.  It reports a comment or a trailing comma as an
 * unexpected token, so a scan of our own looks for those first.
 */
#include "postgres.h"

#include "common/jsonapi.h"
#include "compat.h"
#include "json/parse.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/fmgrprotos.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define LEFT_DOUBLE_QUOTE "\xE2\x80\x9C"
#define WHITE_SPACE " \t\r\n"

Jsonb *
json_parse(const char *text)
{
	return DatumGetJsonbP(DirectFunctionCall1(jsonb_in, CStringGetDatum(text)));
}

/* A palloc'd copy, less any byte-order mark and surrounding white space. */
char *
json_trim_saved_text(const char *text, int length)
{
	const char *end = text + length;

	for (;;)
	{
		if (text < end && strchr(WHITE_SPACE, *text) != NULL)
			text++;
		else if (end - text >= 3 && memcmp(text, BYTE_ORDER_MARK, 3) == 0)
			text += 3;
		else
			break;
	}
	while (end > text && strchr(WHITE_SPACE, end[-1]) != NULL)
		end--;
	return pnstrdup(text, end - text);
}

static void
refuse_text(const char *text, const char *at, int first_line, const char *what,
			const char *hint)
{
	int line = first_line;

	for (const char *c = text; c < at; c++)
		line += *c == '\n';
	ereport(ERROR,
			(errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
			 errmsg("schema is not valid JSON: line %d has %s", line, what),
			 errhint("%s", hint)));
}

static bool
is_letter(char c)
{
	return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static void
refuse_common_mistakes(const char *text, int first_line)
{
	const char *end = text + strlen(text);

	for (const char *c = text; c < end; c = json_text_next(c, end))
	{
		CHECK_FOR_INTERRUPTS();
		if (*c == '#' || (*c == '/' && (c[1] == '/' || c[1] == '*')))
			refuse_text(
				text, c, first_line, "a comment",
				"JSON has no comments. Remove it, or move it into a \"$comment\" keyword.");
		else if (*c == '\'')
			refuse_text(text, c, first_line, "single quotes",
						"JSON strings and keys take double quotes.");
		else if (*c == '`')
			refuse_text(text, c, first_line, "a backquote",
						"Leave out the fence of a Markdown code block.");
		else if (strncmp(c, LEFT_DOUBLE_QUOTE, strlen(LEFT_DOUBLE_QUOTE)) == 0)
			refuse_text(text, c, first_line, "curly quotes",
						"JSON strings and keys take straight double quotes.");
		else if (*c == ':' && c > text && is_letter(c[-1]) && c[1] != '/')
			refuse_text(
				text, c, first_line, "a key with no quotes",
				"JSON keys take double quotes. Convert YAML or JavaScript to JSON first.");
		else if (*c == ',')
		{
			char next = c[1 + strspn(c + 1, WHITE_SPACE)];

			if (next == '}' || next == ']')
				refuse_text(text, c, first_line, "a trailing comma",
							"JSON allows no comma before a closing bracket.");
		}
	}
}

/* Parses a schema as it may come from a file or an editor. */
Jsonb *
json_parse_saved_text(const char *text, int length)
{
	char *trimmed = json_trim_saved_text(text, length);
	int first_line = 1;
	Jsonb *parsed;

	if (trimmed[0] == '\0')
		ereport(ERROR, (errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
						errmsg("schema is not valid JSON: it is empty"),
						errhint("The schema that accepts everything is {}.")));
	for (int i = 0; i < length && text[i] != trimmed[0]; i++)
		first_line += text[i] == '\n';
	refuse_common_mistakes(trimmed, first_line);
	parsed = json_parse(trimmed);
	pfree(trimmed);
	return parsed;
}

/* Are these bytes a JSON text in UTF-8? */
bool
json_is_well_formed(const char *text, int length)
{
	JsonLexContext *lexer;
	bool well_formed;

	if (!pg_verify_mbstr(PG_UTF8, text, length, true))
		return false;
	lexer = make_json_lexer(text, length, PG_UTF8);
	well_formed =
		pg_parse_json(lexer, (JsonSemAction *) &nullSemAction) == JSON_SUCCESS;
	pfree(lexer);
	return well_formed;
}
