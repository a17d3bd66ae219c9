/*
 * walk.c
 *		Making a node for every subschema of a document.
 *
 * Only what the keyword table calls a subschema is one, so an "$id" inside a
 * "const" or a property named "$ref" means nothing.  References are only
 * listed here; link.c resolves them once their targets may have been seen.
 */
#include "postgres.h"

#include "json/unicode.h"
#include "miscadmin.h"
#include "schema/files/file_set.h"
#include "schema/linker.h"
#include "schema/schema_limits.h"
#include "schema/shape.h"

static SchemaNode *walk(Linker *linker, SchemaResource *resource,
						const SchemaDocument *document, const JsonTrail *trail,
						JsonValue value);

static void
check_depth(JsonValue container, int depth)
{
	JsonCursor children = json_children(container);

	check_stack_depth();
	if (depth > MAX_SCHEMA_DEPTH)
		ereport(
			ERROR,
			(errcode(ERRCODE_STATEMENT_TOO_COMPLEX),
			 errmsg("schema is nested too deeply"),
			 errdetail("Its objects and arrays may be nested %d levels deep.",
					   MAX_SCHEMA_DEPTH)));
	for (int i = json_count(container); i > 0; i--)
	{
		JsonValue child = json_next(&children);

		CHECK_FOR_INTERRUPTS();
		if (json_is_container(child))
			check_depth(child, depth + 1);
	}
}

static int
compare_keywords(const void *a, const void *b)
{
	const SchemaKeyword *left = a;
	const SchemaKeyword *right = b;

	if (left->id != right->id)
		return left->id < right->id ? -1 : 1;
	return left->trail.index - right->trail.index;
}

static void
read_keywords(SchemaNode *node)
{
	JsonCursor keys = json_keys(node->value);
	JsonCursor values = json_children(node->value);

	node->nkeywords = json_count(node->value);
	node->keywords = palloc0(node->nkeywords * sizeof(SchemaKeyword));
	for (int i = 0; i < node->nkeywords; i++)
	{
		SchemaKeyword *keyword = &node->keywords[i];

		CHECK_FOR_INTERRUPTS();
		keyword->node = node;
		keyword->trail = json_trail_next(node->trail, node->value, &keys, i);
		keyword->value = json_next(&values);
		shape_choose_row(keyword, json_trail_key(&keyword->trail));
	}
	qsort(node->keywords, node->nkeywords, sizeof(SchemaKeyword),
		  compare_keywords);
	node->is_only_ref = node->resource->dialect.draft <= DRAFT_07 &&
						!dialect_is_lenient(&node->resource->dialect) &&
						schema_keyword(node, KW_REF) != NULL;
}

static void
reserve_subschemas(SchemaKeyword *keyword, int nsubschemas)
{
	keyword->nsubschemas = nsubschemas;
	keyword->subschemas = palloc0(nsubschemas * sizeof(SchemaNode *));
}

static void
walk_children(Linker *linker, SchemaKeyword *keyword)
{
	JsonCursor keys = json_keys(keyword->value);
	JsonCursor children = json_children(keyword->value);

	reserve_subschemas(keyword, json_count(keyword->value));
	for (int i = 0; i < keyword->nsubschemas; i++)
	{
		JsonTrail *trail = palloc(sizeof(JsonTrail));
		JsonValue child = json_next(&children);

		CHECK_FOR_INTERRUPTS();
		*trail = json_trail_next(&keyword->trail, keyword->value, &keys, i);
		if (!json_has_kind(child, shape_other_children(keyword->id)))
			keyword->subschemas[i] =
				walk_subschema(linker, keyword->node->resource, trail, child);
	}
}

static void
walk_keyword(Linker *linker, SchemaKeyword *keyword, bool is_checked)
{
	SchemaResource *resource = keyword->node->resource;
	Shape shape = keyword_rows[keyword->id].shape;

	if (!is_checked)
		shape_check(keyword);

	if (shape == SHAPE_REFERENCE)
	{
		reserve_subschemas(keyword, 1);
		linker->graph->references = lappend(linker->graph->references, keyword);
	}
	else if (shape_layout(keyword->id) == VALUE_IS_SUBSCHEMA)
	{
		/* These keywords took a boolean before booleans were schemas. */
		if (shape != SHAPE_SCHEMA_OR_FLAG)
			shape_check_schema(resource->document, &keyword->trail,
							   keyword->value, &resource->dialect);
		reserve_subschemas(keyword, 1);
		keyword->subschemas[0] = walk(linker, resource, resource->document,
									  &keyword->trail, keyword->value);
	}
	else if (shape_layout(keyword->id) == CHILDREN_ARE_SUBSCHEMAS &&
			 json_is_container(keyword->value))
		walk_children(linker, keyword);
}

/* "resource" is the enclosing one, or NULL at a document's root. */
static SchemaNode *
walk(Linker *linker, SchemaResource *resource, const SchemaDocument *document,
	 const JsonTrail *trail, JsonValue value)
{
	SchemaGraph *graph = linker->graph;
	SchemaNode *node = find_walked(linker, value);
	bool is_checked;

	check_stack_depth();
	if (node != NULL)
		return node;
	schema_check_subschemas(list_length(graph->nodes) + 1);

	node = palloc0(sizeof(SchemaNode));
	node->value = value;
	node->trail = trail;
	node->resource = resource;
	graph->nodes = lappend(graph->nodes, node);
	identify_resource(linker, node, document);
	if (value.kind != KIND_OBJECT)
		return node;

	map_put(linker->objects, &node->value.data, sizeof(node->value.data), node);
	read_keywords(node);
	identify_anchors(linker, node);
	is_checked =
		linker->options->is_checked ||
		(linker->load != NULL && file_set_met_before(linker->load, node));
	for (int i = 0; i < node->nkeywords; i++)
		walk_keyword(linker, &node->keywords[i], is_checked);
	return node;
}

/* The node already made for a value, or NULL.  Booleans are made anew. */
SchemaNode *
find_walked(Linker *linker, JsonValue value)
{
	if (value.kind != KIND_OBJECT)
		return NULL;
	return map_get(linker->objects, &value.data, sizeof(value.data));
}

SchemaNode *
walk_subschema(Linker *linker, SchemaResource *resource, const JsonTrail *trail,
			   JsonValue value)
{
	shape_check_schema(resource->document, trail, value, &resource->dialect);
	return walk(linker, resource, resource->document, trail, value);
}

/* Returns the document's root node, walking it if that is yet to be done. */
SchemaNode *
walk_document(Linker *linker, const SchemaDocument *document)
{
	SchemaNode *root = map_get_string(linker->roots, document->uri);

	if (root != NULL)
		return root;

	if (!linker->options->is_checked)
	{
		linker->bytes += document->value.size;
		schema_check_size(linker->bytes, MAX_SCHEMA_BYTES);
		if (json_is_container(document->value))
			check_depth(document->value, 1);
		json_require_unicode(document->value);
	}
	if (document->value.kind != KIND_OBJECT)
	{
		Dialect dialect = dialect_of_options(&document->options);

		shape_check_schema(document, document_trail(document), document->value,
						   &dialect);
	}

	root =
		walk(linker, NULL, document, document_trail(document), document->value);
	map_put_string(linker->roots, document->uri, root);
	return root;
}
