/*
 * registry.h
 *		Reading the table of registered schemas.
 */
#ifndef JSONSCHEMA_REGISTRY_H
#define JSONSCHEMA_REGISTRY_H

#include "pg/name.h"
#include "pg/stored.h"

#define REGISTRY_TABLE "jsonschema_registry"

typedef struct RegistryRow
{
	char *name;
	int version;
	char *uri; /* or NULL */
	Jsonschema *schema;
} RegistryRow;

/* Each returns NULL if there is no such row. */
extern RegistryRow *registry_find(const char *name, int version);
extern RegistryRow *registry_find_uri(const char *uri);

extern Jsonschema *registry_get(const char *name, int version);
extern SchemaBundle *registry_lookup(const char *uri, const char *name);
extern uint64 registry_generation(void);

#endif /* JSONSCHEMA_REGISTRY_H */
