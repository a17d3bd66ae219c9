/*
 * registry.h
 *		Reading the table of registered schemas.
 */
#ifndef JSONSCHEMA_REGISTRY_H
#define JSONSCHEMA_REGISTRY_H

#include "access/genam.h"
#include "pg/registry/name.h"
#include "pg/type/stored.h"

#define REGISTRY_TABLE "jsonschema_registry"
#define REGISTRY_NAME_INDEX "jsonschema_registry_pkey"

/* jsonschema_retired has the first two as well. */
enum
{
	COLUMN_NAME = 1,
	COLUMN_VERSION,
	COLUMN_URI,
	COLUMN_SCHEMA
};

typedef struct RegistryRow
{
	const char *name;
	int version;
	const char *uri; /* or NULL */
	Jsonschema *schema;
} RegistryRow;

/* Goes through the rows that have one name or URI, the newest first. */
typedef struct RegistryScan
{
	Relation table;
	Relation index;
	Snapshot snapshot;
	SysScanDesc rows;
	HeapTuple tuple; /* the current row */
	int version;	 /* and its version */
} RegistryScan;

extern RegistryScan registry_begin_scan(const char *table, const char *index,
										AttrNumber column, const char *text,
										int version);
extern bool registry_next_row(RegistryScan *scan);
extern void registry_end_scan(const RegistryScan *scan);

/* Each returns NULL if there is no such row. */
extern RegistryRow *registry_find(const char *name, int version);
extern RegistryRow *registry_find_uri(const char *uri);

extern Jsonschema *registry_get(const char *name, int version);
extern SchemaBundle *registry_lookup(const char *uri, const char *name);
extern uint64 registry_generation(void);

#endif /* JSONSCHEMA_REGISTRY_H */
