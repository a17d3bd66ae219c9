/*
 * translate.c
 *		Writes a tree in PCRE2's syntax, so that it means what it does in
 *		ECMA-262, and compiles it.
 *
 * Nothing is left to PCRE2's reading of the pattern: every character is written
 * by number, and every class as ranges, with the other cases among them.  Three
 * things take more than spelling.
 *
 * Captures.  To a backreference, a group that is unset or cleared is the same
 * as one that captured nothing.  So every way past a referenced group that does
 * not enter it captures the empty string under its number instead: (a)|b
 * becomes (?|(a)|b()).
 *
 * Lookbehind.  One that PCRE2 cannot run becomes a program of its own, written
 * back to front, which a callout runs on the reversed subject.  A lookahead
 * within it is turned round again in the same way.
 *
 * Large counts.  Subroutine k matches 2^k iterations by calling k-1 twice, and
 * a count is then spelt in binary.
 *
 * A metered program also has callouts placed so that little work is done
 * between two of them, other than moving through the subject.
 *
 * Later versions of PCRE2 refuse some programs that 10.42 takes, and a stored
 * schema must survive an upgrade.  So a program that meets one of PCRE2's
 * limits is written again in a compact form, which avoids what has grown:
 *
 * - From 10.43 on, 375 of "(?:", "(?|" and "(?i)" may be open, not 500.  Plain
 *	 parentheses do not count, so the compact form groups with those, captures
 *	 with named groups, and leaves no option switched on.
 * - From 10.45 on, some classes and caseless backreferences take more of the
 *	 64 kB.  The compact form writes each only once, as a subroutine.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "regex/pcre_program.h"
#include "regex/plan.h"

/*
 * No more groups fit in PCRE2's 64 kB.  It finds that out only after looking up
 * their names, which takes quadratic time.
 */
#define MAX_NAMED_GROUPS 8192

/* A repeat whose subroutines are yet to be written. */
typedef struct Subroutines
{
	RegexNode *body;
	int id;
	int levels;
	struct Subroutines *next;
} Subroutines;

/* What all the programs of one pattern share. */
typedef struct Translation
{
	const RegexTree *tree;
	bool metered;
	bool compact;		   /* see the top of this file */
	MemoryContext context; /* of the result */
	RegexProblem *problem; /* the first thing wrong */
} Translation;

/* The writing of one program. */
typedef struct Writer
{
	Translation *translation;
	PcreProgram *program;
	int depth;			   /* of programs, from zero */
	StringInfoData source; /* so far */
	int group_count;	   /* the number of the last group opened */
	Subroutines *pending;
	int subroutines_count;
	List *shared;	  /* the text of each subroutine of share_source() */
	int named_groups; /* captures written so far in the compact form */
} Writer;

static void write_node(Writer *writer, RegexNode *node);
static PcreProgram *compile_node(Translation *translation, RegexNode *node,
								 int depth);

static void
write_text(Writer *writer, const char *text)
{
	appendStringInfoString(&writer->source, text);
}

static void
write_callout(Writer *writer, int number)
{
	if (writer->translation->metered || number >= CALLOUT_LOOKAROUND)
		appendStringInfo(&writer->source, "(?C%d)", number);
}

static void
exceed_limit(const Writer *writer, const char *message)
{
	note_problem(writer->translation->problem, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
				 message);
}

/* Opens a group that captures nothing. */
static void
open_group(Writer *writer)
{
	write_text(writer, writer->translation->compact ? "(" : "(?:");
}

/* Opens a capturing group, and returns its number. */
static int
open_capture(Writer *writer)
{
	writer->group_count++;
	if (!writer->translation->compact)
		write_text(writer, "(");
	else if (++writer->named_groups > MAX_NAMED_GROUPS)
		exceed_limit(writer, TOO_LARGE_FOR_PCRE2);
	else
		appendStringInfo(&writer->source, "(?<g%d>", writer->group_count);
	return writer->group_count;
}

