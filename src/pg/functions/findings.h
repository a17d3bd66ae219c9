/*
 * findings.h
 *		Telling whoever registers a schema of its likeliest mistakes.
 */
#ifndef JSONSCHEMA_FINDINGS_H
#define JSONSCHEMA_FINDINGS_H

#include "schema/graph.h"

extern int warn_of_mistakes(const SchemaGraph *graph, const char *name,
							int version);

#endif /* JSONSCHEMA_FINDINGS_H */
