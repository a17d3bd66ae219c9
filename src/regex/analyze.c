/*
 * analyze.c
 *		What the engines need to know about a tree.
 *
 * In ECMA-262 a backreference to a group that has captured nothing matches the
 * empty string, and each iteration of a loop clears the captures inside it.  So
 * a backreference can see a capture only if its group comes before it in one
 * sequence.  In \1(a), (a)|\1 and (a\1) it is always empty, and is unlinked
 * from its group here.  A group with no backreference left need not capture.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "regex/tree.h"

static int
depth_of(const RegexNode *node)
{
	int depth = 0;

	for (; node->parent; node = node->parent)
		depth++;
	return depth;
}

static bool
is_skipped(const RegexNode *node)
{
	return node->kind == REGEX_REPEAT && node->max == 0;
}

/* Can the group hold anything when the backreference is reached? */
static bool
sees_its_group(const RegexNode *reference)
{
	const RegexNode *above_group = reference->group;
	const RegexNode *above_reference = reference;
	int excess = depth_of(above_group) - depth_of(above_reference);

	/* Climb to the nearest node that holds both. */
	while (above_group != above_reference)
	{
		if (excess < 0)
		{
			above_reference = above_reference->parent;
			excess++;
		}
		else if (above_group->negated || is_skipped(above_group))
			return false;
		else
		{
			above_group = above_group->parent;
			excess--;
		}
	}
	return above_group->kind == REGEX_SEQUENCE &&
		   (reference->group->offset < reference->offset) !=
			   above_group->backward;
}

/* The class that every match of the node begins with, or NULL if unknown. */
static const CharSet *
leftmost_set(const RegexNode *node)
{
	while (node && (node->kind == REGEX_SEQUENCE || node->kind == REGEX_GROUP ||
					(node->kind == REGEX_REPEAT && node->min > 0)))
		node = node->first;
	return node && node->kind == REGEX_SET ? node->set : NULL;
}

/* Is it (?!x), followed by a character that cannot be x anyway? */
static bool
is_redundant_lookahead(const RegexNode *node)
{
	const CharSet *next;

	if (node->kind != REGEX_LOOKAROUND || node->behind || !node->negated ||
		node->first->kind != REGEX_SET || node->first->set->properties)
		return false;
	next = leftmost_set(node->next);
	return next && !next->properties &&
		   !charset_overlaps(node->first->set, next);
}

/*
 * Rewrites (?!-)\w+ as \w+.  One such lookahead would send the whole pattern to
 * PCRE2, where ^((?!-)\w+\/?)+$ takes exponential time.
 */
static void
drop_redundant_lookaheads(RegexNode *node)
{
	check_stack_depth();
	for (RegexNode *child = node->first; child; child = child->next)
	{
		if (node->kind == REGEX_SEQUENCE && is_redundant_lookahead(child))
		{
			child->kind = REGEX_SEQUENCE;
			child->first = child->last = NULL;
			child->negated = false;
		}
		drop_redundant_lookaheads(child);
	}
}

/*
 * Lowers the repeats at one unanchored end of a pattern to their minimum, since
 * only the verdict matters: \w+@ is found wherever \w@ is, and in linear time.
 * Returns true if the node then matches only the empty string, as a* does, so
 * that its neighbour can be trimmed too.
 */
static bool
trim_unanchored_end(RegexNode *node, bool front)
{
	RegexNode *child = front ? node->first : node->last;

	check_stack_depth();
	switch (node->kind)
	{
		case REGEX_REPEAT:
			node->max = node->min;
			return node->min == 0 ||
				   (node->min == 1 && trim_unanchored_end(child, front));
		case REGEX_SEQUENCE:
		case REGEX_GROUP:
			while (child && trim_unanchored_end(child, front))
				child = front ? child->next : child->previous;
			return child == NULL;
		case REGEX_ALTERNATION:
			for (child = node->first; child; child = child->next)
				trim_unanchored_end(child, front);
			return false;
		default:
			return false;
	}
}

static void
trim_lookarounds(RegexNode *node)
{
	check_stack_depth();
	if (node->kind == REGEX_LOOKAROUND)
		trim_unanchored_end(node->first, node->behind);
	for (node = node->first; node; node = node->next)
		trim_lookarounds(node);
}

static void
relax_repeats(RegexTree *tree, RegexNode *node)
{
	int optional = node->max - node->min;

	check_stack_depth();
	if (node->max != UNBOUNDED && optional >= MIN_RELAXED_ITERATIONS)
	{
		if (tree->flags & REGEX_RELAXED)
			node->max = UNBOUNDED;
		else if (tree->relaxed_length == 0 || optional < tree->relaxed_length)
			tree->relaxed_length = optional;
	}
	for (node = node->first; node; node = node->next)
		relax_repeats(tree, node);
}

