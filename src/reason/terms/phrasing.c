/*
 * phrasing.c
 *		The claims that schemas make, each in its simplest terms.
 *
 * These are the constructors of claims, and they simplify as they go: all_of(A,
 * ALWAYS) is A, and all_of(A, not A) is NEVER.  Like a keyword, a claim about a
 * size or a child is true of every value of another kind.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "reason/terms/term.h"

/* Holds of the given kinds, and of no others. */
Claim
is_of_kind(Prover *prover, int kinds)
{
	Claim never = NEVER;

	if (kinds == ALL_KINDS || kinds == 0)
		return kinds == 0 ? NEVER : ALWAYS;

	/* "Is a string" is made as the negation of "is any other kind". */
	if ((kinds & NULLS) == 0)
		return negate(is_of_kind(prover, ALL_KINDS & ~kinds));
	return make_term(prover, (Term){.op = TERM_ALL,
									.kinds = ALL_KINDS & ~kinds,
									.nparts = 1,
									.parts = &never});
}

/*
 * Makes a TERM_ALL or TERM_ONE, or something simpler.  If the kind of a value
 * decides it, it becomes a test of the kind, unless examples need the
 * annotations in its parts.
 */
static Claim
combine(Prover *prover, TermOp op, int kinds, Claim *parts, int nparts)
{
	Term term = {.op = op, .kinds = kinds, .nparts = nparts, .parts = parts};

	find_known_kinds(prover, &term);
	if ((term.passes | term.fails) == ALL_KINDS &&
		(nparts == 0 || !prover->keeps_hints))
		return is_of_kind(prover, term.passes);
	if (nparts == 1 && (kinds | passing_kinds(prover, parts[0])) == ALL_KINDS)
		return parts[0];
	return make_term(prover, term);
}

/*
 * The claims, sorted, and negated if "flip" is 1.  Leaves out "identity", the
 * constant that makes no difference to the operator.
 */
static Claim *
collect_parts(Prover *prover, const List *claims, int flip, Claim identity,
			  int *count)
{
	Claim *parts = palloc(list_length(claims) * sizeof(Claim));

	spend(prover, 1 + list_length(claims));
	*count = 0;
	for (int i = 0; i < list_length(claims); i++)
	{
		Claim part = canonical(prover, list_nth_int(claims, i)) ^ flip;

		if (part != identity)
			parts[(*count)++] = part;
	}
	*count = sort_claims(parts, *count, identity == ALWAYS);
	return parts;
}

/* The conjunction of the claims, or of their negations if "flip" is 1. */
static Claim
join_claims(Prover *prover, const List *claims, int flip)
{
	int count;
	Claim *parts = collect_parts(prover, claims, flip, ALWAYS, &count);
	int nterms = prover->nterms;
	Claim all;

	for (int i = 0; i < count; i++)
	{
		if (parts[i] == NEVER || (i > 0 && parts[i] == negate(parts[i - 1])))
			return NEVER;
	}
	all = combine(prover, TERM_ALL, ALL_KINDS, parts, count);
	if (term_of(prover, all)->id >= nterms)
		term_of(prover, all)->is_union = flip;
	return all;
}

Claim
all_of(Prover *prover, const List *claims)
{
	return join_claims(prover, claims, 0);
}

Claim
any_of(Prover *prover, const List *claims)
{
	return negate(join_claims(prover, claims, 1));
}

Claim
one_of(Prover *prover, const List *claims)
{
	int count;
	Claim *parts = collect_parts(prover, claims, 0, NEVER, &count);

	return combine(prover, TERM_ONE, ALL_KINDS, parts, count);
}

Claim
both_of(Prover *prover, Claim a, Claim b)
{
	return all_of(prover, list_make2_int(a, b));
}

Claim
either_of(Prover *prover, Claim a, Claim b)
{
	return any_of(prover, list_make2_int(a, b));
}

/* Holds of values of other kinds, and wherever the claim does. */
Claim
if_kind(Prover *prover, int kinds, Claim claim)
{
	if (claim == ALWAYS)
		return ALWAYS;
	return combine(prover, TERM_ALL, kinds, &claim, 1);
}

static Claim
make_atom(Prover *prover, Term term, Claim part)
{
	term.nparts = 1;
	term.parts = &part;
	return make_term(prover, term);
}

/* No jsonb has more bytes than a JEntry can count, let alone characters. */
static bool
is_beyond_jsonb(int64 size)
{
	return size > JENTRY_OFFLENMASK;
}

static Claim
has_at_least(Prover *prover, int kinds, int64 size)
{
	if (size <= 0)
		return ALWAYS;
	if (is_beyond_jsonb(size))
		return if_kind(prover, kinds, NEVER);
	return make_term(
		prover, (Term){.op = TERM_SIZE, .kinds = kinds, .range = {size, 0}});
}

