/*
 * members.c
 *		Solving atoms about an object.
 *
 * An object needs a member for each negated TERM_PROPERTY, which is what
 * "required" gives.  It also needs one that violates each negated TERM_MEMBERS:
 * to fail "additionalProperties": {"type": "string"}, some additional member
 * must not be a string.  We try every way to assign these violations: to a
 * member that is there already, to a new one with a name that some atom lists,
 * or to a new one with an unlisted key.  The atoms are refuted if:
 *
 *	1. every way has a member with no solution, as with "required": ["a"] and
 *	   "properties": {"a": false};
 *	2. or has too many, as with "required": ["a", "b"] and "maxProperties": 1;
 *	3. too few keys can have a value, as with "minProperties": 2 and
 *	   "propertyNames": {"const": "a"}.
 *
 * Unlisted keys that match the same patterns are interchangeable, so one stands
 * for all.  If two members turn out to need the same key, we add it to the
 * listed names and begin again.
 */
#include "postgres.h"

#include "json/build.h"
#include "miscadmin.h"
#include "reason/proof/solve.h"

typedef struct Member
{
	JsonValue name;	  /* absent if its key is to be an unlisted one */
	List *key_claims; /* for such a key */
	List *claims;
} Member;

typedef struct ObjectPlan
{
	Prover *prover;
	const List *atoms;
	SizeRange size;
	List *rules;	  /* the Terms of TERM_MEMBERS that hold */
	List *violations; /* and of those that are negated */
	List *names;	  /* JsonValues: the listed keys, perhaps with repeats */
	Member *members;
	int nmembers;
	bool lists_more; /* were names added, so that it must all be done again? */
} ObjectPlan;

/* The members that have been given their keys and values. */
typedef struct Filling
{
	JsonPair *pairs;
	JsonSet *keys;
} Filling;

static Claim
is_unlisted_key(ObjectPlan *plan)
{
	JsonValue *names = palloc(list_length(plan->names) * sizeof(JsonValue));

	for (int i = 0; i < list_length(plan->names); i++)
		names[i] = *(JsonValue *) list_nth(plan->names, i);
	return both_of(
		plan->prover, is_of_kind(plan->prover, STRINGS),
		negate(is_among(plan->prover, names, list_length(plan->names))));
}

/*
 * Adds that the key matches no rule whose subschema contradicts "claims".  The
 * search for a key may be undecided without that, and refuted with it.
 */
static List *
avoid_fatal_rules(ObjectPlan *plan, List *key_claims, const List *claims)
{
	ListCell *cell;

	foreach(cell, plan->rules)
	{
		const Term *rule = lfirst(cell);

		if (solve(plan->prover, with_claim(claims, rule->parts[0])).standing ==
			REFUTED)
			key_claims = lappend_int(key_claims, negate(rule->parts[1]));
	}
	return key_claims;
}

/* Finds a key that is not taken.  "" looks like a mistake, so it comes last. */
static Solution
solve_key(Prover *prover, const List *key_claims, const JsonSet *taken)
{
	Claim not_empty = has_size(prover, STRINGS, (SizeRange){1, PG_INT64_MAX});
	Solution key =
		solve_another(prover, with_claim(key_claims, not_empty), taken);

	if (key.standing == SOLVED)
		return key;
	return solve_another(prover, key_claims, taken);
}

/*
 * Finds an unlisted key that is not taken, and its value.  If the key "ab"
 * matches the patterns "^a" and "b$", and no value satisfies both of their
 * subschemas, the next key must not match both.
 */
static Solution
solve_unlisted(ObjectPlan *plan, const Member *member, const JsonSet *taken,
			   JsonValue *name)
{
	Prover *prover = plan->prover;
	List *key_claims = with_claim(member->key_claims, is_unlisted_key(plan));
	Solution best = NO_SOLUTION;
	bool has_avoided = false;

	if (solve(prover, member->claims).standing == REFUTED)
		return NO_SOLUTION;
	while (best.standing != SOLVED)
	{
		Solution key = solve_key(prover, key_claims, taken);
		List *claims = list_copy(member->claims);
		List *met = NIL;
		ListCell *cell;

		if (key.standing == UNSETTLED && !has_avoided)
		{
			key_claims = avoid_fatal_rules(plan, key_claims, member->claims);
			has_avoided = true;
			continue;
		}
		if (key.standing != SOLVED)
			return better_of(best, key);
		foreach(cell, plan->rules)
		{
			const Term *rule = lfirst(cell);

			if (judge(prover, rule->parts[1], key.value) != IS_TRUE)
				continue;
			met = lappend_int(met, rule->parts[1]);
			claims = lappend_int(claims, rule->parts[0]);
		}
		*name = key.value;
		best = better_of(best, solve(prover, claims));
		if (best.standing != SOLVED)
			key_claims = lappend_int(key_claims, negate(all_of(prover, met)));
	}
	return best;
}

