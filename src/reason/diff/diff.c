/*
 * diff.c
 *		Listing the changes of meaning between two versions of a schema.
 *
 * For each direction we first ask what jsonschema_compare asks: does anything
 * break?  Unless that is disproved, we walk the pairings breadth first, and ask
 * the same again of each aspect, with the added claim that the document has a
 * fault in just that respect.  If the walk finds nothing, the first answer
 * becomes a row of its own, so that the two functions cannot disagree.
 *
 * A pairing is entered once, by the shortest path through which it breaks
 * something, and again for each $ref that was edited to lead there.  A last
 * walk lists the changes that break nothing.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "miscadmin.h"
#include "reason/diff/pairing.h"
#include "reason/guess/guess.h"
#include "report/cause.h"
#include "report/detail.h"

/* Budgets for all aspects together in one direction, and for one. */
#define LISTING_STEPS 36000000
#define QUESTION_STEPS 4000000
#define QUESTION_GUESS_STEPS 400000

/* What the walk for harmless changes pays to look at an aspect. */
#define HARMLESS_STEPS 32

/* Improving examples has its own, so that it never costs a row. */
#define POLISHING_STEPS 20000000
#define ONE_POLISHING_STEPS 1000000

/* The walks for OLD_VERSION and NEW_VERSION are named by who refuses. */
#define HARMLESS_WALK 2

/* A way from the root to a pairing. */
typedef struct DiffPath
{
	const struct DiffPath *up; /* NULL at the root */
	const Aspect *via;
	Pairing *pairing;
	const CodeBlock *referrer; /* whose edited $ref led here, or NULL */
} DiffPath;

/* Does an aspect, reached by a path, break anything? */
typedef struct Question
{
	const DiffPath *path;
	const Aspect *aspect;
	BreakSearch search;
	bool is_harmless;
	char *message;
} Question;

typedef struct Differ
{
	Comparer comparer;
	MemoryContext context; /* the caller's, for the changes */
	Pairing *root;
	int64 steps;		   /* left of LISTING_STEPS */
	int64 polishing_steps; /* and of POLISHING_STEPS */
	List *changes;
	Map *entered;	 /* see find_walks() */
	Map *listed;	 /* see list_once() */
	Map *places[2];	 /* see is_edited() */
	bool has_doubts; /* has this walk listed an undecided change? */
} Differ;

/* Runs a task with at most "limit" of the steps in *pool. */
static bool
attempt_from(Prover *prover, int64 *pool, int64 limit, ProverTask task,
			 void *state)
{
	int64 steps = Min(limit, *pool);
	bool has_finished;

	*pool -= steps;
	has_finished = prover_attempt(prover, &steps, task, state);
	*pool += steps;
	return has_finished;
}

static Claim
lift_to_root(Prover *prover, const DiffPath *path, Version refuser, Claim fault)
{
	for (; path->up != NULL; path = path->up)
		fault = lift_fault(prover, path->via, refuser, fault);
	return fault;
}

static void
append_aspect_token(StringInfo out, const Aspect *aspect)
{
	if (aspect->kind == ASPECT_PROPERTY)
		json_pointer_append(out, aspect->name.data, (int) aspect->name.size);
	else if (aspect->kind == ASPECT_ITEMS &&
			 aspect->items.min == aspect->items.max)
		appendStringInfo(out, "/" INT64_FORMAT, aspect->items.min);
	else if (aspect->kind != ASPECT_BRANCH)
		appendStringInfoString(out, "/*");
}

/* A property's change is at the property, and any other at its owner. */
static char *
spell_instance_path(const DiffPath *path, const Aspect *aspect)
{
	List *aspects = NIL;
	StringInfoData out;

	if (aspect->kind == ASPECT_PROPERTY)
		aspects = list_make1(unconstify(Aspect *, aspect));
	for (; path->up != NULL; path = path->up)
		aspects = lappend(aspects, unconstify(Aspect *, path->via));
	initStringInfo(&out);
	for (int i = list_length(aspects) - 1; i >= 0; i--)
		append_aspect_token(&out, list_nth(aspects, i));
	return out.data;
}

