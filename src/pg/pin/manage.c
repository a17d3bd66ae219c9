/*
 * manage.c
 *		Making pins, and finding one for a constraint.
 *
 * They are made by ordinary commands, as the caller.
 */
#include "postgres.h"

#include "catalog/catalog.h"
#include "catalog/namespace.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "json/scratch.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "pg/common/catalog.h"
#include "pg/common/command.h"
#include "pg/common/extension.h"
#include "pg/constraint/advice.h"
#include "pg/pin/manage.h"
#include "pg/pin/seal.h"
#include "storage/lmgr.h"
#include "tcop/utility.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"

bool
may_in_schema(Oid namespace, const char *privilege)
{
	return DatumGetBool(DirectFunctionCall2(has_schema_privilege_id,
											ObjectIdGetDatum(namespace),
											CStringGetTextDatum(privilege)));
}

static char *
write_tags(const SchemaChoice *choice)
{
	Datum *tags = palloc(list_length(choice->tags) * sizeof(Datum));

	for (int i = 0; i < list_length(choice->tags); i++)
		tags[i] = CStringGetTextDatum(list_nth(choice->tags, i));
	return OidOutputFunctionCall(
		F_ARRAY_OUT,
		PointerGetDatum(construct_array(tags, list_length(choice->tags),
										TEXTOID, -1, false, TYPALIGN_INT)));
}

/*
 * Whoever writes to a table needs EXECUTE on its constraints' functions, and
 * ALTER DEFAULT PRIVILEGES may have withheld that.
 */
void
grant_to_public(Oid function, const char *name)
{
	/* An event trigger may have dropped or renamed the new function. */
	if (!OidIsValid(function))
		ereport(
			ERROR,
			(errcode(ERRCODE_UNDEFINED_FUNCTION),
			 errmsg(
				 "function \"%s\" was renamed or dropped while it was being created",
				 name)));
	run_command(psprintf("GRANT EXECUTE ON FUNCTION %s TO PUBLIC",
						 format_procedure_qualified(function)));
}

Oid
create_pin(Oid namespace, const char *name, const SchemaChoice *choice)
{
	Oid types[] = {TEXTOID, OidIsValid(choice->enum_type) ?
								get_array_type(choice->enum_type) :
								TEXTARRAYOID};
	const char *parameters = "";
	StringInfoData body;
	ListCell *cell;
	Oid function;

	if (choice->is_tagged)
		parameters = psprintf("tag pg_catalog.text, tags %s DEFAULT %s",
							  format_type_be_qualified(types[1]),
							  quote_literal_cstr(write_tags(choice)));
	initStringInfo(&body);
	foreach(cell, choice->schemas)
		appendStringInfo(&body, "%s%s", body.len > 0 ? "\n" : "",
						 (const char *) lfirst(cell));

	/* A map by an enum is only STABLE, since a label can be renamed. */
	run_command(psprintf(
		"CREATE FUNCTION %s(%s) RETURNS %s LANGUAGE " PIN_LANGUAGE
		" %s PARALLEL SAFE AS %s",
		quote_qualified_identifier(get_namespace_name(namespace), name),
		parameters, extension_qualify("jsonschema"),
		OidIsValid(choice->enum_type) ? "STABLE" : "IMMUTABLE",
		quote_literal_cstr(body.data)));
	function = find_function(namespace, name,
							 choice->is_tagged ? lengthof(types) : 0, types);
	grant_to_public(function, name);
	return function;
}

static bool
holds_only(const SchemaChoice *choice, const char *line)
{
	return choice != NULL && !choice->is_tagged &&
		   strcmp(linitial(choice->schemas), line) == 0;
}

/*
 * Is it the owner's trusted pin of this schema?  If so it is locked, and can be
 * neither dropped nor sealed anew until we commit.
 */
static bool
is_pin_of(Oid function, const char *line, Oid owner)
{
	/* Look before locking, or we would lock all the role's pins. */
	MemoryContext caller = scratch_begin();
	bool result = holds_only(read_trusted_pin(function, owner), line);

	if (result)
	{
		LockDatabaseObject(ProcedureRelationId, function, 0, RowShareLock);
		result = holds_only(read_trusted_pin(function, owner), line);
	}
	scratch_end(caller);
	return result;
}

/* pg_dump leaves out the functions of any other schema. */
static bool
is_dumped_namespace(Oid namespace)
{
	return !IsCatalogNamespace(namespace) && !IsToastNamespace(namespace) &&
		   !isAnyTempNamespace(namespace) &&
		   namespace != get_namespace_oid("information_schema", true);
}

