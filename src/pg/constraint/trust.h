/*
 * trust.h
 *		Warnings about a constraint whose pin or map may not last.
 */
#ifndef JSONSCHEMA_TRUST_H
#define JSONSCHEMA_TRUST_H

#include "fmgr.h"
#include "pg/constraint/constraints.h"

/* Given a constraint's OID: can it rely on its pin or map, if it has one? */
extern PGDLLEXPORT Datum jsonschema_constraint_trusted(PG_FUNCTION_ARGS);

/* For a table that has just been given to another role. */
extern void warn_of_pins_left_behind(Oid table);

#endif /* JSONSCHEMA_TRUST_H */
