/*
 * paired_branches.c
 *		Finding which branch of a union became which.
 *
 * Order says nothing, since authors insert and sort branches.  Those with the
 * same meaning pair first, then those with the same title or $ref, and then
 * those that have most in common.  Two with different tags, such as
 * "kind": {"const": "cat"} and "kind": {"const": "dog"}, never pair by
 * likeness.  A branch that is only a union, and has no counterpart, gives way
 * to its own branches, so that regrouping them changes nothing.
 *
 * The branches of "if" and the like pair by their conditions alone.
 */
#include "postgres.h"

#include "json/print.h"
#include "reason/diff/pairing.h"
#include "report/block_names.h"

#define UNLIKE (-1)

typedef struct Branch
{
	List *entries;
	Claim condition; /* under which it applies; in a union, that it passes */
	char *tag;		 /* as in "kind": "cat", if a discriminator picks it */
	const Instruction *nested; /* see find_nested_union() */
	int index;				   /* in its own union */
	bool is_paired;

	/* Filled in by describe_branch() */
	int kinds;
	Claim *features; /* sorted: what it says, one keyword or property each */
	int nfeatures;
	List *tags; /* Claims about properties that have a list of values */
} Branch;

typedef struct BranchPairer
{
	Pairer *pairer;
	Pairing *pairing;
	List *branches[2];
	Claim refusals[2]; /* that a version refuses the value for these branches */
} BranchPairer;

typedef struct Likeness
{
	Branch *branches[2];
	int score;
	int order; /* breaks ties */
} Likeness;

static char *
phrase_tag(JsonValue name, JsonValue value)
{
	return psprintf("%s: %s", json_excerpt(name), json_excerpt(value));
}

static List *
list_step_branches(Meanings *meanings, const Instruction *step)
{
	List *branches = NIL;
	int index = 0;
	ListCell *cell;

	foreach(cell, list_applications(meanings, step))
	{
		const Application *application = lfirst(cell);
		Branch branch = {.entries = append_entry(NIL, application->block),
						 .condition = application->condition,
						 .index = list_length(branches)};

		if (step->op == OP_DISPATCH)
		{
			while (step->blocks[index] == NULL)
				index++;
			if (index < DISPATCH_OTHER(step))
				branch.tag = phrase_tag(step->value, step->set->members[index]);
			index++;
		}
		if (step->op != OP_IF || application->block != step->blocks[IF_BRANCH])
			branches = lappend(branches,
							   keep(meanings->prover, &branch, sizeof(Branch)));
	}
	return branches;
}

/* "step" is NULL for a side that stands for a union of itself alone. */
static void
take_branches(BranchPairer *state, Version version, const Instruction *step)
{
	Prover *prover = state->pairer->prover;
	const Side *side = &state->pairing->sides[version];
	Branch whole = {.entries = side->entries, .condition = side->claim};

	state->branches[version] =
		step != NULL ? list_step_branches(side->meanings, step) :
					   list_make1(keep(prover, &whole, sizeof(Branch)));
	state->refusals[version] = NEVER;
	if (sides_differ(state->pairing))
		state->refusals[version] = negate(
			both_of(prover, leftovers_claim(side),
					step ? step_claim(side->meanings, step) : side->claim));
}

/* A type that one version lacks is the owner's change, not a branch's. */
static Claim
refusal_of_shared_kinds(const BranchPairer *state, Version version)
{
	return negate(if_kind(state->pairer->prover, shared_kinds(state->pairing),
						  negate(state->refusals[version])));
}

/* If they are known to be one branch, even a change of type is its own. */
static void
join_branches(BranchPairer *state, Branch *const branches[2], bool is_certain)
{
	Aspect *aspect = add_aspect(state->pairer, state->pairing, ASPECT_BRANCH);

	for_each_version(version)
	{
		branches[version]->is_paired = true;
		aspect->scopes[version] =
			both_of(state->pairer->prover,
					is_certain ? state->refusals[version] :
								 refusal_of_shared_kinds(state, version),
					branches[other_version(version)]->condition);
	}
	lead_into(state->pairer, aspect,
			  (List *[]){branches[0]->entries, branches[1]->entries});
}

static bool
have_same_condition(const Branch *old, const Branch *new)
{
	return old->condition == new->condition;
}

static bool
have_same_name(const Branch *old, const Branch *new)
{
	JsonValue name = find_block_name(linitial(old->entries));
	JsonValue other = find_block_name(linitial(new->entries));

	return json_is_present(name) && json_is_present(other) &&
		   json_equal(name, other);
}

static void
join_matching(BranchPairer *state,
			  bool (*matches)(const Branch *, const Branch *), int cost)
{
	ListCell *old;
	ListCell *new;

	foreach(old, state->branches[OLD_VERSION])
	{
		spend(state->pairer->prover,
			  1 + list_length(state->branches[NEW_VERSION]) / 16);
		foreach(new, state->branches[NEW_VERSION])
		{
			Branch *branches[2] = {lfirst(old), lfirst(new)};

			if (branches[OLD_VERSION]->is_paired)
				break;
			if (branches[NEW_VERSION]->is_paired)
				continue;
			spend(state->pairer->prover, cost);
			if (matches(branches[0], branches[1]))
				join_branches(state, branches, matches == have_same_name);
		}
	}
}

