/*
 * registry.c
 *		Reading the registry.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "json/print.h"
#include "miscadmin.h"
#include "pg/registry/registry.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

uint64 registry_unfinished_scans = 0;

/* Each index is on a column of text, and then the version. */
RegistryScan
registry_begin_scan(RegistryView view, const char *table, const char *index,
					AttrNumber column, const char *text, int version)
{
	RegistryScan scan = {0};
	ScanKeyData keys[2];

	registry_unfinished_scans++;
	scan.table = registry_open_table(table, AccessShareLock);
	scan.index = registry_open_index(index, scan.table, column);
	scan.snapshot = registry_snapshot(view, scan.table);
	ScanKeyInit(&keys[0], column, BTEqualStrategyNumber, F_TEXTEQ,
				CStringGetTextDatum(text));
	ScanKeyInit(&keys[1], COLUMN_VERSION, BTEqualStrategyNumber, F_INT4EQ,
				Int32GetDatum(version));
	scan.rows =
		systable_beginscan_ordered(scan.table, scan.index, scan.snapshot,
								   version == NEWEST_VERSION ? 1 : 2, keys);
	return scan;
}

/* 0 for a null, which only the URI may be. */
static Datum
read_column(const RegistryScan *scan, AttrNumber column)
{
	bool is_null;
	Datum value;

	registry_require_column(scan->table, column);
	value = heap_getattr(scan->tuple, column, RelationGetDescr(scan->table),
						 &is_null);
	if (is_null && column != COLUMN_URI)
		registry_refuse_null(scan->table, column);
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
	registry_unfinished_scans--;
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
find_row(RegistryView view, const char *index, AttrNumber column,
		 const char *text, int version)
{
	RegistryScan scan =
		registry_begin_scan(view, REGISTRY_TABLE, index, column, text, version);
	RegistryRow *row = registry_next_row(&scan) ? copy_row(&scan) : NULL;

	registry_end_scan(&scan);
	return row;
}

static RegistryRow *
find_by_name(RegistryView view, const char *name, int version)
{
	return find_row(registry_view_for_name(view, name), REGISTRY_NAME_INDEX,
					COLUMN_NAME, name, version);
}

/* The newest version that has the URI. */
static RegistryRow *
find_by_uri(RegistryView view, const char *uri)
{
	return find_row(view, "jsonschema_registry_uri_key", COLUMN_URI, uri,
					NEWEST_VERSION);
}

RegistryRow *
registry_find(const char *name, int version)
{
	return find_by_name(AS_COMMITTED, name, version);
}

RegistryRow *
registry_find_uri(const char *uri)
{
	return find_by_uri(AS_COMMITTED, uri);
}

static int
hint_for_unknown_name(const char *name)
{
	StringInfo quoted = makeStringInfo();

	if (strchr(name, '#') == NULL)
		return errhint(
			"Register it with jsonschema_register(), or write the schema itself as JSON.");
	json_append_string(quoted, name, (int) strlen(name));
	return errhint("For a part of a registered schema, write {\"$ref\": %s}.",
				   quoted->data);
}

/* Raises an error if there is no such schema. */
Jsonschema *
registry_get(RegistryView view, const char *name, int version)
{
	const RegistryRow *row = find_by_name(view, name, version);

	if (row != NULL)
		return row->schema;

	if (version != NEWEST_VERSION)
		row = find_by_name(view, name, NEWEST_VERSION);
	if (row != NULL)
		ereport(ERROR,
				(errcode(ERRCODE_UNDEFINED_OBJECT),
				 errmsg("JSON schema \"%s\" has no version %d", name, version),
				 errdetail("Its newest version is %d.", row->version)));
	ereport(ERROR, (errcode(ERRCODE_UNDEFINED_OBJECT),
					errmsg("JSON schema \"%s\" is not registered", name),
					hint_for_unknown_name(name)));
}

static SchemaBundle *
find_bundle(RegistryView view, const char *uri, const char *name)
{
	const RegistryRow *row = find_by_uri(view, uri);
	SchemaBundle *bundle;
	int version;

	name = name_split(name, &version);
	if (row == NULL && name != NULL)
		row = find_by_name(view, name, version);
	if (row == NULL)
		return NULL;

	bundle = stored_unpack_often(row->schema);
	bundle->name = row->name;
	bundle->version = row->version;
	return bundle;
}

SchemaBundle *
registry_lookup(const char *uri, const char *name)
{
	return find_bundle(AS_COMMITTED, uri, name);
}

SchemaBundle *
registry_lookup_as_of_statement(const char *uri, const char *name)
{
	return find_bundle(AS_OF_STATEMENT, uri, name);
}
