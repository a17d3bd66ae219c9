/*
 * schema_of.c
 *		jsonschema_of(): the schema that guards a column, or one kind of row.
 *
 * It is called for each row, so a call site keeps what it found.  A site in
 * PL/pgSQL lasts for the transaction, in which the table may be altered.
 */
#include "postgres.h"

#include "compat.h"
#include "nodes/primnodes.h"
#include "pg/constraint/column_checks.h"
#include "pg/functions/schema_of.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

typedef struct ColumnSite
{
	uint64 found_at;  /* catalog_changes, or 0 if it must be found again */
	bool is_constant; /* the call names its column with constants */
	Oid relation;
	NameData column;
	PinSite *map;			 /* or NULL */
	const Jsonschema *plain; /* or NULL */
	MemoryContext context;	 /* holds those two */
} ColumnSite;

/* Goes up whenever a constraint, a column or a function changes. */
static uint64 catalog_changes = 0;

static void
count_catalog_change(Datum unused, SysCacheIdentifier cache, uint32 hash)
{
	catalog_changes++;
}

/* The one map, or the one plain schema, or NULL.  A partition's own wins. */
static const ColumnCheck *
pick_check(const JsonColumn *column, const List *checks, bool wants_map)
{
	const ColumnCheck *picked = NULL;
	const ColumnCheck *rival = NULL;
	ListCell *cell;

	foreach(cell, checks)
	{
		const ColumnCheck *check = lfirst(cell);

		if (OidIsValid(check->map) != wants_map)
			continue;
		if (check->is_own)
			return check;
		rival = picked;
		picked = check;
	}
	if (rival != NULL)
		ereport(
			ERROR,
			(errcode(ERRCODE_UNDEFINED_OBJECT),
			 errmsg("no single schema guards column \"%s\" of relation \"%s\"",
					column->name, column->relation_name),
			 errdetail("Constraints \"%s\" and \"%s\" have different schemas.",
					   rival->constraint_name, picked->constraint_name)));
	return picked;
}

static ColumnSite *
create_column_site(FmgrInfo *flinfo)
{
	ColumnSite *site =
		MemoryContextAllocZero(flinfo->fn_mcxt, sizeof(ColumnSite));
	const FuncExpr *call = (const FuncExpr *) flinfo->fn_expr;

	site->is_constant = call != NULL && IsA(call, FuncExpr) &&
						IsA(linitial(call->args), Const) &&
						IsA(lsecond(call->args), Const);
	site->context = AllocSetContextCreate(flinfo->fn_mcxt, "jsonschema column",
										  ALLOCSET_SMALL_SIZES);
	if (catalog_changes == 0)
	{
		catalog_changes = 1;
		CacheRegisterSyscacheCallback(CONSTROID, count_catalog_change, 0);
		CacheRegisterSyscacheCallback(ATTNAME, count_catalog_change, 0);
		CacheRegisterSyscacheCallback(PROCOID, count_catalog_change, 0);
	}
	return flinfo->fn_extra = site;
}

static pg_noinline ColumnSite *
find_column_site(FunctionCallInfo fcinfo)
{
	ColumnSite *site = fcinfo->flinfo->fn_extra;
	const ColumnCheck *check;
	MemoryContext caller;
	JsonColumn column;
	List *checks;
	uint64 changes;

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("relation and column_name must not be null")));
	if (site == NULL)
		site = create_column_site(fcinfo->flinfo);
	if (site->found_at == catalog_changes &&
		site->relation == PG_GETARG_OID(0) &&
		namestrcmp(&site->column, NameStr(*PG_GETARG_NAME(1))) == 0)
		return site;

	site->found_at = 0;
	site->relation = PG_GETARG_OID(0);
	namestrcpy(&site->column, NameStr(*PG_GETARG_NAME(1)));
	LockRelationOid(site->relation, AccessShareLock);
	changes = catalog_changes;
	MemoryContextReset(site->context);
	caller = MemoryContextSwitchTo(site->context);
	column = find_json_column(site->relation, NameStr(site->column));
	checks = find_column_checks(&column, false);
	check = pick_check(&column, checks, true);
	site->map = check != NULL ? check->site : NULL;
	check = pick_check(&column, checks, false);
	site->plain = check != NULL ? check->value : NULL;
	site->found_at = check != NULL && check->is_volatile ? 0 : changes;
	MemoryContextSwitchTo(caller);
	return site;
}

/*
 * A forgotten or misspelt tag gives a map's "otherwise".  jsonschema_of()
 * cannot warn of that, since a row's own tag may be null or unknown.
 */
void
warn_if_schema_is_boolean(const SchemaBundle *bundle)
{
	int kind = bundle_root(bundle)->value.kind;

	if (kind == KIND_FALSE || kind == KIND_TRUE)
		ereport(
			WARNING,
			(errcode(ERRCODE_WARNING),
			 kind == KIND_FALSE ?
				 errmsg("the schema is just false, which no document matches") :
				 errmsg(
					 "the schema is just true, which every document matches"),
			 errhint(
				 "If it came from jsonschema_of(), pass a tag that the column's map has.")));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_of);
Datum
jsonschema_of(PG_FUNCTION_ARGS)
{
	const ColumnSite *site = fcinfo->flinfo->fn_extra;
	const text *tag = PG_ARGISNULL(2) ? NULL : PG_GETARG_TEXT_PP(2);

	if (unlikely(site == NULL || !site->is_constant ||
				 site->found_at != catalog_changes))
		site = find_column_site(fcinfo);
	if (site->map == NULL || (tag == NULL && site->plain != NULL))
		PG_RETURN_POINTER(site->plain);
	PG_RETURN_POINTER(
		pin_site_value(site->map, pin_site_choose(site->map, tag)));
}
