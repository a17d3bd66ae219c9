/*
 * load.c
 *		jsonschema_load(): registering files that refer to each other.
 *
 * A schema says which version of every other it holds a copy of, and they may
 * go round in circles.  So this takes two passes.  The first links and checks
 * each schema, and compares what it holds with its newest version, labels
 * aside.  That settles all the version numbers, and the second pass stores the
 * schemas that changed.  Any error undoes the whole statement.
 */
#include "postgres.h"

#include "json/equal.h"
#include "json/print.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "pg/common/catch.h"
#include "pg/common/rows.h"
#include "pg/functions/findings.h"
#include "pg/load/compatibility.h"
#include "pg/load/surprises.h"
#include "pg/registry/bindings.h"
#include "pg/registry/register.h"
#include "pg/registry/write.h"
#include "pg/type/check.h"
#include "pg/type/options.h"
#include "schema/files/file_set.h"
#include "utils/builtins.h"

/* After this many, a load only says that there may be more. */
#define MAX_LOAD_WARNINGS 20

/* jsonschema_load()'s arguments. */
enum
{
	LOAD_FILES,
	LOAD_PREFIX,
	LOAD_OPTIONS,
	LOAD_COMPATIBILITY = LOAD_OPTIONS + NUM_OPTION_ARGS,
	LOAD_DECLARED_ONLY
};

typedef struct Load
{
	SchemaFileSet *files;
	CompatibilityRule rule;
	ReturnSetInfo *rows;
	int nwarnings;
	Surprises surprises;
} Load;

/* What becomes of one named schema. */
typedef struct LoadItem
{
	NamedSchema *schema;
	SchemaBundle *bundle; /* linked; NULL unless it is a new version */
	bool is_edited; /* did it change itself, and not only what it reaches? */
	ChangeVerdict verdict;
} LoadItem;

typedef void LoadPass(Load *load, LoadItem *item);

static bool
is_same_uri(const char *a, const char *b)
{
	return a == NULL || b == NULL ? a == b : strcmp(a, b) == 0;
}

/*
 * The URI by which other schemas can find it, or NULL.  A file with no $id is
 * found by its name, which always leads to the newest version.
 */
static const char *
uri_for_registry(const NamedSchema *schema, const SchemaBundle *bundle)
{
	const char *uri =
		schema->id != NULL ? schema->id : bundle_root(bundle)->uri;
	const char *other_way = "";

	if (schema->id == NULL && schema->pointer[0] == '\0')
		return NULL;
	if (strlen(uri) <= MAX_URI_BYTES)
	{
		const RegistryRow *holder = registry_find_uri(uri);

		if (holder == NULL || strcmp(holder->name, schema->name) == 0)
			return uri;
		other_way = psprintf(
			"or if the file was renamed, run SELECT jsonschema_drop(%s) first",
			quote_literal_cstr(holder->name));
	}

	/* A component can do without its place, but an $id is refused. */
	if (schema->id != NULL)
		check_uri_is_free(uri, schema->name, other_way);
	return NULL;
}

static void
warn_of_takeover(Load *load, const NamedSchema *schema,
				 const SchemaBundle *previous)
{
	const SchemaDocument *root = bundle_root(previous);

	if (schema->pointer[0] == '\0' || document_pointer(root) == NULL ||
		strcmp(document_base(root), schema->file->base) == 0)
		return;
	ereport(
		WARNING,
		(errcode(ERRCODE_WARNING),
		 errmsg("JSON schema \"%s\" came from \"%s\", and now from \"%s\"",
				schema->name, document_base(root), schema->file->base),
		 errhint(
			 "If these are two schemas, give each document its own prefix.")));
	load->nwarnings++;
}

static void
warn_of_new_version(Load *load, const NamedSchema *schema,
					const SchemaGraph *graph, const SchemaBundle *previous)
{
	if (load->nwarnings >= MAX_LOAD_WARNINGS)
		return;
	if (previous != NULL)
		warn_of_takeover(load, schema, previous);

	/* Lint would take the names of the schemas in there for keywords. */
	if ((schema->file->uses & (USED_AS_SCHEMA | USED_FOR_SCHEMAS)) !=
		USED_FOR_SCHEMAS)
		load->nwarnings +=
			warn_of_mistakes(graph, schema->name, schema->version);
	load->nwarnings +=
		warn_of_lost_options(graph, schema->name, &load->files->options);

	if (load->nwarnings >= MAX_LOAD_WARNINGS)
		ereport(WARNING,
				(errcode(ERRCODE_WARNING),
				 errmsg("further warnings about these files are left out"),
				 errhint("jsonschema_lint() lists all findings.")));
}

