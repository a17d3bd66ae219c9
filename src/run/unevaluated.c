/*
 * unevaluated.c
 *		Finding the children that a schema's other keywords have evaluated.
 *
 * Nothing collects annotations as it runs.  Instead, an OP_UNEVALUATED walks
 * its block's literal steps afterwards.  It need not check a subschema that had
 * to pass, since the block fails anyway if that did not.  So other schemas pay
 * nothing, and the optimiser may do as it likes with the keywords around it.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/bitmapset.h"
#include "run/applicators.h"

/* After this many blocks, we take care not to walk any twice. */
#define MAX_CARELESS_VISITS 32

typedef struct Marking
{
	const Instruction *asker; /* the OP_UNEVALUATED */
	bool *marks;			  /* one for each child */
	int unmarked;			  /* the walk ends when this reaches 0 */
	int nvisits;
	Bitmapset *visited; /* ids of blocks */
} Marking;

static bool
mark_child(Evaluation *run, const CodeBlock *block, JsonValue value,
		   void *state)
{
	Marking *marking = state;
	bool *mark = &marking->marks[run->place->trail.index];

	marking->unmarked -= !*mark;
	*mark = true;
	return marking->unmarked > 0;
}

static bool
mark_match(Evaluation *run, const CodeBlock *block, JsonValue value,
		   void *state)
{
	return !run_block(run, block, value) ||
		   mark_child(run, block, value, state);
}

/* The common case, so it does without a visitor, and skips marked keys. */
static bool
mark_keys(const Instruction *step, JsonValue object, Marking *marking)
{
	JsonCursor keys = json_keys(object);

	for (int i = 0; i < json_count(object); i++)
	{
		JsonValue key = json_next_key(&keys);

		CHECK_FOR_INTERRUPTS();
		if (!marking->marks[i] && is_named_or_matched(step, key))
		{
			marking->marks[i] = true;
			marking->unmarked--;
		}
	}
	return marking->unmarked > 0;
}

/* Marks what a step evaluates by itself.  False once all is marked. */
static bool
mark_step(Evaluation *run, const Instruction *step, JsonValue container,
		  Marking *marking)
{
	switch ((Opcode) step->op)
	{
		case OP_PATTERN_PROPERTIES:
			return mark_keys(step, container, marking);
		case OP_PROPERTIES:
			if (json_count(container) <= MAX_SMALL_OBJECT)
				return mark_keys(step, container, marking);
			return visit_children(run, step, container, mark_child, marking);
		case OP_TUPLE:
		case OP_ITEMS:
			return visit_children(run, step, container, mark_child, marking);
		case OP_CONTAINS:
			return !step->contains.evaluates ||
				   visit_children(run, step, container, mark_match, marking);
		case OP_OTHER_PROPERTIES:
		case OP_UNEVALUATED:
			if (step == marking->asker)
				return true;
			memset(marking->marks, true, json_count(container));
			marking->unmarked = 0;
			return false;
		case OP_PROPERTY_NAMES:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_IN_PLACE_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	return true;
}

static bool
mark_block(Evaluation *run, const CodeBlock *block, JsonValue container,
		   void *state)
{
	Marking *marking = state;

	check_stack_depth();
	if (++marking->nvisits > MAX_CARELESS_VISITS)
	{
		if (bms_is_member(block->id, marking->visited))
			return true;
		marking->visited = bms_add_member(marking->visited, block->id);
	}

	/* Subschemas last: the block's own keywords often leave them nothing. */
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		if (json_has_kind(container, step->kinds) &&
			!mark_step(run, step, container, marking))
			return false;
	}
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		if (json_has_kind(container, step->kinds) && OP_IS_IN_PLACE(step->op) &&
			!visit_in_place(run, step, container, mark_block, marking))
			return false;
	}
	return true;
}

/* Marks each child that the step is to leave alone.  False if none is left. */
bool
mark_evaluated(Evaluation *run, const Instruction *step, JsonValue container,
			   bool *marks)
{
	Marking marking = {step, marks, json_count(container), 0, NULL};

	if (marking.unmarked > 0)
		mark_block(run, step->owner, container, &marking);
	bms_free(marking.visited);
	return marking.unmarked > 0;
}
