/*
 * view_columns.h
 *		The columns of a view that jsonschema_view_sql() writes.
 *
 * Its query calls the table "t", and the rows of each "*" in rows_at "r1", "r2"
 * and so on, each with a value and a position or a key.
 */
#ifndef JSONSCHEMA_VIEW_COLUMNS_H
#define JSONSCHEMA_VIEW_COLUMNS_H

#include "pg/common/column.h"
#include "reason/fields.h"

/* In the order of their claims to a name. */
typedef enum ColumnRank
{
	RANK_TABLE, /* a column of the table */
	RANK_EXACT, /* a top-level key that is spelled as its name is */
	RANK_OTHER
} ColumnRank;

typedef struct ViewColumn
{
	const char *source; /* a column of the query, and a pointer: t.doc/a/b */
	const SchemaField *field; /* NULL if it is that column as it is */
	Oid type;				  /* for a field */
	const char *words;		  /* from which to make its name */
	ColumnRank rank;
	const char *name;
} ViewColumn;

typedef struct FieldSqlType
{
	Oid type;
	FieldType wider; /* holds every value that this does */
	bool reads_text; /* its expression takes the value's text, and not jsonb */
	const char *cast;
	const char *function; /* of ours, in place of a cast */
} FieldSqlType;

extern char *spell_name(const char *words, const char *suffix);

extern const FieldSqlType field_sql_types[NUM_FIELD_TYPES];

/* What a column of that SQL type is, if it holds the field.  Otherwise NULL. */
extern const FieldSqlType *find_sql_type(const SchemaField *field, Oid type);

/* The source, type and name of each of a view's columns.  NIL for InvalidOid.
 */
extern List *read_view_columns(Oid view_id);

/* If a source is of a field below "top", the pointer from there.  Or NULL. */
extern const char *source_below(const char *source, const char *top);

/* In order, with names: the old ones, and then the new ones that find room. */
extern List *settle_columns(const List *candidates, const List *old_columns,
							const char *view_name, const char *top_source,
							const JsonColumn *document);

#endif /* JSONSCHEMA_VIEW_COLUMNS_H */
