/*
 * causes.c
 *		Finding the causes that a person would want to hear of.
 *
 * A cause is one reason why an instance fails, such as a missing property.  The
 * walk goes down through whatever fails, but into only the closest branches of
 * a union.  It skips three things:
 *
 * - A block that it has already walked for the same value.
 * - A cause that it has already reported, as when two parts of an allOf require
 *   the same property.
 * - A child that "unevaluated*" rejects only because the union branch that
 *   declares it has failed.
 *
 * These happen only after a cause has been reported, so an instance that fails
 * always has one.  echoes.c leaves out some more, with the same care.
 *
 * A trial is a walk whose causes are collected instead of reported, to be
 * quoted inside another cause.  Branches that are equally close each get one,
 * and so does the item that comes nearest to matching a "contains".
 *
 * The walk can reach a limit that validation did not: it takes more stack, and
 * tries patterns that validation had no need of.  The verdict stands all the
 * same, so the report then ends with a cause that says it was cut short.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "miscadmin.h"
#include "report/trial.h"

/*
 * Nested trials multiply time and memory.  Past this depth, or once their
 * causes take this much memory, only the first of the tied branches is
 * reported.
 */
#define MAX_TRIAL_DEPTH 2
#define MAX_TRIAL_BYTES ((Size) 16 * 1024 * 1024)
#define MAX_BRANCHES_TRIED 16

typedef struct Explainer
{
	Reporter reporter;

	/*
	 * A stack with the branches chosen for each union that has failed on the
	 * current value or an ancestor.  NULL stands for a union with none chosen.
	 */
	const CodeBlock **chosen;
	int nchosen;
	int capacity;
	int trial_depth;
	MemoryContext trial_context; /* of the outermost trials, or NULL */
} Explainer;

/* What the visitors of one step's blocks need to know. */
typedef struct Descent
{
	Explainer *explainer;
	const Route *route;
	const Instruction *step;
	bool *skipped; /* children to say nothing of, or NULL */
} Descent;

static void explain_block(Explainer *explainer, const Route *route);

static void
note_chosen(Explainer *explainer, const CodeBlock *block)
{
	if (explainer->nchosen == explainer->capacity)
	{
		explainer->capacity *= 2;
		explainer->chosen = repalloc(explainer->chosen,
									 explainer->capacity * sizeof(CodeBlock *));
	}
	explainer->chosen[explainer->nchosen++] = block;
}

static void
explain_once(Explainer *explainer, const Route *route)
{
	if (was_visited(&explainer->reporter, route->block))
		return;
	explain_block(explainer, route);
	remember_visit(&explainer->reporter, route->block);
}

/* No run_block() first: walking a block that passes costs no more. */
static bool
explain_in_place(Evaluation *run, const CodeBlock *block, JsonValue value,
				 void *state)
{
	const Descent *descent = state;
	Route route = {descent->route, descent->step, block};

	explain_once(descent->explainer, &route);
	return !descent->explainer->reporter.is_done;
}

static bool
explain_child(Evaluation *run, const CodeBlock *block, JsonValue value,
			  void *state)
{
	const Descent *descent = state;
	Explainer *explainer = descent->explainer;
	Route route = {descent->route, descent->step, block};
	int nchosen = explainer->nchosen;

	if (descent->skipped != NULL && descent->skipped[run->place->trail.index])
		return true;
	if (!run_block(run, block, value))
		explain_block(explainer, &route);
	explainer->nchosen = nchosen;
	return !explainer->reporter.is_done;
}

/*
 * Flags the children that would count as evaluated if the chosen branches had
 * passed.  If a union has no chosen branch, that might be any of them.
 */
static pg_noinline bool *
find_skipped(Explainer *explainer, int first_chosen)
{
	Evaluation *run = &explainer->reporter.run;
	JsonValue container = run->place->value;
	bool *skipped = palloc0(json_count(container));

	for (int i = first_chosen; i < explainer->nchosen; i++)
	{
		Instruction asker = {.op = OP_UNEVALUATED,
							 .owner = explainer->chosen[i]};

		if (asker.owner == NULL)
			return memset(skipped, true, json_count(container));
		mark_evaluated(run, &asker, container, skipped);
	}
	return skipped;
}

