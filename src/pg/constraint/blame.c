/*
 * blame.c
 *		The names for a guard's error.
 *
 * PostgreSQL does not tell a function which constraint calls it, so a guard
 * passes the name that it was made with.  The constraint and its tag column may
 * have been renamed since.  So we look for it among the tables that this
 * transaction writes to or validates: first by that name, and then by the call.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "miscadmin.h"
#include "nodes/primnodes.h"
#include "pg/common/catalog.h"
#include "pg/constraint/blame.h"
#include "pg/constraint/call_frame.h"
#include "pg/constraint/guard.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

static bool
may_be_checking(Oid table)
{
	return is_table_locked(table, RowExclusiveLock) ||
		   is_table_locked(table, ShareUpdateExclusiveLock) ||
		   is_table_locked(table, AccessExclusiveLock);
}

static List *
find_constraints_named(const char *name)
{
	/* A name column holds no more than this. */
	const char *clipped = pnstrdup(name, NAMEDATALEN - 1);
	ScanKeyData key = name_key(Anum_pg_constraint_conname, clipped);
	CatalogScan scan = catalog_begin(ConstraintRelationId,
									 ConstraintNameNspIndexId, NULL, 1, &key);
	List *constraints = NIL;
	HeapTuple tuple;

	while (HeapTupleIsValid(tuple = catalog_next(&scan)))
	{
		Form_pg_constraint row = (Form_pg_constraint) GETSTRUCT(tuple);

		if (may_be_checking(row->conrelid))
			constraints = lappend_oid(constraints, row->oid);
	}
	catalog_end(&scan);
	return constraints;
}

static Oid
constrained_table(Oid constraint)
{
	HeapTuple tuple = SearchSysCache1(CONSTROID, ObjectIdGetDatum(constraint));
	Oid table;

	if (!HeapTupleIsValid(tuple))
		return InvalidOid;
	table = ((Form_pg_constraint) GETSTRUCT(tuple))->conrelid;
	ReleaseSysCache(tuple);
	return table;
}

static bool
makes_call(const CheckConstraint *check, Oid function, const char *name)
{
	const FuncExpr *call = (const FuncExpr *) check->expression;
	const Const *written;

	if (!IsA(call, FuncExpr) || call->funcid != function)
		return false;
	written = (const Const *) guard_name_argument(call);
	return IsA(written, Const) && !written->constisnull &&
		   strcmp(TextDatumGetCString(written->constvalue), name) == 0;
}

static const CheckConstraint *
find_caller(const List *constraints, Oid function, const char *name)
{
	ListCell *cell;

	foreach(cell, constraints)
	{
		const CheckConstraint *check;

		CHECK_FOR_INTERRUPTS();
		if (!may_be_checking(constrained_table(lfirst_oid(cell))))
			continue;
		check = read_check_constraint(lfirst_oid(cell));
		if (check != NULL && makes_call(check, function, name))
			return check;
	}
	return NULL;
}

Blame
blame_constraint(FunctionCallInfo fcinfo)
{
	Oid function = fcinfo->flinfo->fn_oid;
	Blame blame = {NULL, NULL};
	const CheckConstraint *check;
	List *named;

	if (PG_NARGS() <= GUARD_NAME || PG_ARGISNULL(GUARD_NAME))
		return blame;
	blame.constraint = text_to_cstring(PG_GETARG_TEXT_PP(GUARD_NAME));
	named = find_constraints_named(blame.constraint);

	/*
	 * The name still exists, and there is no tag column to find.  Stop before
	 * parsing the constraint, which may hold a large schema.
	 */
	if (named != NIL && PG_NARGS() <= GUARD_TAG)
		return blame;
	check = find_caller(named, function, blame.constraint);
	if (check == NULL)
		check = find_caller(find_dependents(function, ConstraintRelationId),
							function, blame.constraint);
	if (check == NULL)
		return blame;

	blame.constraint = NameStr(check->row.conname);
	if (PG_NARGS() > GUARD_TAG)
		blame.tag_column = get_attname(
			check->row.conrelid,
			frame_sole_column(
				list_nth(((const FuncExpr *) check->expression)->args,
						 GUARD_TAG),
				frame_outermost()),
			true);
	return blame;
}
