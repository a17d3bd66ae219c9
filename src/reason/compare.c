/*
 * compare.c
 *		Whether one schema accepts all that another does.
 */
#include "postgres.h"

#include "reason/breaks.h"
#include "report/detail.h"

/* Answers under what is assumed, with a reason only if it is undecided. */
static Comparison
decide(BreakSearch *search, int64 *steps, int64 guess_steps)
{
	Answer breaks = find_break(search, steps, guess_steps);

	if (breaks == ANSWER_NO)
		return (Comparison){.answer = ANSWER_YES};
	if (breaks == ANSWER_UNDECIDED)
		return (Comparison){ANSWER_UNDECIDED, NULL, search->doubt};
	shrink_witness(search);
	return (Comparison){ANSWER_NO, json_copy(search->witness), NULL};
}

/* Drops the assumption if the witness meets it as it is. */
static void
judge_declared(Prover *prover, void *state)
{
	BreakSearch *search = state;
	Claim *assumed = &search->comparer->assumed[OLD_VERSION];

	if (judge(prover, *assumed, search->witness) == IS_TRUE)
		*assumed = ALWAYS;
}

/*
 * A counter-example with an undeclared property is unlikely to be a real
 * document, so look for one without, and put it in *strict.  Returns true if it
 * is proved that there is none.
 */
static bool
blames_undeclared(BreakSearch *search, int64 *steps, Comparison *strict)
{
	Comparer *comparer = search->comparer;
	Comparison declared;

	if (!json_is_container(search->witness) ||
		!assume_declared(comparer, OLD_VERSION, steps) ||
		!prover_attempt(comparer->prover, steps, judge_declared, search) ||
		comparer->assumed[OLD_VERSION] == ALWAYS)
		return false;
	declared = decide(search, steps, 0);
	if (declared.answer == ANSWER_NO)
		*strict = declared;
	return declared.answer == ANSWER_YES;
}

Comparison
compare_programs(const Program *old_program, const Program *new_program,
				 bool declared_only)
{
	Comparer comparer = {.prover = prover_create(),
						 .programs = {old_program, new_program}};
	BreakSearch search = {.comparer = &comparer, .refuser = NEW_VERSION};
	Comparison result = {.answer = ANSWER_UNDECIDED};
	int64 steps = PROOF_STEPS;

	if (translate_versions(&comparer, &steps) &&
		(!declared_only || assume_declared(&comparer, OLD_VERSION, &steps)))
		result = decide(&search, &steps, GUESS_STEPS);
	else
		result.reason = pstrdup(comparer.prover->obstacle);

	if (result.answer == ANSWER_NO)
	{
		bool is_undeclared =
			!declared_only && blames_undeclared(&search, &steps, &result);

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
