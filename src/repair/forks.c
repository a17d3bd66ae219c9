/*
 * forks.c
 *		Entering the subschemas that apply to some values only.
 *
 * A fork is a union, a conditional, a dependency, a "select" or a
 * discriminator.  Each is entered at most once, so that the changes of two of
 * its branches are never mixed.  One that has no branch for the value is asked
 * again when another has been entered, since the value may have changed.
 *
 * A repair first enters the branches that fail.  What is unevaluated is known
 * only after that.  Last it enters those that pass, for one of them may have
 * the default of a property that is required elsewhere.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "miscadmin.h"
#include "repair/forks.h"
#include "repair/splice.h"
#include "report/reporter.h"

/* The index'th fork of the revision's blocks, or NULL. */
static Fork *
fork_at(Revision *revision, int index)
{
	for (; revision->nforked < list_length(revision->applying.blocks);
		 revision->nforked++)
	{
		const CodeBlock *block =
			list_nth(revision->applying.blocks, revision->nforked);

		for (int i = 0; i < block->nsteps; i++)
		{
			const Instruction *step = block->steps[i];

			if (json_has_kind(revision->place->value, step->kinds) &&
				(step->op == OP_UNEVALUATED ||
				 (OP_IS_IN_PLACE(step->op) && !is_conjunction(step) &&
				  step->op != OP_NOT)))
			{
				Fork *fork = palloc(sizeof(Fork));

				*fork = (Fork){step, block, revision->nforked, NOT_ENTERED};
				revision->forks = lappend(revision->forks, fork);
				revision->possible_steps = NIL; /* it may rule some out */
			}
		}
	}
	CHECK_FOR_INTERRUPTS();
	if (revision->is_final || index >= list_length(revision->forks))
		return NULL;
	return list_nth(revision->forks, index);
}

/* Coerces a tag, if that makes it pick a branch. */
static bool
coerce_tag(Revision *revision, const Fork *fork, JsonValue key)
{
	JsonValue object = revision->place->value;
	int index = json_find_key(object, key.data, (int) key.size);
	Jsonb *tag = convert_scalar(json_child(object, index));
	Splice splice = splice_begin(object);
	Impasse impasse;
	JsonValue retagged;

	if (tag == NULL || !(revision->rewriter->remedies & REMEDY_COERCE))
		return false;
	splice_replace(&splice, index, json_root(tag));
	retagged = splice_finish(&splice);
	show_value(revision, retagged);
	if (find_fork_branch(revision, fork, &impasse) == NULL)
	{
		show_value(revision, object);
		return false;
	}
	adopt_value(revision, retagged);
	return true;
}

/* Returns whether the fork is worth asking again. */
static bool
mend_impasse(Revision *revision, const Fork *fork, const Impasse *impasse)
{
	MemoryContext caller = scratch_begin();
	bool is_retagged = false;

	if (impasse->is_wrong_type)
		coerce_revision(revision);
	else if (json_is_present(impasse->tag))
		is_retagged = json_has_key(revision->place->value, impasse->tag) ?
						  coerce_tag(revision, fork, impasse->tag) :
						  supply_tag(revision, impasse->tag);
	scratch_end(caller);
	return is_retagged;
}

static void
list_branch(Revision *revision, Fork *fork, const CodeBlock *branch)
{
	fork->entered_at = list_length(revision->applying.blocks);
	revision->applying.blocks =
		add_applying(revision->rewriter, revision->applying.blocks,
					 list_make1(unconstify(CodeBlock *, branch)),
					 revision->place->value.kind);
}

/* Lists the branches that an earlier visit entered, without applying them. */
void
retrace_forks(Revision *revision)
{
	Rewriter *rewriter = revision->rewriter;
	Fork *fork;

	for (int i = 0; (fork = fork_at(revision, i)) != NULL; i++)
	{
		Impasse impasse;
		const CodeBlock *branch = find_fork_branch(revision, fork, &impasse);

		if (branch == NULL)
			continue;
		list_branch(revision, fork, branch);

		/* What was not filled in then, for doubt, is not filled in later. */
		if ((rewriter->remedies & REMEDY_FILL) && is_union(fork->step) &&
			!run_step(&rewriter->run, fork->step, revision->place->value))
			rewriter->remedies &= ~REMEDY_FILL;
	}
}

/* Would these remedies make the value pass the branch?  Changes nothing. */
static bool
can_mend_branch(Revision *revision, const Fork *fork, const CodeBlock *branch,
				int remedies)
{
	MemoryContext caller = scratch_begin();
	Rewriter *rewriter = revision->rewriter;
	int outer_remedies = rewriter->remedies;
	JsonValue value = revision->place->value;
	Revision rehearsal = *revision;
	Fork entered = *fork;
	bool can;

	rehearsal.applying.blocks = list_copy(revision->applying.blocks);
	rehearsal.forks = NIL;
	rehearsal.result = NULL;
	rehearsal.result_context = CurrentMemoryContext;
	rewriter->remedies = remedies;
	rewriter->is_rehearsing = true;
	list_branch(&rehearsal, &entered, branch);
	apply_new_blocks(&rehearsal);
	follow_forks(&rehearsal);
	rewriter->is_rehearsing = false;
	rewriter->remedies = outer_remedies;
	can = run_block(&rewriter->run, branch, revision->place->value);
	show_value(revision, value);
	scratch_end(caller);
	return can;
}

