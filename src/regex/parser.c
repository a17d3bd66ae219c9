/*
 * parser.c
 *		The structure of a pattern: alternatives, groups and quantifiers.
 *
 * Recursive descent over ECMA-262's grammar for the "u" flag.  Unless the
 * parser is strict, what that grammar refuses is read as Annex B reads it, one
 * construct at a time, so a pattern that is strictly valid means the same
 * either way.  characters.c reads whatever stands for one character, and
 * idioms.c the syntax of other languages.
 *
 * A fault skips the rest of the pattern and the descent unwinds by itself, so
 * every function returns a node, and only regex_parse() looks for failure.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "regex/parser.h"

static RegexNode *parse_disjunction(Parser *parser);

static RegexNode *
make_node(Parser *parser, RegexKind kind)
{
	RegexNode *node;

	/* A check of syntax needs only the offsets of groups and references. */
	if (parser->strict && kind != REGEX_GROUP && kind != REGEX_BACKREFERENCE)
		return &parser->placeholder;
	node = palloc0(sizeof(RegexNode));
	node->kind = kind;
	node->offset = (int) (parser->construct - parser->start);
	node->backward = parser->backward;
	return node;
}

static RegexNode *
add_child(RegexNode *parent, RegexNode *child)
{
	child->parent = parent;
	child->previous = parent->last;
	if (parent->last)
		parent->last->next = child;
	else
		parent->first = child;
	parent->last = child;
	return parent;
}

/*
 * What \1 and \k mean depends on groups that may come later, so count them
 * first.
 */
static void
count_groups(Parser *parser)
{
	bool in_class = false;

	while (parser->at < parser->end)
	{
		char byte = *parser->at++;

		if (byte == '\\' && parser->at < parser->end)
			parser->at++;
		else if (byte == '[' || byte == ']')
			in_class = byte == '[';
		else if (byte != '(' || in_class)
			continue;
		else if (!accept_byte(parser, '?'))
			parser->group_total++;
		else if (accept_byte(parser, '<') && !accept_byte(parser, '=') &&
				 !accept_byte(parser, '!'))
		{
			parser->group_total++;
			parser->has_names = true;
		}
	}
	parser->at = parser->start;
}

/* Reads the contents of a group, and its closing parenthesis. */
static RegexNode *
parse_group_body(Parser *parser)
{
	const char *opening = parser->construct;
	int flags = parser->flags;
	RegexNode *body;

	check_stack_depth();
	if (++parser->depth > MAX_GROUP_DEPTH)
	{
		note_problem(parser->problem, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
					 "groups are nested more than " CppAsString2(
						 MAX_GROUP_DEPTH) " deep");
		parser->at = parser->end;
	}
	body = parse_disjunction(parser);
	if (!accept_byte(parser, ')'))
		fail_parse_at(parser, opening, "a group is not closed");
	parser->flags = flags;
	parser->depth--;
	return body;
}

/* Reads a group, from its opening parenthesis. */
static RegexNode *
parse_group(Parser *parser)
{
	int flags = parser->flags;
	RegexNode *group;
	const char *name;

	if (accept_text(parser, "(?:") || idiom_read_flags(parser, ':'))
	{
		group = parse_group_body(parser);
		parser->flags = flags;
		return group;
	}

	group = make_node(parser, REGEX_GROUP);
	name = accept_text(parser, "(?<") ? read_group_name(parser, '>') :
										idiom_read_named_group(parser);
	if (name)
		parser->has_names = true;
	else if (accept_byte(parser, '(') && accept_byte(parser, '?'))
		fail_parse(parser, "(? must be followed by :, =, !, <=, <! or <name>");

	if (parser->group_count < parser->group_total)
	{
		parser->groups[parser->group_count] =
			(Label){group, parser->group_count + 1, name, NULL};
		parser->group_count++;
	}
	return add_child(group, parse_group_body(parser));
}

