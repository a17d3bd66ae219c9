/*
 * plan.c
 *		Decides how to give each construct to PCRE2, or refuses it.
 *
 * PCRE2 and ECMA-262 agree on which ways a pattern can match, and without
 * backreferences nothing else affects a verdict.  They can differ in what a way
 * captures, and in the order in which ways are tried.  The order matters inside
 * a lookaround, which keeps the captures of the first way that it finds.  Every
 * refusal here is of a backreference that could see such a difference, as in
 * (a*)+\1.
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
 * Can PCRE2's own lookbehind run this?  It steps back a fixed distance, one for
 * each outermost alternative, and matches forward.  ECMA-262 matches backward,
 * so on "ab" its (?<=(.){2}) captures "a" where PCRE2 captures "b".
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
	node->uses_calls =
		copies > MAX_NATIVE_COUNT || (copies > 1 && !is_small_set(node->last) &&
									  node->code_size > MAX_COPIED_BYTES);
	if (node->uses_calls)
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
		node->separate = true;
		node->captures = 0;
	}
}

/* The lookaround whose program holds the node; NULL for the main program. */
static const RegexNode *
find_program(const RegexNode *node)
{
	while (node && !node->separate)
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
 * Could a backreference see an iteration that consumes nothing?  ECMA-262
 * rejects such an optional iteration, and PCRE2 keeps it: on "aa", (a*)+ leaves
 * "aa" captured in the one and "" in the other.  "order_matters" is true inside
 * a lookaround whose captures are used.
 */
static bool
exposes_empty_iteration(const RegexNode *repeat, bool order_matters)
{
	const RegexNode *body = repeat->first;

	if (!body->nullable || repeat->min == repeat->max ||
		body->kind == REGEX_BACKREFERENCE)
		return false;
	return order_matters || (repeat->max > 1 ? body->captures > 0 :
											   captures_in_lookaround(body));
}

static void
check_repeat(RegexNode *node, bool order_matters, RegexProblem *problem)
{
	if (exposes_empty_iteration(node, order_matters))
		refuse(problem, node,
			   "a backreference depends on a repeated group that can "
			   "match the empty string");

	/* Subroutine calls lose captures, and change the order of attempts. */
	if (node->uses_calls && (node->captures > 0 || order_matters))
	{
		node->uses_calls = false;
		if (repeat_copies(node) > MAX_NATIVE_COUNT)
			refuse(problem, node,
				   "a backreference depends on a repeat with a count "
				   "above 65535");
	}
}

static void
check(RegexNode *node, bool order_matters, RegexProblem *problem)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (node->kind == REGEX_REPEAT && node->max == 0)
		return;
	if (node->kind == REGEX_REPEAT)
		check_repeat(node, order_matters, problem);
	else if (node->kind == REGEX_LOOKAROUND)
		order_matters = !node->negated && node->captures > 0;
	else if (node->group && find_program(node->group) != find_program(node))
		refuse(problem, node,
			   "a backreference reaches into or out of a lookbehind "
			   "that has no simple fixed length");
	for (RegexNode *child = node->first; child; child = child->next)
		check(child, order_matters, problem);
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

/* Rewrites a resolved set with the same members: [a] as [^\0-`b-\u{10FFFF}]. */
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
 * Keeps PCRE2 away from classes that it gets wrong.  It does not ignore case
 * for a property, so such a set is resolved here.  A set that
 * loses_characters() is inverted, since its complement has no range across
 * U+00FF and U+0100.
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
