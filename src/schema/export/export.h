/*
 * export.h
 *		A schema as one standard 2020-12 document.
 */
#ifndef JSONSCHEMA_EXPORT_H
#define JSONSCHEMA_EXPORT_H

#include "schema/graph.h"

/* Warns of what 2020-12 cannot say.  Leaves garbage in the current context. */
extern JsonValue schema_export(const SchemaGraph *graph);

#endif /* JSONSCHEMA_EXPORT_H */
