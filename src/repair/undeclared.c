/*
 * undeclared.c
 *		Which properties "drop_unknown" may remove.
 *
 * That one subschema forbids a property is not enough.  Under
 *
 *		{"allOf": [{"properties": {"id": {}}, "additionalProperties": false},
 *				   {"properties": {"email": {"type": "string"}}}]}
 *
 * "email" is forbidden, but the fault is more likely the schema's than the
 * document's.  So a property is kept if any subschema for its object declares
 * it, even one in a branch that the object may not take.  Only a branch that
 * the document itself rules out does not count: a payment with "kind": "card"
 * loses the "iban" that the branch for "kind": "bank" declares.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "repair/rewriter.h"
#include "report/demands.h"

/* A StepTest for false, and for {"not": {}}, by which old drafts say it. */
static bool
note_refusal(const Instruction *step, void *state)
{
	bool *refuses = state;

	*refuses = step->op == OP_FAIL ||
			   (step->op == OP_NOT && step->kinds == ALL_KINDS &&
				step->blocks[0]->nsteps == 0);
	return *refuses;
}

static bool
refuses_all(const CodeBlock *block)
{
	bool refuses = false;

	search_steps(block, note_refusal, &refuses);
	return refuses;
}

/* Is it a schema for the values of a map, and not just true or false? */
static bool
describes_values(const CodeBlock *block)
{
	for (int i = 0; i < block->nsteps; i++)
	{
		if (!OP_IS_NOTE(block->steps[i]->op))
			return !refuses_all(block);
	}
	return false;
}

/* Does the step take the key for an additional or an unevaluated one? */
static bool
takes_as_extra(const Instruction *step, JsonValue key)
{
	return (step->op == OP_UNEVALUATED && (step->kinds & OBJECTS) != 0) ||
		   (step->op == OP_OTHER_PROPERTIES && !is_named_or_matched(step, key));
}

static bool
declares_key(const Instruction *step, JsonValue key)
{
	if (step->op == OP_PROPERTIES)
		return json_set_find_string(step->keys.names, key) >= 0;
	for (int i = 0;
		 step->op == OP_PATTERN_PROPERTIES && i < step->keys.npatterns; i++)
	{
		if (string_matches(step->keys.patterns[i], key))
			return true;
	}
	return takes_as_extra(step, key) && describes_values(step->blocks[0]);
}

/*
 * Do these steps of the object in hand forbid the key whatever its value, while
 * nothing declares it?
 */
bool
is_unknown_member(Rewriter *rewriter, const ChildSteps *steps, JsonValue key)
{
	bool is_forbidden = false;
	ListCell *cell;

	for (int i = 0; !is_forbidden && i < list_length(steps->steps); i++)
	{
		const Instruction *step = list_nth(steps->steps, i);

		is_forbidden =
			takes_as_extra(step, key) && refuses_all(step->blocks[0]);
	}
	if (!is_forbidden)
		return false;
	foreach(cell, list_possible_steps(rewriter->revision))
	{
		CHECK_FOR_INTERRUPTS();
		if (declares_key(lfirst(cell), key))
			return false;
	}
	return true;
}
