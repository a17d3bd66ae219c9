/*
 * schema_of.h
 *		For the functions that are given what jsonschema_of() returns.
 */
#ifndef JSONSCHEMA_SCHEMA_OF_H
#define JSONSCHEMA_SCHEMA_OF_H

#include "pg/type/stored.h"

extern void warn_if_schema_is_boolean(const SchemaBundle *bundle);

#endif /* JSONSCHEMA_SCHEMA_OF_H */
