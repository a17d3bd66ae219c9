/*
 * column_map.c
 *		Giving a column a new map.
 *
 * A map is never changed or renamed, and replacing it does not drop it.
 * pg_dump takes its snapshot before it waits for a table's lock.  It then
 * prints the constraint that the snapshot has, but with the name that the map
 * has by then, or with a bare OID if the map is gone.  Neither would restore.
 *
 * So each map gets a new number, and only the accessor's body is replaced: see
 * accessor.c.  orphans.c drops the superseded maps later.
 */
#include "postgres.h"

#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_attrdef.h"
#include "catalog/pg_class.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_statistic_ext.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "commands/extension.h"
#include "common/string.h"
#include "miscadmin.h"
#include "pg/common/catalog.h"
#include "pg/common/command.h"
#include "pg/common/extension.h"
#include "pg/constraint/guard.h"
#include "pg/pin/accessor.h"
#include "pg/pin/manage.h"
#include "pg/pin/column_map.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"

char *
map_name(const char *table_name, const char *column_name, int number)
{
	return makeObjectName(table_name, column_name,
						  number > 0 ? psprintf("schemas%d", number) :
									   "schemas");
}

static void
give_function(Oid function, Oid owner)
{
	if (function_owner(function) != owner)
		run_command(
			psprintf("ALTER FUNCTION %s OWNER TO %s",
					 format_procedure_qualified(function),
					 quote_identifier(GetUserNameFromId(owner, false))));
}

/* Beside the table, and for its owner, since no other role's is trusted. */
Oid
create_map(const JsonColumn *column, const SchemaChoice *choice, Oid owner)
{
	int number = 0;
	const char *name;
	Oid map;

	do
		name = map_name(column->relation_name, column->name, ++number);
	while (find_namesakes(column->namespace, name) != NIL);
	map = create_pin(column->namespace, name, choice);
	give_function(map, owner);
	return map;
}

/* NULL unless the constraint is a guard that has this map. */
static const Guard *
read_guard_with_map(Oid constraint, Oid map)
{
	const CheckConstraint *check = read_check_constraint(constraint);
	const Guard *guard = check != NULL ? read_guard_by_any_name(check) : NULL;

	CHECK_FOR_INTERRUPTS();
	return guard != NULL && guard->pin == map ? guard : NULL;
}

bool
guards_column_named(Oid map, Oid namespace, const char *name,
					const JsonColumn *except)
{
	List *constraints = find_dependents(map, ConstraintRelationId);
	ListCell *cell;

	foreach(cell, constraints)
	{
		const Guard *guard = read_guard_with_map(lfirst_oid(cell), map);
		const char *table_name;
		const char *column_name;

		if (guard == NULL || guard->row.connamespace != namespace ||
			(except != NULL && guard->row.conrelid == except->relation &&
			 guard->column == except->number))
			continue;
		table_name = get_rel_name(guard->row.conrelid);
		column_name = get_attname(guard->row.conrelid, guard->column, true);
		if (table_name != NULL && column_name != NULL &&
			strcmp(name, map_name(table_name, column_name, 0)) == 0)
			return true;
	}
	return false;
}

/* The lowest OID of the tables that the map guards, or InvalidOid. */
static Oid
oldest_guarded_table(Oid map)
{
	List *constraints = find_dependents(map, ConstraintRelationId);
	Oid oldest = InvalidOid;
	ListCell *cell;

	foreach(cell, constraints)
	{
		const Guard *guard = read_guard_with_map(lfirst_oid(cell), map);

		if (guard != NULL &&
			(!OidIsValid(oldest) || guard->row.conrelid < oldest))
			oldest = guard->row.conrelid;
	}
	return oldest;
}

/* What depends on this accessor or map, besides constraints and accessors. */
static List *
find_callers(Oid function)
{
	return list_difference_oid(
		find_dependents(function, InvalidOid),
		list_concat(find_dependents(function, ConstraintRelationId),
					find_accessors(function)));
}

/* Those of the map, and of every accessor that leads to it. */
static List *
find_map_callers(Oid map)
{
	List *accessors = find_accessors(map);
	List *callers = find_callers(map);
	ListCell *cell;

	foreach(cell, accessors)
		callers = list_concat(callers, find_callers(lfirst_oid(cell)));
	return callers;
}

/*
 * Of two tables that share a map, one is the original if the map, or a view or
 * function that calls it, was made after that table and before the other.  The
 * tables' own order would not do, since a restore makes them by name.  For two
 * that were restored together, this is false both ways.
 */
static bool
is_original_and_copy(Oid map, Oid original, Oid copy)
{
	List *objects = lappend_oid(find_map_callers(map), map);
	ListCell *cell;

	foreach(cell, objects)
	{
		if (original < lfirst_oid(cell) && lfirst_oid(cell) < copy)
			return true;
	}
	return false;
}

