/*
 * seal.c
 *		Knowing that a pin has not changed while anything used it.
 *
 * A validated constraint says what its rows match only if its pin has had one
 * body all along.  Looking at the body is not enough: it may have been replaced
 * and put back, with any rows let in between.
 *
 * So a pin is sealed when it is defined, unless something depends on it
 * already.  The seal is a dependency on the language's validator.  CREATE OR
 * REPLACE, in whatever language, deletes a function's dependencies, and so
 * breaks the seal.  Renaming and moving keep it, and a restore seals a pin
 * before it makes tables.
 *
 * pg_upgrade defines each pin afresh too, but checks no row, and so would seal
 * one that had been replaced.  A pin that cannot be sealed is therefore
 * branded, with a mark that pg_dump keeps: DEPENDS ON EXTENSION.  The mark
 * changes nothing else, since the pin's language belongs to the extension
 * anyway.  It comes after CREATE FUNCTION in a dump, and cancels the seal.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/dependency.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/extension.h"
#include "pg/common/catalog.h"
#include "pg/common/extension.h"
#include "pg/pin/seal.h"
#include "storage/lmgr.h"
#include "utils/syscache.h"

static Oid
pin_validator(void)
{
	return extension_function("jsonschema_pin_validator", 1, (Oid[]){OIDOID});
}

static bool
has_seal(Oid function)
{
	return list_member_oid(
		find_required_functions(ProcedureRelationId, function),
		pin_validator());
}

static bool
is_branded(Oid function)
{
	return list_member_oid(
		getAutoExtensionsOfObject(ProcedureRelationId, function),
		get_extension_oid("jsonschema", false));
}

/* For a pin that has just been defined. */
void
seal_or_brand(Oid function)
{
	ObjectAddress pin = {ProcedureRelationId, function, 0};

	/* Wait for a session that has chosen it for a constraint: see manage.c. */
	LockDatabaseObject(ProcedureRelationId, function, 0, ExclusiveLock);
	if (has_seal(function) || is_branded(function))
		return;
	if (find_dependents(function, InvalidOid) == NIL)
		recordDependencyOn(
			&pin, &(ObjectAddress){ProcedureRelationId, pin_validator(), 0},
			DEPENDENCY_NORMAL);
	else
		recordDependencyOn(
			&pin,
			&(ObjectAddress){ExtensionRelationId,
							 get_extension_oid("jsonschema", false), 0},
			DEPENDENCY_AUTO_EXTENSION);
}

bool
is_sealed(Oid function)
{
	return has_seal(function) && !is_branded(function);
}

SchemaChoice *
read_trusted_pin(Oid function, Oid owner)
{
	SchemaChoice *choice =
		function_owner(function) == owner ? read_pin(function) : NULL;

	/* Check the seal after reading, in case the body has just been replaced. */
	return choice != NULL && is_sealed(function) ? choice : NULL;
}
