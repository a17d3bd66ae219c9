/*
 * string_body.c
 *		Looking for schemas in a function whose body is kept as text.
 *
 * Such a body is parsed by each session that runs it, so even a literal name in
 * it is looked up at run time.  We cannot parse it ourselves: that would take
 * locks, could fail, and would need each language's grammar.  So we go by its
 * tokens, and miss what is only put together at run time.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "pg/constraint/sql_tokens.h"
#include "pg/constraint/string_body.h"
#include "pg/registry/registry.h"

#define SQL_WHITE_SPACE " \t\r\n"

/* Is it one of our functions that take a schema and then an instance? */
bool
is_validator_name(const char *name)
{
	static const char *const names[] = {
		"json_matches_compiled_schema",
		"json_matches_schema",
		"json_validation_errors_compiled",
		"jsonb_assert_schema",
		"jsonb_matches_compiled_schema",
		"jsonb_matches_schema",
		"jsonb_schema_errors",
		"jsonb_schema_output",
		"jsonb_schema_report",
		"jsonb_validation_errors_compiled",
		"jsonb_warn_schema",
		"jsonschema_validation_errors",
	};

	for (Size i = 0; i < lengthof(names); i++)
	{
		if (strcmp(name, names[i]) == 0)
			return true;
	}
	return false;
}

static bool
has_outside_reference(const char *json, const char *key)
{
	while ((json = strstr(json, key)) != NULL)
	{
		json += strlen(key);
		json += strspn(json, ":" SQL_WHITE_SPACE);
		if (json[0] == '"' && json[1] != '#')
			return true;
	}
	return false;
}

/* Would the type's input function read the registry, given this text? */
static bool
needs_registry(const char *literal)
{
	int version;

	if (literal[strspn(literal, SQL_WHITE_SPACE)] == '{')
		return has_outside_reference(literal, "\"$ref\"") ||
			   has_outside_reference(literal, "\"$dynamicRef\"");
	return name_split(literal, &version) != NULL;
}

static BodySchema
describe_token(SqlToken token)
{
	if (token.kind != SQL_STRING)
		return (BodySchema){.is_looked_up = true};
	return (BodySchema){.is_looked_up = needs_registry(token.text),
						.literal = token.text};
}

static bool
ends_argument(const List *tokens, int index)
{
	return sql_token_is(tokens, index, ",") || sql_token_is(tokens, index, ")");
}

static bool
is_named_argument(const List *tokens, int index)
{
	return sql_token_is(tokens, index + 1, "=>") ||
		   sql_token_is(tokens, index + 1, ":=");
}

/* Where the schema begins, in a call whose first argument is at "first". */
static int
find_schema(const List *tokens, int first)
{
	int depth = 0;

	for (int i = first; i < list_length(tokens) && depth >= 0; i++)
	{
		depth += sql_token_is(tokens, i, "(") - sql_token_is(tokens, i, ")");
		if (depth == 0 && sql_token_is(tokens, i, "schema") &&
			is_named_argument(tokens, i))
			return i + 2;
	}
	return first;
}

static BodySchema
describe_argument(const List *tokens, int index)
{
	SqlToken token = sql_token_at(tokens, index);
	bool is_alone = ends_argument(tokens, index + 1);
	BodySchema schema = {0};

	if (sql_token_is(tokens, index, "(") &&
		sql_token_is(tokens, index + 2, ")") &&
		ends_argument(tokens, index + 3))
	{
		token = sql_token_at(tokens, index + 1);
		is_alone = true;
	}
	if (token.kind == SQL_WORD && is_alone)
		schema.variable = token.text;
	else if (token.kind == SQL_STRING &&
			 (is_alone || sql_token_is(tokens, index + 2, "jsonschema")))
		schema = describe_token(token);
	else if (token.kind == SQL_STRING &&
			 sql_token_is(tokens, index + 1, "::") &&
			 ends_argument(tokens, index + 3))
		schema.literal = token.text; /* json and jsonb look nothing up */
	schema.is_validated = true;
	return schema;
}

/* Is the word at "index" the type that a cast names? */
static bool
is_cast_target(const List *tokens, int index)
{
	return sql_token_is(tokens, index - 1, "::") ||
		   (sql_token_is(tokens, index - 1, "as") &&
			sql_token_is(tokens, index + 1, ")"));
}

/* The type's name is at "index".  Is something converted to the type there? */
static BodySchema
describe_conversion(const List *tokens, int index)
{
	int next = index + 1;

	if (is_cast_target(tokens, index))
	{
		if (sql_token_is(tokens, index - 2, "json") ||
			sql_token_is(tokens, index - 2, "jsonb"))
			return (BodySchema){0};
		return describe_token(sql_token_at(tokens, index - 2));
	}

	/* A typed literal, or a variable's first value. */
	if (sql_token_is(tokens, next, ":=") || sql_token_is(tokens, next, "=") ||
		sql_token_is(tokens, next, "default"))
		next++;
	if (sql_token_at(tokens, next).kind == SQL_STRING)
		return describe_token(sql_token_at(tokens, next));
	return (BodySchema){0};
}

/* jsonschema_get() takes only names, so it always reads the registry. */
static BodySchema
describe_get(const List *tokens, int argument)
{
	SqlToken token = sql_token_at(tokens, argument);
	bool is_literal =
		token.kind == SQL_STRING && (ends_argument(tokens, argument + 1) ||
									 sql_token_is(tokens, argument + 1, "::"));

	return (BodySchema){.is_looked_up = true,
						.literal = is_literal ? token.text : NULL};
}

