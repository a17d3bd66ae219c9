/*
 * declared.c
 *		The claim that a document has only the properties that are declared.
 *
 * This is what declared_only assumes of a document.  Under {"properties": {"a":
 * {}}} it rules out {"b": 1}, though the schema does not.
 *
 * A site is a place in a document, identified by all the blocks that could
 * apply there, in any branch.  Every name or pattern that one of them mentions
 * counts as declared at the site: an "allOf" of one schema with "a" and one
 * with "b" allows both.  An object is limited to those names if a block with
 * "properties" applies to it, and none applies that has a rule for other
 * members, such as "additionalProperties".  A rule that allows anything is no
 * rule.  Nor is an object limited if its schema needs undeclared members, as
 * {"properties": {"a": {}}, "minProperties": 2} does: an assumption that no
 * object meets would prove anything about objects.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "reason/proof/solve.h"
#include "reason/terms/meaning.h"
#include "run/applicators.h"

typedef struct Site
{
	List *entries; /* the blocks that its parent applies to it, by id */
	List *blocks;  /* with all that they lead to in place */
	List *steps;   /* of those, but for notes and what applies in place */
	bool is_fixed; /* exempt: see spells_out_members() */
	Claim named;   /* holds of the keys that "properties" lists */
	Claim closed;  /* what is claimed if some block declares properties */
	Map *claims;   /* a block's id to its Declaration */
} Site;

/* What is claimed of a value at a site, if the block applies to it. */
typedef struct Declaration
{
	const CodeBlock *block;
	Site *site;
	Claim claim; /* a stand-in */
} Declaration;

typedef struct Declarer
{
	Meanings *meanings;
	Prover *prover;
	Map *sites;			/* by the ids of their entries */
	List *declarations; /* in the order in which they are filled */
	Claim *openness;	/* by block: see says_of_others(); -1 if not known */
	int *gathered_for;	/* by block: the last site that took its steps */
	int nsites;
} Declarer;

static bool
is_about_others(Meanings *meanings, const Instruction *step)
{
	switch ((Opcode) step->op)
	{
		case OP_OTHER_PROPERTIES:
		case OP_PROPERTY_NAMES:
		case OP_UNEVALUATED:
			return (step->kinds & OBJECTS) != 0 &&
				   block_claim(meanings, step->blocks[0]) != ALWAYS;
		case OP_PROPERTIES:
		case OP_PATTERN_PROPERTIES:
		case OP_TUPLE:
		case OP_ITEMS:
		case OP_CONTAINS:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_IN_PLACE_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	return false;
}

/* Holds if the block, or one that it applies, has a rule for other members. */
static Claim
says_of_others(Declarer *declarer, const CodeBlock *block)
{
	Prover *prover = declarer->prover;
	List *ways = NIL;

	check_stack_depth();
	if (declarer->openness[block->id] >= 0)
		return declarer->openness[block->id];
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];
		List *applications = step->kinds & OBJECTS ?
								 list_applications(declarer->meanings, step) :
								 NIL;

		if (is_about_others(declarer->meanings, step))
			ways = lappend_int(ways, ALWAYS);
		for (int j = 0; j < list_length(applications); j++)
		{
			const Application *inner = list_nth(applications, j);

			ways = lappend_int(ways,
							   both_of(prover, inner->condition,
									   says_of_others(declarer, inner->block)));
		}
	}
	return declarer->openness[block->id] = any_of(prover, ways);
}

static void
gather_site_steps(Declarer *declarer, Site *site, const CodeBlock *block)
{
	check_stack_depth();
	if (block == NULL || declarer->gathered_for[block->id] == declarer->nsites)
		return;
	declarer->gathered_for[block->id] = declarer->nsites;
	spend(declarer->prover, 1 + block->nsteps);
	site->blocks = lappend(site->blocks, unconstify(CodeBlock *, block));
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		if (OP_IS_NOTE(step->op))
			continue;
		if (!OP_IS_IN_PLACE(step->op))
			site->steps = lappend(site->steps, unconstify(Instruction *, step));
		for (int j = 0; OP_IS_IN_PLACE(step->op) && j < step->nblocks; j++)
			gather_site_steps(declarer, site, step->blocks[j]);
	}
}

