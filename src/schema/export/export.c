/*
 * export.c
 *		A schema as one standard 2020-12 document.
 *
 * Other tools will trust the result, so it must give every verdict that the
 * schema gives, or else warn.  Each subschema is written anew from the graph,
 * where a keyword is already known by what it means in its own dialect.
 *
 * Every target of a reference moves to the root's $defs, once for each dynamic
 * scope that reaches it, so identifiers and anchors are not needed.  As in the
 * compiler, a work list keeps chains of references from recursing.
 */
#include "postgres.h"

#include "json/unicode.h"
#include "miscadmin.h"
#include "schema/export/export.h"
#include "schema/export/exporter.h"
#include "schema/inheritance.h"
#include "schema/link.h"
#include "schema/schema_limits.h"
#include "text/uri.h"

#define DRAFT_2020_URI "https://json-schema.org/draft/2020-12/schema"

/* Places that one warning lists. */
#define MAX_PLACES 20

typedef struct Definition
{
	Original from; /* the key by which it is found */
	const char *name;
	JsonValue reference;
} Definition;

typedef struct NameUse
{
	const SchemaNode *owner; /* in the root's own $defs, so it goes first */
	int count;
} NameUse;

typedef struct Loss
{
	LossKind kind;
	const SchemaKeyword *keyword;
} Loss;

static const struct
{
	const char *problem;
	const char *hint;
} loss_words[] = {
	[LOSS_DATA] = {"leaves out a keyword that uses $data", NULL},
	[LOSS_KEYWORD] = {"leaves out a keyword that 2020-12 cannot express", NULL},
	[LOSS_INTEGER] = {"takes 1.0 for an integer, unlike the schema", NULL},
	[LOSS_CASE] = {"does not ignore case in all of a pattern", NULL},
	[LOSS_CONTENT] = {"does not check that a string holds JSON", NULL},
	[LOSS_OLD_FORMAT] =
		{"has a format that 2020-12 lacks or defines differently", NULL},
	[LOSS_INERT] = {"leaves out a keyword that has no effect", NULL},
	[LOSS_FORMAT] =
		{"only annotates a format that the schema asserts",
		 "Turn on format assertion in the validator that reads it, as with assert_formats => true."},
	[LOSS_MIXED_FORMATS] = {
		"cannot set apart a format that the schema does not assert", NULL}};

void
note_loss(const Rendition *out, const SchemaKeyword *keyword, LossKind kind)
{
	Loss *loss = palloc(sizeof(Loss));

	*loss = (Loss){kind, keyword};
	out->exporter->losses = lappend(out->exporter->losses, loss);
}

/* Raises one warning for all the losses of a kind.  False if there are none. */
static bool
warn_of_losses(const Exporter *exporter, LossKind kind)
{
	Map *seen = map_create();
	const char *first = NULL;
	StringInfoData others;
	int count = 0;
	ListCell *cell;

	initStringInfo(&others);
	foreach(cell, exporter->losses)
	{
		Loss *loss = lfirst(cell);
		const char *place;

		CHECK_FOR_INTERRUPTS();
		if (loss->kind != kind ||
			map_get(seen, &loss->keyword, sizeof(SchemaKeyword *)) != NULL)
			continue;
		map_put(seen, &loss->keyword, sizeof(SchemaKeyword *), loss);
		if (++count > MAX_PLACES)
			continue;
		place = schema_location(loss->keyword->node->resource->document,
								&loss->keyword->trail);
		if (count == 1)
			first = place;
		else
			appendStringInfo(&others, "%s%s", count > 2 ? ", " : "", place);
	}
	if (count > MAX_PLACES)
		appendStringInfo(&others, " and %d more", count - MAX_PLACES);
	if (count > 0)
		ereport(
			kind == LOSS_INERT ? NOTICE : WARNING,
			(errcode(ERRCODE_WARNING),
			 errmsg("export %s, at %s", loss_words[kind].problem, first),
			 count > 1 ? errdetail("The same holds at %s.", others.data) : 0,
			 loss_words[kind].hint != NULL ?
				 errhint("%s", loss_words[kind].hint) :
				 0));
	return count > 0;
}

