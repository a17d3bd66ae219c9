/*
 * temporary.h
 *		Keeping temporary functions out of the guards of permanent tables.
 */
#ifndef JSONSCHEMA_TEMPORARY_H
#define JSONSCHEMA_TEMPORARY_H

#include "pg/constraint/constraints.h"

/* For a constraint that has just been added.  It may be replaced. */
extern void make_guard_permanent(const CheckConstraint *check);

#endif /* JSONSCHEMA_TEMPORARY_H */