static bool
may_begin_trial(const Explainer *explainer)
{
	return explainer->trial_depth < MAX_TRIAL_DEPTH &&
		   (explainer->trial_context == NULL ||
			MemoryContextMemAllocated(explainer->trial_context, false) <
				MAX_TRIAL_BYTES);
}

/* Walks the block at the current value, and keeps its causes for the caller. */
static pg_noinline Trial *
try_block(Explainer *explainer, const Route *route)
{
	Trial *trial = palloc(sizeof(Trial));
	Explainer inner = *explainer;
	Reporter *reporter = &inner.reporter;

	*trial = (Trial){.route = route,
					 .place = reporter->run.place,
					 .context = CurrentMemoryContext,
					 .run = &reporter->run};
	reporter->receiver = keep_cause;
	reporter->state = trial;
	reporter->context = CurrentMemoryContext;
	reporter->visits = NULL;
	reporter->reported = NULL;
	reporter->choices = NIL;
	reporter->outer = &explainer->reporter;
	inner.trial_depth++;
	if (inner.trial_context == NULL)
		inner.trial_context = CurrentMemoryContext;
	explain_once(&inner, route);

	trial->run = NULL;
	trial->visits = reporter->visits;
	explainer->reporter.run = reporter->run;
	explainer->chosen = inner.chosen;
	explainer->nchosen = inner.nchosen;
	explainer->capacity = inner.capacity;
	return trial;
}

static pg_noinline void
explain_tie(Explainer *explainer, const List *branches)
{
	int count = Min(list_length(branches), MAX_BRANCHES_TRIED);
	List *trials = NIL;
	const Route *unfinished;

	for (int i = 0; i < count; i++)
		trials = lappend(trials, try_block(explainer, list_nth(branches, i)));
	unfinished =
		report_tie(&explainer->reporter, trials, list_length(branches) - count);
	if (unfinished == NULL)
		return;

	/* A second walk repeats work as a trial does, so it counts as one. */
	explainer->trial_depth++;
	explain_once(explainer, unfinished);
	explainer->trial_depth--;
}

static void
explain_branches(Explainer *explainer, const List *branches)
{
	ListCell *cell;

	if (branches == NIL)
		note_chosen(explainer, NULL);
	foreach(cell, branches)
		note_chosen(explainer, ((const Route *) lfirst(cell))->block);

	if (list_length(branches) > 1 && may_begin_trial(explainer))
		explain_tie(explainer, branches);
	else if (branches != NIL)
		explain_once(explainer, linitial(branches));
}

static void
explain_union(Explainer *explainer, const Route *route, const Instruction *step)
{
	Reporter *reporter = &explainer->reporter;
	Evaluation *run = &reporter->run;
	const List *choices = reporter->choices;
	MemoryContext caller = scratch_begin();
	const Route *tagged = run->place->value.kind == KIND_OBJECT ?
							  find_tagged_failure(run, route, step) :
							  NULL;
	int passing = tagged == NULL ? find_passing(run, step, 0) : -1;

	if (passing < 0)
		explain_branches(explainer,
						 tagged != NULL ?
							 list_make1(unconstify(Route *, tagged)) :
							 choose_branches(reporter, route, step));
	else if (step->op == OP_ONE_OF && find_passing(run, step, passing + 1) >= 0)
	{
		report_faults(reporter, route, step);
		note_chosen(explainer, NULL);
	}
	reporter->choices = choices;
	scratch_end(caller);
}

