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
extern void tidy_tagged_pins(const JsonColumn *column, Oid kept);

#endif /* JSONSCHEMA_MANAGE_H */
