/*
 * forks.h
 *		A keyword whose subschemas apply to some values only.
 */
#ifndef JSONSCHEMA_FORKS_H
#define JSONSCHEMA_FORKS_H

#include "repair/rewriter.h"

#define NOT_ENTERED (-1)

/* Of branches that are equally close, this many are tried. */
#define MAX_TIED_BRANCHES 16

/* "unevaluated*" is listed too, for it also depends on the value. */
typedef struct Fork
{
	const Instruction *step;
	const CodeBlock *owner;
	int owner_index; /* in the revision's list of blocks */
	int entered_at;	 /* the length of that list then, or NOT_ENTERED */
} Fork;

/* Why a fork that fails has no one branch for the value. */
typedef struct Impasse
{
	const Place *place; /* of the value */
	bool is_wrong_type; /* no branch takes such a value */
	JsonValue tag;		/* or this key is missing, or picks no branch */
	int ntied;			/* or so many branches are equally close */
	const CodeBlock *tied[MAX_TIED_BRANCHES];
} Impasse;

/* picking.c */
extern const CodeBlock *find_fork_branch(Revision *revision, const Fork *fork,
										 Impasse *impasse);
extern List *list_open_branches(Revision *revision, const Instruction *step);

#endif /* JSONSCHEMA_FORKS_H */