/* "Money" for "#/definitions/Money", and "money" for "common/money.json". */
static char *
natural_name(const SchemaNode *node)
{
	const JsonTrail *trail = node->trail;
	const SchemaDocument *document = node->resource->document;
	char *name;

	if (trail != NULL && trail->key != NULL)
		name = pnstrdup(trail->key, trail->length);
	else if (trail != NULL)
		name = psprintf("%s_%d", pnstrdup(trail->up->key, trail->up->length),
						trail->index);
	else
	{
		const char *path = schema_decode_escapes(
			document->uri[0] != '\0' ? document->uri : node->resource->uri);
		char *extension;

		name =
			pstrdup(strrchr(path, '/') != NULL ? strrchr(path, '/') + 1 : path);
		name[strcspn(name, "@")] = '\0';
		while ((extension = strrchr(name, '.')) != NULL &&
			   strstr(".json.yaml.yml.schema.", psprintf("%s.", extension)) !=
				   NULL)
			*extension = '\0';
	}

	/* Some generators take a dot for a module's name, or trip on escapes. */
	for (char *c = name; *c != '\0'; c++)
	{
		if (!IS_HIGHBIT_SET(*c) && !isalnum((unsigned char) *c) && *c != '-')
			*c = '_';
	}
	return name[0] != '\0' ? name : "schema";
}

static NameUse *
use_of_name(Exporter *exporter, const char *name)
{
	NameUse *use = map_get_string(exporter->names, name);

	if (use == NULL)
		map_put_string(exporter->names, name, use = palloc0(sizeof(NameUse)));
	return use;
}

/* The natural name if that is free, and otherwise "name_2" and so on. */
static const char *
unique_definition_name(Exporter *exporter, Original from)
{
	const char *stem = psprintf("%s%s", natural_name(from.node),
								from.left_out != NULL ? "Base" : "");
	NameUse *stem_use = use_of_name(exporter, stem);
	const char *name = stem;
	NameUse *use = stem_use;

	if (use->owner == from.node)
		*use = (NameUse){NULL, 0};
	while (use->count > 0 || use->owner != NULL)
	{
		CHECK_FOR_INTERRUPTS();
		stem_use->count = Max(stem_use->count, 1) + 1;
		name = psprintf("%s_%d", stem, stem_use->count);
		use = use_of_name(exporter, name);
	}
	use->count = 1;
	return name;
}

/* The value of a $ref to the subschema.  The first to be asked for is "#". */
static JsonValue
reference_to(Exporter *exporter, Original from)
{
	Definition *definition = map_get(exporter->known, &from, sizeof(from));
	StringInfoData uri;

	if (definition != NULL)
		return definition->reference;
	definition = palloc0(sizeof(Definition));
	definition->from = from;
	initStringInfo(&uri);
	appendStringInfoString(&uri,
						   exporter->definitions == NIL ? "#" : DEFS_PREFIX);
	if (exporter->definitions != NIL)
	{
		Utf8String name;

		definition->name = unique_definition_name(exporter, from);
		name = json_utf8(string_of(definition->name));
		uri_append_fragment(&uri, name.data, name.length);
	}
	definition->reference = string_of(uri.data);
	map_put(exporter->known, &definition->from, sizeof(from), definition);
	exporter->definitions = lappend(exporter->definitions, definition);
	return definition->reference;
}

static Original
reached_from(const Rendition *parent, const SchemaNode *node,
			 const SchemaKeyword *left_out)
{
	DynamicScope scope = parent->from.scope;

	if (node->resource != parent->from.node->resource)
		scope = scope_enter(&parent->exporter->scopes, scope, node->resource);
	return (Original){node, scope, left_out};
}

/* Absent if it dangles, as it may only in "contentSchema". */
JsonValue
export_reference(const Rendition *out, const SchemaKeyword *reference)
{
	Exporter *exporter = out->exporter;
	const SchemaNode *target =
		scope_target(&exporter->scopes, out->from.scope, reference);

	if (target == NULL)
	{
		note_loss(out, reference, LOSS_KEYWORD);
		return JSON_ABSENT;
	}

	/* Each reference to a boolean has a node of its own. */
	if (target->value.kind != KIND_OBJECT)
	{
		const char *place =
			schema_location(target->resource->document, target->trail);

		if (map_get_string(exporter->booleans, place) == NULL)
			map_put_string(exporter->booleans, place,
						   unconstify(SchemaNode *, target));
		target = map_get_string(exporter->booleans, place);
	}
	return reference_to(
		exporter, reached_from(out, target, union_of_subtypes(reference)));
}