/* Only an $id with a scheme says more of where it is than the file's name. */
static const char *
spell_spot(const Spot *spot)
{
	const BlockSource *source = spot->block ? spot->block->source : NULL;

	if (source == NULL)
		return "";
	if (source->document_uri[0] != '\0' &&
		source->resource_uri[strcspn(source->resource_uri, ":/")] != ':')
		return absolute_location(source->document_uri, spot->trail, NULL);
	return absolute_location(source->resource_uri, spot->trail,
							 source->resource_trail);
}

/* A bit for each walk that has dealt with the key. */
static int *
find_walks(Map *map, const void *key, Size size)
{
	int *walks = map_get(map, key, size);

	if (walks == NULL)
	{
		walks = palloc0(sizeof(int));
		map_put(map, memcpy(palloc(size), key, size), size, walks);
	}
	return walks;
}

/*
 * Many pairings can share a keyword, as through allOf.  Returns the flags that
 * say in which walks its change has been listed.  A message may cut a name
 * short.
 */
static int *
list_once(Differ *differ, const DiffPath *path, const Aspect *aspect,
		  const char *message)
{
	const char *old = spell_spot(&aspect->spots[OLD_VERSION]);
	const char *new = spell_spot(&aspect->spots[NEW_VERSION]);
	char *key = psprintf(
		"%s %s %p %s %s", old, new,
		strcmp(old, new) != 0 ? path->referrer : NULL,
		json_is_present(aspect->name) ? json_cstring(aspect->name) : "",
		message);

	return find_walks(differ->listed, key, strlen(key));
}

/* Adds a copy, in the caller's memory.  "search" has the example, if any. */
static void
add_change(Differ *differ, SchemaChange change, const BreakSearch *search)
{
	MemoryContext scratch = MemoryContextSwitchTo(differ->context);
	SchemaChange *copy = palloc(sizeof(SchemaChange));

	*copy = change;
	copy->instance_path = pstrdup(change.instance_path);
	copy->keyword_location = pstrdup(change.keyword_location);
	copy->message = pstrdup(change.message);
	copy->order = list_length(differ->changes);
	if (search != NULL)
	{
		copy->breaks = search->refuser == NEW_VERSION ? "backward" : "forward";
		copy->example = json_copy(search->witness);
		if (copy->change == NULL)
			copy->change =
				search->refuser == NEW_VERSION ? "narrowed" : "widened";
	}
	differ->changes = lappend(differ->changes, copy);
	MemoryContextSwitchTo(scratch);
}

/*
 * A keyword that nobody edited is not to blame.  If "a" referred to A and now
 * refers to B, the change is at "a", and not in B.
 */
static Spot
find_edit(Differ *differ, const DiffPath *path, Spot spot)
{
	const Comparer *comparer = &differ->comparer;
	const CodeBlock *root = comparer->programs[NEW_VERSION]->root;

	/* The usual case, which needs no look at the rest of the schemas. */
	if (path->referrer == NULL && stays_in_place(path->pairing) &&
		list_member_ptr(path->pairing->sides[NEW_VERSION].entries, spot.block))
		return spot;
	if (spot.block == NULL || is_edited(comparer, differ->places, spot.block))
		return spot;
	for (; path != NULL; path = path->up)
	{
		const Side *sides = path->pairing->sides;
		const List *entries = sides[sides[NEW_VERSION].entries != NIL].entries;

		if (path->referrer != NULL &&
			is_edited(comparer, differ->places, path->referrer))
			return block_spot(path->referrer);
		if (entries != NIL &&
			is_edited(comparer, differ->places, linitial(entries)))
			return block_spot(linitial(entries));

		/* The same text can mean something else, as in another draft. */
		if (path->referrer == NULL && stays_in_place(path->pairing))
			return spot;
	}
	return is_edited(comparer, differ->places, root) ? block_spot(root) : spot;
}

/* Leaves "change" NULL if the direction is to tell. */
static SchemaChange
describe_change(Differ *differ, const DiffPath *path, const Aspect *aspect,
				const char *message)
{
	bool is_in_new = aspect->spots[NEW_VERSION].block != NULL;
	Spot spot = find_edit(differ, path, aspect->spots[is_in_new]);
	SchemaChange change = {.instance_path = spell_instance_path(path, aspect),
						   .keyword_location = spell_spot(&spot),
						   .message = message};

	if (aspect->kind == ASPECT_PROPERTY)
		change.change = is_in_new ? "added" : "removed";
	else if (aspect->kind == ASPECT_ANNOTATION)
		change.change = "annotated";
	return change;
}

