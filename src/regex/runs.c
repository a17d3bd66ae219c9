/*
 * runs.c
 *		The simplest patterns, matched with no automaton at all.
 *
 * A run is a character class with a count, such as \d{4} or [a-z]*.  Many
 * patterns in schemas are a short row of runs, anchored at one end: ^x-,
 * ^[a-z][a-z0-9_]*$, ^\d{4}-\d\d$, \.json$.  If no run of varying length shares
 * a character with what may come next (as a* does in ^a*a$), then taking as
 * much as each run allows is the only way to match, and one pass decides.  That
 * takes about 60% of the DFA's instructions.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "regex/engine.h"

#define MAX_RUNS 16

typedef struct Run
{
	int min;
	int max;
	bool takes_printable;  /* it takes all ASCII from "!" up, as do . and \S */
	uint8 least_printable; /* if so, a space if it takes that too, or "!" */
	CharSet set;		   /* consulted beyond ASCII only */
} Run;

struct Runs
{
	uint16 members[256]; /* for each ASCII byte, a bit for each run */
	int suffix_length;	 /* if above zero, start this far from the end */
	bool to_end;		 /* the last run must end the subject */
	int count;
	Run items[FLEXIBLE_ARRAY_MEMBER];
};

/* A row of runs while it is being read from the tree. */
typedef struct Row
{
	Run items[MAX_RUNS];
	int count;
	bool from_start;
	bool to_end;
} Row;

static bool
add_run(Row *row, const CharSet *set, int min, int max)
{
	if (row->to_end || row->count == MAX_RUNS)
		return false;
	row->items[row->count++] = (Run){.min = min, .max = max, .set = *set};
	return true;
}

static bool
flatten(Row *row, const RegexNode *node)
{
	check_stack_depth();
	switch (node->kind)
	{
		case REGEX_SET:
			return add_run(row, node->set, 1, 1);
		case REGEX_REPEAT:
			if (node->max == 0)
				return true;
			return node->first->kind == REGEX_SET &&
				   add_run(row, node->first->set, node->min, node->max);
		case REGEX_SEQUENCE:
		case REGEX_GROUP:
			for (node = node->first; node; node = node->next)
				if (!flatten(row, node))
					return false;
			return true;
		case REGEX_ASSERTION:
			if (node->assertion == AT_START && row->count == 0)
				return row->from_start = true;
			if (node->assertion == AT_END)
				return row->to_end = true;
			return false;
		default:
			return false;
	}
}

static bool
needs_no_backtracking(const Row *row)
{
	const Run *end = row->items + row->count;

	for (const Run *run = row->items; run < end; run++)
	{
		if (run->min == run->max)
			continue;
		for (const Run *next = run + 1; next < end; next++)
		{
			if (charset_overlaps(&run->set, &next->set))
				return false;
			if (next->min > 0)
				break;
		}
	}
	return true;
}

/* The length in bytes of every match, or zero if there is no one length. */
static int
fixed_byte_length(const Row *row)
{
	int64 length = 0;

	for (const Run *run = row->items; run < row->items + row->count; run++)
	{
		const CharSet *set = &run->set;

		if (run->min != run->max || set->negated || set->count == 0 ||
			set->ranges[set->count - 1].last >= ASCII_COUNT)
			return 0;
		length += run->min;
	}
	return (int) Min(length, UNBOUNDED);
}

static void
mark_members(Runs *runs, int index)
{
	Run *run = &runs->items[index];
	AsciiMask mask = charset_ascii_mask(&run->set);

	run->takes_printable = ~mask.words[0] >> '!' == 0 && ~mask.words[1] == 0;
	run->least_printable = mask_contains(&mask, ' ') ? ' ' : '!';

	for (int word = 0; word < 2; word++)
		for (uint64 bits = mask.words[word]; bits; bits &= bits - 1)
			runs->members[word * 64 + pg_rightmost_one_pos64(bits)] |= 1
																	   << index;
}