static Solution
solve_member(ObjectPlan *plan, const Member *member, const JsonSet *taken,
			 JsonValue *name)
{
	*name = member->name;
	if (json_is_present(member->name))
		return solve(plan->prover, member->claims);
	return solve_unlisted(plan, member, taken, name);
}

static Solution
fill_member(ObjectPlan *plan, Filling *filling, const Member *member)
{
	JsonValue name;
	Solution solution = solve_member(plan, member, filling->keys, &name);

	if (solution.standing == SOLVED)
		filling->pairs[json_set_add(filling->keys, name)] =
			(JsonPair){name, solution.value};
	return solution;
}

static Member
named_member(ObjectPlan *plan, JsonValue name)
{
	return (Member){name, NIL, member_claims(plan->prover, plan->atoms, name)};
}

/*
 * Adds members to reach "minProperties", with listed names first.  Too few is a
 * refutation only if the names left unsettled could not make up the number.
 */
static Solution
pad_object(ObjectPlan *plan, Filling *filling, int wanted)
{
	JsonSet *doubted = json_set_create(list_length(plan->names));
	Solution doubt = NO_SOLUTION;

	for (int i = 0;
		 i < list_length(plan->names) && filling->keys->count < wanted; i++)
	{
		JsonValue name = *(JsonValue *) list_nth(plan->names, i);
		Member member;
		Solution solution;

		if (json_set_find(filling->keys, name) >= 0)
			continue;
		member = named_member(plan, name);
		solution = fill_member(plan, filling, &member);
		if (solution.standing == UNSETTLED)
		{
			json_set_add(doubted, name);
			doubt = solution;
		}
	}
	while (filling->keys->count < wanted)
	{
		Solution solution = fill_member(plan, filling, &(Member){0});

		if (solution.standing == UNSETTLED)
			return solution;
		if (solution.standing == REFUTED)
			return filling->keys->count + doubted->count < plan->size.min ?
					   NO_SOLUTION :
					   doubt;
	}
	return solved_by(JSON_ABSENT);
}

/*
 * A member needs a key that another took.  Lists the keys used so far, so that
 * the next try can assign both violations to one member.
 */
static Solution
list_taken_keys(ObjectPlan *plan, const Filling *filling)
{
	for (int i = 0; i < filling->keys->count; i++)
		plan->names = lappend(plan->names, &filling->keys->members[i]);
	plan->lists_more = true;
	return unsettled_by(linitial(plan->violations));
}

static Solution
make_object(ObjectPlan *plan)
{
	Prover *prover = plan->prover;
	int64 wanted = plan->size.min > MAX_MADE_CHILDREN ? MAX_TRIED_CHILDREN :
														plan->size.min;
	int capacity = (int) Max(wanted, plan->nmembers);
	Filling filling;
	Solution solution;
	JsonValue object;

	spend(prover, 8 + 4 * capacity);
	filling.pairs = palloc(capacity * sizeof(JsonPair));
	filling.keys = json_set_create(capacity);
	for (int i = 0; i < plan->nmembers; i++)
	{
		solution = fill_member(plan, &filling, &plan->members[i]);
		if (solution.standing == REFUTED &&
			!json_is_present(plan->members[i].name))
			return list_taken_keys(plan, &filling);
		if (solution.standing != SOLVED)
			return solution;
		spend_on_bytes(prover, solution.value.size);
	}
	if (wanted > plan->nmembers)
	{
		solution = pad_object(plan, &filling, (int) wanted);
		if (solution.standing != SOLVED)
			return solution;
	}
	object =
		json_make_container(KIND_OBJECT, filling.pairs, filling.keys->count);
	spend_on_bytes(prover, object.size);
	return check_candidate(prover, plan->atoms, object);
}

static Solution assign_violations(ObjectPlan *plan, int next, bool is_alone);

/*
 * Makes the member at "place", which may be a new one, commit violation number
 * "next", and goes on to the rest.
 */
