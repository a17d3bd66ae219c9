/*
 * nfa.c
 *		Thompson's construction.
 *
 * Only the verdict is wanted, so greed and captures play no part.  Counted
 * repeats are written out, which is why a pattern can be too large for this.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "regex/nfa.h"

/* How many steps counted repeats may add. */
#define MAX_REPEATED_STEPS 20000

/* The state of the construction. */
typedef struct Builder
{
	Nfa *nfa;
	bool ignore_case; /* if so, \w takes U+017F and U+212A too */
} Builder;

bool
nfa_suits(const RegexTree *tree)
{
	return tree->regular &&
		   tree->root->size <= MAX_REPEATED_STEPS + 2 * tree->length;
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
		builder->nfa->words.count == 0)
		charset_add_escape(&builder->nfa->words, 'w', builder->ignore_case);
	if ((assertion == AT_LINE_START || assertion == AT_LINE_END) &&
		builder->nfa->line_terminators.count == 0)
		charset_add_line_terminators(&builder->nfa->line_terminators);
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
		case REGEX_LOOKAROUND:	  /* a leading one, with its own entry */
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
	nfa->entries = palloc((tree->leading_count + 1) * sizeof(Entry));
	accept = add_step(builder, STEP_ACCEPT, 0, 0);
	for (int i = 0; i < tree->leading_count; i++)
		nfa->entries[nfa->entry_count++] = (Entry){
			add_node(builder, tree->leading_lookaheads[i]->first, accept),
			tree->leading_lookaheads[i]->negated};
	nfa->entries[nfa->entry_count++] =
		(Entry){add_node(builder, tree->root, accept), false};
}

static void
copy_sets(Nfa *nfa, const RegexTree *tree)
{
	nfa->set_count = tree->set_count;
	nfa->masks = palloc(tree->set_count * sizeof(AsciiMask));
	nfa->sets = palloc(tree->set_count * sizeof(CharSet));
	for (const CharSet *set = tree->sets; set; set = set->next)
	{
		charset_copy_ranges(&nfa->sets[set->id], set);
		nfa->masks[set->id] = charset_ascii_mask(set);
	}
}

/*
 * Fills in a zeroed NFA.  The tree must pass nfa_suits(), and have been through
 * resolve_sets() with the same max_code.
 */
void
nfa_build(Nfa *nfa, const RegexTree *tree, pg_wchar max_code)
{
	Builder builder = {nfa, tree->flags & REGEX_IGNORE_CASE};

	nfa->anchored = tree->anchored;
	nfa->max_code = tree->property_count > 0 ? max_code : MAX_CODE_POINT;
	add_entries(&builder, tree);
	copy_sets(nfa, tree);
}
