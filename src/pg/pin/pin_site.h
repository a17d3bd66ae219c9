/*
 * pin_site.h
 *		From a pin's OID to its schemas, at one place in a query.
 */
#ifndef JSONSCHEMA_PIN_SITE_H
#define JSONSCHEMA_PIN_SITE_H

#include "pg/cache/cache.h"

typedef struct PinSite PinSite;

/* NULL unless the function is a pin of that kind.  This uses fn_extra. */
extern PinSite *pin_site(FmgrInfo *flinfo, Oid function, bool is_tagged);

/* The same for the function being called, which may be an accessor. */
extern PinSite *called_pin_site(FmgrInfo *flinfo, bool is_tagged);

/* The line of the schema for a tag, which may be NULL. */
extern int pin_site_choose(const PinSite *site, const text *tag);

/* Is that the line for all other tags? */
extern bool pin_site_is_fallback(const PinSite *site, int line);

/* Each lasts until the site is given another pin, or its memory is let go. */
extern const Jsonschema *pin_site_value(PinSite *site, int line);
extern CachedSchema *pin_site_schema(PinSite *site, int line);

extern void refuse_as_pin(Oid function) __attribute__((noreturn));

#endif /* JSONSCHEMA_PIN_SITE_H */
