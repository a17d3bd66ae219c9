/*
 * registry_reads.c
 *		Saying how a stored expression reads the registry at run time.
 *
 * pg_dump may restore a table's rows before the registry's, and whatever is
 * evaluated for those rows then fails.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "pg/constraint/registry_reads.h"
#include "utils/builtins.h"
#include "utils/regproc.h"

static char *
describe_cause(Lookup lookup)
{
	static const char *const actions[] = {
		[LOOKUP_BY_CAST] = "casts text to jsonschema",
		[LOOKUP_BY_GET] = "calls jsonschema_get()",
		[LOOKUP_BY_QUERY] = "queries jsonschema_registry",
		[LOOKUP_IN_STRING_BODY] = "looks a schema up from a string body",
	};

	if (!OidIsValid(lookup.function))
		return psprintf("It %s", actions[lookup.kind]);
	return psprintf("Function %s %s", format_procedure(lookup.function),
					actions[lookup.kind]);
}

static char *
describe_remedy(Lookup lookup)
{
	const char *literal =
		quote_literal_cstr(lookup.label != NULL ? lookup.label : "name");

	if (lookup.kind == LOOKUP_IN_STRING_BODY)
		return psprintf("Give the function a RETURN body, with the schema as a "
						"literal: RETURN jsonb_matches_schema(%s, ...).",
						literal);
	if (lookup.label != NULL)
		return psprintf("Write the schema as a plain literal: "
						"jsonb_matches_schema(%s, ...).",
						literal);
	return "Write each schema as a plain literal: CASE kind WHEN 'a' THEN "
		   "jsonb_matches_schema('a', ...) WHEN 'b' THEN ... ELSE false END.";
}

/* "kind" and "name" say what holds the expression: constraint "c", say. */
void
warn_of_lookup(Lookup lookup, const char *kind, const char *name)
{
	if (lookup.kind != LOOKUP_NONE)
		ereport(WARNING,
				(errcode(ERRCODE_WARNING),
				 errmsg("%s \"%s\" reads the schema registry at run time", kind,
						name),
				 errdetail("%s. A dump may fail to restore, since rows can be "
						   "loaded before the registry is.",
						   describe_cause(lookup)),
				 errhint("%s", describe_remedy(lookup))));
}

/* For the view.  Nobody can make a pg_node_tree, so it comes from a catalog. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_registry_read);
Datum
jsonschema_registry_read(PG_FUNCTION_ARGS)
{
	MemoryContext caller = scratch_begin();
	Lookup lookup =
		analyze_usage(stringToNode(text_to_cstring(PG_GETARG_TEXT_PP(0))))
			.lookup;

	if (lookup.kind == LOOKUP_NONE)
	{
		scratch_end(caller);
		PG_RETURN_NULL();
	}
	PG_RETURN_TEXT_P(scratch_end_keeping(
		caller, cstring_to_text(psprintf("%s.", describe_cause(lookup)))));
}
