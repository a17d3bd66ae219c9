/*
 * branch_tags.c
 *		Reading "discriminator": a property's value picks a union's branch.
 *
 * Ajv takes a branch's tags from the "const" or "enum" that it gives the
 * property.  OpenAPI adds "mapping", and failing both, the last segment of the
 * branch's $ref.  We take all three, so that either kind of schema works.
 *
 * Ajv refuses a discriminator that cannot tell the branches apart.  To OpenAPI
 * it is a hint, so in those dialects the union is then left to decide.
 */
#include "postgres.h"

#include "json/discriminator.h"
#include "json/map.h"
#include "json/print.h"
#include "json/set.h"
#include "miscadmin.h"
#include "schema/branch_tags.h"
#include "schema/types.h"
#include "text/uri.h"

/* Subschemas looked at for one branch's tags.  It also stops a cycle. */
#define MAX_TAG_SEARCH 1000

typedef struct TagSearch
{
	const SchemaNode *node; /* that has the discriminator */
	Discriminator given;
	bool is_hint;	 /* is it in a dialect of OpenAPI? */
	bool is_useless; /* has a hint proved to be? */
	Map *mapping;	 /* see invert_mapping() */
	JsonSet *names;	 /* see branch_names() */
	int branch;
	int visits_left;
	List *tags; /* of Tag, for all branches so far */
} TagSearch;

/* The oneOf or anyOf that a discriminator on the node stands for, or NULL. */
const SchemaKeyword *
discriminated_union(const SchemaNode *node)
{
	const SchemaKeyword *one_of = schema_keyword(node, KW_ONE_OF);

	return one_of != NULL ? one_of : schema_keyword(node, KW_ANY_OF);
}

static void
add_tag(TagSearch *search, JsonValue value)
{
	Tag *tag = palloc(sizeof(Tag));

	CHECK_FOR_INTERRUPTS();
	*tag = (Tag){value, search->branch};
	search->tags = lappend(search->tags, tag);
}

/* Adds the values that the schema of the property itself lists. */
static bool
add_listed_values(TagSearch *search, const SchemaNode *node)
{
	const SchemaKeyword *constant = schema_keyword(node, KW_CONST);
	const SchemaKeyword *values = schema_keyword(node, KW_ENUM);

	if (constant != NULL && !constant->is_data)
		add_tag(search, constant->value);
	else if (values != NULL && !values->is_data)
	{
		for (int i = 0; i < json_count(values->value); i++)
			add_tag(search, json_child(values->value, i));
	}
	else
		return false;
	return true;
}

/*
 * Adds the tags that a node allows, and returns whether it lists any.  Unlike
 * schema_conjuncts() this enters unions, and not "extends".  The order and the
 * reach of the search decide verdicts, so they must stay as they are.
 */
static bool
add_declared_tags(TagSearch *search, const SchemaNode *node, bool is_property)
{
	const SchemaKeyword *properties;
	bool found = false;
	int index = -1;

	check_stack_depth();
	if (node == NULL || search->visits_left-- <= 0)
		return false;
	if (is_property && add_listed_values(search, node))
		return true;

	properties = schema_keyword(node, KW_PROPERTIES);
	if (!is_property && properties != NULL)
		index = json_find_key(properties->value, search->given.key.data,
							  (int) search->given.key.size);
	if (index >= 0 &&
		add_declared_tags(search, properties->subschemas[index], true))
		return true;

	for (int i = 0; i < node->nkeywords && !found; i++)
	{
		const SchemaKeyword *keyword = &node->keywords[i];
		bool is_union = keyword->id == KW_ONE_OF || keyword->id == KW_ANY_OF;

		if (!is_union && keyword->id != KW_REF && keyword->id != KW_ALL_OF)
			continue;

		/* A subtype leads back here by its base; see inheritance.c. */
		if (is_union && node == search->node)
			continue;

		/* In an allOf the last word is usually the subtype's. */
		for (int j = keyword->nsubschemas - 1; j >= 0 && (is_union || !found);
			 j--)
			found |=
				add_declared_tags(search, keyword->subschemas[j], is_property);
	}
	return found;
}

/* For a hint, "./cat.yaml" and "cat.yaml" are one.  A name stays as it is. */
static JsonValue
normal_reference(const TagSearch *search, JsonValue reference)
{
	const char *uri;

	if (!search->is_hint ||
		json_reference_name(reference).size == reference.size ||
		reference.data[0] == '#')
		return reference;
	uri = uri_normalize(json_cstring(reference));
	return (JsonValue){uri, strlen(uri), KIND_STRING};
}

/* From each name in the "mapping" to the List of its keys, as Tags. */
static Map *
invert_mapping(const TagSearch *search)
{
	JsonValue mapping = search->given.mapping;
	Map *keys = map_create();

	for (int i = 0; json_is_present(mapping) && i < json_count(mapping); i++)
	{
		JsonValue target = json_child(mapping, i);
		Tag *tag;

		CHECK_FOR_INTERRUPTS();
		if (target.kind != KIND_STRING)
			continue;
		tag = palloc(sizeof(Tag));
		tag->value = json_key(mapping, i);
		target = normal_reference(search, target);
		map_put(keys, target.data, target.size,
				lappend(map_get(keys, target.data, target.size), tag));
	}
	return keys;
}

