/*
 * guard.h
 *		The constraints that jsonschema_enforce() and _by() add.
 */
#ifndef JSONSCHEMA_GUARD_H
#define JSONSCHEMA_GUARD_H

#include "pg/constraint/constraints.h"
#include "pg/pin/definition.h"
#include "storage/lockdefs.h"

#define GUARD_NAME_LABEL "jsonschema"
#define ASSERT_FUNCTION "jsonb_assert_schema"
#define ASSERT_FROM_FUNCTION "jsonb_assert_schema_from"

/* Argument positions in those two functions.  Only the second takes a tag. */
enum
{
	GUARD_SOURCE,
	GUARD_INSTANCE,
	GUARD_NAME,
	GUARD_TAG
};

typedef struct Guard
{
	FormData_pg_constraint row;
	AttrNumber column;
	const Jsonschema *value; /* if it holds its schema, else NULL */
	Oid pin;				 /* otherwise, its pin or map */
	bool is_tagged;
	AttrNumber tag_column; /* 0 unless the tag is just a column's text */
} Guard;

/* NULL unless the constraint is one. */
extern Guard *read_guard(const CheckConstraint *check);

/* The same, even if the user has renamed it to manage it themselves. */
extern Guard *read_guard_by_any_name(const CheckConstraint *check);

/* All on a column, inherited or not. */
extern List *read_guards(Oid table, const char *column_name);

/* NULL if its pin is not to be trusted by this owner of the table. */
extern SchemaChoice *guard_choice(const Guard *guard, Oid owner);

extern char *write_guard(const char *name, const char *column_name,
						 const char *tag_name, const char *line, Oid pin);

extern bool is_table_locked(Oid table, LOCKMODE mode);

/* What gives the name, in a call that has one. */
extern const Node *guard_name_argument(const FuncExpr *call);

#endif /* JSONSCHEMA_GUARD_H */
