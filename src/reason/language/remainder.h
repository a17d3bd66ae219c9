/*
 * remainder.h
 *		What the rest of a string must be.
 *
 * A Remainder is a regular expression with "and" and "not".  After "a" is read,
 * the Remainder of ^ab*$ is b*$.
 */
#ifndef JSONSCHEMA_REMAINDER_H
#define JSONSCHEMA_REMAINDER_H

#include "reason/language/language.h"
#include "regex/nfa.h"

/* No string in jsonb has this character. */
#define END_OF_STRING 0

typedef struct Remainder Remainder;

typedef enum RemainderOp
{
	REST_ALL,	  /* every part holds */
	REST_ANY,	  /* some part does */
	REST_NOT,	  /* part 0 does not */
	REST_CONSUME, /* a character of the CharSet "subject", and then part 0 */
	REST_ASSERT,  /* the Assertion "number" holds here, and part 0 does */
	REST_REPEAT,  /* repeat "subject", "number" times done; then part 0 */
	REST_SEARCH	  /* any characters, and then part 0 */
} RemainderOp;

/* How to translate the constructs that cannot be modelled exactly. */
typedef struct Approximation
{
	bool over_approximates; /* do they match everything, or nothing? */
	bool ignores_case;		/* if any part does, \b is one of them */
	bool is_heuristic;		/* as in the query */
} Approximation;

/* Hash-consed: the fields from "subject" to the end are the hash key. */
struct Remainder
{
	int id;
	Remainder *unfolded; /* for REST_REPEAT: one more round, then "again" */
	Remainder *again;

	/* Cache of the last derivative, with its stamp and its "floor" */
	int64 derived_in;
	const Remainder *derived_floor;
	Remainder *derivative;

	const void *subject;
	RemainderOp op;
	int number;
	int nparts;
	Approximation approx;
	Remainder *parts[FLEXIBLE_ARRAY_MEMBER];
};

typedef struct Languages
{
	Prover *prover;
	Map *remainders; /* by what they say */
	Map *trees;		 /* a Regex's address to its ParsedPattern */
	Map *singletons; /* a character to its CharSet */
	Map *machines;	 /* by the address of their first Remainder */
	Map *own;		 /* the text of a pattern of our own to its Regex */
	Remainder *anything;
	Remainder *nothing;
	int count;				  /* of Remainders */
	CharSet words;			  /* what \b takes for a letter */
	CharSet line_terminators; /* and what a multiline ^ or $ looks for */
} Languages;

/* The character sets that a query tests, which decide its alphabet. */
typedef struct Distinctions
{
	List *sets;
	bool has_context; /* does it test words and line terminators too? */
} Distinctions;

/* remainder.c */
extern Languages *get_languages(Prover *prover);
extern Remainder *prefix_remainder(Languages *languages, RemainderOp op,
								   const void *subject, int number,
								   Approximation approx, Remainder *next);
extern Remainder *simple_prefix(Languages *languages, RemainderOp op,
								const void *subject, int number,
								Remainder *next);
extern Remainder *complement(Languages *languages, Remainder *remainder);
extern Remainder *join_remainders(Languages *languages, RemainderOp op,
								  Remainder **parts, int count);
extern Remainder *join_two(Languages *languages, RemainderOp op, Remainder *a,
						   Remainder *b);
extern Remainder *precede(Languages *languages, const RegexNode *node,
						  Approximation approx, Remainder *next);

/* string_query.c */
extern Remainder *describe_query(Languages *languages, const StringQuery *query,
								 Distinctions *distinctions);

/* derivative.c */
extern Remainder *after_character(Languages *languages, Remainder *remainder,
								  Neighbour previous, pg_wchar code);

#endif /* JSONSCHEMA_REMAINDER_H */
