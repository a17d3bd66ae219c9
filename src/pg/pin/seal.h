/*
 * seal.h
 *		Which pins can be trusted.
 */
#ifndef JSONSCHEMA_SEAL_H
#define JSONSCHEMA_SEAL_H

#include "pg/pin/definition.h"

extern void seal_or_brand(Oid function);
extern List *find_sealed_pins(void);
extern SchemaChoice *read_trusted_pin(Oid function, Oid owner);

#endif /* JSONSCHEMA_SEAL_H */
