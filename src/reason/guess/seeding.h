/*
 * seeding.h
 *		What makes a series of examples good seed data.
 *
 * A guess for a proof need only be a solution.  An example should also do what
 * the schema's annotations say, look like data, and not repeat an id.
 */
#ifndef JSONSCHEMA_SEEDING_H
#define JSONSCHEMA_SEEDING_H

#include "reason/guess/guess.h"
#include "reason/terms/meaning.h"

typedef struct Seeding
{
	/* These go with the prover. */
	Meanings *meanings;
	Map *format_wishes; /* a format's name to its Claim */

	bool ignores_wishes;
	bool wishes_matter; /* has one asked for more than the claims do? */

	MemoryContext context; /* of "used" */
	Map *used;			   /* hashes of the identifiers so far */
	int nused;
} Seeding;

/* invent.c.  As invent(), for the next example of a series. */
extern JsonValue invent_seed(Seeding *seeding, const List *claims, int novelty);

/* wishes.c */
extern bool has_wishes(const CodeBlock *block);
extern List *list_wishes(Seeding *seeding, const CodeBlock *block,
						 JsonKind kind);

/* used_ids.c */
extern bool is_identifier(Looks looks);
extern bool use_once(Seeding *seeding, JsonValue name, int depth,
					 JsonValue value);
extern bool is_used_up(Seeding *seeding, JsonValue name, int depth);
extern void mark_used_up(Seeding *seeding, JsonValue name, int depth);

/* templates.c and amounts.c.  Absent if the atoms allow no such value. */
extern JsonValue invent_likely_string(Prover *prover, const List *atoms,
									  Looks looks);
extern JsonValue invent_likely_number(Prover *prover, const List *atoms,
									  Looks looks);

#endif /* JSONSCHEMA_SEEDING_H */
