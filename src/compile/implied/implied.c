/*
 * implied.c
 *		Deriving, from a program's literal steps, what every match must contain.
 *
 * All that is derived must be true of every value that passes, or a query loses
 * rows.  Leaving something out is always safe.  So we read only the steps that
 * we understand, and whenever a bound is reached we just say less.
 *
 * For one place in the instance we gather the steps of all the blocks that
 * apply there, through references and allOf, since "type", "required" and
 * "properties" may each be in a different one.  A step says nothing of kinds
 * that it does not apply to, so each kind that can pass needs fragments of its
 * own: without "type", there are none.  A union is derived arm by arm, each
 * together with the steps around it.
 */
#include "postgres.h"

#include "compile/implied/fragments.h"
#include "compile/implied/implied.h"
#include "compile/optimize/optimize.h"
#include "json/parse.h"
#include "miscadmin.h"

/* Roughly, the steps and names that one attempt may look at. */
#define FUEL_PER_ATTEMPT 4000

#define MAX_KEYS 32
#define MAX_ARMS 64

typedef struct Reach
{
	int max_depth; /* of containers in the instance */
	bool enters_unions;
} Reach;

/*
 * One part of a schema can use up all the fuel, and leave none for a constant
 * beside it.  If that happens we begin again, and try for less.
 */
static const Reach attempts[] = {
	{256, true}, {256, false}, {4, false}, {1, false}};

typedef struct Deriver
{
	const Sample *sample; /* or NULL */
	Reach reach;
	int fuel;
	BlockSet seen;	/* by gather_steps() */
	List *gathered; /* likewise */
} Deriver;

/* What is known of a value that passes some steps. */
typedef struct Facts
{
	bool is_impossible; /* if so, the lists are empty */
	List *fragments;	/* see fragments.c */
	List *keys;			/* of JsonValue; only for the instance's root */
} Facts;

#define NO_FACTS ((Facts){false, NIL, NIL})
#define IMPOSSIBLE ((Facts){true, NIL, NIL})

static Facts derive(Deriver *deriver, const List *steps, const KeyPath *path);

static bool
gather_own_steps(const Route *route, void *state)
{
	Deriver *deriver = state;

	for (int i = 0; i < route->block->nsteps && deriver->fuel-- > 0; i++)
	{
		if (!always_applies_blocks(route->block->steps[i]))
			deriver->gathered =
				lappend_const(deriver->gathered, route->block->steps[i]);
	}
	deriver->fuel -= 2; /* for the block, and the link that led to it */
	return deriver->fuel <= 0;
}

/* Appends the steps of the blocks, and of all that they always apply. */
static List *
gather_steps(Deriver *deriver, List *steps, const List *blocks)
{
	ConjunctWalk walk = {gather_own_steps, deriver, PG_INT32_MAX,
						 &deriver->seen, .never_raises = true};

	block_set_clear(&deriver->seen);
	deriver->gathered = steps;
	for (int i = 0; i < list_length(blocks) && deriver->fuel > 0; i++)
		walk_conjuncts(&walk, &(Route){.block = list_nth(blocks, i)});
	return deriver->gathered;
}

/* For a value of which "a" or "b" is true. */
static Facts
either(Facts a, Facts b)
{
	Facts result = NO_FACTS;

	if (a.is_impossible || b.is_impossible)
		return a.is_impossible ? b : a;

	result.fragments = fragments_unite(a.fragments, b.fragments);
	for (int i = 0; i < list_length(a.keys); i++)
	{
		JsonValue *key = list_nth(a.keys, i);

		for (int j = 0; j < list_length(b.keys); j++)
		{
			if (json_equal(*key, *(JsonValue *) list_nth(b.keys, j)))
				result.keys = lappend(result.keys, key);
		}
	}
	return result;
}

static bool
says_nothing(Facts facts)
{
	return !facts.is_impossible && facts.fragments == NIL && facts.keys == NIL;
}

/* From the "const", or else the shortest "enum". */
static List *
derive_listed(Deriver *deriver, const List *steps, const KeyPath *path)
{
	const Instruction *shortest = NULL;
	List *fragments = NIL;
	TagTest listed = {0};
	ListCell *cell;

	foreach(cell, steps)
	{
		TagTest test = values_of_step(lfirst(cell));

		if (test.is_closed &&
			(shortest == NULL || test.nvalues < listed.nvalues))
		{
			shortest = lfirst(cell);
			listed = test;
		}
	}
	if (shortest == NULL || listed.nvalues > MAX_FRAGMENTS ||
		is_common(deriver->sample, path, shortest))
		return NIL;

	for (int i = 0; i < listed.nvalues && (i == 0 || fragments != NIL); i++)
	{
		List *one = fragments_of_value(listed.values[i], &deriver->fuel);

		fragments = i == 0 ? one : fragments_unite(fragments, one);
	}
	return fragments;
}

