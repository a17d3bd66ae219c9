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
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/dependency.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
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

void
seal_if_unused(Oid function)
{
	/* Wait for anyone who has trusted it, and whose use we cannot see yet. */
	LockDatabaseObject(ProcedureRelationId, function, 0, ExclusiveLock);
	if (find_dependents(function, InvalidOid, NULL) == NIL &&
		!list_member_oid(find_sealed_pins(), function))
		recordDependencyOn(
			&(ObjectAddress){ProcedureRelationId, function, 0},
			&(ObjectAddress){ProcedureRelationId, pin_validator(), 0},
			DEPENDENCY_NORMAL);
}

Oid
function_owner(Oid function)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	Oid owner;

	if (!HeapTupleIsValid(tuple))
		return InvalidOid;
	owner = ((Form_pg_proc) GETSTRUCT(tuple))->proowner;
	ReleaseSysCache(tuple);
	return owner;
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
	return list_member_oid(find_sealed_pins(), function) ? choice : NULL;
}
