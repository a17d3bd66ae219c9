/*
 * plan.c
 *		Decides how each construct is given to PCRE2, and refuses those that
 *		would not then mean exactly what they do in ECMA-262.
 *
 * Without backreferences a verdict depends only on which ways there are to
 * match, and there the two agree.  A backreference makes two more things
 * visible: what each way captures, and, since a lookaround keeps the first way
 * that it finds, the order in which ways are tried inside one.  Every refusal
 * here is of a backreference that could see such a difference.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "regex/plan.h"
#include "regex/resolve.h"

/* PCRE2 copies a counted group; beyond this size, subroutines are smaller. */
#define MAX_COPIED_BYTES 4096

/* Estimates of compiled sizes, in bytes. */
#define NODE_BYTES 12
#define BITMAP_BYTES 32
#define RANGE_BYTES 8

static void
refuse(RegexProblem *problem, const RegexNode *node, const char *message)
{
	note_problem_at(problem, ERRCODE_FEATURE_NOT_SUPPORTED, message,
					node->offset);
}

static bool
repeats_a_capture(const RegexNode *node)
{
	check_stack_depth();
	if (node->kind == REGEX_REPEAT)
		return node->captures > 0;
	for (node = node->first; node; node = node->next)
		if (repeats_a_capture(node))
			return true;
	return false;
}

static bool
has_short_fixed_length(const RegexNode *node)
{
	return node->fixed_length >= 0 &&
		   node->fixed_length <= MAX_UNMETERED_STEPS &&
		   node->code_size <= MAX_COPIED_BYTES;
}

/*
 * PCRE2 looks behind by stepping back a fixed distance, one for each outermost
 * alternative, and matching forward.  ECMA-262 matches backward, which shows
 * in the round of a loop that captures last.
 */
static bool
suits_native_lookbehind(const RegexNode *body)
{
	if (body->irregular || repeats_a_capture(body))
		return false;
	if (body->kind != REGEX_ALTERNATION || body->captures > 0)
		return has_short_fixed_length(body);
	for (const RegexNode *child = body->first; child; child = child->next)
		if (!has_short_fixed_length(child))
			return false;
	return body->code_size <= MAX_COPIED_BYTES;
}

static int
estimate_set(const CharSet *set)
{
	if (set->is_literal)
		return RANGE_BYTES;
	return BITMAP_BYTES + RANGE_BYTES * (set->count + set->property_count);
}

static void
size_repeat_code(RegexNode *node)
{
	int64 copies = repeat_copies(node);

	if (copies == 0)
		node->captures = 0;
	if (!is_small_set(node->last))
		node->code_size = clamp_size(node->code_size * copies);
	node->called =
		copies > MAX_NATIVE_COUNT || (copies > 1 && !is_small_set(node->last) &&
									  node->code_size > MAX_COPIED_BYTES);
	if (node->called)
		node->code_size = MAX_COPIED_BYTES + 1;
}

static void
size_code(RegexNode *node)
{
	check_stack_depth();
	node->captures = node->referenced;
	node->code_size = node->set ? estimate_set(node->set) : NODE_BYTES;
	for (RegexNode *child = node->first; child; child = child->next)
	{
		size_code(child);
		node->captures += child->captures;
		node->code_size =
			clamp_size((int64) node->code_size + child->code_size);
	}
	if (node->kind == REGEX_REPEAT)
		size_repeat_code(node);
	else if (node->kind == REGEX_LOOKAROUND && node->behind != node->backward &&
			 !suits_native_lookbehind(node->last))
	{
		node->apart = true;
		node->captures = 0;
	}
}

/* The lookaround whose program holds the node; NULL for the main program. */
static const RegexNode *
find_program(const RegexNode *node)
{
	while (node && !node->apart)
		node = node->parent;
	return node;
}

static bool
captures_in_lookaround(const RegexNode *node)
{
	check_stack_depth();
	if (node->kind == REGEX_LOOKAROUND || node->captures == 0)
		return node->captures > 0;
	for (node = node->first; node; node = node->next)
		if (captures_in_lookaround(node))
			return true;
	return false;
}

/*
 * ECMA-262 rejects an optional round that consumes nothing, and tries the next
 * way.  PCRE2 keeps it, with its captures, and leaves the loop.
 */
static bool
shows_empty_round(const RegexNode *repeat, bool order_shows)
{
	const RegexNode *body = repeat->first;

	if (!body->nullable || repeat->min == repeat->max ||
		body->kind == REGEX_BACKREFERENCE)
		return false;
	return order_shows || (repeat->max > 1 ? body->captures > 0 :
											 captures_in_lookaround(body));
}

static void
check_repeat(RegexNode *node, bool order_shows, RegexProblem *problem)
{
	if (shows_empty_round(node, order_shows))
		refuse(problem, node,
			   "a backreference depends on a repeated group that can "
			   "match the empty string");

	/* A subroutine forgets its captures, and counts are tried out of order. */
	if (node->called && (node->captures > 0 || order_shows))
	{
		node->called = false;
		if (repeat_copies(node) > MAX_NATIVE_COUNT)
			refuse(problem, node,
				   "a backreference depends on a repeat with a count "
				   "above 65535");
	}
}

static void
check(RegexNode *node, bool order_shows, RegexProblem *problem)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (node->kind == REGEX_REPEAT && node->max == 0)
		return;
	if (node->kind == REGEX_REPEAT)
		check_repeat(node, order_shows, problem);
	else if (node->kind == REGEX_LOOKAROUND)
		order_shows = !node->negated && node->captures > 0;
	else if (node->group && find_program(node->group) != find_program(node))
		refuse(problem, node,
			   "a backreference reaches into or out of a lookbehind "
			   "that has no simple fixed length");
	for (RegexNode *child = node->first; child; child = child->next)
		check(child, order_shows, problem);
}

/*
 * PCRE2 10.45 to 10.47 lose U+0100 to U+7FFF from a class with six or more
 * ranges above U+00FF, if its only range in that span begins below it.
 */
static bool
loses_characters(const CharSet *set)
{
	int i = ranges_search(set->ranges, set->count, 0x100);

	return set->count - i >= 6 && set->ranges[i].first < 0x100 &&
		   set->ranges[i + 1].first > 0x7FFF;
}

/* Says the same by the characters that a plain set leaves out. */
static void
invert_set(CharSet *set)
{
	const CodeRange *ranges = set->ranges;
	int count = set->count;

	set->ranges = NULL;
	set->count = set->capacity = 0;
	set->negated = !set->negated;
	charset_add_ranges(set, ranges, count, true);
}

/*
 * PCRE2 is never left to find the other cases of a class: it finds none for a
 * property, and might join ranges into a class that loses characters.  Of such
 * a class it gets the complement, which has neither U+00FF nor U+0100.
 */
static void
plan_sets(RegexTree *tree)
{
	for (CharSet *set = tree->sets; set; set = set->next)
	{
		if (set->properties && (set->caseless || loses_characters(set)))
			charset_resolve(set, MAX_CODE_POINT);
		if (loses_characters(set))
			invert_set(set);
	}
}

void
plan_translation(RegexTree *tree, RegexProblem *problem)
{
	plan_sets(tree);
	size_code(tree->root);
	check(tree->root, false, problem);
}
