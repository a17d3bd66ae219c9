/*
 * usage.h
 *		What a stored expression does with schemas.
 */
#ifndef JSONSCHEMA_USAGE_H
#define JSONSCHEMA_USAGE_H

#include "access/attnum.h"
#include "nodes/pg_list.h"
#include "pg/constraint/lookups.h"
#include "pg/registry/name.h"

/* A schema that the expression validates something against. */
typedef struct SchemaUse
{
	AttrNumber column; /* that the instance comes from, if just one; else 0 */
	const char *name;  /* NULL if it has none, or if that is not known */
	int version;	   /* NEWEST_VERSION if it has none */
	bool is_pinned;	   /* the expression itself holds the schema */
	bool only_warns;   /* it is passed to jsonb_warn_schema() */
	const char *line;  /* the schema, if it comes from a pin */
	Node *literal;	   /* the schema, if it is made from constants in place */
} SchemaUse;

typedef struct SchemaUsage
{
	List *uses;	   /* of SchemaUse, in order, with repeats */
	Lookup lookup; /* the first read of the registry, if any */
} SchemaUsage;

extern SchemaUsage analyze_usage(Node *expression);

#endif /* JSONSCHEMA_USAGE_H */
