/*
 * patterns.c
 *		The rule for patterns that were written for another language.
 *
 * Much of their syntax is legal in ECMA-262 too, and means something else.
 */
#include "postgres.h"

#include "json/print.h"
#include "json/unicode.h"
#include "miscadmin.h"
#include "lint/rules.h"
#include "regex/regex.h"
#include "schema/lenient.h"
#include "schema/shape_ajv.h"

#define PATTERN_RULE "foreign_pattern"

/*
 * A pattern for paths may well begin and end with a slash, so there must be
 * more to it: an anchor that the slash defeats, or flags.
 */
static bool
has_slashes_around(Utf8String pattern, Urgency *urgency)
{
	const char *text = pattern.data;
	int last = pattern.length - 1;
	int flags;

	while (last > 0 && text[last] != '/')
		last--;
	if (last < 2 || text[0] != '/' ||
		!regex_parse_flags(text + last + 1, pattern.length - last - 1, &flags))
		return false;
	*urgency = URGENT;
	if (text[1] == '^' || (text[last - 1] == '$' && text[last - 2] != '\\'))
		return true;

	/* Whoever escapes the slashes within did not mean the outer two. */
	for (int i = 1; i < last; i++)
		if (text[i] == '/' && text[i - 1] != '\\')
			return false;
	if (last + 1 == pattern.length)
		*urgency = ON_REQUEST;
	for (int i = 1; i < last; i++)
		if (strchr("\\[(*+?{|", text[i]) != NULL)
			return text[last - 1] != '\\';
	return *urgency == URGENT && flags == REGEX_IGNORE_CASE;
}

/*
 * JSON and patterns both escape with a backslash, so it is easy to write one
 * too few, or twice too many.  Within a class either may be meant.
 */
static const char *
find_escaping_slip(Utf8String pattern)
{
	const char *text = pattern.data;
	bool is_in_class = false;

	for (int i = 0; i < pattern.length; i++)
	{
		if (text[i] == '[' || text[i] == ']')
			is_in_class = text[i] == '[';
		else if (text[i] == '\b' && !is_in_class)
			return "has a backspace; for a word boundary, write \\\\b in JSON";
		else if (text[i] == '\\' && ++i + 2 < pattern.length && !is_in_class &&
				 text[i] == '\\' && strchr("dsw", text[i + 1]) != NULL &&
				 strchr("{+*", text[i + 2]) != NULL)
			return psprintf(
				"matches a backslash and then the letter %c; is it escaped twice?",
				text[i + 1]);
	}
	return NULL;
}

static const char *
describe_idiom(JsonValue pattern, const RegexIdiom *idiom, int flags,
			   bool lenient_helps)
{
	const char *fact =
		psprintf("pattern %s has the %s at offset %d", json_excerpt(pattern),
				 idiom->name, idiom->offset);

	if (idiom->is_read && (flags & REGEX_LENIENT))
		return psprintf(
			"%s, which only keywords => '{lenient}' reads as meant; for ECMA-262, %s",
			fact, idiom->advice);
	return psprintf("%s, which ECMA-262 reads as plain characters; %s%s", fact,
					idiom->advice,
					idiom->is_read && lenient_helps ?
						", or use keywords => '{lenient}'" :
						"");
}

/* Each idiom is listed once, and one warning is enough for a pattern. */
static void
check_pattern_syntax(Lint *lint, const SchemaKeyword *keyword,
					 JsonValue pattern, int flags)
{
	Utf8String text = json_utf8(pattern);
	const char *slip = find_escaping_slip(text);
	List *idioms;
	RegexProblem problem;
	Urgency urgency = URGENT;
	bool has_warned = false;
	bool lenient_helps;
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	flags |= lenient_regex_flags(keyword->node);
	if (has_slashes_around(text, &urgency))
		lint_report(
			lint, keyword, PATTERN_RULE, urgency,
			psprintf(
				"pattern %s has slashes around it, which must then be in the string; leave them out",
				json_excerpt(pattern)));

	if (slip != NULL)
		lint_report(lint, keyword, PATTERN_RULE, URGENT,
					psprintf("pattern %s %s", json_excerpt(pattern), slip));

	idioms = regex_find_idioms(text.data, text.length, flags);
	lenient_helps =
		idioms != NIL &&
		regex_check(text.data, text.length, flags | REGEX_LENIENT, &problem);
	foreach(cell, idioms)
	{
		const RegexIdiom *idiom = lfirst(cell);
		bool is_misread = !idiom->is_read || !(flags & REGEX_LENIENT);

		lint_report(lint, keyword, PATTERN_RULE,
					!is_misread ? BY_LENIENCY :
					has_warned	? ON_REQUEST :
								  URGENT,
					describe_idiom(pattern, idiom, flags, lenient_helps));
		has_warned |= is_misread;
	}
	json_release_utf8(text);
}

void
lint_patterns(Lint *lint, const SchemaKeyword *keyword)
{
	JsonValue value = keyword->value;
	JsonValue pattern;
	int flags;

	if (keyword->is_data || schema_keyword_is_ignored(keyword))
		return;
	switch (keyword->id)
	{
		case KW_PATTERN:
			check_pattern_syntax(lint, keyword, value, 0);
			break;
		case KW_REGEXP:
			if (ajv_split_regexp(value, &pattern, &flags))
				check_pattern_syntax(lint, keyword, pattern, flags);
			break;
		case KW_PATTERN_PROPERTIES:
			for (int i = 0; i < json_count(value); i++)
				check_pattern_syntax(lint, keyword, json_key(value, i), 0);
			break;
		case KW_PATTERN_REQUIRED:
			for (int i = 0; i < json_count(value); i++)
				check_pattern_syntax(lint, keyword, json_child(value, i), 0);
			break;
		default:
			break;
	}
}
