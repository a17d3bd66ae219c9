/*
 * outline.c
 *		Picking a kind of value, and branches of unions, at random.
 *
 * A random branch is forced only if the claims still have a solution with it.
 * Each test costs a proof, so after a few we take whichever branches the
 * current solution already satisfies.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "reason/guess/guess.h"
#include "reason/guess/outline.h"

#define MAX_FORCED_CHOICES 5
#define TRIES_FOR_EACH_CHOICE 3

/* By JsonKind.  Data has few nulls. */
static const int kind_weights[NUM_KINDS] = {
	[KIND_STRING] = 8, [KIND_NUMBER] = 6, [KIND_FALSE] = 2,	 [KIND_TRUE] = 2,
	[KIND_NULL] = 1,   [KIND_ARRAY] = 6,  [KIND_OBJECT] = 12};

typedef struct Drawing
{
	Prover *prover;
	Seeding *seeding; /* or NULL */
	Outline outline;
	List *claims;  /* with what has been chosen */
	List *choices; /* claims whose option is yet to be picked */
	Map *visited;  /* by the ids of terms */
} Drawing;

/* A schema with "properties" and no "type" is meant for objects. */
static int
find_intended_kinds(Prover *prover, const List *claims)
{
	int allowed = ALL_KINDS;
	int unconstrained = ALL_KINDS;
	ListCell *cell;

	foreach(cell, claims)
	{
		allowed &= ~passing_kinds(prover, negate(lfirst_int(cell)));
		unconstrained &= passing_kinds(prover, lfirst_int(cell));
	}
	if (unconstrained == ALL_KINDS)
		return ALL_KINDS & ~(ARRAYS | OBJECTS);
	return allowed == ALL_KINDS ? ALL_KINDS & ~unconstrained : allowed;
}

/* Adds a claim, if there is still a solution with it. */
static bool
try_claim(Drawing *drawing, Claim claim)
{
	List *claims = with_claim(drawing->claims, claim);
	Solution solution = solve(drawing->prover, claims);

	if (solution.standing != SOLVED)
		return false;
	drawing->claims = claims;
	drawing->outline.simplest = solution.value;
	return true;
}

static void
choose_kind(Drawing *drawing)
{
	Prover *prover = drawing->prover;
	int kinds = find_intended_kinds(prover, drawing->claims);

	while (kinds != 0)
	{
		int total = 0;
		int chosen = 0;

		for (int kind = 0; kind < NUM_KINDS; kind++)
		{
			if ((kinds & KIND_BIT(kind)) == 0)
				continue;
			total += kind_weights[kind];
			if (random_below(prover, total) < kind_weights[kind])
				chosen = KIND_BIT(kind);
		}
		if (try_claim(drawing, is_of_kind(prover, chosen)))
			return;
		kinds &= ~chosen;
	}
	try_claim(drawing,
			  is_of_kind(prover, KIND_BIT(drawing->outline.simplest.kind)));
}

static void take_claim(Drawing *drawing, Claim claim);

static void
grant_wishes(Drawing *drawing, const CodeBlock *block)
{
	Outline *outline = &drawing->outline;
	Prover *prover = drawing->prover;
	Seeding *seeding = drawing->seeding;
	JsonKind kind = outline->simplest.kind;
	List *wishes = list_wishes(seeding, block, kind);
	List *granted = NIL;
	ListCell *cell;

	foreach(cell, wishes)
	{
		Claim wish = lfirst_int(cell);
		const List *before = drawing->claims;

		if (truth_by_kind(prover, wish, kind) != IS_UNKNOWN ||
			!try_claim(drawing, wish))
			continue;
		granted = lappend_int(granted, wish);
		if (!seeding->wishes_matter)
			seeding->wishes_matter =
				kind == KIND_OBJECT ||
				solve(prover, with_claim(before, negate(wish))).standing !=
					REFUTED;
	}

	/* These come last, since a wish may lead to blocks with wishes of their
	 * own. */
	outline->wishes = list_concat(outline->wishes, granted);
	foreach(cell, granted)
		take_claim(drawing, lfirst_int(cell));
}

