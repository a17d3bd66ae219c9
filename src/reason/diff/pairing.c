/*
 * pairing.c
 *		Making each pairing once, with the aspects of its type and annotations.
 *
 * Subschemas that mean the same are paired too, since a default may have
 * changed in one.  All is allocated in the prover's memory.
 */
#include "postgres.h"

#include "json/build.h"
#include "reason/diff/pairing.h"

/* The annotations that programs act on, so that a change to one is listed. */
static const char *const watched_annotations[] = {"default", "deprecated",
												  "format"};

/* Absent if the block lacks it, or if it says no more than leaving it out. */
static JsonValue
read_annotation(const CodeBlock *block, const char *name)
{
	JsonValue value = json_field(block->source->schema, name);

	return strcmp(name, "deprecated") == 0 && value.kind != KIND_TRUE ?
			   JSON_ABSENT :
			   value;
}

bool
has_watched_annotation(const CodeBlock *block)
{
	for (Size i = 0; i < lengthof(watched_annotations); i++)
	{
		if (json_is_present(read_annotation(block, watched_annotations[i])))
			return true;
	}
	return false;
}

/* What a block refers to, if it says nothing else that matters to a diff. */
static const CodeBlock *
skip_bare_references(const CodeBlock *block)
{
	for (;;)
	{
		const CodeBlock *target = NULL;

		for (int i = 0; i < block->nsteps; i++)
		{
			const Instruction *step = block->steps[i];

			if (OP_IS_NOTE(step->op))
				continue;
			if (target != NULL || !always_applies_blocks(step) ||
				step->nblocks != 1)
				return block;
			target = step->blocks[0];
		}
		if (target == NULL || has_watched_annotation(block))
			return block;
		block = target;
	}
}

static bool
add_conjunct(const Route *route, void *blocks)
{
	*(List **) blocks = append_entry(*(List **) blocks, route->block);
	return false;
}

static List *
list_conjuncts(BlockSet *seen, const List *entries)
{
	List *blocks = NIL;
	ConjunctWalk walk = {.visitor = add_conjunct,
						 .state = &blocks,
						 .blocks_left = PG_INT32_MAX,
						 .seen = seen,
						 .kinds = ALL_KINDS};
	ListCell *cell;

	block_set_clear(seen);
	foreach(cell, entries)
		walk_conjuncts(&walk, &(Route){.block = lfirst(cell)});
	return blocks;
}

/* The entries, and all that they could apply in place, in any branch. */
static List *
list_in_place(Prover *prover, BlockSet *seen, const List *entries)
{
	List *blocks = list_copy(entries);

	block_set_clear(seen);
	for (int i = 0; i < list_length(blocks); i++)
	{
		const CodeBlock *block = list_nth(blocks, i);

		spend(prover, 4 + block->nsteps);
		for (int j = 0; j < block->nsteps; j++)
		{
			const Instruction *step = block->steps[j];

			for (int k = 0; OP_IS_IN_PLACE(step->op) && k < step->nblocks; k++)
			{
				if (step->blocks[k] && block_set_add(seen, step->blocks[k]))
					blocks = lappend(blocks, step->blocks[k]);
			}
		}
	}
	return blocks;
}

/* Exact for null, true and false, and otherwise perhaps too many. */
static int
find_allowed_kinds(Prover *prover, Claim claim)
{
	int kinds = ALL_KINDS & ~passing_kinds(prover, negate(claim));

	for (JsonKind kind = KIND_FALSE; kind <= KIND_NULL; kind++)
	{
		if (truth_by_kind(prover, claim, kind) == IS_UNKNOWN &&
			judge(prover, claim, json_make_constant(kind)) == IS_FALSE)
			kinds &= ~KIND_BIT(kind);
	}
	return kinds;
}

static Claim
entries_claim(Meanings *meanings, const List *entries)
{
	List *claims = NIL;
	ListCell *cell;

	if (list_length(entries) == 1)
		return block_claim(meanings, linitial(entries));
	foreach(cell, entries)
		claims = lappend_int(claims, block_claim(meanings, lfirst(cell)));
	return all_of(meanings->prover, claims);
}

