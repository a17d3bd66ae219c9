/*
 * registry.h
 *		Reading the table of registered schemas.
 */
#ifndef JSONSCHEMA_REGISTRY_H
#define JSONSCHEMA_REGISTRY_H

#include "access/genam.h"
#include "pg/registry/generation.h"
#include "pg/registry/layout.h"
#include "pg/registry/name.h"
#include "pg/type/stored.h"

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

/* If this has grown, an error left locks and buffers for an abort to free. */
extern uint64 registry_unfinished_scans;

extern RegistryScan registry_begin_scan(RegistryView view, const char *table,
										const char *index, AttrNumber column,
										const char *text, int version);
extern bool registry_next_row(RegistryScan *scan);
extern void registry_end_scan(const RegistryScan *scan);

/* Each returns NULL if there is no such row. */
extern RegistryRow *registry_find(const char *name, int version);
extern RegistryRow *registry_find_uri(const char *uri);

extern Jsonschema *registry_get(RegistryView view, const char *name,
								int version);

/* For the linker: each is a RegistryLookup. */
extern SchemaBundle *registry_lookup(const char *uri, const char *name);
extern SchemaBundle *registry_lookup_as_of_statement(const char *uri,
													 const char *name);

#endif /* JSONSCHEMA_REGISTRY_H */
