/*
 * constraints.h
 *		Reading CHECK constraints from the catalog.
 */
#ifndef JSONSCHEMA_CONSTRAINTS_H
#define JSONSCHEMA_CONSTRAINTS_H

#include "catalog/pg_constraint.h"
#include "nodes/pg_list.h"
#include "utils/snapshot.h"

typedef struct CheckConstraint
{
	FormData_pg_constraint row; /* its fixed part */
	Node *expression;
} CheckConstraint;

/* NULL if it is gone, or is of another kind. */
extern CheckConstraint *read_check_constraint(Oid constraint);

/* Those of a table or of a domain.  The other is InvalidOid. */
extern List *read_check_constraints(Oid table, Oid domain);
extern List *read_check_constraints_as_of(Oid table, Oid domain,
										  Snapshot snapshot);

#endif /* JSONSCHEMA_CONSTRAINTS_H */