/* Sets the "i" option for the next item.  This compiles to nothing. */
static void
write_case_option(Writer *writer, bool caseless)
{
	if (writer->translation->tree->ignores_case &&
		!writer->translation->compact)
		write_text(writer, caseless ? "(?i)" : "(?-i)");
}

static void
write_class(Writer *writer, const CharSet *set)
{
	write_text(writer, set->negated ? "[^" : "[");

	/*
	 * PCRE2 10.45 and 10.46 add U+0000 to U+00FF to a class of six or more
	 * ranges that begins at U+0100.  Begin at U+0000, which no subject holds.
	 */
	if (set->count >= 6 && set->ranges[0].first == 0x100)
		write_text(writer, "\\x{0}");
	for (int i = 0; i < set->count; i++)
	{
		appendStringInfo(&writer->source, "\\x{%x}", set->ranges[i].first);
		if (set->ranges[i].last > set->ranges[i].first)
			appendStringInfo(&writer->source, "-\\x{%x}", set->ranges[i].last);
	}
	for (const Property *item = set->properties; item; item = item->next)
		library_append_property(&writer->source, item);
	write_text(writer, "]");
	writer->program->character_work =
		Max(writer->program->character_work, set_work(set));
}

static void
write_set(Writer *writer, const CharSet *set)
{
	/* As a class, the three cases of K or S would take ten times the room. */
	bool is_caseless_letter =
		!writer->translation->compact && set->is_literal && set->count > 1 &&
		!set->negated && set->ranges[0].first < ASCII_COUNT;

	write_case_option(writer, is_caseless_letter);
	if (is_caseless_letter)
		appendStringInfoChar(&writer->source, (char) set->ranges[0].first);
	else if (set->count > 0 || set->properties)
		write_class(writer, set);
	else
		write_text(writer, set->negated ? "." : "\\P{Any}");
}

/*
 * In the compact form, moves the source from "start" on into a subroutine that
 * all equal source shares: [0-9A-Z_a-z]{1,5} becomes (?&s0).
 */
static void
share_source(Writer *writer, int start)
{
	StringInfo source = &writer->source;
	int id = 0;

	if (!writer->translation->compact)
		return;
	while (id < list_length(writer->shared) &&
		   strcmp(list_nth(writer->shared, id), source->data + start) != 0)
		id++;
	if (id == list_length(writer->shared))
		writer->shared = lappend(writer->shared, pstrdup(source->data + start));
	source->len = start;
	appendStringInfo(source, "(?&s%d)", id);
}

/* Classes of many ranges have grown, and empty ones such as [] or \P{Any}. */
static bool
is_worth_sharing(const CharSet *set)
{
	return set->count > 2 || set->properties ||
		   (set->count == 0 && !set->negated);
}

static void
write_shared_source(Writer *writer)
{
	if (writer->shared == NIL)
		return;
	write_text(writer, "(?(DEFINE)");
	for (int id = 0; id < list_length(writer->shared); id++)
		appendStringInfo(&writer->source, "(?<s%d>%s)", id,
						 (const char *) list_nth(writer->shared, id));
	write_text(writer, ")");
	writer->program->step_work += list_length(writer->shared);
}

#define WORD "[0-9A-Z_a-z\\x{17f}\\x{212a}]"
#define NOT_LINE_TERMINATOR "[^\\n\\r\\x{2028}\\x{2029}]"

static void
write_assertion(Writer *writer, Assertion assertion)
{
	bool backward = writer->program->backward;

	/* Two characters fold into WORD that are not in PCRE2's own \w. */
	bool folds = writer->translation->tree->flags & REGEX_IGNORE_CASE;

	switch (assertion)
	{
		case AT_START:
		case AT_END:
			write_text(writer,
					   (assertion == AT_START) != backward ? "\\A" : "\\z");
			break;
		case AT_LINE_START:
		case AT_LINE_END:
			write_text(writer, (assertion == AT_LINE_START) != backward ?
								   "(?<!" NOT_LINE_TERMINATOR ")" :
								   "(?!" NOT_LINE_TERMINATOR ")");
			break;
		case AT_WORD_BOUNDARY:
			write_text(writer, folds ? "(?(?<=" WORD ")(?!" WORD ")|(?=" WORD
									   "))" :
									   "\\b");
			break;
		case AT_NO_WORD_BOUNDARY:
			write_text(writer, folds ? "(?(?<=" WORD ")(?=" WORD ")|(?!" WORD
									   "))" :
									   "\\B");
			break;
	}
}

