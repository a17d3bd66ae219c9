/*
 * examples.c
 *		A series of different documents that match a schema.
 *
 * Each comes from invent_seed(), which is asked for more variety for as long as
 * it repeats an earlier one.  If that fails, we solve for "matches, and is none
 * of the examples so far".  If that fails too, examples begin to repeat.  Each
 * has a budget of its own, and the prover is replaced when it has grown, so any
 * number can be made.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "reason/doubt.h"
#include "reason/guess/seeding.h"
#include "run/evaluate.h"

/* The prover's steps, and how many examples are checked for repeats. */
#define FIRST_EXAMPLE_STEPS 40000000
#define EXAMPLE_STEPS 4000000
#define MAX_REMEMBERED_EXAMPLES 2000000

/* Past these, we no longer solve for "none of the examples so far". */
#define MAX_AVOIDED_EXAMPLES 20000
#define MAX_AVOIDED_BYTES (4 * 1024 * 1024)

#define STEPS_BEFORE_RENEWAL 100000000
#define INVENTIONS_FOR_EACH_EXAMPLE (2 * MAX_NOVELTY + 2)

/* If wishes use up the budget of so many examples in a row, we drop them. */
#define MAX_SETBACKS 3

/* With $data, the evaluator may refuse many before it accepts one. */
#define MAX_REFUSALS 500

typedef struct Series
{
	const Program *program;
	MemoryContext context;
	Prover *prover;
	Claim root;
	Solution simplest;
	int64 steps_spent; /* by this prover */
	Seeding seeding;
	int setbacks; /* inventions in a row that gave nothing */

	Map *hashes; /* of the examples so far */
	int nhashes;
	JsonSet *early; /* the first examples themselves */
	int early_capacity;
	Size early_bytes;
	bool is_exhausted; /* no new one was found, so none is looked for */
	JsonValue example; /* the next, in "context", or absent */
} Series;

static void
solve_root(Prover *prover, void *state)
{
	Series *series = state;
	Meanings *meanings =
		translate_program(prover, series->program, "the schema");

	merge_equal_terms(prover);
	series->seeding.meanings = meanings;
	series->root = block_claim(meanings, series->program->root);
	series->simplest = solve(prover, list_make1_int(series->root));
}

static void
report_defeat(const char *why)
{
	ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					errmsg("could not find an example of the schema"),
					errdetail("%c%s.", pg_toupper(why[0]), why + 1)));
}

static void
renew_prover(Series *series, pg_prng_state random)
{
	int64 steps = FIRST_EXAMPLE_STEPS;
	MemoryContext caller;

	if (series->prover != NULL)
		prover_destroy(series->prover);
	series->prover = prover_create();
	series->prover->keeps_hints = true;
	series->prover->random = random;
	series->steps_spent = 0;
	caller = MemoryContextSwitchTo(series->prover->context);
	series->seeding.format_wishes = map_create();
	MemoryContextSwitchTo(caller);
	if (!prover_attempt(series->prover, &steps, solve_root, series))
		report_defeat(series->prover->obstacle);
	if (series->simplest.standing == UNSETTLED)
		report_defeat(describe_doubt(series->prover, series->simplest));
}

static bool
is_repeat(const Series *series, JsonValue value)
{
	uint64 hash = json_hash(value);

	return map_get(series->hashes, &hash, sizeof(hash)) != NULL;
}

/* Takes a value as the next example, if it matches.  True if it is new too. */
static bool
offer_example(Series *series, JsonValue value)
{
	MemoryContext caller;

	spend(series->prover, 16 + value.size / 4);
	spend_on_matches(series->prover);
	if (!program_accepts(series->program, value))
		return false;
	caller = MemoryContextSwitchTo(series->context);
	series->example = json_root(json_copy(value));
	MemoryContextSwitchTo(caller);
	return !is_repeat(series, value);
}

