/*
 * meaning.h
 *		From the blocks of a literal program to claims.
 */
#ifndef JSONSCHEMA_MEANING_H
#define JSONSCHEMA_MEANING_H

#include "reason/terms/term.h"

typedef struct Meanings
{
	Prover *prover;
	const Program *program;
	const char *schema;		   /* as a message calls it */
	struct BlockClaim *blocks; /* by id */
	List *postponed;		   /* blocks that have only a stand-in so far */
	int depth;				   /* of blocks being translated */
} Meanings;

/* A block that a step applies in place, and when. */
typedef struct Application
{
	const CodeBlock *block;
	Claim condition;
} Application;

/* meaning.c */
extern Meanings *translate_program(Prover *prover, const Program *program,
								   const char *schema);
extern Claim block_claim(Meanings *meanings, const CodeBlock *block);
extern Claim step_claim(Meanings *meanings, const Instruction *step);
extern Claim is_named_by(Prover *prover, const Instruction *step);
extern List *list_applications(Meanings *meanings, const Instruction *step);

/* leftovers.c */
extern Claim translate_unevaluated(Meanings *meanings, const Instruction *step);

/* declared.c */
extern Claim has_only_declared_properties(Meanings *meanings);

#endif /* JSONSCHEMA_MEANING_H */
