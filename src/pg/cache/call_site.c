/*
 * call_site.c
 *		Remembering the schemas that one place in a query has been given.
 *
 * A constant is looked up once.  Anything else may change from row to row, even
 * a parameter, since PL/pgSQL keeps a call site across assignments.  For those
 * we keep the last few datums just as they came, compressed or out of line, so
 * that a schema seen before is neither detoasted nor hashed.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "nodes/primnodes.h"
#include "pg/cache/call_site.h"
#include "utils/memutils.h"

#define MAX_SIGHTINGS 16

typedef struct Sighting
{
	Size size;
	const char *bytes; /* the cache's key if they are the same, or our copy */
	CachedSchema *schema; /* held */
} Sighting;

typedef struct CallSite
{
	CallSiteHead head;
	MemoryContextCallback on_reset;
	NodeTag argument;		/* the kind of expression that gives the schema */
	const void *last_datum; /* the address of the argument last time */
	const Sighting *last;	/* and what it turned out to be */
	int nsightings;
	int oldest; /* the next to be replaced, once there is no room */
	Sighting sightings[MAX_SIGHTINGS];
} CallSite;

static void
release_site(void *arg)
{
	CallSite *site = arg;

	if (site->head.constant != NULL)
		cache_release(site->head.constant);
	for (int i = 0; i < site->nsightings; i++)
		cache_release(site->sightings[i].schema);
}

static CallSite *
create_site(FmgrInfo *flinfo)
{
	CallSite *site = MemoryContextAllocZero(flinfo->fn_mcxt, sizeof(CallSite));
	const Node *call = flinfo->fn_expr;

	site->argument = T_Invalid;
	if (call != NULL && IsA(call, FuncExpr) &&
		((const FuncExpr *) call)->args != NIL)
		site->argument = nodeTag(linitial(((const FuncExpr *) call)->args));
	site->on_reset.func = release_site;
	site->on_reset.arg = site;
	MemoryContextRegisterResetCallback(flinfo->fn_mcxt, &site->on_reset);
	flinfo->fn_extra = site;
	return site;
}

static CachedSchema *
hold_datum(SchemaForm form, struct varlena *datum)
{
	struct varlena *plain = pg_detoast_datum_packed(datum);
	CachedSchema *schema = cache_hold(form, plain);

	if (plain != datum)
		pfree(plain);
	return schema;
}

/*
 * A parameter that has not moved, and has the same size, name, version and
 * 64-bit hash, has not changed.  That spares a large schema a comparison for
 * each row.  The hash is of the payload alone.
 */
static bool
is_same_parameter(const CallSite *site, SchemaForm form,
				  const struct varlena *datum)
{
	return site->argument == T_Param && form == FORM_JSONSCHEMA &&
		   (const void *) datum == site->last_datum &&
		   !VARATT_IS_EXTENDED(datum) && VARSIZE(datum) == site->last->size &&
		   memcmp(datum, site->last->bytes,
				  offsetof(Jsonschema, data) +
					  ((const Jsonschema *) datum)->name_length) == 0;
}

static const Sighting *
find_sighting(const CallSite *site, const struct varlena *datum)
{
	Size size = VARSIZE_ANY(datum);

	for (int i = 0; i < site->nsightings; i++)
	{
		const Sighting *sighting = &site->sightings[i];

		if (sighting->size == size && memcmp(sighting->bytes, datum, size) == 0)
			return sighting;
	}
	return NULL;
}

static void
forget_sighting(const Sighting *sighting)
{
	if (sighting->bytes != (const char *) sighting->schema->key.datum)
		pfree(unconstify(char *, sighting->bytes));
	cache_release(sighting->schema);
}

static const Sighting *
add_sighting(CallSite *site, SchemaForm form, struct varlena *datum)
{
	CachedSchema *schema = hold_datum(form, datum);
	Size size = VARSIZE_ANY(datum);
	Sighting *slot;

	/* Record the hold before anything else can fail. */
	if (site->nsightings < MAX_SIGHTINGS)
		slot = &site->sightings[site->nsightings++];
	else
	{
		slot = &site->sightings[site->oldest];
		site->oldest = (site->oldest + 1) % MAX_SIGHTINGS;
		forget_sighting(slot);
	}
	*slot = (Sighting){VARSIZE(schema->key.datum),
					   (const char *) schema->key.datum, schema};

	if (VARATT_IS_EXTENDED(datum))
	{
		slot->bytes = memcpy(
			MemoryContextAlloc(GetMemoryChunkContext(site), size), datum, size);
		slot->size = size;
	}
	return slot;
}

CachedSchema *
find_schema_argument(FunctionCallInfo fcinfo, SchemaForm form)
{
	CallSite *site = fcinfo->flinfo->fn_extra;
	struct varlena *datum = PG_GETARG_RAW_VARLENA_P(0);
	const Sighting *sighting;

	if (site == NULL)
		site = create_site(fcinfo->flinfo);
	if (site->argument == T_Const)
		return site->head.constant = hold_datum(form, datum);
	if (is_same_parameter(site, form, datum))
		return site->last->schema;

	/* A pointer into memory, unlike one into a table, identifies nothing. */
	if (VARATT_IS_EXTERNAL(datum) && !VARATT_IS_EXTERNAL_ONDISK(datum))
		datum = detoast_external_attr(datum);

	sighting = find_sighting(site, datum);
	site->last = sighting != NULL ? sighting : add_sighting(site, form, datum);
	site->last_datum = datum;
	return site->last->schema;
}
