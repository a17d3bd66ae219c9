/*
 * sweep.c
 *		Matches a regular pattern without unrolling its counts.
 *
 * An automaton walks the subject, and tracks a set of places in the pattern.
 * The sweep walks the pattern, and tracks a set of positions in the subject:
 * each node maps the positions where it may begin to those where it may end.
 * For ^a{1,2}b on "aab", ^ gives {0}, a{1,2} gives {1,2}, and b gives {3}.  The
 * pattern matches if any position is left.  Sets are bitmaps, so 64 positions
 * move at a time, and a count is just a loop.
 *
 * Once a repeat has done its minimum, a position that an earlier iteration has
 * begun from need not be tried again: the earlier iteration had at least as
 * many iterations left.  So a repeat marks those positions, and its work does
 * not grow with its maximum.
 *
 * A repeat with no maximum can keep its marks from one visit to the next, as a*
 * can within (a*b)*, because the same things may follow it on both visits.
 * That is not so within (a*b){3}, where each iteration has a different count
 * left.  An epoch is a number for the visits that may share marks.  A new one
 * begins with each required iteration, and on entering a repeat that has a
 * maximum.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/memutils.h"

#include "regex/engine.h"
#include "regex/nfa.h"

/* The work of visiting a node; see work_allowance().  A word of bits is 1. */
#define VISIT_WORK 8

/* From this count on, a repeated class is matched in one step, not a loop. */
#define MIN_BULK_COUNT 128

#define BIT_AT(position) (UINT64CONST(1) << ((position) % 64))
#define BITS_UP_TO(position) (PG_UINT64_MAX >> (63 - (position) % 64))

typedef struct PositionWord
{
	int index;	 /* its first position, divided by 64 */
	uint64 bits; /* never zero */
} PositionWord;

/* A sparse bitmap of positions, which count characters.  Sorted by index. */
typedef struct Positions
{
	PositionWord *words;
	int count;
	int capacity;
} Positions;

/* A dense bitmap of positions, allocated on first use. */
typedef struct PositionMarks
{
	uint64 *bits;
	int first; /* only the words from here ... */
	int end;   /* ... to before here may be other than zero */
} PositionMarks;

typedef struct RepeatState
{
	int shortest;		   /* the fewest characters that it consumes */
	int64 epoch;		   /* the one that "begun" belongs to */
	PositionMarks begun;   /* starts of iterations that reach the minimum */
	PositionMarks reached; /* where such iterations have ended, in this visit */
} RepeatState;

typedef struct Sweep
{
	const RegexTree *tree;
	const uint8 *subject;
	const uint8 *end;
	int length;		  /* in characters; also the last position */
	uint64 **members; /* for each set, where its members are */
	uint64 *holds[AT_NO_WORD_BOUNDARY + 1]; /* where each is true */
	int64 epochs;							/* how many have begun */
	int64 work_left; /* once below zero, results mean nothing */
} Sweep;

static Positions sweep_node(Sweep *sweep, const RegexNode *node, Positions from,
							int64 epoch);

static pg_noinline void
enlarge_positions(Positions *set, int capacity)
{
	Size size = capacity * sizeof(PositionWord);

	set->words = set->words ? repalloc(set->words, size) : palloc(size);
	set->capacity = capacity;
}

/* Appends positions.  The index must not be below that of the last word. */
static inline void
add_positions(Positions *set, int index, uint64 bits)
{
	if (bits == 0)
		return;
	if (set->count > 0 && set->words[set->count - 1].index == index)
	{
		set->words[set->count - 1].bits |= bits;
		return;
	}
	if (set->count == set->capacity)
		enlarge_positions(set, 2 * set->capacity + 4);
	set->words[set->count++] = (PositionWord){index, bits};
}

static void
replace_positions(Positions *set, Positions replacement)
{
	if (set->words)
		pfree(set->words);
	*set = replacement;
}