static Solution
assign_to_member(ObjectPlan *plan, int place, Member member, int next,
				 bool is_alone)
{
	const Term *violation = list_nth(plan->violations, next);
	Member before = plan->members[place];
	int nmembers = plan->nmembers;
	Solution solution;
	JsonValue name;

	member.claims = with_claim(member.claims, negate(violation->parts[0]));
	member.key_claims = with_claim(member.key_claims, violation->parts[1]);
	solution = solve_member(plan, &member, json_set_create(0), &name);
	if (solution.standing == REFUTED || is_alone)
		return solution;

	plan->members[place] = member;
	plan->nmembers = Max(nmembers, place + 1);
	solution = assign_violations(plan, next + 1, false);
	plan->members[place] = before;
	plan->nmembers = nmembers;
	return solution;
}

static bool
has_member(const ObjectPlan *plan, JsonValue name)
{
	spend(plan->prover, 1 + plan->nmembers / 4);
	for (int i = 0; i < plan->nmembers; i++)
	{
		if (json_is_present(plan->members[i].name) &&
			json_strings_equal(plan->members[i].name, name))
			return true;
	}
	return false;
}

/*
 * Tries every way to assign the violations from "next" on, and makes the
 * object.  With "is_alone", only tests whether that one can be assigned.
 */
static Solution
assign_violations(ObjectPlan *plan, int next, bool is_alone)
{
	Prover *prover = plan->prover;
	bool has_room = plan->nmembers < plan->size.max;
	int nmembers = plan->nmembers;
	int nways = nmembers + (has_room ? list_length(plan->names) + 1 : 0);
	int nnames = list_length(plan->names);
	Solution best = NO_SOLUTION;
	Claim keys;

	check_stack_depth();
	if (next == list_length(plan->violations))
		return make_object(plan);
	keys = ((Term *) list_nth(plan->violations, next))->parts[1];
	for (int i = 0; i < nways && best.standing != SOLVED && !plan->lists_more;
		 i++)
	{
		Member member = {0};

		if (i < nmembers)
			member = plan->members[i];
		else if (i - nmembers < nnames)
			member.name = *(JsonValue *) list_nth(plan->names, i - nmembers);
		if (json_is_present(member.name) &&
			judge(prover, keys, member.name) == IS_FALSE)
			continue;
		if (i >= nmembers && json_is_present(member.name))
		{
			if (has_member(plan, member.name))
				continue;
			member = named_member(plan, member.name);
		}
		best = better_of(best, assign_to_member(plan, Min(i, nmembers), member,
												next, is_alone));
	}
	return best;
}

/* False if a required member, or their number, refutes the atoms. */
static bool
read_object_atoms(ObjectPlan *plan)
{
	Prover *prover = plan->prover;
	ListCell *cell;

	/* Start from the latest assumption, which is the likeliest to refute. */
	for (int i = list_length(plan->atoms) - 1; i >= 0; i--)
	{
		Claim atom = list_nth_int(plan->atoms, i);
		const Term *term = term_of(prover, atom);
		Member member;

		if (term->op != TERM_PROPERTY || !is_negated(atom) ||
			has_member(plan, term->value))
			continue;
		member = named_member(plan, term->value);
		if (solve(prover, member.claims).standing == REFUTED)
			return false;
		plan->members[plan->nmembers++] = member;
	}
	foreach(cell, plan->atoms)
	{
		Term *term = term_of(prover, lfirst_int(cell));

		if (term->op == TERM_PROPERTY)
			plan->names = lappend(plan->names, &term->value);
		else if (term->op == TERM_MEMBERS && is_negated(lfirst_int(cell)))
			plan->violations = lappend(plan->violations, term);
		else if (term->op == TERM_MEMBERS)
			plan->rules = lappend(plan->rules, term);
	}
	return Max(plan->size.min, plan->nmembers) <= plan->size.max;
}

Solution
solve_object(Prover *prover, const List *atoms)
{
	ObjectPlan plan = {.prover = prover,
					   .atoms = atoms,
					   .size = read_size(prover, atoms),
					   .members = palloc0(list_length(atoms) * sizeof(Member))};
	Solution solution;

	if (!read_object_atoms(&plan))
		return NO_SOLUTION;

	/* Find an impossible violation before trying every mix of the others. */
	for (int i = 1; i < list_length(plan.violations); i++)
	{
		if (assign_violations(&plan, i, true).standing == REFUTED)
			return NO_SOLUTION;
	}
	do
	{
		plan.lists_more = false;
		solution = assign_violations(&plan, 0, false);
	} while (plan.lists_more);
	return solution;
}