static void
invent_example(Prover *prover, void *state)
{
	Series *series = state;
	List *claims = list_make1_int(series->root);

	for (int i = 0;
		 i < (json_is_present(series->example) ? INVENTIONS_FOR_EACH_EXAMPLE :
												 MAX_REFUSALS);
		 i++)
	{
		int novelty = i / 2 % (MAX_NOVELTY + 1);

		if (offer_example(series,
						  invent_seed(&series->seeding, claims, novelty)) ||
			(series->is_exhausted && json_is_present(series->example)))
			return;
	}
}

static void
solve_new_example(Prover *prover, void *state)
{
	Series *series = state;
	Solution solution =
		solve_another(prover, list_make1_int(series->root), series->early);

	if (solution.standing == SOLVED)
		offer_example(series, solution.value);
}

static void
remember_example(Series *series)
{
	JsonValue example = series->example;
	uint64 *hash;

	if (is_repeat(series, example) ||
		series->nhashes++ >= MAX_REMEMBERED_EXAMPLES)
		return;
	hash = palloc(sizeof(uint64));
	*hash = json_hash(example);
	map_put(series->hashes, hash, sizeof(uint64), hash);
	if (series->early->count < series->early_capacity &&
		(series->early_bytes += example.size) <= MAX_AVOIDED_BYTES)
		json_set_add(series->early, json_root(json_copy(example)));
}

static bool
attempt_example(Series *series, ProverTask task)
{
	int64 steps = EXAMPLE_STEPS;

	prover_attempt(series->prover, &steps, task, series);
	series->steps_spent += EXAMPLE_STEPS - steps;
	return json_is_present(series->example) &&
		   !is_repeat(series, series->example);
}

static void
find_next_example(Series *series)
{
	bool is_new;

	MemoryContextReset(series->context);
	series->example = JSON_ABSENT;
	if (series->steps_spent > STEPS_BEFORE_RENEWAL)
		renew_prover(series, series->prover->random);
	is_new = attempt_example(series, invent_example);
	series->setbacks =
		json_is_present(series->example) ? 0 : series->setbacks + 1;
	series->seeding.ignores_wishes |= series->setbacks >= MAX_SETBACKS;

	/* The solver knows no wishes: better a date again than a new non-date. */
	if (!is_new && !series->is_exhausted &&
		series->early->count == series->nhashes &&
		(!series->seeding.wishes_matter || series->setbacks > 0))
		series->is_exhausted = !attempt_example(series, solve_new_example);

	if (!json_is_present(series->example) && series->early->count > 0)
		series->example =
			series->early
				->members[random_below(series->prover, series->early->count)];
	if (!json_is_present(series->example) &&
		program_accepts(series->program, series->simplest.value))
		series->example = series->simplest.value;
	if (!json_is_present(series->example))
		report_defeat(describe_doubt(series->prover, series->simplest));
}

/* Gives "count" examples, or none if nothing matches the program. */
void
make_examples(const Program *program, int count, int seed,
			  ExampleReceiver receiver, void *state)
{
	MemoryContext caller = scratch_begin();
	Series series = {.program = program,
					 .seeding.context = CurrentMemoryContext,
					 .seeding.used = map_create(),
					 .hashes = map_create(),
					 .early_capacity = Min(count, MAX_AVOIDED_EXAMPLES)};
	pg_prng_state random;

	series.context = AllocSetContextCreate(
		CurrentMemoryContext, "jsonschema example", ALLOCSET_DEFAULT_SIZES);
	series.early = json_set_create(series.early_capacity);
	pg_prng_seed(&random, (uint64) seed);
	renew_prover(&series, random);
	for (int i = 0; i < count && series.simplest.standing == SOLVED; i++)
	{
		MemoryContext outer;

		find_next_example(&series);
		remember_example(&series);
		outer = MemoryContextSwitchTo(series.context);
		receiver(series.example, state);
		MemoryContextSwitchTo(outer);
	}
	scratch_end(caller);
}