/*
 * The first of the tied branches that can be mended, or else the last.  One
 * that needs no unknown property dropped comes before those that do.  Ties
 * within a rehearsal would multiply the work, so there the first wins.
 */
static const CodeBlock *
break_tie(Revision *revision, const Fork *fork, const Impasse *impasse)
{
	int remedies = revision->rewriter->remedies;
	int i = 0;

	if (revision->rewriter->is_rehearsing)
		return impasse->tied[0];
	for (int j = 0; (remedies & REMEDY_DROP_UNKNOWN) && j < impasse->ntied; j++)
	{
		if (can_mend_branch(revision, fork, impasse->tied[j],
							remedies & ~REMEDY_DROP_UNKNOWN))
			return impasse->tied[j];
	}
	while (i < impasse->ntied - 1 &&
		   !can_mend_branch(revision, fork, impasse->tied[i], remedies))
		i++;
	return impasse->tied[i];
}

/*
 * Could "fill" make the value pass either of two branches of a failing union?
 * Then it would be guessing: {} may lack "kind": "card", or "kind": "bank".
 */
static pg_noinline bool
is_fill_in_doubt(Revision *revision, const Fork *fork)
{
	Rewriter *rewriter = revision->rewriter;
	MemoryContext caller = scratch_begin();
	Route root = {.block = fork->owner};
	List *branches = narrow_branches(&rewriter->run, &root, fork->step);
	int count = list_length(branches);
	int nmendable = count > MAX_TIED_BRANCHES ? count : 0;

	for (int i = 0; count > 1 && nmendable < 2 && i < count; i++)
		nmendable += can_mend_branch(
			revision, fork, ((const Route *) list_nth(branches, i))->block,
			rewriter->remedies);
	scratch_end(caller);
	return nmendable > 1;
}

/* Returns whether any fork was entered. */
static bool
enter_forks(Revision *revision, bool only_failing)
{
	Rewriter *rewriter = revision->rewriter;
	bool has_entered = false;
	Fork *fork;

	for (int i = 0; (fork = fork_at(revision, i)) != NULL; i++)
	{
		const CodeBlock *branch;
		Impasse impasse;

		if (fork->entered_at != NOT_ENTERED ||
			fork->step->op == OP_UNEVALUATED ||
			(only_failing &&
			 run_step(&rewriter->run, fork->step, revision->place->value)))
			continue;
		branch = find_fork_branch(revision, fork, &impasse);
		if (branch == NULL && only_failing &&
			mend_impasse(revision, fork, &impasse))
			branch = find_fork_branch(revision, fork, &impasse);
		if (impasse.ntied > 0 && (rewriter->remedies & REMEDY_FILL) &&
			!rewriter->is_rehearsing && is_fill_in_doubt(revision, fork))
			rewriter->remedies &= ~REMEDY_FILL;
		if (impasse.ntied > 1)
			branch = break_tie(revision, fork, &impasse);
		if (branch != NULL)
		{
			list_branch(revision, fork, branch);
			apply_new_blocks(revision);
			has_entered = true;
		}
	}
	return has_entered;
}

/*
 * A union that fails evaluates nothing, so what its branch declares would look
 * unknown.  A union that led to the asker's own block does not count.
 */
static bool
knows_what_is_evaluated(Revision *revision, const Fork *asker)
{
	ListCell *cell;

	foreach(cell, revision->forks)
	{
		const Fork *fork = lfirst(cell);

		if ((is_union(fork->step) || (fork->step->op == OP_DISPATCH &&
									  fork->entered_at == NOT_ENTERED)) &&
			(fork->entered_at == NOT_ENTERED ||
			 fork->entered_at > asker->owner_index) &&
			!run_step(&revision->rewriter->run, fork->step,
					  revision->place->value))
			return false;
	}
	return true;
}

static void
repair_unevaluated(Revision *revision, const Instruction *step)
{
	MemoryContext caller = scratch_begin();
	JsonValue container = revision->place->value;
	bool *evaluated = palloc0(json_count(container));
	ChildSteps steps = list_child_steps(revision);

	steps.steps = lappend(steps.steps, unconstify(Instruction *, step));
	if (mark_evaluated(&revision->rewriter->run, step, container, evaluated))
		rewrite_children(revision, &steps, evaluated);
	scratch_end(caller);
}

/* Enters the innermost "unevaluated*" that fails, if there is one. */
static bool
enter_unevaluated(Revision *revision)
{
	for (int i = list_length(revision->forks) - 1;
		 i >= 0 && !revision->is_final; i--)
	{
		Fork *fork = list_nth(revision->forks, i);

		if (fork->step->op == OP_UNEVALUATED &&
			fork->entered_at == NOT_ENTERED &&
			!run_step(&revision->rewriter->run, fork->step,
					  revision->place->value) &&
			knows_what_is_evaluated(revision, fork))
		{
			fork->entered_at = list_length(revision->applying.blocks);
			repair_unevaluated(revision, fork->step);
			return true;
		}
	}
	return false;
}

/* Enters forks for as long as there are any to enter, and a need to. */
void
follow_forks(Revision *revision)
{
	Rewriter *rewriter = revision->rewriter;
	bool go_on = fork_at(revision, 0) != NULL;

	while (go_on)
	{
		if (rewriter->is_repairing)
			go_on = enter_forks(revision, true) ||
					enter_unevaluated(revision) ||
					(!passes_applying(rewriter, revision->place,
									  revision->applying.blocks) &&
					 enter_forks(revision, false));
		else
			go_on = enter_forks(revision, false);
	}
}