/* Adds "other" to the set. */
static void
unite_positions(Sweep *sweep, Positions *set, Positions other)
{
	Positions both = {0};

	if (other.count == 0)
		return;
	sweep->work_left -= set->count + other.count;
	enlarge_positions(&both, set->count + other.count);
	for (int i = 0, j = 0; i < set->count || j < other.count;)
	{
		bool is_own =
			j == other.count ||
			(i < set->count && set->words[i].index < other.words[j].index);
		PositionWord word = is_own ? set->words[i++] : other.words[j++];

		add_positions(&both, word.index, word.bits);
	}
	replace_positions(set, both);
}

static bool
same_positions(Positions a, Positions b)
{
	if (a.count != b.count)
		return false;
	for (int i = 0; i < a.count; i++)
		if (a.words[i].index != b.words[i].index ||
			a.words[i].bits != b.words[i].bits)
			return false;
	return true;
}

/* A bit for every position. */
static uint64 *
allocate_bits(Sweep *sweep)
{
	int words = sweep->length / 64 + 1;

	sweep->work_left -= words;
	return palloc0(words * sizeof(uint64));
}

static void
clear_marks(Sweep *sweep, PositionMarks *marks)
{
	if (marks->bits == NULL)
		marks->bits = allocate_bits(sweep);
	if (marks->first < marks->end)
	{
		sweep->work_left -= (marks->end - marks->first) / 8;
		memset(marks->bits + marks->first, 0,
			   (marks->end - marks->first) * sizeof(uint64));
	}
	marks->first = PG_INT32_MAX;
	marks->end = 0;
}

/* Returns those of the bits that were not marked before. */
static inline uint64
add_marks(PositionMarks *marks, int index, uint64 bits)
{
	bits &= ~marks->bits[index];
	marks->bits[index] |= bits;
	marks->first = Min(marks->first, index);
	marks->end = Max(marks->end, index + 1);
	return bits;
}

static const uint64 *
positions_before(Sweep *sweep, const CharSet *set)
{
	uint64 *bits = sweep->members[set->id];
	AsciiMask ascii;
	int position = 0;

	if (bits)
		return bits;
	bits = allocate_bits(sweep);
	ascii = charset_ascii_mask(set);
	sweep->work_left -= sweep->end - sweep->subject;
	for (const uint8 *at = sweep->subject; at < sweep->end; position++)
	{
		pg_wchar code = read_subject_character(&at);

		if (code < ASCII_COUNT ? mask_contains(&ascii, code) :
								 charset_contains(set, code))
			bits[position / 64] |= BIT_AT(position);
		CHECK_FOR_INTERRUPTS();
	}
	return sweep->members[set->id] = bits;
}

static const uint64 *
positions_where(Sweep *sweep, Assertion assertion)
{
	uint64 *bits = sweep->holds[assertion];
	const uint8 *at = sweep->subject;
	Neighbour previous = NEIGHBOUR_NONE;
	CharSet words = {0};
	CharSet line_terminators = {0};

	if (bits)
		return bits;
	bits = allocate_bits(sweep);
	charset_add_escape(&words, 'w', sweep->tree->flags & REGEX_IGNORE_CASE);
	charset_add_line_terminators(&line_terminators);
	for (int position = 0; position <= sweep->length; position++)
	{
		Neighbour next = at == sweep->end ?
							 NEIGHBOUR_NONE :
							 neighbour_of(&words, &line_terminators,
										  read_subject_character(&at));

		if (assertion_holds(assertion, previous, next))
			bits[position / 64] |= BIT_AT(position);
		previous = next;
		CHECK_FOR_INTERRUPTS();
	}
	return sweep->holds[assertion] = bits;
}