Claim
has_size(Prover *prover, int kinds, SizeRange range)
{
	Claim enough = has_at_least(prover, kinds, range.min);

	if (range.max == PG_INT64_MAX)
		return enough;
	return both_of(prover, enough,
				   if_kind(prover, kinds,
						   negate(has_at_least(prover, kinds, range.max + 1))));
}

Claim
matches_pattern(Prover *prover, Regex *regex)
{
	return make_term(
		prover, (Term){.op = TERM_PATTERN, .kinds = STRINGS, .regex = regex});
}

/* For examples, "a": {} is kept, since it names a property worth showing. */
Claim
property_is(Prover *prover, JsonValue name, Claim value)
{
	if (value == ALWAYS && !prover->keeps_hints)
		return ALWAYS;
	return make_atom(
		prover, (Term){.op = TERM_PROPERTY, .kinds = OBJECTS, .value = name},
		value);
}

/* Unlike the others, this holds of objects only. */
Claim
has_property(Prover *prover, JsonValue name)
{
	return negate(property_is(prover, name, NEVER));
}

/* For examples, even a rule that asserts nothing tells what keys to invent. */
Claim
members_are(Prover *prover, Claim key, Claim value)
{
	Claim parts[2] = {value, key};

	if (!prover->keeps_hints &&
		(value == ALWAYS ||
		 truth_by_kind(prover, key, KIND_STRING) == IS_FALSE))
		return ALWAYS;
	return make_term(prover, (Term){.op = TERM_MEMBERS,
									.kinds = OBJECTS,
									.nparts = 2,
									.parts = parts});
}

Claim
items_are(Prover *prover, SizeRange range, Claim value)
{
	if (value == ALWAYS)
		return ALWAYS;
	if (value == NEVER)
		return has_size(prover, ARRAYS, (SizeRange){0, range.min});
	return make_atom(prover,
					 (Term){.op = TERM_ITEMS, .kinds = ARRAYS, .range = range},
					 value);
}

static Claim
contains_at_least(Prover *prover, int64 count, Claim value)
{
	if (count <= 0 || value == ALWAYS || is_beyond_jsonb(count))
		return has_at_least(prover, ARRAYS, count);
	return make_atom(
		prover,
		(Term){.op = TERM_CONTAINS, .kinds = ARRAYS, .range = {count, 0}},
		value);
}

Claim
contains_count(Prover *prover, SizeRange range, Claim value)
{
	Claim enough = contains_at_least(prover, range.min, value);

	if (range.max == PG_INT64_MAX)
		return enough;
	return both_of(
		prover, enough,
		if_kind(prover, ARRAYS,
				negate(contains_at_least(prover, range.max + 1, value))));
}

/*
 * "const": [1] becomes "an array of one item, which equals 1".  Trying the
 * listed value alone would not do: [1.0] equals it too, and draft-04's
 * "integer" tells the two apart.
 */
static Claim
equals_container(Prover *prover, JsonValue container)
{
	int count = json_count(container);
	int kinds = KIND_BIT(container.kind);
	JsonCursor keys = json_keys(container);
	JsonCursor children = json_children(container);
	List *claims =
		list_make2_int(is_of_kind(prover, kinds),
					   has_size(prover, kinds, (SizeRange){count, count}));

	check_stack_depth();
	for (int i = 0; i < count; i++)
	{
		JsonValue child = json_next(&children);
		Claim equal = is_among(prover, &child, 1);
		JsonValue key;

		if (container.kind == KIND_ARRAY)
		{
			claims = lappend_int(claims,
								 items_are(prover, (SizeRange){i, i}, equal));
			continue;
		}
		key = json_next_key(&keys);
		claims = lappend_int(claims, has_property(prover, key));
		claims = lappend_int(claims, property_is(prover, key, equal));
	}
	return all_of(prover, claims);
}

static Claim
is_among_scalars(Prover *prover, JsonKind kind, const JsonValue *values,
				 int count)
{
	JsonSet *set = json_set_create(count);
	Claim claim = NEVER;

	spend(prover, 2 * count);
	for (int i = 0; i < count; i++)
	{
		if (values[i].kind == kind)
			json_set_add(set, values[i]);
	}
	if (set->count > 0)
		claim = both_of(prover, is_of_kind(prover, KIND_BIT(kind)),
						make_term(prover, (Term){.op = TERM_AMONG,
												 .kinds = KIND_BIT(kind),
												 .set = set}));
	pfree(set);
	return claim;
}

/* Holds of the values that equal one of these, and of no others. */
Claim
is_among(Prover *prover, const JsonValue *values, int count)
{
	List *ways =
		list_make2_int(is_among_scalars(prover, KIND_STRING, values, count),
					   is_among_scalars(prover, KIND_NUMBER, values, count));
	int constants = 0;

	for (int i = 0; i < count; i++)
	{
		if (json_is_container(values[i]))
			ways = lappend_int(ways, equals_container(prover, values[i]));
		constants |= KIND_BIT(values[i].kind) & (NULLS | BOOLEANS);
	}
	return any_of(prover, lappend_int(ways, is_of_kind(prover, constants)));
}
