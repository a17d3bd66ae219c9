/*
 * leftovers.c
 *		Saying unevaluatedProperties and unevaluatedItems in other terms.
 *
 * We list the keywords that could evaluate a child, as run/unevaluated.c would
 * find them, each with the condition on the container under which it does.
 * Then for each name, and each segment of indexes, either one of its conditions
 * holds or the unevaluated* subschema does.  For example,
 *
 *	"anyOf": [A, B], "unevaluatedProperties": false
 *
 * where only A has "properties", for "a", becomes "A holds or there is no a,
 * and there is no member with another name".
 *
 * Which children a pattern or a "contains" evaluates is not known in advance.
 * Each that is conditional needs a claim with it and one without, and so
 * doubles the size.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "reason/terms/meaning.h"

/* A keyword that evaluates some children, if the condition holds. */
typedef struct Cover
{
	Claim condition;
	Claim test;		 /* of a key, or of an item */
	SizeRange range; /* of indexes */
} Cover;

typedef struct Leftovers
{
	Meanings *meanings;
	Prover *prover;
	const Instruction *asker; /* the OP_UNEVALUATED */
	Claim demand;			  /* what its subschema says */
	Map *visits;			  /* blocks and conditions that are done */
	List *named;			  /* Covers whose test is a set of names */
	List *names;			  /* the JsonSet of each */
	List *ranges;			  /* Covers of indexes */
	List *tests;			  /* the other Covers, one for each test */
} Leftovers;

static Cover *
make_cover(Claim condition, Claim test, SizeRange range)
{
	Cover *cover = palloc(sizeof(Cover));

	*cover = (Cover){condition, test, range};
	return cover;
}

static void
add_test(Leftovers *leftovers, Claim condition, Claim test)
{
	spend(leftovers->prover, list_length(leftovers->tests));
	for (int i = 0; i < list_length(leftovers->tests); i++)
	{
		Cover *cover = list_nth(leftovers->tests, i);

		if (cover->test == test)
		{
			cover->condition =
				either_of(leftovers->prover, cover->condition, condition);
			return;
		}
	}
	leftovers->tests =
		lappend(leftovers->tests, make_cover(condition, test, ANY_SIZE));
}

static void
add_covers(Leftovers *leftovers, const Instruction *step, Claim condition)
{
	switch ((Opcode) step->op)
	{
		case OP_PROPERTIES:
			leftovers->named = lappend(
				leftovers->named,
				make_cover(condition, is_named_by(leftovers->prover, step),
						   ANY_SIZE));
			leftovers->names = lappend(leftovers->names, step->keys.names);
			break;
		case OP_PATTERN_PROPERTIES:
			add_test(leftovers, condition,
					 is_named_by(leftovers->prover, step));
			break;
		case OP_TUPLE:
		case OP_ITEMS:
			leftovers->ranges =
				lappend(leftovers->ranges,
						make_cover(condition, ALWAYS,
								   step->op == OP_ITEMS ?
									   step->size :
									   (SizeRange){0, step->nblocks - 1}));
			break;
		case OP_CONTAINS:
			if (step->contains.evaluates)
				add_test(leftovers, condition,
						 block_claim(leftovers->meanings, step->blocks[0]));
			break;
		case OP_OTHER_PROPERTIES:
		case OP_UNEVALUATED:
			if (step != leftovers->asker)
				add_test(leftovers, condition, ALWAYS);
			break;
		case OP_PROPERTY_NAMES:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_IN_PLACE_APPLICATOR:
		case ANY_FUSED:
			break;
	}
}

static void
find_covers(Leftovers *leftovers, const CodeBlock *block, Claim condition)
{
	int *visit = palloc(2 * sizeof(int));

	check_stack_depth();
	spend(leftovers->prover, 4 + block->nsteps);
	visit[0] = block->id;
	visit[1] = condition;
	if (map_get(leftovers->visits, visit, 2 * sizeof(int)) != NULL)
		return;
	map_put(leftovers->visits, visit, 2 * sizeof(int), visit);

	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];
		List *applications;

		if ((step->kinds & leftovers->asker->kinds) == 0)
			continue;
		add_covers(leftovers, step, condition);
		applications = list_applications(leftovers->meanings, step);
		for (int j = 0; j < list_length(applications); j++)
		{
			const Application *inner = list_nth(applications, j);

			find_covers(
				leftovers, inner->block,
				both_of(leftovers->prover, condition, inner->condition));
		}
	}
}

