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
	bool is_validated;	  /* it is passed to a validating function */
	bool is_looked_up;	  /* it reads the registry */
	const char *literal;  /* if it is written as a string, else NULL */
	const char *variable; /* if it is a lone name or $1, else NULL */
} BodySchema;

/* A literal argument that is looked up, if its parameter is a jsonschema. */
typedef struct BodyLiteral
{
	int position;		   /* from 0 */
	const char *parameter; /* if it is passed by name, else NULL */
	const char *text;
} BodyLiteral;

typedef struct BodyCall
{
	const char *name;
	List *literals; /* of BodyLiteral */
} BodyCall;

/* A lone literal or variable that is cast, assigned or returned. */
typedef struct BodyConversion
{
	const char *type;	  /* its name, or NULL for the function's result */
	const char *literal;  /* a string that could be a schema's name, or NULL */
	const char *variable; /* the variable's name, if it is no literal */
} BodyConversion;

typedef struct StringBody
{
	List *schemas;	   /* of BodySchema */
	List *calls;	   /* of BodyCall: calls of any other functions */
	List *conversions; /* of BodyConversion */
	List *relations;   /* the names that follow FROM or JOIN */
} StringBody;

extern bool is_validator_name(const char *name);
extern StringBody read_string_body(const char *source);

#endif /* JSONSCHEMA_STRING_BODY_H */
