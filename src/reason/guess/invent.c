/*
 * invent.c
 *		Turning the simplest solution of some claims into one that is like data.
 *
 * We pick a kind and branches (outline.c), take the simplest solution for
 * those, such as {"name": ""}, give each child a random value, and add optional
 * children: {"name": "maple", "age": 17}.  That can break a claim on the whole
 * container, such as "uniqueItems", so the result is judged.  If it fails, the
 * changes are tried one at a time.
 */
#include "postgres.h"

#include "json/build.h"
#include "miscadmin.h"
#include "reason/guess/guess.h"
#include "reason/guess/outline.h"

#define MAX_OPTIONAL_MEMBERS 8
#define MAX_OPTIONAL_ITEMS 3
#define MAX_CHANGES_TRIED 24
#define ARRAY_TRIES 16

/* Further down, a value is the simplest one. */
#define MAX_INVENTED_DEPTH 12
#define VALUES_PER_ALLOWANCE 25

typedef struct Invention
{
	Prover *prover;
	int novelty;
	int depth;
	int values_left; /* when this runs out, use the simplest values */
} Invention;

/* A container being varied.  An array's pairs have no keys. */
typedef struct Variation
{
	JsonValue simplest;
	JsonPair *pairs; /* the children of "simplest", then added ones */
	int count;
} Variation;

static JsonValue invent_value(Invention *invention, const List *claims,
							  JsonValue name, int allowance);

static Variation
begin_draft(Prover *prover, JsonValue container, int room)
{
	spend(prover, 4 + json_count(container));
	return (Variation){container, json_take_apart(container, room),
					   json_count(container)};
}

static JsonValue
assemble(Prover *prover, const Variation *draft)
{
	JsonValue container =
		json_make_container(draft->simplest.kind, draft->pairs, draft->count);

	spend_on_bytes(prover, container.size + 32 * draft->count);
	return container;
}

/*
 * The draft, or "simplest" with those of its changes that keep it a solution.
 */
static JsonValue
finish_draft(Prover *prover, const List *claims, const Variation *draft)
{
	JsonValue best = assemble(prover, draft);
	int nold = json_count(draft->simplest);
	Variation safe;

	if (judge_all(prover, claims, best) != IS_FALSE)
		return best;
	best = draft->simplest;
	safe = begin_draft(prover, best, draft->count - nold);
	for (int i = 0; i < Min(draft->count, MAX_CHANGES_TRIED); i++)
	{
		int place = i < nold ? i : safe.count++;
		JsonValue trial;

		safe.pairs[place] = draft->pairs[i];
		trial = assemble(prover, &safe);
		if (judge_all(prover, claims, trial) != IS_FALSE)
			best = trial;
		else if (i < nold)
			safe.pairs[place].value = json_child(draft->simplest, i);
		else
			safe.count--;
	}
	return best;
}

/*
 * Gives each child a new value, and drops the new children that can have none.
 */
static void
invent_children(Invention *invention, Variation *draft, const List *atoms,
				JsonValue name, int allowance)
{
	Prover *prover = invention->prover;
	int nold = json_count(draft->simplest);
	int count = draft->count;
	int share = 2 * allowance / (count + 2);

	draft->count = 0;
	for (int i = 0; i < count; i++)
	{
		JsonPair pair = draft->pairs[i];
		bool is_member = json_is_present(pair.key);
		List *claims = is_member ? member_claims(prover, atoms, pair.key) :
								   item_claims(prover, atoms, draft->count);

		if (solve(prover, claims).standing == SOLVED)
			pair.value = invent_value(invention, claims,
									  is_member ? pair.key : name, share);
		else if (i >= nold)
			continue;
		draft->pairs[draft->count++] = pair;
	}
}

static void
add_member(Variation *draft, JsonValue key)
{
	for (int i = 0; i < draft->count; i++)
	{
		if (json_strings_equal(draft->pairs[i].key, key))
			return;
	}
	draft->pairs[draft->count++] = (JsonPair){key, JSON_ABSENT};
}

/* Picks from the optional properties, or else invents the keys of a map. */
static void
add_optional_members(Invention *invention, Variation *draft, const List *atoms,
					 int room)
{
	Prover *prover = invention->prover;
	List *named = NIL;
	List *key_claims = NIL;
	ListCell *cell;

	foreach(cell, atoms)
	{
		Term *term = term_of(prover, lfirst_int(cell));

		if (is_negated(lfirst_int(cell)) || term->nparts == 0 ||
			passing_kinds(prover, negate(term->parts[0])) == ALL_KINDS)
			continue;
		if (term->op == TERM_PROPERTY)
			named = lappend(named, term);
		else
			key_claims = lappend_int(key_claims, term->parts[1]);
	}
	spend(prover, list_length(atoms) + room * draft->count);
	for (int i = random_below(prover, room + 1); named != NIL && i >= 0; i--)
	{
		const Term *term =
			list_nth(named, random_below(prover, list_length(named)));

		if (i < room)
			add_member(draft, term->value);
	}
	if (named != NIL && invention->novelty < MAX_NOVELTY / 2)
		return;

	for (int i = 1 + random_below(prover, 2); i > 0; i--)
	{
		List *claims = list_make1_int(is_of_kind(prover, STRINGS));

		if (key_claims != NIL)
			claims = lappend_int(
				claims,
				list_nth_int(key_claims,
							 random_below(prover, list_length(key_claims))));
		foreach(cell, atoms)
		{
			const Term *term = term_of(prover, lfirst_int(cell));

			if (term->op == TERM_MEMBERS && !is_negated(lfirst_int(cell)) &&
				term->parts[0] == NEVER)
				claims = lappend_int(claims, negate(term->parts[1]));
		}
		if (solve(prover, claims).standing == SOLVED)
			add_member(draft, invent_value(invention, claims, JSON_ABSENT, 0));
	}
}

