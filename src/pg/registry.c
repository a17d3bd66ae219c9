/*
 * registry.c
 *		Reading the registry, and telling every backend when it changes.
 *
 * The registry is read as a system catalog is, with the latest committed state
 * and our own changes.  A transaction's own snapshot would leave plans behind
 * that hold an old version, and GetLatestSnapshot() fails in a parallel worker.
 *
 * A name is resolved while a statement is parsed, so a change must make cached
 * statements be parsed again.  Nothing ties them to the registry's table, but
 * the plan cache drops them all when a row of pg_namespace is invalidated.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "catalog/pg_namespace.h"
#include "commands/trigger.h"
#include "pg/extension.h"
#include "pg/registry.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

enum
{
	COLUMN_NAME = 1,
	COLUMN_VERSION,
	COLUMN_URI,
	COLUMN_SCHEMA
};

static uint64 generation = 0; /* 0 until we are listening */
static Oid registry_last_read = InvalidOid;

static RegistryRow *
copy_row(HeapTuple tuple, TupleDesc descriptor)
{
	RegistryRow *row = palloc(sizeof(RegistryRow));
	bool is_null;
	Datum uri;

	row->name = TextDatumGetCString(
		heap_getattr(tuple, COLUMN_NAME, descriptor, &is_null));
	row->version = DatumGetInt32(
		heap_getattr(tuple, COLUMN_VERSION, descriptor, &is_null));
	row->schema = (Jsonschema *) PG_DETOAST_DATUM_COPY(
		heap_getattr(tuple, COLUMN_SCHEMA, descriptor, &is_null));
	uri = heap_getattr(tuple, COLUMN_URI, descriptor, &is_null);
	row->uri = is_null ? NULL : TextDatumGetCString(uri);
	return row;
}

/* Both indexes are on a column of text, and then the version. */
static RegistryRow *
find_row(const char *index_name, AttrNumber column, const char *text,
		 int version)
{
	Relation table =
		table_open(extension_relation(REGISTRY_TABLE), AccessShareLock);
	Relation index =
		index_open(extension_relation(index_name), AccessShareLock);
	Snapshot snapshot =
		RegisterSnapshot(GetCatalogSnapshot(RelationGetRelid(table)));
	RegistryRow *row = NULL;
	ScanKeyData keys[2];
	SysScanDesc scan;
	HeapTuple tuple;

	registry_last_read = RelationGetRelid(table);
	ScanKeyInit(&keys[0], column, BTEqualStrategyNumber, F_TEXTEQ,
				CStringGetTextDatum(text));
	ScanKeyInit(&keys[1], COLUMN_VERSION, BTEqualStrategyNumber, F_INT4EQ,
				Int32GetDatum(version));
	scan = systable_beginscan_ordered(table, index, snapshot,
									  version == NEWEST_VERSION ? 1 : 2, keys);
	tuple = systable_getnext_ordered(scan, BackwardScanDirection);
	if (HeapTupleIsValid(tuple))
		row = copy_row(tuple, RelationGetDescr(table));

	systable_endscan_ordered(scan);
	UnregisterSnapshot(snapshot);
	index_close(index, AccessShareLock);
	table_close(table, AccessShareLock);
	return row;
}

RegistryRow *
registry_find(const char *name, int version)
{
	return find_row("jsonschema_registry_pkey", COLUMN_NAME, name, version);
}

/* The newest version that has the URI. */
RegistryRow *
registry_find_uri(const char *uri)
{
	return find_row("jsonschema_registry_uri_idx", COLUMN_URI, uri,
					NEWEST_VERSION);
}

/* Raises an error if there is no such schema. */
Jsonschema *
registry_get(const char *name, int version)
{
	const RegistryRow *row = registry_find(name, version);

	if (row != NULL)
		return row->schema;

	if (version != NEWEST_VERSION)
		row = registry_find(name, NEWEST_VERSION);
	if (row != NULL)
		ereport(ERROR,
				(errcode(ERRCODE_UNDEFINED_OBJECT),
				 errmsg("JSON schema \"%s\" has no version %d", name, version),
				 errdetail("Its newest version is %d.", row->version)));
	ereport(
		ERROR,
		(errcode(ERRCODE_UNDEFINED_OBJECT),
		 errmsg("JSON schema \"%s\" is not registered", name),
		 errhint(
			 "Register it with jsonschema_register(), or write the schema itself as JSON.")));
}

/* The linker's RegistryLookup. */
SchemaBundle *
registry_lookup(const char *uri, const char *name)
{
	const RegistryRow *row = registry_find_uri(uri);
	SchemaBundle *bundle;
	int version;

	name = name_split(name, &version);
	if (row == NULL && name != NULL)
		row = registry_find(name, version);
	if (row == NULL)
		return NULL;

	bundle = stored_unpack(row->schema);
	bundle->name = row->name;
	bundle->version = row->version;
	return bundle;
}

static void
on_namespace_change(Datum arg, int cache, uint32 hash)
{
	generation++;
}

/* This is how we hear of DROP EXTENSION. */
static void
on_relation_change(Datum arg, Oid relation)
{
	if (!OidIsValid(relation) || relation == registry_last_read)
		generation++;
}

/* A number that moves on whenever the registry may have changed. */
uint64
registry_generation(void)
{
	if (generation == 0)
	{
		generation = 1;
		CacheRegisterSyscacheCallback(NAMESPACEOID, on_namespace_change,
									  (Datum) 0);
		CacheRegisterRelcacheCallback(on_relation_change, (Datum) 0);
	}
	return generation;
}

/* The registry's trigger.  It fires for a restore and on a subscriber too. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_registry_changed);
Datum
jsonschema_registry_changed(PG_FUNCTION_ARGS)
{
	Relation catalog;
	HeapTuple tuple;

	if (!CALLED_AS_TRIGGER(fcinfo))
		ereport(
			ERROR,
			(errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
			 errmsg(
				 "jsonschema_registry_changed() must be called as a trigger")));

	catalog = table_open(NamespaceRelationId, AccessShareLock);
	tuple =
		SearchSysCache1(NAMESPACEOID, ObjectIdGetDatum(extension_namespace()));
	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for the extension's namespace");
	CacheInvalidateHeapTuple(catalog, tuple, NULL);
	ReleaseSysCache(tuple);
	table_close(catalog, AccessShareLock);
	return PointerGetDatum(NULL);
}
