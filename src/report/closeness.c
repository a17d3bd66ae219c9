/*
 * closeness.c
 *		How near a value comes to passing a block.
 *
 * Scores serve only to rank the branches of one union, or the items that might
 * have matched a "contains".  For a branch, what counts most is whether it
 * declares the object's keys, and next whether their values are valid.  For an
 * item only the second counts, since all items face the same schema.
 *
 * As a branch, {"required": ["a", "b"], "properties": {"a": {"type": "null"}}}
 * gives {"a": 1} a score of -1: 2 as "a" is declared, -1 as its type is wrong,
 * and -2 as "b" is missing.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "report/demands.h"
#include "report/reporter.h"
#include "run/assertions.h"

/* Bounds on one measurement, so that nested unions stay cheap. */
#define MAX_LEVELS 4
#define MAX_BLOCKS 256
#define MAX_CHILDREN 64

#define WRONG_TYPE (-100.0)

/* Points for each finding.  A child adds -1 to 1 more, by how well it fits. */
typedef struct ScoreWeights
{
	double declared; /* a property that the block has a schema for */
	double present;	 /* a required property that is there */
	double missing;	 /* or that is not */
	double refused;	 /* a child whose schema is false */
	double tag;		 /* a string that is in its "const" or "enum" */
	double failed;	 /* any other step */
} ScoreWeights;

static const ScoreWeights for_branches = {
	.declared = 2, .missing = -2, .refused = -2, .failed = -1};
static const ScoreWeights for_evidence = {.declared = 2, .present = 2};
static const ScoreWeights for_items = {
	.missing = -1, .refused = -2, .tag = 1, .failed = -1};

typedef struct Measurement
{
	const ScoreWeights *weights;
	int levels_left;
	int blocks_left;
} Measurement;

/* The score of one step, as its blocks are visited. */
typedef struct StepScore
{
	Measurement *measurement;
	const Instruction *step;
	int children_left;
	double score;
} StepScore;

static double score_block(Evaluation *run, Measurement *measurement,
						  const CodeBlock *block);

/* Does the block want another type, or list only values of other types? */
static bool
wants_other_type(Evaluation *run, const CodeBlock *block)
{
	JsonValue value = run->place->value;
	int own = json_has_kind(value, BOOLEANS) ? BOOLEANS : KIND_BIT(value.kind);
	const Instruction *list;

	if (find_demand(run, block, (Demand){DEMAND_UNMET_TYPE, value, NULL}) !=
		NULL)
		return true;
	list = find_demand(run, block, (Demand){.kind = DEMAND_LIST});
	return list != NULL && (own & kinds_passing(list)) == 0;
}

/* From -1 to 1, for a child that fails its block. */
static double
score_failing_child(Evaluation *run, Measurement *measurement,
					const CodeBlock *block)
{
	double score;

	if (wants_other_type(run, block))
		return -1;
	if (measurement->levels_left == 0)
		return 0;

	measurement->levels_left--;
	score = score_block(run, measurement, block);
	measurement->levels_left++;
	return score / (fabs(score) + 2);
}

static bool
tally_child(Evaluation *run, const CodeBlock *block, JsonValue value,
			void *state)
{
	StepScore *scored = state;
	const ScoreWeights *weights = scored->measurement->weights;

	if (block->source->schema.kind == KIND_FALSE)
		scored->score += weights->refused;
	else
	{
		if (scored->step->op == OP_PROPERTIES)
			scored->score += weights->declared;
		if (!run_block(run, block, value))
			scored->score +=
				score_failing_child(run, scored->measurement, block);
		else if (weights->tag != 0 && value.kind == KIND_STRING &&
				 find_demand(run, block, (Demand){.kind = DEMAND_LIST}) != NULL)
			scored->score += 1 + weights->tag;
		else if (block->nsteps > 0 || scored->step->op == OP_PROPERTIES)
			scored->score += 1;
	}
	return --scored->children_left > 0;
}

