/*
 * remainder.c
 *		Patterns as conditions on the rest of a string, and their derivatives.
 *
 * Each part of a pattern is joined to all that must follow it.  Reading a
 * character turns one such Remainder into another, as in Brzozowski's method.
 * Unlike the automata that validate, these are closed under "and" and "not", so
 * several patterns and their lookaheads make one machine, and a large count
 * costs only as much of it as is reached.
 *
 * A backreference or a lookbehind is taken to allow everything where that lets
 * more strings through, and nothing where it would let fewer.  So if no string
 * is left, there truly is none.
 */
#include "postgres.h"

#include "json/unicode.h"
#include "lib/qunique.h"
#include "miscadmin.h"
#include "reason/language/remainder.h"
#include "text/regex/diagnose.h"
#include "text/regex/resolve.h"

typedef enum RemainderOp
{
	REST_ALL,	  /* every part holds */
	REST_ANY,	  /* some part does */
	REST_NOT,	  /* part 0 does not */
	REST_CONSUME, /* a character of the CharSet "subject", and then part 0 */
	REST_ASSERT,  /* the Assertion "number" holds here, and part 0 does */
	REST_REPEAT,  /* the rounds of the node "subject" after "number"; part 0 */
	REST_SEARCH	  /* any characters, and then part 0 */
} RemainderOp;

/* Where a part of a pattern stands. */
typedef struct Setting
{
	bool is_generous;  /* does what we cannot model allow everything? */
	bool ignores_case; /* somewhere, so that \b is not modelled */
	bool is_hopeful;   /* as in the query */
} Setting;

/* All from "subject" on is its key. */
struct Remainder
{
	int id;
	Remainder *unfolded; /* for REST_REPEAT: one more round, then "again" */
	Remainder *again;

	/* The last derivative that was taken */
	int64 derived_in;
	const Remainder *derived_floor;
	Remainder *derivative;

	const void *subject;
	RemainderOp op;
	int number;
	int nparts;
	Setting setting;
	Remainder *parts[FLEXIBLE_ARRAY_MEMBER];
};

typedef struct ParsedPattern
{
	const Regex *regex;
	const RegexTree *tree;
	bool has_context;		/* it has \b, \B, or a multiline ^ or $ */
	Remainder *start[2][2]; /* by whether it is to match, and by is_hopeful */
} ParsedPattern;

/* One character being read. */
typedef struct Reading
{
	Languages *languages;
	int64 serial;
	Neighbour previous;
	Neighbour next;
	pg_wchar code;
} Reading;

static Remainder *
draft_remainder(RemainderOp op, int nparts)
{
	Remainder *draft =
		palloc0(offsetof(Remainder, parts) + nparts * sizeof(Remainder *));

	draft->op = op;
	draft->nparts = nparts;
	return draft;
}

/* Frees the draft. */
static Remainder *
intern_remainder(Languages *languages, Remainder *draft)
{
	Size size =
		offsetof(Remainder, parts) + draft->nparts * sizeof(Remainder *);
	Size key_size = size - offsetof(Remainder, subject);
	Remainder *known =
		map_get(languages->remainders, &draft->subject, key_size);

	spend(languages->prover, 3 + draft->nparts);
	if (known == NULL)
	{
		known = keep(languages->prover, draft, size);
		known->id = languages->count++;
		map_put(languages->remainders, &known->subject, key_size, known);
	}
	pfree(draft);
	return known;
}

static Remainder *
prefix_remainder(Languages *languages, RemainderOp op, const void *subject,
				 int number, Setting setting, Remainder *next)
{
	Remainder *draft;

	if (next == languages->nothing)
		return next;
	draft = draft_remainder(op, 1);
	draft->subject = subject;
	draft->number = number;
	draft->setting.is_generous = setting.is_generous;
	draft->setting.ignores_case = setting.ignores_case;
	draft->setting.is_hopeful = setting.is_hopeful;
	draft->parts[0] = next;
	return intern_remainder(languages, draft);
}