static JsonValue
invent_container(Invention *invention, const List *claims,
				 const Outline *outline, JsonValue name, int allowance)
{
	Prover *prover = invention->prover;
	Variation draft =
		begin_draft(prover, outline->simplest,
					MAX_OPTIONAL_MEMBERS + MAX_OPTIONAL_ITEMS + MAX_NOVELTY);

	if (allowance > 0 && outline->simplest.kind == KIND_OBJECT)
		add_optional_members(invention, &draft, outline->atoms,
							 Min(allowance, MAX_OPTIONAL_MEMBERS));
	else if (allowance > 0)
	{
		int64 count = draft.count + (draft.count == 0) +
					  random_below(prover, Min(allowance, MAX_OPTIONAL_ITEMS) +
											   invention->novelty);

		while (draft.count < Min(count, read_size(prover, outline->atoms).max))
			draft.pairs[draft.count++] = (JsonPair){JSON_ABSENT, JSON_ABSENT};
	}
	invention->depth++;
	invent_children(invention, &draft, outline->atoms, name, allowance);
	invention->depth--;
	return finish_draft(prover, claims, &draft);
}

/* One of the schema's own examples or defaults, unless variety matters more. */
static JsonValue
borrow_example(Invention *invention, const Outline *outline, Looks *looks)
{
	Prover *prover = invention->prover;
	JsonValue borrowed = JSON_ABSENT;
	bool takes_example =
		one_in(prover, 2) ||
		(invention->novelty == 0 && !json_is_container(outline->simplest) &&
		 !is_named_like(*looks, "id"));
	ListCell *cell;

	foreach(cell, outline->notes)
	{
		const Instruction *note = lfirst(cell);
		JsonValue keyword = json_trail_key(note->trail);
		JsonValue value = note->value;

		if (json_is_string(keyword, "format") && value.kind == KIND_STRING)
			looks->format = value;
		else if (json_is_string(keyword, "examples") &&
				 value.kind == KIND_ARRAY && json_count(value) > 0)
		{
			if (takes_example)
				borrowed =
					json_child(value, random_below(prover, json_count(value)));
		}
		else if (json_is_string(keyword, "example") ?
					 takes_example :
					 note->op == OP_DEFAULT && !json_is_present(borrowed) &&
						 one_in(prover, 3))
			borrowed = value;
	}
	return invention->novelty < 2 ? borrowed : JSON_ABSENT;
}

static JsonValue
invent_scalar(Prover *prover, const Outline *outline, Looks looks)
{
	const JsonSet *listed = find_listed_values(prover, outline->atoms);

	if (listed != NULL)
		return listed->members[random_below(prover, listed->count)];
	if (outline->simplest.kind == KIND_STRING)
		return invent_string(prover, outline->atoms, looks);
	if (outline->simplest.kind == KIND_NUMBER)
		return invent_number(prover, outline->atoms, looks);
	return outline->simplest;
}

static bool
is_solution(Prover *prover, const List *claims, JsonValue value)
{
	return json_is_present(value) &&
		   judge_all(prover, claims, value) != IS_FALSE;
}

static JsonValue
invent_value(Invention *invention, const List *claims, JsonValue name,
			 int allowance)
{
	Prover *prover = invention->prover;
	Looks looks = {name, JSON_ABSENT, invention->novelty};
	Outline outline;
	JsonValue value;

	check_stack_depth();
	if (invention->depth >= MAX_INVENTED_DEPTH || --invention->values_left < 0)
		return solve(prover, claims).value;
	outline = draw_outline(prover, claims);
	value = borrow_example(invention, &outline, &looks);
	if (is_solution(prover, claims, value))
		return value;
	if (json_is_container(outline.simplest))
		return invent_container(invention, claims, &outline, name, allowance);
	value = invent_scalar(prover, &outline, looks);
	return is_solution(prover, claims, value) ? value : outline.simplest;
}

JsonValue
invent(Prover *prover, const List *claims, int allowance, int novelty)
{
	Invention invention = {prover, novelty, 0,
						   VALUES_PER_ALLOWANCE * allowance};

	return invent_value(&invention, claims, JSON_ABSENT, allowance);
}

/*
 * Tries random items in a layout, for uniqueItemProperties or its negation,
 * which the solver has no rule for.
 */
JsonValue
guess_array(Prover *prover, const List *atoms, const ItemSlot *slots,
			int length)
{
	Claim is_container = is_of_kind(prover, ARRAYS | OBJECTS);
	JsonValue *items = palloc(length * sizeof(JsonValue));

	for (int round = 0; round < ARRAY_TRIES; round++)
	{
		JsonValue array;

		for (int i = 0; i < length; i++)
		{
			List *narrowed = with_claim(slots[i].claims, is_container);
			const List *claims = solve(prover, narrowed).standing == SOLVED ?
									 narrowed :
									 slots[i].claims;

			items[i] = round == 0 ? solve(prover, claims).value :
									invent(prover, claims, PLAIN_ALLOWANCE,
										   round % MAX_NOVELTY);
			spend_on_bytes(prover, items[i].size);
		}
		array = json_make_array(items, length);
		if (is_solution(prover, atoms, array))
			return array;
	}
	return JSON_ABSENT;
}