Side
make_side(Pairer *pairer, Version version, List *entries)
{
	Meanings *meanings = pairer->comparer->meanings[version];
	Prover *prover = meanings->prover;
	Side side = {.meanings = meanings,
				 .entries = entries,
				 .blocks = list_conjuncts(&pairer->seen[version], entries),
				 .claim = entries_claim(meanings, entries)};
	ListCell *cell;

	side.kinds = find_allowed_kinds(prover, side.claim);
	foreach(cell, side.blocks)
	{
		const CodeBlock *block = lfirst(cell);

		spend(prover, 4 + block->nsteps);
		for (int i = 0; i < block->nsteps; i++)
		{
			const Instruction *step = block->steps[i];
			Spot *spot;

			if (OP_IS_NOTE(step->op) || always_applies_blocks(step))
				continue;
			spot =
				keep(prover, &(Spot){block, step, step->trail}, sizeof(Spot));
			side.steps = lappend(side.steps, spot);
			if (step->op == OP_UNEVALUATED)
				side.leftovers = lappend(side.leftovers, spot);
		}
	}
	return side;
}

/* That the value passes the side's unevaluatedProperties and -Items. */
Claim
leftovers_claim(const Side *side)
{
	List *claims = NIL;
	ListCell *cell;

	if (side->leftovers == NIL)
		return ALWAYS;
	foreach(cell, side->leftovers)
		claims = lappend_int(
			claims, step_claim(side->meanings, ((Spot *) lfirst(cell))->step));
	return all_of(side->meanings->prover, claims);
}

/*
 * The blocks in all of a side's branches, and those around it if it is a branch
 * itself.  What moves among these has not been added or removed.
 */
List *
nearby_blocks(Pairer *pairer, Pairing *pairing, Version version)
{
	Side *side = &pairing->sides[version];

	if (side->nearby == NIL)
	{
		side->nearby = list_in_place(pairer->prover, &pairer->seen[version],
									 side->entries);
		for (const Pairing *outer = pairing->outer; outer != NULL;
			 outer = outer->outer)
			side->nearby =
				list_concat(side->nearby, outer->sides[version].blocks);
	}
	spend(pairer->prover, 1 + list_length(side->nearby));
	return side->nearby;
}

static bool
has_leftovers(const Pairing *pairing)
{
	return pairing != NULL && (pairing->sides[OLD_VERSION].leftovers != NIL ||
							   pairing->sides[NEW_VERSION].leftovers != NIL);
}

/* Finds or adds a pairing.  A new one gets its aspects later. */
static Pairing *
find_pairing(Pairer *pairer, List *const entries[2], const Pairing *outer)
{
	const void *marker = has_leftovers(outer) ? outer : NULL;
	Size size = (list_length(entries[0]) + list_length(entries[1]) + 2) *
				sizeof(void *);
	const void **key = keep(pairer->prover, NULL, size);
	const void **next = key;
	Pairing *pairing;
	ListCell *cell;

	for_each_version(version)
	{
		foreach(cell, entries[version])
			*next++ = skip_bare_references(lfirst(cell));
		*next++ = marker;
	}
	pairing = map_get(pairer->known, key, size);
	if (pairing != NULL)
		return pairing;

	pairing = keep(pairer->prover, NULL, sizeof(Pairing));
	pairing->outer = outer;
	for_each_version(version)
	{
		Side *side = &pairing->sides[version];
		List *targets = NIL;

		foreach(cell, entries[version])
			targets = append_entry(targets, skip_bare_references(lfirst(cell)));
		*side = make_side(pairer, version, targets);

		/* A property that a branch gains is no longer an unevaluated one. */
		if (marker != NULL)
		{
			side->leftovers =
				list_concat(side->leftovers, outer->sides[version].leftovers);
			side->claim =
				both_of(pairer->prover, side->claim, leftovers_claim(side));
		}
	}
	map_put(pairer->known, key, size, pairing);
	pairer->pairings = lappend(pairer->pairings, pairing);
	return pairing;
}

Aspect *
add_aspect(Pairer *pairer, Pairing *owner, AspectKind kind)
{
	Aspect *aspect =
		keep(pairer->prover,
			 &(Aspect){.kind = kind, .owner = owner, .faults = {NEVER, NEVER}},
			 sizeof(Aspect));

	owner->aspects = lappend(owner->aspects, aspect);
	return aspect;
}

