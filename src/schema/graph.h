/*
 * graph.h
 *		A schema once it is checked: its subschemas, joined by references.
 *
 * link.h makes a graph from a bundle.  The compiler and lint read it, and can
 * trust that each keyword's value has the shape that its row gives.
 */
#ifndef JSONSCHEMA_GRAPH_H
#define JSONSCHEMA_GRAPH_H

#include "json/pointer.h"
#include "schema/bundle.h"
#include "schema/keyword.h"

typedef struct SchemaNode SchemaNode;

/* A document's root, or a subschema with an $id of its own. */
typedef struct SchemaResource
{
	const char *uri; /* the base of the references within it */
	const SchemaDocument *document;
	Dialect dialect;
	SchemaNode *root;
	bool is_part; /* is "uri" that of a file, of which this is a part? */
	SchemaNode *metaschema; /* NULL unless $schema names a custom one */
	List *dynamic_anchors;	/* of DynamicAnchor */
} SchemaResource;

typedef struct DynamicAnchor
{
	const char *name; /* "" stands for $recursiveAnchor */
	SchemaNode *node;
} DynamicAnchor;

/* One member of a schema object. */
typedef struct SchemaKeyword
{
	KeywordId id;
	bool is_data;	 /* is the value {"$data": pointer}? */
	JsonTrail trail; /* within the document; its key is the keyword's name */
	JsonValue value;
	SchemaNode *node; /* whose member it is */

	/*
	 * The value as a subschema, or one for each of its children, with NULL for
	 * a child that is something else.  For a reference, its target: NULL if
	 * there is none, which is an error only where evaluation could get there.
	 */
	SchemaNode **subschemas;
	int nsubschemas;
	bool leads_outside; /* a reference that we were told not to follow */
	const char *dynamic_anchor; /* that may take the target's place, or NULL */
	const char *flaw;			/* that its check tolerated, or NULL */
} SchemaKeyword;

struct SchemaNode
{
	JsonValue value;		/* an object or a boolean */
	const JsonTrail *trail; /* within the document's file */
	SchemaResource *resource;
	SchemaKeyword *keywords; /* in the order of their rows */
	int nkeywords;
	bool is_only_ref;	/* has a $ref, in a draft that ignores its siblings */
	bool repeats_a_uri; /* of another node, as "lenient" allows */
};

typedef struct SchemaGraph
{
	SchemaNode *root;
	List *nodes;	   /* every SchemaNode of every document */
	List *resources;   /* every SchemaResource */
	List *references;  /* every SchemaKeyword that is one */
	bool has_excerpts; /* did this linking take only parts of some schema? */
} SchemaGraph;

/* Must a value pass all of the keyword's subschemas, whatever its kind? */
static inline bool
keyword_is_conjunction(KeywordId id)
{
	return id == KW_REF || id == KW_ALL_OF || id == KW_EXTENDS ||
		   id == KW_EXTENDS_ALL;
}

extern List *schema_conjuncts(const SchemaNode *node, int max_nodes);
extern const SchemaKeyword *schema_keyword(const SchemaNode *node,
										   KeywordId id);
extern bool schema_flag(const SchemaNode *node, KeywordId id);
extern bool schema_keyword_is_ignored(const SchemaKeyword *keyword);
extern const SchemaNode *schema_subschema(const SchemaNode *node, KeywordId id);
extern char *schema_location(const SchemaDocument *document,
							 const JsonTrail *trail);
extern void schema_refuse(const SchemaDocument *document,
						  const JsonTrail *trail, const char *problem,
						  const char *hint) __attribute__((noreturn));

#endif /* JSONSCHEMA_GRAPH_H */
