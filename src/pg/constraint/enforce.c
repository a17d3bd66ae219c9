/*
 * enforce.c
 *		Adding, replacing and dropping the guards of a column.
 *
 * A column may have one from jsonschema_enforce() and one from
 * jsonschema_enforce_by(), and each replaces only its own.  The work is done
 * by ALTER TABLE, as the caller.  The new guard is added as NOT VALID while
 * the old one stands aside under another name, so that proof.c sees both at
 * once.  What that cannot prove is left to VALIDATE.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "commands/tablecmds.h"
#include "compat.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "pg/common/catalog.h"
#include "pg/common/catch.h"
#include "pg/common/command.h"
#include "pg/constraint/advice.h"
#include "pg/constraint/proof.h"
#include "pg/constraint/tag_map.h"
#include "pg/pin/manage.h"
#include "pg/pin/column_map.h"
#include "pg/pin/orphans.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

typedef struct Enforcement
{
	/* What is asked for. */
	Oid table;
	const char *column_name;
	const char *tag_name; /* NULL for jsonschema_enforce() */
	SchemaChoice choice;
	List *values; /* the schema, or those of a map that need lint */
	bool validate;

	/* What is found under the lock. */
	JsonColumn column;
	AttrNumber tag_column;
	List *previous;	   /* the guards to replace; seldom more than one */
	const Guard *same; /* the sole previous guard, if it already does the job */
	Oid pin;		   /* the new guard's pin or map, if it has one */
	Oid accessor;	   /* the function to call for a tag's schema */
	const char *name;  /* of the new guard */
	Proofs proofs;
} Enforcement;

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
lock_own_table(Oid table, LOCKMODE mode)
{
	/* Check the owner first: even waiting for the lock would block others. */
	require_relation(table);
	RangeVarCallbackOwnsRelation(makeRangeVar(NULL, get_rel_name(table), -1),
								 table, InvalidOid, NULL);
	LockRelationOid(table, mode);
}

/* Those that are inherited are for the parent to replace. */
static List *
find_own_guards(Oid table, const char *column_name)
{
	List *guards = read_guards(table, column_name);
	ListCell *cell;

	foreach(cell, guards)
	{
		if (((const Guard *) lfirst(cell))->row.coninhcount > 0)
			guards = foreach_delete_current(guards, cell);
	}
	return guards;
}

static bool
means_the_same(const Enforcement *job, const Guard *guard)
{
	const SchemaChoice *choice = guard_choice(guard, job->proofs.owner);

	return choice != NULL && is_constraint_enforced(&guard->row) &&
		   guard->tag_column == job->tag_column &&
		   choices_are_equal(choice, &job->choice);
}

static void
lock_and_inspect(Enforcement *job, LOCKMODE mode)
{
	ListCell *cell;

	lock_own_table(job->table, mode);
	job->column = find_json_column(job->table, job->column_name);
	require_local_table(&job->column);
	job->proofs.owner = table_owner(job->table);
	if (job->choice.is_tagged)
		job->tag_column =
			fit_tags_to_column(&job->choice, &job->column, job->tag_name);
	else
		job->pin = find_pin(linitial(job->choice.schemas), job->proofs.owner,
							job->column.namespace);

	job->previous = find_own_guards(job->table, job->column_name);
	foreach(cell, job->previous)
	{
		if (((const Guard *) lfirst(cell))->is_tagged != job->choice.is_tagged)
			job->previous = foreach_delete_current(job->previous, cell);
	}
	job->name =
		job->previous != NIL ?
			NameStr(((const Guard *) linitial(job->previous))->row.conname) :
			NULL;
	job->same = list_length(job->previous) == 1 &&
						means_the_same(job, linitial(job->previous)) ?
					linitial(job->previous) :
					NULL;
}

/*
 * A guard that means the same is still replaced if its function is in the wrong
 * schema.  A map belongs beside the table, and a pin where find_pin() looks.
 */
static bool
needs_new_guard(const Enforcement *job)
{
	return job->same == NULL ||
		   get_func_namespace(job->same->pin) !=
			   (job->choice.is_tagged ? job->column.namespace :
										get_func_namespace(job->pin));
}

/*
 * Asks the prover before the ACCESS EXCLUSIVE lock is taken, since it may need
 * seconds.  job->proofs keeps the answers for validate_by_proof().
 */
static void
prove_ahead(Enforcement *job)
{
	List *guards = read_guards(job->table, job->column_name);
	ListCell *cell;

	foreach(cell, guards)
	{
		const Guard *guard = lfirst(cell);
		const SchemaChoice *old = NULL;

		/* A guard that is NOT VALID here may be valid on some children. */
		if (guard->row.convalidated || has_subclass(job->table))
			old = guard_choice(guard, job->proofs.owner);
		if (old != NULL &&
			choice_implies(&job->proofs, old, &job->choice,
						   job->choice.is_tagged &&
							   guard->tag_column == job->tag_column))
			return;
	}
}

