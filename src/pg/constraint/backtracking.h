/*
 * backtracking.h
 *		Whether a new schema may run out of work on rows that the old one took.
 */
#ifndef JSONSCHEMA_BACKTRACKING_H
#define JSONSCHEMA_BACKTRACKING_H

#include "pg/type/stored.h"

/* Has "new" a pattern that needs backtracking, and that "old" lacks? */
extern bool adds_backtracking(const Jsonschema *old, const Jsonschema *new);

#endif /* JSONSCHEMA_BACKTRACKING_H */
