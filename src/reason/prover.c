/*
 * prover.c
 *		Running a task within a budget of steps and of memory.
 *
 * The end of the budget is an error, like any other limit, so that no code can
 * mistake work cut short for a proof.  A task only computes: it takes no lock
 * or pin, and the error can be caught with no subtransaction.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "miscadmin.h"
#include "reason/reason.h"
#include "reason/terms/term.h"

/* For one search, not counting the document that it makes. */
#define MAX_PROVER_MEGABYTES 256

#define STEPS_PER_REFUEL 20000

/* Memory that lasts costs steps, so the steps nearly always run out first. */
#define KEPT_BYTES_PER_STEP 8

Prover *
prover_create(void)
{
	MemoryContext caller = scratch_begin();
	Prover *prover = palloc0(sizeof(Prover));

	prover->context = CurrentMemoryContext;
	prover->goals = map_create();
	pg_prng_seed(&prover->random, 0);
	begin_terms(prover);
	MemoryContextSwitchTo(caller);
	return prover;
}

void
prover_destroy(Prover *prover)
{
	MemoryContextDelete(prover->context);
}

/* The slow path of spend(): checks the limits, and hands out more steps. */
void
refuel(Prover *prover)
{
	int64 left = prover->reserve + prover->fuel;

	CHECK_FOR_INTERRUPTS();
	if (left < 0)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("the search used up its budget of steps")));
	if (MemoryContextMemAllocated(prover->context, true) >
		(Size) MAX_PROVER_MEGABYTES * 1024 * 1024)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("the search used up its budget of %d MB of memory",
						MAX_PROVER_MEGABYTES)));
	prover->fuel = Min(left, STEPS_PER_REFUEL);
	prover->reserve = left - prover->fuel;
}

/*
 * Charges for all pattern matching since the last call, by the evaluator too.
 */
void
spend_on_matches(Prover *prover)
{
	int64 work = regex_slow_work - prover->regex_work_paid;

	prover->regex_work_paid = regex_slow_work;
	spend(prover, work / REGEX_WORK_PER_STEP);
}

/* A copy that lasts as long as the prover, or zeros if "bytes" is NULL. */
void *
keep(Prover *prover, const void *bytes, Size size)
{
	spend(prover, 2 + size / KEPT_BYTES_PER_STEP);
	if (bytes == NULL)
		return MemoryContextAllocZero(prover->context, size);
	return memcpy(MemoryContextAlloc(prover->context, size), bytes, size);
}

JsonValue
keep_value(Prover *prover, JsonValue value)
{
	MemoryContext caller;

	spend(prover, 4 + value.size / KEPT_BYTES_PER_STEP);
	caller = MemoryContextSwitchTo(prover->context);
	value = json_root(json_copy(value));
	MemoryContextSwitchTo(caller);
	return value;
}

/* Does the error only end an attempt?  A limit or an unstorable value does. */
static bool
is_obstacle(int sqlstate)
{
	return ERRCODE_TO_CATEGORY(sqlstate) == ERRCODE_PROGRAM_LIMIT_EXCEEDED ||
		   sqlstate == ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE ||
		   sqlstate == ERRCODE_UNTRANSLATABLE_CHARACTER;
}

/*
 * Runs the task in a memory context of its own, and takes what it spent from
 * *steps.  False, with prover->obstacle set, if it did not get to its end.
 */
bool
prover_attempt(Prover *prover, int64 *steps, ProverTask task, void *state)
{
	MemoryContext caller = MemoryContextSwitchTo(prover->context);
	MemoryContext scratch;

	list_free(prover->provisional);
	prover->provisional = NIL;
	prover->depth = 0;
	prover->attempt++;
	prover->fuel = 0;
	prover->reserve = *steps;
	prover->regex_work_paid = regex_slow_work;
	prover->obstacle = NULL;
	scratch_begin();
	scratch = CurrentMemoryContext;

	PG_TRY();
	{
		task(prover, state);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(scratch);
		if (!is_obstacle(geterrcode()))
			PG_RE_THROW();
		prover->obstacle =
			MemoryContextStrdup(prover->context, CopyErrorData()->message);
		FlushErrorState();
	}
	PG_END_TRY();

	scratch_end(caller);
	*steps = Max(prover->reserve + prover->fuel, 0);
	return prover->obstacle == NULL;
}
