/*
 * branches.c
 *		Which branch of a union was meant, when the value passes none.
 *
 * Nested unions are flattened first.  Then three rounds drop branches.  Take a
 * union of a string, a cat and a dog, and the value {"kind": "cat"}:
 *
 *		1. By the value's type, and any "const" or "enum".  The string goes.
 *		2. By a discriminator, or a tag: a property, here "kind", for which the
 *		   branches list different values.  The dog goes.
 *		3. Of what is left, closeness.c picks the closest.
 *
 * If a round would drop every branch, as for 5 or {"kind": "eel"}, there is one
 * cause instead, which lists what all the branches would accept.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "nodes/bitmapset.h"
#include "report/demands.h"
#include "report/reporter.h"

/* Candidates for the tag come from this many branches; this many are rated. */
#define MAX_BRANCHES_ASKED 4
#define MAX_TAGS_TRIED 8

/* The same scores, added in another order, may differ by this much. */
#define ROUNDING 1e-9

/* In this file, a List of branches holds their Routes. */
#define BRANCH_BLOCK(cell) (((const Route *) lfirst(cell))->block)

typedef struct Gathering
{
	Evaluation *run;
	List *branches;
	Bitmapset *seen; /* ids of blocks */
} Gathering;

typedef struct TagCandidates
{
	Evaluation *run;
	JsonSet *keys;
} TagCandidates;

/* What an object's tags leave of a union. */
typedef struct Narrowing
{
	List *branches;
	JsonValue key; /* of a tag that is missing or suits none; or absent */
	JsonValue tag; /* that key's value, or absent if it is missing */
} Narrowing;

/*
 * If all that a block asks of the current value is one $ref, union or allOf of
 * one, returns that step.  A "type" that the value passes does not count.  A
 * oneOf that fails by matching twice has no branch to blame, and gives NULL.
 */
static const Instruction *
find_sole_applicator(Evaluation *run, const CodeBlock *block)
{
	JsonValue value = run->place->value;
	const Instruction *applicator = NULL;

	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		if (OP_IS_NOTE(step->op) || !json_has_kind(value, step->kinds) ||
			(step->op == OP_TYPE && run_step(run, step, value)))
			continue;
		if (applicator != NULL ||
			!(step->op == OP_REF || is_union(step) ||
			  (step->op == OP_ALL_OF && step->nblocks == 1)))
			return NULL;
		applicator = step;
	}
	if (applicator != NULL && applicator->op == OP_ONE_OF &&
		find_passing(run, applicator, 0) >= 0)
		return NULL;
	return applicator;
}

static void
gather_branches(Gathering *gathering, const Route *route,
				const Instruction *step)
{
	check_stack_depth();
	for (int i = 0; i < step->nblocks; i++)
	{
		const CodeBlock *block = step->blocks[i];
		const Instruction *applicator;
		Route *branch;

		CHECK_FOR_INTERRUPTS();
		if (block->source->schema.kind == KIND_FALSE ||
			bms_is_member(block->id, gathering->seen))
			continue;
		gathering->seen = bms_add_member(gathering->seen, block->id);
		branch = extend_route(route, step, block);
		applicator = find_sole_applicator(gathering->run, block);
		if (applicator != NULL)
			gather_branches(gathering, branch, applicator);
		else
			gathering->branches = lappend(gathering->branches, branch);
	}
}

/* A union's branches, flattened, without repeats or false schemas. */
static List *
list_branches(Evaluation *run, const Route *route, const Instruction *step)
{
	Gathering gathering = {run, NIL, NULL};

	gather_branches(&gathering, route, step);
	return gathering.branches;
}

/* The branches in which the demand is found, or if !makes_it the others. */
static List *
filter_branches(Evaluation *run, const List *branches, Demand demand,
				bool makes_it)
{
	List *kept = NIL;
	ListCell *cell;

	foreach(cell, branches)
	{
		if ((find_demand(run, BRANCH_BLOCK(cell), demand) != NULL) == makes_it)
			kept = lappend(kept, lfirst(cell));
	}
	return kept;
}

