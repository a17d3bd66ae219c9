/*
 * breaks.c
 *		Finding a document that one version accepts and the other refuses.
 *
 * "There is none" needs a proof, and "here is one" needs both verdicts from the
 * evaluator.  If the prover's search ends with neither, we try documents of the
 * accepting version at random.
 */
#include "postgres.h"

#include "reason/breaks.h"
#include "reason/doubt.h"
#include "reason/guess/guess.h"
#include "run/evaluate.h"

#define MAX_GUESSES 200

/* The arguments of assume_declared(), for its task. */
typedef struct Assuming
{
	Comparer *comparer;
	Version version;
} Assuming;

typedef struct Refining
{
	BreakSearch *search;
	Refiner refiner;
	JsonValue candidate; /* which the evaluator has not seen */
} Refining;

static Claim
root_claim(const Comparer *comparer, Version version)
{
	return block_claim(comparer->meanings[version],
					   comparer->programs[version]->root);
}

static void
translate_both(Prover *prover, void *state)
{
	Comparer *comparer = state;

	for_each_version(version)
		comparer->meanings[version] = translate_program(
			prover, comparer->programs[version],
			version == OLD_VERSION ? "the old schema" : "the new schema");
	merge_equal_terms(prover);
}

bool
translate_versions(Comparer *comparer, int64 *steps)
{
	return prover_attempt(comparer->prover, steps, translate_both, comparer);
}

/* An assumption that no document meets would prove anything, so is not made. */
static void
make_assumption(Prover *prover, void *state)
{
	const Assuming *assuming = state;
	Comparer *comparer = assuming->comparer;
	Claim declared =
		has_only_declared_properties(comparer->meanings[assuming->version]);
	List *claims =
		list_make2_int(root_claim(comparer, assuming->version), declared);

	if (declared != ALWAYS && solve(prover, claims).standing != REFUTED)
		comparer->assumed[assuming->version] = declared;
}

/* Assumes that a version's documents have only properties that it declares. */
bool
assume_declared(Comparer *comparer, Version version, int64 *steps)
{
	return prover_attempt(comparer->prover, steps, make_assumption,
						  &(Assuming){comparer, version});
}

static List *
accepter_claims(const BreakSearch *search)
{
	const Comparer *comparer = search->comparer;
	Version accepter = other_version(search->refuser);

	return list_make2_int(
		root_claim(comparer, accepter),
		canonical(comparer->prover, comparer->assumed[accepter]));
}

/* All that a witness satisfies. */
List *
break_claims(const BreakSearch *search)
{
	Claim refuses = negate(root_claim(search->comparer, search->refuser));

	return lappend_int(lappend_int(accepter_claims(search), refuses),
					   search->cause);
}

/* Keeps the document, if the evaluator agrees that it is a break. */
bool
offer_witness(BreakSearch *search, JsonValue document)
{
	const Comparer *comparer = search->comparer;
	Prover *prover = comparer->prover;
	Version accepter = other_version(search->refuser);

	spend(prover, 64 + document.size / 4);
	spend_on_matches(prover);
	if (judge(prover, comparer->assumed[accepter], document) != IS_TRUE ||
		judge(prover, search->cause, document) == IS_FALSE ||
		!program_accepts(comparer->programs[accepter], document) ||
		program_accepts(comparer->programs[search->refuser], document))
		return false;
	search->witness = keep_value(prover, document);
	return true;
}

static void
search_for_witness(Prover *prover, void *state)
{
	BreakSearch *search = state;

	search->solution = solve(prover, break_claims(search));
	if (search->solution.standing == SOLVED)
		offer_witness(search, search->solution.value);
}

/*
 * Tries random documents of the accepting version.  If the search found a
 * solution that the evaluator refused, every other one is a variation on that.
 */
static void
guess_witness(Prover *prover, void *state)
{
	BreakSearch *search = state;
	List *accepted = accepter_claims(search);
	Claim refuser = root_claim(search->comparer, search->refuser);

	if (solve(prover, accepted).standing != SOLVED)
		return;
	for (int i = 0; i < MAX_GUESSES; i++)
	{
		List *claims = search->solution.standing == SOLVED && i % 2 == 0 ?
						   break_claims(search) :
						   accepted;
		JsonValue guess = invent(prover, claims, RICH_ALLOWANCE, 0);

		/*
		 * Ask judge() first: unlike the evaluator, it stops between two
		 * matches of a pattern if the budget runs out.
		 */
		if (judge(prover, refuser, guess) != IS_TRUE &&
			offer_witness(search, guess))
			return;
	}
}

/* Is there a break?  Sets search->witness or search->doubt accordingly. */
Answer
find_break(BreakSearch *search, int64 *steps, int64 guess_steps)
{
	Prover *prover = search->comparer->prover;

	search->witness = JSON_ABSENT;
	search->solution = unsettled_by(NULL);
	if (!prover_attempt(prover, steps, search_for_witness, search))
		search->doubt = pstrdup(prover->obstacle);
	else if (search->solution.standing == REFUTED)
		return ANSWER_NO;
	else if (json_is_present(search->witness))
		return ANSWER_YES;
	else
		search->doubt = describe_doubt(prover, search->solution);

	if (guess_steps > 0)
		prover_attempt(prover, &guess_steps, guess_witness, search);
	return json_is_present(search->witness) ? ANSWER_YES : ANSWER_UNDECIDED;
}

static void
make_candidate(Prover *prover, void *state)
{
	Refining *refining = state;
	const BreakSearch *search = refining->search;

	refining->refiner(
		prover, break_claims(search),
		search->comparer->programs[other_version(search->refuser)],
		&refining->candidate);
}

static void
offer_candidate(Prover *prover, void *state)
{
	Refining *refining = state;

	offer_witness(refining->search, refining->candidate);
}

/* A refiner that runs out of steps has still made what progress it could. */
void
refine_witness(BreakSearch *search, Refiner refiner, int64 *steps)
{
	Prover *prover = search->comparer->prover;
	Refining refining = {search, refiner, search->witness};
	int64 check_steps = *steps;

	prover_attempt(prover, steps, make_candidate, &refining);
	if (refining.candidate.data != search->witness.data)
		prover_attempt(prover, &check_steps, offer_candidate, &refining);
}

static void
make_smaller(Prover *prover, const List *claims, const Program *accepter,
			 JsonValue *value)
{
	shrink_value(prover, claims, value);
}

void
shrink_witness(BreakSearch *search)
{
	refine_witness(search, make_smaller, &(int64){SHRINK_STEPS});
}
