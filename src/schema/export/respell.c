/*
 * respell.c
 *		What each keyword becomes in 2020-12, and how the applicators do.
 *
 * Each case must agree with the keyword's compile_NAME(), in compile/.
 */
#include "postgres.h"

#include "json/set.h"
#include "miscadmin.h"
#include "schema/branch_tags.h"
#include "schema/export/exporter.h"
#include "schema/inheritance.h"
#include "schema/schema_limits.h"
#include "schema/types.h"

static List *
exported_items(Rendition *out, const SchemaKeyword *keyword)
{
	List *items = NIL;

	for (int i = 0; i < keyword->nsubschemas; i++)
		items = with_item(items, export_subschema(out, keyword->subschemas[i]));
	return items;
}

/* For $ref, allOf, anyOf and oneOf, to which "nullable" may add "or null". */
static void
put_applicator(Rendition *out, const SchemaKeyword *keyword, const char *name,
			   JsonValue value)
{
	if (null_bypasses(keyword))
		put_keyword(out, "anyOf",
					json_make_array(
						(JsonValue[]){OBJECT_OF({name, value}),
									  OBJECT_OF({"type", string_of("null")})},
						2));
	else if (strcmp(name, "$ref") == 0 &&
			 keyword->node == out->exporter->graph->root)
	{
		/* json-schema-to-typescript can fail on a $ref at the root. */
		put_conjunct(out, OBJECT_OF({name, value}));
	}
	else if (strcmp(name, "allOf") != 0)
		put_keyword(out, name, value);
	else
	{
		for (int i = 0; json_is_present(value) && i < json_count(value); i++)
			put_conjunct(out, json_child(value, i));
	}
}

/* A discriminator's branch takes only the objects that have one of its tags. */
static JsonValue
tagged_branch(Rendition *out, JsonValue branch, JsonValue key, List *tags)
{
	JsonValue values = without_repeats(array_of_items(tags));
	JsonValue guard =
		OBJECT_OF({"not", OBJECT_OF({"type", string_of("object")})});

	if (tags != NIL)
		guard = unseen_by_unevaluated(
			out, OBJECTS,
			OBJECT_OF(
				{"required", json_make_array(&key, 1)},
				{"properties",
				 OBJECT_OF({json_cstring(key), OBJECT_OF({"enum", values})})}));
	else if (json_is_string(json_field(branch, "type"), "null"))
		return branch;
	return OBJECT_OF(
		{"allOf", json_make_array((JsonValue[]){branch, guard}, 2)});
}

/*
 * No two branches share a tag, so at most one guard lets an object through.
 * Other values pass every guard, which leaves the union to decide on them.
 */
static void
respell_union(Rendition *out, const SchemaKeyword *keyword)
{
	const SchemaKeyword *discriminator =
		schema_keyword(keyword->node, KW_DISCRIMINATOR);
	List *branches = exported_items(out, keyword);
	bool is_discriminated =
		discriminator != NULL && discriminated_union(keyword->node) == keyword;
	List *tags;

	if (is_discriminated && find_tags(discriminator, keyword, &tags))
	{
		List **by_branch = palloc0(keyword->nsubschemas * sizeof(List *));
		ListCell *cell;

		foreach(cell, tags)
		{
			const Tag *tag = lfirst(cell);

			by_branch[tag->branch] =
				with_item(by_branch[tag->branch], tag->value);
		}
		foreach(cell, branches)
		{
			JsonPair *branch = lfirst(cell);

			branch->value =
				tagged_branch(out, branch->value,
							  json_field(discriminator->value, "propertyName"),
							  by_branch[foreach_current_index(cell)]);
		}
	}
	else if (is_discriminated)
		note_loss(out, discriminator, LOSS_INERT);
	put_applicator(out, keyword, keyword_rows[keyword->id].name,
				   array_of_items(branches));
}

static void
respell_properties(Rendition *out, const SchemaKeyword *keyword)
{
	bool has_flags =
		keyword->id == KW_PROPERTIES &&
		keyword_is_active(KW_REQUIRED_FLAG, &keyword->node->resource->dialect);
	JsonSet *keys = json_set_create(keyword->nsubschemas);
	List *pairs = NIL;

	for (int i = 0; i < keyword->nsubschemas; i++)
	{
		JsonValue key = json_key(keyword->value, i);

		if (keyword->id == KW_PATTERN_PROPERTIES)
			key = respell_pattern(out, keyword, key);

		/* Two patterns may come out alike, as "\_" and "_" do. */
		while (json_set_find(keys, key) >= 0)
		{
			CHECK_FOR_INTERRUPTS();
			key = string_of(psprintf("%s(?:)", json_cstring(key)));
			schema_check_memory();
		}
		json_set_add(keys, key);
		pairs = with_pair(pairs, key,
						  export_subschema(out, keyword->subschemas[i]));
		if (schema_flag(keyword->node, KW_ALL_REQUIRED) ?
				keyword->id == KW_PROPERTIES :
				has_flags && requires_itself(keyword->subschemas[i]))
			out->required = with_item(out->required, key);
	}
	put_keyword(out, keyword_rows[keyword->id].name, object_of_pairs(pairs));
}

