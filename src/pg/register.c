/*
 * register.c
 *		Changing the registry: jsonschema_register() and jsonschema_drop().
 *
 * The right to do either is the right to execute the function.  The
 * caller needs none on the tables, or on their schema: as in a foreign key's
 * check, our fixed queries run as the tables' owner, and nothing else does.
 *
 * Changes take turns, under a lock that is held to the end of the transaction
 * and that no reader asks for.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "pg/check.h"
#include "pg/extension.h"
#include "pg/lint.h"
#include "pg/options.h"
#include "pg/registry.h"
#include "storage/lmgr.h"
#include "tcop/utility.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#define RETIRED_TABLE "jsonschema_retired"

/* Short enough for an index entry. */
#define MAX_URI_BYTES 2000

/* jsonschema_register()'s arguments. */
enum
{
	REGISTER_NAME,
	REGISTER_SCHEMA,
	REGISTER_URI = REGISTER_SCHEMA + NUM_SCHEMA_ARGS,
	NUM_REGISTER_ARGS
};

#define MAX_PARAMETERS 5

typedef struct Statement
{
	const char *sql;
	int nparameters;
	Oid types[MAX_PARAMETERS];
	Datum values[MAX_PARAMETERS];
	char nulls[MAX_PARAMETERS];
} Statement;

static void
add_parameter(Statement *statement, Oid type, Datum value, bool is_null)
{
	statement->types[statement->nparameters] = type;
	statement->values[statement->nparameters] = value;
	statement->nulls[statement->nparameters++] = is_null ? 'n' : ' ';
}

static void
add_text(Statement *statement, const char *text)
{
	add_parameter(statement, TEXTOID,
				  text ? CStringGetTextDatum(text) : (Datum) 0, text == NULL);
}

static Oid
registry_owner(void)
{
	Relation table =
		table_open(extension_relation(REGISTRY_TABLE), AccessShareLock);
	Oid owner = table->rd_rel->relowner;

	table_close(table, NoLock);
	return owner;
}

/* Runs a statement that returns one integer, on the latest committed state. */
static int
execute_as_owner(Statement *statement)
{
	int guc_level = NewGUCNestLevel();
	SPIPlanPtr plan;
	Oid user;
	int security;
	bool is_null;
	int result;

	/* An error undoes both of these when the transaction aborts. */
	GetUserIdAndSecContext(&user, &security);
	SetUserIdAndSecContext(registry_owner(),
						   security | SECURITY_LOCAL_USERID_CHANGE);
	set_config_option("search_path", "pg_catalog, pg_temp", PGC_USERSET,
					  PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);

	SPI_connect();
	plan =
		SPI_prepare(statement->sql, statement->nparameters, statement->types);
	if (plan == NULL ||
		SPI_execute_snapshot(plan, statement->values, statement->nulls,
							 GetLatestSnapshot(), InvalidSnapshot, false, true,
							 0) < 0 ||
		SPI_processed != 1)
		elog(ERROR, "query on the registry failed: %s", statement->sql);
	result = DatumGetInt32(SPI_getbinval(SPI_tuptable->vals[0],
										 SPI_tuptable->tupdesc, 1, &is_null));
	SPI_finish();

	AtEOXact_GUC(false, guc_level);
	SetUserIdAndSecContext(user, security);

	/* The rest of the caller's statement is to see the change. */
	CommandCounterIncrement();
	return result;
}

static void
wait_for_turn(const char *function)
{
	PreventCommandIfReadOnly(function);
	LockDatabaseObject(RelationRelationId, extension_relation(REGISTRY_TABLE),
					   0, ExclusiveLock);
}

static int
next_version(const char *name, const RegistryRow *newest)
{
	Statement statement = {
		psprintf("SELECT coalesce(max(version), 0) FROM %s WHERE name = $1",
				 extension_qualify(RETIRED_TABLE))};
	int retired;

	add_text(&statement, name);
	retired = execute_as_owner(&statement);
	return Max(retired, newest != NULL ? newest->version : 0) + 1;
}

static int
insert_version(const char *name, int version, const char *uri,
			   Jsonschema *schema)
{
	Statement statement = {
		psprintf("INSERT INTO %s (name, version, uri, schema, created_by) "
				 "VALUES ($1, $2, $3, $4, $5) RETURNING version",
				 extension_qualify(REGISTRY_TABLE))};

	add_text(&statement, name);
	add_parameter(&statement, INT4OID, Int32GetDatum(version), false);
	add_text(&statement, uri);
	add_parameter(&statement, extension_type(), PointerGetDatum(schema), false);
	add_text(&statement, GetUserNameFromId(GetUserId(), false));
	return execute_as_owner(&statement);
}

static const char *
read_name(text *argument)
{
	const char *name = text_to_cstring(argument);
	const char *fault = name_fault(name);

	if (fault != NULL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("invalid JSON schema name \"%s\"", name),
						errdetail_internal("%s", fault)));
	return name;
}