/* For each branch, the step found for "first", or failing that "second". */
static List *
list_demands(Evaluation *run, const List *branches, Demand first,
			 const Demand *second)
{
	List *steps = NIL;
	ListCell *cell;

	foreach(cell, branches)
	{
		const Instruction *step = find_demand(run, BRANCH_BLOCK(cell), first);

		if (step == NULL && second != NULL)
			step = find_demand(run, BRANCH_BLOCK(cell), *second);
		if (step != NULL)
			steps = lappend(steps, unconstify(Instruction *, step));
	}
	return steps;
}

/*
 * One cause for a demand that every branch makes in its own way.  It has the
 * location of this branch's keyword, but lists the "choices" of them all: at
 * /anyOf/0/type, "expected a string or null".
 */
static Cause
cause_for_all_branches(Reporter *reporter, const Route *branch, Demand demand,
					   const List *choices)
{
	const Instruction *step = trace_demand(&reporter->run, &branch, demand);
	Cause cause = plain_cause(reporter, branch, step);

	cause.choices = list_concat_copy(choices, reporter->choices);
	return cause;
}

/*
 * Keeps the branches whose "type", "const" and "enum" allow the value.  If
 * there are none, this reports that as the cause.
 */
static List *
narrow_by_value(Reporter *reporter, const List *branches)
{
	Evaluation *run = &reporter->run;
	Demand list = {DEMAND_UNMET_LIST, run->place->value, NULL};
	Demand type = {DEMAND_UNMET_TYPE, run->place->value, NULL};
	List *typed = filter_branches(run, branches, type, false);
	List *kept = filter_branches(run, typed, list, false);
	const Route *first;
	Cause cause;

	if (kept != NIL)
	{
		/*
		 * A scalar's message can mention the enums that it missed too: "... is
		 * too short, and is not "auto"".  A container's causes may be about its
		 * children, where that would mislead.
		 */
		if (!json_is_container(list.value))
			reporter->choices = list_concat(
				list_demands(run, typed, list, NULL), reporter->choices);
		return kept;
	}

	first = linitial(typed != NIL ? typed : branches);
	cause = cause_for_all_branches(
		reporter, first,
		find_demand(run, first->block, list) != NULL ? list : type,
		list_demands(run, branches, list, &type));
	report_cause(reporter, &cause);
	return NIL;
}

static bool
add_tag_candidates(const Instruction *step, void *state)
{
	TagCandidates *candidates = state;

	for (int i = 0; step->op == OP_PROPERTIES && i < step->nblocks &&
					candidates->keys->count < MAX_TAGS_TRIED;
		 i++)
	{
		if (find_demand(candidates->run, step->blocks[i],
						(Demand){.kind = DEMAND_LIST}) != NULL)
			json_set_add(candidates->keys, step->keys.names->members[i]);
	}
	return false;
}

/*
 * How well a key tells the branches apart: 2 for each branch with a new "const"
 * for it, and 1 for each with a longer "enum" whose first value is new.  0 if
 * all the branches begin with the same value.
 */
static int
rate_tag(Evaluation *run, const List *branches, const JsonValue *key)
{
	List *lists = list_demands(run, branches,
							   (Demand){DEMAND_LIST, JSON_ABSENT, key}, NULL);
	JsonSet *firsts = json_set_create(list_length(lists));
	int rating = 0;
	ListCell *cell;

	foreach(cell, lists)
	{
		int count;
		const JsonValue *values = listed_values(lfirst(cell), &count);
		int known = firsts->count;

		if (count > 0 && json_set_add(firsts, values[0]) == known)
			rating += count == 1 ? 2 : 1;
	}
	return firsts->count > 1 ? rating : 0;
}

/* Keys for which the first few branches list values. */
static const JsonSet *
find_tag_candidates(Evaluation *run, const List *branches)
{
	TagCandidates candidates = {run, json_set_create(MAX_TAGS_TRIED)};

	for (int i = 0; i < Min(list_length(branches), MAX_BRANCHES_ASKED); i++)
		search_steps(BRANCH_BLOCK(list_nth_cell(branches, i)),
					 add_tag_candidates, &candidates);
	return candidates.keys;
}

/* The key that best tells the branches apart, or NULL if none does. */
static const JsonValue *
find_best_tag(Evaluation *run, const List *branches, const JsonSet *keys)
{
	const JsonValue *best = NULL;
	int best_rating = 0;

	for (int i = 0; i < keys->count; i++)
	{
		int rating = rate_tag(run, branches, &keys->members[i]);

		if (rating > best_rating)
		{
			best = &keys->members[i];
			best_rating = rating;
		}
	}
	return best;
}