static Remainder *
simple_prefix(Languages *languages, RemainderOp op, const void *subject,
			  int number, Remainder *next)
{
	return prefix_remainder(languages, op, subject, number, (Setting){0}, next);
}

static Remainder *
complement(Languages *languages, Remainder *remainder)
{
	if (remainder->op == REST_NOT)
		return remainder->parts[0];
	if (remainder == languages->anything)
		return languages->nothing;
	if (remainder == languages->nothing)
		return languages->anything;
	return simple_prefix(languages, REST_NOT, NULL, 0, remainder);
}

static int
compare_remainders(const void *a, const void *b)
{
	return (*(Remainder *const *) a)->id - (*(Remainder *const *) b)->id;
}

/* REST_ALL or REST_ANY, flattened and sorted so that there are not too many. */
static Remainder *
join_remainders(Languages *languages, RemainderOp op, Remainder **parts,
				int count)
{
	Remainder *decisive =
		op == REST_ALL ? languages->nothing : languages->anything;
	Remainder *draft;
	int total = 0;

	for (int i = 0; i < count; i++)
	{
		if (parts[i] == decisive)
			return decisive;
		total += parts[i]->op == op ? parts[i]->nparts : 1;
	}
	if (total == 0)
		return complement(languages, decisive);

	spend(languages->prover, total);
	draft = draft_remainder(op, total);
	total = 0;
	for (int i = 0; i < count; i++)
	{
		for (int j = 0; parts[i]->op == op && j < parts[i]->nparts; j++)
			draft->parts[total++] = parts[i]->parts[j];
		if (parts[i]->op != op)
			draft->parts[total++] = parts[i];
	}
	qsort(draft->parts, total, sizeof(Remainder *), compare_remainders);
	draft->nparts = (int) qunique(draft->parts, total, sizeof(Remainder *),
								  compare_remainders);
	if (draft->nparts > 1)
		return intern_remainder(languages, draft);
	decisive = draft->parts[0];
	pfree(draft);
	return decisive;
}

static Remainder *
join_two(Languages *languages, RemainderOp op, Remainder *a, Remainder *b)
{
	return join_remainders(languages, op, (Remainder *[]){a, b}, 2);
}

static Remainder *precede(Languages *languages, const RegexNode *node,
						  Setting setting, Remainder *next);

static Remainder *
precede_by_alternation(Languages *languages, const RegexNode *node,
					   Setting setting, Remainder *next)
{
	Remainder **ways;
	int count = 0;

	for (const RegexNode *child = node->first; child; child = child->next)
		count++;
	ways = palloc(count * sizeof(Remainder *));
	count = 0;
	for (const RegexNode *child = node->first; child; child = child->next)
		ways[count++] = precede(languages, child, setting, next);
	return join_remainders(languages, REST_ANY, ways, count);
}

static Remainder *
precede_by_lookahead(Languages *languages, const RegexNode *node,
					 Setting setting, Remainder *next)
{
	Remainder *ahead;

	setting.is_generous ^= node->negated;
	ahead = precede(languages, node->first, setting, languages->anything);
	return join_two(languages, REST_ALL, next,
					node->negated ? complement(languages, ahead) : ahead);
}

/* A match of the node, and then "next". */
static Remainder *
precede(Languages *languages, const RegexNode *node, Setting setting,
		Remainder *next)
{
	check_stack_depth();
	spend(languages->prover, 1);
	switch (node->kind)
	{
		case REGEX_SET:
			return simple_prefix(languages, REST_CONSUME, node->set, 0, next);
		case REGEX_SEQUENCE:
		case REGEX_GROUP:
			for (node = node->last; node != NULL; node = node->previous)
				next = precede(languages, node, setting, next);
			return next;
		case REGEX_ALTERNATION:
			return precede_by_alternation(languages, node, setting, next);
		case REGEX_REPEAT:
			return prefix_remainder(languages, REST_REPEAT, node, 0, setting,
									next);
		case REGEX_ASSERTION:
			if (node->assertion >= AT_WORD_BOUNDARY && setting.ignores_case)
				break;
			return simple_prefix(languages, REST_ASSERT, NULL, node->assertion,
								 next);
		case REGEX_LOOKAROUND:
			if (node->behind)
				break;
			return precede_by_lookahead(languages, node, setting, next);
		case REGEX_BACKREFERENCE:
			if (node->group == NULL)
				return next;
			if (setting.is_hopeful)
				return precede(languages, node->group, setting, next);
			next = simple_prefix(languages, REST_SEARCH, NULL, 0, next);
			break;
	}
	return setting.is_generous ? next : languages->nothing;
}

