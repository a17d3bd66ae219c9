/*
 * branches.c
 *		Which branch of a union was meant, when the value passes none.
 *
 * Unions within the union are opened up first.  Then we drop the branches that
 * want another type or list other values, then those that a discriminator or a
 * tag property rules out, and take the closest of the rest.  Where the type,
 * the value or the tag suits no branch, none was meant, and one cause says what
 * would have done.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "nodes/bitmapset.h"
#include "report/demands.h"
#include "report/reporter.h"

/* Would-be tags come from this many branches, and this many are tried. */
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

/* The step to which a block merely hands the value on, or NULL. */
static const Instruction *
find_handover(Evaluation *run, const CodeBlock *block)
{
	JsonValue value = run->place->value;
	const Instruction *handover = NULL;

	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		if (OP_IS_NOTE(step->op) || !json_has_kind(value, step->kinds) ||
			(step->op == OP_TYPE && run_step(run, step, value)))
			continue;
		if (handover != NULL ||
			!(step->op == OP_REF || is_union(step) ||
			  (step->op == OP_ALL_OF && step->nblocks == 1)))
			return NULL;
		handover = step;
	}
	if (handover != NULL && handover->op == OP_ONE_OF &&
		find_passing(run, handover, 0) >= 0)
		return NULL;
	return handover;
}

static void
gather_branches(Gathering *gathering, const Route *route,
				const Instruction *step)
{
	check_stack_depth();
	for (int i = 0; i < step->nblocks; i++)
	{
		const CodeBlock *block = step->blocks[i];
		const Instruction *handover;
		Route *branch;

		CHECK_FOR_INTERRUPTS();
		if (block->source->schema.kind == KIND_FALSE ||
			bms_is_member(block->id, gathering->seen))
			continue;
		gathering->seen = bms_add_member(gathering->seen, block->id);
		branch = extend_route(route, step, block);
		handover = find_handover(gathering->run, block);
		if (handover != NULL)
			gather_branches(gathering, branch, handover);
		else
			gathering->branches = lappend(gathering->branches, branch);
	}
}

/* A union's branches, opened up, without repeats or false schemas. */
static List *
list_branches(Evaluation *run, const Route *route, const Instruction *step)
{
	Gathering gathering = {run, NIL, NULL};

	gather_branches(&gathering, route, step);
	return gathering.branches;
}

/* The branches that make the demand, or else those that do not. */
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

/* Each branch's step that makes the first demand, or else the second. */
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

/* A cause that one branch's demand lends its keyword to, but speaks for all. */
static Cause
shared_cause(Reporter *reporter, const Route *branch, Demand demand,
			 const List *choices)
{
	const Instruction *step = trace_demand(&reporter->run, &branch, demand);
	Cause cause = plain_cause(reporter, branch, step);

	cause.choices = list_concat_copy(choices, reporter->choices);
	return cause;
}

/* The branches that take the value's type and list no other values. */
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
		/* A scalar's causes are all its own, so they can tell of the lists. */
		if (!json_is_container(list.value))
			reporter->choices = list_concat(
				list_demands(run, typed, list, NULL), reporter->choices);
		return kept;
	}

	first = linitial(typed != NIL ? typed : branches);
	cause =
		shared_cause(reporter, first,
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

/* How well a key tells the branches apart, a constant counting double. */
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

/* Absent if there is no key, or the object in hand lacks it. */
static JsonValue
find_tag_value(const Evaluation *run, const JsonValue *key)
{
	if (key == NULL)
		return JSON_ABSENT;
	return json_member(run->place->value, key->data, (int) key->size);
}

/* The branches that list values for the key, the tag among them. */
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
 * Narrows the branches for the object in hand: by name, if a discriminator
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
 * There are several if they are equally close.  That a branch requires less is
 * no sign that it was meant, so it counts only among those that the object's
 * own properties speak for, and only if they do not speak for all alike.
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

	cause = shared_cause(reporter, linitial(closest), demand,
						 list_demands(run, branches,
									  (Demand){DEMAND_LIST, JSON_ABSENT, key},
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
 * The usual failure of an object, found without running every branch: its tag
 * leaves one branch, and it fails that.  NULL if it is not so simple, or the
 * union passes.  This leaves much in the current context.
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

	/* A discriminator has the last word. */
	if (!list_member_ptr(find_named_branches(run, route, all, &declared),
						 linitial(branches)) ||
		(json_is_present(declared) && !json_equal(declared, *key)))
		return NULL;
	return linitial(branches);
}

/*
 * The Routes of the branches that the value's type and tags leave, whether or
 * not it passes them.  This leaves much in the current context.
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
 * that are equally close.  If none was meant, this reports a cause itself and
 * returns NIL.  It leaves much in the current context, and may add to the
 * reporter's choices, which the caller must then put back.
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
