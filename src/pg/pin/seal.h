/*
 * seal.h
 *		Which pins can be trusted.
 */
#ifndef JSONSCHEMA_SEAL_H
#define JSONSCHEMA_SEAL_H

#include "pg/pin/definition.h"

extern void seal_or_brand(Oid function);

/* Has it had one body for as long as anything has used it? */
extern bool is_sealed(Oid function);

/* NULL unless the function is a sealed pin or map of that role's. */
extern SchemaChoice *read_trusted_pin(Oid function, Oid owner);

#endif /* JSONSCHEMA_SEAL_H */