static void
alter_constraint(Oid table, const char *verb, const char *name,
				 const char *rest)
{
	require_relation(table);
	run_command(psprintf("ALTER TABLE %s %s CONSTRAINT %s %s",
						 qualify_relation(table), verb, quote_identifier(name),
						 rest));
}

/*
 * A child that had its copy before it began to inherit keeps that when the
 * parent's is dropped.  "family" is the table and then its descendants.
 */
static void
drop_everywhere(const List *family, const char *column_name, const char *name)
{
	ListCell *table;

	foreach(table, family)
	{
		List *guards = find_own_guards(lfirst_oid(table), column_name);
		ListCell *cell;

		foreach(cell, guards)
		{
			if (strcmp(NameStr(((const Guard *) lfirst(cell))->row.conname),
					   name) == 0)
				alter_constraint(lfirst_oid(table), "DROP", name, "");
		}
	}
}

/* Returns their maps, which it leaves in place. */
static List *
drop_guards(const List *family, const char *column_name, const List *guards)
{
	List *maps = NIL;
	ListCell *cell;

	foreach(cell, guards)
	{
		const Guard *guard = lfirst(cell);

		drop_everywhere(family, column_name, NameStr(guard->row.conname));
		if (guard->is_tagged)
			maps = lappend_oid(maps, guard->pin);
	}
	return maps;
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
								GUARD_NAME_LABEL, job->column.namespace, taken);
}

/*
 * Does a child also inherit the constraint from a table outside the family?
 * "nparents" says how many parents each member has within it.
 */
static bool
is_inherited_from_outside(const char *name, const List *family,
						  const List *nparents)
{
	ListCell *table;
	ListCell *count;

	forboth(table, family, count, nparents)
	{
		const CheckConstraint *check = read_check_constraint(
			get_relation_constraint_oid(lfirst_oid(table), name, true));

		if (check != NULL && check->row.coninhcount > lfirst_int(count))
			return true;
	}
	return false;
}

/*
 * The new guard keeps the old one's name, which applications may know, unless
 * a child needs that name for its other parent's constraint.
 */
static void
free_the_name(Enforcement *job, const List *family, const List *nparents)
{
	const char *free_name = choose_name(job, family);

	if (job->name == NULL ||
		is_inherited_from_outside(job->name, family, nparents))
	{
		job->name = free_name;
		return;
	}
	job->name = pstrdup(job->name);
	alter_constraint(job->table, "RENAME", job->name,
					 psprintf("TO %s", quote_identifier(free_name)));
	namestrcpy(&((Guard *) linitial(job->previous))->row.conname, free_name);
}

static void
replace_guard(Enforcement *job)
{
	List *nparents;
	List *family =
		find_all_inheritors(job->table, AccessExclusiveLock, &nparents);
	List *superseded;

	if (job->choice.is_tagged)
		job->pin = create_map(&job->column, &job->choice, job->proofs.owner);
	free_the_name(job, family, nparents);
	alter_constraint(
		job->table, "ADD", job->name,
		psprintf("CHECK (%s) NOT VALID",
				 write_guard(job->name, job->column_name, job->tag_name,
							 linitial(job->choice.schemas), job->pin)));
	validate_by_proof(&job->proofs, &job->column, job->name);
	superseded = drop_guards(family, job->column_name, job->previous);
	if (job->choice.is_tagged)
		job->accessor = publish_map(&job->column, job->pin, superseded);
	warn_of_foreign_children(family);
}

static char *
hint_at_invalid_rows(const Enforcement *job)
{
	const JsonColumn *column = &job->column;
	const char *table = table_for_hint(column->relation);

	if (!job->choice.is_tagged)
		return psprintf(
			"List the invalid rows with: SELECT * FROM jsonschema_audit(%s, %s, %s);",
			quote_literal_cstr(table), quote_literal_cstr(column->name),
			schema_for_hint(linitial(job->values)));

	/* The error rolls a new map back, so the query would not find it. */
	return psprintf(
		"%s the invalid rows with: SELECT * FROM %s WHERE NOT jsonb_matches_schema(%s(%s::text), %s%s);",
		job->same != NULL ?
			"List" :
			"Repeat the call with validate => false, and then list",
		table,
		DatumGetCString(
			DirectFunctionCall1(regprocout, ObjectIdGetDatum(job->accessor))),
		quote_identifier(job->tag_name), quote_identifier(column->name),
		column->type == JSONOID ? "::jsonb" : "");
}

