/*
 * inquiry.c
 *		Finding a value that passes some blocks of one program.
 */
#include "postgres.h"

#include "reason/proof/solve.h"
#include "reason/reason.h"
#include "reason/terms/meaning.h"
#include "run/evaluate.h"

struct Inquiry
{
	Prover *prover;
	const Program *program;
	Meanings *meanings; /* NULL if translating used up the budget */
	int64 steps_left;

	/* The question in hand */
	const List *blocks;
	const CodeBlock *failed;
	Answer answer;
	JsonValue instance;
};

static void
translate_for_inquiry(Prover *prover, void *state)
{
	Inquiry *inquiry = state;
	Meanings *meanings =
		translate_program(prover, inquiry->program, "the schema");

	merge_equal_terms(prover);
	inquiry->meanings = meanings;
}

Inquiry *
inquiry_begin(const Program *program, int64 steps)
{
	Prover *prover = prover_create();
	Inquiry *inquiry = MemoryContextAllocZero(prover->context, sizeof(Inquiry));

	inquiry->prover = prover;
	inquiry->program = program;
	inquiry->steps_left = steps;
	prover_attempt(prover, &inquiry->steps_left, translate_for_inquiry,
				   inquiry);
	return inquiry;
}

void
inquiry_end(Inquiry *inquiry)
{
	prover_destroy(inquiry->prover);
}

static bool
passes_blocks(const Inquiry *inquiry, JsonValue value)
{
	Evaluation run;
	bool passes;

	evaluation_begin(&run, inquiry->program, value);
	passes =
		inquiry->failed == NULL || !run_block(&run, inquiry->failed, value);
	for (int i = 0; i < list_length(inquiry->blocks) && passes; i++)
		passes = run_block(&run, list_nth(inquiry->blocks, i), value);
	evaluation_end(&run);
	return passes;
}

static void
answer_inquiry(Prover *prover, void *state)
{
	Inquiry *inquiry = state;
	List *claims = NIL;
	Solution solution;
	ListCell *cell;

	foreach(cell, inquiry->blocks)
		claims =
			lappend_int(claims, block_claim(inquiry->meanings, lfirst(cell)));
	if (inquiry->failed != NULL)
		claims = lappend_int(
			claims, negate(block_claim(inquiry->meanings, inquiry->failed)));
	solution = solve(prover, claims);
	inquiry->instance = solution.value;
	if (solution.standing == REFUTED)
		inquiry->answer = ANSWER_NO;
	else if (solution.standing == SOLVED &&
			 passes_blocks(inquiry, solution.value))
		inquiry->answer = ANSWER_YES;
}

Answer
find_instance(Inquiry *inquiry, const List *blocks, const CodeBlock *failed,
			  int64 steps, JsonValue *instance)
{
	steps = Min(steps, inquiry->steps_left);
	if (inquiry->meanings == NULL || steps <= 0)
		return ANSWER_UNDECIDED;

	inquiry->blocks = blocks;
	inquiry->failed = failed;
	inquiry->answer = ANSWER_UNDECIDED;
	inquiry->steps_left -= steps;
	prover_attempt(inquiry->prover, &steps, answer_inquiry, inquiry);
	inquiry->steps_left += steps;
	*instance = inquiry->answer == ANSWER_YES ? inquiry->instance : JSON_ABSENT;
	return inquiry->answer;
}
