/*
 * advice.h
 *		What whoever adds a constraint should be told.
 */
#ifndef JSONSCHEMA_ADVICE_H
#define JSONSCHEMA_ADVICE_H

#include "pg/common/column.h"
#include "pg/constraint/constraints.h"
#include "pg/pin/definition.h"

extern void warn_if_written_in_place(const Jsonschema *value);
extern void warn_of_other_versions(const JsonColumn *column,
								   const SchemaChoice *choice);
extern void warn_of_foreign_children(const List *family);
extern void warn_if_scan_blocks(const JsonColumn *column);
extern void suggest_pinning(const Jsonschema *value, Oid owner);

/* The constraint that this one is inherited from, or else itself. */
extern const CheckConstraint *find_origin(const CheckConstraint *check);

/* The table as a statement would name it, for a hint. */
extern const char *table_for_hint(Oid table);

/* The schema as an argument, for a hint. */
extern const char *schema_for_hint(const Jsonschema *value);

#endif /* JSONSCHEMA_ADVICE_H */
