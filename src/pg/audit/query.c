/*
 * query.c
 *		Writing and running an audit's query.
 *
 * It is an ordinary SELECT, run as the caller and with the caller's snapshot,
 * so privileges, row security, views and foreign tables need nothing from us.
 * Its condition is in filter.c.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "catalog/pg_class.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_inherits.h"
#include "executor/spi.h"
#include "lib/stringinfo.h"
#include "pg/audit/query.h"
#include "pg/common/extension.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

/* A foreign partition whose wrapper has no ctid gives the invalid one. */
#define PHYSICAL_KEY                                                           \
	"pg_catalog.jsonb_build_object('tableoid', tableoid, 'ctid', CASE WHEN "   \
	"ctid OPERATOR(pg_catalog.<>) '(4294967295,0)'::pg_catalog.tid "           \
	"THEN ctid END)"

/* NULL unless there is one that is unique among all the rows that we scan. */
static Bitmapset *
find_primary_key(const JsonColumn *column)
{
	Oid constraint;

	if (column->relkind == RELKIND_RELATION &&
		find_inheritance_children(column->relation, NoLock) != NIL)
		return NULL;
	return get_primary_key_attnos(column->relation, true, &constraint);
}

/* The expression is of type jsonb. */
static const char *
row_key_sql(const JsonColumn *column)
{
	const char *separator = "";
	Bitmapset *key;
	StringInfoData sql;

	if (column->relkind == RELKIND_VIEW ||
		column->relkind == RELKIND_FOREIGN_TABLE)
		return "NULL::pg_catalog.jsonb";
	key = find_primary_key(column);
	if (key == NULL)
		return PHYSICAL_KEY;

	initStringInfo(&sql);
	appendStringInfoString(&sql, "pg_catalog.jsonb_build_object(");
	for (int i = -1; (i = bms_next_member(key, i)) >= 0; separator = ", ")
	{
		const char *name = get_attname(
			column->relation, i + FirstLowInvalidHeapAttributeNumber, false);

		appendStringInfo(&sql, "%s%s, %s", separator, quote_literal_cstr(name),
						 quote_identifier(name));
	}
	appendStringInfoChar(&sql, ')');
	return sql.data;
}

/* Privileges are checked even if no rows are wanted. */
void
run_audit_query(const JsonColumn *column, const Jsonschema *schema,
				bool wants_no_rows, DestReceiver *destination)
{
	SPIExecuteOptions options = {
		.params = makeParamList(1), .read_only = true, .dest = destination};
	const char *query =
		psprintf("SELECT %s, %s FROM %s WHERE %s($1, %s)%s",
				 row_key_sql(column), column->value_sql, column->relation_sql,
				 extension_qualify("jsonschema_audit_filter"),
				 column->value_sql, wants_no_rows ? " LIMIT 0" : "");

	/* The planner makes it a constant, which can be sent to a remote server. */
	options.params->params[0] = (ParamExternData){
		PointerGetDatum(schema), false, PARAM_FLAG_CONST, extension_type()};
	SPI_connect();
	if (SPI_execute_extended(query, &options) < 0)
		elog(ERROR, "could not scan \"%s\"", column->relation_name);
	SPI_finish();
}