static void
respell_dependencies(Rendition *out, const SchemaKeyword *keyword)
{
	List *names = NIL;
	List *schemas = NIL;

	for (int i = 0; i < json_count(keyword->value); i++)
	{
		JsonValue key = json_key(keyword->value, i);
		JsonValue needed = json_child(keyword->value, i);

		if (needed.kind == KIND_STRING)
			needed = json_make_array(&needed, 1);
		if (needed.kind == KIND_ARRAY)
			names = with_pair(names, key, without_repeats(needed));
		else
			schemas = with_pair(schemas, key,
								export_subschema(out, keyword->subschemas[i]));
	}
	if (names != NIL)
		put_keyword(out, "dependentRequired", object_of_pairs(names));
	if (schemas != NIL)
		put_keyword(out, "dependentSchemas", object_of_pairs(schemas));
}

/* Before 2020-12, the items that match do not count as evaluated. */
static void
respell_contains(Rendition *out, const SchemaKeyword *keyword)
{
	const SchemaNode *node = keyword->node;
	const SchemaKeyword *min = schema_keyword(node, KW_MIN_CONTAINS);
	const SchemaKeyword *max = schema_keyword(node, KW_MAX_CONTAINS);
	NamedValue parts[] = {
		{"contains", export_subschema(out, keyword->subschemas[0])},
		{"minContains", min != NULL ? min->value : JSON_ABSENT},
		{"maxContains", max != NULL ? max->value : JSON_ABSENT},
		{0}};

	if (node->resource->dialect.draft < DRAFT_2020 &&
		(out->exporter->unevaluated & ARRAYS) != 0)
		put_conjunct(
			out, unseen_by_unevaluated(out, ARRAYS, object_of_named(parts)));
	else
	{
		for (const NamedValue *part = parts; part->name != NULL; part++)
			put_keyword(out, part->name, part->value);
	}
}

/* Is it left without the keyword that it qualifies, as "then" without "if"? */
static bool
is_stranded(const SchemaKeyword *keyword)
{
	const SchemaNode *node = keyword->node;

	switch (keyword->id)
	{
		case KW_THEN:
		case KW_ELSE:
			return schema_keyword(node, KW_IF) == NULL;
		case KW_MIN_CONTAINS:
		case KW_MAX_CONTAINS:
			return schema_keyword(node, KW_CONTAINS) == NULL;
		case KW_ADDITIONAL_ITEMS:
			return schema_keyword(node, KW_TUPLE_ITEMS) == NULL;
		case KW_DISCRIMINATOR:
			return discriminated_union(node) == NULL;
		default:
			return false;
	}
}

