/*
 * linker.h
 *		What the files that build a graph share.
 */
#ifndef JSONSCHEMA_LINKER_H
#define JSONSCHEMA_LINKER_H

#include "json/map.h"
#include "schema/link.h"

typedef struct Linker
{
	SchemaBundle *bundle; /* grows as outside documents are found */
	const LinkOptions *options;
	SchemaGraph *graph;
	SchemaFileSet *load; /* that the bundle is part of, or NULL */
	Map *documents;		 /* URI or alias to SchemaDocument */
	Map *roots;			 /* a document's URI to its SchemaNode, once walked */
	Map *named;			 /* URI, perhaps with an anchor, to SchemaNode */
	Map *repeated; /* those of its keys that a second SchemaNode has; or NULL */
	Map *objects;  /* a schema object's address to its SchemaNode */
	Map *offered;  /* URI to its document in "resources"; made lazily */
	Map *answered; /* the set of questions that were answered outside */
	Map *registered; /* a URI, less any fragment, to its first such document */
	List *doubtful_copies; /* of SchemaDocument; see check_doubtful_copies() */
	List *assumed; /* of SchemaDocument, whose options stood in for a $schema */
	bool asks_outside;	   /* for references; not until the bundle is used up */
	Size bytes;			   /* of the documents walked */
	Size longest_part_uri; /* among the keys of "documents"; 0 with no parts */
	int metaschema_depth;  /* how many $schema look-ups are under way */
} Linker;

/* walk.c */
extern SchemaNode *walk_document(Linker *linker,
								 const SchemaDocument *document);
extern SchemaNode *walk_subschema(Linker *linker, SchemaResource *resource,
								  const JsonTrail *trail, JsonValue value);
extern SchemaNode *find_walked(Linker *linker, JsonValue value);

/* outside.c */
extern void index_bundle(Linker *linker);
extern const SchemaDocument *find_document(Linker *linker, const char *uri,
										   const char *written,
										   const SchemaDocument *referrer,
										   const Dialect *dialect);
extern const SchemaDocument *find_declared(Linker *linker, const char *uri,
										   const char *written,
										   const SchemaResource *resource);
extern bool embed_by_spelling(Linker *linker, const SchemaKeyword *reference);
extern bool has_other_metaschema(Linker *linker, const char *uri,
								 JsonValue declared);
extern void check_doubtful_copies(Linker *linker);
extern const SchemaDocument *find_inside(Linker *linker, const char *uri);
extern const char *describe_document(Linker *linker,
									 const SchemaDocument *document);

/* parts.c */
extern SchemaNode *find_part(Linker *linker, const char *uri,
							 const char *fragment, const char **rest);
extern void check_parts(Linker *linker);

/* excerpt.c */
extern List *excerpt_document(const SchemaDocument *whole,
							  const char *fragment);

/* identify.c */
extern void identify_as(Linker *linker, const char *uri, SchemaNode *node);
extern void identify_resource(Linker *linker, SchemaNode *node,
							  const SchemaDocument *document);
extern void identify_anchors(Linker *linker, SchemaNode *node);
extern void refuse_repeated_uri(Linker *linker, const char *uri);

#endif /* JSONSCHEMA_LINKER_H */
