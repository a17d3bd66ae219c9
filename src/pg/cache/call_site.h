/*
 * call_site.h
 *		From a SQL function's first argument to its compiled schema.
 */
#ifndef JSONSCHEMA_CALL_SITE_H
#define JSONSCHEMA_CALL_SITE_H

#include "pg/cache/cache.h"

/* The beginning of what we keep in fn_extra. */
typedef struct CallSiteHead
{
	CachedSchema *constant; /* once known, if the argument is a constant */
} CallSiteHead;

extern CachedSchema *find_schema_argument(FunctionCallInfo fcinfo,
										  SchemaForm form);

/*
 * The schema is held at least until the next call at this site, and is let go
 * when the site's memory is.  The caller may not use fn_extra itself.
 */
static inline CachedSchema *
schema_argument(FunctionCallInfo fcinfo, SchemaForm form)
{
	const CallSiteHead *site = fcinfo->flinfo->fn_extra;

	if (likely(site != NULL && site->constant != NULL))
		return site->constant;
	return find_schema_argument(fcinfo, form);
}

#endif /* JSONSCHEMA_CALL_SITE_H */
