/*
 * discriminator.c
 *		Compiling "discriminator": a property's value picks a union's branch.
 *
 * Ajv takes a branch's tags from the "const" or "enum" that it gives the
 * property.  OpenAPI adds "mapping", and failing both, the last segment of the
 * branch's $ref.  We take all three, so that either kind of schema works.
 */
#include "postgres.h"

#include "compile/compiler.h"
#include "json/print.h"
#include "miscadmin.h"

/* Subschemas looked at for one branch's tags.  It also stops a cycle. */
#define MAX_TAG_SEARCH 1000

typedef struct Tag
{
	JsonValue value;
	int branch;
} Tag;

typedef struct TagSearch
{
	JsonValue property;
	int branch;
	int visits_left;
	List *tags; /* of Tag, for all branches so far */
} TagSearch;

/* The oneOf or anyOf that the node's discriminator stands for, or NULL. */
const SchemaKeyword *
discriminated_union(const SchemaNode *node)
{
	const SchemaKeyword *one_of = schema_keyword(node, KW_ONE_OF);

	if (schema_keyword(node, KW_DISCRIMINATOR) == NULL)
		return NULL;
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

/* Adds the tags that a node allows, and returns whether it lists any. */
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
		index = json_find_key(properties->value, search->property.data,
							  (int) search->property.size);
	if (index >= 0 &&
		add_declared_tags(search, properties->subschemas[index], true))
		return true;

	for (int i = 0; i < node->nkeywords && !found; i++)
	{
		const SchemaKeyword *keyword = &node->keywords[i];
		bool is_union = keyword->id == KW_ONE_OF || keyword->id == KW_ANY_OF;

		if (!is_union && keyword->id != KW_REF && keyword->id != KW_ALL_OF)
			continue;

		/* In an allOf the last word is usually the subtype's. */
		for (int j = keyword->nsubschemas - 1; j >= 0 && (is_union || !found);
			 j--)
			found |=
				add_declared_tags(search, keyword->subschemas[j], is_property);
	}
	return found;
}

/* What follows a reference's last slash. */
static JsonValue
schema_name(JsonValue reference)
{
	uint32 start = reference.size;

	while (start > 0 && reference.data[start - 1] != '/')
		start--;
	return (JsonValue){reference.data + start, reference.size - start,
					   KIND_STRING};
}

/*
 * Adds the keys that "mapping" sends to a branch.  They replace the strings
 * among its tags from "first" on, which may be a base type's whole enum.
 */
static void
add_mapped_tags(TagSearch *search, JsonValue mapping, JsonValue reference,
				int first)
{
	int ndeclared = list_length(search->tags);
	int kept = first;

	for (int i = 0; json_is_present(mapping) && i < json_count(mapping); i++)
	{
		JsonValue target = json_child(mapping, i);

		CHECK_FOR_INTERRUPTS();
		if (json_equal(target, reference) ||
			json_equal(target, schema_name(reference)))
			add_tag(search, json_key(mapping, i));
	}
	if (list_length(search->tags) == ndeclared)
		return;

	for (int i = first; i < list_length(search->tags); i++)
	{
		Tag *tag = list_nth(search->tags, i);

		if (i >= ndeclared || tag->value.kind != KIND_STRING)
			lfirst(list_nth_cell(search->tags, kept++)) = tag;
	}
	search->tags = list_truncate(search->tags, kept);
}

static void
add_branch_tags(TagSearch *search, const SchemaKeyword *discriminator,
				const SchemaNode *branch)
{
	const SchemaKeyword *reference = schema_keyword(branch, KW_REF);
	JsonValue mapping = json_field(discriminator->value, "mapping");
	int first = list_length(search->tags);

	search->visits_left = MAX_TAG_SEARCH;
	add_declared_tags(search, branch, false);
	if (reference != NULL)
		add_mapped_tags(search, mapping, reference->value, first);
	if (list_length(search->tags) > first)
		return;

	if (reference == NULL)
		schema_refuse(
			branch->resource->document, branch->trail,
			psprintf(
				"expected \"const\" or \"enum\" for the discriminator's property %s",
				json_excerpt(search->property)),
			NULL);
	add_tag(search, schema_name(reference->value));
}

void
compile_discriminator(Compiler *compiler, const SchemaKeyword *keyword)
{
	const SchemaKeyword *branches = discriminated_union(keyword->node);
	TagSearch search = {json_field(keyword->value, "propertyName")};
	Instruction *step;
	ListCell *cell;

	/* OpenAPI also puts one on a base type, where it checks nothing. */
	if (branches == NULL)
		return;
	for (; search.branch < branches->nsubschemas; search.branch++)
		add_branch_tags(&search, keyword, branches->subschemas[search.branch]);

	step = emit(compiler, keyword, OP_DISPATCH, list_length(search.tags) + 2);
	step->value = search.property;
	step->set = json_set_create(list_length(search.tags));
	foreach(cell, search.tags)
	{
		const Tag *tag = lfirst(cell);
		Block *block = block_for(compiler, branches->subschemas[tag->branch]);
		int id = json_set_add(step->set, tag->value);

		if (step->blocks[id] != NULL && step->blocks[id] != block)
			schema_refuse(
				keyword->node->resource->document, &keyword->trail,
				psprintf(
					"expected a tag for each branch alone, found %s in two",
					json_excerpt(tag->value)),
				NULL);
		step->blocks[id] = block;
	}
	list_free_deep(search.tags);
}
