/*
 * write.h
 *		Adding rows to the registry, and removing them.
 */
#ifndef JSONSCHEMA_REGISTRY_WRITE_H
#define JSONSCHEMA_REGISTRY_WRITE_H

#include "pg/registry/registry.h"

/* Call this before the others, and before reading what a change relies on. */
extern void registry_wait_for_turn(const char *function);

extern int registry_next_version(const char *name);
extern void registry_insert(const RegistryRow *row);
extern int registry_delete(const char *name, const int *version);

#endif /* JSONSCHEMA_REGISTRY_WRITE_H */
