/*
 * assert.c
 *		A verdict, or an error or a warning that says where and why.
 *
 * None of them shows a value from the row, and so none shows a tag.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_proc.h"
#include "pg/cache/call_site.h"
#include "pg/common/catch.h"
#include "pg/common/extension.h"
#include "pg/common/instance.h"
#include "pg/constraint/blame.h"
#include "pg/constraint/guard.h"
#include "pg/pin/manage.h"
#include "pg/pin/pin_site.h"
#include "pg/type/check.h"
#include "report/detail.h"
#include "utils/fmgrprotos.h"
#include "utils/lsyscache.h"
#include "utils/portal.h"
#include "utils/syscache.h"

/*
 * For each statement that a client sends.  doc/reference/constraints.md states
 * this.
 */
#define MAX_MISMATCH_WARNINGS 3

#define MORE_CAUSES_HINT                                                       \
	"There are more causes, which jsonb_schema_errors() lists."

static char *
describe_mismatch(const CachedSchema *schema)
{
	const SchemaBundle *bundle = schema->bundle;

	if (bundle->name == NULL)
		return "document does not match the schema";
	return psprintf("document does not match schema \"%s@%d\"", bundle->name,
					bundle->version);
}

/* "is_fallback" says that no schema is given for the call's tag. */
static pg_noinline void
refuse_instance(FunctionCallInfo fcinfo, CachedSchema *schema,
				JsonValue instance, bool is_fallback)
{
	RefusalDetail detail =
		describe_refusal(cached_report_program(schema), instance);
	Blame blame = blame_constraint(fcinfo);
	const char *message = describe_mismatch(schema);
	const char *hint = detail.has_more ? MORE_CAUSES_HINT : NULL;
	const char *tag = blame.tag_column != NULL ?
						  psprintf("column \"%s\"", blame.tag_column) :
						  "the tag";

	if (is_fallback)
		message =
			psprintf("%s for %s value of %s", message,
					 PG_ARGISNULL(GUARD_TAG) ? "a null" : "an unknown", tag);
	else if (PG_NARGS() > GUARD_TAG)
		hint = psprintf("The schema was picked by %s.%s", tag,
						detail.has_more ? " " MORE_CAUSES_HINT : "");
	ereport(ERROR,
			(errcode(ERRCODE_CHECK_VIOLATION), errmsg_internal("%s", message),
			 errdetail_internal("%s", detail.text),
			 hint != NULL ? errhint("%s", hint) : 0,
			 blame.constraint != NULL ?
				 err_generic_string(PG_DIAG_CONSTRAINT_NAME, blame.constraint) :
				 0));
}

static pg_attribute_always_inline Datum
assert_instance(FunctionCallInfo fcinfo, CachedSchema *schema, bool is_fallback)
{
	struct varlena *instance = jsonb_argument(fcinfo, GUARD_INSTANCE);

	if (unlikely(!program_accepts(schema->program, json_root(instance))))
		refuse_instance(fcinfo, schema, json_root(instance), is_fallback);
	PG_FREE_IF_COPY(instance, GUARD_INSTANCE);
	PG_RETURN_BOOL(true);
}

/* With or without a constraint's name. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_assert_schema);
Datum
jsonb_assert_schema(PG_FUNCTION_ARGS)
{
	return assert_instance(fcinfo, schema_argument(fcinfo, FORM_JSONSCHEMA),
						   false);
}

/* Could the caller have written a call of it, in place of a pin's? */
static bool
may_call_for_schema(Oid function)
{
	return SearchSysCacheExists1(PROCOID, ObjectIdGetDatum(function)) &&
		   get_func_prokind(function) == PROKIND_FUNCTION &&
		   get_func_nargs(function) == 0 &&
		   get_func_rettype(function) == extension_type() &&
		   !get_func_retset(function) &&
		   DatumGetBool(DirectFunctionCall2(has_function_privilege_id,
											ObjectIdGetDatum(function),
											CStringGetTextDatum("EXECUTE"))) &&
		   may_in_schema(get_func_namespace(function), "USAGE");
}

/*
 * A pin that was replaced in another language changes the constraint, as any
 * function would.  Refusing every row would leave dumps that do not restore.
 */