/* Adds the node's size to *steps, and writes a callout if that gets large. */
static void
meter_steps(Writer *writer, int64 *steps, const RegexNode *node)
{
	*steps += node->size;
	if (*steps > MAX_UNMETERED_STEPS)
	{
		write_callout(writer, CALLOUT_METER);
		*steps = node->size;
	}
}

static void
write_sequence(Writer *writer, const RegexNode *node)
{
	bool backward = writer->program->backward;
	int64 steps = 0;

	for (RegexNode *child = backward ? node->last : node->first; child;
		 child = backward ? child->previous : child->next)
	{
		meter_steps(writer, &steps, child);
		write_node(writer, child);
	}
}

static void
write_empty_captures(Writer *writer, int count)
{
	for (int i = 0; i < count; i++)
	{
		open_capture(writer);
		write_text(writer, ")");
	}
}

/* Writes alternatives, for the caller to enclose. */
static void
write_alternatives(Writer *writer, const RegexNode *node)
{
	int first_group = writer->group_count;
	int passed = 0;
	int64 steps = 0;

	for (RegexNode *child = node->first;
		 child && !writer->translation->problem->message; child = child->next)
	{
		if (child->previous)
			write_text(writer, "|");
		meter_steps(writer, &steps, child);
		writer->group_count = first_group;
		write_empty_captures(writer, passed);
		write_node(writer, child);
		passed += child->captures;
		write_empty_captures(writer, node->captures - passed);
	}
}

static void
write_group(Writer *writer, RegexNode *node)
{
	if (node->referenced)
		node->number = open_capture(writer);
	write_node(writer, node->first);
	if (node->referenced)
		write_text(writer, ")");
}

/* Writes the body of a repeat as one item, which a count may follow. */
static void
write_iteration(Writer *writer, RegexNode *body)
{
	if (is_small_set(body))
	{
		write_set(writer, body->set);
		return;
	}
	open_group(writer);
	write_callout(writer, CALLOUT_METER);
	write_node(writer, body);
	write_text(writer, ")");
}

static void
write_iterations(Writer *writer, RegexNode *body, int min, int max, bool lazy)
{
	int start = writer->source.len;

	if (max == 0)
		return;
	write_iteration(writer, body);
	appendStringInfo(&writer->source, "{%d,", min);
	if (max != UNBOUNDED)
		appendStringInfo(&writer->source, "%d", max);
	write_text(writer, lazy ? "}?" : "}");
	if (is_small_set(body) && is_worth_sharing(body->set))
		share_source(writer, start);
}

/*
 * Writes {0,max} of a body with captures, so that zero iterations capture empty
 * strings: (a)* becomes (?|(?:(a)){1,}|()).
 */
static void
write_optional_captures(Writer *writer, const RegexNode *node)
{
	int first_group = writer->group_count;

	write_text(writer, "(?|");
	for (int way = 0; way < 2; way++)
	{
		writer->group_count = first_group;
		if ((way == 0) == node->lazy)
			write_empty_captures(writer, node->captures);
		else
			write_iterations(writer, node->first, 1, node->max, node->lazy);
		write_text(writer, way == 0 ? "|" : ")");
	}
}

static Subroutines *
declare_subroutines(Writer *writer, RegexNode *body)
{
	Subroutines *subroutines = palloc(sizeof(Subroutines));

	*subroutines =
		(Subroutines){body, writer->subroutines_count++, 0, writer->pending};
	writer->pending = subroutines;
	return subroutines;
}

static void
write_call(Writer *writer, Subroutines *subroutines, int level)
{
	appendStringInfo(&writer->source, "(?&r%d_%d)", subroutines->id, level);
	subroutines->levels = Max(subroutines->levels, level + 1);
}