/* Absent if there is no key, or the current object lacks it. */
static JsonValue
find_tag_value(const Evaluation *run, const JsonValue *key)
{
	if (key == NULL)
		return JSON_ABSENT;
	return json_member(run->place->value, key->data, (int) key->size);
}

/* The branches that have a "const" or "enum" for the key, and allow the tag. */
static List *
filter_by_tag(Evaluation *run, const List *branches, const JsonValue *key,
			  JsonValue tag)
{
	List *open = filter_branches(run, branches,
								 (Demand){DEMAND_UNMET_LIST, tag, key}, false);

	return filter_branches(run, open, (Demand){DEMAND_LIST, JSON_ABSENT, key},
						   true);
}

/*
 * Narrows the branches for the current object: by name, if a discriminator
 * gives one, and then by one tag after another, since branches may share a
 * "kind" and differ in "version".  A discriminator's property is tried first.
 */
static Narrowing
narrow_by_tags(Evaluation *run, const Route *route, List *branches)
{
	JsonValue declared;

	branches = find_named_branches(run, route, branches, &declared);
	while (list_length(branches) > 1)
	{
		const JsonValue *key = &declared;
		JsonValue tag;
		List *picked;

		if (!json_is_present(declared) || rate_tag(run, branches, key) == 0)
			key = find_best_tag(run, branches,
								find_tag_candidates(run, branches));
		if (key == NULL)
			break;
		tag = find_tag_value(run, key);
		picked =
			json_is_present(tag) ? filter_by_tag(run, branches, key, tag) : NIL;
		if (picked == NIL)
			return (Narrowing){branches, *key, tag};
		if (list_length(picked) == list_length(branches))
			break;
		branches = picked;
	}
	return (Narrowing){branches, JSON_ABSENT, JSON_ABSENT};
}

/* The branches with the highest score. */
static List *
rank_branches(Evaluation *run, List *branches,
			  double (*measure)(Evaluation *, const CodeBlock *))
{
	List *closest = NIL;
	double best = 0;
	ListCell *cell;

	if (list_length(branches) == 1)
		return branches;
	foreach(cell, branches)
	{
		double closeness = measure(run, BRANCH_BLOCK(cell));

		if (closest != NIL && fabs(closeness - best) < ROUNDING)
			closest = lappend(closest, lfirst(cell));
		else if (closest == NIL || closeness > best)
		{
			closest = list_make1(lfirst(cell));
			best = closeness;
		}
	}
	return closest;
}

/*
 * The closest branches; several if they tie.
 *
 * A branch must not win just because it requires less.  So for an object we
 * first keep the branches that know some of its properties, and compare those.
 * With one branch that requires number, cvc and expiry, and one that requires
 * iban:
 *
 *		{"number": 1}	the first, though it lacks two properties and not one
 *		{}				both, since nothing points to either
 */
static List *
find_closest(Evaluation *run, List *branches)
{
	List *favored = NIL;
	List *neutral = NIL;
	ListCell *cell;

	if (run->place->value.kind != KIND_OBJECT || list_length(branches) == 1)
		return rank_branches(run, branches, measure_closeness);

	foreach(cell, branches)
	{
		double evidence = measure_evidence(run, BRANCH_BLOCK(cell));

		if (evidence > ROUNDING)
			favored = lappend(favored, lfirst(cell));
		else if (evidence > -ROUNDING)
			neutral = lappend(neutral, lfirst(cell));
	}
	if (favored == NIL && neutral != NIL)
		return neutral;
	if (list_length(favored) == list_length(branches) &&
		list_length(rank_branches(run, favored, measure_evidence)) ==
			list_length(branches))
		return branches;
	return rank_branches(run, favored != NIL ? favored : branches,
						 measure_closeness);
}

/*
 * For a tag that is missing or suits no branch.  If the closest branches all
 * reject that, this reports the tag as the cause and returns NIL.  Otherwise it
 * returns them: a branch that does not look at the tag may have been meant.
 */