static bool
tally_in_place(Evaluation *run, const CodeBlock *block, JsonValue value,
			   void *state)
{
	StepScore *scored = state;

	scored->score += score_block(run, scored->measurement, block);
	return scored->measurement->blocks_left > 0;
}

static double
score_union(Evaluation *run, Measurement *measurement, const Instruction *step)
{
	double best = WRONG_TYPE;

	for (int i = 0; i < step->nblocks && measurement->blocks_left > 0; i++)
	{
		double score = score_block(run, measurement, step->blocks[i]);

		best = Max(best, score);
	}

	/* Out of budget: a branch that was not scored may be better. */
	return measurement->blocks_left > 0 ?
			   best :
			   Max(best, measurement->weights->failed);
}

static double
score_step(Evaluation *run, Measurement *measurement, const Instruction *step)
{
	JsonValue value = run->place->value;
	const ScoreWeights *weights = measurement->weights;
	StepScore scored = {measurement, step, MAX_CHILDREN, 0};

	if (is_union(step))
		return score_union(run, measurement, step);
	if (OP_IS_APPLICATOR(step->op) && step->op != OP_NOT &&
		step->op != OP_CONTAINS)
	{
		visit_required_blocks(
			run, step, OP_IS_IN_PLACE(step->op) ? tally_in_place : tally_child,
			&scored);
		return scored.score;
	}

	if (step->op == OP_REQUIRED && requires_all(step))
	{
		int present = count_present(step->required.names, value);

		/* A dependency that is not triggered requires nothing. */
		if (json_is_present(step->value) && !json_has_key(value, step->value))
			return 0;
		return weights->present * present +
			   weights->missing * (step->required.names->count - present);
	}
	if (run_step(run, step, value))
		return 0;
	return step->op == OP_TYPE || step->op == OP_FAIL ? WRONG_TYPE :
														weights->failed;
}

static double
score_block(Evaluation *run, Measurement *measurement, const CodeBlock *block)
{
	double score = 0;

	check_stack_depth();
	if (measurement->blocks_left-- <= 0)
		return 0;
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		CHECK_FOR_INTERRUPTS();

		/* A format and the pattern beside it are one fault. */
		if (json_has_kind(run->place->value, step->kinds) &&
			(step->op != OP_PATTERN || !fails_format(run, block)))
			score += score_step(run, measurement, step);
	}
	return score;
}

/* For the current value.  The higher, the closer. */
double
measure_closeness(Evaluation *run, const CodeBlock *block)
{
	Measurement measurement = {&for_branches, MAX_LEVELS, MAX_BLOCKS};

	return score_block(run, &measurement, block);
}

/*
 * Like closeness, but counts only the properties that the object has, and not
 * those that it lacks.  0 if it has none that the block knows.
 */
double
measure_evidence(Evaluation *run, const CodeBlock *block)
{
	Measurement measurement = {&for_evidence, MAX_LEVELS, MAX_BLOCKS};

	return score_block(run, &measurement, block);
}

typedef struct ItemSearch
{
	Place *nearest;
	bool is_found;
	double closeness;
} ItemSearch;

static bool
weigh_item(Evaluation *run, const CodeBlock *block, JsonValue value,
		   void *state)
{
	ItemSearch *search = state;
	Measurement measurement = {&for_items, MAX_LEVELS, MAX_BLOCKS};
	double closeness;

	if (run_block(run, block, value))
		return true;
	closeness = score_block(run, &measurement, block);
	if (!search->is_found || closeness > search->closeness)
	{
		*search->nearest = *run->place;
		search->is_found = true;
		search->closeness = closeness;
	}
	return true;
}

/*
 * Of the items of the current array that an OP_CONTAINS does not match, finds
 * the first of the closest.  False if there are none.
 */
bool
find_nearest_item(Evaluation *run, const Instruction *step, Place *item)
{
	ItemSearch search = {.nearest = item};

	visit_children(run, step, run->place->value, weigh_item, &search);
	return search.is_found;
}