/*
 * The claim on the items in the range, or on the members with no listed name.
 * Items or keys that satisfy "covered" are known to be evaluated, and the tests
 * from "next" on may evaluate more.
 */
static Claim
demand_of_rest(Leftovers *leftovers, SizeRange range, Claim covered, int next)
{
	Prover *prover = leftovers->prover;
	const Cover *cover;
	Claim with;

	check_stack_depth();
	if (covered == ALWAYS)
		return ALWAYS;
	if (next == list_length(leftovers->tests))
		return leftovers->asker->kinds == OBJECTS ?
				   members_are(prover, negate(covered), leftovers->demand) :
				   items_are(prover, range,
							 either_of(prover, covered, leftovers->demand));

	cover = list_nth(leftovers->tests, next);
	with = demand_of_rest(leftovers, range,
						  either_of(prover, covered, cover->test), next + 1);
	if (cover->condition == ALWAYS)
		return with;
	return either_of(prover, both_of(prover, cover->condition, with),
					 demand_of_rest(leftovers, range, covered, next + 1));
}

/* The member is evaluated by one of the covers, or satisfies the subschema. */
static Claim
demand_of_name(Leftovers *leftovers, const List *covers, JsonValue name)
{
	Prover *prover = leftovers->prover;
	List *ways = NIL;

	for (int i = 0; i < list_length(covers); i++)
	{
		const Cover *cover = list_nth(covers, i);

		if (judge(prover, cover->test, name) != IS_TRUE)
			continue;
		if (cover->condition == ALWAYS)
			return ALWAYS;
		ways = lappend_int(ways, cover->condition);
	}
	return any_of(prover, lappend_int(ways, property_is(prover, name,
														leftovers->demand)));
}

static Claim
demand_of_members(Leftovers *leftovers)
{
	Prover *prover = leftovers->prover;
	List *covers = list_concat_copy(leftovers->named, leftovers->tests);
	List *claims = NIL;
	JsonSet *names;
	int count = 0;

	for (int i = 0; i < list_length(leftovers->names); i++)
		count += ((JsonSet *) list_nth(leftovers->names, i))->count;
	spend(prover, 4 * (int64) count);
	names = json_set_create(count);
	for (int i = 0; i < list_length(leftovers->names); i++)
	{
		const JsonSet *some = list_nth(leftovers->names, i);

		for (int j = 0; j < some->count; j++)
			json_set_add(names, some->members[j]);
	}
	for (int i = 0; i < names->count; i++)
		claims = lappend_int(
			claims, demand_of_name(leftovers, covers, names->members[i]));
	claims = lappend_int(
		claims,
		demand_of_rest(leftovers, ANY_SIZE,
					   is_among(prover, names->members, names->count), 0));
	return all_of(prover, claims);
}

static Claim
demand_of_items(Leftovers *leftovers)
{
	Prover *prover = leftovers->prover;
	List *claims = NIL;
	SizeRange segment = {0, -1};

	while (segment.max < PG_INT64_MAX)
	{
		List *ways = NIL;

		segment = (SizeRange){segment.max + 1, PG_INT64_MAX};
		spend(prover, list_length(leftovers->ranges));
		for (int i = 0; i < list_length(leftovers->ranges); i++)
		{
			const Cover *cover = list_nth(leftovers->ranges, i);

			if (cover->range.min > segment.min)
				segment.max = Min(segment.max, cover->range.min - 1);
			else if (cover->range.max >= segment.min)
			{
				segment.max = Min(segment.max, cover->range.max);
				ways = lappend_int(ways, cover->condition);
			}
		}
		ways = lappend_int(ways, demand_of_rest(leftovers, segment, NEVER, 0));
		claims = lappend_int(claims, any_of(prover, ways));
	}
	return all_of(prover, claims);
}

/* Exact for the values that pass the other steps of the block. */
Claim
translate_unevaluated(Meanings *meanings, const Instruction *step)
{
	Leftovers leftovers = {.meanings = meanings,
						   .prover = meanings->prover,
						   .asker = step,
						   .demand = block_claim(meanings, step->blocks[0]),
						   .visits = map_create()};

	if (leftovers.demand == ALWAYS)
		return ALWAYS;
	find_covers(&leftovers, step->owner, ALWAYS);
	return step->kinds == OBJECTS ? demand_of_members(&leftovers) :
									demand_of_items(&leftovers);
}
