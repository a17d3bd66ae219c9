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
 * So does pg_upgrade, which checks no row.  A pin that could not be sealed is
 * therefore branded, in a way that pg_dump keeps: DEPENDS ON EXTENSION.  That
 * says nothing new of a function in the extension's language.  It comes after
 * CREATE FUNCTION in a dump, and cancels the seal.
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

List *
find_sealed_pins(void)
{
	return has_pins() ?
			   find_dependents(pin_validator(), ProcedureRelationId, NULL) :
			   NIL;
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

	/* Wait for anyone who has trusted it, and whose use we cannot see yet. */
	LockDatabaseObject(ProcedureRelationId, function, 0, ExclusiveLock);
	if (list_member_oid(find_sealed_pins(), function) || is_branded(function))
		return;
	if (find_dependents(function, InvalidOid, NULL) == NIL)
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

/*
 * NULL unless the function is a sealed pin of that role's.  Until we commit, it
 * can be neither dropped nor sealed with another body.
 */
SchemaChoice *
read_trusted_pin(Oid function, Oid owner)
{
	SchemaChoice *choice;

	if (function_owner(function) != owner)
		return NULL;
	LockDatabaseObject(ProcedureRelationId, function, 0, RowShareLock);

	/* The seal last, so that it vouches for the body that was read. */
	choice = read_pin(function);
	if (is_branded(function) || !list_member_oid(find_sealed_pins(), function))
		return NULL;
	return choice;
}
