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

static Jsonschema *
read_json(const char *text)
{
	SchemaBundle *bundle =
		bundle_create(json_root(parse_schema_text(text, strlen(text))),
					  DEFAULT_SCHEMA_OPTIONS);

	check_schema(bundle, &(LinkOptions){.registry = registry_lookup});
	return stored_pack(bundle);
}

/* Reads "name@version {...}" or "@ {...}".  NULL if the text is neither. */
static Jsonschema *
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
	bundle = bundle_read(json_root(parse_schema_text(brace, strlen(brace))));
	bundle->name = name;
	bundle->version = version;
	check_schema(bundle, &(LinkOptions){0});
	return stored_pack(bundle);
}

static Jsonschema *
read_text(const char *text)
{
	const char *brace = strchr(text, '{');
	const char *trimmed;
	const char *name;
	int version;

	schema_check_size(strlen(text), MAX_SCHEMA_TEXT_BYTES);
	if (brace != NULL)
	{
		Jsonschema *value = read_own_output(text, brace);

		return value != NULL ? value : read_json(text);
	}

	trimmed = json_trim_saved_text(text, (int) strlen(text));
	name = name_split(trimmed, &version);
	if (name != NULL)
		return registry_get(name, version);

	/* Such as "order@latest": no JSON, and the error should not say so. */
	if (strchr(trimmed, '@') != NULL && trimmed[0] != '"' && trimmed[0] != '[')
		return registry_get(trimmed, NEWEST_VERSION);
	return read_json(text);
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

/* This catches up with other backends once a statement, not once a row. */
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

/* The result is the caller's to free.  This uses the call site's fn_extra. */
Jsonschema *
schema_from_text(FmgrInfo *call_site, const char *text)
{
	InputSite *site = enter_site(call_site);
	uint64 generation = registry_generation();
	const Jsonschema *known = recall(site, text, generation);
	Jsonschema *value;
	MemoryContext caller;

	if (known != NULL)
		return stored_copy(known);

	caller = scratch_begin();
	value = scratch_end_keeping(caller, read_text(text));
	if (!memo_put(&memo, text, strlen(text), value) && site != NULL)
		remember_at_site(site, text, value, generation);
	return value;
}
