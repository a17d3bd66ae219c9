/*
 * document.c
 *		Repairing one document: jsonb_repair(), and the procedure's own form.
 *
 * The promise that a document is never half mended is kept here: what the walk
 * makes of it is used only if it passes the same test as in a constraint.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "json/error_classes.h"
#include "pg/cache/call_site.h"
#include "pg/common/instance.h"
#include "pg/repair/document.h"
#include "repair/repair.h"
#include "run/evaluate.h"
#include "utils/array.h"

static const struct
{
	const char *name;
	Remedy remedy;
} remedy_names[] = {
	{"coerce", REMEDY_COERCE},
	{"defaults", REMEDY_DEFAULTS},
	{"drop_nulls", REMEDY_DROP_NULLS},
	{"drop_unknown", REMEDY_DROP_UNKNOWN},
	{"fill", REMEDY_FILL},
	{"blanks", REMEDY_BLANKS},
};

#define REMEDIES_HINT                                                          \
	"The steps are \"coerce\", \"defaults\", \"fill\", \"blanks\", \"drop_nulls\" and \"drop_unknown\"."

static Remedy
find_remedy(const text *name)
{
	JsonValue string = {VARDATA_ANY(name), VARSIZE_ANY_EXHDR(name),
						KIND_STRING};

	for (Size i = 0; i < lengthof(remedy_names); i++)
	{
		if (json_is_string(string, remedy_names[i].name))
			return remedy_names[i].remedy;
	}
	ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("unknown repair step \"%s\"", json_cstring(string)),
					errhint(REMEDIES_HINT)));
}

int
remedies_argument(FunctionCallInfo fcinfo, int n)
{
	ArrayType *array = PG_ARGISNULL(n) ? NULL : PG_GETARG_ARRAYTYPE_P(n);
	Datum *names;
	int count;
	int remedies = 0;

	if (array == NULL || array_contains_nulls(array))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("steps must not be null, or contain a null"),
						errhint(REMEDIES_HINT)));
	deconstruct_array(array, TEXTOID, -1, false, TYPALIGN_INT, &names, NULL,
					  &count);
	for (int i = 0; i < count; i++)
		remedies |= find_remedy(DatumGetTextPP(names[i]));
	pfree(names);
	return remedies;
}

/* A valid document, or NULL if this one is valid already or beyond repair. */
static Jsonb *
mend_document(CachedSchema *schema, JsonValue instance, int remedies)
{
	Jsonb *mended;

	if (program_accepts(schema->program, instance))
		return NULL;
	mended = apply_remedies(cached_report_program(schema), instance, remedies);
	if (mended == NULL || program_accepts(schema->program, json_root(mended)))
		return mended;
	pfree(mended);
	return NULL;
}

/* Not strict, or null steps would make an UPDATE erase its documents. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_repair);
Datum
jsonb_repair(PG_FUNCTION_ARGS)
{
	int remedies = remedies_argument(fcinfo, 2);
	struct varlena *instance;
	Jsonb *mended;

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		PG_RETURN_NULL();
	instance = jsonb_argument(fcinfo, 1);
	mended = mend_document(schema_argument(fcinfo, FORM_JSONSCHEMA),
						   json_root(instance), remedies);
	if (mended == NULL)
		PG_RETURN_POINTER(instance);
	PG_FREE_IF_COPY(instance, 1);
	PG_RETURN_JSONB_P(mended);
}

static pg_noinline Jsonb *
read_and_mend(CachedSchema *schema, const struct varlena *stored, bool is_json,
			  int remedies)
{
	const void *document =
		is_json ? (const void *) parse_without_loss(text_to_cstring(stored)) :
				  stored;

	if (document == NULL)
		return NULL;
	return mend_document(schema, json_root(document), remedies);
}

/*
 * A document that cannot be read without loss, or that reaches a limit, is
 * beyond repair.  An error would stop every call at the same row.
 */
Jsonb *
mend_stored_document(CachedSchema *schema, const struct varlena *stored,
					 bool is_json, int remedies)
{
	MemoryContext context = CurrentMemoryContext;
	Jsonb *volatile mended = NULL;

	/* An error in this is no document's fault. */
	cached_report_program(schema);
	PG_TRY();
	{
		mended = read_and_mend(schema, stored, is_json, remedies);
	}
	PG_CATCH();
	{
		dismiss_error(context, DOCUMENT_ERRORS | LIMIT_ERRORS);
	}
	PG_END_TRY();
	return mended;
}

static Datum
repair_value(FunctionCallInfo fcinfo, bool is_json)
{
	Jsonb *mended = mend_stored_document(
		schema_argument(fcinfo, FORM_JSONSCHEMA), jsonb_argument(fcinfo, 1),
		is_json, remedies_argument(fcinfo, 2));

	if (mended == NULL)
		PG_RETURN_NULL();
	if (!is_json)
		PG_RETURN_JSONB_P(mended);
	PG_RETURN_TEXT_P(cstring_to_text(
		JsonbToCString(NULL, &mended->root, (int) VARSIZE(mended))));
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_repair_value);
Datum
jsonschema_repair_value(PG_FUNCTION_ARGS)
{
	return repair_value(fcinfo, false);
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_repair_value_json);
Datum
jsonschema_repair_value_json(PG_FUNCTION_ARGS)
{
	return repair_value(fcinfo, true);
}
