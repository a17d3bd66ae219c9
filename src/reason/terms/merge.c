/*
 * merge.c
 *		Finding the recursive terms that are equal.
 *
 * If two schemas both have {"items": {"$ref": "#"}}, make_term() cannot see
 * that they are equal, since each loop goes through its own stand-in.  So we
 * use partition refinement, as in minimising an automaton: put the terms of one
 * label in one class, and split any class whose terms have parts in different
 * classes, until nothing changes.  Terms that stay together agree on every
 * value, by induction on its depth.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "reason/terms/term.h"

/* A term's class, and those of its parts.  "classes" is indexed by id. */
static int *
make_signature(const Term *term, const int *classes, Size *size)
{
	int *signature = palloc((term->nparts + 1) * sizeof(int));
	int count = term->nparts;

	signature[0] = classes[term->id];
	for (int i = 0; i < count; i++)
		signature[i + 1] =
			2 * classes[term->parts[i] >> 1] + is_negated(term->parts[i]);
	if (!is_atom(term))
		count = sort_claims(signature + 1, count, term->op == TERM_ALL);
	*size = (count + 1) * sizeof(int);
	return signature;
}

/*
 * One round of splitting.  A class is numbered by the id of its first term.
 * Returns how many classes there are.
 */
static int
refine_classes(Prover *prover, const List *terms, int *classes)
{
	MemoryContext caller = scratch_begin();
	Map *firsts = map_create();
	int *refined = palloc(list_length(terms) * sizeof(int));
	int nclasses = 0;

	for (int i = 0; i < list_length(terms); i++)
	{
		Term *term = list_nth(terms, i);
		Size size;
		int *signature = make_signature(term, classes, &size);
		const Term *first = map_get(firsts, signature, size);

		spend(prover, 3 + term->nparts);
		if (first == NULL)
		{
			map_put(firsts, signature, size, term);
			nclasses++;
		}
		refined[i] = first != NULL ? first->id : term->id;
	}
	for (int i = 0; i < list_length(terms); i++)
		classes[((Term *) list_nth(terms, i))->id] = refined[i];
	scratch_end(caller);
	return nclasses;
}

static void
make_parts_canonical(Prover *prover, const List *terms)
{
	for (int i = 0; i < list_length(terms); i++)
	{
		Term *term = list_nth(terms, i);

		spend(prover, 1 + term->nparts);
		for (int j = 0; j < term->nparts; j++)
			term->parts[j] = canonical(prover, term->parts[j]);
		find_known_kinds(prover, term);
	}
}

/*
 * Every stand-in must have been filled.  None is a part of a term afterwards.
 */
void
merge_equal_terms(Prover *prover)
{
	int *classes = palloc(prover->nterms * sizeof(int));
	List *recursive = NIL;
	int before = -1;
	int after = 0;

	spend(prover, prover->nterms);
	for (int id = 0; id < prover->nterms; id++)
	{
		Term *term = prover->terms[id];

		classes[id] = id;
		if (term->is_recursive && term->same == 2 * id)
		{
			classes[id] = prover->nterms + term->label;
			recursive = lappend(recursive, term);
		}
	}
	make_parts_canonical(prover, recursive);
	while (after > before)
	{
		before = after;
		after = refine_classes(prover, recursive, classes);
	}
	for (int i = 0; i < list_length(recursive); i++)
	{
		Term *term = list_nth(recursive, i);

		term->same = 2 * classes[term->id];
	}
	make_parts_canonical(prover, recursive);
}