/*
 * Is the map in force for another table than this, such as one that had this
 * one's name before?  A mere copy of this table does not count.
 */
static bool
is_map_of_other_table(Oid map, Oid table, const List *own_maps)
{
	Oid other = oldest_guarded_table(map);

	return OidIsValid(other) && (list_member_oid(own_maps, map) ?
									 is_original_and_copy(map, other, table) :
									 !is_original_and_copy(map, table, other));
}

/*
 * Does a constraint, an index, a generated column or the like call it?  Then
 * its answers must not change, or the stored rows might not restore.
 */
static bool
is_called_for_stored_rows(Oid function)
{
	List *constraints = find_dependents(function, ConstraintRelationId);
	ListCell *cell;

	foreach(cell, constraints)
	{
		if (read_guard_with_map(lfirst_oid(cell), function) == NULL)
			return true;
	}
	return find_dependents(function, RelationRelationId) != NIL ||
		   find_dependents(function, AttrDefaultRelationId) != NIL ||
		   find_dependents(function, StatisticExtRelationId) != NIL;
}

/* The same, also by way of functions whose bodies are not strings. */
static bool
is_needed_for_stored_rows(Oid function)
{
	List *callers = list_make1_oid(function);

	for (int i = 0; i < list_length(callers); i++)
	{
		Oid caller = list_nth_oid(callers, i);

		CHECK_FOR_INTERRUPTS();
		if (is_called_for_stored_rows(caller))
			return true;

		/* An accessor reads its map, and does not call it. */
		callers = list_concat_unique_oid(
			callers,
			list_difference_oid(find_dependents(caller, ProcedureRelationId),
								find_accessors(caller)));
	}
	return false;
}

static bool
is_immutable(Oid function)
{
	return func_volatile(function) == PROVOLATILE_IMMUTABLE;
}

static bool
may_create_in(Oid namespace)
{
	return may_in_schema(namespace, "USAGE") &&
		   may_in_schema(namespace, "CREATE");
}

/* May the caller change what a call of this accessor or map returns? */
static bool
may_redirect(Oid function)
{
	return has_privs_of_role(GetUserId(), function_owner(function)) &&
		   may_create_in(get_func_namespace(function)) &&
		   getExtensionOfObject(ProcedureRelationId, function) ==
			   (creating_extension ? CurrentExtensionObject : InvalidOid) &&
		   !is_needed_for_stored_rows(function);
}

/*
 * Creates or replaces an accessor.  Its body lists "maps", and then those that
 * it had already.  It is IMMUTABLE if its map is, so that an index may call it.
 * That is sound because may_redirect() refuses to change an accessor that an
 * index calls, and because a change discards all plans.
 */
static Oid
define_accessor(Oid namespace, const char *name, const List *maps)
{
	Oid old = find_function(namespace, name, 1, (Oid[]){TEXTOID});
	List *all = list_concat_unique_oid(NIL, maps);
	Oid accessor;

	if (OidIsValid(old))
	{
		/* Copies of a table share a map, and may be enforced at once. */
		LockDatabaseObject(ProcedureRelationId, old, 0, ExclusiveLock);
		all = list_concat_unique_oid(all, accessor_maps(old));
	}

	/*
	 * A plan may hold an answer without depending on the accessor: by way of
	 * an inlined function, or of a map from 1.1.  This discards every plan, as
	 * CREATE SCHEMA does.
	 */
	CacheInvalidateCatalog(NamespaceRelationId);
	run_command(psprintf(
		"CREATE %sFUNCTION %s(tag pg_catalog.text) RETURNS %s LANGUAGE " PIN_LANGUAGE
		" %s PARALLEL SAFE AS %s",
		OidIsValid(old) ? "OR REPLACE " : "",
		quote_qualified_identifier(get_namespace_name(namespace), name),
		extension_qualify("jsonschema"),
		is_immutable(linitial_oid(maps)) ? "IMMUTABLE" : "STABLE",
		quote_literal_cstr(write_accessor(namespace, all))));
	accessor = find_function(namespace, name, 1, (Oid[]){TEXTOID});
	if (!OidIsValid(old))
		grant_to_public(accessor, name);
	return accessor;
}

/*
 * For when "named", a map from 1.1, holds the name that the accessor should
 * have.  Makes its delegate answer from the first of "maps", or returns false.
 */
