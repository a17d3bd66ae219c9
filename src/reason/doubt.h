/*
 * doubt.h
 *		Saying why a question was left open.
 */
#ifndef JSONSCHEMA_DOUBT_H
#define JSONSCHEMA_DOUBT_H

#include "reason/proof/solve.h"

/* For a solution that is unsettled, or that the evaluator did not accept. */
extern char *describe_doubt(const Prover *prover, Solution solution);

#endif /* JSONSCHEMA_DOUBT_H */