/* NULL if no lookaround comes next. */
static RegexNode *
parse_lookaround(Parser *parser)
{
	bool behind = accept_text(parser, "(?<=") || accept_text(parser, "(?<!");
	RegexNode *node;

	if (!behind && !accept_text(parser, "(?=") && !accept_text(parser, "(?!"))
		return NULL;
	node = make_node(parser, REGEX_LOOKAROUND);
	node->behind = behind;
	node->negated = parser->at[-1] == '!';
	parser->backward = behind;
	add_child(node, parse_group_body(parser));
	parser->backward = node->backward;
	return node;
}

/* NULL if no assertion comes next. */
static RegexNode *
parse_assertion(Parser *parser)
{
	bool multiline = parser->flags & REGEX_MULTILINE;
	Assertion assertion;
	RegexNode *node;

	if (accept_byte(parser, '^'))
		assertion = multiline ? AT_LINE_START : AT_START;
	else if (accept_byte(parser, '$'))
		assertion = multiline ? AT_LINE_END : AT_END;
	else if (accept_text(parser, "\\b"))
		assertion = AT_WORD_BOUNDARY;
	else if (accept_text(parser, "\\B"))
		assertion = AT_NO_WORD_BOUNDARY;
	else if (!idiom_read_anchor(parser, &assertion))
		return NULL;
	node = make_node(parser, REGEX_ASSERTION);
	node->assertion = assertion;
	return node;
}

static RegexNode *
make_backreference(Parser *parser, int number, const char *name)
{
	Label *label = palloc(sizeof(Label));

	*label = (Label){make_node(parser, REGEX_BACKREFERENCE), number, name,
					 parser->references};
	label->node->caseless = parser->flags & REGEX_IGNORE_CASE;
	parser->references = label;
	parser->tree->has_backreferences = true;
	return label->node;
}

/* NULL if no backreference comes next. */
static RegexNode *
parse_backreference(Parser *parser)
{
	const char *start = parser->at;
	const char *name = idiom_read_named_reference(parser);

	if (name)
		return make_backreference(parser, 0, name);
	if ((parser->strict || parser->has_names) && accept_text(parser, "\\k<"))
		return make_backreference(parser, 0, read_group_name(parser, '>'));

	if (accept_byte(parser, '\\') && next_is_digit(parser) &&
		peek_byte(parser, 0) != '0')
	{
		int64 number = read_decimal(parser);

		if (number <= parser->group_total)
			return make_backreference(parser, (int) number, NULL);
	}
	parser->at = start;
	return NULL;
}

/* Reads {n}, {n,} or {n,m}, or else nothing. */
static bool
read_braces(Parser *parser, int *min, int *max)
{
	const char *start = parser->at;

	if (accept_byte(parser, '{') && next_is_digit(parser))
	{
		int64 low = read_decimal(parser);
		int64 high = low;

		if (accept_byte(parser, ','))
			high = next_is_digit(parser) ? read_decimal(parser) : PG_INT64_MAX;
		if (accept_byte(parser, '}'))
		{
			if (low > high)
				fail_parse(parser, "the numbers in {} are out of order");
			*min = (int) Min(low, UNBOUNDED - 1);
			*max = low == high ? *min : (int) Min(high, UNBOUNDED);
			return true;
		}
	}
	parser->at = start;
	return false;
}

static bool
read_quantifier(Parser *parser, int *min, int *max)
{
	int byte = peek_byte(parser, 0);

	if (byte != '*' && byte != '+' && byte != '?')
		return byte == '{' && read_braces(parser, min, max);
	parser->at++;
	*min = byte == '+' ? 1 : 0;
	*max = byte == '?' ? 1 : UNBOUNDED;
	return true;
}

