/*
 * identify.c
 *		Resources, their dialects, and the URIs that subschemas go by.
 */
#include "postgres.h"

#include "json/equal.h"
#include "json/print.h"
#include "schema/linker.h"
#include "schema/schema_limits.h"

static const char *
describe_node(Linker *linker, const SchemaNode *node)
{
	const SchemaDocument *document = node->resource->document;

	if (node->trail == NULL)
		return describe_document(linker, document);
	return schema_location(document, node->trail);
}

static bool
mean_the_same(const SchemaNode *a, const SchemaNode *b)
{
	const Dialect *left = &a->resource->dialect;
	const Dialect *right = &b->resource->dialect;

	return left->draft == right->draft &&
		   left->vocabularies == right->vocabularies &&
		   left->asserts_formats == right->asserts_formats &&
		   json_equal(a->value, b->value);
}

/*
 * A URI may be given twice to copies of one schema.  With "lenient" it may be
 * given to any, and is then refused only if a reference uses it.
 */
void
identify_as(Linker *linker, const char *uri, SchemaNode *node)
{
	SchemaNode *holder = map_get_string(linker->named, uri);

	if (holder == NULL)
		map_put_string(linker->named, uri, node);
	if (holder == NULL || holder == node || mean_the_same(holder, node))
		return;

	if (!dialect_is_lenient(&holder->resource->dialect) ||
		!dialect_is_lenient(&node->resource->dialect))
		refuse_two_documents(
			uri, describe_node(linker, holder), describe_node(linker, node),
			holder->resource->document == node->resource->document ?
				REPEATED_URI_HINT :
				NULL);
	if (linker->repeated == NULL)
		linker->repeated = map_create();
	map_put_string(linker->repeated, uri, node);
	node->repeats_a_uri = true;
}

/* Raises an error if different schemas have the URI. */
void
refuse_repeated_uri(Linker *linker, const char *uri)
{
	const SchemaNode *second = map_get_string(linker->repeated, uri);

	if (second != NULL)
		refuse_two_documents(
			uri, describe_node(linker, map_get_string(linker->named, uri)),
			describe_node(linker, second), USED_URI_HINT);
}

/* The standard vocabularies that a custom meta-schema gives its schemas. */
static int
read_vocabularies(const SchemaNode *metaschema)
{
	const SchemaKeyword *keyword = schema_keyword(metaschema, KW_VOCABULARY);
	int vocabularies = 0;

	/* The meta-schema may be one whose keywords are yet to be checked. */
	if (keyword == NULL || keyword->value.kind != KIND_OBJECT)
		return metaschema->resource->dialect.vocabularies &
			   ~(VOCAB_EXTRA | VOCAB_OPENAPI);

	for (int i = 0; i < json_count(keyword->value); i++)
	{
		JsonValue uri = json_key(keyword->value, i);
		bool required = json_child(keyword->value, i).kind == KIND_TRUE;
		int known = vocabulary_by_uri(json_cstring(uri), required);

		if (known == 0 && required)
			schema_refuse(
				metaschema->resource->document, &keyword->trail,
				psprintf("the required vocabulary \"%s\" is not supported",
						 json_cstring(uri)),
				NULL);
		vocabularies |= known;
	}
	return vocabularies;
}

static SchemaNode *
walk_metaschema(Linker *linker, const SchemaDocument *document)
{
	SchemaNode *root;

	if (++linker->metaschema_depth > MAX_METASCHEMA_CHAIN)
		schema_refuse(document, NULL,
					  "its chain of meta-schemas never reaches a known draft",
					  NULL);
	root = walk_document(linker, document);
	linker->metaschema_depth--;
	return root;
}

/* The draft of a meta-schema that is its own, going by its core vocabulary. */
static Draft
draft_of_own_metaschema(JsonValue metaschema)
{
	JsonValue core =
		json_field(json_field(metaschema, "$vocabulary"),
				   "https://json-schema.org/draft/2019-09/vocab/core");

	return json_is_present(core) ? DRAFT_2019 : DRAFT_2020;
}

