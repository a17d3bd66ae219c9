/*
 * outline.h
 *		One random way to satisfy some claims.
 */
#ifndef JSONSCHEMA_OUTLINE_H
#define JSONSCHEMA_OUTLINE_H

#include "reason/guess/seeding.h"

typedef struct Outline
{
	JsonValue simplest; /* a solution, of the chosen kind and branches */
	List *atoms;		/* that those branches ask for */
	List *notes;		/* the Instructions that annotate them */
	List *wishes;		/* that were granted; see wishes.c */
} Outline;

/*
 * Picks a kind and a branch of each union.  The claims must have been solved.
 * With no seeding, there are no wishes.
 */
extern Outline draw_outline(Prover *prover, const List *claims,
							Seeding *seeding);

#endif /* JSONSCHEMA_OUTLINE_H */
