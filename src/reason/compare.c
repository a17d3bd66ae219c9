/*
 * compare.c
 *		Whether one schema accepts all that another does.
 *
 * The answer is yes only if "old and not new" is refuted, and no only with a
 * document on which the evaluator has given both verdicts.  If the search ends
 * with neither, we try documents of the old schema at random.
 */
#include "postgres.h"

#include "reason/doubt.h"
#include "reason/guess/guess.h"
#include "reason/terms/meaning.h"
#include "report/detail.h"

/* doc/reference/limits.md states their sum. */
#define PROOF_STEPS 36000000
#define GUESS_STEPS 4000000
#define SHRINK_STEPS 200000

#define MAX_GUESSES 200

typedef struct Comparer
{
	Prover *prover;
	const Program *old_program;
	const Program *new_program;
	Meanings *old_meanings;
	int64 steps_left; /* of PROOF_STEPS */

	/*
	 * What a counter-example satisfies.  "assumed" is ALWAYS, or the claim that
	 * a document has only declared properties.
	 */
	Claim old_accepts;
	Claim new_refuses;
	Claim assumed;

	Solution solution; /* as the last search left it */
	JsonValue witness; /* the best counter-example so far, or absent */
	JsonValue shrunk;  /* a smaller one, which the evaluator has not seen */
} Comparer;

static List *
list_claims(const Comparer *comparer)
{
	const Prover *prover = comparer->prover;

	return list_make3_int(canonical(prover, comparer->old_accepts),
						  canonical(prover, comparer->new_refuses),
						  comparer->assumed);
}

static void
translate_both(Prover *prover, void *state)
{
	Comparer *comparer = state;
	Meanings *old =
		translate_program(prover, comparer->old_program, "the old schema");
	Meanings *new =
		translate_program(prover, comparer->new_program, "the new schema");

	merge_equal_terms(prover);
	comparer->old_meanings = old;
	comparer->old_accepts = block_claim(old, comparer->old_program->root);
	comparer->new_refuses =
		negate(block_claim(new, comparer->new_program->root));
}

static void
assume_declared_only(Prover *prover, void *state)
{
	Comparer *comparer = state;

	comparer->assumed = has_only_declared_properties(comparer->old_meanings);
}

/* Keeps the document, if the evaluator finds it a counter-example. */
static bool
offer_witness(Comparer *comparer, JsonValue document)
{
	spend(comparer->prover, 64 + document.size / 4);
	spend_on_matches(comparer->prover);
	if (judge(comparer->prover, comparer->assumed, document) != IS_TRUE ||
		!program_accepts(comparer->old_program, document) ||
		program_accepts(comparer->new_program, document))
		return false;
	comparer->witness = keep_value(comparer->prover, document);
	return true;
}

static void
search_for_witness(Prover *prover, void *state)
{
	Comparer *comparer = state;

	comparer->solution = solve(prover, list_claims(comparer));
	if (comparer->solution.standing == SOLVED)
		offer_witness(comparer, comparer->solution.value);
}

/*
 * Tries random documents of the old schema.  If the search found a solution
 * that the evaluator refused, every other one is a variation on that.
 */
static void
guess_witness(Prover *prover, void *state)
{
	Comparer *comparer = state;
	List *of_old = list_delete_nth_cell(list_claims(comparer), 1);

	if (solve(prover, of_old).standing != SOLVED)
		return;
	for (int i = 0; i < MAX_GUESSES; i++)
	{
		List *claims = comparer->solution.standing == SOLVED && i % 2 == 0 ?
						   list_claims(comparer) :
						   of_old;
		JsonValue guess = invent(prover, claims, RICH_ALLOWANCE, 0);

		/*
		 * Ask judge() first: unlike the evaluator, it stops between two
		 * matches of a pattern if the budget runs out.
		 */
		if (judge(prover, canonical(prover, comparer->new_refuses), guess) !=
				IS_FALSE &&
			offer_witness(comparer, guess))
			return;
	}
}