/* The URI that a schema's identifier gives it, or else the base. */
static const char *
resolve_id(JsonValue id, const char *base)
{
	if (id.kind != KIND_STRING)
		return base;
	return schema_absolute_uri(base, json_cstring(id), NULL);
}

/* The custom meta-schema at a URI.  NULL if there is none but the resource. */
static const SchemaDocument *
find_custom_metaschema(Linker *linker, const SchemaResource *resource,
					   const char *uri, const char *written)
{
	JsonValue schema = resource->root->value;
	const SchemaDocument *found = find_inside(linker, uri);

	if (found == NULL && uri[0] != '\0' &&
		(strcmp(resolve_id(json_field(schema, "$id"), ""), uri) == 0 ||
		 strcmp(resolve_id(json_field(schema, "id"), ""), uri) == 0) &&
		!has_other_metaschema(linker, uri, json_field(schema, "$schema")))
		return NULL;
	found = find_declared(linker, uri, written, resource);
	return found != NULL && found->value.data != schema.data ? found : NULL;
}

/*
 * The dialect of a resource whose meta-schema cannot be had.  A document from
 * "resources" has its referrer's draft among its options, which the user did
 * not choose.  It is given the user's here, since only its own are stored, but
 * not if its root has been read by them.
 */
static Dialect
assume_dialect(Linker *linker, const SchemaResource *resource, const char *uri,
			   const char *written)
{
	SchemaDocument *document = unconstify(SchemaDocument *, resource->document);
	const SchemaOptions *given = &bundle_root(linker->bundle)->options;
	bool is_offered = json_is_present(linker->options->resources) &&
					  document->came_with == NULL;
	Draft draft;

	if (draft_by_extension_uri(uri, &draft))
		return make_dialect(draft != DRAFT_UNSTATED ? draft :
													  resource->dialect.draft,
							VOCAB_STANDARD, &document->options);

	if (is_offered && json_is_present(json_field(document->value, "$schema")))
	{
		document->options.draft = given->draft;
		document->options.openapi = given->openapi;
	}
	linker->assumed = lappend(linker->assumed, document);
	if ((is_offered ? given : &document->options)->draft == DRAFT_UNSTATED)
		schema_refuse(
			document, json_trail_extend(resource->root->trail, "$schema", 7),
			psprintf("unknown $schema \"%s\"", written),
			"Name one of draft-03, draft-04, draft-06, draft-07, 2019-09 and 2020-12 by its URI, such as \"https://json-schema.org/draft/2020-12/schema\", or in the dialect argument. A custom meta-schema must be registered, or passed in resources.");
	return dialect_of_options(&document->options);
}

/* The dialect that a resource's $schema names. */
static Dialect
follow_metaschema(Linker *linker, SchemaResource *resource, JsonValue declared)
{
	const char *written = json_cstring(declared);
	const char *uri = schema_absolute_uri("", written, NULL);
	JsonValue own_id = json_field(resource->root->value, "$id");
	int vocabularies = VOCAB_STANDARD;
	Draft draft;

	if (draft_by_uri(uri, resource->dialect.draft, &draft))
		;
	else if (own_id.kind == KIND_STRING && json_equal(own_id, declared) &&
			 json_is_present(json_field(resource->root->value, "$vocabulary")))
		draft = draft_of_own_metaschema(resource->root->value);
	else
	{
		const SchemaDocument *found =
			find_custom_metaschema(linker, resource, uri, written);

		if (found == NULL)
			return assume_dialect(linker, resource, uri, written);
		resource->metaschema = walk_metaschema(linker, found);
		draft = resource->metaschema->resource->dialect.draft;
		vocabularies = read_vocabularies(resource->metaschema);
	}
	return make_dialect(draft, vocabularies, &resource->document->options);
}

/* What would be the identifier of a document with this root. */
JsonValue
schema_id_member(JsonValue schema, const Dialect *dialect)
{
	JsonValue id = keyword_is_active(KW_OLD_ID, dialect) ?
					   json_field(schema, "id") :
					   JSON_ABSENT;

	if (dialect->draft >= DRAFT_06 ||
		(!json_is_present(id) && dialect_is_lenient(dialect)))
		return json_field(schema, "$id");
	return id;
}