static Remainder *take_derivative(Reading *reading, Remainder *remainder,
								  const Remainder *floor);

/*
 * A round that is not required must consume something, or it would never end.
 */
static Remainder *
derive_repeat(Reading *reading, Remainder *repeat, const Remainder *floor)
{
	Languages *languages = reading->languages;
	const RegexNode *node = repeat->subject;
	bool is_required = repeat->number < node->min;

	if (repeat->number >= node->max)
		return take_derivative(reading, repeat->parts[0], floor);
	if (repeat->unfolded == NULL)
	{
		repeat->again = prefix_remainder(
			languages, REST_REPEAT, node,
			repeat->number + (is_required || node->max != UNBOUNDED),
			repeat->setting, repeat->parts[0]);
		repeat->unfolded =
			precede(languages, node->first, repeat->setting, repeat->again);
	}
	if (is_required)
		return take_derivative(reading, repeat->unfolded, floor);
	return join_two(languages, REST_ANY,
					take_derivative(reading, repeat->parts[0], floor),
					take_derivative(reading, repeat->unfolded, repeat->again));
}

static Remainder *
derive_parts(Reading *reading, Remainder *remainder, const Remainder *floor)
{
	Languages *languages = reading->languages;
	Remainder *decisive =
		remainder->op == REST_ALL ? languages->nothing : languages->anything;
	Remainder **parts = palloc(remainder->nparts * sizeof(Remainder *));
	Remainder *joined;
	int count = 0;

	while (count < remainder->nparts &&
		   (count == 0 || parts[count - 1] != decisive))
	{
		parts[count] = take_derivative(reading, remainder->parts[count], floor);
		count++;
	}
	joined = join_remainders(languages, remainder->op, parts, count);
	pfree(parts);
	return joined;
}

static Remainder *
derive_afresh(Reading *reading, Remainder *remainder, const Remainder *floor)
{
	Languages *languages = reading->languages;
	bool is_end = reading->code == END_OF_STRING;
	Remainder *here;

	switch (remainder->op)
	{
		case REST_NOT:
			return complement(
				languages,
				take_derivative(reading, remainder->parts[0], floor));
		case REST_CONSUME:
			return !is_end &&
						   charset_contains(remainder->subject, reading->code) ?
					   remainder->parts[0] :
					   languages->nothing;
		case REST_ASSERT:
			return assertion_holds(remainder->number, reading->previous,
								   reading->next) ?
					   take_derivative(reading, remainder->parts[0], floor) :
					   languages->nothing;
		case REST_REPEAT:
			return derive_repeat(reading, remainder, floor);
		case REST_SEARCH:
			here = take_derivative(reading, remainder->parts[0], floor);
			return is_end ? here :
							join_two(languages, REST_ANY, here, remainder);
		default:
			return derive_parts(reading, remainder, floor);
	}
}

/* Leaves out the ways that get to "floor" without consuming the character. */
static Remainder *
take_derivative(Reading *reading, Remainder *remainder, const Remainder *floor)
{
	spend(reading->languages->prover, 1);
	if (remainder == floor)
		return reading->languages->nothing;
	if (remainder->nparts == 0)
		return remainder;
	if (remainder->derived_in != reading->serial ||
		remainder->derived_floor != floor)
	{
		check_stack_depth();
		remainder->derivative = derive_afresh(reading, remainder, floor);
		remainder->derived_in = reading->serial;
		remainder->derived_floor = floor;
	}
	return remainder->derivative;
}