/* For what cannot be put down to one keyword. */
static void
add_root_change(Differ *differ, const char *message, const BreakSearch *search)
{
	Spot root = block_spot(differ->comparer.programs[NEW_VERSION]->root);

	add_change(differ,
			   (SchemaChange){.instance_path = "",
							  .change = search != NULL ? NULL : "undecided",
							  .keyword_location = spell_spot(&root),
							  .message = message},
			   search);
}

/* An aspect's own subschemas show it sooner than the whole document does. */
static void
check_if_harmless(Prover *prover, void *state)
{
	Question *question = state;
	const Aspect *aspect = question->aspect;
	Version refuser = question->search.refuser;
	Claim accepted = aspect->owner->sides[other_version(refuser)].claim;

	question->is_harmless =
		solve(prover, list_make2_int(accepted, aspect->faults[refuser]))
			.standing == REFUTED;
}

static void
prepare_question(Prover *prover, void *state)
{
	Question *question = state;
	const Aspect *aspect = question->aspect;
	Version refuser = question->search.refuser;

	if (aspect->inner == NULL)
	{
		char *message = word_change(aspect, refuser);

		question->message = keep(prover, message, strlen(message) + 1);
	}
	question->search.cause =
		lift_to_root(prover, question->path, refuser, aspect->faults[refuser]);
}

/* Rids the example of each fault but its own, wherever it can be. */
static void
isolate_fault(Prover *prover, void *state)
{
	Question *question = state;
	BreakSearch *search = &question->search;
	const Aspect *own = question->aspect;
	List *others = NIL;
	ListCell *cell;

	for (const DiffPath *path = question->path; path != NULL; path = path->up)
	{
		spend(prover, list_length(path->pairing->aspects) / 4);
		foreach(cell, path->pairing->aspects)
		{
			const Aspect *aspect = lfirst(cell);
			Claim fault = aspect->faults[search->refuser];

			if (aspect != own && fault != NEVER)
				others = lappend_int(
					others, lift_to_root(prover, path, search->refuser, fault));
		}
		own = path->via;
	}
	for (int i = 0; i < list_length(others); i++)
	{
		Claim fault = list_nth_int(others, i);
		Solution solution;

		if (judge(prover, fault, search->witness) != IS_TRUE)
			continue;
		solution =
			solve(prover, with_claim(break_claims(search), negate(fault)));
		lfirst_int(list_nth_cell(others, i)) = NEVER;
		if (solution.standing == SOLVED &&
			offer_witness(search, solution.value))
		{
			search->cause = both_of(prover, search->cause, negate(fault));
			i = -1; /* the new example may have an earlier fault */
		}
	}
}

static void
polish_example(Differ *differ, BreakSearch *search)
{
	int64 steps = Min(ONE_POLISHING_STEPS, differ->polishing_steps);

	differ->polishing_steps -= steps;
	refine_witness(search, make_plausible, &steps);
	differ->polishing_steps += steps;
}

static Answer
ask(Differ *differ, BreakSearch *search, int64 guess_steps)
{
	int64 steps = Min(QUESTION_STEPS, differ->steps);
	Answer answer;

	if (search->cause == NEVER)
		return ANSWER_NO;
	differ->steps -= steps;
	answer = find_break(search, &steps, guess_steps);
	differ->steps += steps;
	if (search->solution.standing != REFUTED && search->doubt != NULL)
		differ->steps -= Min(guess_steps, differ->steps);
	return answer;
}

/* The cause is NEVER if there is nothing to ask, or no steps to ask it with. */
static Question *
make_question(Differ *differ, const DiffPath *path, const Aspect *aspect,
			  Version refuser)
{
	Question *question = palloc(sizeof(Question));

	*question = (Question){.path = path,
						   .aspect = aspect,
						   .search = {.comparer = &differ->comparer,
									  .refuser = refuser,
									  .cause = NEVER}};
	if (path->up != NULL)
		attempt_from(differ->comparer.prover, &differ->steps, QUESTION_STEPS,
					 check_if_harmless, question);
	if (!question->is_harmless &&
		!attempt_from(differ->comparer.prover, &differ->steps, LISTING_STEPS,
					  prepare_question, question))
		differ->steps = 0;
	return question;
}