static const char *
read_uri(text *argument)
{
	const char *written = text_to_cstring(argument);
	const char *fragment;
	const char *uri = schema_absolute_uri("", written, &fragment);

	if (uri[0] == '\0' || fragment[0] != '\0')
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("invalid uri \"%s\"", written),
			 errdetail("A schema's URI cannot be empty, or have a fragment.")));
	return uri;
}

static void
check_uri_is_free(const char *uri, const char *name)
{
	const RegistryRow *holder;

	if (strlen(uri) > MAX_URI_BYTES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("URI of JSON schema \"%s\" is too long", name),
						errdetail("The limit is %d bytes.", MAX_URI_BYTES)));
	holder = registry_find_uri(uri);
	if (holder != NULL && strcmp(holder->name, name) != 0)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("URI \"%s\" belongs to JSON schema \"%s\"", uri,
					holder->name),
			 errhint(
				 "Give \"%s\" another $id, or another URI with the uri argument.",
				 name)));
}

static int
register_bundle(SchemaBundle *bundle, const LinkOptions *options)
{
	const SchemaGraph *graph = check_schema(bundle, options);
	const RegistryRow *newest = registry_find(bundle->name, NEWEST_VERSION);
	const char *uri = bundle_root(bundle)->uri;
	Jsonschema *value;

	if (uri[0] == '\0')
		uri = graph->root->resource->uri;
	if (uri[0] != '\0')
		check_uri_is_free(uri, bundle->name);

	bundle->version = next_version(bundle->name, newest);
	value = stored_pack(bundle);
	if (newest != NULL && stored_same_content(value, newest->schema))
		return newest->version;
	warn_of_mistakes(graph, bundle->name, bundle->version);
	return insert_version(bundle->name, bundle->version,
						  uri[0] != '\0' ? uri : NULL, value);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_register);
Datum
jsonschema_register(PG_FUNCTION_ARGS)
{
	LinkOptions options = {.registry = registry_lookup};
	MemoryContext caller;
	SchemaBundle *bundle;
	int version;

	if (PG_ARGISNULL(REGISTER_NAME) || PG_ARGISNULL(REGISTER_SCHEMA))
		PG_RETURN_NULL();

	caller = scratch_begin();
	bundle = bundle_from_arguments(&fcinfo->args[REGISTER_SCHEMA],
								   &options.resources);
	bundle->name = read_name(PG_GETARG_TEXT_PP(REGISTER_NAME));
	if (!PG_ARGISNULL(REGISTER_URI))
		bundle_root(bundle)->uri = read_uri(PG_GETARG_TEXT_PP(REGISTER_URI));

	wait_for_turn("jsonschema_register()");
	version = register_bundle(bundle, &options);
	scratch_end(caller);
	PG_RETURN_INT32(version);
}

/* For text and for json.  One GRANT, on the jsonb form, serves all three. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_register_text);
Datum
jsonschema_register_text(PG_FUNCTION_ARGS)
{
	static const Oid types[NUM_REGISTER_ARGS] = {
		TEXTOID, JSONBOID, TEXTOID, BOOLOID, TEXTARRAYOID, JSONBOID, TEXTOID};
	Oid jsonb_form =
		extension_function("jsonschema_register", NUM_REGISTER_ARGS, types);
	LOCAL_FCINFO(call, NUM_REGISTER_ARGS);
	Datum result;

	if (!DatumGetBool(DirectFunctionCall2(has_function_privilege_id,
										  ObjectIdGetDatum(jsonb_form),
										  CStringGetTextDatum("EXECUTE"))))
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_FUNCTION,
					   "jsonschema_register");

	memcpy(call, fcinfo, SizeForFunctionCallInfo(NUM_REGISTER_ARGS));
	if (!PG_ARGISNULL(REGISTER_SCHEMA))
		call->args[REGISTER_SCHEMA].value =
			schema_text_to_jsonb(PG_GETARG_DATUM(REGISTER_SCHEMA));
	result = jsonschema_register(call);
	fcinfo->isnull = call->isnull;
	return result;
}

/* The highest number dropped is kept, so that it is not given out again. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_drop);
Datum
jsonschema_drop(PG_FUNCTION_ARGS)
{
	Statement statement = {psprintf(
		"WITH dropped AS (DELETE FROM %s WHERE name = $1 AND version = coalesce($2, version) "
		"RETURNING name, version), "
		"retired AS (INSERT INTO %s SELECT name, max(version) FROM dropped GROUP BY name "
		"ON CONFLICT DO NOTHING) "
		"SELECT count(*)::integer FROM dropped",
		extension_qualify(REGISTRY_TABLE), extension_qualify(RETIRED_TABLE))};

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	wait_for_turn("jsonschema_drop()");
	add_parameter(&statement, TEXTOID, PG_GETARG_DATUM(0), false);
	add_parameter(&statement, INT4OID, PG_GETARG_DATUM(1), PG_ARGISNULL(1));
	PG_RETURN_INT32(execute_as_owner(&statement));
}
