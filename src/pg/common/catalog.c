/*
 * catalog.c
 *		Scans of the system catalogs, and small lookups in them.
 */
#include "postgres.h"

#include "access/stratnum.h"
#include "access/table.h"
#include "catalog/pg_class.h"
#include "catalog/pg_proc.h"
#include "pg/common/catalog.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

ScanKeyData
oid_key(AttrNumber column, Oid value)
{
	ScanKeyData key;

	ScanKeyInit(&key, column, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(value));
	return key;
}

ScanKeyData
name_key(AttrNumber column, const char *value)
{
	ScanKeyData key;

	ScanKeyInit(&key, column, BTEqualStrategyNumber, F_NAMEEQ,
				CStringGetDatum(value));
	return key;
}

CatalogScan
catalog_begin(Oid catalog, Oid index, Snapshot snapshot, int nkeys,
			  ScanKey keys)
{
	CatalogScan scan = {.catalog = table_open(catalog, AccessShareLock)};

	scan.rows = systable_beginscan(scan.catalog, index, OidIsValid(index),
								   snapshot, nkeys, keys);
	return scan;
}

HeapTuple
catalog_next(CatalogScan *scan)
{
	return systable_getnext(scan->rows);
}

void
catalog_end(CatalogScan *scan)
{
	systable_endscan(scan->rows);
	table_close(scan->catalog, AccessShareLock);
}

Oid
find_function(Oid namespace, const char *name, int nargs, const Oid *types)
{
	return GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid,
						   CStringGetDatum(name),
						   PointerGetDatum(buildoidvector(types, nargs)),
						   ObjectIdGetDatum(namespace));
}

Oid
function_owner(Oid function)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	Oid owner;

	if (!HeapTupleIsValid(tuple))
		return InvalidOid;
	owner = ((Form_pg_proc) GETSTRUCT(tuple))->proowner;
	ReleaseSysCache(tuple);
	return owner;
}

Oid
table_owner(Oid table)
{
	HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
	Oid owner;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for relation %u", table);
	owner = ((Form_pg_class) GETSTRUCT(tuple))->relowner;
	ReleaseSysCache(tuple);
	return owner;
}

/* Its name with its schema's, quoted for a query. */
char *
qualify_relation(Oid relation)
{
	return quote_qualified_identifier(
		get_namespace_name(get_rel_namespace(relation)),
		get_rel_name(relation));
}
