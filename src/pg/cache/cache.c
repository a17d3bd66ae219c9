/*
 * cache.c
 *		The per-backend cache of compiled schemas.
 *
 * The key is the schema's own bytes, or a number that stands for them alone,
 * so nothing here is ever out of date.  An entry is built under the caller's
 * memory context, and moved into the cache only when it is whole: an error on
 * the way leaves no trace.  Only entries that nobody has held are evicted,
 * the least recently used first.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "compile/compile.h"
#include "json/scratch.h"
#include "pg/cache/cache.h"
#include "pg/type/check.h"
#include "pg/type/input.h"

/*
 * doc/reference/limits.md states these.  The latest schema stays, whatever its
 * size.
 */
#define MAX_CACHE_BYTES ((Size) 64 * 1024 * 1024)
#define MAX_CACHE_ENTRIES 1000

typedef struct CacheSlot
{
	CacheKey key;
	CachedSchema *schema;
	char status;
} CacheSlot;

static inline bool
cache_keys_equal(CacheKey a, CacheKey b)
{
	return a.hash == b.hash && a.form == b.form &&
		   VARSIZE_ANY_EXHDR(a.datum) == VARSIZE_ANY_EXHDR(b.datum) &&
		   memcmp(VARDATA_ANY(a.datum), VARDATA_ANY(b.datum),
				  VARSIZE_ANY_EXHDR(a.datum)) == 0;
}

#define SH_PREFIX schemas
#define SH_ELEMENT_TYPE CacheSlot
#define SH_KEY_TYPE CacheKey
#define SH_KEY key
#define SH_HASH_KEY(table, key) (key).hash
#define SH_EQUAL(table, a, b) cache_keys_equal(a, b)
#define SH_SCOPE static inline pg_attribute_unused()
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

static MemoryContext cache_context = NULL;
static schemas_hash *cache = NULL;
static dlist_head unheld = DLIST_STATIC_INIT(unheld); /* latest first */
static Size cache_bytes = 0;

static CacheKey
make_key(SchemaForm form, const struct varlena *datum)
{
	Size length = VARSIZE_ANY_EXHDR(datum);

	/* A jsonschema's header has a hash of all the rest. */
	if (form == FORM_JSONSCHEMA)
		length = Min(length, offsetof(Jsonschema, data) - VARHDRSZ);
	return (CacheKey){
		hash_bytes((const unsigned char *) VARDATA_ANY(datum), (int) length),
		form, datum};
}

/* With a full-size header, so that what is inside is aligned. */
static struct varlena *
copy_datum(const struct varlena *datum)
{
	Size length = VARSIZE_ANY_EXHDR(datum);
	struct varlena *copy = palloc(VARHDRSZ + length);

	SET_VARSIZE(copy, VARHDRSZ + length);
	memcpy(VARDATA(copy), VARDATA_ANY(datum), length);
	return copy;
}

static SchemaBundle *
open_datum(SchemaForm form, const struct varlena *datum)
{
	if (form == FORM_JSONSCHEMA)
		return stored_unpack((const Jsonschema *) datum);
	if (form == FORM_JSON)
	{
		MemoryContext caller = scratch_begin();

		datum = scratch_end_keeping(
			caller,
			parse_schema_text(VARDATA(datum), VARSIZE(datum) - VARHDRSZ));
	}
	return bundle_create(json_root(datum), DEFAULT_SCHEMA_OPTIONS);
}

/* Switches to a context that adopt() can later make part of the cache. */
static MemoryContext
begin_building(void)
{
	return MemoryContextSwitchTo(
		AllocSetContextCreate(CurrentMemoryContext, "jsonschema program",
							  ALLOCSET_START_SMALL_SIZES));
}

static void
adopt(MemoryContext caller, MemoryContext parent)
{
	MemoryContextSetParent(MemoryContextSwitchTo(caller), parent);
}

static CachedSchema *
build_entry(CacheKey key, const char *line)
{
	CachedSchema *schema = palloc0(sizeof(CachedSchema));
	LinkOptions options = {.is_checked = key.form == FORM_JSONSCHEMA};
	MemoryContext scratch;
	SchemaGraph *graph;

	schema->context = CurrentMemoryContext;
	schema->key = key;
	schema->key.datum = copy_datum(key.datum);
	schema->bundle = key.form == FORM_LINE ?
						 bundle_from_output(line) :
						 open_datum(key.form, schema->key.datum);

	/* The graph is larger than the program, and seldom needed again. */
	scratch_begin();
	graph = schema_link(schema->bundle, &options);
	scratch = MemoryContextSwitchTo(schema->context);
	schema->program = compile_program(graph, graph->root, FOR_VERDICTS);
	MemoryContextSwitchTo(scratch);
	if (!options.is_checked)
		check_metaschemas(graph);
	scratch_end(schema->context);
	return schema;
}

