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
#define MAX_SEED_VALUES 20000

/* One value in so many is the schema's own example or default, if it has one.
 */
#define BORROWING_ODDS 6

/* After so many repeats in a row, an identifier is taken to have run out. */
#define IDENTIFIER_TRIES 256
#define TRIES_FOR_EACH_NOVELTY 4

typedef struct Invention
{
	Prover *prover;
	int novelty;
	int depth;
	int values_left;  /* when this runs out, use the simplest values */
	int64 last_steps; /* or when only so much of the budget is left */
	Seeding *seeding; /* NULL unless the value is for an example */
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
	int first = 0;
	Variation safe;

	if (judge_all(prover, claims, best) != IS_FALSE)
		return best;

	/* Most often it is an added child that is to blame. */
	safe = begin_draft(prover, draft->simplest, draft->count - nold);
	best = assemble(prover, &(Variation){draft->simplest, draft->pairs, nold});
	if (judge_all(prover, claims, best) != IS_FALSE)
	{
		memcpy(safe.pairs, draft->pairs, nold * sizeof(JsonPair));
		first = nold;
	}
	else
		best = draft->simplest;
	for (int i = first; i < Min(draft->count, first + MAX_CHANGES_TRIED); i++)
	{
		int place = i < nold ? i : safe.count++;
		JsonPair old = i < nold ? safe.pairs[i] : draft->pairs[i];
		JsonValue trial;

		safe.pairs[place] = draft->pairs[i];
		trial = assemble(prover, &safe);
		if (judge_all(prover, claims, trial) != IS_FALSE)
			best = trial;
		else if (i < nold)
			safe.pairs[place] = old;
		else
			safe.count--;
	}
	return best;
}

/* Adds each "contains" that an item meets, so that its replacement will too. */
static List *
add_contained(Prover *prover, List *claims, const List *atoms, JsonValue item)
{
	ListCell *cell;

	foreach(cell, atoms)
	{
		const Term *term = term_of(prover, lfirst_int(cell));

		if (term->op == TERM_CONTAINS && !is_negated(lfirst_int(cell)) &&
			judge(prover, term->parts[0], item) == IS_TRUE)
			claims = lappend_int(claims, term->parts[0]);
	}
	return claims;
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

		if (!is_member && i < nold && invention->seeding != NULL)
			claims = add_contained(prover, claims, atoms, pair.value);
		if (solve(prover, claims).standing == SOLVED)
			pair.value = invent_value(invention, claims,
									  is_member ? pair.key : name, share);
		else if (i >= nold)
			continue;
		draft->pairs[draft->count++] = pair;
	}
}

static bool
is_new_key(const Variation *draft, JsonValue key)
{
	for (int i = 0; i < draft->count; i++)
	{
		if (json_strings_equal(draft->pairs[i].key, key))
			return false;
	}
	return !json_has_key(draft->simplest, key);
}

static void
add_member(Variation *draft, JsonValue key)
{
	if (json_is_present(key) && is_new_key(draft, key))
		draft->pairs[draft->count++] = (JsonPair){key, JSON_ABSENT};
}

/* A key that meets one of "key_claims", if there are any.  May be absent. */
static JsonValue
invent_key(Invention *invention, const List *atoms, const List *key_claims)
{
	Prover *prover = invention->prover;
	List *claims = list_make1_int(is_of_kind(prover, STRINGS));
	ListCell *cell;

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
	return solve(prover, claims).standing == SOLVED ?
			   invent_value(invention, claims, JSON_ABSENT, 0) :
			   JSON_ABSENT;
}

/* Replaces the keys, such as "a", that the solver made up for "minProperties".
 */