static void
shrink_witness(Prover *prover, void *state)
{
	Comparer *comparer = state;

	shrink_value(prover, list_claims(comparer), &comparer->shrunk);
}

static void
check_shrunk_witness(Prover *prover, void *state)
{
	Comparer *comparer = state;

	if (comparer->shrunk.data != comparer->witness.data)
		offer_witness(comparer, comparer->shrunk);
}

static bool
attempt_with(Comparer *comparer, int64 steps, ProverTask task)
{
	return prover_attempt(comparer->prover, &steps, task, comparer);
}

static bool
attempt_proof(Comparer *comparer, ProverTask task)
{
	return prover_attempt(comparer->prover, &comparer->steps_left, task,
						  comparer);
}

/*
 * Looks for a counter-example that satisfies comparer->assumed, and shrinks it.
 * The result has a reason only if it is undecided.
 */
static Comparison
decide(Comparer *comparer, bool may_guess)
{
	Prover *prover = comparer->prover;
	char *doubt = NULL;

	comparer->witness = JSON_ABSENT;
	comparer->solution = unsettled_by(NULL);
	if (!attempt_proof(comparer, search_for_witness))
		doubt = pstrdup(prover->obstacle);
	else if (comparer->solution.standing == REFUTED)
		return (Comparison){.answer = ANSWER_YES};
	else if (!json_is_present(comparer->witness))
		doubt = describe_doubt(prover, comparer->solution);

	if (doubt != NULL && may_guess)
		attempt_with(comparer, GUESS_STEPS, guess_witness);
	if (!json_is_present(comparer->witness))
		return (Comparison){ANSWER_UNDECIDED, NULL, doubt};

	comparer->shrunk = comparer->witness;
	attempt_with(comparer, SHRINK_STEPS, shrink_witness);
	attempt_with(comparer, SHRINK_STEPS, check_shrunk_witness);
	return (Comparison){ANSWER_NO, json_copy(comparer->witness), NULL};
}

/* Resets "assumed" to ALWAYS if the witness has only declared properties. */
static void
judge_declared(Prover *prover, void *state)
{
	Comparer *comparer = state;

	if (judge(prover, comparer->assumed, comparer->witness) == IS_TRUE)
		comparer->assumed = ALWAYS;
}

/*
 * A counter-example with an undeclared property is unlikely to be a real
 * document, so look for one without, and put it in *strict.  Returns true if it
 * is proved that there is none.
 */
static bool
blames_undeclared(Comparer *comparer, Comparison *strict)
{
	Comparison declared;

	if (!json_is_container(comparer->witness) ||
		!attempt_proof(comparer, assume_declared_only) ||
		!attempt_proof(comparer, judge_declared) || comparer->assumed == ALWAYS)
		return false;
	declared = decide(comparer, false);
	if (declared.answer == ANSWER_NO)
		*strict = declared;
	return declared.answer == ANSWER_YES;
}

Comparison
compare_programs(const Program *old_program, const Program *new_program,
				 bool declared_only)
{
	Comparer comparer = {.prover = prover_create(),
						 .old_program = old_program,
						 .new_program = new_program,
						 .steps_left = PROOF_STEPS,
						 .assumed = ALWAYS};
	Comparison result = {.answer = ANSWER_UNDECIDED};

	if (attempt_proof(&comparer, translate_both) &&
		(!declared_only || attempt_proof(&comparer, assume_declared_only)))
		result = decide(&comparer, true);
	else
		result.reason = pstrdup(comparer.prover->obstacle);

	if (result.answer == ANSWER_NO)
	{
		bool is_undeclared =
			!declared_only && blames_undeclared(&comparer, &result);

		result.reason = describe_refusal_openly(
			new_program, json_root(result.counterexample));
		if (is_undeclared)
			result.reason = psprintf(
				"%s\nOnly undeclared properties break: with declared_only, it is compatible.",
				result.reason);
	}
	prover_destroy(comparer.prover);
	return result;
}
