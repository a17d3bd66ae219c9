/*
 * sql_tokens.h
 *		Splitting a function's source into tokens.
 */
#ifndef JSONSCHEMA_SQL_TOKENS_H
#define JSONSCHEMA_SQL_TOKENS_H

#include "nodes/pg_list.h"

typedef enum SqlTokenKind
{
	SQL_WORD,	/* a name or keyword, folded and unqualified; or $1 */
	SQL_STRING, /* without its quotes */
	SQL_SYMBOL	/* "::", ":=", "=>", or any other one character */
} SqlTokenKind;

typedef struct SqlToken
{
	SqlTokenKind kind;
	const char *text;
} SqlToken;

extern List *sql_tokenize(const char *source);

/* Beyond either end of the list there are empty symbols. */
static inline SqlToken
sql_token_at(const List *tokens, int index)
{
	if (index < 0 || index >= list_length(tokens))
		return (SqlToken){SQL_SYMBOL, ""};
	return *(const SqlToken *) list_nth(tokens, index);
}

/* Is it this word or symbol? */
static inline bool
sql_token_is(const List *tokens, int index, const char *text)
{
	SqlToken token = sql_token_at(tokens, index);

	return token.kind != SQL_STRING && strcmp(token.text, text) == 0;
}

#endif /* JSONSCHEMA_SQL_TOKENS_H */
