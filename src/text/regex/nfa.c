/*
 * nfa.c
 *		Thompson's construction, and the columns of the automaton's table.
 *
 * Only the verdict is wanted, so greed and captures play no part.  Counted
 * repeats are written out, which is why a pattern can be too large for this.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "text/regex/library.h"
#include "text/regex/nfa.h"

/* How many steps counted repeats may add. */
#define MAX_REPEATED_STEPS 20000

/* The state of the construction. */
typedef struct Builder
{
	Nfa *nfa;
	CharSet words;				  /* empty unless an assertion asks */
	CharSet line_terminators;	  /* likewise */
	AsciiMask parts[ASCII_COUNT]; /* ASCII, split by every set */
	int part_count;
} Builder;

bool
nfa_suits(const RegexTree *tree)
{
	return tree->regular &&
		   tree->root->size <= MAX_REPEATED_STEPS + 2 * tree->length;
}

/* Properties and cases beyond ASCII are known to PCRE2 alone. */
bool
nfa_is_ascii_only(const RegexTree *tree)
{
	return tree->has_properties || (tree->flags & REGEX_IGNORE_CASE);
}

static int
add_step(Builder *builder, StepKind kind, int argument, int next)
{
	Nfa *nfa = builder->nfa;

	nfa->steps[nfa->step_count] = (Step){kind, argument, next};
	return nfa->step_count++;
}

static int add_node(Builder *builder, const RegexNode *node, int next);

static int
add_repeat(Builder *builder, const RegexNode *node, int next)
{
	int required = node->min;
	int entry = next;

	if (node->max == UNBOUNDED)
	{
		int fork = add_step(builder, STEP_FORK, 0, next);
		int body = add_node(builder, node->first, fork);

		builder->nfa->steps[fork].argument = body;
		entry = required-- > 0 ? body : fork;
	}
	else
		for (int i = node->min; i < node->max; i++)
			entry = add_step(builder, STEP_FORK,
							 add_node(builder, node->first, entry), next);

	for (; required > 0; required--)
		entry = add_node(builder, node->first, entry);
	return entry;
}

static int
add_assertion(Builder *builder, Assertion assertion, int next)
{
	if ((assertion == AT_WORD_BOUNDARY || assertion == AT_NO_WORD_BOUNDARY) &&
		builder->words.count == 0)
		charset_add_escape(&builder->words, 'w', false);
	if ((assertion == AT_LINE_START || assertion == AT_LINE_END) &&
		builder->line_terminators.count == 0)
		charset_add_line_terminators(&builder->line_terminators);
	return add_step(builder, STEP_ASSERT, assertion, next);
}

/* Adds steps that match the node and go on at "next"; returns the first. */
static int
add_node(Builder *builder, const RegexNode *node, int next)
{
	const RegexNode *child = node->last;
	int entry = next;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	switch (node->kind)
	{
		case REGEX_SET:
			return add_step(builder, STEP_CONSUME, node->set->id, next);
		case REGEX_SEQUENCE:
		case REGEX_GROUP:
			for (; child; child = child->previous)
				entry = add_node(builder, child, entry);
			break;
		case REGEX_ALTERNATION:
			entry = add_node(builder, child, next);
			while ((child = child->previous) != NULL)
				entry = add_step(builder, STEP_FORK,
								 add_node(builder, child, next), entry);
			break;
		case REGEX_REPEAT:
			return add_repeat(builder, node, next);
		case REGEX_ASSERTION:
			return add_assertion(builder, node->assertion, next);
		case REGEX_LOOKAROUND:	  /* a condition, with an entry of its own */
		case REGEX_BACKREFERENCE: /* always empty */
			break;
	}
	return entry;
}

static void
add_entries(Builder *builder, const RegexTree *tree)
{
	Nfa *nfa = builder->nfa;
	int accept;

	nfa->steps = palloc((tree->root->size + 1) * sizeof(Step));
	nfa->entries = palloc((tree->condition_count + 1) * sizeof(Entry));
	accept = add_step(builder, STEP_ACCEPT, 0, 0);
	for (int i = 0; i < tree->condition_count; i++)
		nfa->entries[nfa->entry_count++] =
			(Entry){add_node(builder, tree->conditions[i]->first, accept),
					tree->conditions[i]->negated};
	nfa->entries[nfa->entry_count++] =
		(Entry){add_node(builder, tree->root, accept), false};
}

static void
copy_sets(Nfa *nfa, const RegexTree *tree)
{
	RegexProblem none = {0}; /* PCRE2 has accepted the pattern already */

	nfa->masks = palloc(tree->set_count * sizeof(AsciiMask));
	nfa->sets = palloc(tree->set_count * sizeof(CharSet));
	for (const CharSet *set = tree->sets; set; set = set->next)
	{
		CharSet *copy = &nfa->sets[set->id];

		charset_copy_ranges(copy, set);
		if (set->properties)
			library_add_properties(copy, set->properties, ASCII_COUNT - 1,
								   &none);
		nfa->masks[set->id] =
			charset_ascii_mask(copy, tree->flags & REGEX_IGNORE_CASE);
	}
}