static void
describe_branch(Pairer *pairer, Version version, Branch *branch)
{
	Prover *prover = pairer->prover;
	Side side = make_side(pairer, version, branch->entries);
	Meanings *meanings = side.meanings;
	List *features = NIL;
	ListCell *cell;

	foreach(cell, side.steps)
	{
		const Instruction *step = ((Spot *) lfirst(cell))->step;

		if (step->op != OP_TYPE)
			features = lappend_int(features, step_claim(meanings, step));
		for (int i = 0; step->op == OP_PROPERTIES && i < step->nblocks; i++)
		{
			JsonValue name = step->keys.names->members[i];
			Claim value = block_claim(meanings, step->blocks[i]);
			Claim property = property_is(prover, name, value);

			features = lappend_int(features, has_property(prover, name));
			features = lappend_int(features, property);
			if (!is_negated(value) &&
				(term_of(prover, value)->listed[KIND_STRING] != NULL ||
				 term_of(prover, value)->listed[KIND_NUMBER] != NULL))
				branch->tags = lappend_int(branch->tags, property);
		}
	}
	branch->kinds = side.kinds;
	branch->features = palloc(list_length(features) * sizeof(Claim));
	foreach(cell, features)
		branch->features[branch->nfeatures++] = lfirst_int(cell);
	branch->nfeatures = sort_claims(branch->features, branch->nfeatures, true);
}

static bool
have_different_tags(Prover *prover, const Branch *old, const Branch *new)
{
	ListCell *a;
	ListCell *b;

	spend(prover, (int64) list_length(old->tags) * list_length(new->tags));
	foreach(a, old->tags)
	{
		foreach(b, new->tags)
		{
			const Term *left = term_of(prover, lfirst_int(a));
			const Term *right = term_of(prover, lfirst_int(b));

			if (left->label == right->label &&
				are_disjoint(prover, left->parts[0], right->parts[0],
							 ALL_KINDS))
				return true;
		}
	}
	return false;
}

/* How many features two branches share, or UNLIKE. */
static int
score_likeness(Prover *prover, const Branch *old, const Branch *new)
{
	int score = 0;

	spend(prover, 2 + (old->nfeatures + new->nfeatures) / 8);
	if ((old->kinds & new->kinds & ~(NULLS | BOOLEANS)) == 0 ||
		have_different_tags(prover, old, new))
		return UNLIKE;
	for (int i = 0, j = 0; i < old->nfeatures && j < new->nfeatures;)
	{
		Claim left = old->features[i];
		Claim right = new->features[j];

		score += left == right;
		i += left <= right;
		j += right <= left;
	}
	return score;
}

static int
compare_likenesses(const ListCell *a, const ListCell *b)
{
	const Likeness *left = lfirst(a);
	const Likeness *right = lfirst(b);

	return left->score != right->score ? right->score - left->score :
										 left->order - right->order;
}

/* All the ways to pair the branches that are left, best first. */
static List *
rank_likenesses(BranchPairer *state)
{
	Prover *prover = state->pairer->prover;
	List *left[2] = {NIL, NIL};
	List *ranking = NIL;
	ListCell *old;
	ListCell *new;

	for_each_version(version)
	{
		foreach(old, state->branches[version])
		{
			if (((Branch *) lfirst(old))->is_paired)
				continue;
			describe_branch(state->pairer, version, lfirst(old));
			left[version] = lappend(left[version], lfirst(old));
		}
	}
	foreach(old, left[OLD_VERSION])
	{
		foreach(new, left[NEW_VERSION])
		{
			Likeness likeness = {
				{lfirst(old), lfirst(new)},
				score_likeness(prover, lfirst(old), lfirst(new)),
				list_length(ranking)};

			if (likeness.score != UNLIKE)
				ranking =
					lappend(ranking, keep(prover, &likeness, sizeof(Likeness)));
		}
	}
	list_sort(ranking, compare_likenesses);
	return ranking;
}

/* As in "kind": "cat".  NULL unless some property can have just one value. */
static char *
phrase_branch_tag(Pairer *pairer, Version version, Branch *branch)
{
	Prover *prover = pairer->prover;
	ListCell *cell;

	if (branch->features == NULL)
		describe_branch(pairer, version, branch);
	foreach(cell, branch->tags)
	{
		const Term *property = term_of(prover, lfirst_int(cell));
		const JsonSet *values =
			term_of(prover, property->parts[0])->listed[KIND_STRING];

		if (values != NULL && values->count == 1)
			return phrase_tag(property->value, values->members[0]);
	}
	return NULL;
}