static void
rename_members(Invention *invention, Variation *draft, const List *atoms,
			   const List *key_claims)
{
	for (int i = 0; i < Min(draft->count, MAX_CHANGES_TRIED); i++)
	{
		bool is_named = false;
		JsonValue key;
		ListCell *cell;

		spend(invention->prover, list_length(atoms) + draft->count);
		foreach(cell, atoms)
		{
			const Term *term = term_of(invention->prover, lfirst_int(cell));

			is_named |= term->op == TERM_PROPERTY &&
						json_strings_equal(term->value, draft->pairs[i].key);
		}
		key = is_named ? JSON_ABSENT : invent_key(invention, atoms, key_claims);
		if (json_is_present(key) && is_new_key(draft, key))
			draft->pairs[i].key = key;
	}
}

/* Picks from the optional properties, and invents keys that the schema invites.
 */
static void
add_optional_members(Invention *invention, Variation *draft,
					 const Outline *outline, int room)
{
	Prover *prover = invention->prover;
	const List *atoms = outline->atoms;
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
	if (invention->seeding != NULL && read_size(prover, atoms).min > 0)
		rename_members(invention, draft, atoms, key_claims);
	if (room == 0)
		return;
	for (int i = random_below(prover, room + 1); named != NIL && i >= 0; i--)
	{
		const Term *term =
			list_nth(named, random_below(prover, list_length(named)));

		if (i < room)
			add_member(draft, term->value);
	}
	if (named != NIL && invention->novelty < MAX_NOVELTY / 2 &&
		(key_claims == NIL || invention->seeding == NULL || one_in(prover, 2)))
		return;

	/* A tagged object had better repeat than gain keys that mean nothing. */
	if (outline->wishes != NIL && key_claims == NIL)
		return;
	for (int i = 1 + random_below(prover, 2); i > 0; i--)
		add_member(draft, invent_key(invention, atoms, key_claims));
}

