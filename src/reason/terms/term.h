/*
 * term.h
 *		What a schema says of a value, in a dozen operators.
 *
 * A term is a node of a formula.  Like a keyword, it constrains some kinds of
 * value, and is true of all the others.  A claim is a term or its negation (a
 * literal, to a SAT solver), so negating costs nothing.  For example:
 *
 *	"minimum": 3		AT_LEAST(3)
 *	"maxLength": 3		if a string, not SIZE(4)
 *	"required": ["a"]	if an object, not PROPERTY("a", NEVER)
 *	"anyOf": [A, B]		not ALL(not A, not B)
 *
 * Terms are hash-consed: those with the same structure are one term.  That is
 * how a proof skips what two schemas share, since "A and not A" is refuted
 * without looking inside A.
 *
 * Stamps: a field named "..._in" holds the value that prover->serial had for
 * some piece of work.  The fields beside it are valid for that work alone, so
 * they never need to be cleared.
 */
#ifndef JSONSCHEMA_TERM_H
#define JSONSCHEMA_TERM_H

#include "reason/prover.h"

/* Twice a term's id, and one more if negated.  Lists of them are of ints. */
typedef int Claim;

#define ALWAYS 0
#define NEVER 1

/* Each comment says when the term holds, by the fields of Term. */
typedef enum TermOp
{
	TERM_ALL, /* every part holds */
	TERM_ONE, /* exactly one does */

	/* The rest are atoms: cases.c does not take them apart. */
	TERM_AMONG,			/* the string or number is in "set" */
	TERM_AT_LEAST,		/* the number is not below "value" */
	TERM_ABOVE,			/* it is above "value" */
	TERM_MULTIPLE,		/* it is a multiple of "value" */
	TERM_PLAIN_INTEGER, /* it is written with no decimal point */
	TERM_SIZE,			/* it has range.min characters or children, or more */
	TERM_PATTERN,		/* the string matches "regex" */
	TERM_PROPERTY,		/* the member named "value", if any, satisfies part 0 */
	TERM_MEMBERS,  /* each member whose key satisfies part 1 satisfies part 0 */
	TERM_ITEMS,	   /* each item whose index is in "range" satisfies part 0 */
	TERM_CONTAINS, /* range.min items or more satisfy part 0 */
	TERM_UNIQUE,   /* no two items are equal */
	TERM_CHECK,	   /* "step" passes, which only running it can tell */
	TERM_OPAQUE	   /* unknown even for a given value, as with $data */
} TermOp;

typedef enum Truth
{
	IS_FALSE,
	IS_TRUE,
	IS_UNKNOWN
} Truth;

typedef struct Term
{
	TermOp op;
	int kinds;	/* that it constrains */
	int passes; /* kinds of which it is known to hold for every value */
	int fails;	/* kinds of which it is known to hold for none */
	int nparts;
	Claim *parts;

	/* For proof/assumptions.c and cases.c */
	int64 assumed_in; /* stamp of the Case that assumes it */
	bool assumed_true;
	Claim tag; /* see is_wrong_tag() */

	/* For judge.c */
	Truth verdict;
	int64 judged_in; /* stamp of the judge() that cached "verdict" */
	JsonValue judged_value;

	/* What it says, by its op */
	JsonValue value;
	SizeRange range;
	const JsonSet *set;
	Regex *regex;
	const Instruction *step;
	const CodeBlock *hints; /* the block whose annotations guide examples */

	/* Set when it is made */
	int id;
	int label;	   /* the id of the first term that differs only in its parts */
	Claim same;	   /* what to use in its place; at first, itself */
	Claim absence; /* in a name's first TERM_PROPERTY: "it is absent" */
	bool is_union; /* a TERM_ALL whose negation is an "anyOf" */
	bool is_stand_in;  /* see make_stand_in() */
	bool is_recursive; /* it leads to a stand-in */
	Origin origin;

	/*
	 * By JsonKind, for strings and numbers: the only values that can satisfy
	 * the term, as an "enum" or "const" gives them, or NULL.
	 */
	const JsonSet *listed[KIND_NUMBER + 1];

	/*
	 * For pick_choice(): the stamp of the Case in which a split on this term
	 * was last refuted, and how many subcases that took.
	 */
	int64 refuted_in;
	int64 refutation_size;
} Term;

