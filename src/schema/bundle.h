/*
 * bundle.h
 *		A schema with every document that it needs: what a jsonschema holds.
 */
#ifndef JSONSCHEMA_BUNDLE_H
#define JSONSCHEMA_BUNDLE_H

#include "json/pointer.h"
#include "lib/stringinfo.h"
#include "nodes/pg_list.h"
#include "schema/dialect.h"

typedef struct SchemaDocument
{
	const char *uri;	/* its base before any $id; the root's may be "" */
	const char *origin; /* "name@version" if from the registry, or NULL */
	JsonValue value;
	SchemaOptions options;

	/* The registered schema that it has just come with.  This is not kept. */
	const char *came_with;
} SchemaDocument;

/* A reference's resolved URI, where that is not its document's own. */
typedef struct SchemaAlias
{
	const char *uri;
	const char *document_uri;
} SchemaAlias;

typedef struct SchemaBundle
{
	const char *name; /* NULL unless registered */
	int version;
	List *documents; /* of SchemaDocument; the first is the root */
	List *aliases;	 /* of SchemaAlias */
} SchemaBundle;

extern SchemaBundle *bundle_create(JsonValue root, SchemaOptions options);
extern void bundle_add_alias(SchemaBundle *bundle, const char *uri,
							 const char *document_uri);
extern bool bundle_is_plain(const SchemaBundle *bundle);
extern bool bundle_holds_the_same(const SchemaBundle *a, const SchemaBundle *b);
extern void bundle_reorder_as_read(SchemaBundle *bundle);
extern void bundle_write(StringInfo out, const SchemaBundle *bundle);
extern SchemaBundle *bundle_read(JsonValue written);

/* parts.c */
extern const char *document_pointer(const SchemaDocument *document);
extern const char *document_base(const SchemaDocument *document);
extern const JsonTrail *document_trail(const SchemaDocument *document);

static inline SchemaDocument *
bundle_root(const SchemaBundle *bundle)
{
	return linitial(bundle->documents);
}

#endif /* JSONSCHEMA_BUNDLE_H */
