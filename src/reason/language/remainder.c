/*
 * remainder.c
 *		Patterns as conditions on the rest of a string.
 *
 * Each part of a pattern is joined to all that must follow it.  Unlike the
 * automata that validate, these Remainders are closed under "and" and "not", so
 * several patterns and their lookaheads make one machine.  a{1000} is unrolled
 * only as far as a search gets.
 *
 * Backreferences and lookbehinds are approximated, always so as to allow more
 * strings.  If (a)\1 must match, \1 is taken to match anything.  If it must not
 * match, \1 is taken to match nothing.  So if no string is left, there truly is
 * none.
 */
#include "postgres.h"

#include "lib/qunique.h"
#include "miscadmin.h"
#include "reason/language/remainder.h"

static Remainder *
draft_remainder(RemainderOp op, int nparts)
{
	Remainder *draft =
		palloc0(offsetof(Remainder, parts) + nparts * sizeof(Remainder *));

	draft->op = op;
	draft->nparts = nparts;
	return draft;
}

/* Frees the draft. */
static Remainder *
intern_remainder(Languages *languages, Remainder *draft)
{
	Size size =
		offsetof(Remainder, parts) + draft->nparts * sizeof(Remainder *);
	Size key_size = size - offsetof(Remainder, subject);
	Remainder *known =
		map_get(languages->remainders, &draft->subject, key_size);

	spend(languages->prover, 3 + draft->nparts);
	if (known == NULL)
	{
		known = keep(languages->prover, draft, size);
		known->id = languages->count++;
		map_put(languages->remainders, &known->subject, key_size, known);
	}
	pfree(draft);
	return known;
}

Remainder *
prefix_remainder(Languages *languages, RemainderOp op, const void *subject,
				 int number, Approximation approx, Remainder *next)
{
	Remainder *draft;

	if (next == languages->nothing)
		return next;
	draft = draft_remainder(op, 1);
	draft->subject = subject;
	draft->number = number;
	draft->approx.over_approximates = approx.over_approximates;
	draft->approx.ignores_case = approx.ignores_case;
	draft->approx.is_heuristic = approx.is_heuristic;
	draft->parts[0] = next;
	return intern_remainder(languages, draft);
}

Remainder *
simple_prefix(Languages *languages, RemainderOp op, const void *subject,
			  int number, Remainder *next)
{
	return prefix_remainder(languages, op, subject, number, (Approximation){0},
							next);
}

Remainder *
complement(Languages *languages, Remainder *remainder)
{
	if (remainder->op == REST_NOT)
		return remainder->parts[0];
	if (remainder == languages->anything)
		return languages->nothing;
	if (remainder == languages->nothing)
		return languages->anything;
	return simple_prefix(languages, REST_NOT, NULL, 0, remainder);
}

static int
compare_remainders(const void *a, const void *b)
{
	return (*(Remainder *const *) a)->id - (*(Remainder *const *) b)->id;
}

/*
 * Makes a REST_ALL or REST_ANY.  Parts are flattened, sorted and deduplicated,
 * which is what keeps the number of different derivatives finite.
 */
Remainder *
join_remainders(Languages *languages, RemainderOp op, Remainder **parts,
				int count)
{
	Remainder *decisive =
		op == REST_ALL ? languages->nothing : languages->anything;
	Remainder *draft;
	int total = 0;

	for (int i = 0; i < count; i++)
	{
		if (parts[i] == decisive)
			return decisive;
		total += parts[i]->op == op ? parts[i]->nparts : 1;
	}
	if (total == 0)
		return complement(languages, decisive);

	spend(languages->prover, total);
	draft = draft_remainder(op, total);
	total = 0;
	for (int i = 0; i < count; i++)
	{
		for (int j = 0; parts[i]->op == op && j < parts[i]->nparts; j++)
			draft->parts[total++] = parts[i]->parts[j];
		if (parts[i]->op != op)
			draft->parts[total++] = parts[i];
	}
	qsort(draft->parts, total, sizeof(Remainder *), compare_remainders);
	draft->nparts = (int) qunique(draft->parts, total, sizeof(Remainder *),
								  compare_remainders);
	if (draft->nparts > 1)
		return intern_remainder(languages, draft);
	decisive = draft->parts[0];
	pfree(draft);
	return decisive;
}

Remainder *
join_two(Languages *languages, RemainderOp op, Remainder *a, Remainder *b)
{
	return join_remainders(languages, op, (Remainder *[]){a, b}, 2);
}

static Remainder *
precede_by_alternation(Languages *languages, const RegexNode *node,
					   Approximation approx, Remainder *next)
{
	Remainder **ways;
	int count = 0;

	for (const RegexNode *child = node->first; child; child = child->next)
		count++;
	ways = palloc(count * sizeof(Remainder *));
	count = 0;
	for (const RegexNode *child = node->first; child; child = child->next)
		ways[count++] = precede(languages, child, approx, next);
	return join_remainders(languages, REST_ANY, ways, count);
}

static Remainder *
precede_by_lookahead(Languages *languages, const RegexNode *node,
					 Approximation approx, Remainder *next)
{
	Remainder *ahead;

	approx.over_approximates ^= node->negated;
	ahead = precede(languages, node->first, approx, languages->anything);
	return join_two(languages, REST_ALL, next,
					node->negated ? complement(languages, ahead) : ahead);
}

/* A match of the node, and then "next". */
Remainder *
precede(Languages *languages, const RegexNode *node, Approximation approx,
		Remainder *next)
{
	check_stack_depth();
	spend(languages->prover, 1);
	switch (node->kind)
	{
		case REGEX_SET:
			return simple_prefix(languages, REST_CONSUME, node->set, 0, next);
		case REGEX_SEQUENCE:
		case REGEX_GROUP:
			for (node = node->last; node != NULL; node = node->previous)
				next = precede(languages, node, approx, next);
			return next;
		case REGEX_ALTERNATION:
			return precede_by_alternation(languages, node, approx, next);
		case REGEX_REPEAT:
			return prefix_remainder(languages, REST_REPEAT, node, 0, approx,
									next);
		case REGEX_ASSERTION:
			if (node->assertion >= AT_WORD_BOUNDARY && approx.ignores_case)
				break;
			return simple_prefix(languages, REST_ASSERT, NULL, node->assertion,
								 next);
		case REGEX_LOOKAROUND:
			if (node->behind)
				break;
			return precede_by_lookahead(languages, node, approx, next);
		case REGEX_BACKREFERENCE:
			if (node->group == NULL)
				return next;
			if (approx.is_heuristic)
				return precede(languages, node->group, approx, next);
			next = simple_prefix(languages, REST_SEARCH, NULL, 0, next);
			break;
	}
	return approx.over_approximates ? next : languages->nothing;
}

Languages *
get_languages(Prover *prover)
{
	Languages *languages = prover->languages;
	MemoryContext caller;

	if (languages != NULL)
		return languages;
	caller = MemoryContextSwitchTo(prover->context);
	languages = palloc0(sizeof(Languages));
	languages->prover = prover;
	languages->remainders = map_create();
	languages->trees = map_create();
	languages->singletons = map_create();
	languages->machines = map_create();
	languages->own = map_create();
	languages->anything =
		intern_remainder(languages, draft_remainder(REST_ALL, 0));
	languages->nothing =
		intern_remainder(languages, draft_remainder(REST_ANY, 0));
	charset_add_escape(&languages->words, 'w', false);
	charset_finish(&languages->words);
	charset_add_line_terminators(&languages->line_terminators);
	charset_finish(&languages->line_terminators);
	MemoryContextSwitchTo(caller);
	return prover->languages = languages;
}
