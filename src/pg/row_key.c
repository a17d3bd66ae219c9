/*
 * row_key.c
 *		The expression that gives an audit's row_key.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "catalog/pg_class.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_inherits.h"
#include "lib/stringinfo.h"
#include "pg/row_key.h"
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
const char *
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
