/*
 * named_branches.c
 *		The branches of a union that an OpenAPI "discriminator" names.
 *
 * Even where a discriminator has no effect on the verdict, it says which branch
 * was meant: {"kind": "Cat"} means the one that refers to ".../Cat".  A wrong
 * guess only makes a report less helpful, so names are matched more loosely
 * here than in schema/branch_tags.c, whose choice decides verdicts.
 */
#include "postgres.h"

#include "json/discriminator.h"
#include "miscadmin.h"
#include "report/demands.h"
#include "report/reporter.h"
#include "text/uri.h"

/* A base type's discriminator is looked for under this many branches. */
#define MAX_BASES_ASKED 4
#define MAX_DISCRIMINATORS 4

typedef struct DiscriminatorSearch
{
	JsonValue object;
	Discriminator found[MAX_DISCRIMINATORS];
	int count;
} DiscriminatorSearch;

/* How well a branch fits a name.  The higher, the better. */
typedef enum NameFit
{
	FIT_NONE,
	FIT_BY_LAST_SEGMENT,
	FIT_EXACT
} NameFit;

/* Notes the block's discriminator, if the object has a string for it. */
static void
note_discriminator(DiscriminatorSearch *search, const CodeBlock *block)
{
	Discriminator found;

	if (search->count == MAX_DISCRIMINATORS ||
		!read_discriminator(block->source->schema, &found) ||
		json_member_named(search->object, found.key).kind != KIND_STRING)
		return;
	for (int i = 0; i < search->count; i++)
	{
		if (search->found[i].key.data == found.key.data)
			return;
	}
	search->found[search->count++] = found;
}

static bool
note_bases(const Instruction *step, void *state)
{
	for (int i = 0; always_applies_blocks(step) && i < step->nblocks; i++)
		note_discriminator(state, step->blocks[i]);
	return false;
}

static NameFit
fit_reference(const Instruction *step, JsonValue name)
{
	if (step->op != OP_REF)
		return FIT_NONE;
	if (json_equal(step->value, name))
		return FIT_EXACT;
	if (!json_equal(json_reference_name(step->value),
					json_reference_name(name)))
		return FIT_NONE;

	/* As for the compiler, "./cat.yaml" and "cat.yaml" are one. */
	if (step->value.size > 0 && step->value.data[0] != '#' &&
		strcmp(uri_normalize(json_cstring(step->value)),
			   uri_normalize(json_cstring(name))) == 0)
		return FIT_EXACT;
	return FIT_BY_LAST_SEGMENT;
}

/*
 * The best fit among the references that lead from the union's block, "top", to
 * the branch, and the branch's own $ref.
 */
static NameFit
fit_branch(const Route *top, const Route *branch, JsonValue name)
{
	NameFit best = FIT_NONE;

	CHECK_FOR_INTERRUPTS();
	for (const Route *route = branch; route != top; route = route->up)
		best = Max(best, fit_reference(route->step, name));

	/* If a $ref led here, the block's own $ref names its base, not it. */
	for (int i = 0; branch->step->op != OP_REF && i < branch->block->nsteps;
		 i++)
		best = Max(best, fit_reference(branch->block->steps[i], name));
	return best;
}

/* NIL if the name fits none. */
static List *
filter_by_name(const Route *top, const List *branches, JsonValue name)
{
	NameFit best = FIT_BY_LAST_SEGMENT;
	List *kept = NIL;
	ListCell *cell;

	foreach(cell, branches)
	{
		NameFit fit = fit_branch(top, lfirst(cell), name);

		if (fit > best)
			kept = NIL;
		if (fit >= best)
			kept = lappend(kept, lfirst(cell));
		best = Max(best, fit);
	}
	return kept;
}

/*
 * Of the branches of a union in the block of "top", those that discriminators
 * leave for the current object.  "key" is set to the property of the first
 * discriminator, or is absent if there is none.
 */
List *
find_named_branches(const Evaluation *run, const Route *top, List *branches,
					JsonValue *key)
{
	DiscriminatorSearch search = {.object = run->place->value};

	note_discriminator(&search, top->block);
	for (int i = 0; i < list_length(branches); i++)
	{
		const Route *branch = list_nth(branches, i);

		CHECK_FOR_INTERRUPTS();
		for (const Route *route = branch->up; route != top; route = route->up)
			note_discriminator(&search, route->block);
		if (i >= MAX_BASES_ASKED)
			continue;
		note_discriminator(&search, branch->block);
		search_steps(branch->block, note_bases, &search);
	}

	*key = search.count > 0 ? search.found[0].key : JSON_ABSENT;
	for (int i = 0; i < search.count; i++)
	{
		const Discriminator *found = &search.found[i];
		JsonValue tag = json_member_named(search.object, found->key);
		JsonValue target =
			json_member(found->mapping, tag.data, (int) tag.size);
		List *named = filter_by_name(top, branches,
									 target.kind == KIND_STRING ? target : tag);

		if (named != NIL)
			branches = named;
	}
	return branches;
}