static Positions
sweep_set(Sweep *sweep, const CharSet *set, Positions from)
{
	const uint64 *members = positions_before(sweep, set);
	Positions to = {0};

	enlarge_positions(&to, from.count + 1);
	for (const PositionWord *word = from.words; word < from.words + from.count;
		 word++)
	{
		uint64 taken = word->bits & members[word->index];

		add_positions(&to, word->index, taken << 1);
		add_positions(&to, word->index + 1, taken >> 63);
	}
	return to;
}

/* Adds the positions from "first" to "last", if there are any. */
static void
add_position_range(Sweep *sweep, Positions *set, int first, int last)
{
	for (; first <= last; first = (first | 63) + 1, sweep->work_left--)
		add_positions(set, first / 64,
					  BITS_UP_TO(Min(last, first | 63)) & ~(BIT_AT(first) - 1));
}

/* Skips members: returns the position of the next non-member, or the limit. */
static int
pass_members(Sweep *sweep, const uint64 *members, int position, int limit)
{
	for (; position < limit; position = (position | 63) + 1, sweep->work_left--)
	{
		uint64 others = ~members[position / 64] >> (position % 64);

		if (others)
			return Min(position + pg_rightmost_one_pos64(others), limit);
	}
	return limit;
}

/*
 * Matches [set]{min,max}.  Starts that have only members between them reach one
 * range of ends, so they are handled together.
 */
static Positions
sweep_set_between(Sweep *sweep, const CharSet *set, int min, int max,
				  Positions from)
{
	const uint64 *members = positions_before(sweep, set);
	Positions to = {0};
	int stop = -1; /* the furthest that the starts so far can reach */

	for (const PositionWord *word = from.words; word < from.words + from.count;
		 word++)
	{
		for (uint64 bits = word->bits; bits; sweep->work_left -= 4)
		{
			/* The next starts that have only members between them */
			uint64 linked = bits & members[word->index];
			uint64 stretch = ((linked + (bits & -bits)) ^ linked) & bits;
			int first = word->index * 64 + pg_rightmost_one_pos64(stretch);
			int last = word->index * 64 + pg_leftmost_one_pos64(stretch);
			int first_new = Max(first + min, stop + 1);

			stop = pass_members(sweep, members, Max(stop, last), last + max);
			add_position_range(sweep, &to, first_new, stop);
			bits ^= stretch;
		}
		CHECK_FOR_INTERRUPTS();
	}
	return to;
}

/*
 * Matches [set]*.  Adding the start bits to the bitmap of members makes a carry
 * run from each start to the end of its range of members, and the bits that
 * change are the ends.
 */
static Positions
sweep_set_star(Sweep *sweep, const CharSet *set, PositionMarks *begun,
			   Positions from)
{
	const uint64 *members = positions_before(sweep, set);
	Positions to = {0};
	bool carry = false;

	for (int i = 0, index = 0; i < from.count || carry; sweep->work_left -= 2)
	{
		uint64 bits = carry;
		uint64 open;
		uint64 sum;

		index = carry ? index + 1 : from.words[i].index;
		if (i < from.count && from.words[i].index == index)
			bits |= from.words[i++].bits;
		open = members[index] & ~begun->bits[index];
		sum = (bits & open) + open;
		carry = sum < open;
		add_positions(&to, index, add_marks(begun, index, bits | (sum ^ open)));
	}
	return to;
}

/* Replaces the positions with those after exactly that many iterations. */
static void
sweep_required_iterations(Sweep *sweep, const RegexNode *body, int iterations,
						  Positions *at)
{
	bool settled = false;

	if (body->kind == REGEX_SET && iterations >= MIN_BULK_COUNT)
	{
		replace_positions(at, sweep_set_between(sweep, body->set, iterations,
												iterations, *at));
		return;
	}
	for (; iterations > 0 && !settled; iterations--)
	{
		Positions next = sweep_node(sweep, body, *at, ++sweep->epochs);

		settled = same_positions(next, *at);
		replace_positions(at, next);
	}
}

