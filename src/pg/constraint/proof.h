/*
 * proof.h
 *		Validating a guard without reading a row.
 */
#ifndef JSONSCHEMA_PROOF_H
#define JSONSCHEMA_PROOF_H

#include "json/map.h"
#include "pg/common/column.h"
#include "pg/constraint/guard.h"

/* What has been asked for one column, and the answers. */
typedef struct Proofs
{
	Oid owner; /* of the table, whose pins alone are trusted */
	Map *by_schemas;
	const char
		*obstacle; /* why a table that had a guard is not proved, or NULL */
} Proofs;

extern bool choices_are_equal(const SchemaChoice *a, const SchemaChoice *b);
extern bool choice_implies(Proofs *proofs, const SchemaChoice *old,
						   const SchemaChoice *new, bool has_same_tags);
extern void validate_by_proof(Proofs *proofs, const JsonColumn *column,
							  const char *name);
extern void report_scan(const Proofs *proofs, const JsonColumn *column);

#endif /* JSONSCHEMA_PROOF_H */
