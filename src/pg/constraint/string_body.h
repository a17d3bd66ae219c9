/*
 * string_body.h
 *		What the source of a function seems to do with schemas.
 */
#ifndef JSONSCHEMA_STRING_BODY_H
#define JSONSCHEMA_STRING_BODY_H

#include "nodes/pg_list.h"

/* The schema argument of a validating function, or any other look-up. */
typedef struct BodySchema
{
	bool is_validated;	  /* it is such an argument */
	bool is_looked_up;	  /* it reads the registry */
	const char *literal;  /* if it is written as a string, else NULL */
	const char *variable; /* if it is a lone name or $1, else NULL */
} BodySchema;

typedef struct StringBody
{
	List *schemas; /* of BodySchema */
	List *callees; /* the names of whatever else looks like a call */
} StringBody;

extern bool is_validator_name(const char *name);
extern StringBody read_string_body(const char *source);

#endif /* JSONSCHEMA_STRING_BODY_H */
