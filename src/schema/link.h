/*
 * link.h
 *		From a bundle to a graph, gathering the documents that it lacks.
 */
#ifndef JSONSCHEMA_LINK_H
#define JSONSCHEMA_LINK_H

#include "schema/graph.h"

/* Finds a registered schema by URI, or else by name.  NULL if there is none. */
typedef SchemaBundle *(*RegistryLookup)(const char *uri, const char *name);

typedef struct SchemaFileSet SchemaFileSet;

/* With all of these zero, the bundle is checked and must be complete. */
typedef struct LinkOptions
{
	JsonValue resources;	 /* an object of URI to document, or absent */
	SchemaFileSet *files;	 /* in place of "resources", or NULL */
	RegistryLookup registry; /* asked after those, or NULL */
	bool copies_whole;	/* registered schemas, as releases before 1.2 did */
	bool skips_outside; /* leave what is not found unresolved */
	bool is_checked;	/* it was stored, so its values need no checks */
} LinkOptions;

extern SchemaGraph *schema_link(SchemaBundle *bundle,
								const LinkOptions *options);
extern void schema_refuse_dangling(const SchemaKeyword *reference);
extern JsonValue schema_id_member(JsonValue schema, const Dialect *dialect);
extern JsonValue schema_read_id(JsonValue schema, const Dialect *dialect);
extern char *schema_absolute_uri(const char *base, const char *reference,
								 const char **fragment);
extern const char *schema_decode_escapes(const char *escaped);

#define REPEATED_URI_HINT                                                      \
	"With keywords => '{lenient}', this is accepted if no reference uses the URI."
#define USED_URI_HINT "A reference uses the URI, so it must name one schema."

extern void refuse_two_documents(const char *uri, const char *first,
								 const char *second, const char *hint);

#endif /* JSONSCHEMA_LINK_H */