/* A subschema's identifier under a dialect's rules.  Only a string is one. */
JsonValue
schema_read_id(JsonValue schema, const Dialect *dialect)
{
	if (dialect->draft <= DRAFT_07 &&
		json_field(schema, "$ref").kind == KIND_STRING)
		return JSON_ABSENT;
	return schema_id_member(schema, dialect);
}

/* A subschema's $schema counts if it has an identifier in either dialect. */
static JsonValue
read_embedded_id(JsonValue schema, JsonValue declared, const Dialect *outer)
{
	JsonValue id = schema_read_id(schema, outer);
	Dialect inner = {.vocabularies = VOCAB_CORE};

	if (id.kind != KIND_STRING && declared.kind == KIND_STRING &&
		draft_by_uri(schema_absolute_uri("", json_cstring(declared), NULL),
					 outer->draft, &inner.draft))
		return schema_read_id(schema, &inner);
	return id;
}

/* Gives the node a resource of its own, if it begins one. */
void
identify_resource(Linker *linker, SchemaNode *node,
				  const SchemaDocument *document)
{
	const SchemaResource *outer = node->resource;
	JsonValue declared = json_field(node->value, "$schema");
	SchemaResource *resource;
	const char *uri = NULL;

	if (outer != NULL)
	{
		uri =
			resolve_id(read_embedded_id(node->value, declared, &outer->dialect),
					   outer->uri);
		if (uri == outer->uri || strcmp(uri, outer->uri) == 0)
			return;
	}

	resource = palloc0(sizeof(SchemaResource));
	resource->document = document;
	resource->root = node;
	resource->dialect =
		outer != NULL ? outer->dialect : dialect_of_options(&document->options);
	node->resource = resource;
	if (declared.kind == KIND_STRING)
		resource->dialect = follow_metaschema(linker, resource, declared);

	if (outer == NULL)
	{
		const char *base = document_base(document);

		/* A document's own identifier counts even beside a $ref. */
		uri =
			resolve_id(schema_id_member(node->value, &resource->dialect), base);
		resource->is_part =
			document_pointer(document) != NULL && strcmp(uri, base) == 0;
		identify_as(linker, document->uri, node);
	}
	resource->uri = uri;
	if (!resource->is_part)
		identify_as(linker, uri, node);
	linker->graph->resources = lappend(linker->graph->resources, resource);
}

static void
add_anchor(Linker *linker, SchemaNode *node, const char *name)
{
	identify_as(linker, psprintf("%s#%s", node->resource->uri, name), node);
}

static void
add_dynamic_anchor(SchemaNode *node, const char *name)
{
	DynamicAnchor *anchor = palloc(sizeof(DynamicAnchor));

	*anchor = (DynamicAnchor){name, node};
	node->resource->dynamic_anchors =
		lappend(node->resource->dynamic_anchors, anchor);
}

/* Records the names that the node has within its resource. */
void
identify_anchors(Linker *linker, SchemaNode *node)
{
	const SchemaKeyword *anchor = schema_keyword(node, KW_ANCHOR);
	const SchemaKeyword *dynamic = schema_keyword(node, KW_DYNAMIC_ANCHOR);
	const Dialect *dialect = &node->resource->dialect;
	JsonValue id = dialect->draft <= DRAFT_07 || dialect_is_lenient(dialect) ?
					   schema_read_id(node->value, dialect) :
					   JSON_ABSENT;

	/* Generators write "#/properties/name" here, which names nothing new. */
	if (id.kind == KIND_STRING)
	{
		const char *fragment;

		schema_absolute_uri("", json_cstring(id), &fragment);
		if (fragment[0] != '\0' && fragment[0] != '/')
			add_anchor(linker, node, fragment);
	}
	if (anchor != NULL)
		add_anchor(linker, node, json_cstring(anchor->value));
	if (dynamic != NULL)
	{
		add_anchor(linker, node, json_cstring(dynamic->value));
		add_dynamic_anchor(node, json_cstring(dynamic->value));
	}
	if (node == node->resource->root && schema_flag(node, KW_RECURSIVE_ANCHOR))
		add_dynamic_anchor(node, "");
}
