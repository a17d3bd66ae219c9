/*
 * hazards.h
 *		Whether a program gives a verdict on every document, or may raise.
 */
#ifndef JSONSCHEMA_HAZARDS_H
#define JSONSCHEMA_HAZARDS_H

#include "run/program.h"

/* The nesting of the deepest documents that the answers here hold for. */
#define MAX_ASSURED_DEPTH 1000

/*
 * hazards.c.  A sentence that names a step which is not known to be unable to
 * raise an error in this database, or NULL.  Takes a program for reports.
 */
extern char *find_hazard(const Program *program);

/* stack_need.c.  Takes a program for verdicts. */
extern bool may_exhaust_stack(const Program *program);

#endif /* JSONSCHEMA_HAZARDS_H */