static void
write_calls_exactly(Writer *writer, Subroutines *subroutines, int count)
{
	for (int level = 0; count >> level; level++)
		if ((count >> level) & 1)
			write_call(writer, subroutines, level);
}

/*
 * Writes 0 to "count" iterations as calls, with only one way to match each
 * number, so that backtracking tries none twice.  With subroutine Rn for n
 * iterations, up to 5 is (?:R4 (?:R1|)|R2? R1?).
 */
static void
write_calls_up_to(Writer *writer, Subroutines *subroutines, int count)
{
	int top;

	if (count == 0)
		return;
	check_stack_depth();
	top = pg_leftmost_one_pos32(count);
	open_group(writer);
	write_call(writer, subroutines, top);
	write_calls_up_to(writer, subroutines, count - (1 << top));
	write_text(writer, "|");
	while (top-- > 0)
	{
		write_call(writer, subroutines, top);
		write_text(writer, "?");
	}
	write_text(writer, ")");
}

static void
write_called_repeat(Writer *writer, const RegexNode *node)
{
	Subroutines *subroutines = declare_subroutines(writer, node->first);
	int optional = node->max == UNBOUNDED ? UNBOUNDED : node->max - node->min;

	write_calls_exactly(writer, subroutines, node->min);
	if (is_small_set(node->first) &&
		(optional == UNBOUNDED || optional <= MAX_NATIVE_COUNT))
		write_iterations(writer, node->first, 0, optional, node->lazy);
	else if (optional == UNBOUNDED)
	{
		write_call(writer, subroutines, 0);
		write_text(writer, "*");
	}
	else
		write_calls_up_to(writer, subroutines, optional);
}

static void
write_subroutines(Writer *writer, Subroutines *subroutines)
{
	write_text(writer, "(?(DEFINE)");
	for (int level = 0; level < subroutines->levels; level++)
	{
		appendStringInfo(&writer->source, "(?<r%d_%d>", subroutines->id, level);
		if (level == 0 || (is_small_set(subroutines->body) &&
						   (1 << level) <= MAX_UNMETERED_STEPS))
		{
			write_callout(writer, CALLOUT_METER);
			write_iterations(writer, subroutines->body, 1 << level, 1 << level,
							 false);
		}
		else
		{
			write_call(writer, subroutines, level - 1);
			write_call(writer, subroutines, level - 1);
		}
		write_text(writer, ")");
	}
	write_text(writer, ")");
}

static void
write_repeat(Writer *writer, const RegexNode *node)
{
	/* In a{1000}, PCRE2 could scan far and fail with no callout to count it. */
	bool scans_far = writer->translation->metered &&
					 is_small_set(node->first) &&
					 node->min > MAX_UNMETERED_STEPS;

	if (node->uses_calls || scans_far)
		write_called_repeat(writer, node);
	else if (node->min == 0 && node->captures > 0)
		write_optional_captures(writer, node);
	else
		write_iterations(writer, node->first, node->min, node->max, node->lazy);
	if (node->min != node->max)
		write_callout(writer, CALLOUT_METER);
}

static void
write_separate_lookaround(Writer *writer, RegexNode *node)
{
	PcreProgram *program = writer->program;

	if (program->lookaround_count == MAX_LOOKAROUNDS ||
		writer->depth + 1 == MAX_PROGRAM_DEPTH)
	{
		exceed_limit(writer, "lookbehinds are too many or nested too deeply");
		return;
	}
	if (program->lookarounds == NULL)
		program->lookarounds =
			MemoryContextAlloc(writer->translation->context,
							   MAX_LOOKAROUNDS * sizeof(PcreProgram *));
	write_callout(writer, CALLOUT_LOOKAROUND + program->lookaround_count);
	program->lookarounds[program->lookaround_count++] =
		compile_node(writer->translation, node->first, writer->depth + 1);
}

static void
write_lookaround(Writer *writer, const RegexNode *node)
{
	write_text(writer,
			   node->behind != writer->program->backward ? "(?<" : "(?");
	write_text(writer, node->negated ? "!" : "=");
	if (node->first->kind == REGEX_ALTERNATION && node->captures == 0)
		write_alternatives(writer, node->first);
	else
		write_node(writer, node->first);
	write_text(writer, ")");
}

