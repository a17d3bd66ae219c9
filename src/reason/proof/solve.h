/*
 * solve.h
 *		Whether some claims have a solution.
 */
#ifndef JSONSCHEMA_SOLVE_H
#define JSONSCHEMA_SOLVE_H

#include "reason/language/language.h"
#include "reason/terms/term.h"

/*
 * No value is made with more children than this.  doc/reference/limits.md
 * states it.
 */
#define MAX_MADE_CHILDREN 200000

/*
 * When more than that are required, we ask for only this many.  That can still
 * refute: {"minItems": 1e9, "uniqueItems": true} with boolean items.
 */
#define MAX_TRIED_CHILDREN 1000

typedef enum Standing
{
	REFUTED,   /* no value satisfies the claims */
	UNSETTLED, /* we cannot tell */
	SOLVED	   /* "value" does, ignoring any $data */
} Standing;

typedef struct Solution
{
	Standing standing;
	JsonValue value;
	const Term *culprit; /* why it is unsettled; NULL if that is not known */
} Solution;

#define NO_SOLUTION ((Solution){REFUTED, JSON_ABSENT, NULL})

/* What the atoms say of a number, less negated "multipleOf" and "enum". */
typedef struct NumberRange
{
	Numeric low; /* each of these is NULL if there is none */
	Numeric high;
	Numeric step;	/* of which the number is a multiple */
	bool has_point; /* it is not written as a plain integer */
	int nexcluded;	/* how many values are ruled out one by one */
} NumberRange;

/* What one item is to satisfy. */
typedef struct ItemSlot
{
	const List *claims;
	bool is_duplicate; /* one of the pair that violates "uniqueItems" */
} ItemSlot;

/* goals.c.  Values from solve() last as long as the prover. */
extern Solution solve(Prover *prover, const List *claims);
extern Solution solve_another(Prover *prover, const List *claims,
							  const JsonSet *taken);

/* cases.c */
extern Solution solve_for_kind(Prover *prover, const Claim *claims, int count,
							   JsonKind kind);

/*
 * Each of these is given the atoms about one kind of value, some of them
 * negated, and returns a value in the current memory context.
 */
extern Solution solve_number(Prover *prover, const List *atoms);
extern Solution solve_string(Prover *prover, const List *atoms);
extern Solution solve_array(Prover *prover, const List *atoms);
extern Solution solve_object(Prover *prover, const List *atoms);

/* atoms.c */
extern const JsonSet *find_listed_values(Prover *prover, const List *atoms);
extern SizeRange read_size(Prover *prover, const List *atoms);
extern const Term *find_least_size(Prover *prover, const List *atoms);
extern StringQuery read_string_query(Prover *prover, const List *atoms);
extern List *member_claims(Prover *prover, const List *atoms, JsonValue key);
extern List *item_claims(Prover *prover, const List *atoms, int64 index);
extern Solution check_candidate(Prover *prover, const List *atoms,
								JsonValue value);

/* numbers.c */
extern NumberRange read_number_range(Prover *prover, const List *atoms);
extern Numeric calculate(Prover *prover, PGFunction operation, Numeric a,
						 Numeric b);
extern JsonValue spell_number(const NumberRange *range, Numeric number);

static inline Solution
solved_by(JsonValue value)
{
	return (Solution){SOLVED, value, NULL};
}

static inline Solution
unsettled_by(const Term *culprit)
{
	return (Solution){UNSETTLED, JSON_ABSENT, culprit};
}

/* The result of "a or b": refuted only if both are, and solved if either is. */
static inline Solution
better_of(Solution a, Solution b)
{
	return b.standing > a.standing ? b : a;
}

#endif /* JSONSCHEMA_SOLVE_H */