static Rendition
begin_rendition(Exporter *exporter, Original from)
{
	Rendition out = {.exporter = exporter, .from = from};

	check_stack_depth();
	for (int i = 0; i < from.node->nkeywords; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (&from.node->keywords[i] != from.left_out)
			respell_keyword(&out, &from.node->keywords[i]);
	}
	return out;
}

static JsonValue
render_original(Exporter *exporter, Original from)
{
	Rendition out = begin_rendition(exporter, from);

	return from.node->value.kind == KIND_OBJECT ? finish_rendition(&out) :
												  from.node->value;
}

/* Absent for NULL. */
JsonValue
export_subschema(const Rendition *parent, const SchemaNode *node)
{
	Exporter *exporter = parent->exporter;

	if (node == NULL)
		return JSON_ABSENT;
	if (is_reference_target(exporter, node->value))
		return OBJECT_OF(
			{"$ref", reference_to(exporter, reached_from(parent, node, NULL))});
	return render_original(exporter, reached_from(parent, node, NULL));
}

/* Learns what has to be known before the first subschema is written. */
static void
survey_graph(Exporter *exporter)
{
	const SchemaKeyword *own = schema_keyword(exporter->graph->root, KW_DEFS);
	ListCell *cell;

	foreach(cell, exporter->graph->references)
	{
		SchemaNode *target = ((SchemaKeyword *) lfirst(cell))->subschemas[0];

		if (target != NULL && target->value.kind == KIND_OBJECT)
			map_put(exporter->targets, &target->value.data, sizeof(char *),
					target);
	}
	foreach(cell, exporter->graph->nodes)
	{
		if (schema_keyword(lfirst(cell), KW_UNEVALUATED_PROPERTIES) != NULL)
			exporter->unevaluated |= OBJECTS;
		if (schema_keyword(lfirst(cell), KW_UNEVALUATED_ITEMS) != NULL)
			exporter->unevaluated |= ARRAYS;
	}
	for (int i = 0; own != NULL && i < own->nsubschemas; i++)
	{
		if (is_reference_target(exporter, own->subschemas[i]->value))
			use_of_name(exporter, natural_name(own->subschemas[i]))->owner =
				own->subschemas[i];
	}
}

/* Validators come with the meta-schemas, and refuse another of the same $id. */
static JsonValue
id_to_keep(const SchemaNode *root)
{
	const SchemaKeyword *id = schema_keyword(root, KW_ID);

	if (id == NULL || root->resource->dialect.draft < DRAFT_2020 ||
		strchr(json_cstring(id->value), '#') != NULL ||
		strstr(json_cstring(id->value), "//json-schema.org/") != NULL)
		return JSON_ABSENT;
	return id->value;
}

JsonValue
schema_export(const SchemaGraph *graph)
{
	Exporter exporter = {.graph = graph,
						 .targets = map_create(),
						 .booleans = map_create(),
						 .known = map_create(),
						 .names = map_create()};
	Original root = {graph->root, scope_begin(&exporter.scopes, graph), NULL};
	List *definitions = NIL;
	Rendition out;

	schema_check_subschemas(++exporter.nwritten);
	survey_graph(&exporter);
	root.scope = scope_enter(&exporter.scopes, root.scope, root.node->resource);
	reference_to(&exporter, root);
	out = begin_rendition(&exporter, root);
	for (int i = 1; i < list_length(exporter.definitions); i++)
	{
		const Definition *next = list_nth(exporter.definitions, i);

		definitions = with_pair(definitions, string_of(next->name),
								render_original(&exporter, next->from));
	}

	put_keyword(&out, "$schema", string_of(DRAFT_2020_URI));
	put_keyword(&out, "$id", id_to_keep(root.node));
	if (definitions != NIL)
		put_keyword(&out, "$defs", object_of_pairs(definitions));
	if (root.node->value.kind == KIND_FALSE)
		put_keyword(&out, "not", EMPTY_SCHEMA);

	for (LossKind kind = 0; kind < LOSS_FORMAT; kind++)
		warn_of_losses(&exporter, kind);
	if (warn_of_losses(&exporter, LOSS_FORMAT))
		warn_of_losses(&exporter, LOSS_MIXED_FORMATS);
	return finish_rendition(&out);
}
