/*
 * graph.c
 *		Asking a node for its keywords, and saying where in a schema it is.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "schema/graph.h"

/* NULL if the node lacks the keyword. */
const SchemaKeyword *
schema_keyword(const SchemaNode *node, KeywordId id)
{
	for (int i = 0; i < node->nkeywords && node->keywords[i].id <= id; i++)
	{
		if (node->keywords[i].id == id)
			return &node->keywords[i];
	}
	return NULL;
}

/* Is the keyword there, and true? */
bool
schema_flag(const SchemaNode *node, KeywordId id)
{
	const SchemaKeyword *keyword = schema_keyword(node, id);

	return keyword != NULL && keyword->value.kind == KIND_TRUE;
}

/* Up to draft-07, nothing beside a $ref is evaluated. */
bool
schema_keyword_is_ignored(const SchemaKeyword *keyword)
{
	return keyword->node->is_only_ref && keyword->id != KW_REF;
}

/* The one subschema, or the target, of a keyword that may be missing. */
const SchemaNode *
schema_subschema(const SchemaNode *node, KeywordId id)
{
	const SchemaKeyword *keyword = schema_keyword(node, id);

	return keyword != NULL ? keyword->subschemas[0] : NULL;
}

/*
 * The node, and then the nodes that a value must pass to pass it: those that it
 * reaches through $ref, allOf and extends.  Each is listed once, so a cycle
 * does no harm, and only the nearest "max_nodes" are.  walk_conjuncts() does
 * the same for a program.
 */
List *
schema_conjuncts(const SchemaNode *node, int max_nodes)
{
	List *nodes = list_make1(unconstify(SchemaNode *, node));

	for (int i = 0; i < list_length(nodes); i++)
	{
		const SchemaNode *next = list_nth(nodes, i);

		CHECK_FOR_INTERRUPTS();
		for (int j = 0; j < next->nkeywords; j++)
		{
			const SchemaKeyword *keyword = &next->keywords[j];

			if (!keyword_is_conjunction(keyword->id) ||
				schema_keyword_is_ignored(keyword))
				continue;
			for (int k = 0; k < keyword->nsubschemas; k++)
			{
				SchemaNode *part = keyword->subschemas[k];

				if (list_length(nodes) >= max_nodes)
					return nodes;
				if (part != NULL)
					nodes = list_append_unique_ptr(nodes, part);
			}
		}
	}
	return nodes;
}

/* As in "address@2#/properties/zip". */
char *
schema_location(const SchemaDocument *document, const JsonTrail *trail)
{
	StringInfoData location;

	initStringInfo(&location);
	appendStringInfo(&location, "%s#", document_base(document));
	json_trail_append(&location, trail, NULL);
	return location.data;
}

/* Raises the error for a wrong schema.  The hint may be NULL. */
void
schema_refuse(const SchemaDocument *document, const JsonTrail *trail,
			  const char *problem, const char *hint)
{
	ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("invalid schema at %s: %s",
						   schema_location(document, trail), problem),
					hint != NULL ? errhint("%s", hint) : 0));
}
