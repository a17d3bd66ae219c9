/*
 * lossless.c
 *		Parsing JSON text only if jsonb would keep all of its values.
 *
 * jsonb refuses \u0000, some numbers and very deep nesting.  Of two members
 * with the same key it silently keeps the last, which shows when the values are
 * counted.
 */
#include "postgres.h"

#include "json/parse.h"
#include "json/unreadable.h"
#include "miscadmin.h"
#include "run/repair/rewriter.h"

/* The value itself, and all that it contains at any depth. */
int64
count_nested_values(JsonValue value)
{
	int64 count = 1;

	if (json_is_container(value))
	{
		JsonCursor children = json_children(value);

		check_stack_depth();
		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < json_count(value); i++)
			count += count_nested_values(json_next(&children));
	}
	return count;
}

/* The same for JSON text: one more for each comma, and each first child. */
static int64
count_written_values(const char *text)
{
	int64 count = 1;
	bool is_in_string = false;

	for (const char *c = text; *c != '\0'; c++)
	{
		if (*c == '"')
			is_in_string = !is_in_string;
		else if (is_in_string)
			c += *c == '\\';
		else if (*c == ',')
			count++;
		else if (*c == '[' || *c == '{')
		{
			char next = c[1 + strspn(c + 1, " \t\r\n")];

			count += next != ']' && next != '}';
		}
	}
	return count;
}

static pg_noinline Jsonb *
parse_if_possible(const char *text)
{
	MemoryContext context = CurrentMemoryContext;
	Jsonb *volatile parsed = NULL;

	PG_TRY();
	{
		parsed = json_parse(text);
	}
	PG_CATCH();
	{
		dismiss_document_error(context);
	}
	PG_END_TRY();
	return parsed;
}

/* NULL if the text is not JSON, or if jsonb would not hold all of it. */
Jsonb *
parse_without_loss(const char *text)
{
	Jsonb *parsed = parse_if_possible(text);

	if (parsed == NULL ||
		count_nested_values(json_root(parsed)) != count_written_values(text))
		return NULL;
	return parsed;
}