/* Replaces the positions with those after 1 to "iterations" iterations. */
static void
sweep_last_iterations(Sweep *sweep, const RegexNode *repeat, int iterations,
					  Positions *at, int64 epoch)
{
	PositionMarks *reached = &repeat->state->reached;

	clear_marks(sweep, reached);
	for (; iterations > 0 && at->count > 0; iterations--)
	{
		int count = at->count;

		/* No word grows, so the set can be filtered in place. */
		at->count = 0;
		for (const PositionWord *word = at->words; word < at->words + count;
			 word++)
			add_positions(
				at, word->index,
				add_marks(&repeat->state->begun, word->index, word->bits));
		replace_positions(at, sweep_node(sweep, repeat->first, *at, epoch));
		for (int i = 0; i < at->count; i++)
			add_marks(reached, at->words[i].index, at->words[i].bits);
		sweep->work_left -= count + at->count;
	}
	at->count = 0;
	for (int i = reached->first; i < reached->end; i++, sweep->work_left--)
		add_positions(at, i, reached->bits[i]);
}

static Positions
sweep_repeat(Sweep *sweep, const RegexNode *repeat, Positions from, int64 epoch)
{
	const RegexNode *body = repeat->first;
	RepeatState *state = repeat->state;
	int required =
		Max(repeat->min - 1, 0); /* iterations that cannot be the last */
	int iterations =
		repeat->max == UNBOUNDED ? UNBOUNDED : repeat->max - required;
	Positions at = {0};

	if (state->shortest > sweep->length - from.words[0].index * 64)
		return at;
	if (body->kind == REGEX_SET && repeat->max >= MIN_BULK_COUNT &&
		iterations <= sweep->length)
		return sweep_set_between(sweep, body->set, repeat->min, repeat->max,
								 from);
	unite_positions(sweep, &at, from);
	if (iterations == 0)
		return at;

	if (iterations > 1)
	{
		if (iterations <= sweep->length)
			epoch = ++sweep->epochs;
		if (state->epoch != epoch)
			clear_marks(sweep, &state->begun);
		state->epoch = epoch;
	}
	if (body->kind == REGEX_SET && iterations > Max(sweep->length, 1))
	{
		sweep_required_iterations(sweep, body, repeat->min, &at);
		replace_positions(&at,
						  sweep_set_star(sweep, body->set, &state->begun, at));
		return at;
	}

	sweep_required_iterations(sweep, body, required, &at);
	if (iterations == 1)
		replace_positions(&at, sweep_node(sweep, body, at, epoch));
	else
		sweep_last_iterations(sweep, repeat, iterations, &at, epoch);
	if (repeat->min == 0)
		unite_positions(sweep, &at, from);
	return at;
}

/* Returns a new set: where the node can end, if it begins at one of "from". */
static Positions
sweep_node(Sweep *sweep, const RegexNode *node, Positions from, int64 epoch)
{
	const RegexNode *child = node->first;
	Positions to = {0};
	Positions part = {0};
	const uint64 *holds;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	sweep->work_left -= VISIT_WORK + from.count;
	if (MemoryContextMemAllocated(CurrentMemoryContext, false) >
		MAX_MATCH_BYTES)
		sweep->work_left = -1;
	if (from.count == 0 || sweep->work_left < 0)
		return to;

	switch (node->kind)
	{
		case REGEX_SET:
			return sweep_set(sweep, node->set, from);
		case REGEX_REPEAT:
			return sweep_repeat(sweep, node, from, epoch);
		case REGEX_SEQUENCE:
		case REGEX_GROUP:
		case REGEX_BACKREFERENCE: /* always empty */
			if (child == NULL)
				unite_positions(sweep, &to, from);
			for (; child && from.count > 0; child = child->next, from = to)
				replace_positions(&to, sweep_node(sweep, child, from, epoch));
			break;
		case REGEX_ALTERNATION:
			for (; child; child = child->next)
			{
				replace_positions(&part, sweep_node(sweep, child, from, epoch));
				unite_positions(sweep, &to, part);
			}
			break;
		case REGEX_ASSERTION:
			holds = positions_where(sweep, node->assertion);
			for (int i = 0; i < from.count; i++)
				add_positions(&to, from.words[i].index,
							  from.words[i].bits & holds[from.words[i].index]);
			break;
		case REGEX_LOOKAROUND: /* a leading one, so only at position 0 */
			part = sweep_node(sweep, child, from, epoch);
			if ((part.count > 0) != node->negated)
				unite_positions(sweep, &to, from);
			break;
	}
	replace_positions(&part, (Positions){0});
	return to;
}