Runs *
runs_build(const RegexTree *tree)
{
	Row row = {.from_start = tree->flags & REGEX_STICKY};
	int suffix_length = 0;
	Runs *runs;

	/* The automaton is the faster on sets with many ranges beyond ASCII. */
	if (tree->property_count > 0 || tree->ignores_case ||
		!flatten(&row, tree->root))
		return NULL;
	if (!needs_no_backtracking(&row))
		return NULL;
	if (!row.from_start && (row.count > 0 || row.to_end))
	{
		suffix_length = row.to_end ? fixed_byte_length(&row) : 0;
		if (suffix_length == 0)
			return NULL;
	}

	runs = palloc0(offsetof(Runs, items) + row.count * sizeof(Run));
	runs->suffix_length = suffix_length;
	runs->to_end = row.to_end;
	runs->count = row.count;
	for (int i = 0; i < row.count; i++)
	{
		runs->items[i] = row.items[i];
		charset_copy_ranges(&runs->items[i].set, &row.items[i].set);
		mark_members(runs, i);
	}
	return runs;
}

/*
 * Skips, eight at a time, bytes that lie between "least" and the end of ASCII.
 */
static inline const uint8 *
skip_printable(uint8 least, const uint8 *at, const uint8 *stop)
{
	const uint64 ones = UINT64CONST(0x0101010101010101);

	for (uint64 word; stop - at >= 8; at += 8)
	{
		memcpy(&word, at, 8);
		if ((word | (word - ones * least)) & (ones * 0x80))
			break;
	}
	return at;
}

/* Skips the ASCII characters that belong to a run. */
static inline const uint8 *
skip_members(const Runs *runs, int index, const uint8 *at, const uint8 *stop)
{
	const uint16 *members = runs->members;
	unsigned bit = 1U << index;

	if (runs->items[index].takes_printable)
		at = skip_printable(runs->items[index].least_printable, at, stop);
	while (stop - at >= 4 && (members[at[0]] & members[at[1]] & members[at[2]] &
							  members[at[3]] & bit))
		at += 4;
	while (at < stop && (members[*at] & bit))
		at++;
	return at;
}

/* The general case of runs_match(), for subjects that are not all ASCII. */
static pg_noinline bool
match_characters(const Runs *runs, const uint8 *at, const uint8 *end)
{
	for (int i = 0; i < runs->count; i++)
	{
		const Run *run = &runs->items[i];
		int taken = 0;

		for (; at < end && taken < run->max; taken++)
		{
			const uint8 *next = at;

			if (IS_HIGHBIT_SET(*at) ?
					!charset_contains(&run->set, read_wide_character(&next)) :
					!(runs->members[*next++] & (1U << i)))
				break;
			at = next;
			CHECK_FOR_INTERRUPTS();
		}
		if (taken < run->min)
			return false;
	}
	return !runs->to_end || at == end;
}

bool
runs_match(const Runs *runs, const char *subject, int length)
{
	const uint8 *at = (const uint8 *) subject;
	const uint8 *end = at + length;

	if (runs->suffix_length > 0)
	{
		if (length < runs->suffix_length)
			return false;
		at = end - runs->suffix_length;
	}
	for (int i = 0; i < runs->count; i++)
	{
		const Run *run = &runs->items[i];
		const uint8 *from = at;
		const uint8 *stop;

		if (run->max == 1 && at < end && (runs->members[*at] & (1U << i)))
		{
			at++;
			continue;
		}
		stop = at + Min(end - at, run->max);
		at = skip_members(runs, i, at, stop);
		if (at < stop && unlikely(IS_HIGHBIT_SET(*at)))
			return runs->suffix_length == 0 &&
				   match_characters(runs, (const uint8 *) subject, end);
		if (at - from < run->min)
			return false;
	}
	return !runs->to_end || at == end;
}