/* A copy in the current context, which shares the documents of the files. */
static SchemaBundle *
keep_bundle(const SchemaBundle *bundle)
{
	const SchemaDocument *root = bundle_root(bundle);
	SchemaBundle *kept = bundle_create(root->value, root->options);
	ListCell *cell;

	kept->name = bundle->name;
	bundle_root(kept)->uri = root->uri;
	for_each_from(cell, bundle->documents, 1)
	{
		SchemaDocument *document = lfirst(cell);

		if (document->came_with != NULL)
		{
			const SchemaDocument *registered = document;

			document = palloc(sizeof(SchemaDocument));
			*document = (SchemaDocument){
				.uri = pstrdup(registered->uri),
				.origin =
					registered->origin ? pstrdup(registered->origin) : NULL,
				.value = json_root(json_copy(registered->value)),
				.options = registered->options};
		}
		kept->documents = lappend(kept->documents, document);
	}
	foreach(cell, bundle->aliases)
	{
		const SchemaAlias *alias = lfirst(cell);

		bundle_add_alias(kept, pstrdup(alias->uri),
						 pstrdup(alias->document_uri));
	}
	return kept;
}

/* The first pass. */
static void
decide_version(Load *load, LoadItem *item)
{
	NamedSchema *schema = item->schema;
	SchemaBundle *bundle = file_set_bundle(load->files, schema);
	const SchemaBundle *previous = NULL;
	const RegistryRow *newest;
	const SchemaGraph *graph;
	const char *uri;
	MemoryContext caller;

	check_schema_name(schema->name);
	graph = check_schema(bundle, &(LinkOptions){.files = load->files,
												.registry = registry_lookup});
	warn_of_missing_files(&load->surprises, graph);
	tell_of_openapi_formats(&load->surprises, graph);
	uri = uri_for_registry(schema, bundle);
	newest = registry_find(schema->name, NEWEST_VERSION);
	if (newest != NULL)
		previous = stored_unpack(newest->schema);

	schema->version = registry_next_version(schema->name);
	if (previous != NULL && is_same_uri(uri, newest->uri) &&
		bundle_holds_the_same(bundle, previous))
	{
		schema->version = newest->version;
		item->verdict.compatible = not_null(BoolGetDatum(true));
		return;
	}
	item->is_edited =
		previous == NULL ||
		!json_equal(bundle_root(bundle)->value, bundle_root(previous)->value);
	warn_of_new_version(load, schema, graph, previous);
	tell_of_leniency(&load->surprises, graph);
	caller = MemoryContextSwitchTo(load->files->context);
	item->bundle = keep_bundle(bundle);
	MemoryContextSwitchTo(caller);
}

typedef struct LoadAttempt
{
	Load *load;
	LoadItem *item;
} LoadAttempt;

static void
attempt_version(void *state)
{
	LoadAttempt *attempt = state;

	decide_version(attempt->load, attempt->item);
}

/*
 * The first pass, for a component of AsyncAPI.  Release 1.1 loaded such a
 * document whatever it held, and a folder that loaded then must load still.  So
 * a faulty component is left out, unless that would hide a change to one that
 * is registered.
 */
static void
decide_or_leave_out(Load *load, LoadItem *item)
{
	NamedSchema *schema = item->schema;
	ErrorData *error =
		try_in_subtransaction(attempt_version, &(LoadAttempt){load, item});

	if (error == NULL)
		return;
	if (!error_is_among(error->sqlerrcode, SCHEMA_ERRORS) ||
		registry_find(schema->name, NEWEST_VERSION) != NULL)
		ReThrowError(error);
	file_set_leave_out(load->files, schema);
	ereport(
		WARNING,
		(errcode(ERRCODE_WARNING),
		 errmsg(
			 "schema \"%s\" of AsyncAPI document \"%s\" is not registered: %s",
			 schema->name, schema->file->path, error->message),
		 error->hint != NULL ? errhint("%s", error->hint) : 0));
}

