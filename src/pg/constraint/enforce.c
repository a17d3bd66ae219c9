/*
 * enforce.c
 *		jsonschema_enforce(): adding or replacing a column's constraint.
 *
 * The work is done by ALTER TABLE, as the caller.  The schema goes into it as
 * the type's own output, which is read back without the registry.
 *
 * We keep no record of what we added.  A constraint is ours if its name ends in
 * "_jsonschema", perhaps with a number, and it is written exactly as
 *
 *		jsonb_assert_schema('...', instance => column)
 *
 * Both marks last through renaming the table or the column, through any dump,
 * and through CREATE TABLE LIKE, which a comment or a row of ours would not.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "commands/tablecmds.h"
#include "executor/spi.h"
#include "nodes/makefuncs.h"
#include "pg/common/column.h"
#include "pg/common/extension.h"
#include "pg/constraint/constraints.h"
#include "pg/type/stored.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#define NAME_LABEL "jsonschema"
#define ASSERT_FUNCTION "jsonb_assert_schema"

typedef struct Enforcement
{
	JsonColumn column;
	const char *schema;		 /* as the type writes it */
	const Jsonschema *value; /* and as it is stored */
	bool validate;
	List *previous;	  /* our CheckConstraints on the column; seldom two */
	const char *name; /* of the constraint to be */
} Enforcement;

static bool
has_our_name(const CheckConstraint *check)
{
	const char *last = strrchr(NameStr(check->row.conname), '_');

	if (last == NULL || strncmp(last + 1, NAME_LABEL, strlen(NAME_LABEL)) != 0)
		return false;
	last += 1 + strlen(NAME_LABEL);
	return last[strspn(last, "0123456789")] == '\0';
}

static bool
is_column(const Expr *value, AttrNumber column)
{
	for (;;)
	{
		if (IsA(value, RelabelType))
			value = ((const RelabelType *) value)->arg;
		else if (IsA(value, CoerceViaIO))
			value = ((const CoerceViaIO *) value)->arg;
		else
			return IsA(value, Var) && ((const Var *) value)->varattno == column;
	}
}

/* The schema of a constraint that we added for the column; otherwise NULL. */
static const Jsonschema *
enforced_schema(const CheckConstraint *check, AttrNumber column)
{
	const FuncExpr *call = (const FuncExpr *) check->expression;
	const Const *schema;
	const NamedArgExpr *instance;

	if (!has_our_name(check) || !IsA(call, FuncExpr) ||
		call->funcid != extension_function(ASSERT_FUNCTION, 2,
										   (Oid[]){extension_type(), JSONBOID}))
		return NULL;
	schema = linitial(call->args);
	instance = lsecond(call->args);
	if (!IsA(schema, Const) || schema->constisnull ||
		!IsA(instance, NamedArgExpr) || !is_column(instance->arg, column))
		return NULL;
	return DatumGetJsonschema(schema->constvalue);
}

/* Ours, less those that are inherited: they are for the parent to replace. */
static List *
find_enforced(Oid table, const char *column_name)
{
	AttrNumber column = get_attnum(table, column_name);
	List *checks = read_check_constraints(table, InvalidOid);
	ListCell *cell;

	foreach(cell, checks)
	{
		const CheckConstraint *check = lfirst(cell);

		if (check->row.coninhcount > 0 ||
			enforced_schema(check, column) == NULL)
			checks = foreach_delete_current(checks, cell);
	}
	return checks;
}

static void
require_local_table(const JsonColumn *column)
{
	if (column->relkind == RELKIND_FOREIGN_TABLE)
		ereport(ERROR,
				(errcode(ERRCODE_WRONG_OBJECT_TYPE),
				 errmsg("cannot enforce a schema on foreign table \"%s\"",
						column->relation_name),
				 errhint("Enforce it on the server that has the rows.")));
	if (column->relkind == RELKIND_VIEW || column->relkind == RELKIND_MATVIEW)
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
						errmsg("cannot enforce a schema on view \"%s\"",
							   column->relation_name),
						errhint("Enforce it on the table that has the rows.")));
}

static void
lock_and_inspect(Enforcement *job, Oid table, const char *column_name,
				 LOCKMODE mode)
{
	/* Nobody else may so much as queue for the lock. */
	require_relation(table);
	RangeVarCallbackOwnsRelation(makeRangeVar(NULL, get_rel_name(table), -1),
								 table, InvalidOid, NULL);
	LockRelationOid(table, mode);

	job->column = find_json_column(table, column_name);
	require_local_table(&job->column);
	job->previous = find_enforced(table, column_name);
	job->name = NULL;
	if (job->previous != NIL)
		job->name =
			NameStr(((CheckConstraint *) linitial(job->previous))->row.conname);
}

static char *
write_schema(Datum schema)
{
	Oid output;
	bool is_varlena;

	getTypeOutputInfo(extension_type(), &output, &is_varlena);
	return OidOutputFunctionCall(output, schema);
}

static bool
is_already_enforced(const Enforcement *job)
{
	const Jsonschema *old;

	if (list_length(job->previous) != 1)
		return false;
	old = enforced_schema(linitial(job->previous), job->column.number);
	return strcmp(write_schema(PointerGetDatum(old)), job->schema) == 0;
}

static void
alter_table(Oid table, const char *verb, const char *constraint,
			const char *rest)
{
	const char *command = psprintf(
		"ALTER TABLE %s %s CONSTRAINT %s %s",
		quote_qualified_identifier(get_namespace_name(get_rel_namespace(table)),
								   get_rel_name(table)),
		verb, quote_identifier(constraint), rest);

	if (SPI_execute(command, false, 0) != SPI_OK_UTILITY)
		elog(ERROR, "could not alter table \"%s\"", get_rel_name(table));
}