/* Holds of the keys that a block mentions, other than in "properties". */
static Claim
is_mentioned_by(Prover *prover, const CodeBlock *block)
{
	JsonValue tag = json_field(
		json_field(block->source->schema, "discriminator"), "propertyName");
	List *ways = NIL;

	if (json_is_present(tag) && tag.kind == KIND_STRING)
		ways = list_make1_int(is_among(prover, &tag, 1));
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		if (step->op == OP_PATTERN_PROPERTIES)
			ways = lappend_int(ways, is_named_by(prover, step));
		else if (step->op == OP_PATTERN_REQUIRED)
			ways = lappend_int(ways, matches_pattern(prover, step->regex));
		else if (step->op == OP_REQUIRED)
			ways = lappend_int(ways,
							   is_among(prover, step->required.names->members,
										step->required.names->count));
		if ((step->op == OP_REQUIRED || step->op == OP_DEPENDENT ||
			 step->op == OP_DISPATCH) &&
			json_is_present(step->value))
			ways = lappend_int(ways, is_among(prover, &step->value, 1));
	}
	return ways != NIL ? any_of(prover, ways) : NEVER;
}

/* Could it ask for members with no name, by a count or by negating a rule? */
static bool
may_need_undeclared(const CodeBlock *block)
{
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		if (step->op == OP_NOT ||
			(step->op == OP_COUNT && step->kinds == OBJECTS))
			return true;
	}
	return false;
}

/* Holds where one of the site's blocks applies that no such object passes. */
static Claim
needs_undeclared(Declarer *declarer, const Site *site, Claim only_declared)
{
	Prover *prover = declarer->prover;
	List *suspects = NIL;
	List *ways = NIL;
	ListCell *cell;

	foreach(cell, site->blocks)
	{
		if (may_need_undeclared(lfirst(cell)))
			suspects = lappend(suspects, lfirst(cell));
	}
	foreach(cell, suspects != NIL ? list_concat(suspects, site->entries) : NIL)
	{
		Claim passes = block_claim(declarer->meanings, lfirst(cell));

		if (solve(prover, list_make3_int(passes, only_declared,
										 is_of_kind(prover, OBJECTS)))
				.standing == REFUTED)
			ways = lappend_int(ways, passes);
	}
	return ways != NIL ? any_of(prover, ways) : NEVER;
}

/*
 * Does the step need members that it does not declare, as "const": {"a": 1}
 * does?  Such a site is exempt, or no document would be left.
 */
static bool
spells_out_members(const Instruction *step)
{
	return (step->op == OP_CONST && json_is_container(step->value)) ||
		   (step->op == OP_ENUM && (step->set->kinds & (ARRAYS | OBJECTS))) ||
		   step->op == OP_DEEP_REQUIRED;
}

static void
describe_site(Declarer *declarer, Site *site)
{
	Prover *prover = declarer->prover;
	List *named = NIL;
	List *mentioned = NIL;
	List *ways = NIL;
	Claim only_declared;

	for (int i = 0; i < list_length(site->entries); i++)
	{
		const CodeBlock *block = list_nth(site->entries, i);

		gather_site_steps(declarer, site, block);
		ways = lappend_int(ways, both_of(prover,
										 block_claim(declarer->meanings, block),
										 says_of_others(declarer, block)));
	}
	for (int i = 0; i < list_length(site->steps); i++)
	{
		const Instruction *step = list_nth(site->steps, i);

		site->is_fixed |= spells_out_members(step);
		if (step->op == OP_PROPERTIES)
			named = lappend_int(named, is_named_by(prover, step));
	}
	for (int i = 0; i < list_length(site->blocks); i++)
		mentioned = lappend_int(
			mentioned, is_mentioned_by(prover, list_nth(site->blocks, i)));
	site->named = any_of(prover, named);
	mentioned = lappend_int(mentioned, site->named);
	only_declared =
		members_are(prover, negate(any_of(prover, mentioned)), NEVER);
	ways = lappend_int(ways, only_declared);
	ways = lappend_int(ways, needs_undeclared(declarer, site, only_declared));
	site->closed = any_of(prover, ways);
}