static void
add_conversion(StringBody *body, SqlToken value, const char *type)
{
	BodyConversion *conversion;

	if (value.kind == SQL_SYMBOL ||
		(value.kind == SQL_STRING && !needs_registry(value.text)))
		return;
	conversion = palloc(sizeof(BodyConversion));
	*conversion =
		(BodyConversion){type, value.kind == SQL_STRING ? value.text : NULL,
						 value.kind == SQL_WORD ? value.text : NULL};
	body->conversions = lappend(body->conversions, conversion);
}

/* In PL/pgSQL, a variable is first mentioned where it is declared. */
static const char *
declared_type(const List *tokens, const char *variable)
{
	int i = 0;

	CHECK_FOR_INTERRUPTS();
	while (!sql_token_is(tokens, i, variable))
		i++;
	return sql_token_at(tokens, i + 1).text;
}

/* The casts, and the conversions that PL/pgSQL makes unasked, at this word. */
static void
add_conversions(StringBody *body, const List *tokens, int index)
{
	const char *word = sql_token_at(tokens, index).text;
	int next = index + 1;

	if (is_cast_target(tokens, index))
		add_conversion(body, sql_token_at(tokens, index - 2), word);
	else if (strcmp(word, "return") == 0 && sql_token_is(tokens, next + 1, ";"))
		add_conversion(body, sql_token_at(tokens, next), NULL);

	if (sql_token_is(tokens, next, "not") &&
		sql_token_is(tokens, next + 1, "null"))
		next += 2;
	if (!sql_token_is(tokens, next + 2, ";"))
		return;

	/* The word is a type or a variable.  "=" may be a comparison. */
	if (sql_token_is(tokens, next, ":=") ||
		sql_token_is(tokens, next, "default"))
		add_conversion(body, sql_token_at(tokens, next + 1), word);
	if (sql_token_is(tokens, next, ":=") || sql_token_is(tokens, next, "="))
		add_conversion(body, sql_token_at(tokens, next + 1),
					   declared_type(tokens, word));
}

/* The argument at "index", if it is a string that could name a schema. */
static BodyLiteral *
describe_literal(const List *tokens, int index, int position)
{
	bool is_named = is_named_argument(tokens, index);
	int value = is_named ? index + 2 : index;
	SqlToken token = sql_token_at(tokens, value);
	BodyLiteral *literal;

	if (token.kind != SQL_STRING || !ends_argument(tokens, value + 1) ||
		!needs_registry(token.text))
		return NULL;
	literal = palloc(sizeof(BodyLiteral));
	*literal = (BodyLiteral){position,
							 is_named ? sql_token_at(tokens, index).text : NULL,
							 token.text};
	return literal;
}

/* The function's name is at "index". */
static BodyCall *
describe_call(const List *tokens, int index)
{
	BodyCall *call = palloc(sizeof(BodyCall));
	int position = 0;
	int depth = 0;

	*call = (BodyCall){sql_token_at(tokens, index).text, NIL};
	for (int i = index + 1; i < list_length(tokens); i++)
	{
		bool opens =
			sql_token_is(tokens, i, "(") || sql_token_is(tokens, i, "[");

		CHECK_FOR_INTERRUPTS();
		depth += opens -
				 (sql_token_is(tokens, i, ")") || sql_token_is(tokens, i, "]"));
		if (depth == 0)
			break;
		if (depth == 1 && (opens || sql_token_is(tokens, i, ",")))
		{
			BodyLiteral *literal = describe_literal(tokens, i + 1, position++);

			if (literal != NULL)
				call->literals = lappend(call->literals, literal);
		}
	}
	return call;
}

StringBody
read_string_body(const char *source)
{
	const List *tokens = sql_tokenize(source);
	StringBody body = {0};

	for (int i = 0; i < list_length(tokens); i++)
	{
		SqlToken token = sql_token_at(tokens, i);
		bool is_call = sql_token_is(tokens, i + 1, "(");
		BodySchema schema = {0};

		if (token.kind != SQL_WORD)
			continue;
		add_conversions(&body, tokens, i);
		if (is_call && is_validator_name(token.text))
			schema = describe_argument(tokens, find_schema(tokens, i + 2));
		else if (is_call && strcmp(token.text, "jsonschema_get") == 0)
			schema = describe_get(tokens, i + 2);
		else if (is_call && (strcmp(token.text, "jsonschema") == 0 ||
							 strcmp(token.text, "jsonschema_in") == 0))
			schema = describe_token(sql_token_at(tokens, i + 2));
		else if (strcmp(token.text, "jsonschema") == 0)
			schema = describe_conversion(tokens, i);
		else if (strcmp(token.text, REGISTRY_TABLE) == 0)
			schema.is_looked_up = true;
		else if (is_call)
			body.calls = lappend(body.calls, describe_call(tokens, i));
		else if (sql_token_is(tokens, i - 1, "from") ||
				 sql_token_is(tokens, i - 1, "join"))
			body.relations =
				lappend(body.relations, unconstify(char *, token.text));

		if (schema.is_validated || schema.is_looked_up)
			body.schemas =
				lappend(body.schemas, memcpy(palloc(sizeof(schema)), &schema,
											 sizeof(schema)));
	}
	return body;
}
