/*
 * cache.h
 *		Compiled schemas, kept for the life of a backend.
 */
#ifndef JSONSCHEMA_CACHE_H
#define JSONSCHEMA_CACHE_H

#include "lib/ilist.h"
#include "pg/type/stored.h"
#include "run/program.h"
#include "schema/graph.h"

/* The SQL type in which a schema arrives, if any. */
typedef enum SchemaForm
{
	FORM_JSONSCHEMA,
	FORM_JSONB,
	FORM_JSON,
	FORM_LINE /* see cache_hold_line() */
} SchemaForm;

typedef struct CacheKey
{
	uint32 hash;
	SchemaForm form;
	const struct varlena *datum; /* not toasted */
} CacheKey;

typedef struct CachedSchema
{
	CacheKey key;			/* its datum is our own copy */
	const Program *program; /* for verdicts */
	SchemaBundle *bundle;	/* has the name and version */

	/* The rest is cache.c's own. */
	MemoryContext context; /* holds all of it, PCRE2's objects too */
	const SchemaGraph *graph;
	const Program *report_program;
	const Jsonschema *value;
	dlist_node recency; /* in the list of unheld schemas */
	int holds;
	Size bytes; /* as last counted */
} CachedSchema;

extern CachedSchema *cache_hold(SchemaForm form, const struct varlena *datum);
extern CachedSchema *cache_hold_line(uint64 serial, const char *line);
extern void cache_release(CachedSchema *schema);

/* Each of these is made on demand, and lasts while the schema is held. */
extern const Program *cached_report_program(CachedSchema *schema);
extern const Jsonschema *cached_value(CachedSchema *schema);

#endif /* JSONSCHEMA_CACHE_H */