static int
compare_block_ids(const ListCell *a, const ListCell *b)
{
	return ((CodeBlock *) lfirst(a))->id - ((CodeBlock *) lfirst(b))->id;
}

static Site *
find_site(Declarer *declarer, List *entries)
{
	int *ids = palloc(list_length(entries) * sizeof(int));
	Size size = list_length(entries) * sizeof(int);
	Site *site;

	spend(declarer->prover, 8 + 2 * list_length(entries));
	list_sort(entries, compare_block_ids);
	for (int i = 0; i < list_length(entries); i++)
		ids[i] = ((CodeBlock *) list_nth(entries, i))->id;
	site = map_get(declarer->sites, ids, size);
	if (site == NULL)
	{
		spend(declarer->prover, 64);
		site = palloc0(sizeof(Site));
		site->entries = entries;
		site->claims = map_create();
		map_put(declarer->sites, ids, size, site);
		declarer->nsites++;
		describe_site(declarer, site);
	}
	return site;
}

/* Could a step apply its i'th block to this member, or to any unnamed one? */
static bool
may_apply_to(const Instruction *step, int i, JsonValue name)
{
	switch ((Opcode) step->op)
	{
		case OP_PROPERTIES:
		case OP_PROPERTY_NAMES:
			return false;
		case OP_PATTERN_PROPERTIES:
			return !json_is_present(name) ||
				   string_matches(step->keys.patterns[i], name);
		case OP_OTHER_PROPERTIES:
			return !json_is_present(name) || !is_named_or_matched(step, name);
		case OP_TUPLE:
		case OP_ITEMS:
		case OP_CONTAINS:
		case OP_UNEVALUATED:
			return true;
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_IN_PLACE_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	unexpected_opcode(step->op);
}

/* The site of a member, of all unnamed members, or of all items. */
static Site *
find_child_site(Declarer *declarer, const Site *site, int kinds, JsonValue name)
{
	List *entries = NIL;

	for (int i = 0; i < list_length(site->steps); i++)
	{
		const Instruction *step = list_nth(site->steps, i);
		int index = -1;

		spend(declarer->prover, 1);
		if (step->kinds != kinds)
			continue;
		if (step->op == OP_PROPERTIES && json_is_present(name))
			index = json_set_find(step->keys.names, name);
		if (index >= 0)
			entries = lappend(entries, step->blocks[index]);
		for (int j = 0; step->op != OP_PROPERTIES && j < step->nblocks; j++)
		{
			spend(declarer->prover, 4);
			spend_on_matches(declarer->prover);
			if (may_apply_to(step, j, name))
				entries = lappend(entries, step->blocks[j]);
		}
	}
	return find_site(declarer, entries);
}

/* The claim for a block at a site, as a stand-in that is filled later. */
static Claim
declare(Declarer *declarer, const CodeBlock *block, Site *site)
{
	Declaration *declaration;

	if (site->is_fixed)
		return ALWAYS;
	declaration = map_get(site->claims, &block->id, sizeof(int));
	if (declaration == NULL)
	{
		declaration = palloc(sizeof(Declaration));
		*declaration =
			(Declaration){block, site, make_stand_in(declarer->prover)};
		map_put(site->claims, &block->id, sizeof(int), declaration);
		declarer->declarations = lappend(declarer->declarations, declaration);
	}
	return declaration->claim;
}

/* Can anything be declared in the block, or in one that it leads to? */
static bool
has_subschemas(const CodeBlock *block)
{
	for (int i = 0; i < block->nsteps; i++)
	{
		if (OP_IS_APPLICATOR(block->steps[i]->op))
			return true;
	}
	return false;
}

/* The claim on the children to which a step applies its i'th block. */
static Claim
declare_children(Declarer *declarer, const Site *site, const Instruction *step,
				 int i)
{
	Prover *prover = declarer->prover;
	JsonValue name =
		step->op == OP_PROPERTIES ? step->keys.names->members[i] : JSON_ABSENT;
	Claim child;
	Claim keys = ALWAYS;

	if (step->op == OP_PROPERTY_NAMES || !has_subschemas(step->blocks[i]))
		return ALWAYS;
	child = declare(declarer, step->blocks[i],
					find_child_site(declarer, site, step->kinds, name));
	switch ((Opcode) step->op)
	{
		case OP_PROPERTIES:
			return property_is(prover, name, child);
		case OP_TUPLE:
			return items_are(prover, (SizeRange){i, i}, child);
		case OP_ITEMS:
			return items_are(prover, step->size, child);
		case OP_PATTERN_PROPERTIES:
			keys = matches_pattern(prover, step->keys.patterns[i]);
			break;
		case OP_OTHER_PROPERTIES:
			keys = negate(is_named_by(prover, step));
			break;
		case OP_CONTAINS:
		case OP_UNEVALUATED:
			/* These are about the children that pass. */
			child = either_of(
				prover, child,
				negate(block_claim(declarer->meanings, step->blocks[i])));
			if (step->kinds == ARRAYS)
				return items_are(prover, ANY_SIZE, child);
			break;
		case OP_PROPERTY_NAMES:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_IN_PLACE_APPLICATOR:
		case ANY_FUSED:
			unexpected_opcode(step->op);
	}
	return members_are(prover, both_of(prover, keys, negate(site->named)),
					   child);
}

static Claim
declare_step(Declarer *declarer, Site *site, const Instruction *step)
{
	Prover *prover = declarer->prover;
	List *applications = list_applications(declarer->meanings, step);
	List *claims = NIL;

	if (step->op == OP_PROPERTIES ||
		(step->op == OP_PATTERN_PROPERTIES && step->nblocks > 0))
		claims = list_make1_int(site->closed);
	for (int i = 0; !OP_IS_IN_PLACE(step->op) && i < step->nblocks; i++)
		claims = lappend_int(claims, declare_children(declarer, site, step, i));
	for (int i = 0; i < list_length(applications); i++)
	{
		const Application *inner = list_nth(applications, i);

		if (has_subschemas(inner->block))
			claims = lappend_int(
				claims, either_of(prover, negate(inner->condition),
								  declare(declarer, inner->block, site)));
	}
	return if_kind(prover, step->kinds, all_of(prover, claims));
}

/* For a program that has been translated. */
Claim
has_only_declared_properties(Meanings *meanings)
{
	Prover *prover = meanings->prover;
	const Program *program = meanings->program;
	Declarer declarer = {.meanings = meanings,
						 .prover = prover,
						 .sites = map_create(),
						 .openness = palloc(program->nblocks * sizeof(Claim)),
						 .gathered_for =
							 palloc0(program->nblocks * sizeof(int))};
	Claim root;

	memset(declarer.openness, -1, program->nblocks * sizeof(Claim));
	root = declare(&declarer, program->root,
				   find_site(&declarer, list_make1(program->root)));
	for (int i = 0; i < list_length(declarer.declarations); i++)
	{
		const Declaration *next = list_nth(declarer.declarations, i);
		List *claims = NIL;

		for (int j = 0; j < next->block->nsteps; j++)
		{
			if (OP_IS_APPLICATOR(next->block->steps[j]->op))
				claims =
					lappend_int(claims, declare_step(&declarer, next->site,
													 next->block->steps[j]));
		}
		fill_stand_in(prover, next->claim, all_of(prover, claims));
	}
	merge_equal_terms(prover);
	return canonical(prover, root);
}
