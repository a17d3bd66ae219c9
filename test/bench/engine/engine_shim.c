/*
 * engine_shim.c
 *		The least that lets SQL call the Rust crate "jsonschema".
 *
 * A session has one compiled schema, so a row pays for no lookup.  Documents
 * are read as the crate's manual advises: in place, unless they are toasted.
 */
#include "postgres.h"

#include "fmgr.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

PG_MODULE_MAGIC;

/* In engine.rs. */
typedef struct Validator Validator;
extern Validator *validator_new(const char *text, size_t length,
								bool assert_formats);
extern void validator_free(Validator *validator);
extern bool validator_accepts(const Validator *validator, const char *container,
							  size_t length);

static Validator *current;

PG_FUNCTION_INFO_V1(engine_compile);
PG_FUNCTION_INFO_V1(engine_matches);

/* Replaces the session's schema.  False if the crate refuses the new one. */
Datum
engine_compile(PG_FUNCTION_ARGS)
{
	text *schema = PG_GETARG_TEXT_PP(0);

	validator_free(current);
	current = validator_new(VARDATA_ANY(schema), VARSIZE_ANY_EXHDR(schema),
							PG_GETARG_BOOL(1));
	PG_RETURN_BOOL(current != NULL);
}

Datum
engine_matches(PG_FUNCTION_ARGS)
{
	struct varlena *document = PG_GETARG_VARLENA_PP(0);

	if (current == NULL)
		elog(ERROR, "the engine has no compiled schema");
	PG_RETURN_BOOL(validator_accepts(current, VARDATA_ANY(document),
									 VARSIZE_ANY_EXHDR(document)));
}