/* Pairs the likest branches, and makes a change of each that is left over. */
static void
finish_branches(BranchPairer *state, const List *ranking)
{
	ListCell *cell;

	foreach(cell, ranking)
	{
		Branch **branches = ((Likeness *) lfirst(cell))->branches;

		if (!branches[0]->is_paired && !branches[1]->is_paired)
			join_branches(state, branches, false);
	}
	for_each_version(version)
	{
		foreach(cell, state->branches[version])
		{
			Branch *branch = lfirst(cell);
			Aspect *aspect;

			if (branch->is_paired)
				continue;
			aspect = add_aspect(state->pairer, state->pairing, ASPECT_BRANCH);
			aspect->spots[version] = block_spot(linitial(branch->entries));
			aspect->tag = branch->tag;
			if (aspect->tag == NULL &&
				!json_is_present(find_block_name(linitial(branch->entries))))
				aspect->tag = phrase_branch_tag(state->pairer, version, branch);
			for_each_version(refuser)
				aspect->faults[refuser] =
					both_of(state->pairer->prover, branch->condition,
							refusal_of_shared_kinds(state, refuser));
		}
	}
}

/* The side's union, or NULL.  Sets *is_alone if it has no more than a type. */
static const Instruction *
find_side_union(const Side *side, bool *is_alone)
{
	const Instruction *found = NULL;
	int count = 0;
	ListCell *cell;

	foreach(cell, side->steps)
	{
		const Instruction *step = ((Spot *) lfirst(cell))->step;

		count += step->op != OP_TYPE;
		if (has_alternatives(step))
			found = step;
	}
	*is_alone = found != NULL && count == 1;
	return found;
}

/* The union that is all of a branch, or NULL. */
static const Instruction *
find_nested_union(Pairer *pairer, Version version, const Branch *branch)
{
	Side side = make_side(pairer, version, branch->entries);
	bool is_alone;
	const Instruction *step = find_side_union(&side, &is_alone);
	ListCell *cell;

	foreach(cell, side.blocks)
		is_alone &= !has_watched_annotation(lfirst(cell));
	return is_alone && is_union(step) ? step : NULL;
}

static bool
are_unions_at_same_index(const Branch *old, const Branch *new)
{
	return old->nested != NULL && new->nested != NULL &&
		   old->index == new->index;
}

/* Replaces each unpaired branch that is only a union.  False if none is. */
static bool
open_nested_unions(BranchPairer *state)
{
	bool has_opened = false;
	ListCell *cell;

	for_each_version(version)
	{
		foreach(cell, state->branches[version])
		{
			Branch *branch = lfirst(cell);

			if (!branch->is_paired && branch->tag == NULL)
				branch->nested =
					find_nested_union(state->pairer, version, branch);
		}
	}
	join_matching(state, are_unions_at_same_index, 0);

	for_each_version(version)
	{
		Meanings *meanings = state->pairing->sides[version].meanings;
		List *left = NIL;

		foreach(cell, state->branches[version])
		{
			Branch *branch = lfirst(cell);
			const Instruction *step = branch->nested;

			if (branch->is_paired)
				continue;
			left = step != NULL ?
					   list_concat(left, list_step_branches(meanings, step)) :
					   lappend(left, branch);
			has_opened |= step != NULL;
		}
		state->branches[version] = left;
	}
	return has_opened;
}

void
pair_branches(Pairer *pairer, Pairing *pairing,
			  const Instruction *const steps[2])
{
	BranchPairer state = {.pairer = pairer, .pairing = pairing};
	List *ranking = NIL;

	for_each_version(version)
		take_branches(&state, version, steps[version]);
	join_matching(&state, have_same_condition, 0);
	if (is_union(steps[OLD_VERSION]) || is_union(steps[NEW_VERSION]))
	{
		join_matching(&state, have_same_name, 8);
		while (open_nested_unions(&state))
		{
			join_matching(&state, have_same_condition, 0);
			join_matching(&state, have_same_name, 8);
		}
		ranking = rank_likenesses(&state);
	}
	finish_branches(&state, ranking);
}

/*
 * Handles a subschema that has become one branch of a union, or the reverse, as
 * when X is made {"anyOf": [X, {"type": "null"}]}.  False if that is not so.
 */
bool
pair_with_union(Pairer *pairer, Pairing *pairing)
{
	BranchPairer state = {.pairer = pairer, .pairing = pairing};
	const Instruction *unions[2];
	bool is_alone[2];
	Version plain;
	List *ranking;

	for_each_version(version)
		unions[version] =
			find_side_union(&pairing->sides[version], &is_alone[version]);
	plain = unions[OLD_VERSION] == NULL ? OLD_VERSION : NEW_VERSION;
	if (unions[plain] != NULL || !is_alone[other_version(plain)] ||
		pairing->sides[plain].steps == NIL)
		return false;

	for_each_version(version)
		take_branches(&state, version, unions[version]);
	ranking = rank_likenesses(&state);
	if (ranking == NIL || (list_length(ranking) > 1 &&
						   ((Likeness *) linitial(ranking))->score == 0))
		return false;
	finish_branches(&state, ranking);
	return true;
}
