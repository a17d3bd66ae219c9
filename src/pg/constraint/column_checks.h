/*
 * column_checks.h
 *		The schemas that a column's constraints hold it to.
 */
#ifndef JSONSCHEMA_COLUMN_CHECKS_H
#define JSONSCHEMA_COLUMN_CHECKS_H

#include "pg/common/column.h"
#include "pg/pin/pin_site.h"

/* A schema or a map.  It lasts as long as the context that it was made in. */
typedef struct ColumnCheck
{
	const Jsonschema *value; /* NULL for a map */
	Oid map;
	PinSite *site;		  /* the map's */
	const char *tag_name; /* NULL unless the map's tag is a column */
	const char *constraint_name;
	bool is_own;	  /* it is a guard, and is not inherited */
	bool is_proved;	  /* every row is known to match */
	bool is_volatile; /* it is looked up in the registry for each row */
	List *tables;	  /* whose rows it is for, or NIL for all */
} ColumnCheck;

/*
 * The column's guards, or else its other constraints and its domain's.  With
 * "descends", those of each partition or child too.  An error if there is none.
 */
extern List *find_column_checks(const JsonColumn *column, bool descends);

/* For a caller that has a schema: the same, but it may be NIL. */
extern List *read_column_checks(Oid table, const char *column_name);

/* A map's tag as text, for a query that calls the table "t". */
extern const char *check_tag_sql(const ColumnCheck *check);

/* Holds the schema until the current memory context goes. */
extern CachedSchema *hold_for_context(const Jsonschema *value);

#endif /* JSONSCHEMA_COLUMN_CHECKS_H */
