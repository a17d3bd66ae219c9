/*
 * overlaps.c
 *		The rule for branches of a oneOf that one value can both match.
 *
 * The oneOf refuses such a value.  That is its purpose when the branches only
 * require properties.  It is surely a mistake when it leaves a branch with no
 * value of its own, as "number" does to "integer".
 */
#include "postgres.h"

#include "compile/block.h"
#include "json/print.h"
#include "miscadmin.h"
#include "lint/probe.h"
#include "report/block_names.h"
#include "report/demands.h"
#include "report/describe.h"

/* Of one oneOf.  Neighbours are compared first. */
#define MAX_PAIRS_COMPARED 300

/* The most of an example that a finding shows. */
#define MAX_EXAMPLE_BYTES 1000

static const Instruction *
find_one_of(const CodeBlock *block)
{
	for (int i = 0; i < block->nsteps; i++)
	{
		if (block->steps[i]->op == OP_ONE_OF && block->steps[i]->nblocks > 1)
			return block->steps[i];
	}
	return NULL;
}

/* Adds the kinds of value that the step is about. */
static bool
add_kinds_in_question(const Instruction *step, void *state)
{
	int *kinds = state;

	if (step->op == OP_TYPE || lists_values(step))
		*kinds |= kinds_passing(step);
	else if (!OP_IS_NOTE(step->op) && step->kinds != ALL_KINDS)
		*kinds |= step->kinds;
	return false;
}

/*
 * A block for the values that are worth an example, or NULL if this one has no
 * oneOf.  They pass the keywords beside the oneOf, and are of a kind that some
 * branch is about: it is no news that null passes two schemas for objects.
 */
const CodeBlock *
make_setting(Program *program, const CodeBlock *block)
{
	const Instruction *one_of = find_one_of(block);
	Instruction *type;
	CodeBlock *setting;
	List *steps;
	int kinds = 0;

	if (one_of == NULL)
		return NULL;
	for (int i = 0; i < one_of->nblocks; i++)
		search_steps(one_of->blocks[i], add_kinds_in_question, &kinds);

	type = new_instruction(OP_TYPE, ALL_KINDS, 0);
	type->type.kinds = (kinds != 0 ? kinds : ALL_KINDS) & one_of->kinds;
	type->value = one_of->value;
	type->trail = one_of->trail;
	steps = list_make1(type);
	for (int i = 0; i < block->nsteps; i++)
	{
		if (block->steps[i] != one_of && block->steps[i]->op != OP_UNEVALUATED)
			steps = lappend_const(steps, block->steps[i]);
	}

	setting = new_block(program);
	setting->source = block->source;
	set_steps(setting, steps);
	enter_at_steps(setting);
	return setting;
}

static char *
phrase_branch(const Instruction *one_of, int index)
{
	JsonValue name = find_block_name(one_of->blocks[index]);

	if (!json_is_present(name))
		return psprintf("%d", index);
	return psprintf("%d (%s)", index, phrase_block_name(name));
}

static char *
phrase_example(JsonValue example)
{
	StringInfoData out;

	initStringInfo(&out);
	return json_append_compact(&out, example, MAX_EXAMPLE_BYTES) ?
			   out.data :
			   json_excerpt(example);
}

/* Is it proved that no value passes both blocks, and fails "failed"? */
static bool
have_no_value(Probe *probe, const CodeBlock *a, const CodeBlock *b,
			  const CodeBlock *failed)
{
	JsonValue instance;

	return probe_for_instance(probe, (const CodeBlock *[]){a, b}, 2, failed,
							  &instance) == ANSWER_NO;
}

/* NULL if the two branches are not known to overlap. */
static char *
word_overlap(Probe *probe, const ProbeTarget *target, int first, int second)
{
	const Instruction *one_of = find_one_of(target->block);
	const CodeBlock *blocks[] = {one_of->blocks[first], one_of->blocks[second],
								 target->setting};
	JsonValue example;

	if (probe_for_instance(probe, blocks, lengthof(blocks), NULL, &example) !=
		ANSWER_YES)
		return NULL;
	return psprintf(
		"%s matches both branches %s and %s, so \"oneOf\" refuses it",
		phrase_example(example), phrase_branch(one_of, first),
		phrase_branch(one_of, second));
}

/* For a branch with no value of its own: names one that takes all, if any. */
static char *
word_shadow(Probe *probe, const ProbeTarget *target, int hidden,
			const char *overlap)
{
	const Instruction *one_of = find_one_of(target->block);

	for (int i = 0; i < Min(one_of->nblocks, MAX_PAIRS_COMPARED); i++)
	{
		const char *found;

		if (i == hidden || !have_no_value(probe, one_of->blocks[hidden],
										  target->setting, one_of->blocks[i]))
			continue;
		found = word_overlap(probe, target, Min(i, hidden), Max(i, hidden));
		if (found != NULL)
			return psprintf(
				"%s, and every other value of branch %d; did you mean \"anyOf\"?",
				found, hidden);
	}
	return psprintf(
		"%s, and the other branches together leave branch %d no value; did you mean \"anyOf\"?",
		overlap, hidden);
}

static bool
asks_only_for_presence(const CodeBlock *branch)
{
	Description wanted = describe_block(branch, JSON_ABSENT);

	return wanted.tests_only_presence && wanted.properties->count > 0;
}

/* The finding's message, or NULL if the pair deserves none. */
static char *
compare_branches(Probe *probe, const ProbeTarget *target, const int pair[2],
				 Urgency *urgency)
{
	CodeBlock *const *branches = find_one_of(target->block)->blocks;
	char *overlap = word_overlap(probe, target, pair[0], pair[1]);

	if (overlap == NULL)
		return NULL;
	for (int i = 0; i < 2; i++)
	{
		if (!have_no_value(probe, branches[pair[i]], target->block, NULL))
			continue;
		*urgency = URGENT;
		return word_shadow(probe, target, pair[i], overlap);
	}
	return asks_only_for_presence(branches[pair[0]]) &&
				   asks_only_for_presence(branches[pair[1]]) ?
			   NULL :
			   overlap;
}

/* One finding will do: the first urgent one, or else the first. */
static void
probe_one_of(Probe *probe, const ProbeTarget *target)
{
	const Instruction *one_of = find_one_of(target->block);
	int pairs_left = MAX_PAIRS_COMPARED;
	Urgency urgency = ON_REQUEST;
	const char *message = NULL;

	for (int gap = 1; gap < one_of->nblocks; gap++)
	{
		for (int i = 0; i + gap < one_of->nblocks && urgency == ON_REQUEST &&
						pairs_left-- > 0;
			 i++)
		{
			const char *found =
				compare_branches(probe, target, (int[]){i, i + gap}, &urgency);

			CHECK_FOR_INTERRUPTS();
			if (message == NULL || urgency == URGENT)
				message = found;
		}
	}
	if (message != NULL)
		lint_report_at(&probe->lint, target->node, one_of->trail,
					   "overlapping_branches", urgency, message);
}

void
probe_overlaps(Probe *probe)
{
	ListCell *cell;

	foreach(cell, probe->targets)
	{
		const ProbeTarget *target = lfirst(cell);

		if (target->setting != NULL)
			probe_one_of(probe, target);
	}
}