/* With too few matches, the cause tells what the nearest other item lacks. */
static pg_noinline void
explain_contains(Explainer *explainer, const Route *route,
				 const Instruction *step)
{
	Evaluation *run = &explainer->reporter.run;
	Cause cause = plain_cause(&explainer->reporter, route, step);
	Route wanted = {route, step, step->blocks[0]};
	int64 least = step->contains.matches.min;
	int nchosen = explainer->nchosen;
	MemoryContext caller;
	Place item;

	if (run_step(run, step, cause.place->value))
		return;
	caller = scratch_begin();
	if (may_begin_trial(explainer) &&
		count_matches(run, step, cause.place->value, least) < least &&
		find_nearest_item(run, step, &item))
	{
		run->place = &item;
		cause.nearest = abridge_causes(try_block(explainer, &wanted)->causes);
		cause.pair[0] = item.trail.index;
		run->place = cause.place;
		explainer->nchosen = nchosen;
	}
	report_contains(&explainer->reporter, cause);
	scratch_end(caller);
}

/* The entries of "chosen" from "first_chosen" on belong to this block. */
static void
explain_step(Explainer *explainer, const Route *route, const Instruction *step,
			 int first_chosen)
{
	Evaluation *run = &explainer->reporter.run;
	Descent descent = {explainer, route, step, NULL};
	bool verdict;

	if (step->op == OP_UNEVALUATED && explainer->nchosen > first_chosen)
		descent.skipped = find_skipped(explainer, first_chosen);
	else if (step->op == OP_DISPATCH &&
			 choose_block(run, step, run->place->value, &verdict) == NULL)
		note_chosen(explainer, NULL);

	report_faults(&explainer->reporter, route, step);
	visit_required_blocks(
		run, step, OP_IS_IN_PLACE(step->op) ? explain_in_place : explain_child,
		&descent);
	if (descent.skipped != NULL)
		pfree(descent.skipped);
}

static void
explain_block(Explainer *explainer, const Route *route)
{
	JsonValue value = explainer->reporter.run.place->value;
	const CodeBlock *block = route->block;
	int first_chosen = explainer->nchosen;

	check_stack_depth();
	for (int i = 0; i < block->nsteps && !explainer->reporter.is_done; i++)
	{
		const Instruction *step = block->steps[i];

		CHECK_FOR_INTERRUPTS();
		if (OP_IS_NOTE(step->op) || !json_has_kind(value, step->kinds))
			continue;
		if (is_union(step))
			explain_union(explainer, route, step);
		else if (step->op == OP_CONTAINS)
			explain_contains(explainer, route, step);
		else
			explain_step(explainer, route, step, first_chosen);
	}
}

/*
 * For a PG_CATCH(): reports a limit as a last cause.  The walk holds nothing
 * but memory, so it needs no subtransaction.  A receiver may hold more, so an
 * error from within one is thrown again.
 */
static void
catch_limit(Reporter *reporter, const Route *root)
{
	static const Instruction whole_schema = {.op = OP_FAIL, .kinds = ALL_KINDS};
	Cause cause = {.place = &reporter->run.root,
				   .route = root,
				   .step = &whole_schema,
				   .keyword = root->block->source->trail,
				   .fault = FAULT_UNEXPLAINED,
				   .property = JSON_ABSENT};

	if (reporter->is_receiving ||
		ERRCODE_TO_CATEGORY(geterrcode()) != ERRCODE_PROGRAM_LIMIT_EXCEEDED)
		PG_RE_THROW();
	MemoryContextSwitchTo(reporter->run.context);
	FlushErrorState();
	report_cause(reporter, &cause);
}

/* Hands the receiver each cause, for an instance that is known to fail. */
void
find_causes(const Program *program, JsonValue instance, CauseReceiver receiver,
			void *state)
{
	Explainer *explainer = palloc0(sizeof(Explainer));
	Route root = {NULL, NULL, program->root};

	reporter_begin(&explainer->reporter, program, instance, receiver, state);
	explainer->reporter.skips_repeats = true;
	explainer->capacity = 4;
	explainer->chosen = palloc(explainer->capacity * sizeof(CodeBlock *));
	PG_TRY();
	{
		explain_block(explainer, &root);
	}
	PG_CATCH();
	{
		catch_limit(&explainer->reporter, &root);
	}
	PG_END_TRY();
	scratch_end(explainer->reporter.caller);
	pfree(explainer);
}