/* The second pass, for a schema that changed. */
static void
store_version(Load *load, LoadItem *item)
{
	const NamedSchema *schema = item->schema;
	RegistryRow row = {schema->name, schema->version,
					   uri_for_registry(schema, item->bundle), NULL};

	item->bundle->version = schema->version;
	row.schema = stored_pack(item->bundle);
	item->verdict = judge_change(
		&load->rule, registry_find(schema->name, NEWEST_VERSION), &row);
	registry_insert(&row);

	if (item->verdict.counterexample != NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(load->files->context);

		item->verdict.counterexample =
			json_copy(json_root(item->verdict.counterexample));
		MemoryContextSwitchTo(caller);
	}
}

/* For a PG_CATCH().  Not every message has a location that names the file. */
static void
blame_file(const SchemaFile *file, MemoryContext context)
{
	ErrorData *error =
		geterrcode() == ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE ?
			take_error(context) :
			catch_error(context, SCHEMA_ERRORS | LIMIT_ERRORS);

	error->message =
		psprintf("could not load \"%s\": %s", file->path, error->message);
	ReThrowError(error);
}

static void
run_load_pass(Load *load, LoadItem *item, LoadPass *pass)
{
	MemoryContext caller = scratch_begin();

	CHECK_FOR_INTERRUPTS();
	PG_TRY();
	{
		pass(load, item);
	}
	PG_CATCH();
	{
		blame_file(item->schema->file, caller);
	}
	PG_END_TRY();
	scratch_end(caller);
}

static void
load_all(Load *load)
{
	int count = list_length(load->files->schemas);
	LoadItem *items = palloc0(count * sizeof(LoadItem));

	for (int i = 0; i < count; i++)
	{
		items[i].schema = list_nth(load->files->schemas, i);
		run_load_pass(load, &items[i],
					  items[i].schema->file->is_asyncapi ? decide_or_leave_out :
														   decide_version);
	}
	file_set_label_documents(load->files);

	/* Edited schemas go first, so that a refusal names the file to look at. */
	for (int i = 0; i < count; i++)
	{
		if (items[i].is_edited)
			run_load_pass(load, &items[i], store_version);
	}
	for (int i = 0; i < count; i++)
	{
		const LoadItem *item = &items[i];

		if (item->schema->version == 0)
			continue;
		if (item->bundle != NULL && !item->is_edited)
			run_load_pass(load, &items[i], store_version);
		rows_add(
			load->rows,
			(NullableDatum[]){nullable_text(item->schema->name),
							  not_null(Int32GetDatum(item->schema->version)),
							  not_null(BoolGetDatum(item->bundle != NULL)),
							  item->verdict.compatible,
							  nullable_pointer(item->verdict.counterexample)});
	}
}

static SchemaFileSet *
read_files(FunctionCallInfo fcinfo)
{
	JsonValue files = json_root(PG_GETARG_JSONB_P(LOAD_FILES));

	if (files.kind != KIND_OBJECT)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("files must be an object of path to document, not %s",
						json_excerpt(files))));
	return file_set_create(files,
						   PG_ARGISNULL(LOAD_PREFIX) ?
							   "" :
							   text_to_cstring(PG_GETARG_TEXT_PP(LOAD_PREFIX)),
						   options_from_arguments(&fcinfo->args[LOAD_OPTIONS]));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_load);
Datum
jsonschema_load(PG_FUNCTION_ARGS)
{
	Load load = {.rows = rows_begin(fcinfo)};
	MemoryContext caller;

	check_right_to_register();
	if (PG_ARGISNULL(LOAD_FILES))
		return (Datum) 0;

	caller = scratch_begin();
	load.rule = compatibility_rule(fcinfo->args[LOAD_COMPATIBILITY],
								   fcinfo->args[LOAD_DECLARED_ONLY]);
	load.files = load.surprises.files = read_files(fcinfo);
	warn_of_other_files(load.files);
	registry_wait_for_turn("jsonschema_load()");
	load_all(&load);
	scratch_end(caller);
	return (Datum) 0;
}
