/*
 * pcre_program.h
 *		A pattern compiled by PCRE2: made by translate.c, run by backtrack.c.
 */
#ifndef JSONSCHEMA_PCRE_PROGRAM_H
#define JSONSCHEMA_PCRE_PROGRAM_H

#include "regex/library.h"

/* What the number of a callout asks for. */
#define CALLOUT_METER 1			/* count the work since the last callout */
#define CALLOUT_BACKREFERENCE 2 /* also that of the next backreference */
#define CALLOUT_LOOKAROUND 3	/* plus n: run lookarounds[n] */

#define MAX_LOOKAROUNDS 250
#define MAX_PROGRAM_DEPTH 8

typedef struct PcreProgram
{
	pcre2_code *code;
	bool jit_tried;
	bool has_jit;
	bool caseless;
	bool backward;		/* it reads the subject reversed */
	bool negated;		/* it is a negative lookaround */
	int character_work; /* the cost of testing its largest class */
	int step_work;		/* the cost of saving captures at a callout */

	/* Lookarounds that read in the opposite direction, compiled separately */
	struct PcreProgram **lookarounds;
	int lookaround_count;
} PcreProgram;

/*
 * Compiles into the memory context, and leaves garbage in the current one.
 * NULL if refused.  Only a metered program calls out to have its work counted.
 */
extern PcreProgram *program_compile(RegexTree *tree, bool metered,
									MemoryContext context,
									RegexProblem *problem);

/* Compiles to machine code, where PCRE2 and the system allow it. */
extern void program_jit(PcreProgram *program);

/* Does the same for an unmetered program, if it suits backtrack_unmetered(). */
extern bool program_jit_unmetered(PcreProgram *program);

/* Frees the machine code, which is not in the memory context. */
extern void program_free(PcreProgram *program);

#endif /* JSONSCHEMA_PCRE_PROGRAM_H */