/* Makes (.|\s) one set, which a repeat can follow 64 positions at a time. */
static void
merge_single_characters(RegexTree *tree, RegexNode *node)
{
	bool mergeable =
		node->kind == REGEX_ALTERNATION || node->kind == REGEX_GROUP;

	check_stack_depth();
	for (RegexNode *child = node->first; child; child = child->next)
	{
		merge_single_characters(tree, child);
		mergeable &= child->kind == REGEX_SET;
	}
	if (!mergeable || node->first == NULL)
		return;
	node->set = node->first->set;
	if (node->kind == REGEX_ALTERNATION)
	{
		node->set = palloc0(sizeof(CharSet));
		node->set->id = tree->set_count++;
		for (const RegexNode *child = node->first; child; child = child->next)
			charset_add_ranges(node->set, child->set->ranges, child->set->count,
							   child->set->negated);
		charset_finish(node->set);
	}
	node->kind = REGEX_SET;
	node->first = node->last = NULL;
}

/*
 * Gives each repeat its state, and returns the fewest characters that the node
 * consumes.  *optional tells whether the node can match the empty string
 * everywhere.  A repeat of such a node needs no minimum: (a?){9} is (a?){0,9}.
 */
static int
prepare_repeats(RegexNode *node, bool *optional)
{
	bool any = node->kind == REGEX_ALTERNATION;
	int shortest = any ? UNBOUNDED : node->kind == REGEX_SET;

	check_stack_depth();
	*optional =
		!any && node->kind != REGEX_SET && node->kind != REGEX_ASSERTION;
	for (RegexNode *child = node->first; child; child = child->next)
	{
		bool child_optional;
		int length = prepare_repeats(child, &child_optional);

		shortest =
			any ? Min(shortest, length) : clamp_size((int64) shortest + length);
		*optional =
			any ? *optional || child_optional : *optional && child_optional;
	}
	if (node->kind != REGEX_REPEAT)
		return shortest;
	if (*optional)
		node->min = 0;
	*optional = node->min == 0;
	node->state = palloc0(sizeof(RepeatState));
	return node->state->shortest = clamp_size((int64) shortest * node->min);
}

/*
 * The tree must be regular, with resolved sets.  This modifies it, and leaves
 * garbage in the current memory context.
 */
Outcome
sweep_match(RegexTree *tree, const char *subject, int length, int64 work)
{
	Sweep sweep = {.tree = tree,
				   .subject = (const uint8 *) subject,
				   .end = (const uint8 *) subject + length,
				   .length = count_characters(subject, length),
				   .work_left = work};
	Positions starts = {0};
	Positions ends;
	bool optional;

	add_position_range(&sweep, &starts, 0, tree->anchored ? 0 : sweep.length);
	merge_single_characters(tree, tree->root);
	sweep.members = palloc0(tree->set_count * sizeof(uint64 *));
	prepare_repeats(tree->root, &optional);
	ends = sweep_node(&sweep, tree->root, starts, ++sweep.epochs);
	regex_slow_work += work - sweep.work_left;
	if (sweep.work_left < 0)
		return OUTCOME_UNDECIDED;
	return ends.count > 0 ? OUTCOME_MATCH : OUTCOME_NO_MATCH;
}
