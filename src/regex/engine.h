/*
 * engine.h
 *		The ways to run a pattern; regex.c says which is used when.
 *
 * What is built lies in the current memory context, and keeps nothing of the
 * tree.
 */
#ifndef JSONSCHEMA_REGEX_ENGINE_H
#define JSONSCHEMA_REGEX_ENGINE_H

#include "regex/tree.h"

typedef enum Outcome
{
	OUTCOME_NO_MATCH,
	OUTCOME_MATCH,
	OUTCOME_UNDECIDED, /* too much work, or not a subject for this engine */
	OUTCOME_ABOVE_MAX_CODE, /* the DFA must be rebuilt: see resolve.h */
	OUTCOME_OUT_OF_MEMORY
} Outcome;

static inline bool
outcome_is_verdict(Outcome outcome)
{
	return outcome <= OUTCOME_MATCH;
}

/*
 * The work that an engine may spend on one subject, in units of about a
 * nanosecond.  It is counted and not timed, so that a busy machine accepts the
 * same rows as an idle one.  Passing over a byte is about one unit, so the
 * allowance for each byte lets linear work through on a string of any length.
 */
static inline int64
work_allowance(int length)
{
	return INT64CONST(400000000) + INT64CONST(100) * length;
}

/* The memory that one match may use, which the manual states too. */
#define MAX_MATCH_BYTES ((Size) 256 * 1024 * 1024)

/* runs.c */
typedef struct Runs Runs;

extern Runs *runs_build(const RegexTree *tree); /* NULL if it does not suit */
extern bool runs_match(const Runs *runs, const char *subject, int length);

/* dfa.c */
typedef struct Dfa Dfa;

extern Dfa *dfa_build(const RegexTree *tree, pg_wchar max_code);
extern Outcome dfa_match(Dfa *dfa, const char *subject, int length, int64 work,
						 bool may_flush);
extern bool dfa_complete(Dfa *dfa, int64 work);

/* sweep.c */
extern Outcome sweep_match(RegexTree *tree, const char *subject, int length,
						   int64 work);

/* backtrack.c */
#define MAX_UNMETERED_SUBJECT_BYTES 256

struct PcreProgram;

extern Outcome backtrack_unmetered(const struct PcreProgram *program,
								   const char *subject, int length);
extern Outcome backtrack_metered(struct PcreProgram *program,
								 const char *subject, int length, int64 work);

#endif /* JSONSCHEMA_REGEX_ENGINE_H */
