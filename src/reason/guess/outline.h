/*
 * outline.h
 *		One random way to satisfy some claims.
 */
#ifndef JSONSCHEMA_OUTLINE_H
#define JSONSCHEMA_OUTLINE_H

#include "reason/proof/solve.h"

typedef struct Outline
{
	JsonValue simplest; /* a solution, of the chosen kind and branches */
	List *atoms;		/* that those branches ask for */
	List *notes;		/* the Instructions that annotate them */
} Outline;

/*
 * Picks a kind and a branch of each union.  The claims must have been solved.
 */
extern Outline draw_outline(Prover *prover, const List *claims);

#endif /* JSONSCHEMA_OUTLINE_H */
