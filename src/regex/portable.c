/*
 * portable.c
 *		Spelling a pattern so that any ECMA-262 engine reads it as we do.
 *
 * Flags, Annex B and the idioms of other languages are gone once a pattern is
 * parsed, so printing its tree is enough: (?i)a\_\z comes out as [Aa]_$.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "regex/portable.h"
#include "regex/tree.h"

#define WITHIN_A_LINE "[^\\n\\r\\u2028\\u2029]"

typedef struct Respelling
{
	StringInfoData text;
	const RegexTree *tree;
	bool is_exact;
} Respelling;

static const char *const assertion_spellings[] = {
	[AT_START] = "^",
	[AT_END] = "$",
	[AT_LINE_START] = "(?<!" WITHIN_A_LINE ")",
	[AT_LINE_END] = "(?!" WITHIN_A_LINE ")",
	[AT_WORD_BOUNDARY] = "\\b",
	[AT_NO_WORD_BOUNDARY] = "\\B"};

static void
print_code_point(StringInfo text, pg_wchar code, const char *special)
{
	if (code < ' ' || code > '~')
		appendStringInfo(text, code > 0xFFFF ? "\\u{%X}" : "\\u%04X", code);
	else
		appendStringInfo(text, "%s%c", strchr(special, (int) code) ? "\\" : "",
						 (int) code);
}

static void
print_charset(Respelling *out, const CharSet *set)
{
	StringInfo text = &out->text;

	if (set->properties == NULL && set->count == 0)
	{
		appendStringInfoString(text, set->negated ? "[\\s\\S]" : "[^\\s\\S]");
		return;
	}
	if (set->properties == NULL && set->count == 1 && !set->negated &&
		set->ranges[0].first == set->ranges[0].last)
	{
		print_code_point(text, set->ranges[0].first, "^$\\.*+?()[]{}|");
		return;
	}
	appendStringInfoString(text, set->negated ? "[^" : "[");
	for (int i = 0; i < set->count; i++)
	{
		print_code_point(text, set->ranges[i].first, "^\\[]-");
		if (set->ranges[i].last == set->ranges[i].first)
			continue;
		appendStringInfoChar(text, '-');
		print_code_point(text, set->ranges[i].last, "^\\[]-");
	}
	for (const Property *each = set->properties; each; each = each->next)
	{
		appendStringInfo(text, "\\%c{%s%s}", each->negated ? 'P' : 'p',
						 each->prefix,
						 strcmp(each->name, "L&") == 0 ? "LC" : each->name);
		out->is_exact &= !set->caseless;
	}
	appendStringInfoChar(text, ']');
}

static void print_regex_node(Respelling *out, const RegexNode *node);

/* Prints the node between an opening and ")", or bare if that is NULL. */
static void
print_enclosed(Respelling *out, const char *opening, const RegexNode *node)
{
	appendStringInfoString(&out->text, opening != NULL ? opening : "");
	print_regex_node(out, node);
	appendStringInfoString(&out->text, opening != NULL ? ")" : "");
}

static void
print_quantifier(StringInfo text, const RegexNode *repeat)
{
	if (repeat->max == UNBOUNDED && repeat->min <= 1)
		appendStringInfoChar(text, repeat->min == 0 ? '*' : '+');
	else if (repeat->max == UNBOUNDED)
		appendStringInfo(text, "{%d,}", repeat->min);
	else
		appendStringInfo(text, "{%d,%d}", repeat->min, repeat->max);
	if (repeat->lazy)
		appendStringInfoChar(text, '?');
}

static void
print_regex_node(Respelling *out, const RegexNode *node)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	switch (node->kind)
	{
		case REGEX_SET:
			print_charset(out, node->set);
			break;
		case REGEX_SEQUENCE:
		case REGEX_ALTERNATION:
			for (const RegexNode *child = node->first; child;
				 child = child->next)
			{
				if (node->kind == REGEX_ALTERNATION && child != node->first)
					appendStringInfoChar(&out->text, '|');
				print_enclosed(out,
							   child->kind == REGEX_ALTERNATION ? "(?:" : NULL,
							   child);
			}
			break;
		case REGEX_GROUP:
			print_enclosed(out,
						   out->tree->has_backreferences ?
							   psprintf("(?<g%d>", node->offset) :
							   "(",
						   node->first);
			break;
		case REGEX_REPEAT:
			print_enclosed(out,
						   node->first->kind == REGEX_SET ||
								   node->first->kind == REGEX_GROUP ?
							   NULL :
							   "(?:",
						   node->first);
			print_quantifier(&out->text, node);
			break;
		case REGEX_ASSERTION:
			appendStringInfoString(&out->text,
								   assertion_spellings[node->assertion]);

			/* Ignoring case makes letters of U+017F and U+212A, for \b. */
			out->is_exact &=
				node->assertion < AT_WORD_BOUNDARY || !out->tree->ignores_case;
			break;
		case REGEX_LOOKAROUND:
			print_enclosed(out,
						   psprintf("(?%s%c", node->behind ? "<" : "",
									node->negated ? '!' : '='),
						   node->first);
			break;
		case REGEX_BACKREFERENCE:
			if (node->group != NULL)
				appendStringInfo(&out->text, "\\k<g%d>", node->group->offset);
			out->is_exact &= !node->caseless;
			break;
	}
}

char *
regex_make_portable(const char *pattern, int length, int flags, bool *is_exact)
{
	RegexProblem problem = {0};
	Respelling out = {.is_exact = true};

	if ((flags & ~REGEX_LENIENT) == 0 &&
		regex_is_strictly_valid(pattern, length) &&
		(flags == 0 || regex_find_idioms(pattern, length, flags) == NIL))
		return NULL;
	out.tree = regex_parse(pattern, length, flags, &problem);
	if (out.tree == NULL)
		ereport(ERROR, (errcode(problem.sqlstate),
						errmsg("invalid pattern: %s", problem.message)));
	initStringInfo(&out.text);
	print_enclosed(&out, flags & REGEX_STICKY ? "^(?:" : NULL, out.tree->root);
	*is_exact &= out.is_exact;
	return out.text.data;
}