/* Patterns are compiled lazily, so an entry grows with use. */
static void
recount(CachedSchema *schema)
{
	cache_bytes -= schema->bytes;
	schema->bytes = MemoryContextMemAllocated(schema->context, true);
	cache_bytes += schema->bytes;
}

static void
evict_down_to_limits(const CachedSchema *spared)
{
	while (
		(cache_bytes > MAX_CACHE_BYTES || cache->members > MAX_CACHE_ENTRIES) &&
		!dlist_is_empty(&unheld))
	{
		CachedSchema *oldest =
			dlist_tail_element(CachedSchema, recency, &unheld);

		if (oldest == spared)
			break;
		dlist_delete(&oldest->recency);
		schemas_delete(cache, oldest->key);
		cache_bytes -= oldest->bytes;
		MemoryContextDelete(oldest->context);
	}
}

static CachedSchema *
add_entry(CacheKey key, const char *line)
{
	MemoryContext caller = begin_building();
	CachedSchema *schema = build_entry(key, line);
	bool found;

	/* This is the last thing that can fail. */
	schemas_insert(cache, schema->key, &found)->schema = schema;
	adopt(caller, cache_context);
	recount(schema);
	evict_down_to_limits(schema);
	return schema;
}

static pg_attribute_always_inline CachedSchema *
pin_entry(CacheKey key, const char *line)
{
	const CacheSlot *slot;
	CachedSchema *schema;

	if (cache_context == NULL)
		cache_context = AllocSetContextCreate(
			TopMemoryContext, "jsonschema cache", ALLOCSET_SMALL_SIZES);
	if (cache == NULL)
		cache = schemas_create(cache_context, 16, NULL);

	slot = schemas_lookup(cache, key);
	schema = slot != NULL ? slot->schema : add_entry(key, line);
	if (slot != NULL && schema->holds == 0)
		dlist_delete(&schema->recency);
	schema->holds++;
	return schema;
}

/*
 * Finds or compiles a schema, from a datum that is not toasted.  The caller
 * must see to it that cache_release() follows, errors or no: see call_site.h.
 */
CachedSchema *
cache_hold(SchemaForm form, const struct varlena *datum)
{
	return pin_entry(make_key(form, datum), NULL);
}

/*
 * The same, from the type's output.  The caller never gives one serial to two
 * lines, so finding a schema costs the same at any size.
 */
CachedSchema *
cache_hold_line(uint64 serial, const char *line)
{
	uint32 datum[(VARHDRSZ + sizeof(serial)) / sizeof(uint32)];

	SET_VARSIZE(datum, sizeof(datum));
	memcpy(&datum[1], &serial, sizeof(serial));
	return pin_entry(make_key(FORM_LINE, (const struct varlena *) datum), line);
}

/* Cannot fail, so it may be called while an error unwinds. */
void
cache_release(CachedSchema *schema)
{
	if (--schema->holds > 0)
		return;
	dlist_push_head(&unheld, &schema->recency);
	recount(schema);
	evict_down_to_limits(schema);
}

static const SchemaGraph *
cached_graph(CachedSchema *schema)
{
	if (schema->graph == NULL)
	{
		MemoryContext caller = begin_building();

		schema->graph =
			schema_link(schema->bundle, &(LinkOptions){.is_checked = true});
		adopt(caller, schema->context);
	}
	return schema->graph;
}

const Program *
cached_report_program(CachedSchema *schema)
{
	if (schema->report_program == NULL)
	{
		const SchemaGraph *graph = cached_graph(schema);
		MemoryContext caller = begin_building();

		schema->report_program =
			compile_program(graph, graph->root, FOR_REPORTS);
		adopt(caller, schema->context);
	}
	return schema->report_program;
}

/* The schema as a jsonschema, in whatever form it came. */
const Jsonschema *
cached_value(CachedSchema *schema)
{
	if (schema->key.form == FORM_JSONSCHEMA)
		return (const Jsonschema *) schema->key.datum;
	if (schema->value == NULL)
	{
		MemoryContext caller = scratch_begin();
		const Jsonschema *packed = stored_pack(schema->bundle);
		MemoryContext scratch = MemoryContextSwitchTo(schema->context);

		schema->value = stored_copy(packed);
		MemoryContextSwitchTo(scratch);
		scratch_end(caller);
	}
	return schema->value;
}
