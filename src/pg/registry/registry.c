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

#include "access/htup_details.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_namespace.h"
#include "commands/trigger.h"
#include "compat.h"
#include "miscadmin.h"
#include "pg/common/extension.h"
#include "pg/registry/registry.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/plancache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

static uint64 generation = 0; /* 0 until we are listening */
static Oid registry_last_read = InvalidOid;

/* In this transaction: was a name resolved, and did a change follow? */
static bool was_consulted = false;
static bool changed_since = false;

/* Each index is on a column of text, and then the version. */
RegistryScan
registry_begin_scan(const char *table, const char *index, AttrNumber column,
					const char *text, int version)
{
	RegistryScan scan = {0};
	ScanKeyData keys[2];

	scan.table = table_open(extension_relation(table), AccessShareLock);
	scan.index = index_open(extension_relation(index), AccessShareLock);
	scan.snapshot =
		RegisterSnapshot(GetCatalogSnapshot(RelationGetRelid(scan.table)));
	ScanKeyInit(&keys[0], column, BTEqualStrategyNumber, F_TEXTEQ,
				CStringGetTextDatum(text));
	ScanKeyInit(&keys[1], COLUMN_VERSION, BTEqualStrategyNumber, F_INT4EQ,
				Int32GetDatum(version));
	scan.rows =
		systable_beginscan_ordered(scan.table, scan.index, scan.snapshot,
								   version == NEWEST_VERSION ? 1 : 2, keys);
	return scan;
}

/* 0 for a null, which only the URI can be. */
static Datum
read_column(const RegistryScan *scan, AttrNumber column)
{
	bool is_null;
	Datum value = heap_getattr(scan->tuple, column,
							   RelationGetDescr(scan->table), &is_null);

	return is_null ? (Datum) 0 : value;
}

bool
registry_next_row(RegistryScan *scan)
{
	CHECK_FOR_INTERRUPTS();
	scan->tuple = systable_getnext_ordered(scan->rows, BackwardScanDirection);
	if (!HeapTupleIsValid(scan->tuple))
		return false;
	scan->version = DatumGetInt32(read_column(scan, COLUMN_VERSION));
	return true;
}

void
registry_end_scan(const RegistryScan *scan)
{
	systable_endscan_ordered(scan->rows);
	UnregisterSnapshot(scan->snapshot);
	index_close(scan->index, AccessShareLock);
	table_close(scan->table, AccessShareLock);
}

static RegistryRow *
copy_row(const RegistryScan *scan)
{
	RegistryRow *row = palloc(sizeof(RegistryRow));
	Datum uri = read_column(scan, COLUMN_URI);

	row->name = TextDatumGetCString(read_column(scan, COLUMN_NAME));
	row->version = scan->version;
	row->uri = uri != (Datum) 0 ? TextDatumGetCString(uri) : NULL;
	row->schema =
		(Jsonschema *) PG_DETOAST_DATUM_COPY(read_column(scan, COLUMN_SCHEMA));
	return row;
}

static RegistryRow *
find_row(const char *index, AttrNumber column, const char *text, int version)
{
	RegistryScan scan =
		registry_begin_scan(REGISTRY_TABLE, index, column, text, version);
	RegistryRow *row = registry_next_row(&scan) ? copy_row(&scan) : NULL;

	registry_last_read = RelationGetRelid(scan.table);
	registry_end_scan(&scan);
	return row;
}

RegistryRow *
registry_find(const char *name, int version)
{
	return find_row(REGISTRY_NAME_INDEX, COLUMN_NAME, name, version);
}

/* The newest version that has the URI. */
RegistryRow *
registry_find_uri(const char *uri)
{
	return find_row("jsonschema_registry_uri_key", COLUMN_URI, uri,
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
on_namespace_change(Datum arg, SysCacheIdentifier cache, uint32 hash)
{
	generation++;
	changed_since |= was_consulted;
}

/*
 * A statement that was still being parsed when word of a change came was not in
 * the plan cache to hear it.  It is there by now.
 */
static void
on_transaction_event(XactEvent event, void *arg)
{
	if (changed_since)
		ResetPlanCache();
	was_consulted = changed_since = false;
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
		RegisterXactCallback(on_transaction_event, NULL);
	}
	was_consulted = true;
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
