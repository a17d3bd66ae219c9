/*
 * trust.h
 *		Warnings about a constraint whose pin or map may not last.
 */
#ifndef JSONSCHEMA_TRUST_H
#define JSONSCHEMA_TRUST_H

#include "pg/constraint/constraints.h"

/* For a table that has just been given to another role. */
extern void warn_of_pins_left_behind(Oid table);

/* For a constraint that has just been added, as by CREATE TABLE LIKE. */
extern void warn_of_temporary_map(const CheckConstraint *check);

#endif /* JSONSCHEMA_TRUST_H */
