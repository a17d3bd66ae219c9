/*
 * breaks.h
 *		Documents that one version of a schema accepts and the other refuses.
 */
#ifndef JSONSCHEMA_BREAKS_H
#define JSONSCHEMA_BREAKS_H

#include "reason/proof/solve.h"
#include "reason/terms/meaning.h"

/* The budgets for one direction of a comparison. */
#define PROOF_STEPS 36000000
#define GUESS_STEPS 4000000
#define SHRINK_STEPS 200000

/* Arrays of two are indexed by this. */
typedef enum Version
{
	OLD_VERSION,
	NEW_VERSION
} Version;

#define for_each_version(version)                                              \
	for (Version version = OLD_VERSION; (version) <= NEW_VERSION; (version)++)

/* Two programs in one prover, so that what they share is one term. */
typedef struct Comparer
{
	Prover *prover;
	const Program *programs[2];
	Meanings *meanings[2];
	Claim assumed[2]; /* of a version's documents; at first ALWAYS */
} Comparer;

typedef struct BreakSearch
{
	Comparer *comparer;
	Version refuser; /* NEW_VERSION to look for a backward break */
	Claim cause;	 /* what else the document must satisfy; at first ALWAYS */
	JsonValue witness; /* the best such document so far, or absent */
	Solution solution; /* as the prover left it */
	char *doubt;	   /* why the last answer was undecided */
} BreakSearch;

/* Alters a solution of the claims, and leaves it one even after an error. */
typedef void (*Refiner)(Prover *prover, const List *claims,
						const Program *accepter, JsonValue *value);

/* These run attempts of their own, and take what they spend from *steps. */
extern bool translate_versions(Comparer *comparer, int64 *steps);
extern bool assume_declared(Comparer *comparer, Version version, int64 *steps);
extern Answer find_break(BreakSearch *search, int64 *steps, int64 guess_steps);
extern void refine_witness(BreakSearch *search, Refiner refiner, int64 *steps);
extern void shrink_witness(BreakSearch *search);

/* These are for use within an attempt. */
extern List *break_claims(const BreakSearch *search);
extern bool offer_witness(BreakSearch *search, JsonValue document);

static inline Version
other_version(Version version)
{
	return version == OLD_VERSION ? NEW_VERSION : OLD_VERSION;
}

#endif /* JSONSCHEMA_BREAKS_H */