/*
 * Sorts a claim into the outline's atoms and notes, and choices still to make.
 */
static void
take_claim(Drawing *drawing, Claim claim)
{
	Term *term = term_of(drawing->prover, claim);
	Outline *outline = &drawing->outline;

	check_stack_depth();
	spend(drawing->prover, 3);
	if (!json_has_kind(outline->simplest, term->kinds) ||
		map_get(drawing->visited, &term->id, sizeof(int)) != NULL)
		return;
	map_put(drawing->visited, &term->id, sizeof(int), term);

	if (is_atom(term))
		outline->atoms = lappend_int(outline->atoms, claim);
	else if (is_negated(claim) != (term->op == TERM_ONE))
		drawing->choices = lappend_int(drawing->choices, claim);
	else if (term->op == TERM_ALL)
	{
		for (int i = 0; term->hints != NULL && i < term->hints->nsteps; i++)
		{
			if (OP_IS_NOTE(term->hints->steps[i]->op))
				outline->notes =
					lappend(outline->notes,
							unconstify(Instruction *, term->hints->steps[i]));
		}
		if (term->hints != NULL && drawing->seeding != NULL &&
			!drawing->seeding->ignores_wishes)
			grant_wishes(drawing, term->hints);
		for (int i = 0; i < term->nparts; i++)
			take_claim(drawing, term->parts[i]);
	}
}

/*
 * Takes one option of a choice.  True if it was forced, at the cost of a proof.
 */
static bool
take_option(Drawing *drawing, const Term *choice, bool may_force)
{
	Prover *prover = drawing->prover;
	List *options = NIL;

	spend(prover, choice->nparts);
	for (int i = 0; i < choice->nparts; i++)
	{
		Claim option = option_of(choice, i);

		if (list_member_int(drawing->outline.wishes, option))
			return false;
		if (truth_by_kind(prover, option, drawing->outline.simplest.kind) !=
			IS_FALSE)
			options = lappend_int(options, option);
	}
	for (int i = 0;
		 may_force && list_length(options) > 1 && i < TRIES_FOR_EACH_CHOICE;
		 i++)
	{
		Claim option =
			list_nth_int(options, random_below(prover, list_length(options)));

		if (try_claim(drawing, option))
		{
			take_claim(drawing, option);
			return true;
		}
	}
	for (int i = 0; i < list_length(options); i++)
	{
		Claim option = list_nth_int(options, i);

		if (judge(prover, option, drawing->outline.simplest) != IS_FALSE)
		{
			/* A later wish must not lead away from it. */
			if (drawing->seeding != NULL)
				drawing->claims = lappend_int(drawing->claims, option);
			take_claim(drawing, option);
			break;
		}
	}
	return false;
}

Outline
draw_outline(Prover *prover, const List *claims, Seeding *seeding)
{
	Drawing drawing = {.prover = prover,
					   .seeding = seeding,
					   .outline.simplest = solve(prover, claims).value,
					   .claims = list_copy(claims),
					   .visited = map_create()};
	int nforced = 0;

	choose_kind(&drawing);
	for (int i = 0; i < list_length(claims); i++)
		take_claim(&drawing, list_nth_int(claims, i));
	while (drawing.choices != NIL)
	{
		int place = random_below(prover, list_length(drawing.choices));
		Claim choice = list_nth_int(drawing.choices, place);

		lfirst_int(list_nth_cell(drawing.choices, place)) =
			llast_int(drawing.choices);
		drawing.choices = list_delete_last(drawing.choices);
		nforced += take_option(&drawing, term_of(prover, choice),
							   nforced < MAX_FORCED_CHOICES);
	}
	return drawing.outline;
}