static pg_noinline Datum
assert_by_calling(FunctionCallInfo fcinfo, Oid function)
{
	CachedSchema *schema;

	if (PG_NARGS() > GUARD_TAG || !may_call_for_schema(function))
		refuse_as_pin(function);
	schema = cache_hold(FORM_JSONSCHEMA,
						PG_DETOAST_DATUM(OidFunctionCall0(function)));
	PG_TRY();
	{
		assert_instance(fcinfo, schema, false);
	}
	PG_FINALLY();
	{
		cache_release(schema);
	}
	PG_END_TRY();
	PG_RETURN_BOOL(true);
}

/* With or without a tag.  It is not strict, since the tag may be null. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_assert_schema_from);
Datum
jsonb_assert_schema_from(PG_FUNCTION_ARGS)
{
	bool is_tagged = PG_NARGS() > GUARD_TAG;
	PinSite *site;
	int line = 0;

	if (PG_ARGISNULL(GUARD_SOURCE) || PG_ARGISNULL(GUARD_INSTANCE))
		PG_RETURN_NULL();
	site = pin_site(fcinfo->flinfo, PG_GETARG_OID(GUARD_SOURCE), is_tagged);
	if (unlikely(site == NULL))
		return assert_by_calling(fcinfo, PG_GETARG_OID(GUARD_SOURCE));
	if (is_tagged)
		line = pin_site_choose(site, PG_ARGISNULL(GUARD_TAG) ?
										 NULL :
										 PG_GETARG_TEXT_PP(GUARD_TAG));
	return assert_instance(fcinfo, pin_site_schema(site, line),
						   is_tagged && pin_site_is_fallback(site, line));
}

/*
 * What jsonb_assert_schema() would raise, or NULL.  Validating takes only
 * memory.
 */
static ErrorData *
catch_mismatch(FunctionCallInfo fcinfo, CachedSchema *schema,
			   JsonValue instance)
{
	MemoryContext context = CurrentMemoryContext;
	ErrorData *volatile error = NULL;

	PG_TRY();
	{
		if (!program_accepts(schema->program, instance))
			refuse_instance(fcinfo, schema, instance, false);
	}
	PG_CATCH();
	{
		error = catch_error(context,
							CONSTRAINT_ERRORS | SCHEMA_ERRORS | LIMIT_ERRORS);
	}
	PG_END_TRY();
	return error;
}

/*
 * Has the client's statement changed since the last call?  Those of one query
 * string share a start time, and run in the unnamed portal in turn.
 */
static bool
is_next_statement(void)
{
	static TimestampTz last_start = 0;
	static int last_location = 0;
	Portal portal = GetPortalByName("");
	TimestampTz start = GetCurrentStatementStartTimestamp();
	int location = 0;
	bool is_next;

	if (portal != NULL && portal->status == PORTAL_ACTIVE &&
		portal->stmts != NIL)
		location = linitial_node(PlannedStmt, portal->stmts)->stmt_location;
	is_next = start != last_start || location != last_location;
	last_start = start;
	last_location = location;
	return is_next;
}

/*
 * The count is not the call site's, since each partition has a site of its own,
 * and one in PL/pgSQL outlasts the statement.
 */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_warn_schema);
Datum
jsonb_warn_schema(PG_FUNCTION_ARGS)
{
	static int nwarnings = 0;
	struct varlena *instance;
	ErrorData *error;

	if (is_next_statement())
		nwarnings = 0;
	if (nwarnings >= MAX_MISMATCH_WARNINGS)
		PG_RETURN_BOOL(true);

	instance = jsonb_argument(fcinfo, GUARD_INSTANCE);
	error = catch_mismatch(fcinfo, schema_argument(fcinfo, FORM_JSONSCHEMA),
						   json_root(instance));
	if (error != NULL)
	{
		if (++nwarnings == MAX_MISMATCH_WARNINGS)
			error->hint = "This statement will give no more such warnings.";
		ereport(WARNING, restate_error(error));
	}
	PG_FREE_IF_COPY(instance, GUARD_INSTANCE);
	PG_RETURN_BOOL(true);
}
