/*
 * picking.c
 *		Which branch a fork has for a value.
 *
 * For a union that fails, a repair asks what a report would say.  Otherwise a
 * union's branch must be evident, for a default is not worth a guess.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "repair/forks.h"
#include "report/reporter.h"

static bool
note_impasse(const Cause *cause, void *state)
{
	Impasse *impasse = state;

	if (cause->fault == FAULT_MISSING)
		impasse->tag = cause->property;
	else if (cause->place != impasse->place)
		impasse->tag = json_trail_key(&cause->place->trail);
	else
		impasse->is_wrong_type = true;
	return false;
}

/* The first branch of a failing union in which a report looks for causes. */
static const CodeBlock *
find_reported_branch(Rewriter *rewriter, const Fork *fork, Impasse *impasse)
{
	Route root = {.block = fork->owner};
	const Route *tagged = NULL;
	List *branches = NIL;
	Reporter reporter;

	/* The instance has been checked already, so it is put in afterwards. */
	reporter_begin(&reporter, rewriter->program, JSON_ABSENT, note_impasse,
				   impasse);
	reporter.run.root = rewriter->run.root;
	reporter.run.place = impasse->place;

	if (impasse->place->value.kind == KIND_OBJECT)
		tagged = find_tagged_failure(&reporter.run, &root, fork->step);
	if (tagged != NULL)
		branches = list_make1(unconstify(Route *, tagged));
	else if (find_passing(&reporter.run, fork->step, 0) < 0)
		branches = choose_branches(&reporter, &root, fork->step);
	impasse->ntied = Min(list_length(branches), MAX_TIED_BRANCHES);
	for (int i = 0; i < impasse->ntied; i++)
		impasse->tied[i] = ((const Route *) list_nth(branches, i))->block;
	scratch_end(reporter.caller);
	return impasse->ntied > 0 ? impasse->tied[0] : NULL;
}

/* The one branch that type and tags leave, or else the one that passes. */
static const CodeBlock *
find_evident_branch(Evaluation *run, const Fork *fork)
{
	MemoryContext caller = scratch_begin();
	Route root = {.block = fork->owner};
	List *branches = narrow_branches(run, &root, fork->step);
	const CodeBlock *block = NULL;
	bool is_evident = true;
	ListCell *cell;

	foreach(cell, branches)
	{
		const Route *branch = lfirst(cell);

		if (list_length(branches) > 1 &&
			!run_block(run, branch->block, run->place->value))
			continue;

		/* Those on the way to it may have defaults and transforms too. */
		while (branch->up != &root)
			branch = branch->up;
		is_evident &= block == NULL || block == branch->block;
		block = branch->block;
	}
	scratch_end(caller);
	return is_evident ? block : NULL;
}

/* The branch that a fork has for the revision, or NULL.  Changes nothing. */
const CodeBlock *
find_fork_branch(Revision *revision, const Fork *fork, Impasse *impasse)
{
	Rewriter *rewriter = revision->rewriter;
	Evaluation *run = &rewriter->run;
	const Instruction *step = fork->step;
	JsonValue value = revision->place->value;
	bool verdict;

	*impasse = (Impasse){.place = revision->place, .tag = JSON_ABSENT};
	switch ((Opcode) step->op)
	{
		case OP_IF:
			return step->blocks[run_block(run, step->blocks[IF_BRANCH], value) ?
									THEN_BRANCH :
									ELSE_BRANCH];
		case OP_ANY_OF:
		case OP_ONE_OF:
			return rewriter->is_repairing && !run_step(run, step, value) ?
					   find_reported_branch(rewriter, fork, impasse) :
					   find_evident_branch(run, fork);
		case OP_DISPATCH:
			impasse->tag = step->value;
			return choose_block(run, step, value, &verdict);
		case OP_DEPENDENT:
		case OP_SELECT:
			return choose_block(run, step, value, &verdict);
		case OP_REF:
		case OP_ALL_OF:
		case OP_NOT:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_CHILD_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	return NULL;
}

/* The blocks that a value's own tag or condition picks.  NIL if it has none. */
static List *
list_picked_blocks(Revision *revision, const Fork *fork, JsonValue value)
{
	Evaluation *run = &revision->rewriter->run;
	const Instruction *step = fork->step;
	const Place *outer = run->place;
	Place place = *revision->place;
	Route root = {.block = fork->owner};
	List *picked = NIL;
	ListCell *cell;
	bool verdict;

	place.value = value;
	run->place = &place;
	if (step->op == OP_IF)
	{
		verdict = run_block(run, step->blocks[IF_BRANCH], value);
		picked = list_make2(step->blocks[IF_BRANCH],
							step->blocks[verdict ? THEN_BRANCH : ELSE_BRANCH]);
	}
	else if (step->op == OP_DISPATCH)
	{
		const CodeBlock *block = choose_block(run, step, value, &verdict);

		if (block != NULL)
			picked = list_make1(unconstify(CodeBlock *, block));
	}
	else if (is_union(step))
	{
		foreach(cell, narrow_branches(run, &root, step))
		{
			const Route *branch = lfirst(cell);

			while (branch->up != &root)
				branch = branch->up;
			picked = lappend(picked, unconstify(CodeBlock *, branch->block));
		}
	}
	run->place = outer;
	return picked;
}

/*
 * The blocks of an in-place step that the value does not rule out; some may be
 * NULL.  One is ruled out if the value picks another both as it came and as it
 * is now.  A fork that is not listed yet rules out nothing, since the keywords
 * around it may still change the value.  Call it in a scratch context.
 */
List *
list_open_branches(Revision *revision, const Instruction *step)
{
	List *blocks = NIL;
	ListCell *cell;

	foreach(cell, revision->forks)
	{
		const Fork *fork = lfirst(cell);
		List *before;
		List *now;

		if (fork->step != step)
			continue;
		before = list_picked_blocks(revision, fork, revision->given);
		now = list_picked_blocks(revision, fork, revision->place->value);
		if (before != NIL && now != NIL)
			return list_concat(before, now);
	}
	for (int i = 0; i < step->nblocks; i++)
		blocks = lappend(blocks, step->blocks[i]);
	return blocks;
}
