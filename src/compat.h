/*
 * compat.h
 *		All that differs between the versions of PostgreSQL.
 *
 * No other file asks which version it is built for, and any layer may include
 * this one.
 */
#ifndef JSONSCHEMA_COMPAT_H
#define JSONSCHEMA_COMPAT_H

#include "fmgr.h"

/* From 19 on, funcapi.h does not bring this in. */
#include "utils/tuplestore.h"

/* Before 16, postgres.h has what this has. */
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

/* Where an input function may put a soft error, or NULL if it must throw. */
#if PG_VERSION_NUM >= 160000
#include "nodes/miscnodes.h"

static inline Node *
soft_error_context(FunctionCallInfo fcinfo)
{
	Node *context = fcinfo->context;

	return context != NULL && IsA(context, ErrorSaveContext) ? context : NULL;
}
#else
#define soft_error_context(fcinfo) ((Node *) NULL)
#define errsave(context, ...) ereport(ERROR, __VA_ARGS__)
#endif

/* A lexer that checks its text and keeps no strings. */
#if PG_VERSION_NUM >= 170000
#define make_json_lexer(text, length, encoding)                                \
	makeJsonLexContextCstringLen(NULL, text, length, encoding, false)
#else
#define make_json_lexer(text, length, encoding)                                \
	makeJsonLexContextCstringLen(unconstify(char *, text), length, encoding,   \
								 false)
#endif

/* Is this AlterTableCmd an ALTER COLUMN ... SET EXPRESSION? */
#if PG_VERSION_NUM >= 170000
#define is_set_expression(action) ((action)->subtype == AT_SetExpression)
#else
#define is_set_expression(action) false
#endif

/* Is this row of pg_constraint anything but NOT ENFORCED? */
#if PG_VERSION_NUM >= 180000
#define is_constraint_enforced(row) ((row)->conenforced)
#else
#define is_constraint_enforced(row) true
#endif

/* An EPQState for a change that has no plan. */
#if PG_VERSION_NUM >= 160000
#define init_planless_recheck(recheck, state)                                  \
	EvalPlanQualInit(recheck, state, NULL, NIL, -1, NIL)
#else
#define init_planless_recheck(recheck, state)                                  \
	EvalPlanQualInit(recheck, state, NULL, NIL, -1)
#endif

/* Do we hold a lock in exactly this mode? */
#if PG_VERSION_NUM >= 170000
#define is_lock_held(tag, mode) LockHeldByMe(tag, mode, false)
#else
#define is_lock_held(tag, mode) LockHeldByMe(tag, mode)
#endif

/* Do a relation's own restrictions fix every column of a unique index? */
#if PG_VERSION_NUM >= 190000
#define is_restricted_to_unique_key(root, relation)                            \
	relation_has_unique_index_for(root, relation, NIL, NULL)
#else
#define is_restricted_to_unique_key(root, relation)                            \
	relation_has_unique_index_for(root, relation, NIL, NIL, NIL)
#endif

#if PG_VERSION_NUM < 190000
/* The second argument of a syscache callback. */
typedef int SysCacheIdentifier;

/* To be called on a descriptor that was filled in by hand. */
#define TupleDescFinalize(columns) ((void) (columns))
#endif

#endif /* JSONSCHEMA_COMPAT_H */