static void
write_backreference(Writer *writer, const RegexNode *node)
{
	int start = writer->source.len;

	write_callout(writer, CALLOUT_BACKREFERENCE);
	if (writer->translation->compact && node->caseless)
		write_text(writer, "(?i)"); /* it ends with the subroutine */
	write_case_option(writer, node->caseless);
	appendStringInfo(&writer->source, "\\g{%d}", node->group->number);
	if (node->caseless)
		share_source(writer, start);
}

static void
write_node(Writer *writer, RegexNode *node)
{
	int start = writer->source.len;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (writer->source.len > 8 * MAX_PATTERN_BYTES)
		exceed_limit(writer, TOO_LARGE_FOR_PCRE2);
	if (writer->translation->problem->message)
		return;

	switch (node->kind)
	{
		case REGEX_SET:
			write_set(writer, node->set);
			if (is_worth_sharing(node->set))
				share_source(writer, start);
			break;
		case REGEX_SEQUENCE:
			write_sequence(writer, node);
			break;
		case REGEX_ALTERNATION:
			if (node->captures > 0)
				write_text(writer, "(?|");
			else
				open_group(writer);
			write_alternatives(writer, node);
			write_text(writer, ")");
			write_callout(writer, CALLOUT_METER);
			break;
		case REGEX_GROUP:
			write_group(writer, node);
			break;
		case REGEX_REPEAT:
			write_repeat(writer, node);
			break;
		case REGEX_ASSERTION:
			write_assertion(writer, node->assertion);
			break;
		case REGEX_LOOKAROUND:
			if (node->separate)
				write_separate_lookaround(writer, node);
			else
				write_lookaround(writer, node);
			break;
		case REGEX_BACKREFERENCE:
			if (node->group)
				write_backreference(writer, node);
			break;
	}
}

/* Compiles the root, or the body of a separate lookaround. */
static PcreProgram *
compile_node(Translation *translation, RegexNode *node, int depth)
{
	PcreProgram *program =
		MemoryContextAllocZero(translation->context, sizeof(PcreProgram));
	Writer writer = {
		.translation = translation, .program = program, .depth = depth};

	/* PCRE2's search for a possible start is work that no callout counts. */
	uint32 options = PCRE2_DOTALL | PCRE2_NO_START_OPTIMIZE;

	if (depth > 0 || translation->tree->anchored)
		options |= PCRE2_ANCHORED;
	if (translation->compact)
		options |= PCRE2_NO_AUTO_CAPTURE;
	program->backward = node->backward;
	program->negated = depth > 0 && node->parent->negated;
	program->caseless = translation->tree->ignores_case;
	program->character_work = 1;

	initStringInfo(&writer.source);
	write_callout(&writer, CALLOUT_METER);
	write_node(&writer, node);
	while (writer.pending)
	{
		Subroutines *subroutines = writer.pending;

		writer.pending = subroutines->next;
		write_subroutines(&writer, subroutines);
		program->step_work += subroutines->levels;
	}
	write_shared_source(&writer);
	program->step_work += writer.group_count;

	/* Making a+ possessive is wrong if a callout after it can fail. */
	if (program->lookaround_count > 0)
		options |= PCRE2_NO_AUTO_POSSESS;
	if (translation->problem->message == NULL)
		program->code =
			library_compile(&writer.source, options, translation->context,
							translation->problem);
	pfree(writer.source.data);
	return program;
}

PcreProgram *
program_compile(RegexTree *tree, bool metered, MemoryContext context,
				RegexProblem *problem)
{
	Translation translation = {tree, metered, false, context, problem};
	PcreProgram *program;

	plan_translation(tree, problem);
	program = compile_node(&translation, tree->root, 0);
	if (problem->sqlstate == ERRCODE_PROGRAM_LIMIT_EXCEEDED)
	{
		*problem = (RegexProblem){0};
		translation.compact = true;
		program = compile_node(&translation, tree->root, 0);
	}
	return problem->message ? NULL : program;
}