/* The schema names of the branches that are references. */
static JsonSet *
branch_names(const SchemaKeyword *branches)
{
	JsonSet *names = json_set_create(branches->nsubschemas);

	for (int i = 0; i < branches->nsubschemas; i++)
	{
		const SchemaKeyword *reference =
			schema_keyword(branches->subschemas[i], KW_REF);

		if (reference != NULL)
			json_set_add(names, json_reference_name(reference->value));
	}
	return names;
}

/* Do the tags from "first" on name this branch and another one too? */
static bool
lists_subtypes(const TagSearch *search, int first, JsonValue name)
{
	bool has_own = false;
	bool has_other = false;

	for (int i = first; i < list_length(search->tags); i++)
	{
		const Tag *tag = list_nth(search->tags, i);

		if (json_equal(tag->value, name))
			has_own = true;
		else
			has_other |= json_set_find(search->names, tag->value) >= 0;
	}
	return has_own && has_other;
}

static void
drop_string_tags(TagSearch *search, int first)
{
	int kept = first;

	for (int i = first; i < list_length(search->tags); i++)
	{
		Tag *tag = list_nth(search->tags, i);

		if (tag->value.kind != KIND_STRING)
			lfirst(list_nth_cell(search->tags, kept++)) = tag;
	}
	search->tags = list_truncate(search->tags, kept);
}

/*
 * Adds the tags that OpenAPI gives a reference.  They replace the strings that
 * it declared, from "first" on, which may be a base type's whole enum.
 */
static void
add_openapi_tags(TagSearch *search, JsonValue reference, int first)
{
	JsonValue name = json_reference_name(reference);
	JsonValue normal = normal_reference(search, reference);
	JsonValue mapping = search->given.mapping;
	bool names_a_file = memchr(reference.data, '#', reference.size) == NULL;
	List *mapped =
		list_concat_copy(map_get(search->mapping, normal.data, normal.size),
						 map_get(search->mapping, name.data, name.size));

	if (mapped == NIL && list_length(search->tags) > first &&
		!lists_subtypes(search, first, name))
		return;

	drop_string_tags(search, first);
	for (int i = 0; i < list_length(mapped); i++)
		add_tag(search, ((Tag *) list_nth(mapped, i))->value);

	/* To OpenAPI a name is a tag, unless the mapping gives it another use. */
	if (search->is_hint && names_a_file)
		search->is_useless |= mapped == NIL;
	else if (search->is_hint ? !json_is_present(json_member(mapping, name.data,
															(int) name.size)) :
							   mapped == NIL)
		add_tag(search, name);
}

static void
add_branch_tags(TagSearch *search, const SchemaNode *branch)
{
	const SchemaKeyword *reference = schema_keyword(branch, KW_REF);
	const SchemaKeyword *type = type_keyword(branch);
	int first = list_length(search->tags);

	/* Such as the {"type": "null"} that makes a union optional. */
	if (type != NULL && (type_kinds(type) & OBJECTS) == 0)
		return;
	search->visits_left = MAX_TAG_SEARCH;
	add_declared_tags(search, branch, false);
	if (reference != NULL)
		add_openapi_tags(search, reference->value, first);
	else if (list_length(search->tags) == first && search->is_hint)
		search->is_useless = true;
	else if (list_length(search->tags) == first)
		schema_refuse(
			branch->resource->document, branch->trail,
			psprintf(
				"expected \"const\" or \"enum\" for the discriminator's property %s",
				json_excerpt(search->given.key)),
			NULL);
}

/* Does each tag have one branch, and each key of the mapping too? */
static bool
tags_are_decisive(const TagSearch *search)
{
	JsonValue mapping = search->given.mapping;
	JsonSet *values = json_set_create(list_length(search->tags));
	int *branches = palloc(list_length(search->tags) * sizeof(int));
	ListCell *cell;

	foreach(cell, search->tags)
	{
		const Tag *tag = lfirst(cell);
		int id = json_set_find(values, tag->value);

		if (id < 0)
			branches[json_set_add(values, tag->value)] = tag->branch;
		else if (branches[id] != tag->branch)
			return false;
	}
	for (int i = 0; json_is_present(mapping) && i < json_count(mapping); i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (json_set_find(values, json_key(mapping, i)) < 0)
			return false;
	}
	return search->tags != NIL;
}

/* The Tags of a union's branches.  False if the union is left to decide. */
bool
find_tags(const SchemaKeyword *discriminator, const SchemaKeyword *branches,
		  List **tags)
{
	const Dialect *dialect = &discriminator->node->resource->dialect;
	TagSearch search = {.node = discriminator->node,
						.is_hint = (dialect->vocabularies & VOCAB_OPENAPI) != 0,
						.names = branch_names(branches)};

	read_discriminator(search.node->value, &search.given);
	search.mapping = invert_mapping(&search);
	for (; search.branch < branches->nsubschemas; search.branch++)
		add_branch_tags(&search, branches->subschemas[search.branch]);
	if (search.is_hint &&
		(json_is_present(json_field(discriminator->value, "defaultMapping")) ||
		 !tags_are_decisive(&search)))
		search.is_useless = true;
	*tags = search.tags;
	return !search.is_useless;
}
