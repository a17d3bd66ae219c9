/*
 * register.c
 *		Changing the registry: jsonschema_register() and jsonschema_drop().
 *
 * The right to do either is the right to execute the function.  The caller
 * needs none on the tables: see write.c.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "json/equal.h"
#include "json/map.h"
#include "json/scratch.h"
#include "pg/common/extension.h"
#include "pg/functions/findings.h"
#include "pg/registry/bindings.h"
#include "pg/registry/register.h"
#include "pg/registry/write.h"
#include "pg/type/check.h"
#include "pg/type/options.h"
#include "utils/acl.h"
#include "utils/builtins.h"

/* jsonschema_register()'s arguments. */
enum
{
	REGISTER_NAME,
	REGISTER_SCHEMA,
	REGISTER_URI = REGISTER_SCHEMA + NUM_SCHEMA_ARGS,
	NUM_REGISTER_ARGS
};

/* One GRANT, on the jsonb form, serves all the ways to register. */
void
check_right_to_register(void)
{
	static const Oid types[NUM_REGISTER_ARGS] = {
		TEXTOID, JSONBOID, TEXTOID, BOOLOID, TEXTARRAYOID, JSONBOID, TEXTOID};
	Oid jsonb_form =
		extension_function("jsonschema_register", NUM_REGISTER_ARGS, types);

	if (!DatumGetBool(DirectFunctionCall2(has_function_privilege_id,
										  ObjectIdGetDatum(jsonb_form),
										  CStringGetTextDatum("EXECUTE"))))
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_FUNCTION,
					   "jsonschema_register");
}

void
check_schema_name(const char *name)
{
	const char *fault = name_fault(name);

	if (fault != NULL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("invalid JSON schema name \"%s\"", name),
						errdetail_internal("%s", fault)));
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

/* "other_way" ends the hint, which first suggests another $id. */
void
check_uri_is_free(const char *uri, const char *name, const char *other_way)
{
	const RegistryRow *holder;

	if (strlen(uri) > MAX_URI_BYTES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("URI of JSON schema \"%s\" is too long", name),
						errdetail("The limit is %d bytes.", MAX_URI_BYTES)));
	holder = registry_find_uri(uri);
	if (holder != NULL && strcmp(holder->name, name) != 0)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("URI \"%s\" belongs to JSON schema \"%s\"", uri,
						holder->name),
				 errhint("Give \"%s\" another $id, %s.", name, other_way)));
}

/* Has "old" the same root, and copies from all the versions that "new" has? */
static bool
has_same_sources(const SchemaBundle *old, const SchemaBundle *new)
{
	Map *origins = map_create();
	ListCell *cell;

	foreach(cell, old->documents)
	{
		SchemaDocument *document = lfirst(cell);

		if (document->origin != NULL)
			map_put_string(origins, document->origin, document);
	}
	foreach(cell, new->documents)
	{
		const SchemaDocument *document = lfirst(cell);

		if (document->origin != NULL &&
			map_get_string(origins, document->origin) == NULL)
			return false;
	}
	return json_equal(bundle_root(old)->value, bundle_root(new)->value);
}

/* Is it the same schema, as stored when references took whole copies? */
static bool
is_stored_whole(const SchemaBundle *bundle, const LinkOptions *options,
				const Jsonschema *stored)
{
	const SchemaBundle *old = stored_unpack(stored);
	SchemaBundle again = {bundle->name, bundle->version,
						  list_make1(bundle_root(bundle)), NIL};
	LinkOptions whole = *options;

	/* Then linking whole raises no conflict that it did not when stored. */
	if (!has_same_sources(old, bundle))
		return false;
	whole.copies_whole = true;
	schema_link(&again, &whole);
	return stored_same_content(stored_pack(&again), stored);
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
		check_uri_is_free(uri, bundle->name,
						  "or another URI with the uri argument");

	bundle->version = registry_next_version(bundle->name);
	value = stored_pack(bundle);
	if (newest != NULL && (stored_same_content(value, newest->schema) ||
						   (graph->has_excerpts &&
							is_stored_whole(bundle, options, newest->schema))))
		return newest->version;
	warn_of_mistakes(graph, bundle->name, bundle->version);
	warn_of_lost_options(graph, bundle->name, &bundle_root(bundle)->options);
	warn_of_other_folders(graph, bundle->name);
	registry_insert(&(RegistryRow){bundle->name, bundle->version,
								   uri[0] != '\0' ? uri : NULL, value});
	return bundle->version;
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
	bundle->name = text_to_cstring(PG_GETARG_TEXT_PP(REGISTER_NAME));
	check_schema_name(bundle->name);
	if (!PG_ARGISNULL(REGISTER_URI))
		bundle_root(bundle)->uri = read_uri(PG_GETARG_TEXT_PP(REGISTER_URI));

	registry_wait_for_turn("jsonschema_register()");
	version = register_bundle(bundle, &options);
	scratch_end(caller);
	PG_RETURN_INT32(version);
}

/* For text and for json. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_register_text);
Datum
jsonschema_register_text(PG_FUNCTION_ARGS)
{
	LOCAL_FCINFO(call, NUM_REGISTER_ARGS);
	Datum result;

	check_right_to_register();
	memcpy(call, fcinfo, SizeForFunctionCallInfo(NUM_REGISTER_ARGS));
	if (!PG_ARGISNULL(REGISTER_SCHEMA))
		call->args[REGISTER_SCHEMA].value =
			schema_text_to_jsonb(PG_GETARG_DATUM(REGISTER_SCHEMA));
	result = jsonschema_register(call);
	fcinfo->isnull = call->isnull;
	return result;
}

/* Elsewhere "order@1" means a version.  Here it would quietly drop nothing. */
static void
refuse_versioned_name(const char *label)
{
	int version;
	const char *name = name_split(label, &version);

	if (name != NULL && version != NEWEST_VERSION)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("invalid JSON schema name \"%s\"", label),
				 errhint("Give the version apart: jsonschema_drop(%s, %d).",
						 quote_literal_cstr(name), version)));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_drop);
Datum
jsonschema_drop(PG_FUNCTION_ARGS)
{
	int version = PG_ARGISNULL(1) ? 0 : PG_GETARG_INT32(1);
	const char *name;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	name = text_to_cstring(PG_GETARG_TEXT_PP(0));
	refuse_versioned_name(name);
	registry_wait_for_turn("jsonschema_drop()");
	PG_RETURN_INT32(registry_delete(name, PG_ARGISNULL(1) ? NULL : &version));
}