/*
 * Adds to a container's facts those of a child that it must have, and that must
 * pass the blocks.  The container's fragments are as yet without brackets.
 */
static void
derive_child(Deriver *deriver, Facts *container, JsonValue key, List *blocks,
			 const KeyPath *path)
{
	KeyPath below = {path, key, path->depth + 1};
	Facts child;

	if (blocks == NIL || below.depth > deriver->reach.max_depth)
		return;
	child = derive(deriver, gather_steps(deriver, NIL, blocks), &below);
	container->is_impossible |= child.is_impossible;
	container->fragments = fragments_add_child(container->fragments, key,
											   child.fragments, &deriver->fuel);
}

static Facts
close_container(Facts facts, JsonKind kind)
{
	facts.fragments = fragments_enclose(facts.fragments, kind);
	return facts.is_impossible ? IMPOSSIBLE : facts;
}

static int
count_required(const Instruction *step)
{
	return is_plain_required(step) ? step->required.names->count : 0;
}

static const JsonSet *
required_names(Deriver *deriver, const List *steps)
{
	int capacity = 0;
	JsonSet *names;
	ListCell *cell;

	foreach(cell, steps)
		capacity += Min(count_required(lfirst(cell)), FUEL_PER_ATTEMPT);
	capacity = Min(capacity, Max(deriver->fuel, 0));
	names = json_set_create(capacity);
	foreach(cell, steps)
	{
		const Instruction *step = lfirst(cell);

		for (int i = 0; i < count_required(step) && capacity-- > 0; i++)
			json_set_add(names, step->required.names->members[i]);
	}
	deriver->fuel -= names->count;
	return names;
}

static List *
blocks_of_member(Deriver *deriver, const List *steps, JsonValue name)
{
	List *blocks = NIL;
	ListCell *cell;

	foreach(cell, steps)
	{
		const Instruction *step = lfirst(cell);
		int id;

		if (step->op != OP_PROPERTIES)
			continue;
		id = json_set_find(step->keys.names, name);
		if (id >= 0)
			blocks = lappend(blocks, step->blocks[id]);
	}
	deriver->fuel -= list_length(steps) / 8;
	return blocks;
}

static Facts
derive_object(Deriver *deriver, const List *steps, const KeyPath *path)
{
	const JsonSet *names = required_names(deriver, steps);
	Facts facts = NO_FACTS;

	for (int i = 0; i < names->count; i++)
	{
		JsonValue *name = &names->members[i];

		if (path->depth == 0 && list_length(facts.keys) < MAX_KEYS &&
			!is_common(deriver->sample, &(KeyPath){path, *name, 1}, NULL))
			facts.keys = lappend(facts.keys, name);
		if (deriver->fuel > 0)
			derive_child(deriver, &facts, *name,
						 blocks_of_member(deriver, steps, *name), path);
	}
	return close_container(facts, KIND_OBJECT);
}

/* How many of a step's blocks, from the first, some item is sure to pass. */
static int
count_sure_items(const Instruction *step, int64 min_items)
{
	if (step->op == OP_CONTAINS)
		return step->contains.matches.min > 0;
	if (step->op == OP_ITEMS)
		return step->size.min < min_items;
	return step->op == OP_TUPLE ? (int) Min(step->nblocks, min_items) : 0;
}

static Facts
derive_array(Deriver *deriver, const List *steps, const KeyPath *path)
{
	Facts facts = NO_FACTS;
	int64 min_items = 0;
	ListCell *cell;

	foreach(cell, steps)
	{
		const Instruction *step = lfirst(cell);

		if (step->op == OP_COUNT && (step->kinds & ARRAYS) != 0)
			min_items = Max(min_items, step->size.min);
	}
	foreach(cell, steps)
	{
		const Instruction *step = lfirst(cell);

		for (int i = 0;
			 i < count_sure_items(step, min_items) && deriver->fuel > 0; i++)
			derive_child(deriver, &facts, JSON_ABSENT,
						 list_make1(step->blocks[i]), path);
	}
	return close_container(facts, KIND_ARRAY);
}