static bool
delegate_calls(Oid named, const List *maps)
{
	Oid namespace = get_func_namespace(named);
	const char *name = delegate_name(get_func_name(named));

	if (!may_redirect(named) || (OidIsValid(find_delegate(named)) ?
									 !may_redirect(find_delegate(named)) :
									 find_namesakes(namespace, name) != NIL))
		return false;
	give_function(
		define_accessor(namespace, name, lappend_oid(list_copy(maps), named)),
		function_owner(named));

	/* The new map is keyed by an enum, so calls are no longer IMMUTABLE. */
	if (is_immutable(named) && !is_immutable(linitial_oid(maps)))
		run_command(psprintf("ALTER FUNCTION %s STABLE",
							 format_procedure_qualified(named)));
	return true;
}

/*
 * Makes the unnumbered name, such as events_doc_schemas, answer from the first
 * of "maps".  Returns that function, or InvalidOid if the name cannot be had.
 */
static Oid
take_usual_name(const JsonColumn *column, const char *name, const List *maps)
{
	List *namesakes = find_namesakes(column->namespace, name);
	Oid named = namesakes != NIL ? linitial_oid(namesakes) : InvalidOid;
	PinKind kind = list_length(namesakes) == 1 ? pin_kind(named) : PIN_NONE;

	if (kind == PIN_MAP || kind == PIN_ACCESSOR)
	{
		Oid accessor = kind == PIN_MAP ? find_delegate(named) : named;
		Oid current =
			OidIsValid(accessor) ? accessor_current_map(accessor) : named;

		if (current == linitial_oid(maps))
			return named;

		/* Column c of table a_b and column b_c of table a want one name. */
		if (guards_column_named(current, column->namespace, name, column))
			return InvalidOid;

		/* A view of a renamed table must keep that table's schemas. */
		if ((find_callers(named) != NIL ||
			 (OidIsValid(accessor) && find_callers(accessor) != NIL)) &&
			is_map_of_other_table(current, column->relation, maps))
			return InvalidOid;
	}
	if (kind == PIN_MAP)
		return delegate_calls(named, maps) ? named : InvalidOid;
	if (namesakes == NIL ? !may_create_in(column->namespace) :
						   kind != PIN_ACCESSOR || !may_redirect(named))
		return InvalidOid;
	named = define_accessor(column->namespace, name, maps);
	give_function(named, table_owner(column->relation));
	return named;
}

/* Like may_redirect(), and for a delegate it asks about its map too. */
static bool
may_redirect_accessor(Oid accessor)
{
	List *maps = accessor_maps(accessor);
	ListCell *cell;

	foreach(cell, maps)
	{
		if (find_delegate(lfirst_oid(cell)) == accessor &&
			!may_redirect(lfirst_oid(cell)))
			return false;
	}
	return may_redirect(accessor);
}

/*
 * A table that was renamed or moved has an accessor under its former name too,
 * which views may call.  It follows, unless the old map may be another table's.
 */
static void
redirect_former_names(Oid table, Oid old, const List *maps)
{
	List *accessors = find_accessors(old);
	Oid other = oldest_guarded_table(old);
	ListCell *cell;

	if ((OidIsValid(other) && !is_original_and_copy(old, table, other)) ||
		isAnyTempNamespace(get_func_namespace(old)) !=
			isAnyTempNamespace(get_func_namespace(linitial_oid(maps))))
		return;
	foreach(cell, accessors)
	{
		Oid accessor = lfirst_oid(cell);
		Oid namespace = get_func_namespace(accessor);
		const char *name = get_func_name(accessor);

		/* If nothing calls it, it stays with a copy that has taken the name. */
		if (may_redirect_accessor(accessor) &&
			(find_callers(accessor) != NIL ||
			 !guards_column_named(old, namespace, name, NULL)))
			define_accessor(namespace, name, maps);
	}

	/* A map from 1.1 has the former name itself. */
	if (find_callers(old) != NIL && !OidIsValid(find_delegate(old)) &&
		pg_str_endswith(get_func_name(old), "_schemas"))
		delegate_calls(old, maps);
}

Oid
publish_map(const JsonColumn *column, Oid map, const List *superseded)
{
	const char *name = map_name(column->relation_name, column->name, 0);
	List *maps = lcons_oid(map, list_copy(superseded));
	Oid named = take_usual_name(column, name, maps);
	ListCell *cell;

	foreach(cell, superseded)
		redirect_former_names(column->relation, lfirst_oid(cell), maps);
	if (OidIsValid(named))
		return named;
	ereport(
		NOTICE,
		(errcode(ERRCODE_SUCCESSFUL_COMPLETION),
		 errmsg("the map for column \"%s\" of relation \"%s\" is function %s",
				column->name, column->relation_name,
				quote_qualified_identifier(
					get_namespace_name_or_temp(get_func_namespace(map)),
					get_func_name(map))),
		 errdetail(
			 "The usual name, \"%s\", does not lead to it: that belongs to another column or role, or a constraint or index relies on its present answers.",
			 name)));
	return map;
}