/*
 * A constraint is dropped with its pin.  So no unrelated schema is searched: it
 * may be another tenant's, and go with DROP SCHEMA ... CASCADE.
 */
Oid
find_pin(const char *line, Oid owner, Oid namespace)
{
	List *path = list_concat_unique_oid(
		OidIsValid(namespace) ? list_make1_oid(namespace) : NIL,
		fetch_search_path(false));
	List *pins = find_language_functions();
	ListCell *place;
	ListCell *pin;

	list_sort(pins, list_oid_cmp);
	foreach(place, path)
	{
		if (!is_dumped_namespace(lfirst_oid(place)))
			continue;
		foreach(pin, pins)
		{
			CHECK_FOR_INTERRUPTS();
			if (get_func_namespace(lfirst_oid(pin)) == lfirst_oid(place) &&
				is_pin_of(lfirst_oid(pin), line, owner))
				return lfirst_oid(pin);
		}
	}
	return InvalidOid;
}

/*
 * Such as "order@3".  A hash stands for a name that is missing, or for the end
 * of a long one.
 */
static char *
default_pin_name(const char *line)
{
	char *label = schema_line_label(line);
	uint32 hash = hash_bytes((const unsigned char *) line, (int) strlen(line));
	const char *end;

	if (label == NULL)
		return psprintf("jsonschema_%08x", hash);
	if (strlen(label) < NAMEDATALEN)
		return label;
	end = psprintf("_%08x%s", hash, strchr(label, '@'));
	return psprintf("%.*s%s",
					pg_mbcliplen(label, (int) strlen(label),
								 NAMEDATALEN - 1 - (int) strlen(end)),
					label, end);
}

/* Two sessions that pin at once get one function, and no error. */
static void
wait_for_name(Oid namespace, const char *name)
{
	LockDatabaseObject(
		ProcedureRelationId,
		hash_combine(namespace, hash_bytes((const unsigned char *) name,
										   (int) strlen(name))),
		1, ExclusiveLock);
}

/* The first schema of the search path that is not PostgreSQL's own. */
static Oid
choose_pin_namespace(const char *name)
{
	List *path;
	ListCell *cell;

	if (isAnyTempNamespace(RangeVarGetCreationNamespace(
			makeRangeVar(NULL, pstrdup(name), -1))))
		ereport(ERROR, (errcode(ERRCODE_INVALID_SCHEMA_DEFINITION),
						errmsg("cannot create a pin in a temporary schema"),
						errhint("Put another schema first in search_path.")));
	path = fetch_search_path(false);
	foreach(cell, path)
	{
		if (is_dumped_namespace(lfirst_oid(cell)))
			return lfirst_oid(cell);
	}
	ereport(ERROR, (errcode(ERRCODE_INVALID_SCHEMA_DEFINITION),
					errmsg("cannot create a pin in a system schema"),
					errdetail("A dump would leave it out."),
					errhint("Put another schema in search_path.")));
}

static Oid
pin_by_name(const Jsonschema *value, char *line, const char *name)
{
	Oid namespace = choose_pin_namespace(name);
	Oid function;

	PreventCommandDuringRecovery("jsonschema_pin()");
	wait_for_name(namespace, name);
	function = find_function(namespace, name, 0, NULL);
	if (!OidIsValid(function))
	{
		warn_if_written_in_place(value);
		return create_pin(namespace, name,
						  &(SchemaChoice){.schemas = list_make1(line)});
	}
	if (!is_pin_of(function, line, GetUserId()))
		ereport(
			ERROR,
			(errcode(ERRCODE_DUPLICATE_FUNCTION),
			 errmsg("function %s already exists", format_procedure(function)),
			 function_owner(function) != GetUserId() ?
				 errdetail("It belongs to another role.") :
				 errdetail(
					 "It is no pin of this schema, or its body was replaced."),
			 errhint(
				 "Give the pin another name with the function_name argument.")));
	return function;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_pin);
Datum
jsonschema_pin(PG_FUNCTION_ARGS)
{
	const Jsonschema *value;
	char *line;
	Oid function;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	value = PG_GETARG_JSONSCHEMA(0);
	line = write_schema_line(value);
	if (!PG_ARGISNULL(1))
		PG_RETURN_OID(pin_by_name(value, line, NameStr(*PG_GETARG_NAME(1))));

	function = find_pin(line, GetUserId(), InvalidOid);
	PG_RETURN_OID(OidIsValid(function) ?
					  function :
					  pin_by_name(value, line, default_pin_name(line)));
}
