/*
 * hops.h
 *		Going back from a cause to the root, a block at a time.
 *
 * A Route is a path through the schema, and a Place one through the instance.
 * They differ in length, since $ref moves in the schema only.  A Hop is a
 * cursor that keeps the two in step: a block, and the value it was applied to.
 *
 * A "depth" counts blocks from the root.  Functions that take one ignore the
 * hops above it, which the message of an enclosing cause has covered.
 */
#ifndef JSONSCHEMA_HOPS_H
#define JSONSCHEMA_HOPS_H

#include "report/cause.h"

typedef struct Hop
{
	const Route *route;		 /* the block */
	const Place *place;		 /* the value that it was applied to */
	int depth;				 /* of the route, 0 at the root */
	const Instruction *step; /* in the block, that has or leads to the cause */
	const CodeBlock *below;	 /* that the step applied, or NULL at the cause */
	const Place *child;		 /* of the value, that holds the cause, or NULL */
} Hop;

/* locate.c */
extern int route_depth(const Route *route);
extern Hop last_hop(const Cause *cause);
extern bool hop_up(Hop *hop);

#endif /* JSONSCHEMA_HOPS_H */
