/*
 * lossless.c
 *		Parsing JSON text only if jsonb would keep all of its values.
 *
 * jsonb refuses \u0000, some numbers and very deep nesting.  Of two members
 * with the same key it silently keeps the last, which shows when the values are
 * counted.
 */
#include "postgres.h"

#include "json/error_classes.h"
#include "json/parse.h"
#include "miscadmin.h"
#include "repair/rewriter.h"

/*
 * jsonb prints every zero that an exponent stands for.  So a string that holds
 * a number with a larger exponent than this is not decoded.
 */
#define MAX_DECODED_EXPONENT 40

/* What a JSON text shows, and its jsonb does not. */
typedef struct TextSurvey
{
	int64 nvalues;
	bool has_large_exponent;
} TextSurvey;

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

/* For valid JSON.  Each comma, and each first child, is one more value. */
static TextSurvey
survey_json_text(const char *text)
{
	TextSurvey survey = {.nvalues = 1};
	const char *end = text + strlen(text);

	for (const char *c = text; c < end; c = json_text_next(c, end))
	{
		if (*c == ',')
			survey.nvalues++;
		else if (*c == 'e' || *c == 'E')
		{
			long exponent = strtol(c + 1, NULL, 10);

			survey.has_large_exponent |= exponent > MAX_DECODED_EXPONENT ||
										 exponent < -MAX_DECODED_EXPONENT;
		}
		else if (*c == '[' || *c == '{')
		{
			char next = c[1 + strspn(c + 1, " \t\r\n")];

			survey.nvalues += next != ']' && next != '}';
		}
	}
	return survey;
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
		dismiss_error(context, DOCUMENT_ERRORS | LIMIT_ERRORS);
	}
	PG_END_TRY();
	return parsed;
}

static bool
has_lost_values(const Jsonb *parsed, const char *text)
{
	return count_nested_values(json_root(parsed)) !=
		   survey_json_text(text).nvalues;
}

/* False for a text that jsonb cannot hold at all. */
bool
text_repeats_key(const char *text)
{
	Jsonb *parsed = parse_if_possible(text);

	return parsed != NULL && has_lost_values(parsed, text);
}

/* NULL if the text is not JSON, or if jsonb would not hold all of it. */
Jsonb *
parse_without_loss(const char *text)
{
	Jsonb *parsed = parse_if_possible(text);

	return parsed == NULL || has_lost_values(parsed, text) ? NULL : parsed;
}

/* The same, but NULL too if a number would be printed far longer than it is. */
Jsonb *
decode_string(const char *text)
{
	Jsonb *parsed = parse_without_loss(text);

	return parsed == NULL || survey_json_text(text).has_large_exponent ? NULL :
																		 parsed;
}