static List *
settle_without_tag(Reporter *reporter, const Narrowing *narrowed)
{
	Evaluation *run = &reporter->run;
	List *branches = narrowed->branches;
	const JsonValue *key = &narrowed->key;
	Demand demand = json_is_present(narrowed->tag) ?
						(Demand){DEMAND_UNMET_LIST, narrowed->tag, key} :
						(Demand){DEMAND_PRESENCE, *key, NULL};
	bool is_unanimous = filter_branches(run, branches, demand, false) == NIL;
	List *closest = is_unanimous ? branches : find_closest(run, branches);
	Place member;
	Cause cause;

	if (!is_unanimous && filter_branches(run, closest, demand, false) != NIL)
		return closest;

	cause = cause_for_all_branches(
		reporter, linitial(closest), demand,
		list_demands(run, branches, (Demand){DEMAND_LIST, JSON_ABSENT, key},
					 NULL));
	if (demand.kind == DEMAND_PRESENCE)
	{
		cause.fault = FAULT_MISSING;
		cause.property = *key;
	}
	else
	{
		member = member_place(run->place, *key);
		cause.place = &member;
	}
	report_cause(reporter, &cause);
	return NIL;
}

/*
 * A shortcut for the usual failure of an object, which runs one branch only.
 * If one tag and the type rule out all other branches, and the object fails
 * this one, returns it.  Otherwise NULL, and the union may yet pass.
 *
 * This cannot use narrow_by_tags(), which also drops branches that the object
 * might pass.  Call it in a scratch context.
 */
const Route *
find_tagged_failure(Evaluation *run, const Route *route,
					const Instruction *step)
{
	JsonValue object = run->place->value;
	List *branches = list_branches(run, route, step);
	const JsonSet *keys = find_tag_candidates(run, branches);
	const JsonValue *key =
		keys->count == 1 ? keys->members : find_best_tag(run, branches, keys);
	JsonValue tag = find_tag_value(run, key);
	List *all = branches;
	JsonValue declared;

	if (!json_is_present(tag))
		return NULL;
	branches = filter_branches(run, branches,
							   (Demand){DEMAND_UNMET_LIST, tag, key}, false);
	branches = filter_branches(
		run, branches, (Demand){DEMAND_UNMET_TYPE, object, NULL}, false);
	if (list_length(branches) != 1 ||
		filter_branches(run, branches, (Demand){DEMAND_LIST, JSON_ABSENT, key},
						true) == NIL ||
		run_block(run, BRANCH_BLOCK(list_head(branches)), object))
		return NULL;

	/* If a discriminator would choose otherwise, take the long way. */
	if (!list_member_ptr(find_named_branches(run, route, all, &declared),
						 linitial(branches)) ||
		(json_is_present(declared) && !json_equal(declared, *key)))
		return NULL;
	return linitial(branches);
}

/*
 * The Routes of the branches that the value's type and tags leave, whether or
 * not it passes them.  Call it in a scratch context.
 */
List *
narrow_branches(Evaluation *run, const Route *route, const Instruction *step)
{
	JsonValue value = run->place->value;
	List *branches =
		filter_branches(run, list_branches(run, route, step),
						(Demand){DEMAND_UNMET_TYPE, value, NULL}, false);
	Narrowing narrowed;

	if (value.kind != KIND_OBJECT)
		return branches;
	narrowed = narrow_by_tags(run, route, branches);
	if (!json_is_present(narrowed.tag))
		return narrowed.branches;

	/* No branch lists the tag, but some may take any value for it. */
	return filter_branches(
		run, narrowed.branches,
		(Demand){DEMAND_UNMET_LIST, narrowed.tag, &narrowed.key}, false);
}

/*
 * The branches of a failing union in which to look for causes: one, or several
 * that are equally close.  If the value's type or tag suits none, this reports
 * that itself and returns NIL.  Call it in a scratch context, and restore
 * reporter->choices afterwards, since this may add to them.
 */
List *
choose_branches(Reporter *reporter, const Route *route, const Instruction *step)
{
	List *branches = list_branches(&reporter->run, route, step);

	if (branches == NIL)
	{
		report_faults(reporter, route, step);
		return NIL;
	}

	branches = narrow_by_value(reporter, branches);
	if (branches == NIL)
		return NIL;
	if (reporter->run.place->value.kind == KIND_OBJECT)
	{
		Narrowing narrowed = narrow_by_tags(&reporter->run, route, branches);

		if (json_is_present(narrowed.key))
			return settle_without_tag(reporter, &narrowed);
		branches = narrowed.branches;
	}
	return find_closest(&reporter->run, branches);
}
