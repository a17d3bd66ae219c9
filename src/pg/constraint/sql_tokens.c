/*
 * sql_tokens.c
 *		Just enough of SQL's lexer to tell code from comments and strings.
 *
 * The server's own scanner will not do: it raises errors and notices about
 * text that nobody has checked yet, and its token codes are private.  This one
 * accepts anything.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "parser/scansup.h"
#include "pg/constraint/sql_tokens.h"
#include "text/ascii.h"

static const char *
skip_block_comment(const char *c)
{
	int depth = 0;

	do
	{
		int change = (strncmp(c, "/*", 2) == 0) - (strncmp(c, "*/", 2) == 0);

		depth += change;
		c += change != 0 ? 2 : 1;
	} while (depth > 0 && *c != '\0');
	return c;
}

static const char *
skip_space_and_comments(const char *c)
{
	for (;;)
	{
		if (scanner_isspace(*c))
			c++;
		else if (strncmp(c, "--", 2) == 0)
			c += strcspn(c, "\r\n");
		else if (strncmp(c, "/*", 2) == 0)
			c = skip_block_comment(c);
		else
			return c;
	}
}

static bool
is_word_byte(char c)
{
	return ascii_is(c, ASCII_ALPHA | ASCII_DIGIT) || c == '_' ||
		   IS_HIGHBIT_SET(c);
}

/* Each of these reads a token from "c" on, and returns where it ends. */
static const char *
read_quoted(const char *c, bool has_escapes, SqlToken *token)
{
	char quote = *c++;
	StringInfoData text;

	initStringInfo(&text);
	for (; *c != '\0' && (*c != quote || c[1] == quote); c++)
	{
		if (*c == quote || (has_escapes && *c == '\\' && c[1] != '\0'))
			c++;
		appendStringInfoChar(&text, *c);
	}
	*token =
		(SqlToken){quote == '"' ? SQL_WORD : SQL_STRING, pstrdup(text.data)};
	pfree(text.data);
	return *c != '\0' ? c + 1 : c;
}

static const char *
read_dollar_quoted(const char *c, Size tag_length, SqlToken *token)
{
	const char *start = c + tag_length;
	const char *end = strstr(start, pnstrdup(c, tag_length));
	Size length = end != NULL ? (Size) (end - start) : strlen(start);

	*token = (SqlToken){SQL_STRING, pnstrdup(start, length)};
	return start + length + (end != NULL ? tag_length : 0);
}

static const char *
read_word(const char *c, SqlToken *token)
{
	const char *end = c + 1;

	while (is_word_byte(*end) || (*end == '$' && *c != '$'))
		end++;
	if (*c == '$' && *end == '$')
		return read_dollar_quoted(c, end + 1 - c, token);
	*token = (SqlToken){
		SQL_WORD, downcase_truncate_identifier(c, (int) (end - c), false)};
	return end;
}

static const char *
read_token(const char *c, SqlToken *token)
{
	Size length = 1;

	if (*c == '\'' || *c == '"')
		return read_quoted(c, false, token);
	if ((*c == 'E' || *c == 'e') && c[1] == '\'')
		return read_quoted(c + 1, true, token);
	if (is_word_byte(*c) || *c == '$')
		return read_word(c, token);

	if (strncmp(c, "::", 2) == 0 || strncmp(c, ":=", 2) == 0 ||
		strncmp(c, "=>", 2) == 0)
		length = 2;
	*token = (SqlToken){SQL_SYMBOL, pnstrdup(c, length)};
	return c + length;
}

/* A list of SqlToken. */
List *
sql_tokenize(const char *source)
{
	const char *c = skip_space_and_comments(source);
	List *tokens = NIL;

	while (*c != '\0')
	{
		SqlToken *token = palloc(sizeof(SqlToken));

		CHECK_FOR_INTERRUPTS();
		c = skip_space_and_comments(read_token(c, token));
		if (token->kind == SQL_WORD && *c == '.')
			c = skip_space_and_comments(c + 1);
		else
			tokens = lappend(tokens, token);
	}
	return tokens;
}
