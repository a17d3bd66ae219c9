/*
 * faults.c
 *		The two ways in which a step fails.
 *
 * A step such as "properties" fails because one of its blocks does, and the
 * causes lie in that block.  One such as "minimum" is itself the cause.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "miscadmin.h"
#include "report/reporter.h"
#include "run/assertions.h"
#include "run/data.h"

/* Where the fault lies when a step fails. */
typedef enum Culprit
{
	CULPRIT_STEP, /* "minimum"; or "anyOf", none of whose blocks had to pass */
	CULPRIT_BLOCKS, /* "properties" fails only because one of its blocks does */
	CULPRIT_CHOICE /* the block that it chooses, or the step if it finds none */
} Culprit;

static Culprit
find_culprit(const Instruction *step)
{
	switch ((Opcode) step->op)
	{
		case OP_PROPERTIES:
		case OP_PATTERN_PROPERTIES:
		case OP_OTHER_PROPERTIES:
		case OP_PROPERTY_NAMES:
		case OP_TUPLE:
		case OP_ITEMS:
		case OP_UNEVALUATED:
		case OP_REF:
		case OP_ALL_OF:
		case OP_IF:
		case OP_DEPENDENT:
			return CULPRIT_BLOCKS;
		case OP_SELECT:
		case OP_DISPATCH:
			return CULPRIT_CHOICE;
		case OP_CONTAINS:
		case OP_ANY_OF:
		case OP_ONE_OF:
		case OP_NOT:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_FUSED:
			break;
	}
	return CULPRIT_STEP;
}

/*
 * Visits the blocks that must all pass for the step to pass on the value in
 * hand.  Returns false if the visitor did.
 */
bool
visit_required_blocks(Evaluation *run, const Instruction *step, Visitor visitor,
					  void *state)
{
	JsonValue value = run->place->value;

	if (find_culprit(step) == CULPRIT_STEP)
		return true;
	if (OP_IS_IN_PLACE(step->op))
		return visit_in_place(run, step, value, visitor, state);
	return visit_children(run, step, value, visitor, state);
}

/* The next branch of a union that the current value passes, or -1. */
int
find_passing(Evaluation *run, const Instruction *step, int first)
{
	for (int i = first; i < step->nblocks; i++)
	{
		if (run_block(run, step->blocks[i], run->place->value))
			return i;
	}
	return -1;
}

/*
 * A cause for each missing or prohibited name.  With anyRequired and
 * oneRequired no single name is at fault, so they get one cause.
 */
static void
report_names(Reporter *reporter, Cause cause)
{
	const JsonSet *names = cause.step->required.names;
	const Place *object = cause.place;
	bool is_prohibited = cause.step->required.present.max == 0;

	if (!is_prohibited && !requires_all(cause.step))
	{
		cause.count = count_present(names, object->value);
		report_cause(reporter, &cause);
		return;
	}

	cause.fault = is_prohibited ? FAULT_PROHIBITED : FAULT_MISSING;
	for (int i = 0; i < names->count && !reporter->is_done; i++)
	{
		Cause named = cause;
		Place member;

		CHECK_FOR_INTERRUPTS();
		named.property = names->members[i];
		if (json_has_key(object->value, named.property) != is_prohibited)
			continue;
		if (is_prohibited)
		{
			member = member_place(object, named.property);
			named.place = &member;
		}
		report_cause(reporter, &named);
	}
}

/* One step stands for "contains" and for the two keywords that bound it. */
void
report_contains(Reporter *reporter, Cause cause)
{
	SizeRange range = cause.step->contains.matches;
	JsonTrail bound = *cause.keyword;

	cause.count = count_matches(&reporter->run, cause.step, cause.place->value,
								PG_INT64_MAX);
	if (cause.count > range.max || range.min != 1)
	{
		bound.key = cause.count > range.max ? "maxContains" : "minContains";
		bound.length = (int) strlen(bound.key);
		cause.keyword = &bound;
	}
	report_cause(reporter, &cause);
}

/* A discriminator's property is missing, or names no branch. */
static void
report_tag(Reporter *reporter, Cause cause)
{
	JsonValue key = cause.step->value;
	Place member;

	if (json_has_key(cause.place->value, key))
	{
		member = member_place(cause.place, key);
		cause.place = &member;
	}
	else
	{
		cause.fault = FAULT_MISSING;
		cause.property = key;
	}
	report_cause(reporter, &cause);
}

static void
report_union(Reporter *reporter, Cause cause)
{
	cause.pair[0] = find_passing(&reporter->run, cause.step, 0);
	if (cause.pair[0] >= 0)
	{
		cause.fault = FAULT_AMBIGUOUS;
		cause.pair[1] =
			find_passing(&reporter->run, cause.step, cause.pair[0] + 1);
	}
	report_cause(reporter, &cause);
}

/* Does the current value fail the block's "format"? */
bool
fails_format(Evaluation *run, const CodeBlock *block)
{
	for (int i = 0; i < block->nsteps; i++)
	{
		if (block->steps[i]->op == OP_FORMAT)
			return !run_step(run, block->steps[i], run->place->value);
	}
	return false;
}

/* Works out the particulars of a step that is known to fail. */
static void
report_failure(Reporter *reporter, Cause cause)
{
	JsonValue value = cause.place->value;

	if (cause.step->op == OP_UNIQUE_ITEMS)
		json_find_repeat(value, &cause.pair[0], &cause.pair[1]);
	else if (cause.step->op == OP_UNIQUE_PROPERTY)
		find_repeated_property(value, cause.step->value, &cause.pair[0],
							   &cause.pair[1]);
	else if (cause.step->op == OP_PATTERN)
		cause.fails_format_too =
			fails_format(&reporter->run, cause.route->block);

	if (cause.step->op == OP_REQUIRED)
		report_names(reporter, cause);
	else if (cause.step->op == OP_CONTAINS)
		report_contains(reporter, cause);
	else if (cause.step->op == OP_DISPATCH)
		report_tag(reporter, cause);
	else if (is_union(cause.step))
		report_union(reporter, cause);
	else
		report_cause(reporter, &cause);
}

static void
report_data(Reporter *reporter, Cause cause)
{
	MemoryContext caller = scratch_begin();
	Instruction bound;
	Binding binding = bind_data(&reporter->run, cause.step, &bound);

	cause.reference = cause.step;
	cause.step = &bound;
	if (binding == DATA_BOUND)
		report_failure(reporter, cause);
	else
	{
		cause.fault =
			binding == DATA_MISSING ? FAULT_NO_OPERAND : FAULT_BAD_OPERAND;
		report_cause(reporter, &cause);
	}
	scratch_end(caller);
}

static bool
has_own_fault(Evaluation *run, const Instruction *step, JsonValue value)
{
	Culprit culprit = find_culprit(step);
	bool verdict;

	if (culprit == CULPRIT_CHOICE)
		return choose_block(run, step, value, &verdict) == NULL && !verdict;
	return culprit == CULPRIT_STEP && !run_step(run, step, value);
}

/* Reports the step's own faults, if any.  It must apply to the value's kind. */
void
report_faults(Reporter *reporter, const Route *route, const Instruction *step)
{
	if (!has_own_fault(&reporter->run, step, reporter->run.place->value))
		return;
	if (step->op == OP_DATA)
		report_data(reporter, plain_cause(reporter, route, step));
	else
		report_failure(reporter, plain_cause(reporter, route, step));
}