/* Lists the change of an aspect that leads no further, if it breaks. */
static void
list_break(Differ *differ, const DiffPath *path, const Aspect *aspect,
		   Version refuser)
{
	Question *question = make_question(differ, path, aspect, refuser);
	BreakSearch *search = &question->search;
	SchemaChange change;
	int *walks;
	Answer answer;

	if (search->cause == NEVER)
		return;
	walks = list_once(differ, path, aspect, question->message);
	if (*walks & (1 << refuser))
		return;
	answer = ask(differ, search, QUESTION_GUESS_STEPS);
	if (answer == ANSWER_NO)
		return;

	change = describe_change(differ, path, aspect, question->message);
	*walks |= 1 << refuser;
	if (answer == ANSWER_UNDECIDED)
	{
		change.change = "undecided";
		change.message = psprintf(
			"%s, which may break %s: %s", change.message,
			refuser == NEW_VERSION ? "backward" : "forward", search->doubt);
		add_change(differ, change, NULL);
		differ->has_doubts = true;
		return;
	}
	attempt_from(differ->comparer.prover, &differ->polishing_steps,
				 ONE_POLISHING_STEPS, isolate_fault, question);
	polish_example(differ, search);
	add_change(differ, change, search);
}

static void
list_harmless(Differ *differ, const DiffPath *path, const Aspect *aspect)
{
	char *message;
	int *walks;

	if (aspect->kind != ASPECT_PROPERTY && aspect->kind != ASPECT_ANNOTATION)
		return;
	message = word_change(aspect, NEW_VERSION);
	walks = list_once(differ, path, aspect, message);
	if (*walks == 0)
		add_change(differ, describe_change(differ, path, aspect, message),
				   NULL);
	*walks |= 1 << HARMLESS_WALK;
}

/* A path that breaks nothing must not keep another from its pairing. */
static bool
is_worth_entering(Differ *differ, const DiffPath *path, int walk)
{
	if (path->up == NULL)
		return true;
	if (walk == HARMLESS_WALK)
		return !path->via->has_moved;
	return ask(differ,
			   &make_question(differ, path->up, path->via, walk)->search,
			   0) != ANSWER_NO;
}

static DiffPath *
extend_path(const DiffPath *up, const Aspect *via, Pairing *pairing)
{
	DiffPath *path = palloc(sizeof(DiffPath));

	*path = (DiffPath){up, via, pairing, via != NULL ? via->referrer : NULL};

	/* Where A gave way to B, that B refers elsewhere is no further edit. */
	if (up != NULL && up->referrer != NULL && !stays_in_place(pairing) &&
		(via->referrer == NULL || !stays_in_place(up->pairing)))
		path->referrer = up->referrer;
	return path;
}

/*
 * "level" has the paths to values at one depth, and grows as their branches are
 * found.  Returns the next level.
 */
static List *
walk_level(Differ *differ, List *level, int walk)
{
	List *next = NIL;
	ListCell *cell;

	for (int i = 0; i < list_length(level); i++)
	{
		const DiffPath *path = list_nth(level, i);
		const void *key[] = {path->pairing, path->referrer};
		int *walks = find_walks(differ->entered, key, sizeof(key));

		if ((*walks & (1 << walk)) || !is_worth_entering(differ, path, walk))
			continue;
		*walks |= 1 << walk;
		foreach(cell, path->pairing->aspects)
		{
			const Aspect *aspect = lfirst(cell);

			CHECK_FOR_INTERRUPTS();
			if (differ->steps == 0)
				return NIL;
			if (walk == HARMLESS_WALK)
				differ->steps -= Min(HARMLESS_STEPS, differ->steps);
			else if (aspect->faults[walk] == NEVER)
				continue;
			if (aspect->inner != NULL && aspect->kind == ASPECT_BRANCH)
				level =
					lappend(level, extend_path(path, aspect, aspect->inner));
			else if (aspect->inner != NULL)
				next = lappend(next, extend_path(path, aspect, aspect->inner));
			else if (walk == HARMLESS_WALK)
				list_harmless(differ, path, aspect);
			else
				list_break(differ, path, aspect, walk);
		}
	}
	return next;
}

static void
walk_pairings(Differ *differ, int walk)
{
	List *level = list_make1(extend_path(NULL, NULL, differ->root));

	while (level != NIL)
		level = walk_level(differ, level, walk);
}