/* Splits each part of ASCII that the mask cuts through. */
static void
split_parts(Builder *builder, AsciiMask mask)
{
	for (int i = builder->part_count - 1; i >= 0; i--)
	{
		const uint64 *part = builder->parts[i].words;
		AsciiMask in = {{part[0] & mask.words[0], part[1] & mask.words[1]}};
		AsciiMask out = {{part[0] ^ in.words[0], part[1] ^ in.words[1]}};

		if ((in.words[0] | in.words[1]) && (out.words[0] | out.words[1]))
		{
			builder->parts[i] = in;
			builder->parts[builder->part_count++] = out;
		}
	}
}

static void
add_column(Builder *builder, pg_wchar first)
{
	Neighbour neighbour = NEIGHBOUR_OTHER;

	if (charset_contains(&builder->words, first))
		neighbour = NEIGHBOUR_WORD;
	else if (charset_contains(&builder->line_terminators, first))
		neighbour = NEIGHBOUR_LINE_TERMINATOR;
	builder->nfa->columns[builder->nfa->column_count++] =
		(Column){first, neighbour};
}

static void
add_ascii_column(Builder *builder, const AsciiMask *part)
{
	Nfa *nfa = builder->nfa;
	int code = 0;

	for (int word = 1; word >= 0; word--)
	{
		for (uint64 bits = part->words[word]; bits;)
		{
			int bit = pg_leftmost_one_pos64(bits);

			bits ^= UINT64CONST(1) << bit;
			code = word * 64 + bit;
			nfa->byte_columns[code] = nfa->column_count;
		}
	}
	add_column(builder, code);
}

/*
 * Notes where the set's ranges begin and end beyond ASCII.  Each point is
 * doubled, so that charset_finish() sorts them and merges only equal ones.
 */
static void
add_edges(CharSet *edges, const CharSet *set)
{
	for (int i = 0; i < set->count; i++)
	{
		pg_wchar points[2] = {set->ranges[i].first, set->ranges[i].last + 1};

		for (int j = 0; j < 2; j++)
			if (points[j] > ASCII_COUNT)
				edges->ranges[edges->count++] =
					(CodeRange){2 * points[j], 2 * points[j]};
	}
}

static CharSet
find_edges(const Builder *builder, const RegexTree *tree)
{
	int ranges = builder->line_terminators.count;
	CharSet edges = {.count = 1};

	for (const CharSet *set = tree->sets; set; set = set->next)
		ranges += set->count;
	edges.ranges = palloc((2 * ranges + 1) * sizeof(CodeRange));
	edges.ranges[0] = (CodeRange){2 * ASCII_COUNT, 2 * ASCII_COUNT};
	add_edges(&edges, &builder->line_terminators);
	for (const CharSet *set = tree->sets; set; set = set->next)
		add_edges(&edges, set);
	charset_finish(&edges);
	return edges;
}

static void
add_columns(Builder *builder, const RegexTree *tree)
{
	Nfa *nfa = builder->nfa;
	CharSet edges = find_edges(builder, tree);

	builder->parts[builder->part_count++] =
		(AsciiMask){{PG_UINT64_MAX, PG_UINT64_MAX}};
	split_parts(builder, charset_ascii_mask(&builder->words, false));
	split_parts(builder, charset_ascii_mask(&builder->line_terminators, false));
	for (int i = 0; i < tree->set_count; i++)
		split_parts(builder, nfa->masks[i]);

	nfa->column_count = COLUMN_END + 1;
	nfa->columns =
		palloc0((nfa->column_count + builder->part_count + edges.count) *
				sizeof(Column));
	for (int i = 0; i < builder->part_count; i++)
		add_ascii_column(builder, &builder->parts[i]);
	nfa->first_wide_column = nfa->column_count;
	if (!nfa_is_ascii_only(tree))
		for (int i = 0; i < edges.count; i++)
			add_column(builder, edges.ranges[i].first / 2);
	pfree(edges.ranges);
}

/*
 * Fills in a zeroed automaton, for a tree that nfa_suits().  If it is ASCII
 * only, program_compile() must have seen the tree first: that checks its
 * properties, and turns them into ranges where case is ignored.
 */
void
nfa_build(Nfa *nfa, const RegexTree *tree)
{
	Builder builder = {.nfa = nfa};

	nfa->anchored = tree->anchored;
	add_entries(&builder, tree);
	copy_sets(nfa, tree);
	add_columns(&builder, tree);
}