static void
measure_sequence(RegexNode *node)
{
	node->nullable = true;
	for (const RegexNode *child = node->first; child; child = child->next)
	{
		node->nullable &= child->nullable;
		if (child->fixed_length < 0)
			node->fixed_length = -1;
		else if (node->fixed_length >= 0)
			node->fixed_length =
				clamp_size((int64) node->fixed_length + child->fixed_length);
	}
}

static void
measure_alternation(RegexNode *node)
{
	node->fixed_length = node->last->fixed_length;
	for (const RegexNode *child = node->first; child; child = child->next)
	{
		node->nullable |= child->nullable;
		node->size = clamp_size((int64) node->size + 1);
		if (child->fixed_length != node->fixed_length)
			node->fixed_length = -1;
	}
}

static void
measure_repeat(RegexNode *node)
{
	const RegexNode *body = node->last;
	int64 copies = repeat_copies(node);

	node->nullable = node->min == 0 || body->nullable;
	node->irregular &= copies > 0;
	node->size = clamp_size(copies * (body->size + 1));
	if (node->min != node->max || (copies > 0 && body->fixed_length < 0))
		node->fixed_length = -1;
	else
		node->fixed_length = clamp_size(copies * body->fixed_length);
}

static void
measure_backreference(RegexNode *node)
{
	CHECK_FOR_INTERRUPTS();
	node->nullable = true;
	if (!sees_its_group(node))
	{
		node->group = NULL;
		return;
	}
	node->group->referenced = true;
	node->irregular = true;
	node->fixed_length = -1;
}

static void
measure(RegexNode *node)
{
	check_stack_depth();
	for (RegexNode *child = node->first; child; child = child->next)
	{
		measure(child);
		node->irregular |= child->irregular;
		node->size = clamp_size((int64) node->size + child->size);
	}
	switch (node->kind)
	{
		case REGEX_SET:
			node->size = node->fixed_length = 1;
			break;
		case REGEX_SEQUENCE:
		case REGEX_GROUP:
			measure_sequence(node);
			break;
		case REGEX_ALTERNATION:
			measure_alternation(node);
			break;
		case REGEX_REPEAT:
			measure_repeat(node);
			break;
		case REGEX_ASSERTION:
			node->size = 1;
			node->nullable = true;
			break;
		case REGEX_LOOKAROUND:
			node->size = clamp_size((int64) node->size + 1);
			node->nullable = node->irregular = true;
			break;
		case REGEX_BACKREFERENCE:
			measure_backreference(node);
			break;
	}
}

/* Must every match of the node begin at the start of the subject? */
static bool
is_anchored(const RegexNode *node)
{
	const RegexNode *child = node->first;

	check_stack_depth();
	switch (node->kind)
	{
		case REGEX_ASSERTION:
			return node->assertion == AT_START;
		case REGEX_SEQUENCE:
		case REGEX_GROUP:
			while (child && !is_anchored(child))
				child = child->next;
			return child != NULL;
		case REGEX_ALTERNATION:
			while (child && is_anchored(child))
				child = child->next;
			return child == NULL;
		case REGEX_REPEAT:
			return node->min > 0 && is_anchored(child);
		default:
			return false;
	}
}

/*
 * A lookahead at the start of an anchored pattern needs no backtracking:
 * ^(?=a)(?!b)c matches if ^a does, ^b does not, and ^c does.
 */
static void
find_leading_lookaheads(RegexTree *tree)
{
	RegexNode *node = tree->root->first;

	for (; node && tree->leading_count < MAX_LEADING_LOOKAHEADS;
		 node = node->next)
	{
		if (node->kind == REGEX_ASSERTION)
			continue;
		if (node->kind != REGEX_LOOKAROUND || node->behind ||
			node->first->irregular)
			break;
		node->leading = true;
		tree->leading_lookaheads[tree->leading_count++] = node;
	}
	while (node && !node->irregular)
		node = node->next;
	tree->regular = node == NULL;
}

void
regex_analyze(RegexTree *tree)
{
	drop_redundant_lookaheads(tree->root);
	if (!tree->has_backreferences)
	{
		if (!(tree->flags & REGEX_STICKY))
			trim_unanchored_end(tree->root, true);
		trim_unanchored_end(tree->root, false);
		trim_lookarounds(tree->root);
	}
	relax_repeats(tree, tree->root);
	measure(tree->root);
	tree->anchored = (tree->flags & REGEX_STICKY) || is_anchored(tree->root);
	tree->regular = !tree->root->irregular;
	if (!tree->regular && tree->anchored && tree->root->kind == REGEX_SEQUENCE)
		find_leading_lookaheads(tree);
}
