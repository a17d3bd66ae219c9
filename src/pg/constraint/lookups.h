/*
 * lookups.h
 *		The places where an expression reads the registry.
 */
#ifndef JSONSCHEMA_LOOKUPS_H
#define JSONSCHEMA_LOOKUPS_H

#include "pg/constraint/call_frame.h"

typedef enum LookupKind
{
	LOOKUP_NONE,
	LOOKUP_BY_CAST,
	LOOKUP_BY_GET,
	LOOKUP_BY_QUERY,
	LOOKUP_IN_STRING_BODY
} LookupKind;

/* A place where the expression reads the registry when it runs. */
typedef struct Lookup
{
	LookupKind kind;
	Oid function;	   /* whose body holds it, if any does */
	const char *label; /* "name" or "name@version", if that is known */
} Lookup;

extern bool takes_names(Oid type);
extern bool named_type_takes_names(const char *name);
extern Lookup describe_lookup(Node *node, CallFrame *frame,
							  const CallFrame *call);

#endif /* JSONSCHEMA_LOOKUPS_H */
