/*
 * translate.h
 *		From the blocks of a literal program to claims.
 */
#ifndef JSONSCHEMA_TRANSLATE_H
#define JSONSCHEMA_TRANSLATE_H

#include "reason/terms/term.h"

typedef struct Translation
{
	Prover *prover;
	const Program *program;
	const char *schema;		   /* as a message calls it */
	struct BlockClaim *blocks; /* by id */
	List *postponed;		   /* blocks that have only a stand-in so far */
	int depth;				   /* of blocks being translated */
} Translation;

/* A block that a step applies in place, and when. */
typedef struct Application
{
	const CodeBlock *block;
	Claim condition;
} Application;

/* translate.c */
extern Translation *translate_program(Prover *prover, const Program *program,
									  const char *schema);
extern Claim block_claim(Translation *translation, const CodeBlock *block);
extern Claim is_named_by(Prover *prover, const Instruction *step);
extern List *list_applications(Translation *translation,
							   const Instruction *step);

/* leftovers.c */
extern Claim translate_unevaluated(Translation *translation,
								   const Instruction *step);

/* declared.c */
extern Claim has_only_declared_properties(Translation *translation);

#endif /* JSONSCHEMA_TRANSLATE_H */
