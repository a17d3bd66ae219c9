/*
 * tracing.h
 *		Following a schema argument back to where its values come from.
 */
#ifndef JSONSCHEMA_TRACING_H
#define JSONSCHEMA_TRACING_H

#include "pg/constraint/usage.h"

extern SchemaUse *add_use(SchemaUsage *usage, AttrNumber column,
						  const char *label, bool is_pinned);
extern Node *returned_value(const CallFrame *call);
extern bool add_pin(SchemaUsage *usage, AttrNumber column,
					const CallFrame *call);
extern void trace_schema(SchemaUsage *usage, AttrNumber column, Node *node,
						 CallFrame *frame);

#endif /* JSONSCHEMA_TRACING_H */
