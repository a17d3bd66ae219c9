/*
 * guess.h
 *		Making values by trial, where no proof depends on them.
 *
 * Each value is judged against its claims before it is returned, so a guess
 * need not be right.  Guessing and solving call each other: a solver may try a
 * guess, and invent() solves for the children of its value.
 */
#ifndef JSONSCHEMA_GUESS_H
#define JSONSCHEMA_GUESS_H

#include "reason/proof/solve.h"

/* An allowance is roughly how many optional members and items to add. */
#define PLAIN_ALLOWANCE 4
#define RICH_ALLOWANCE 40

/*
 * Novelty trades realism for variety: at 0 a string is like "maple", and higher
 * up like "maple4821".  Callers raise it when values repeat.
 */
#define MAX_NOVELTY 8

/* What a scalar should look like, if its atoms allow it. */
typedef struct Looks
{
	JsonValue name;	   /* of the nearest property that it is in, or absent */
	JsonValue format;  /* that an annotation gives it, or absent */
	int novelty;	   /* from 0 to MAX_NOVELTY */
	JsonValue example; /* one of the schema's own, or absent */
} Looks;

/*
 * invent.c.  The claims must have been solved.  The value is a random one, or
 * at worst that solution.
 */
extern JsonValue invent(Prover *prover, const List *claims, int allowance,
						int novelty);

/* shrink.c.  *value satisfies the claims before and after, even on an error. */
extern void shrink_value(Prover *prover, const List *claims, JsonValue *value);

/* Likewise.  Takes all that it can of "wanted", which has the same shape. */
extern void blend_value(Prover *prover, const List *claims, JsonValue *value,
						JsonValue wanted);

/* plausible.c.  Likewise, for a value that the program accepts. */
extern void make_plausible(Prover *prover, const List *claims,
						   const Program *program, JsonValue *value);

/* The rest return an absent value if they find none. */

/* samples.c */
extern JsonValue guess_typical_string(Prover *prover, const List *atoms,
									  StringQuery query);
extern JsonValue guess_string(Prover *prover, const List *atoms,
							  StringQuery query);
extern bool asks_for_format(Prover *prover, const List *atoms);
extern JsonValue invent_string(Prover *prover, const List *atoms, Looks looks);

/* amounts.c */
extern JsonValue invent_number(Prover *prover, const List *atoms, Looks looks);

/* invent.c */
extern JsonValue guess_array(Prover *prover, const List *atoms,
							 const ItemSlot *slots, int length);

/* last_words.c.  The name may be absent. */
extern int ends_with_word(JsonValue name, const char *words);
extern bool is_named_like_id(JsonValue name);

static inline bool
one_in(Prover *prover, int odds)
{
	return random_below(prover, odds) == 0;
}

#endif /* JSONSCHEMA_GUESS_H */