/* After END_OF_STRING, either anything or nothing is left. */
Remainder *
after_character(Languages *languages, Remainder *remainder, Neighbour previous,
				pg_wchar code)
{
	Reading reading = {languages, ++languages->prover->serial, previous,
					   NEIGHBOUR_NONE, code};

	if (code != END_OF_STRING)
		reading.next =
			neighbour_of(&languages->words, &languages->line_terminators, code);
	return take_derivative(&reading, remainder, NULL);
}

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

/* Adds that the string has, somewhere, what each match must look behind for. */
static Remainder *
require_lookbehinds(Languages *languages, const RegexNode *node,
					Setting setting, Remainder *start)
{
	check_stack_depth();
	if (node->kind == REGEX_LOOKAROUND && node->behind && !node->negated)
	{
		Remainder *behind =
			precede(languages, node->first, setting, languages->anything);

		return join_two(languages, REST_ALL, start,
						simple_prefix(languages, REST_SEARCH, NULL, 0, behind));
	}
	if (node->kind != REGEX_SEQUENCE && node->kind != REGEX_GROUP)
		return start;
	for (node = node->first; node != NULL; node = node->next)
		start = require_lookbehinds(languages, node, setting, start);
	return start;
}

static Remainder *
describe_pattern(Languages *languages, const Regex *regex, bool is_matched,
				 bool is_hopeful, Distinctions *distinctions)
{
	ParsedPattern *parsed = look_up_pattern(languages, regex);
	const RegexTree *tree = parsed->tree;
	Remainder *start = parsed->start[is_matched][is_hopeful];
	Setting setting = {is_matched, tree->ignores_case, is_hopeful};

	spend(languages->prover, 2 + tree->set_count / 4);
	for (CharSet *set = tree->sets; set != NULL; set = set->next)
		distinctions->sets = lappend(distinctions->sets, set);
	distinctions->has_context |= parsed->has_context;
	if (start != NULL)
		return start;

	start = precede(languages, tree->root, setting, languages->anything);
	if (!tree->anchored)
		start = simple_prefix(languages, REST_SEARCH, NULL, 0, start);
	if (is_matched && is_hopeful)
		start = require_lookbehinds(languages, tree->root, setting, start);
	return parsed->start[is_matched][is_hopeful] =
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

static Remainder *
describe_word(Languages *languages, JsonValue word, Distinctions *distinctions)
{
	Utf8String text = json_utf8(word);
	Remainder *rest = simple_prefix(languages, REST_ASSERT, NULL, AT_END,
									languages->anything);

	/* Such an encoding may have another spelling of the same characters. */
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

/* All that the query asks but for its length.  "distinctions" starts zeroed. */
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
										  query->is_hopeful, distinctions);
	foreach(cell, query->unmatched)
		parts[count++] = describe_pattern(languages, lfirst(cell), false,
										  query->is_hopeful, distinctions);
	return join_remainders(languages, REST_ALL, parts, count);
}

Languages *
get_languages(Prover *prover)
{
	Languages *languages = prover->languages;
	MemoryContext caller;

	if (languages != NULL)
		return languages;
	caller = MemoryContextSwitchTo(prover->context);
	languages = palloc0(sizeof(Languages));
	languages->prover = prover;
	languages->remainders = map_create();
	languages->trees = map_create();
	languages->singletons = map_create();
	languages->machines = map_create();
	languages->own = map_create();
	languages->anything =
		intern_remainder(languages, draft_remainder(REST_ALL, 0));
	languages->nothing =
		intern_remainder(languages, draft_remainder(REST_ANY, 0));
	charset_add_escape(&languages->words, 'w', false);
	charset_finish(&languages->words);
	charset_add_line_terminators(&languages->line_terminators);
	charset_finish(&languages->line_terminators);
	MemoryContextSwitchTo(caller);
	return prover->languages = languages;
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
