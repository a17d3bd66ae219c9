/*
 * compile.h
 *		From a schema's graph to a program.
 */
#ifndef JSONSCHEMA_COMPILE_H
#define JSONSCHEMA_COMPILE_H

#include "run/program.h"
#include "schema/graph.h"

typedef enum Purpose
{
	FOR_CHECKING, /* literal and bare: enough to refuse a wrong schema */
	FOR_VERDICTS, /* optimised; needs only the documents to outlive it */
	FOR_REPORTS	  /* literal, with notes and locations; needs the graph too */
} Purpose;

/*
 * Compiles into the current memory context.  "root" is any node of the graph.
 * What is of no use afterwards goes into the graph's context.
 */
extern Program *compile_program(const SchemaGraph *graph,
								const SchemaNode *root, Purpose purpose);

#endif /* JSONSCHEMA_COMPILE_H */