static JsonValue
invent_container(Invention *invention, const List *claims,
				 const Outline *outline, JsonValue name, int allowance)
{
	Prover *prover = invention->prover;
	Variation draft =
		begin_draft(prover, outline->simplest,
					MAX_OPTIONAL_MEMBERS + MAX_OPTIONAL_ITEMS + MAX_NOVELTY);

	if (outline->simplest.kind == KIND_OBJECT)
		add_optional_members(invention, &draft, outline,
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

/* Sets the format and one example.  Returns the default, which may be absent.
 */
static JsonValue
read_notes(Prover *prover, const List *notes, Looks *looks)
{
	JsonValue fallback = JSON_ABSENT;
	ListCell *cell;

	foreach(cell, notes)
	{
		const Instruction *note = lfirst(cell);
		JsonValue keyword = json_trail_key(note->trail);
		JsonValue value = note->value;

		if (json_is_string(keyword, "format") && value.kind == KIND_STRING)
			looks->format = value;
		else if (json_is_string(keyword, "examples") &&
				 value.kind == KIND_ARRAY && json_count(value) > 0)
			looks->example =
				json_child(value, random_below(prover, json_count(value)));
		else if (json_is_string(keyword, "example"))
			looks->example = value;
		else if (note->op == OP_DEFAULT)
			fallback = value;
	}
	return fallback;
}

/*
 * Sometimes the schema's own example or default.  An id never is, and an object
 * or array only once, since it may hold one.
 */
static JsonValue
borrow_value(Invention *invention, Looks looks, JsonValue fallback)
{
	Prover *prover = invention->prover;
	JsonValue value = looks.example;

	if ((!json_is_present(value) && !json_is_present(fallback)) ||
		invention->seeding == NULL || looks.novelty >= 2 ||
		is_identifier(looks) || !one_in(prover, BORROWING_ODDS))
		return JSON_ABSENT;
	if (!json_is_present(value) ||
		(json_is_present(fallback) && one_in(prover, 2)))
		value = fallback;
	if (json_is_container(value) &&
		!use_once(invention->seeding, looks.name, invention->depth, value))
		return JSON_ABSENT;
	return value;
}

static bool
is_solution(Prover *prover, const List *claims, JsonValue value)
{
	return json_is_present(value) &&
		   judge_all(prover, claims, value) != IS_FALSE;
}

static JsonValue
invent_scalar(Invention *invention, const Outline *outline, Looks looks)
{
	Prover *prover = invention->prover;
	const List *atoms = outline->atoms;
	const JsonSet *listed = find_listed_values(prover, atoms);
	bool is_string = outline->simplest.kind == KIND_STRING;
	JsonValue value = JSON_ABSENT;

	if (listed != NULL)
		return listed->members[random_below(prover, listed->count)];
	if (!is_string && outline->simplest.kind != KIND_NUMBER)
		return outline->simplest;
	if (invention->seeding != NULL)
		value = is_string ? invent_likely_string(prover, atoms, looks) :
							invent_likely_number(prover, atoms, looks);
	if (json_is_present(value))
		return value;
	return is_string ? invent_string(prover, atoms, looks) :
					   invent_number(prover, atoms, looks);
}

/* A solution that the field has not had before, if we can find one. */
static JsonValue
invent_identifier(Invention *invention, const List *claims,
				  const Outline *outline, Looks looks)
{
	Seeding *seeding = invention->seeding;
	JsonValue value = JSON_ABSENT;

	for (int i = 0; i < IDENTIFIER_TRIES; i++)
	{
		value = invent_scalar(invention, outline, looks);
		if (!is_solution(invention->prover, claims, value) ||
			use_once(seeding, looks.name, invention->depth, value) ||
			is_used_up(seeding, looks.name, invention->depth))
			return value;
		if (invention->prover->reserve < invention->last_steps)
			break;
		if ((i + 1) % TRIES_FOR_EACH_NOVELTY == 0)
			looks.novelty = Min(looks.novelty + 1, MAX_NOVELTY - 1);
	}
	mark_used_up(seeding, looks.name, invention->depth);
	return value;
}

static JsonValue
invent_value(Invention *invention, const List *claims, JsonValue name,
			 int allowance)
{
	Prover *prover = invention->prover;
	Looks looks = {name, JSON_ABSENT, invention->novelty, JSON_ABSENT};
	Outline outline;
	JsonValue value;

	check_stack_depth();
	if (invention->depth >= MAX_INVENTED_DEPTH ||
		--invention->values_left < 0 || prover->reserve < invention->last_steps)
		return solve(prover, claims).value;
	outline = draw_outline(prover, claims, invention->seeding);
	claims = list_concat_copy(claims, outline.wishes);
	value = read_notes(prover, outline.notes, &looks);
	value = borrow_value(invention, looks, value);
	if (is_solution(prover, claims, value))
		return value;
	if (json_is_container(outline.simplest))
		return invent_container(invention, claims, &outline, name, allowance);
	if (invention->seeding != NULL && is_identifier(looks) &&
		json_has_kind(outline.simplest, STRINGS | NUMBERS) &&
		find_listed_values(prover, outline.atoms) == NULL)
		value = invent_identifier(invention, claims, &outline, looks);
	else
		value = invent_scalar(invention, &outline, looks);
	return is_solution(prover, claims, value) ? value : outline.simplest;
}

JsonValue
invent(Prover *prover, const List *claims, int allowance, int novelty)
{
	Invention invention = {.prover = prover,
						   .novelty = novelty,
						   .values_left = VALUES_PER_ALLOWANCE * allowance};

	return invent_value(&invention, claims, JSON_ABSENT, allowance);
}

JsonValue
invent_seed(Seeding *seeding, const List *claims, int novelty)
{
	Prover *prover = seeding->meanings->prover;
	Invention invention = {.prover = prover,
						   .novelty = novelty,
						   .values_left = MAX_SEED_VALUES,
						   .last_steps = prover->reserve / 2,
						   .seeding = seeding};

	return invent_value(&invention, claims, JSON_ABSENT, RICH_ALLOWANCE);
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
