/*
 * lint.h
 *		Finding what is legal in a schema, but is probably a mistake.
 */
#ifndef JSONSCHEMA_LINT_H
#define JSONSCHEMA_LINT_H

#include "schema/graph.h"

/* Lint stops here, since each location may be as long as the schema is deep. */
#define MAX_LINT_FINDINGS 1000

typedef struct LintFinding
{
	const SchemaNode *node;
	const char
		*location; /* a pointer; outside the root document, uri#pointer */
	const char *rule;
	const char *message;
	bool is_urgent;		 /* worth a warning to somebody who did not ask */
	bool is_by_leniency; /* "lenient" can change a verdict here */
} LintFinding;

extern List *schema_lint(const SchemaGraph *graph);
extern const char *nearest_keyword(JsonValue name);

#endif /* JSONSCHEMA_LINT_H */
