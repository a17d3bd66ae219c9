/*
 * extension.c
 *		Where the extension is installed.
 *
 * We ask pg_extension and not the running function, whose owner could have
 * moved it next to a table of their own making.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/dependency.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/extension.h"
#include "pg/common/catalog.h"
#include "pg/common/extension.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

Oid
extension_namespace(void)
{
	ScanKeyData key = name_key(Anum_pg_extension_extname, "jsonschema");
	CatalogScan scan =
		catalog_begin(ExtensionRelationId, ExtensionNameIndexId, NULL, 1, &key);
	Oid result = InvalidOid;
	HeapTuple tuple;

	tuple = catalog_next(&scan);
	if (HeapTupleIsValid(tuple))
		result = ((Form_pg_extension) GETSTRUCT(tuple))->extnamespace;
	catalog_end(&scan);

	if (!OidIsValid(result))
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_OBJECT),
						errmsg("extension \"jsonschema\" is not installed")));
	return result;
}

/* One of the extension's tables, indexes or sequences. */
Oid
extension_relation(const char *name)
{
	Oid relation = get_relname_relid(name, extension_namespace());

	if (!OidIsValid(relation))
		ereport(
			ERROR,
			(errcode(ERRCODE_UNDEFINED_TABLE),
			 errmsg(
				 "relation \"%s\" of extension \"jsonschema\" does not exist",
				 name)));
	return relation;
}

/* The type jsonschema. */
Oid
extension_type(void)
{
	Oid type = GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid,
							   CStringGetDatum("jsonschema"),
							   ObjectIdGetDatum(extension_namespace()));

	if (!OidIsValid(type))
		ereport(
			ERROR,
			(errcode(ERRCODE_UNDEFINED_OBJECT),
			 errmsg(
				 "type \"jsonschema\" of extension \"jsonschema\" does not exist")));
	return type;
}

/* One of the extension's functions, by its exact argument types. */
Oid
extension_function(const char *name, int nargs, const Oid *types)
{
	Oid function = find_function(extension_namespace(), name, nargs, types);

	/* One that is no member of the extension is somebody else's. */
	if (!OidIsValid(function) ||
		getExtensionOfObject(ProcedureRelationId, function) !=
			get_extension_oid("jsonschema", false))
		ereport(
			ERROR,
			(errcode(ERRCODE_UNDEFINED_FUNCTION),
			 errmsg(
				 "function \"%s\" of extension \"jsonschema\" does not exist",
				 name)));
	return function;
}

/* The name of one of the extension's objects, as a query should spell it. */
char *
extension_qualify(const char *name)
{
	return quote_qualified_identifier(get_namespace_name(extension_namespace()),
									  name);
}
