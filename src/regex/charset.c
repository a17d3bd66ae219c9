/*
 * charset.c
 *		Sets of code points, as sorted ranges.
 *
 * Ranges are added in any order, and charset_finish() then sorts and merges
 * them.  It also removes the surrogates: a pattern may name them, but no UTF-8
 * subject holds one, and PCRE2 refuses them.
 */
#include "postgres.h"

#include "regex/case_tables.h"
#include "regex/charset.h"

/* The only characters outside ASCII whose case folds into it. */
#define LONG_S 0x017F
#define KELVIN_SIGN 0x212A

static const CodeRange digits[] = {{'0', '9'}};

/* The last two count only when case is ignored. */
static const CodeRange word_characters[] = {
	{'0', '9'}, {'A', 'Z'},		  {'_', '_'},
	{'a', 'z'}, {LONG_S, LONG_S}, {KELVIN_SIGN, KELVIN_SIGN}};

static const CodeRange spaces[] = {
	{0x0009, 0x000D}, {0x0020, 0x0020}, {0x00A0, 0x00A0}, {0x1680, 0x1680},
	{0x2000, 0x200A}, {0x2028, 0x2029}, {0x202F, 0x202F}, {0x205F, 0x205F},
	{0x3000, 0x3000}, {0xFEFF, 0xFEFF}};

static void
append_range(CharSet *set, pg_wchar first, pg_wchar last)
{
	if (set->count == set->capacity)
	{
		Size size;

		set->capacity = Max(2, set->capacity * 2);
		size = set->capacity * sizeof(CodeRange);
		set->ranges = set->ranges ? repalloc(set->ranges, size) : palloc(size);
	}
	set->ranges[set->count++] = (CodeRange){first, last};
}

void
charset_add_range(CharSet *set, pg_wchar first, pg_wchar last)
{
	if (first < FIRST_LEAD_SURROGATE)
		append_range(set, first, Min(last, FIRST_LEAD_SURROGATE - 1));
	if (last > LAST_SURROGATE)
		append_range(set, Max(first, LAST_SURROGATE + 1), last);
}

/* Adds sorted ranges, or all that lies outside them. */
void
charset_add_ranges(CharSet *set, const CodeRange *ranges, int count,
				   bool complement)
{
	pg_wchar gap = 0;

	for (int i = 0; i < count; i++)
	{
		if (!complement)
			charset_add_range(set, ranges[i].first, ranges[i].last);
		else if (ranges[i].first > gap)
			charset_add_range(set, gap, ranges[i].first - 1);
		gap = ranges[i].last + 1;
	}
	if (complement && gap <= MAX_CODE_POINT)
		charset_add_range(set, gap, MAX_CODE_POINT);
}

/* Adds \d, \D, \s, \S, \w or \W. */
void
charset_add_escape(CharSet *set, char letter, bool ignore_case)
{
	if (letter == 'd' || letter == 'D')
		charset_add_ranges(set, digits, lengthof(digits), letter == 'D');
	else if (letter == 's' || letter == 'S')
		charset_add_ranges(set, spaces, lengthof(spaces), letter == 'S');
	else
		charset_add_ranges(set, word_characters,
						   (int) lengthof(word_characters) -
							   (ignore_case ? 0 : 2),
						   letter == 'W');
}

void
charset_add_line_terminators(CharSet *set)
{
	charset_add_range(set, '\n', '\n');
	charset_add_range(set, '\r', '\r');
	charset_add_range(set, 0x2028, 0x2029);
}

static int
compare_ranges(const void *a, const void *b)
{
	return (int) ((const CodeRange *) a)->first -
		   (int) ((const CodeRange *) b)->first;
}

void
charset_finish(CharSet *set)
{
	CodeRange *kept = set->ranges;

	if (set->count < 2)
		return;
	qsort(set->ranges, set->count, sizeof(CodeRange), compare_ranges);
	for (int i = 1; i < set->count; i++)
	{
		if (set->ranges[i].first > kept->last + 1)
			*++kept = set->ranges[i];
		else
			kept->last = Max(kept->last, set->ranges[i].last);
	}
	set->count = (int) (kept - set->ranges) + 1;
}

