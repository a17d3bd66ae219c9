/*
 * accessor.c
 *		Reading the function that gives a column's current schema for a tag.
 *
 * A map never changes, so each new one has a new name.  Queries and views call
 * the column's accessor, whose body names the current map, and then those that
 * it superseded:
 *
 *		CREATE FUNCTION events_doc_schemas(tag text) RETURNS jsonschema
 *			LANGUAGE jsonschema AS 'events_doc_schemas2, events_doc_schemas1'
 *
 * Only the body is ever replaced, and it is a string.  pg_dump reads that from
 * its snapshot, so it names a map that the dump has.  A function's arguments,
 * or a RETURN body, would be printed as they are at the time of printing.
 *
 * Release 1.1 had no accessors, and named the map itself events_doc_schemas.
 * Such a map cannot give up the name, so when it is superseded it gets a
 * delegate: an accessor named events_doc_schemas_current, which answers calls
 * of the map.  Constraints do not call their map, and still see what it holds.
 *
 * Dumps hold all this, so every later release must read it.
 */
#include "postgres.h"

#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"
#include "pg/common/catalog.h"
#include "pg/pin/accessor.h"
#include "pg/pin/definition.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/varlena.h"

#define DELEGATE_SUFFIX "_current"

/* A map beside the accessor is not qualified: their schema may be renamed. */
char *
write_accessor(Oid namespace, const List *maps)
{
	StringInfoData body;
	ListCell *cell;

	initStringInfo(&body);
	foreach(cell, maps)
	{
		Oid home = get_func_namespace(lfirst_oid(cell));
		const char *name = get_func_name(lfirst_oid(cell));

		if (name != NULL)
			appendStringInfo(
				&body, "%s%s", body.len > 0 ? ", " : "",
				quote_identifier(quote_qualified_identifier(
					home != namespace ? get_namespace_name(home) : NULL,
					name)));
	}
	return body.data;
}

static List *
read_map_names(Oid accessor)
{
	char *body = function_body(accessor);
	List *names;

	return body != NULL && SplitGUCList(body, ',', &names) ? names : NIL;
}

static Oid
find_named_map(Oid accessor, char *name)
{
	List *parts;
	List *functions;
	ListCell *cell;

	if (!SplitIdentifierString(name, '.', &parts) || parts == NIL)
		return InvalidOid;
	functions = find_namesakes(list_length(parts) > 1 ?
								   get_namespace_oid(linitial(parts), true) :
								   get_func_namespace(accessor),
							   llast(parts));
	foreach(cell, functions)
	{
		if (pin_kind(lfirst_oid(cell)) == PIN_MAP)
			return lfirst_oid(cell);
	}
	return InvalidOid;
}

List *
accessor_maps(Oid accessor)
{
	List *names = read_map_names(accessor);
	List *maps = NIL;
	ListCell *cell;

	foreach(cell, names)
	{
		Oid map = find_named_map(accessor, lfirst(cell));

		if (OidIsValid(map))
			maps = lappend_oid(maps, map);
	}
	return maps;
}

/*
 * Goes by the accessor's dependency on its map.  One that was created before
 * the map has none, and then the first name in its body is looked up.
 */
Oid
accessor_current_map(Oid accessor)
{
	List *maps = find_required_functions(ProcedureRelationId, accessor);
	List *names;

	if (maps != NIL)
		return linitial_oid(maps);
	names = read_map_names(accessor);
	return names != NIL ? find_named_map(accessor, linitial(names)) :
						  InvalidOid;
}

/* The dependency also makes pg_dump write the map first. */
void
tie_accessor(Oid accessor)
{
	Oid map = accessor_current_map(accessor);

	if (OidIsValid(map) && !list_member_oid(find_accessors(map), accessor))
		recordDependencyOn(&(ObjectAddress){ProcedureRelationId, accessor, 0},
						   &(ObjectAddress){ProcedureRelationId, map, 0},
						   DEPENDENCY_NORMAL);
}

List *
find_accessors(Oid map)
{
	List *functions = find_dependents(map, ProcedureRelationId);
	ListCell *cell;

	foreach(cell, functions)
	{
		if (pin_kind(lfirst_oid(cell)) != PIN_ACCESSOR)
			functions = foreach_delete_current(functions, cell);
	}
	return functions;
}

char *
delegate_name(const char *map_name)
{
	return psprintf("%.*s" DELEGATE_SUFFIX,
					pg_mbcliplen(map_name, (int) strlen(map_name),
								 NAMEDATALEN - sizeof(DELEGATE_SUFFIX)),
					map_name);
}

/* No other role may decide what a call of the map returns. */
Oid
find_delegate(Oid map)
{
	const char *name = get_func_name(map);
	Oid delegate = name != NULL ?
					   find_function(get_func_namespace(map),
									 delegate_name(name), 1, (Oid[]){TEXTOID}) :
					   InvalidOid;

	return pin_kind(delegate) == PIN_ACCESSOR &&
				   function_owner(delegate) == function_owner(map) &&
				   list_member_oid(accessor_maps(delegate), map) ?
			   delegate :
			   InvalidOid;
}

Oid
resolve_call(Oid function)
{
	PinKind kind = pin_kind(function);
	Oid accessor = kind == PIN_ACCESSOR ? function :
				   kind == PIN_MAP		? find_delegate(function) :
										  InvalidOid;
	Oid map = OidIsValid(accessor) ? accessor_current_map(accessor) : function;

	if (!OidIsValid(map))
		ereport(ERROR, (errcode(ERRCODE_INVALID_FUNCTION_DEFINITION),
						errmsg("the map of function %s does not exist",
							   format_procedure(accessor)),
						errhint("Call jsonschema_enforce_by() again.")));
	return map;
}