/* The switch has no default, so that the compiler points out a new keyword. */
void
respell_keyword(Rendition *out, const SchemaKeyword *keyword)
{
	const char *name = keyword_rows[keyword->id].name;
	JsonValue value = keyword->value;

	if (schema_keyword_is_ignored(keyword))
	{
		respell_inert(out, keyword);
		return;
	}
	if (keyword->is_data || is_stranded(keyword))
	{
		note_loss(out, keyword, keyword->is_data ? LOSS_DATA : LOSS_INERT);
		return;
	}
	switch (keyword->id)
	{
		/* References have no more use for these. */
		case KW_SCHEMA:
		case KW_VOCABULARY:
		case KW_ID:
		case KW_OLD_ID:
		case KW_ANCHOR:
		case KW_DYNAMIC_ANCHOR:
		case KW_RECURSIVE_ANCHOR:
		case KW_DEFS:
		case KW_DEFINITIONS:

		/* The keyword that each of these qualifies takes it in. */
		case KW_NULLABLE:
		case KW_MINIMUM_FLAG:
		case KW_MAXIMUM_FLAG:
		case KW_RANGE_FLAG:
		case KW_REQUIRED_FLAG:
		case KW_ALL_REQUIRED:
		case KW_MIN_CONTAINS:
		case KW_MAX_CONTAINS:
		case KW_DISCRIMINATOR:
		case KW_SELECT_CASES:
		case KW_SELECT_DEFAULT:
			break;

		case KW_CONST:
		case KW_MULTIPLE_OF:
		case KW_MIN_LENGTH:
		case KW_MAX_LENGTH:
		case KW_MIN_PROPERTIES:
		case KW_MAX_PROPERTIES:
		case KW_MIN_ITEMS:
		case KW_MAX_ITEMS:
		case KW_UNIQUE_ITEMS:
			put_keyword(out, name, value);
			break;
		case KW_COMMENT:
		case KW_DEFAULT:
		case KW_DYNAMIC_DEFAULTS:
		case KW_TRANSFORM:
		case KW_TITLE:
		case KW_DESCRIPTION:
		case KW_EXAMPLES:
		case KW_READ_ONLY:
		case KW_WRITE_ONLY:
		case KW_DEPRECATED:
		case KW_UNKNOWN:
			respell_inert(out, keyword);
			break;
		case KW_REF:
		case KW_DYNAMIC_REF:
		case KW_RECURSIVE_REF:
			put_applicator(out, keyword, "$ref",
						   export_reference(out, keyword));
			break;
		case KW_TYPE:
		case KW_TYPE_UNION:
		case KW_DISALLOW:
		case KW_TYPEOF:
		case KW_INSTANCEOF:
			respell_type(out, keyword);
			break;
		case KW_ENUM:
			/* Ajv refuses an empty one. */
			if (json_count(value) == 0)
				put_keyword(out, "not", EMPTY_SCHEMA);
			else
				put_keyword(out, name, without_repeats(value));
			break;
		case KW_EXCEPT:
			if (json_count(value) > 0)
				put_keyword(out, "not", OBJECT_OF({"enum", value}));
			break;
		case KW_MINIMUM:
		case KW_MAXIMUM:
		case KW_EXCLUSIVE_MINIMUM:
		case KW_EXCLUSIVE_MAXIMUM:
		case KW_RANGE:
		case KW_EXCLUSIVE_RANGE:
			respell_bound(out, keyword);
			break;
		case KW_DIVISIBLE_BY:
		case KW_AMANDA_DIVISIBLE_BY:
			put_keyword(out, "multipleOf", value);
			break;
		case KW_LENGTH:
			put_keyword(out, "minLength", value);
			put_keyword(out, "maxLength", value);
			break;
		case KW_PATTERN:
		case KW_REGEXP:
			put_keyword(out, "pattern", respell_pattern(out, keyword, value));
			break;
		case KW_FORMAT:
			respell_format(out, keyword);
			break;
		case KW_CONTENT_ENCODING:
		case KW_CONTENT_MEDIA_TYPE:
			respell_content(out, keyword);
			break;
		case KW_REQUIRED:
			for (int i = 0; i < json_count(value); i++)
				out->required = with_item(out->required, json_child(value, i));
			break;
		case KW_ANY_REQUIRED:
		case KW_ONE_REQUIRED:
		case KW_PROHIBITED:
		case KW_PATTERN_REQUIRED:
			respell_presence(out, keyword);
			break;
		case KW_DEEP_REQUIRED:
		case KW_DEEP_PROPERTIES:
			respell_deep(out, keyword);
			break;
		case KW_PROPERTIES:
		case KW_PATTERN_PROPERTIES:
			respell_properties(out, keyword);
			break;
		case KW_DEPENDENCIES:
		case KW_DEPENDENT_REQUIRED:
		case KW_DEPENDENT_SCHEMAS:
			respell_dependencies(out, keyword);
			break;
		case KW_PREFIX_ITEMS:
		case KW_TUPLE_ITEMS:
			put_keyword(out, "prefixItems",
						array_of_items(exported_items(out, keyword)));
			break;
		case KW_ADDITIONAL_ITEMS:
			put_keyword(out, "items",
						export_subschema(out, keyword->subschemas[0]));
			break;
		case KW_CONTAINS:
			respell_contains(out, keyword);
			break;
		case KW_UNIQUE_ITEM_PROPERTIES:
			if (json_count(value) > 0)
				note_loss(out, keyword, LOSS_KEYWORD);
			break;
		case KW_ALL_OF:
		case KW_EXTENDS:
		case KW_EXTENDS_ALL:
			put_applicator(out, keyword, "allOf",
						   array_of_items(exported_items(out, keyword)));
			break;
		case KW_ANY_OF:
		case KW_ONE_OF:
			respell_union(out, keyword);
			break;
		case KW_SELECT:
			respell_select(out, keyword);
			break;
		case KW_THEN:
		case KW_ELSE:
		case KW_CONTENT_SCHEMA:
		case KW_PROPERTY_NAMES:
		case KW_ADDITIONAL_PROPERTIES:
		case KW_ITEMS:
		case KW_NOT:
		case KW_IF:
		case KW_UNEVALUATED_PROPERTIES:
		case KW_UNEVALUATED_ITEMS:
			put_keyword(out, name,
						export_subschema(out, keyword->subschemas[0]));
			break;
	}
}
