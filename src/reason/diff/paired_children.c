/*
 * paired_children.c
 *		Pairing what two versions ask of an object's members or array's items.
 *
 * Each name or index that either version lists is paired by itself, with all
 * the subschemas that apply to it.  So a property that moves from "properties"
 * to "patternProperties" still meets its counterpart.
 */
#include "postgres.h"

#include "reason/diff/pairing.h"
#include "run/applicators.h"
#include "utils/varlena.h"

/* What each version applies to some children. */
typedef struct Children
{
	List *entries[2];
	const CodeBlock *declarations[2]; /* under "properties", or NULL */
} Children;

/* A property that one version alone declares, which may have been renamed. */
typedef struct Lone
{
	Aspect *aspect;
	Claim claim;
	bool is_required;
} Lone;

/* Adds the blocks of unevaluatedProperties or unevaluatedItems. */
static List *
add_leftover_blocks(List *entries, const Side *side, int kinds)
{
	ListCell *cell;

	foreach(cell, side->leftovers)
	{
		const Instruction *step = ((Spot *) lfirst(cell))->step;

		if (step->kinds == kinds)
			entries = lappend(entries, step->blocks[0]);
	}
	return entries;
}

static bool
is_declared_nearby(Pairer *pairer, Pairing *pairing, Version version,
				   JsonValue name)
{
	ListCell *cell;

	foreach(cell, nearby_blocks(pairer, pairing, version))
	{
		const CodeBlock *block = lfirst(cell);

		for (int i = 0; i < block->nsteps; i++)
		{
			if (block->steps[i]->op == OP_PROPERTIES &&
				json_set_find(block->steps[i]->keys.names, name) >= 0)
				return true;
		}
	}
	return false;
}

/* A property whose schema is false is forbidden rather than declared. */
static void
find_member_blocks(const Side *side, JsonValue name, List **entries,
				   const CodeBlock **declaration)
{
	Prover *prover = side->meanings->prover;
	ListCell *cell;

	spend(prover, 1 + list_length(side->steps));
	foreach(cell, side->steps)
	{
		const Instruction *step = ((Spot *) lfirst(cell))->step;
		int index = step->op == OP_PROPERTIES ?
						json_set_find(step->keys.names, name) :
						-1;

		if (index >= 0)
		{
			*entries = lappend(*entries, step->blocks[index]);
			if (*declaration == NULL &&
				block_claim(side->meanings, step->blocks[index]) != NEVER)
				*declaration = step->blocks[index];
		}
		for (int i = 0; step->op == OP_PATTERN_PROPERTIES && i < step->nblocks;
			 i++)
		{
			spend(prover, 4);
			spend_on_matches(prover);
			if (string_matches(step->keys.patterns[i], name))
				*entries = lappend(*entries, step->blocks[i]);
		}
		if (step->op == OP_OTHER_PROPERTIES && !is_named_or_matched(step, name))
			*entries = lappend(*entries, step->blocks[0]);
	}
}

/* Is it one subschema, unedited and with none beneath it?  Most are. */
static bool
is_unchanged_leaf(const Pairing *pairing, List *const entries[2])
{
	const CodeBlock *old;
	const CodeBlock *new;

	if (list_length(entries[0]) != 1 || list_length(entries[1]) != 1)
		return entries[0] == NIL && entries[1] == NIL;
	old = linitial(entries[OLD_VERSION]);
	new = linitial(entries[NEW_VERSION]);
	for (int i = 0; i < old->nsteps; i++)
	{
		if (OP_IS_APPLICATOR(old->steps[i]->op))
			return false;
	}
	return block_claim(pairing->sides[OLD_VERSION].meanings, old) ==
			   block_claim(pairing->sides[NEW_VERSION].meanings, new) &&
		   json_equal(old->source->schema, new->source->schema);
}

static bool
side_requires(const Side *side, JsonValue name)
{
	ListCell *cell;

	foreach(cell, side->steps)
	{
		const Instruction *step = ((Spot *) lfirst(cell))->step;

		if (step->op == OP_REQUIRED && requires_all(step) &&
			!json_is_present(step->value) &&
			json_set_find(step->required.names, name) >= 0)
			return true;
	}
	return false;
}

/* A property that one version alone declares is a change, whatever is in it. */
static Lone *
add_lone_property(Pairer *pairer, Aspect *aspect, const Children *children,
				  Version owner)
{
	const CodeBlock *declaration = children->declarations[owner];
	Lone lone = {aspect,
				 block_claim(pairer->comparer->meanings[owner], declaration),
				 side_requires(&aspect->owner->sides[owner], aspect->name)};

	aspect->spots[owner] = block_spot(declaration);
	for_each_version(version)
	{
		Side side = make_side(pairer, version, children->entries[version]);

		aspect->faults[version] =
			lift_fault(pairer->prover, aspect, version, negate(side.claim));
	}
	return keep(pairer->prover, &lone, sizeof(Lone));
}

