/*
 * input.c
 *		Reading JSON, a name, or the type's own output.
 *
 * The same text comes again and again: as a literal in statements that are not
 * prepared, or cast from a column for each row.  So results are remembered,
 * until the registry changes or there are too many.  One that is too large for
 * that is remembered by its call site alone.
 */
#include "postgres.h"

#include "compat.h"
#include "json/error_classes.h"
#include "json/parse.h"
#include "json/scratch.h"
#include "pg/registry/registry.h"
#include "pg/type/check.h"
#include "pg/type/input.h"
#include "pg/type/memo.h"
#include "schema/schema_limits.h"
#include "utils/inval.h"

/* What we keep in fn_extra. */
typedef struct InputSite
{
	uint64 generation; /* of the registry, when the value was made */
	char *text;		   /* the last that was too large for the memo, or NULL */
	Jsonschema *value;
} InputSite;

static Memo memo;
static uint64 memo_generation = 0; /* of the registry, for all of the memo */

/* The parser leaves several times the jsonb's size behind. */
static JsonValue
parse_document(const char *text)
{
	MemoryContext caller = scratch_begin();

	return json_root(
		scratch_end_keeping(caller, parse_schema_text(text, strlen(text))));
}

static Jsonschema *
read_json(RegistryView view, const char *text)
{
	SchemaBundle *bundle =
		bundle_create(parse_document(text), DEFAULT_SCHEMA_OPTIONS);
	LinkOptions options = {.registry = view == AS_COMMITTED ?
										   registry_lookup :
										   registry_lookup_as_of_statement};

	check_schema(bundle, &options);
	return stored_pack(bundle);
}

/* Reads "name@version {...}" or "@ {...}".  NULL if the text is neither. */
static SchemaBundle *
read_own_output(const char *text, const char *brace)
{
	const char *label = json_trim_saved_text(text, (int) (brace - text));
	int version = 0;
	const char *name = NULL;
	SchemaBundle *bundle;

	if (strcmp(label, "@") != 0)
	{
		name = name_split(label, &version);
		if (name == NULL || version == NEWEST_VERSION)
			return NULL;
	}
	bundle = bundle_read(parse_document(brace));
	bundle->name = name;
	bundle->version = version;
	return bundle;
}

/*
 * Reads whatever the type writes, and no name.  The result is not yet checked.
 */
SchemaBundle *
bundle_from_output(const char *text)
{
	const char *brace = strchr(text, '{');
	SchemaBundle *bundle = brace != NULL ? read_own_output(text, brace) : NULL;

	return bundle != NULL ?
			   bundle :
			   bundle_create(parse_document(text), DEFAULT_SCHEMA_OPTIONS);
}

static Jsonschema *
read_text(RegistryView view, const char *text)
{
	const char *brace = strchr(text, '{');
	const char *trimmed;
	const char *name;
	int version;

	schema_check_size(strlen(text), MAX_SCHEMA_TEXT_BYTES);
	if (brace != NULL)
	{
		SchemaBundle *bundle = read_own_output(text, brace);

		if (bundle == NULL)
			return read_json(view, text);
		check_schema(bundle, &(LinkOptions){0});
		return stored_pack(bundle);
	}

	trimmed = json_trim_saved_text(text, (int) strlen(text));
	name = name_split(trimmed, &version);
	if (name != NULL)
		return registry_get(view, name, version);

	/* Such as "order@latest": no JSON, and the error should not say so. */
	if (strchr(trimmed, '@') != NULL && trimmed[0] != '"' && trimmed[0] != '[')
		return registry_get(view, trimmed, NEWEST_VERSION);
	return read_json(view, text);
}

static void
remember_at_site(InputSite *site, const char *text, const Jsonschema *value,
				 uint64 generation)
{
	MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(site));
	InputSite previous = *site;

	*site = (InputSite){generation, pstrdup(text), stored_copy(value)};
	MemoryContextSwitchTo(caller);
	if (previous.text != NULL)
	{
		pfree(previous.text);
		pfree(previous.value);
	}
}

static const Jsonschema *
recall(const InputSite *site, const char *text, uint64 generation)
{
	if (site != NULL && site->text != NULL && site->generation == generation &&
		strcmp(site->text, text) == 0)
		return site->value;
	if (memo_generation != generation)
		memo_forget(&memo);
	memo_generation = generation;
	return memo_get(&memo, text, strlen(text));
}

/* A new site first catches up with other backends. */
static InputSite *
enter_site(FmgrInfo *call_site)
{
	if (call_site != NULL && call_site->fn_extra != NULL)
		return call_site->fn_extra;
	AcceptInvalidationMessages();
	if (call_site == NULL)
		return NULL;
	call_site->fn_extra =
		MemoryContextAllocZero(call_site->fn_mcxt, sizeof(InputSite));
	return call_site->fn_extra;
}

/* The executor tells a function its expression, and the parser does not. */
static RegistryView
view_for_site(const FmgrInfo *call_site)
{
	return call_site != NULL && call_site->fn_expr != NULL ? AS_OF_STATEMENT :
															 AS_COMMITTED;
}

/* The result is the caller's to free.  This uses the call site's fn_extra. */
Jsonschema *
schema_from_text(FmgrInfo *call_site, const char *text)
{
	InputSite *site = enter_site(call_site);
	RegistryView view = view_for_site(call_site);
	uint64 generation = registry_generation(view);
	const Jsonschema *known = recall(site, text, generation);
	Jsonschema *value;
	MemoryContext caller;

	if (known != NULL)
		return stored_copy(known);

	caller = scratch_begin();
	value = scratch_end_keeping(caller, read_text(view, text));

	/* If the registry changed meanwhile, the value may be of either state. */
	if (registry_generation(view) != generation)
		return value;
	if (!memo_put(&memo, text, strlen(text), value) && site != NULL)
		remember_at_site(site, text, value, generation);
	return value;
}

/* The limit on the stack, unlike ours, depends on the server and the caller. */
static bool
is_fault_of_input(const ErrorData *error)
{
	if (error_is_among(error->sqlerrcode, LIMIT_ERRORS))
		return error->funcname == NULL ||
			   strcmp(error->funcname, "check_stack_depth") != 0;
	return error_is_among(error->sqlerrcode, SCHEMA_ERRORS);
}

/*
 * The same, but text that is refused gives NULL and a soft error.  There is no
 * subtransaction, which a parallel worker could not start.  None is needed:
 * outside a scan of the registry, we take nothing but memory.
 */
Jsonschema *
schema_from_text_softly(FmgrInfo *call_site, const char *text,
						Node *soft_errors)
{
	uint64 unfinished_scans = registry_unfinished_scans;
	MemoryContext caller = scratch_begin();
	MemoryContext scratch = CurrentMemoryContext;
	Jsonschema *volatile value = NULL;
	ErrorData *volatile error = NULL;

	PG_TRY();
	{
		value = schema_from_text(call_site, text);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(scratch);
		error = CopyErrorData();
		if (registry_unfinished_scans != unfinished_scans ||
			!is_fault_of_input(error))
			PG_RE_THROW();
		FlushErrorState();
	}
	PG_END_TRY();
	if (error == NULL)
		return scratch_end_keeping(caller, value);

	/* A soft error is kept in the current context. */
	MemoryContextSwitchTo(caller);
	errsave(soft_errors, restate_error(error));
	MemoryContextDelete(scratch);
	return NULL;
}
