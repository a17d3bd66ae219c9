/*
 * stack_need.c
 *		An upper bound on the stack that running a program takes.
 *
 * A schema may chain hundreds of "anyOf" and then apply itself to the items of
 * an array.  That exhausts the stack on a document only a few levels deep.
 *
 * We find what each block needs on a document of one level, then from that
 * what it needs on two, and so on.  Unless the schema is recursive, the figures
 * soon stop growing.  If they do not, 1,000 levels need at most 20 times as
 * much as the neediest block does on 50.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "run/hazards.h"
#include "tcop/tcopprot.h"

/* In bytes, rounded up from what gcc -O2 -fstack-usage reports. */
#define CALL_FRAME 176	   /* run_supervised() */
#define IN_PLACE_FRAME 128 /* run_any_of(), run_sequence() and the like */
#define LOOP_FRAME 448	   /* run_members() and the like */
#define VISIT_FRAME 768	   /* visit_children() and what it calls */
#define MARKING_FRAME 320  /* mark_block() and visit_in_place() */

/*
 * For the executor above us, and for an assertion's own recursion, as when it
 * compares two deep values.  It also absorbs other compilers' larger frames.
 */
#define RESERVED_STACK (INT64CONST(512) * 1024)

/* A dump must restore on a server that has max_stack_depth's default too. */
#define DEFAULT_STACK_KB 2048

#define LEVELS_MEASURED 50

typedef struct BlockNeed
{
	int64 shallower; /* what "running" was with one level less */
	int64 running;	 /* for run_block(); 0 if it is yet to be found */
	int64 marking;	 /* likewise, for mark_block() */
	bool is_listed;
} BlockNeed;

typedef struct StackSurvey
{
	BlockNeed *needs; /* by block */
	List *blocks;	  /* all that have been reached */
} StackSurvey;

static int64 need_of_step(StackSurvey *survey, const Instruction *step);

static BlockNeed *
reach_block(StackSurvey *survey, const CodeBlock *block)
{
	BlockNeed *need = &survey->needs[block->id];

	if (!need->is_listed)
		survey->blocks =
			lappend(survey->blocks, unconstify(CodeBlock *, block));
	need->is_listed = true;
	return need;
}

/* The greater of "most" and what the block needs on a child of the value. */
static int64
max_for_child(StackSurvey *survey, int64 most, const CodeBlock *block)
{
	int64 need = block != NULL ? reach_block(survey, block)->shallower : 0;

	return Max(most, need);
}

/* The same, on the value itself. */
static int64
max_for_value(StackSurvey *survey, int64 most, const CodeBlock *block)
{
	BlockNeed *need;

	if (block == NULL)
		return most;
	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	need = reach_block(survey, block);
	if (need->running == 0)
	{
		int64 deepest = 0;

		for (int kind = 0; kind < NUM_KINDS; kind++)
		{
			const Instruction *entry = block->entry[kind];
			int64 own = entry != NULL ? need_of_step(survey, entry) : 0;

			deepest = Max(deepest, own);
		}
		need->running = CALL_FRAME + deepest;
	}
	return Max(most, need->running);
}

/* The same, for an OP_UNEVALUATED's walk over the block's literal steps. */
static int64
max_for_marking(StackSurvey *survey, int64 most, const CodeBlock *block)
{
	BlockNeed *need;
	int64 deepest = 0;

	if (block == NULL)
		return most;
	check_stack_depth();
	need = reach_block(survey, block);
	for (int i = 0; need->marking == 0 && i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		for (int j = 0; OP_IS_IN_PLACE(step->op) && j < step->nblocks; j++)
		{
			deepest = max_for_value(survey, deepest, step->blocks[j]);
			deepest = max_for_marking(survey, deepest, step->blocks[j]);
		}
		if (step->op == OP_CONTAINS)
		{
			int64 own = VISIT_FRAME + max_for_child(survey, 0, step->blocks[0]);

			deepest = Max(deepest, own);
		}
	}
	if (need->marking == 0)
		need->marking = MARKING_FRAME + deepest;
	return Max(most, need->marking);
}

static int64
need_of_plan(StackSurvey *survey, const MemberPlan *plan)
{
	int64 most = max_for_child(survey, 0, plan->additional);

	for (int i = -1; i < plan->names->count; i++)
		most = max_for_child(survey, most, plan->rules[i].block);
	for (int i = 0; i < plan->npatterns; i++)
		most = max_for_child(survey, most, plan->pattern_blocks[i]);
	return LOOP_FRAME + most;
}

static int64
need_of_step(StackSurvey *survey, const Instruction *step)
{
	int64 most = 0;

	for (int i = 0; i < step->nblocks; i++)
		most = OP_IS_IN_PLACE(step->op) ?
				   max_for_value(survey, most, step->blocks[i]) :
				   max_for_child(survey, most, step->blocks[i]);
	if (step->op == OP_UNEVALUATED)
		most = max_for_marking(survey, most, step->owner);

	switch ((Opcode) step->op)
	{
		case ANY_NOTE:
		case ANY_ASSERTION:
		case OP_INTERVAL:
			return 0;
		case ANY_CHILD_APPLICATOR:
			return VISIT_FRAME + most;
		case ANY_IN_PLACE_APPLICATOR:
			return IN_PLACE_FRAME + most;
		case OP_MEMBERS:
		case OP_FEW_MEMBERS:
		case OP_MATCHED_MEMBERS:
			return need_of_plan(survey, step->members);
		case OP_KEYS:
			return LOOP_FRAME + most;
		case OP_ELEMENTS:
			return LOOP_FRAME +
				   max_for_child(survey, most, step->elements.rest);
		case OP_SEQUENCE:
			for (int i = 0; i < step->sequence.nsteps; i++)
			{
				int64 own = need_of_step(survey, step->sequence.steps[i]);

				most = Max(most, own);
			}
			return IN_PLACE_FRAME + most;
	}
	unexpected_opcode(step->op);
}

/* Allows for one more level.  Returns false if no block needs more for it. */
static bool
survey_next_level(StackSurvey *survey, int64 *most)
{
	bool has_grown = false;
	ListCell *cell;

	/* The list grows as we go. */
	foreach(cell, survey->blocks)
		*most = max_for_value(survey, *most, lfirst(cell));
	foreach(cell, survey->blocks)
	{
		BlockNeed *need = reach_block(survey, lfirst(cell));

		has_grown |= need->running > need->shallower;
		*need = (BlockNeed){.shallower = need->running, .is_listed = true};
	}
	return has_grown;
}

bool
may_exhaust_stack(const Program *program)
{
	StackSurvey survey = {palloc0(program->nblocks * sizeof(BlockNeed)), NIL};
	int64 allowed = Min(max_stack_depth, DEFAULT_STACK_KB) * INT64CONST(1024);
	bool is_growing = true;
	int64 most = 0;

	reach_block(&survey, program->root);

	/* One more, for the scalars that the innermost container holds. */
	for (int level = 0; level <= LEVELS_MEASURED && is_growing; level++)
		is_growing = survey_next_level(&survey, &most);
	if (is_growing)
		most *= MAX_ASSURED_DEPTH / LEVELS_MEASURED;
	return most + RESERVED_STACK > allowed;
}