/* Adds to lones[] if just one version declares the property. */
static void
pair_property(Pairer *pairer, Pairing *pairing, JsonValue name, List *lones[2])
{
	Children children = {0};
	bool has_moved = false;
	bool is_lone;
	Aspect *aspect;
	Version owner;

	for_each_version(version)
	{
		const Side *side = &pairing->sides[version];

		find_member_blocks(side, name, &children.entries[version],
						   &children.declarations[version]);
		if (children.entries[version] != NIL)
			continue;
		if (is_declared_nearby(pairer, pairing, version, name))
			has_moved = true;
		else
			children.entries[version] = add_leftover_blocks(NIL, side, OBJECTS);
	}
	owner = children.declarations[OLD_VERSION] ? OLD_VERSION : NEW_VERSION;
	is_lone = !has_moved && children.declarations[owner] != NULL &&
			  children.declarations[other_version(owner)] == NULL;
	if (!is_lone && is_unchanged_leaf(pairing, children.entries))
		return;

	aspect = add_aspect(pairer, pairing, ASPECT_PROPERTY);
	aspect->name = name;
	aspect->has_moved = has_moved;
	if (is_lone)
		lones[owner] = lappend(
			lones[owner], add_lone_property(pairer, aspect, &children, owner));
	else
		lead_into(pairer, aspect, children.entries);
}

/* Of the new ones with the same schema and "required", the closest in name. */
static Aspect *
find_new_name(Prover *prover, const Lone *gone, const List *added)
{
	JsonValue name = gone->aspect->name;
	Aspect *best = NULL;
	int least = PG_INT32_MAX;
	ListCell *cell;

	spend(prover, list_length(added));
	foreach(cell, added)
	{
		const Lone *lone = lfirst(cell);
		JsonValue other = lone->aspect->name;
		int edits;

		if (lone->claim != gone->claim ||
			lone->is_required != gone->is_required ||
			json_is_present(lone->aspect->other_name))
			continue;
		spend(prover, 4 + (int64) name.size * other.size / 16);
		edits = varstr_levenshtein(name.data, (int) name.size, other.data,
								   (int) other.size, 1, 1, 1, true);
		if (edits < least)
		{
			least = edits;
			best = lone->aspect;
		}
	}
	return best;
}

/* That the old name was required and the new one is, is part of the rename. */
static void
mark_rename(Pairing *pairing, Aspect *gone, Aspect *added)
{
	ListCell *cell;

	gone->other_name = added->name;
	added->other_name = gone->name;
	foreach(cell, pairing->aspects)
	{
		Aspect *rule = lfirst(cell);

		if (rule->kind == ASPECT_RULE && json_is_present(rule->name) &&
			(json_equal(rule->name, gone->name) ||
			 json_equal(rule->name, added->name)))
			rule->is_last_resort = true;
	}
}

/* For members or items that have no name.  Closing or opening is one change. */
static void
pair_unnamed(Pairer *pairer, Aspect *aspect, List *const entries[2])
{
	lead_into(pairer, aspect, entries);
	if (aspect->inner->sides[OLD_VERSION].kinds != 0 &&
		aspect->inner->sides[NEW_VERSION].kinds != 0)
		return;
	aspect->inner = NULL;
	for_each_version(version)
	{
		if (entries[version] != NIL)
			aspect->spots[version] = block_spot(linitial(entries[version]));
	}
}

/* What one version says of keys that "properties" does not list. */
typedef struct KeyRules
{
	List *patterns; /* Claims about a key */
	List *blocks;	/* one for each */
	List *others;	/* the blocks for a key that matches none */
} KeyRules;

static KeyRules
read_key_rules(const Side *side)
{
	KeyRules rules = {0};
	ListCell *cell;

	foreach(cell, side->steps)
	{
		const Instruction *step = ((Spot *) lfirst(cell))->step;

		if (step->op == OP_OTHER_PROPERTIES)
			rules.others = lappend(rules.others, step->blocks[0]);
		for (int i = 0; step->op == OP_PATTERN_PROPERTIES && i < step->nblocks;
			 i++)
		{
			rules.blocks = lappend(rules.blocks, step->blocks[i]);
			rules.patterns = lappend_int(
				rules.patterns, matches_pattern(side->meanings->prover,
												step->keys.patterns[i]));
		}
	}
	if (rules.others == NIL)
		rules.others = add_leftover_blocks(NIL, side, OBJECTS);
	return rules;
}

/* For the unlisted keys that meet a claim: one pattern, or that none matches.
 */
