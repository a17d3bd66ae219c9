/*
 * describe.h
 *		What a subschema asks for, in words.
 */
#ifndef JSONSCHEMA_DESCRIBE_H
#define JSONSCHEMA_DESCRIBE_H

#include "report/cause.h"

typedef struct Description
{
	List *clauses;			  /* of Clause; NIL if it asks for nothing */
	JsonSet *properties;	  /* the first few that it names at its top level */
	bool tests_only_presence; /* it says only which properties are there */
	bool is_partial;		  /* something was left out or cut short */
} Description;

extern Description describe_block(const CodeBlock *block, JsonValue value);
extern char *phrase_statement(const Description *description,
							  const char *subject);
extern char *phrase_qualifier(const Description *description);

#endif /* JSONSCHEMA_DESCRIBE_H */