/*
 * A child that had its copy before it began to inherit keeps that when the
 * parent's is dropped.  "family" is the table and then its descendants.
 */
static void
drop_everywhere(const Enforcement *job, const List *family, const char *name)
{
	ListCell *table;

	foreach(table, family)
	{
		List *checks = find_enforced(lfirst_oid(table), job->column.name);
		ListCell *cell;

		foreach(cell, checks)
		{
			const CheckConstraint *check = lfirst(cell);

			if (strcmp(NameStr(check->row.conname), name) == 0)
				alter_table(lfirst_oid(table), "DROP", name, "");
		}
	}
}

/* The name must be free in the children too, which may be in other schemas. */
static char *
choose_name(const Enforcement *job, const List *family)
{
	List *taken = NIL;
	ListCell *table;

	foreach(table, family)
	{
		List *checks = read_check_constraints(lfirst_oid(table), InvalidOid);
		ListCell *cell;

		foreach(cell, checks)
			taken = lappend(
				taken,
				NameStr(((CheckConstraint *) lfirst(cell))->row.conname));
	}
	return ChooseConstraintName(job->column.relation_name, job->column.name,
								NAME_LABEL, job->column.namespace, taken);
}

static void
warn_of_foreign_children(const List *family)
{
	ListCell *table;

	foreach(table, family)
	{
		if (get_rel_relkind(lfirst_oid(table)) == RELKIND_FOREIGN_TABLE)
			ereport(WARNING,
					(errcode(ERRCODE_WARNING),
					 errmsg("schema is not enforced on foreign table \"%s\"",
							get_rel_name(lfirst_oid(table))),
					 errhint("Enforce it on the server that has the rows.")));
	}
}

static void
replace_constraint(Enforcement *job)
{
	List *family =
		find_all_inheritors(job->column.relation, AccessExclusiveLock, NULL);
	ListCell *cell;

	foreach(cell, job->previous)
		drop_everywhere(
			job, family,
			NameStr(((CheckConstraint *) lfirst(cell))->row.conname));
	if (job->name == NULL)
		job->name = choose_name(job, family);

	alter_table(
		job->column.relation, "ADD", job->name,
		psprintf(
			"CHECK (%s(%s::%s, instance => %s::pg_catalog.jsonb)) %s",
			extension_qualify(ASSERT_FUNCTION), quote_literal_cstr(job->schema),
			extension_qualify("jsonschema"), quote_identifier(job->column.name),
			job->validate ? "" : "NOT VALID"));
	warn_of_foreign_children(family);
}

/*
 * Throws the caught error on.  If a row caused it, it now points to the audit.
 * Its context is made afresh, or it would quote our command, schema and all.
 */
static void
rethrow_with_advice(const Enforcement *job, MemoryContext context)
{
	const JsonColumn *column = &job->column;
	ErrorData *error;

	MemoryContextSwitchTo(context);
	error = CopyErrorData();
	FlushErrorState();
	if (error->sqlerrcode == ERRCODE_CHECK_VIOLATION ||
		ERRCODE_TO_CATEGORY(error->sqlerrcode) == ERRCODE_DATA_EXCEPTION)
	{
		const char *name = stored_name(job->value);

		error->hint = psprintf(
			"List the invalid rows with: SELECT * FROM jsonschema_audit(%s, %s, "
			"%s);",
			quote_literal_cstr(DatumGetCString(DirectFunctionCall1(
				regclassout, ObjectIdGetDatum(column->relation)))),
			quote_literal_cstr(column->name),
			name != NULL ? quote_literal_cstr(
							   psprintf("%s@%d", name, job->value->version)) :
						   "...");
		error->schema_name = get_namespace_name(column->namespace);
		error->table_name = pstrdup(column->relation_name);
		error->column_name = pstrdup(column->name);
		error->constraint_name = job->name != NULL ? pstrdup(job->name) : NULL;
	}
	error->context = NULL;
	ThrowErrorData(error);
}

static void
change_table(Enforcement *job)
{
	MemoryContext context = CurrentMemoryContext;

	PG_TRY();
	{
		if (!is_already_enforced(job))
			replace_constraint(job);
		else if (job->validate)
			alter_table(job->column.relation, "VALIDATE", job->name, "");
	}
	PG_CATCH();
	{
		rethrow_with_advice(job, context);
	}
	PG_END_TRY();
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_enforce);
Datum
jsonschema_enforce(PG_FUNCTION_ARGS)
{
	Oid table = PG_GETARG_OID(0);
	const char *column_name = NameStr(*PG_GETARG_NAME(1));
	Name result = palloc0(sizeof(NameData));
	Enforcement job = {.value = PG_GETARG_JSONSCHEMA(2),
					   .validate = PG_GETARG_BOOL(3)};

	SPI_connect();
	job.schema = write_schema(PointerGetDatum(job.value));

	/*
	 * If the schema is the same, readers and writers need not wait.  If not,
	 * let go before taking the stronger lock: upgrading invites deadlock.
	 */
	lock_and_inspect(&job, table, column_name, ShareUpdateExclusiveLock);
	if (!is_already_enforced(&job))
	{
		UnlockRelationOid(table, ShareUpdateExclusiveLock);
		lock_and_inspect(&job, table, column_name, AccessExclusiveLock);
	}
	change_table(&job);

	namestrcpy(result, job.name);
	SPI_finish();
	PG_RETURN_NAME(result);
}