static RegexNode *
parse_quantifier(Parser *parser, RegexNode *atom)
{
	RegexNode *repeat;
	int min = 0;
	int max;

	if (is_lenient(parser))
		idiom_skip_filler(parser);
	parser->construct = parser->at;
	if (idiom_is_quoted(parser) ||
		!(read_quantifier(parser, &min, &max) ||
		  (is_lenient(parser) && idiom_read_maximum(parser, &max))))
		return atom;
	idiom_note_possessive(parser, parser->construct);

	/* Optional iterations must consume something; a lookaround cannot. */
	if (atom->kind == REGEX_LOOKAROUND)
		min = max = Min(min, 1);

	repeat = make_node(parser, REGEX_REPEAT);
	repeat->min = min;
	repeat->max = max;
	repeat->lazy = accept_byte(parser, '?');
	return add_child(repeat, atom);
}

static RegexNode *
parse_set_node(Parser *parser)
{
	RegexNode *node = make_node(parser, REGEX_SET);

	node->set = parse_character(parser);
	return node;
}

static RegexNode *
parse_atom(Parser *parser)
{
	RegexNode *node = parse_backreference(parser);
	int min;
	int max;

	if (node)
		return node;
	idiom_note_atom(parser);
	if (peek_byte(parser, 0) == '(')
		return parse_group(parser);
	if (read_quantifier(parser, &min, &max))
	{
		fail_parse(parser, "a quantifier has nothing to repeat");
		return make_node(parser, REGEX_SEQUENCE);
	}
	return parse_set_node(parser);
}

/* Can only a literal, a dot or a class begin with this byte? */
static inline bool
begins_set(char byte)
{
	switch (byte)
	{
		case '\\':
		case '^':
		case '$':
		case '(':
		case '*':
		case '+':
		case '?':
		case '{':
			return false;
		default:
			return true;
	}
}

/* Letters cannot be wrong, so a check of syntax takes a word for one atom. */
static bool
skip_letters(Parser *parser)
{
	const char *start = parser->at;

	while (parser->at < parser->end && (*parser->at | 0x20) >= 'a' &&
		   (*parser->at | 0x20) <= 'z')
		parser->at++;
	return parser->at > start;
}

static RegexNode *
parse_term(Parser *parser)
{
	RegexNode *node;

	parser->construct = parser->at;
	if (parser->strict && skip_letters(parser))
		return parse_quantifier(parser, &parser->placeholder);
	if (idiom_is_quoted(parser) || begins_set(*parser->at))
		return parse_quantifier(parser, parse_set_node(parser));
	node = parse_assertion(parser);
	if (node)
		return node;
	node = parse_lookaround(parser);
	if (node && (node->behind || parser->strict))
		return node;
	return parse_quantifier(parser, node ? node : parse_atom(parser));
}

/* Moves to the next term of an alternative.  False if there is none. */
static bool
reach_term(Parser *parser)
{
	while (is_lenient(parser))
	{
		idiom_skip_filler(parser);
		if (idiom_is_quoted(parser) || !idiom_read_flags(parser, ')'))
			break;
	}
	return idiom_is_quoted(parser) ||
		   (parser->at < parser->end && *parser->at != '|' &&
			*parser->at != ')');
}

static RegexNode *
parse_alternative(Parser *parser)
{
	RegexNode *sequence = make_node(parser, REGEX_SEQUENCE);

	while (reach_term(parser))
	{
		CHECK_FOR_INTERRUPTS();
		add_child(sequence, parse_term(parser));
	}
	if (sequence->first == NULL || sequence->first != sequence->last)
		return sequence;
	sequence->first->parent = NULL;
	return sequence->first;
}

static RegexNode *
parse_disjunction(Parser *parser)
{
	RegexNode *first = parse_alternative(parser);
	RegexNode *alternation;

	if (peek_byte(parser, 0) != '|')
		return first;
	alternation = add_child(make_node(parser, REGEX_ALTERNATION), first);
	while (accept_byte(parser, '|'))
		add_child(alternation, parse_alternative(parser));
	return alternation;
}