/*
 * From a fault of the value that an aspect leads to, makes one of the owner's
 * value: "is above 5" becomes "has an "a" that is above 5".
 */
Claim
lift_fault(Prover *prover, const Aspect *aspect, Version refuser, Claim fault)
{
	switch (aspect->kind)
	{
		case ASPECT_PROPERTY:
			return negate(property_is(prover, aspect->name, negate(fault)));
		case ASPECT_MEMBERS:
			return negate(
				members_are(prover, aspect->scopes[refuser], negate(fault)));
		case ASPECT_ITEMS:
			return negate(items_are(prover, aspect->items, negate(fault)));
		case ASPECT_BRANCH:
			return both_of(prover, aspect->scopes[refuser], fault);
		case ASPECT_TYPE:
		case ASPECT_RULE:
		case ASPECT_ANNOTATION:
			break;
	}
	return fault;
}

/* Gives an aspect, complete but for that, its inner pairing and its faults. */
void
lead_into(Pairer *pairer, Aspect *aspect, List *const entries[2])
{
	List *blocks[2];

	aspect->inner = find_pairing(
		pairer, entries, aspect->kind == ASPECT_BRANCH ? aspect->owner : NULL);
	for_each_version(version)
		blocks[version] =
			stays_in_place(aspect->inner) ?
				aspect->inner->sides[version].blocks :
				list_conjuncts(&pairer->seen[version], entries[version]);
	aspect->referrer = find_edited_reference(pairer, blocks);
	if (!sides_differ(aspect->owner) || !sides_differ(aspect->inner))
		return;
	for_each_version(version)
		aspect->faults[version] =
			lift_fault(pairer->prover, aspect, version,
					   negate(aspect->inner->sides[version].claim));
}

/* The last is a $ref or allOf that "nullable" lets null pass by. */
static bool
limits_kinds(const Instruction *step)
{
	return step->op == OP_TYPE || lists_values(step) || is_conjunction(step);
}

/* The keyword that limits a side's types, if any. */
static Spot
find_type_spot(const Side *side)
{
	Spot found = {0};
	ListCell *cell;

	foreach(cell, side->steps)
	{
		const Spot *spot = lfirst(cell);

		if (limits_kinds(spot->step))
			return *spot;
		if (has_alternatives(spot->step))
			found = *spot;
	}
	if (found.block == NULL && side->kinds != ALL_KINDS)
		return block_spot(linitial(side->entries));
	return found;
}

static void
pair_types(Pairer *pairer, Pairing *pairing)
{
	Prover *prover = pairer->prover;
	Claim claims[2];
	Aspect *aspect;

	for_each_version(version)
	{
		const Side *side = &pairing->sides[version];

		claims[version] = is_of_kind(prover, side->kinds);
		for (int i = list_length(side->steps) - 1; i >= 0; i--)
		{
			const Spot *spot = list_nth(side->steps, i);

			/* An integer is not a kind of its own. */
			if (spot->step->op == OP_TYPE)
				claims[version] =
					both_of(prover, claims[version],
							if_kind(prover, NUMBERS,
									step_claim(side->meanings, spot->step)));
		}
	}
	if (claims[OLD_VERSION] == claims[NEW_VERSION])
		return;
	aspect = add_aspect(pairer, pairing, ASPECT_TYPE);
	aspect->is_last_resort = true;
	for_each_version(version)
	{
		nearby_blocks(pairer, pairing, version); /* for word_change() */
		aspect->spots[version] = find_type_spot(&pairing->sides[version]);
		aspect->faults[version] = negate(claims[version]);
	}
}

static const CodeBlock *
find_annotated(const List *blocks, const char *name)
{
	ListCell *cell;

	foreach(cell, blocks)
	{
		if (json_is_present(read_annotation(lfirst(cell), name)))
			return lfirst(cell);
	}
	return NULL;
}

static bool
asserts_format(const CodeBlock *block)
{
	for (int i = 0; block != NULL && i < block->nsteps; i++)
	{
		if (block->steps[i]->op == OP_FORMAT)
			return true;
	}
	return false;
}

