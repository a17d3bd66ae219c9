/*
 * bindings.h
 *		Warning of references to registered schemas that may surprise.
 */
#ifndef JSONSCHEMA_BINDINGS_H
#define JSONSCHEMA_BINDINGS_H

#include "schema/graph.h"

/* Each is for a graph that was just linked, and returns how often it warned. */
extern int warn_of_lost_options(const SchemaGraph *graph, const char *name,
								const SchemaOptions *given);
extern int warn_of_other_folders(const SchemaGraph *graph, const char *name);

#endif /* JSONSCHEMA_BINDINGS_H */