static int
compare_names(const void *a, const void *b)
{
	return strcmp(((const Label *) a)->name, ((const Label *) b)->name);
}

/* Leaves only the named groups in parser->groups, sorted by name. */
static void
sort_named_groups(Parser *parser)
{
	int count = 0;

	for (int i = 0; i < parser->group_count; i++)
		if (parser->groups[i].name)
			parser->groups[count++] = parser->groups[i];
	parser->group_count = count;
	qsort(parser->groups, count, sizeof(Label), compare_names);
	for (int i = 1; i < count; i++)
		if (compare_names(&parser->groups[i - 1], &parser->groups[i]) == 0)
			fail_parse_at(parser,
						  parser->start +
							  Max(parser->groups[i - 1].node->offset,
								  parser->groups[i].node->offset),
						  "two groups have the same name");
}

static void
resolve_backreferences(Parser *parser)
{
	for (Label *label = parser->references; label; label = label->next)
		if (label->name == NULL)
			label->node->group = parser->groups[label->number - 1].node;

	sort_named_groups(parser);
	for (Label *label = parser->references; label; label = label->next)
	{
		const Label *group;

		if (label->name == NULL)
			continue;
		group = bsearch(label, parser->groups, parser->group_count,
						sizeof(Label), compare_names);
		if (group)
			label->node->group = group->node;
		else
			fail_parse_at(parser, parser->start + label->node->offset,
						  "a backreference names a group that does not exist");
	}
}

/* Builds the tree.  The groups must have been counted. */
static void
run_parser(Parser *parser)
{
	parser->groups = palloc0(parser->group_total * sizeof(Label));
	parser->tree = palloc0(sizeof(RegexTree));
	parser->tree->length = (int) (parser->end - parser->start);
	parser->tree->flags = parser->flags;
	parser->tree->ignores_case = parser->flags & REGEX_IGNORE_CASE;
	parser->tree->root = parse_disjunction(parser);
	if (parser->at < parser->end)
		fail_parse_at(parser, parser->at,
					  "a closing parenthesis has no group to close");
}

/* Parentheses in \Q...\E or a comment open no group, so count by parsing. */
static void
count_groups_leniently(Parser *parser)
{
	RegexProblem ignored = {0};
	Parser trial = *parser;

	trial.problem = &ignored;
	for (const char *at = parser->start; at < parser->end; at++)
		trial.group_total += *at == '(';
	if (trial.group_total == 0)
		return;
	run_parser(&trial);
	parser->group_total = trial.group_count;
	parser->has_names = trial.has_names;
}

static Parser
parse_pattern(const char *pattern, int length, int flags, bool strict,
			  RegexProblem *problem)
{
	Parser parser = {.start = pattern,
					 .end = pattern + length,
					 .at = pattern,
					 .construct = pattern,
					 .flags = flags,
					 .strict = strict,
					 .problem = problem};

	if (length > MAX_PATTERN_BYTES)
	{
		note_problem(problem, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
					 "the pattern is longer than 256 kB");
		return parser;
	}
	if (flags & REGEX_LENIENT)
		count_groups_leniently(&parser);
	else
		count_groups(&parser);
	run_parser(&parser);
	if (problem->message == NULL)
		resolve_backreferences(&parser);
	return parser;
}

RegexTree *
regex_parse(const char *pattern, int length, int flags, RegexProblem *problem)
{
	RegexTree *tree =
		parse_pattern(pattern, length, flags, false, problem).tree;

	return problem->message ? NULL : tree;
}

bool
regex_check_strict_syntax(const char *pattern, int length,
						  RegexProblem *problem)
{
	parse_pattern(pattern, length, 0, true, problem);
	return problem->message == NULL;
}

List *
regex_parse_idioms(const char *pattern, int length, int flags)
{
	RegexProblem ignored = {0};

	return parse_pattern(pattern, length, flags | REGEX_LENIENT, false,
						 &ignored)
		.idioms;
}