/* Throws the caught error on.  If a row caused it, it says how to find them. */
static void
rethrow_with_advice(const Enforcement *job, MemoryContext context)
{
	const JsonColumn *column = &job->column;
	ErrorData *error = take_error(context);

	if (error->sqlerrcode == ERRCODE_CHECK_VIOLATION ||
		ERRCODE_TO_CATEGORY(error->sqlerrcode) == ERRCODE_DATA_EXCEPTION)
	{
		error->hint = hint_at_invalid_rows(job);
		error->schema_name = get_namespace_name(column->namespace);
		error->table_name = pstrdup(column->relation_name);
		error->column_name = pstrdup(column->name);
		error->constraint_name = pstrdup(job->name);
	}
	ReThrowError(error);
}

/* This reads only the tables on which the guard is NOT VALID. */
static void
validate_by_scan(const Enforcement *job)
{
	MemoryContext context = CurrentMemoryContext;

	PG_TRY();
	{
		alter_constraint(job->table, "VALIDATE", job->name, "");
	}
	PG_CATCH();
	{
		rethrow_with_advice(job, context);
	}
	PG_END_TRY();
}

static void
change_table(Enforcement *job)
{
	ListCell *cell;

	/*
	 * If the schema is the same, readers and writers need not wait for the
	 * scan.
	 */
	lock_and_inspect(job, ShareUpdateExclusiveLock);
	if (job->same != NULL && job->choice.is_tagged)
		job->accessor = needs_new_guard(job) ?
							job->same->pin :
							publish_map(&job->column, job->same->pin, NIL);
	if (job->same != NULL && job->validate && !job->same->row.convalidated)
	{
		warn_if_scan_blocks(&job->column);
		validate_by_scan(job);
	}
	if (!needs_new_guard(job))
		return;
	if (job->same == NULL)
	{
		foreach(cell, job->values)
			warn_if_written_in_place(lfirst(cell));
	}
	prove_ahead(job);

	/* Let go before taking the stronger lock: upgrading invites deadlock. */
	UnlockRelationOid(job->table, ShareUpdateExclusiveLock);
	lock_and_inspect(job, AccessExclusiveLock);
	if (needs_new_guard(job))
		replace_guard(job);
	else if (job->choice.is_tagged)
		job->accessor = publish_map(&job->column, job->same->pin, NIL);
	if (job->validate)
	{
		report_scan(&job->proofs, &job->column);
		validate_by_scan(job);
	}
	if (!OidIsValid(job->pin) && !job->choice.is_tagged)
		suggest_pinning(linitial(job->values), job->proofs.owner);
}

static Datum
enforce(Enforcement *job)
{
	Name result = palloc0(sizeof(NameData));
	MemoryContext caller = scratch_begin();

	job->proofs.by_schemas = map_create();
	change_table(job);
	warn_of_other_versions(&job->column, &job->choice);
	namestrcpy(result, job->name);
	scratch_end(caller);
	PG_RETURN_NAME(result);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_enforce);
Datum
jsonschema_enforce(PG_FUNCTION_ARGS)
{
	Jsonschema *value = PG_GETARG_JSONSCHEMA(2);

	return enforce(
		&(Enforcement){.table = PG_GETARG_OID(0),
					   .column_name = NameStr(*PG_GETARG_NAME(1)),
					   .choice.schemas = list_make1(write_schema_line(value)),
					   .values = list_make1(value),
					   .validate = PG_GETARG_BOOL(3)});
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_enforce_by);
Datum
jsonschema_enforce_by(PG_FUNCTION_ARGS)
{
	Enforcement job = {.table = PG_GETARG_OID(0),
					   .column_name = NameStr(*PG_GETARG_NAME(1)),
					   .tag_name = NameStr(*PG_GETARG_NAME(2)),
					   .validate = PG_GETARG_BOOL(5)};

	job.choice = read_tag_map(PG_GETARG_JSONB_P(3), PG_GETARG_JSONSCHEMA(4),
							  &job.values);
	return enforce(&job);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_unenforce);
Datum
jsonschema_unenforce(PG_FUNCTION_ARGS)
{
	Oid table = PG_GETARG_OID(0);
	const char *column_name = NameStr(*PG_GETARG_NAME(1));
	List *guards;
	List *maps = NIL;

	lock_own_table(table, ShareUpdateExclusiveLock);
	guards = find_own_guards(table, column_name);

	/* With nothing to drop, nobody need wait. */
	if (guards != NIL)
	{
		UnlockRelationOid(table, ShareUpdateExclusiveLock);
		lock_own_table(table, AccessExclusiveLock);
		guards = find_own_guards(table, column_name);
		maps =
			drop_guards(find_all_inheritors(table, AccessExclusiveLock, NULL),
						column_name, guards);
	}

	/*
	 * Raise an error for a missing or non-JSON column, but not if it had a
	 * guard: 1.1 let a guarded column be changed to text.
	 */
	if (guards == NIL)
		find_json_column(table, column_name);

	drop_column_maps(get_rel_namespace(table), get_rel_name(table), column_name,
					 maps);
	PG_RETURN_INT32(list_length(guards));
}