static void
pair_keys(Pairer *pairer, Pairing *pairing, const KeyRules rules[2],
		  const JsonSet *names, Claim keys)
{
	Prover *prover = pairer->prover;
	List *entries[2] = {NIL, NIL};
	JsonValue pattern = JSON_ABSENT;
	bool has_pattern[2];
	Aspect *aspect;

	for_each_version(version)
	{
		spend(prover, 1 + list_length(rules[version].patterns));
		for (int i = 0; i < list_length(rules[version].patterns); i++)
		{
			const CodeBlock *block = list_nth(rules[version].blocks, i);

			if (list_nth_int(rules[version].patterns, i) != keys)
				continue;
			entries[version] = append_entry(entries[version], block);
			pattern = json_trail_key(block->source->trail);
		}
		has_pattern[version] = entries[version] != NIL;
		if (!has_pattern[version])
			entries[version] = rules[version].others;
	}
	if (is_unchanged_leaf(pairing, entries))
		return;

	aspect = add_aspect(pairer, pairing, ASPECT_MEMBERS);
	aspect->name = pattern;
	keys = both_of(prover, keys,
				   negate(is_among(prover, names->members, names->count)));
	for_each_version(version)
		aspect->scopes[version] =
			has_pattern[version] ?
				keys :
				both_of(prover, keys,
						negate(any_of(prover, rules[version].patterns)));
	pair_unnamed(pairer, aspect, entries);
}

static void
pair_unlisted(Pairer *pairer, Pairing *pairing, const JsonSet *names)
{
	KeyRules rules[2] = {read_key_rules(&pairing->sides[OLD_VERSION]),
						 read_key_rules(&pairing->sides[NEW_VERSION])};
	List *patterns = list_union_int(rules[0].patterns, rules[1].patterns);
	ListCell *cell;

	foreach(cell, patterns)
		pair_keys(pairer, pairing, rules, names, lfirst_int(cell));
	pair_keys(pairer, pairing, rules, names,
			  negate(any_of(pairer->prover, patterns)));
}

/* The names that either version lists under "properties". */
static JsonSet *
gather_listed_names(Prover *prover, const Pairing *pairing)
{
	List *sets = NIL;
	int count = 0;
	JsonSet *names;
	ListCell *cell;

	foreach(cell,
			list_concat_copy(pairing->sides[0].steps, pairing->sides[1].steps))
	{
		const Instruction *step = ((Spot *) lfirst(cell))->step;

		if (step->op == OP_PROPERTIES)
		{
			sets = lappend(sets, step->keys.names);
			count += step->nblocks;
		}
	}
	spend(prover, 8 + 12 * (int64) count);
	names = json_set_create(count);
	foreach(cell, sets)
	{
		const JsonSet *set = lfirst(cell);

		for (int i = 0; i < set->count; i++)
			json_set_add(names, set->members[i]);
	}
	return names;
}

void
pair_members(Pairer *pairer, Pairing *pairing)
{
	JsonSet *names = gather_listed_names(pairer->prover, pairing);
	List *lones[2] = {NIL, NIL};
	ListCell *cell;

	pair_unlisted(pairer, pairing, names);
	for (int i = 0; i < names->count; i++)
		pair_property(pairer, pairing, names->members[i], lones);
	foreach(cell, lones[OLD_VERSION])
	{
		const Lone *gone = lfirst(cell);
		Aspect *added = find_new_name(pairer->prover, gone, lones[NEW_VERSION]);

		spend(pairer->prover, list_length(pairing->aspects) / 4);
		if (added != NULL)
			mark_rename(pairing, gone->aspect, added);
	}
}

/* Also shortens *range, so that the same blocks apply to all of it. */
static List *
find_item_blocks(const Side *side, SizeRange *range)
{
	List *entries = NIL;
	ListCell *cell;

	spend(side->meanings->prover, 1 + list_length(side->steps));
	foreach(cell, side->steps)
	{
		const Instruction *step = ((Spot *) lfirst(cell))->step;

		if (step->op == OP_TUPLE && range->min < step->nblocks)
		{
			entries = lappend(entries, step->blocks[range->min]);
			range->max = range->min;
		}
		else if (step->op == OP_ITEMS && range->min < step->size.min)
			range->max = Min(range->max, step->size.min - 1);
		else if (step->op == OP_ITEMS && range->min <= step->size.max)
		{
			entries = lappend(entries, step->blocks[0]);
			range->max = Min(range->max, step->size.max);
		}
	}
	return entries != NIL ? entries : add_leftover_blocks(NIL, side, ARRAYS);
}

void
pair_items(Pairer *pairer, Pairing *pairing)
{
	for (SizeRange range = ANY_SIZE;;
		 range = (SizeRange){range.max + 1, PG_INT64_MAX})
	{
		List *entries[2];

		for_each_version(version)
			entries[version] =
				find_item_blocks(&pairing->sides[version], &range);
		if (!is_unchanged_leaf(pairing, entries))
		{
			Aspect *aspect = add_aspect(pairer, pairing, ASPECT_ITEMS);

			aspect->items = range;
			pair_unnamed(pairer, aspect, entries);
		}
		if (range.max == PG_INT64_MAX)
			break;
	}
}