static bool
has_example_from(const Differ *differ, int first)
{
	for (int i = first; i < list_length(differ->changes); i++)
	{
		if (((SchemaChange *) list_nth(differ->changes, i))->example != NULL)
			return true;
	}
	return false;
}

/* "verdict" has been asked whether anything breaks in its direction. */
static void
list_breaks(Differ *differ, BreakSearch *verdict, Answer answer)
{
	const char *direction =
		verdict->refuser == NEW_VERSION ? "backward" : "forward";
	int first = list_length(differ->changes);

	differ->has_doubts = false;
	differ->steps = LISTING_STEPS;
	if (answer == ANSWER_NO)
		return;
	if (differ->root != NULL)
		walk_pairings(differ, verdict->refuser);

	if (answer == ANSWER_YES && !has_example_from(differ, first))
	{
		shrink_witness(verdict);
		polish_example(differ, verdict);
		add_root_change(
			differ,
			psprintf("some documents are %s allowed: %s",
					 verdict->refuser == NEW_VERSION ? "no longer" : "now",
					 describe_refusal_openly(
						 differ->comparer.programs[verdict->refuser],
						 verdict->witness)),
			verdict);
	}
	if (answer == ANSWER_UNDECIDED && !has_example_from(differ, first) &&
		!differ->has_doubts)
		add_root_change(
			differ,
			psprintf("the change may break %s: %s", direction, verdict->doubt),
			NULL);
	else if (differ->steps == 0)
		add_root_change(
			differ,
			psprintf(
				"more changes may break %s: the search used up its budget of steps",
				direction),
			NULL);
}

static void
pair_roots(Prover *prover, void *state)
{
	Differ *differ = state;

	differ->root = pair_versions(&differ->comparer);
}

/* The verdicts come first, with the budgets that jsonschema_compare has. */
static void
list_changes(Differ *differ, bool declared_only)
{
	Comparer *comparer = &differ->comparer;
	Prover *prover = comparer->prover;
	int64 translated = PROOF_STEPS;
	BreakSearch verdicts[2];
	Answer answers[2];

	if (!translate_versions(comparer, &translated))
	{
		add_root_change(differ, prover->obstacle, NULL);
		return;
	}
	for_each_version(accepter)
	{
		Version refuser = other_version(accepter);
		int64 steps = translated;

		verdicts[refuser] =
			(BreakSearch){.comparer = comparer, .refuser = refuser};
		if (declared_only && !assume_declared(comparer, accepter, &steps))
		{
			add_root_change(differ, prover->obstacle, NULL);
			return;
		}
		answers[refuser] = find_break(&verdicts[refuser], &steps, GUESS_STEPS);
	}

	if (!prover_attempt(prover, &(int64){PROOF_STEPS}, pair_roots, differ))
		add_root_change(
			differ,
			psprintf("the changes cannot be told apart: %s", prover->obstacle),
			NULL);
	list_breaks(differ, &verdicts[NEW_VERSION], answers[NEW_VERSION]);
	list_breaks(differ, &verdicts[OLD_VERSION], answers[OLD_VERSION]);
	differ->steps = LISTING_STEPS;
	if (differ->root != NULL)
		walk_pairings(differ, HARMLESS_WALK);
	if (differ->steps == 0)
		add_root_change(
			differ,
			"more changes may break nothing: the search used up its budget of steps",
			NULL);
}

static int
compare_changes(const ListCell *a, const ListCell *b)
{
	const SchemaChange *left = lfirst(a);
	const SchemaChange *right = lfirst(b);
	int order = strcmp(left->instance_path, right->instance_path);

	return order != 0 ? order : left->order - right->order;
}

/* Returns a list of SchemaChanges, by path. */
List *
diff_programs(const Program *old_program, const Program *new_program,
			  bool declared_only)
{
	MemoryContext caller = scratch_begin();
	Differ differ = {.comparer = {.prover = prover_create(),
								  .programs = {old_program, new_program}},
					 .context = caller,
					 .polishing_steps = POLISHING_STEPS,
					 .entered = map_create(),
					 .listed = map_create()};

	list_changes(&differ, declared_only);
	scratch_end(caller);
	list_sort(differ.changes, compare_changes);
	return differ.changes;
}
