/*
 * string_query.c
 *		A StringQuery's patterns and excluded strings, as one Remainder.
 */
#include "postgres.h"

#include "json/unicode.h"
#include "miscadmin.h"
#include "reason/language/remainder.h"
#include "regex/diagnose.h"
#include "regex/resolve.h"

typedef struct ParsedPattern
{
	const Regex *regex;
	const RegexTree *tree;
	bool has_context;		/* it has \b, \B, or a multiline ^ or $ */
	Remainder *start[2][2]; /* by whether it is to match, and by is_heuristic */
} ParsedPattern;

static bool
tests_neighbours(const RegexNode *node)
{
	bool found = node->kind == REGEX_ASSERTION && node->assertion > AT_END;

	check_stack_depth();
	for (node = node->first; node != NULL && !found; node = node->next)
		found = tests_neighbours(node);
	return found;
}

static ParsedPattern *
look_up_pattern(Languages *languages, const Regex *regex)
{
	ParsedPattern *parsed = map_get(languages->trees, &regex, sizeof(regex));
	RegexSource source = regex_source(regex);
	RegexProblem problem = {0};
	MemoryContext caller;
	RegexTree *tree;

	if (parsed != NULL)
		return parsed;
	spend(languages->prover, 100 + 32 * source.length);
	parsed = keep(languages->prover, NULL, sizeof(ParsedPattern));
	caller = MemoryContextSwitchTo(languages->prover->context);
	tree = read_pattern(source.pattern, source.length, source.flags, &problem);
	if (tree == NULL)
		ereport(ERROR, (errcode(problem.sqlstate),
						errmsg("cannot use a pattern: %s", problem.message)));
	spend(languages->prover, 2000 * (int64) tree->property_count);
	resolve_sets(tree, MAX_CODE_POINT);
	MemoryContextSwitchTo(caller);

	*parsed = (ParsedPattern){.regex = regex,
							  .tree = tree,
							  .has_context = tests_neighbours(tree->root)};
	map_put(languages->trees, &parsed->regex, sizeof(regex), parsed);
	return parsed;
}

/* For guesses: a match of (?<=ab)c needs "ab" somewhere in the string. */
static Remainder *
require_lookbehinds(Languages *languages, const RegexNode *node,
					Approximation approx, Remainder *start)
{
	check_stack_depth();
	if (node->kind == REGEX_LOOKAROUND && node->behind && !node->negated)
	{
		Remainder *behind =
			precede(languages, node->first, approx, languages->anything);

		return join_two(languages, REST_ALL, start,
						simple_prefix(languages, REST_SEARCH, NULL, 0, behind));
	}
	if (node->kind != REGEX_SEQUENCE && node->kind != REGEX_GROUP)
		return start;
	for (node = node->first; node != NULL; node = node->next)
		start = require_lookbehinds(languages, node, approx, start);
	return start;
}

static Remainder *
describe_pattern(Languages *languages, const Regex *regex, bool is_matched,
				 bool is_heuristic, Distinctions *distinctions)
{
	ParsedPattern *parsed = look_up_pattern(languages, regex);
	const RegexTree *tree = parsed->tree;
	Remainder *start = parsed->start[is_matched][is_heuristic];
	Approximation approx = {is_matched, tree->ignores_case, is_heuristic};

	spend(languages->prover, 2 + tree->set_count / 4);
	for (CharSet *set = tree->sets; set != NULL; set = set->next)
		distinctions->sets = lappend(distinctions->sets, set);
	distinctions->has_context |= parsed->has_context;
	if (start != NULL)
		return start;

	start = precede(languages, tree->root, approx, languages->anything);
	if (!tree->anchored)
		start = simple_prefix(languages, REST_SEARCH, NULL, 0, start);
	if (is_matched && is_heuristic)
		start = require_lookbehinds(languages, tree->root, approx, start);
	return parsed->start[is_matched][is_heuristic] =
			   is_matched ? start : complement(languages, start);
}

static CharSet *
find_singleton(Languages *languages, pg_wchar code)
{
	CharSet *set = map_get(languages->singletons, &code, sizeof(code));

	if (set == NULL)
	{
		CodeRange *range = keep(languages->prover, &(CodeRange){code, code},
								sizeof(CodeRange));

		set = keep(languages->prover, &(CharSet){.ranges = range, .count = 1},
				   sizeof(CharSet));
		map_put(languages->singletons, &range->first, sizeof(code), set);
	}
	return set;
}

/* The Remainder that matches exactly this string. */
static Remainder *
describe_word(Languages *languages, JsonValue word, Distinctions *distinctions)
{
	Utf8String text = json_utf8(word);
	Remainder *rest = simple_prefix(languages, REST_ASSERT, NULL, AT_END,
									languages->anything);

	/*
	 * In a multibyte encoding other than UTF-8, two different strings may
	 * convert to the same characters, so it is not safe to exclude these.
	 */
	if (text.is_copy && pg_database_encoding_max_length() > 1)
		return languages->nothing;
	for (int i = text.length - 1; i >= 0; i--)
	{
		CharSet *set;

		if ((text.data[i] & 0xC0) == 0x80)
			continue;
		set = find_singleton(
			languages, utf8_to_unicode((const unsigned char *) text.data + i));
		spend(languages->prover, 2 + list_length(distinctions->sets) / 16);
		distinctions->sets = list_append_unique_ptr(distinctions->sets, set);
		rest = simple_prefix(languages, REST_CONSUME, set, 0, rest);
	}
	return rest;
}

/* The whole query except its length.  The caller zeroes *distinctions. */
Remainder *
describe_query(Languages *languages, const StringQuery *query,
			   Distinctions *distinctions)
{
	int nwords = list_length(query->excluded);
	Remainder **parts = palloc((list_length(query->matched) +
								list_length(query->unmatched) + nwords + 1) *
							   sizeof(Remainder *));
	int count = 1;
	ListCell *cell;

	for (int i = 0; i < nwords; i++)
		parts[i] = describe_word(languages,
								 *(JsonValue *) list_nth(query->excluded, i),
								 distinctions);
	parts[0] = complement(languages,
						  join_remainders(languages, REST_ANY, parts, nwords));
	foreach(cell, query->matched)
		parts[count++] = describe_pattern(languages, lfirst(cell), true,
										  query->is_heuristic, distinctions);
	foreach(cell, query->unmatched)
		parts[count++] = describe_pattern(languages, lfirst(cell), false,
										  query->is_heuristic, distinctions);
	return join_remainders(languages, REST_ALL, parts, count);
}

Regex *
whole_pattern(Prover *prover, const char *pattern)
{
	Map *known = get_languages(prover)->own;
	Regex *regex = map_get_string(known, pattern);

	if (regex == NULL)
	{
		const char *whole = psprintf("^(%s)$", pattern);
		MemoryContext caller = MemoryContextSwitchTo(prover->context);

		regex = regex_create(whole, (int) strlen(whole), 0);
		map_put_string(known, pattern, regex);
		MemoryContextSwitchTo(caller);
	}
	return regex;
}
