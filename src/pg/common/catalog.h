/*
 * catalog.h
 *		Reading the system catalogs, where PostgreSQL has no function for it.
 */
#ifndef JSONSCHEMA_CATALOG_H
#define JSONSCHEMA_CATALOG_H

#include "access/genam.h"
#include "access/htup_details.h"

typedef struct CatalogScan
{
	Relation catalog;
	SysScanDesc rows;
} CatalogScan;

/* Conditions that a column equals a value.  A name must outlast the scan. */
extern ScanKeyData oid_key(AttrNumber column, Oid value);
extern ScanKeyData name_key(AttrNumber column, const char *value);

/* "index" may be InvalidOid, and "snapshot" NULL for the catalogs' own. */
extern CatalogScan catalog_begin(Oid catalog, Oid index, Snapshot snapshot,
								 int nkeys, ScanKey keys);

/* NULL after the last row.  Each lasts until the next is fetched. */
extern HeapTuple catalog_next(CatalogScan *scan);
extern void catalog_end(CatalogScan *scan);

/* Each of these gives InvalidOid if there is no such function. */
extern Oid find_function(Oid namespace, const char *name, int nargs,
						 const Oid *types);
extern Oid function_owner(Oid function);

/* These are for a relation that is known to exist. */
extern Oid table_owner(Oid table);
extern char *qualify_relation(Oid relation);

#endif /* JSONSCHEMA_CATALOG_H */
