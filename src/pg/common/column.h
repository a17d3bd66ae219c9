/*
 * column.h
 *		The column of documents that an audit or a constraint is about.
 */
#ifndef JSONSCHEMA_COLUMN_H
#define JSONSCHEMA_COLUMN_H

#include "utils/relcache.h"

typedef struct JsonColumn
{
	Oid relation;
	Oid namespace;
	char relkind;
	AttrNumber number;
	Oid type; /* json or jsonb, even if the column is of a domain */
	const char *relation_name;
	const char *name;
	const char *relation_sql; /* qualified and quoted */
	const char *value_sql;	  /* quoted, and cast to "type" */
} JsonColumn;

extern void require_relation(Oid relation);
extern JsonColumn find_json_column(Oid relation, const char *name);

#endif /* JSONSCHEMA_COLUMN_H */
