/*
 * link.h
 *		From a bundle to a graph, gathering the documents that it lacks.
 */
#ifndef JSONSCHEMA_LINK_H
#define JSONSCHEMA_LINK_H

#include "schema/graph.h"

/* Finds a registered schema by URI, or else by name.  NULL if there is none. */
typedef SchemaBundle *(*RegistryLookup)(const char *uri, const char *name);

/* With all of these zero, the bundle is checked and must be complete. */
typedef struct LinkOptions
{
	JsonValue resources;	 /* an object of URI to document, or absent */
	RegistryLookup registry; /* asked after "resources", or NULL */
	bool skips_outside;		 /* leave what is not found unresolved */
	bool is_checked;		 /* it was stored, so its values need no checks */
} LinkOptions;

extern SchemaGraph *schema_link(SchemaBundle *bundle,
								const LinkOptions *options);
extern void schema_refuse_dangling(const SchemaKeyword *reference);
extern JsonValue schema_read_id(JsonValue schema, const Dialect *dialect);
extern char *schema_absolute_uri(const char *base, const char *reference,
								 const char **fragment);

#endif /* JSONSCHEMA_LINK_H */
