/*
 * layout.c
 *		Checking that the registry's tables are as the extension made them.
 *
 * We read and write their rows as bare datums, and their owner can alter them.
 * Only what is about to be used is checked, so a column that was added at the
 * end does no harm, and names resolve for as long as they can.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_am_d.h"
#include "catalog/pg_collation_d.h"
#include "catalog/pg_type_d.h"
#include "pg/common/extension.h"
#include "pg/registry/layout.h"
#include "utils/builtins.h"
#include "utils/rel.h"

static const struct
{
	const char *name;
	Oid type;	   /* InvalidOid for jsonschema */
	Oid collation; /* where an index depends on it */
} registry_columns[] = {
	[COLUMN_NAME] = {"name", TEXTOID, C_COLLATION_OID},
	[COLUMN_VERSION] = {"version", INT4OID, InvalidOid},
	[COLUMN_URI] = {"uri", TEXTOID, C_COLLATION_OID},
	[COLUMN_SCHEMA] = {"schema", InvalidOid, InvalidOid},
	[COLUMN_CREATED_AT] = {"created_at", TIMESTAMPTZOID, InvalidOid},
	[COLUMN_CREATED_BY] = {"created_by", NAMEOID, InvalidOid},
};

static void
refuse_altered(Relation relation, const char *detail)
{
	ereport(ERROR,
			(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			 errmsg("\"%s\" of extension \"jsonschema\" has been altered",
					RelationGetRelationName(relation)),
			 errdetail_internal("%s", detail)));
}

void
registry_require_column(Relation table, AttrNumber column)
{
	TupleDesc columns = RelationGetDescr(table);
	Oid type = registry_columns[column].type;
	Oid collation = registry_columns[column].collation;

	if (!OidIsValid(type))
		type = extension_type();

	/* A column that was dropped has no type. */
	if (column > columns->natts ||
		TupleDescAttr(columns, column - 1)->atttypid != type ||
		(OidIsValid(collation) &&
		 TupleDescAttr(columns, column - 1)->attcollation != collation))
		refuse_altered(
			table, psprintf("Column %d must be \"%s\", of type %s%s.", column,
							registry_columns[column].name, format_type_be(type),
							OidIsValid(collation) ? " COLLATE \"C\"" : ""));
}

void
registry_refuse_null(Relation table, AttrNumber column)
{
	refuse_altered(table, psprintf("Column \"%s\" must not hold a null.",
								   registry_columns[column].name));
}

Relation
registry_open_table(const char *name, LOCKMODE mode)
{
	Relation table = table_open(extension_relation(name), mode);

	if (table->rd_rel->relkind != RELKIND_RELATION)
		refuse_altered(table, "It must be a plain table.");
	registry_require_column(table, COLUMN_VERSION);
	return table;
}

static bool
is_index_key(Relation index, int position, AttrNumber column, Oid collation)
{
	return position < IndexRelationGetNumberOfKeyAttributes(index) &&
		   index->rd_index->indkey.values[position] == column &&
		   index->rd_indcollation[position] == collation &&
		   index->rd_indoption[position] == 0;
}

/* The index is on a column of text, and then the version. */
Relation
registry_open_index(const char *name, Relation table, AttrNumber column)
{
	Relation index;

	registry_require_column(table, column);
	index = index_open(extension_relation(name), AccessShareLock);
	if (index->rd_index->indrelid != RelationGetRelid(table) ||
		index->rd_rel->relam != BTREE_AM_OID || !index->rd_index->indisvalid ||
		!heap_attisnull(index->rd_indextuple, Anum_pg_index_indpred, NULL) ||
		!is_index_key(index, 0, column, C_COLLATION_OID) ||
		!is_index_key(index, 1, COLUMN_VERSION, InvalidOid))
		refuse_altered(index,
					   psprintf("It must be a plain index on %s (%s, version).",
								RelationGetRelationName(table),
								registry_columns[column].name));
	return index;
}
