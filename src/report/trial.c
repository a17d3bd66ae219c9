/*
 * trial.c
 *		Copying the causes that a trial collects.
 *
 * A cause points into the stack of the walk that found it.  Keeping it means
 * copying its route and its place, as far up as where the trial began.
 */
#include "postgres.h"

#include "report/trial.h"
#include "report/wording.h"
#include "run/data.h"

#define MAX_CAUSES_KEPT 50

/* How many causes one cause holds for each alternative, or for an item. */
#define MAX_INNER_CAUSES 10

#define COPY_OF(pointer)                                                       \
	memcpy(palloc(sizeof(*(pointer))), (pointer), sizeof(*(pointer)))

static const Place *
copy_place(const Place *place, const Place *start)
{
	Place *first;
	Place *last;

	if (place == start)
		return place;
	first = last = COPY_OF(place);
	while (last->up != start)
	{
		Place *up = COPY_OF(last->up);

		last->up = up;
		last->trail.up = &up->trail;
		last = up;
	}
	return first;
}

/* The operand that $data gave is gone with its context, so it is read again. */
static const Instruction *
bind_again(const Trial *trial, const Cause *cause)
{
	Instruction *bound = palloc(sizeof(Instruction));
	const Place *place = trial->run->place;

	trial->run->place = last_hop(cause).place;
	bind_data(trial->run, cause->reference, bound);
	trial->run->place = place;
	return bound;
}

static List *copy_causes(const Trial *trial, const List *causes);

static Cause *
copy_cause(const Trial *trial, const Cause *cause)
{
	Cause *copy = COPY_OF(cause);
	List *alternatives = NIL;
	ListCell *cell;

	copy->route = copy_route(cause->route, trial->route);
	copy->place = copy_place(cause->place, trial->place);
	if (cause->step->op == OP_CONTAINS)
		copy->keyword = COPY_OF(cause->keyword);
	if (cause->reference != NULL)
		copy->step = bind_again(trial, cause);
	copy->choices = list_copy(cause->choices);
	copy->nearest = copy_causes(trial, cause->nearest);
	foreach(cell, cause->alternatives)
		alternatives = lappend(alternatives, copy_causes(trial, lfirst(cell)));
	copy->alternatives = alternatives;
	return copy;
}

/* The recursion is as deep as trials nest, which causes.c bounds. */
static List *
copy_causes(const Trial *trial, const List *causes)
{
	List *copies = NIL;
	ListCell *cell;

	foreach(cell, causes)
		copies = lappend(copies, copy_cause(trial, lfirst(cell)));
	return copies;
}

/* A CauseReceiver, whose state is a Trial. */
bool
keep_cause(const Cause *cause, void *state)
{
	Trial *trial = state;
	MemoryContext caller = MemoryContextSwitchTo(trial->context);

	trial->causes = lappend(trial->causes, copy_cause(trial, cause));
	trial->is_truncated = list_length(trial->causes) >= MAX_CAUSES_KEPT;
	MemoryContextSwitchTo(caller);
	return !trial->is_truncated;
}

/*
 * The first few causes, to quote inside another.  A "pattern" is left out if
 * the "format" beside it fails too, unless it has an errorMessage.
 */
List *
abridge_causes(const List *causes)
{
	List *kept = NIL;

	for (int i = 0;
		 i < list_length(causes) && list_length(kept) < MAX_INNER_CAUSES; i++)
	{
		Cause *cause = list_nth(causes, i);
		const Cause *next =
			i + 1 < list_length(causes) ? list_nth(causes, i + 1) : NULL;

		if (!cause->fails_format_too || next == NULL ||
			next->step->op != OP_FORMAT || has_error_message(cause))
			kept = lappend(kept, cause);
	}
	return kept;
}