/* term.c */
extern void begin_terms(Prover *prover);
extern Claim make_term(Prover *prover, Term term);
extern Claim make_stand_in(Prover *prover);
extern void fill_stand_in(Prover *prover, Claim stand_in, Claim meaning);
extern Claim canonical(const Prover *prover, Claim claim);
extern void find_known_kinds(const Prover *prover, Term *term);
extern bool are_disjoint(Prover *prover, Claim a, Claim b, int kinds);
extern int sort_claims(Claim *claims, int count, bool drops_repeats);

/* phrasing.c */
extern Claim all_of(Prover *prover, const List *claims);
extern Claim any_of(Prover *prover, const List *claims);
extern Claim one_of(Prover *prover, const List *claims);
extern Claim both_of(Prover *prover, Claim a, Claim b);
extern Claim either_of(Prover *prover, Claim a, Claim b);
extern Claim if_kind(Prover *prover, int kinds, Claim claim);
extern Claim is_of_kind(Prover *prover, int kinds);
extern Claim is_among(Prover *prover, const JsonValue *values, int count);
extern Claim has_size(Prover *prover, int kinds, SizeRange range);
extern Claim matches_pattern(Prover *prover, Regex *regex);
extern Claim has_property(Prover *prover, JsonValue name);
extern Claim property_is(Prover *prover, JsonValue name, Claim value);
extern Claim members_are(Prover *prover, Claim key, Claim value);
extern Claim items_are(Prover *prover, SizeRange range, Claim value);
extern Claim contains_count(Prover *prover, SizeRange range, Claim value);

/* merge.c */
extern void merge_equal_terms(Prover *prover);

/* judge.c */
extern Truth judge(Prover *prover, Claim claim, JsonValue value);
extern Truth judge_all(Prover *prover, const List *claims, JsonValue value);
extern Claim find_unmet(Prover *prover, const List *claims, JsonValue value);

static inline Claim
negate(Claim claim)
{
	return claim ^ 1;
}

static inline bool
is_negated(Claim claim)
{
	return claim & 1;
}

static inline Term *
term_of(const Prover *prover, Claim claim)
{
	return prover->terms[claim >> 1];
}

static inline bool
is_atom(const Term *term)
{
	return term->op > TERM_ONE;
}

/* The kinds of which a claim is known to hold for every value. */
static inline int
passing_kinds(const Prover *prover, Claim claim)
{
	const Term *term = term_of(prover, claim);

	return is_negated(claim) ? term->fails : term->passes;
}

static inline Truth
truth_by_kind(const Prover *prover, Claim claim, JsonKind kind)
{
	if (passing_kinds(prover, claim) & KIND_BIT(kind))
		return IS_TRUE;
	if (passing_kinds(prover, negate(claim)) & KIND_BIT(kind))
		return IS_FALSE;
	return IS_UNKNOWN;
}

static inline Truth
opposite(Truth truth)
{
	return truth == IS_UNKNOWN ? truth : truth == IS_TRUE ? IS_FALSE : IS_TRUE;
}

/* The i'th alternative of a choice: of a negated TERM_ALL, or of a TERM_ONE. */
static inline Claim
option_of(const Term *choice, int i)
{
	return choice->op == TERM_ALL ? negate(choice->parts[i]) : choice->parts[i];
}

/* A new list, with one more claim. */
static inline List *
with_claim(const List *claims, Claim claim)
{
	return lappend_int(list_copy(claims), claim);
}

#endif /* JSONSCHEMA_TERM_H */
