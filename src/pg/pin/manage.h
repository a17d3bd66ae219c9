/*
 * manage.h
 *		Making and finding pins.
 */
#ifndef JSONSCHEMA_MANAGE_H
#define JSONSCHEMA_MANAGE_H

#include "pg/pin/definition.h"

/*
 * A role's trusted pin of exactly this schema: in "namespace" if it has one,
 * or else on the search path.  InvalidOid if there is none.
 */
extern Oid find_pin(const char *line, Oid owner, Oid namespace);

/* Makes a pin or a map. */
extern Oid create_pin(Oid namespace, const char *name,
					  const SchemaChoice *choice);

/* For a function that has just been created under that name. */
extern void grant_to_public(Oid function, const char *name);

/* Has the current role this privilege on the schema? */
extern bool may_in_schema(Oid namespace, const char *privilege);

#endif /* JSONSCHEMA_MANAGE_H */
