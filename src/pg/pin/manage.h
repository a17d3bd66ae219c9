/*
 * manage.h
 *		Making, finding and dropping pins.
 */
#ifndef JSONSCHEMA_MANAGE_H
#define JSONSCHEMA_MANAGE_H

#include "pg/common/column.h"
#include "pg/pin/definition.h"

/* A role's trusted pin of exactly this schema, or InvalidOid. */
extern Oid find_pin(const char *line, Oid owner);

/* The pins that jsonschema_enforce_by() makes, each for one column. */
extern Oid create_tagged_pin(const JsonColumn *column,
							 const SchemaChoice *choice, Oid owner);
extern void drop_tagged_pin_if_unused(Oid function);

/* Has the current role this privilege on the schema? */
extern bool may_in_schema(Oid namespace, const char *privilege);

#endif /* JSONSCHEMA_MANAGE_H */