/* Copies all but the properties into the current memory context. */
void
charset_copy_ranges(CharSet *copy, const CharSet *set)
{
	*copy = (CharSet){
		.count = set->count, .capacity = set->count, .negated = set->negated};
	if (set->count > 0)
	{
		copy->ranges = palloc(set->count * sizeof(CodeRange));
		memcpy(copy->ranges, set->ranges, set->count * sizeof(CodeRange));
	}
}

/* Does a range of the members of "a" begin at a member of "b"? */
static bool
shares_edge(const CharSet *a, const CharSet *b)
{
	if (a->negated && charset_contains(a, 0) && charset_contains(b, 0))
		return true;
	for (int i = 0; i < a->count; i++)
	{
		pg_wchar edge = a->negated ? a->ranges[i].last + 1 : a->ranges[i].first;

		if (charset_contains(b, edge))
			return true;
	}
	return false;
}

/* False only if no character is in both sets. */
bool
charset_overlaps(const CharSet *a, const CharSet *b)
{
	return shares_edge(a, b) || shares_edge(b, a);
}

/*
 * For every stride'th character of "run" that the set has, adds the character
 * "shift" away.  Only the first "sorted" ranges of the set are searched.
 */
static void
add_shifted(CharSet *set, int sorted, CodeRange run, int stride, int shift)
{
	for (int i = ranges_search(set->ranges, sorted, run.first);
		 i < sorted && set->ranges[i].first <= run.last; i++)
	{
		pg_wchar code = Max(set->ranges[i].first, run.first);
		pg_wchar last = Min(set->ranges[i].last, run.last);

		for (code += (code - run.first) % stride; code <= last; code += stride)
			if (!ranges_contain(set->ranges, sorted, code + shift))
				append_range(set, code + shift, code + shift);
	}
}

/* A short cut for the commonest sets. */
static void
add_other_ascii_cases(CharSet *set)
{
	int sorted = set->count;

	add_shifted(set, sorted, (CodeRange){'a', 'z'}, 1, 'A' - 'a');
	add_shifted(set, sorted, (CodeRange){'A', 'Z'}, 1, 'a' - 'A');
	charset_finish(set);
	sorted = set->count;
	add_shifted(set, sorted, (CodeRange){'S', 'S'}, 1, LONG_S - 'S');
	add_shifted(set, sorted, (CodeRange){'K', 'K'}, 1, KELVIN_SIGN - 'K');
	charset_finish(set);
}

/*
 * Closes the set under case folding.  The first pass adds the lowest case of
 * each member (K for k), and the second all cases of those (the Kelvin sign).
 */
void
charset_add_other_cases(CharSet *set)
{
	int sorted = set->count;

	if (sorted == 0 || set->ranges[sorted - 1].last < ASCII_COUNT)
	{
		add_other_ascii_cases(set);
		return;
	}
	for (const CaseRun *run = fold_runs; run < fold_runs + nfold_runs; run++)
		add_shifted(set, sorted, run->range, run->stride, run->shift);
	charset_finish(set);
	sorted = set->count;
	for (const CaseRun *run = fold_runs; run < fold_runs + nfold_runs; run++)
		add_shifted(set, sorted,
					(CodeRange){run->range.first + run->shift,
								run->range.last + run->shift},
					run->stride, -run->shift);
	charset_finish(set);
}

/* The ASCII characters that the set matches. */
AsciiMask
charset_ascii_mask(const CharSet *set)
{
	AsciiMask mask = {{0, 0}};

	for (int i = 0; i < set->count && set->ranges[i].first < ASCII_COUNT; i++)
	{
		pg_wchar last = Min(set->ranges[i].last, ASCII_COUNT - 1);

		for (pg_wchar code = set->ranges[i].first; code <= last; code++)
			mask_add(&mask, code);
	}
	if (set->negated)
		mask = (AsciiMask){{~mask.words[0], ~mask.words[1]}};
	return mask;
}