static void
pair_annotation(Pairer *pairer, Pairing *pairing, const char *name)
{
	const CodeBlock *old = find_annotated(pairing->sides[0].blocks, name);
	const CodeBlock *new = find_annotated(pairing->sides[1].blocks, name);
	Aspect *aspect;

	if (old == NULL && new == NULL)
		return;
	if (old != NULL && new != NULL ?
			json_equal(read_annotation(old, name), read_annotation(new, name)) :
			find_annotated(
				nearby_blocks(pairer, pairing, old ? NEW_VERSION : OLD_VERSION),
				name) != NULL)
		return;
	if (strcmp(name, "format") == 0 &&
		(asserts_format(old) || asserts_format(new)))
		return;

	aspect = add_aspect(pairer, pairing, ASPECT_ANNOTATION);
	aspect->name = json_make_string(name, strlen(name));
	for_each_version(version)
	{
		const CodeBlock *block = version == OLD_VERSION ? old : new;

		if (block != NULL)
			aspect->spots[version] =
				(Spot){block, NULL,
					   json_trail_extend(block->source->trail, name,
										 (int) strlen(name))};
	}
}

/* Could a fault of the other aspect be why a last resort has one? */
static bool
may_explain(const Aspect *other, const Aspect *aspect, Version version)
{
	const Instruction *step = aspect->spots[version].step;

	if (aspect->kind == ASPECT_TYPE)
		return other->kind == ASPECT_BRANCH ||
			   (other->kind == ASPECT_RULE &&
				other->spots[version].step == step);
	if (step->op == OP_REQUIRED)
		return json_is_present(other->other_name);
	if (step->op == OP_UNEVALUATED)
		return other->kind != ASPECT_TYPE && other->kind != ASPECT_RULE;
	return other->kind == ASPECT_BRANCH;
}

/* A union whose branch was narrowed has not changed a second time. */
static void
subtract_explained(Prover *prover, Aspect *aspect, Version version)
{
	List *claims = list_make1_int(aspect->faults[version]);
	ListCell *cell;

	if (aspect->faults[version] == NEVER)
		return;
	spend(prover, list_length(aspect->owner->aspects) / 4);
	foreach(cell, aspect->owner->aspects)
	{
		const Aspect *other = lfirst(cell);

		if (may_explain(other, aspect, version))
			claims = lappend_int(claims, negate(other->faults[version]));
	}
	aspect->faults[version] = all_of(prover, claims);
}

static void
fill_pairing(Pairer *pairer, Pairing *pairing)
{
	ListCell *cell;

	if (sides_differ(pairing))
		pair_types(pairer, pairing);
	for (Size i = 0; i < lengthof(watched_annotations); i++)
		pair_annotation(pairer, pairing, watched_annotations[i]);
	if (shared_kinds(pairing) != 0 && pair_with_union(pairer, pairing))
		return;
	pair_rules(pairer, pairing);
	if (shared_kinds(pairing) & OBJECTS)
		pair_members(pairer, pairing);
	if (shared_kinds(pairing) & ARRAYS)
		pair_items(pairer, pairing);
	foreach(cell, pairing->aspects)
	{
		if (!((Aspect *) lfirst(cell))->is_last_resort)
			continue;
		for_each_version(version)
			subtract_explained(pairer->prover, lfirst(cell), version);
	}
}

/* Returns the pairing of the two roots.  For use within an attempt. */
Pairing *
pair_versions(Comparer *comparer)
{
	MemoryContext caller = MemoryContextSwitchTo(comparer->prover->context);
	Pairer pairer = {.comparer = comparer,
					 .prover = comparer->prover,
					 .known = map_create()};
	List *roots[2] = {list_make1(comparer->programs[OLD_VERSION]->root),
					  list_make1(comparer->programs[NEW_VERSION]->root)};

	for_each_version(version)
		pairer.seen[version] = block_set_create(comparer->programs[version]);
	find_pairing(&pairer, roots, NULL);
	for (int i = 0; i < list_length(pairer.pairings); i++)
		fill_pairing(&pairer, list_nth(pairer.pairings, i));
	MemoryContextSwitchTo(caller);
	return linitial(pairer.pairings);
}
