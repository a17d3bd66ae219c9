/*
 * assert.c
 *		jsonb_assert_schema(): a verdict, or an error that says where and why.
 */
#include "postgres.h"

#include "pg/cache/call_site.h"
#include "pg/common/instance.h"
#include "run/report/detail.h"

static pg_noinline void
refuse_instance(CachedSchema *schema, JsonValue instance)
{
	const SchemaBundle *bundle = schema->bundle;
	RefusalDetail detail =
		describe_refusal(cached_report_program(schema), instance);

	ereport(
		ERROR,
		(errcode(ERRCODE_CHECK_VIOLATION),
		 bundle->name != NULL ?
			 errmsg("document does not match schema \"%s@%d\"", bundle->name,
					bundle->version) :
			 errmsg("document does not match the schema"),
		 errdetail_internal("%s", detail.text),
		 detail.has_more ?
			 errhint(
				 "There are more causes, which jsonb_schema_errors() lists.") :
			 0));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_assert_schema);
Datum
jsonb_assert_schema(PG_FUNCTION_ARGS)
{
	CachedSchema *schema = schema_argument(fcinfo, FORM_JSONSCHEMA);
	struct varlena *instance = jsonb_argument(fcinfo, 1);

	if (unlikely(!program_accepts(schema->program, json_root(instance))))
		refuse_instance(schema, json_root(instance));
	PG_FREE_IF_COPY(instance, 1);
	PG_RETURN_BOOL(true);
}
