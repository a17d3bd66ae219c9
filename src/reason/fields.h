/*
 * fields.h
 *		The fields that a schema declares, and what type each is sure to have.
 */
#ifndef JSONSCHEMA_FIELDS_H
#define JSONSCHEMA_FIELDS_H

#include "nodes/pg_list.h"
#include "run/program.h"

/* A field of any type may also be null, or absent. */
typedef enum FieldType
{
	FIELD_ANY,
	FIELD_BOOLEAN,
	FIELD_STRING,
	FIELD_UUID,
	FIELD_DATE,
	FIELD_DATE_TIME,
	FIELD_NUMBER,
	FIELD_INT64,
	FIELD_INT32,
	NUM_FIELD_TYPES
} FieldType;

/* How a field is reached from its parent. */
typedef enum FieldStep
{
	BY_KEY,
	EACH_ITEM,
	EACH_MEMBER
} FieldStep;

typedef struct SchemaField
{
	struct SchemaField *parent; /* NULL for the whole document */
	FieldStep step;
	const char *key; /* for BY_KEY */
	FieldType type;
	const char *description; /* or NULL */
	List *children;			 /* by key; NIL if it is left whole */
	bool is_covered;		 /* its children show all that it declares */
	bool needs_kind_test;	 /* for EACH_: the parent may be of another kind */

	/* The rest is fields.c's own. */
	List *blocks;	 /* that may apply to it */
	List *declarers; /* the parent's blocks that name it */
	List *declared;	 /* its properties, once reach_field() has needed them */
	struct FieldSurvey *survey; /* for the one that find_fields() returns */
	int named_kinds; /* by a "type", "const" or "enum" in its blocks */
	bool is_object;	 /* or null */
	bool is_recursive;
	int depth;
	int claim; /* that its value satisfies */
} SchemaField;

/*
 * A document matches some program in each of the lists in "choices", all
 * compiled for reports.  Returns the field at "pointer", in which "*" is any
 * item or member.  The fields from there down that are not covered, and each
 * "*", are at most "limit" in all.  Leaves a prover in the current context.
 */
extern SchemaField *find_fields(const List *choices, const char *pointer,
								int limit);

/*
 * Adds the field at "pointer" below "top", even past the limit, or in an object
 * that was left whole.  Does nothing if the schema has no such field.
 */
extern void reach_field(SchemaField *top, const char *pointer);

#endif /* JSONSCHEMA_FIELDS_H */
