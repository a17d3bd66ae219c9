/*
 * trust.c
 *		Whether a constraint can rely on its pin or map.
 *
 * A function's owner can replace its body, and PostgreSQL checks no row when
 * that happens.  So jsonschema_constraints calls a guard validated only if its
 * function belongs to the table's owner and was never replaced while in use.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "miscadmin.h"
#include "pg/common/catalog.h"
#include "pg/constraint/advice.h"
#include "pg/constraint/guard.h"
#include "pg/constraint/trust.h"
#include "pg/pin/accessor.h"
#include "pg/pin/seal.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

/* InvalidOid unless the constraint is a guard with a pin or map. */
static Oid
guard_function(const CheckConstraint *check)
{
	const Guard *guard = read_guard_by_any_name(check);

	return guard != NULL ? guard->pin : InvalidOid;
}

/* A partition goes by its parent's owner.  The table is not locked. */
static bool
has_owner_of_table(Oid function, const CheckConstraint *check)
{
	HeapTuple table = SearchSysCacheCopy1(
		RELOID, ObjectIdGetDatum(find_origin(check)->row.conrelid));

	return HeapTupleIsValid(table) &&
		   ((Form_pg_class) GETSTRUCT(table))->relowner ==
			   function_owner(function);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_constraint_trusted);
Datum
jsonschema_constraint_trusted(PG_FUNCTION_ARGS)
{
	const CheckConstraint *check = read_check_constraint(PG_GETARG_OID(0));
	Oid function = check != NULL ? guard_function(check) : InvalidOid;
	List *called;
	ListCell *cell;

	if (OidIsValid(function))
		PG_RETURN_BOOL(is_sealed(function) &&
					   has_owner_of_table(function, check));

	/* A hand-written constraint may call any role's pin, if that is sealed. */
	called = find_required_functions(ConstraintRelationId, PG_GETARG_OID(0));
	foreach(cell, called)
	{
		PinKind kind = pin_kind(lfirst_oid(cell));

		if (kind != PIN_NONE &&
			!is_sealed(kind == PIN_ACCESSOR ?
						   accessor_current_map(lfirst_oid(cell)) :
						   lfirst_oid(cell)))
			PG_RETURN_BOOL(false);
	}
	PG_RETURN_BOOL(true);
}

/* Statements that give a role the function, its accessors and their maps. */
static char *
write_handover(Oid function, Oid owner)
{
	List *accessors = find_accessors(function);
	List *functions = list_concat(list_make1_oid(function), accessors);
	StringInfoData sql;
	ListCell *cell;

	foreach(cell, accessors)
		functions =
			list_concat_unique_oid(functions, accessor_maps(lfirst_oid(cell)));
	initStringInfo(&sql);
	foreach(cell, functions)
		appendStringInfo(&sql, " ALTER FUNCTION %s OWNER TO %s;",
						 format_procedure_qualified(lfirst_oid(cell)),
						 quote_identifier(GetUserNameFromId(owner, false)));
	return sql.data;
}

void
warn_of_pins_left_behind(Oid table)
{
	List *checks = read_check_constraints(table, InvalidOid);
	ListCell *cell;

	foreach(cell, checks)
	{
		const CheckConstraint *check = lfirst(cell);
		Oid function = guard_function(check);

		if (!OidIsValid(function_owner(function)) ||
			check->row.coninhcount > 0 || has_owner_of_table(function, check))
			continue;
		ereport(
			WARNING,
			(errcode(ERRCODE_WARNING),
			 errmsg(
				 "constraint \"%s\" relies on a function that role \"%s\" can still replace",
				 NameStr(check->row.conname),
				 GetUserNameFromId(function_owner(function), false)),
			 errdetail(
				 "The constraint does not count as validated until the table's owner has the function too."),
			 errhint("Hand it over with:%s",
					 write_handover(function, table_owner(table)))));
	}
}
