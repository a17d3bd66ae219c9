/*
 * column.c
 *		Checking a relation and a column name, and spelling them for a query.
 *
 * The queries run with the caller's search path, in which others may have
 * planted things.  So each name is qualified, and a value is cast to the exact
 * type of the function that gets it: an overload for a domain would win.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "pg/common/catalog.h"
#include "pg/common/column.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

/* A regclass may be any number, and its relation may have been dropped. */
void
require_relation(Oid relation)
{
	if (!SearchSysCacheExists1(RELOID, ObjectIdGetDatum(relation)))
		ereport(ERROR,
				(errcode(ERRCODE_UNDEFINED_TABLE),
				 errmsg("relation with OID %u does not exist", relation)));
}

static void
require_rows(const JsonColumn *column)
{
	if (column->relkind != RELKIND_RELATION &&
		column->relkind != RELKIND_PARTITIONED_TABLE &&
		column->relkind != RELKIND_FOREIGN_TABLE &&
		column->relkind != RELKIND_VIEW && column->relkind != RELKIND_MATVIEW)
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
						errmsg("\"%s\" is not a table or view",
							   column->relation_name)));
}

static Oid
find_json_type(const JsonColumn *column)
{
	Oid declared;
	Oid base;

	if (column->number == InvalidAttrNumber)
		ereport(ERROR,
				(errcode(ERRCODE_UNDEFINED_COLUMN),
				 errmsg("column \"%s\" of relation \"%s\" does not exist",
						column->name, column->relation_name)));
	declared = get_atttype(column->relation, column->number);
	base = getBaseType(declared);
	if (base != JSONOID && base != JSONBOID)
		ereport(ERROR,
				(errcode(ERRCODE_DATATYPE_MISMATCH),
				 errmsg("column \"%s\" of relation \"%s\" is of type %s, "
						"not json or jsonb",
						column->name, column->relation_name,
						format_type_be(declared))));
	return base;
}

/* The caller holds a lock on the relation. */
JsonColumn
find_json_column(Oid relation, const char *name)
{
	JsonColumn column = {.relation = relation, .name = name};

	require_relation(relation);
	column.namespace = get_rel_namespace(relation);
	column.relkind = get_rel_relkind(relation);
	column.relation_name = get_rel_name(relation);
	require_rows(&column);
	column.number = get_attnum(relation, name);
	column.type = find_json_type(&column);
	column.relation_sql = qualify_relation(relation);
	column.value_sql = psprintf("%s::pg_catalog.%s", quote_identifier(name),
								column.type == JSONOID ? "json" : "jsonb");
	return column;
}
