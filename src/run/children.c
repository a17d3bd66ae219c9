/*
 * children.c
 *		The literal applicators to an object's members and an array's items.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "run/applicators.h"
#include "run/handlers.h"

/* Marks for a container this small are kept on the stack. */
#define MAX_STACK_MARKS 128

typedef struct Visit
{
	Evaluation *run;
	const Instruction *step;
	Visitor visitor;
	void *state;
	const bool *marks; /* children to leave out, or NULL */
	Place place;	   /* of the child in hand */
} Visit;

static bool
visit(Visit *visit, const CodeBlock *block, JsonValue value)
{
	bool go_on;

	visit->run->place = &visit->place;
	go_on = visit->visitor(visit->run, block, value, visit->state);
	visit->run->place = visit->place.up;
	return go_on;
}

/* Do a step's names or patterns take the key in? */
bool
is_named_or_matched(const Instruction *step, JsonValue key)
{
	if (step->keys.names != NULL &&
		json_set_find_string(step->keys.names, key) >= 0)
		return true;
	for (int i = 0; i < step->keys.npatterns; i++)
	{
		if (string_matches(step->keys.patterns[i], key))
			return true;
	}
	return false;
}

/* Visits the child in hand with each block that applies to it. */
static bool
visit_child(Visit *state)
{
	const Instruction *step = state->step;
	JsonValue key = json_trail_key(&state->place.trail);
	JsonValue child = state->place.value;
	int index = state->place.trail.index;

	switch ((Opcode) step->op)
	{
		case OP_PROPERTIES:
			index = json_set_find_string(step->keys.names, key);
			return index < 0 || visit(state, step->blocks[index], child);
		case OP_PATTERN_PROPERTIES:
			for (int i = 0; i < step->keys.npatterns; i++)
			{
				if (string_matches(step->keys.patterns[i], key) &&
					!visit(state, step->blocks[i], child))
					return false;
			}
			return true;
		case OP_OTHER_PROPERTIES:
			return is_named_or_matched(step, key) ||
				   visit(state, step->blocks[0], child);
		case OP_PROPERTY_NAMES:
			state->place.value = key;
			return visit(state, step->blocks[0], key);
		case OP_TUPLE:
			return visit(state, step->blocks[index], child);
		case OP_ITEMS:
		case OP_CONTAINS:
		case OP_UNEVALUATED:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_IN_PLACE_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	return (state->marks != NULL && state->marks[index]) ||
		   visit(state, step->blocks[0], child);
}

/* Visits the children from "first" up to, but not with, "end". */
static bool
visit_range(Visit *state, JsonValue container, int first, int end)
{
	int count = json_count(container);
	JsonCursor children;
	JsonCursor keys;

	if (first >= end)
		return true;
	children = json_children_from(container, first);
	keys = json_cursor(container, 2 * count, first);
	for (int i = first; i < end; i++)
	{
		CHECK_FOR_INTERRUPTS();
		state->place.trail =
			json_trail_next(place_trail(state->place.up), container, &keys, i);
		state->place.value = json_next(&children);
		if (!visit_child(state))
			return false;
	}
	return true;
}

/* For a few names in a wide object. */
static bool
visit_by_name(Visit *state, JsonValue object)
{
	const JsonSet *names = state->step->keys.names;

	for (int i = 0; i < names->count; i++)
	{
		JsonValue name = names->members[i];
		int index = json_find_key(object, name.data, (int) name.size);

		if (index >= 0 && !visit_range(state, object, index, index + 1))
			return false;
	}
	return true;
}

static pg_noinline bool
visit_unevaluated(Visit *state, JsonValue container)
{
	int count = json_count(container);
	bool few_marks[MAX_STACK_MARKS] = {0};
	bool *marks = count <= MAX_STACK_MARKS ? few_marks : palloc0(count);
	bool go_on;

	state->marks = marks;
	go_on = !mark_evaluated(state->run, state->step, container, marks) ||
			visit_range(state, container, 0, count);
	state->marks = NULL;
	if (marks != few_marks)
		pfree(marks);
	return go_on;
}

/*
 * Calls the visitor for each child of the container, at run->place, and each
 * block that the step applies to it.  OP_CONTAINS tries its block on every
 * item.  Returns false if the visitor did.
 */
bool
visit_children(Evaluation *run, const Instruction *step, JsonValue container,
			   Visitor visitor, void *state)
{
	Visit visit = {run, step, visitor, state, NULL, {.up = run->place}};
	int count = json_count(container);

	switch ((Opcode) step->op)
	{
		case OP_UNEVALUATED:
			return visit_unevaluated(&visit, container);
		case OP_PROPERTIES:
			if (step->keys.names->count < count / 16)
				return visit_by_name(&visit, container);
			break;
		case OP_TUPLE:
			return visit_range(&visit, container, 0, Min(step->nblocks, count));
		case OP_ITEMS:
			return visit_range(&visit, container, (int) step->size.min,
							   (int) Min(step->size.max, count - 1) + 1);
		case OP_PATTERN_PROPERTIES:
		case OP_OTHER_PROPERTIES:
		case OP_PROPERTY_NAMES:
		case OP_CONTAINS:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_IN_PLACE_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	return visit_range(&visit, container, 0, count);
}

static bool
passes(Evaluation *run, const CodeBlock *block, JsonValue value, void *state)
{
	return run_block(run, block, value);
}

bool
run_children(Evaluation *run, const Instruction *step, JsonValue value)
{
	return visit_children(run, step, value, passes, NULL);
}

static bool
count_down(Evaluation *run, const CodeBlock *block, JsonValue value,
		   void *state)
{
	int64 *wanted = state;

	*wanted -= run_block(run, block, value);
	return *wanted > 0;
}

/* How many items pass the block of an OP_CONTAINS?  Stops at "enough". */
int64
count_matches(Evaluation *run, const Instruction *step, JsonValue array,
			  int64 enough)
{
	int64 wanted = enough;

	if (wanted > 0)
		visit_children(run, step, array, count_down, &wanted);
	return enough - wanted;
}

bool
run_contains(Evaluation *run, const Instruction *step, JsonValue value)
{
	SizeRange range = step->contains.matches;
	int64 enough = range.max < json_count(value) ? range.max + 1 : range.min;

	return size_is_within(count_matches(run, step, value, enough), range);
}