/* From all but the unions. */
static Facts
derive_by_kind(Deriver *deriver, const List *steps, int kinds,
			   const KeyPath *path)
{
	Facts facts = IMPOSSIBLE;
	List *listed = derive_listed(deriver, steps, path);

	if (listed != NIL)
		return (Facts){false, listed, NIL};
	if ((kinds & ~(NULLS | ARRAYS | OBJECTS)) != 0)
		return NO_FACTS;

	if (kinds & OBJECTS)
		facts = derive_object(deriver, steps, path);
	if (kinds & ARRAYS)
		facts = either(facts, derive_array(deriver, steps, path));
	if (kinds & NULLS)
		facts = either(facts, (Facts){false, list_make1("null"), NIL});
	return facts;
}

/* Must a value of any of these kinds pass one of the step's blocks? */
static bool
offers_choice(const Instruction *step, int kinds)
{
	return (is_union(step) || step->op == OP_DISPATCH) &&
		   (kinds & ~step->kinds) == 0 && step->nblocks <= MAX_ARMS;
}

/* "rest" are the steps beside the union. */
static Facts
derive_union(Deriver *deriver, const Instruction *step, const List *rest,
			 const KeyPath *path)
{
	Facts facts = IMPOSSIBLE;

	for (int i = 0; i < step->nblocks && !says_nothing(facts); i++)
	{
		List *steps;

		/* In an OP_DISPATCH, that is a case that fails. */
		if (step->blocks[i] == NULL)
			continue;
		steps =
			gather_steps(deriver, list_copy(rest), list_make1(step->blocks[i]));
		facts = either(facts, derive(deriver, steps, path));
	}

	/* The arms may have had too many fragments between them. */
	if (!facts.is_impossible && facts.fragments == NIL)
	{
		Facts without = derive(deriver, rest, path);

		if (without.is_impossible || facts.keys == NIL)
			return without;
		facts.fragments = without.fragments;
	}
	return facts;
}

/* What is known of a value, at the end of the path, that passes the steps. */
static Facts
derive(Deriver *deriver, const List *steps, const KeyPath *path)
{
	int kinds = ALL_KINDS;
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	deriver->fuel -= 1 + list_length(steps) / 8;
	if (deriver->fuel <= 0 || stack_is_too_deep())
		return NO_FACTS;

	foreach(cell, steps)
		kinds &= kinds_passing(lfirst(cell));
	if (kinds == 0)
		return IMPOSSIBLE;

	for (int i = 0; i < list_length(steps) && deriver->reach.enters_unions; i++)
	{
		if (offers_choice(list_nth(steps, i), kinds))
			return derive_union(deriver, list_nth(steps, i),
								list_delete_nth_cell(list_copy(steps), i),
								path);
	}
	return derive_by_kind(deriver, steps, kinds, path);
}

/* Does containing any one of the fragments mean having the key? */
static bool
all_have_key(const List *fragments, JsonValue key)
{
	ListCell *cell;

	foreach(cell, fragments)
	{
		if (!json_is_present(
				json_member(json_root(lfirst(cell)), key.data, (int) key.size)))
			return false;
	}
	return fragments != NIL;
}

static ImpliedCondition
make_condition(Facts facts)
{
	ImpliedCondition condition = {facts.is_impossible, NIL, NIL};
	ListCell *cell;

	foreach(cell, facts.fragments)
		condition.fragments =
			lappend(condition.fragments, json_parse(lfirst(cell)));
	foreach(cell, facts.keys)
	{
		JsonValue key = *(JsonValue *) lfirst(cell);

		if (key.size <= MAX_FRAGMENT_BYTES &&
			!all_have_key(condition.fragments, key))
			condition.keys = lappend(condition.keys, json_cstring(key));
	}
	return condition;
}

ImpliedCondition
derive_condition(const Program *program, const Sample *sample)
{
	Deriver deriver = {.sample = sample, .seen = block_set_create(program)};
	Facts facts = NO_FACTS;

	for (int i = 0; i < (int) lengthof(attempts) && deriver.fuel <= 0; i++)
	{
		deriver.reach = attempts[i];
		deriver.fuel = FUEL_PER_ATTEMPT;
		facts = derive(&deriver,
					   gather_steps(&deriver, NIL, list_make1(program->root)),
					   &(KeyPath){NULL, JSON_ABSENT, 0});
	}
	return make_condition(facts);
}
