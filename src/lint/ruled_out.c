/*
 * ruled_out.c
 *		Rules for what a schema offers, but no valid document can have.
 *
 * The schema as a whole can still be met, so nothing shows until a document
 * takes up the offer: the 8 in {"type": "string", "enum": ["07", 8]}, or a
 * property that is declared beside a closed part of an allOf.
 */
#include "postgres.h"

#include "json/equal.h"
#include "json/print.h"
#include "lint/rules.h"
#include "miscadmin.h"
#include "schema/types.h"

/* Does one of them say that null is meant, whether or not the dialect listens?
 */
static bool
mentions_nullable(const List *nodes)
{
	ListCell *cell;

	foreach(cell, nodes)
	{
		JsonValue schema = ((const SchemaNode *) lfirst(cell))->value;

		if (json_field(schema, "nullable").kind == KIND_TRUE ||
			json_field(schema, "x-nullable").kind == KIND_TRUE)
			return true;
	}
	return false;
}

/* An "enum" that has no value left is for the rule "unsatisfiable". */
static void
check_enum(Lint *lint, const SchemaKeyword *values, const SchemaKeyword *type,
		   int kinds)
{
	JsonValue example = JSON_ABSENT;
	int count = 0;

	for (int i = 0; i < json_count(values->value); i++)
	{
		JsonValue value = json_child(values->value, i);

		CHECK_FOR_INTERRUPTS();
		if (!lint_has_type(value, kinds) &&
			(count++ == 0 || example.kind == KIND_NULL))
			example = value;
	}
	if (count == 0 || count == json_count(values->value))
		return;
	lint_report(lint, values, "impossible_value",
				example.kind == KIND_NULL ? ON_REQUEST : URGENT,
				psprintf("%s%s in \"enum\" can never match, since %s is %s",
						 json_excerpt(example),
						 count > 1 ? psprintf(" and %d more", count - 1) : "",
						 type->node == values->node ? "\"type\"" :
													  lint_location(lint, type),
						 json_excerpt(type->value)));
}

/*
 * An "enum" with a "type" of its own is held to that alone.  If another schema
 * takes only its strings, say, that is on purpose.
 */
static void
check_enums(Lint *lint, const List *nodes)
{
	for (int i = 0; i < list_length(nodes); i++)
	{
		const SchemaNode *owner = list_nth(nodes, i);
		const SchemaKeyword *values = fixed_keyword(owner, KW_ENUM);

		if (values == NULL || !lint_covers(lint->graph, owner))
			continue;
		for (int j = 0; j < list_length(nodes); j++)
		{
			const SchemaNode *other = list_nth(nodes, j);
			const SchemaKeyword *type = type_keyword(other);

			if (type != NULL && !other->is_only_ref &&
				(other == owner || type_keyword(owner) == NULL) &&
				lint_is_new_pair(lint, values, type))
				check_enum(lint, values, type,
						   type_kinds(type) |
							   (mentions_nullable(nodes) ? NULLS : 0));
		}
	}
}

/* Is it false, or {"not": {}}, or does it refer to one of those? */
static bool
matches_nothing(const SchemaNode *node)
{
	List *nodes = gather_conjuncts(node);
	bool found = false;

	for (int i = 0; !found && i < list_length(nodes); i++)
	{
		const SchemaNode *part = list_nth(nodes, i);
		const SchemaKeyword *negation = live_keyword(part, KW_NOT);

		found = part->value.kind == KIND_FALSE ||
				(negation != NULL && negation->subschemas[0]->nkeywords == 0 &&
				 negation->value.kind != KIND_FALSE);
	}
	list_free(nodes);
	return found;
}

/*
 * The node, and all that it may apply to the same value.  Sets "is_whole" to
 * whether we could follow everything.
 */
static List *
gather_in_place(const SchemaNode *node, bool with_tests, bool *is_whole)
{
	List *nodes = list_make1(unconstify(SchemaNode *, node));

	*is_whole = true;
	for (int i = 0; i < list_length(nodes); i++)
	{
		const SchemaNode *next = list_nth(nodes, i);

		for (int j = 0; j < next->nkeywords; j++)
		{
			const SchemaKeyword *keyword = &next->keywords[j];

			if (schema_keyword_is_ignored(keyword))
				continue;
			if (!applies_in_place(keyword->id) &&
				!(with_tests && keyword->id == KW_IF))
			{
				*is_whole &=
					keyword_rows[keyword->id].shape != SHAPE_REFERENCE &&
					keyword->id != KW_SELECT && keyword->id != KW_DISCRIMINATOR;
				continue;
			}
			*is_whole &= !keyword->leads_outside;
			for (int k = 0; k < keyword->nsubschemas; k++)
			{
				if (list_length(nodes) >= MAX_CONJUNCTS)
				{
					*is_whole = false;
					return nodes;
				}
				if (keyword->subschemas[k] != NULL)
					nodes =
						list_append_unique_ptr(nodes, keyword->subschemas[k]);
			}
		}
	}
	return nodes;
}

/* NULL unless the node has the keyword, and no value matches its subschema. */
static const SchemaKeyword *
closing_keyword(const SchemaNode *node, KeywordId id)
{
	const SchemaKeyword *keyword = live_keyword(node, id);

	return keyword != NULL && matches_nothing(keyword->subschemas[0]) ?
			   keyword :
			   NULL;
}

/* Could the property count as evaluated, for the node's own keyword? */
static bool
may_evaluate(const SchemaNode *node, JsonValue name)
{
	bool is_whole;
	List *nodes = gather_in_place(node, true, &is_whole);
	bool may = !is_whole;

	for (int i = 0; !may && i < list_length(nodes); i++)
	{
		const SchemaNode *part = list_nth(nodes, i);

		may = lint_names_property(part, name) ||
			  live_keyword(part, KW_ADDITIONAL_PROPERTIES) != NULL ||
			  (part != node &&
			   live_keyword(part, KW_UNEVALUATED_PROPERTIES) != NULL);
	}
	list_free(nodes);
	return may;
}

static bool
lists_name(const SchemaKeyword *list, JsonValue name)
{
	for (int i = 0; list != NULL && i < json_count(list->value); i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (json_equal(json_child(list->value, i), name))
			return true;
	}
	return false;
}

/* For the subschema of "propertyNames". */
static bool
refuses_name(const SchemaNode *node, JsonValue name)
{
	List *nodes = gather_conjuncts(node);
	bool refuses = false;

	for (int i = 0; !refuses && i < list_length(nodes); i++)
	{
		const SchemaNode *part = list_nth(nodes, i);
		const SchemaKeyword *names = fixed_keyword(part, KW_ENUM);
		const SchemaKeyword *pattern = fixed_keyword(part, KW_PATTERN);

		refuses =
			(names != NULL && !lists_name(names, name)) ||
			(pattern != NULL && !lint_matches(part, pattern->value, name));
	}
	list_free(nodes);
	return refuses;
}

/* The node's keyword that leaves no room for a name, or NULL. */
static const SchemaKeyword *
find_closure(const SchemaNode *node, JsonValue name)
{
	const SchemaKeyword *keyword =
		closing_keyword(node, KW_ADDITIONAL_PROPERTIES);

	if (keyword != NULL && !lint_names_property(node, name))
		return keyword;
	keyword = closing_keyword(node, KW_UNEVALUATED_PROPERTIES);
	if (keyword != NULL && !may_evaluate(node, name))
		return keyword;
	keyword = live_keyword(node, KW_PROPERTY_NAMES);
	return keyword != NULL && refuses_name(keyword->subschemas[0], name) ?
			   keyword :
			   NULL;
}

/* The node's union, if each of its branches is closed to the name; or NULL. */
static const SchemaKeyword *
find_closed_union(const SchemaNode *node, KeywordId id, JsonValue name)
{
	const SchemaKeyword *branches = live_keyword(node, id);
	bool is_closed = branches != NULL && branches->nsubschemas > 0;

	for (int i = 0; is_closed && i < branches->nsubschemas; i++)
	{
		List *parts = gather_conjuncts(branches->subschemas[i]);

		is_closed = false;
		for (int j = 0; !is_closed && j < list_length(parts); j++)
			is_closed = find_closure(list_nth(parts, j), name) != NULL;
		list_free(parts);
	}
	return is_closed ? branches : NULL;
}

static bool
may_close(const SchemaNode *node)
{
	static const KeywordId ids[] = {KW_ADDITIONAL_PROPERTIES,
									KW_UNEVALUATED_PROPERTIES,
									KW_PROPERTY_NAMES, KW_ANY_OF, KW_ONE_OF};

	for (Size i = 0; i < lengthof(ids); i++)
	{
		if (live_keyword(node, ids[i]) != NULL)
			return true;
	}
	return false;
}

/* Does "unsatisfiable" say already that the name is required, and forbidden? */
static bool
is_contradiction(const List *conjuncts, const SchemaKeyword *ban,
				 JsonValue name)
{
	bool is_required = false;
	ListCell *cell;

	foreach(cell, conjuncts)
		is_required |=
			lists_name(fixed_keyword(lfirst(cell), KW_REQUIRED), name);
	return is_required && ban->id == KW_ADDITIONAL_PROPERTIES &&
		   ban->value.kind == KIND_FALSE;
}

/* "other" is one of the conjuncts, which apply wherever the properties do. */
static void
check_declared_names(Lint *lint, const SchemaKeyword *properties,
					 const SchemaNode *other, const List *conjuncts)
{
	for (int i = 0; i < properties->nsubschemas; i++)
	{
		const SchemaNode *property = properties->subschemas[i];
		JsonValue name = json_key(properties->value, i);
		const SchemaKeyword *ban = find_closure(other, name);

		CHECK_FOR_INTERRUPTS();
		if (ban == NULL && list_member_ptr(conjuncts, properties->node))
		{
			ban = find_closed_union(other, KW_ANY_OF, name);
			if (ban == NULL)
				ban = find_closed_union(other, KW_ONE_OF, name);
		}
		if (ban == NULL || property == NULL || matches_nothing(property) ||
			is_contradiction(conjuncts, ban, name) ||
			!lint_is_new_pair(lint, property, NULL))
			continue;
		lint_report_at(lint, property, property->trail, "impossible_property",
					   URGENT,
					   psprintf("property %s is declared, but %s forbids it",
								json_excerpt(name), lint_location(lint, ban)));
	}
}

/* Holds the properties of the node's parts and branches to its conjuncts. */
static void
check_declarations(Lint *lint, const SchemaNode *node, const List *conjuncts)
{
	bool is_whole;
	List *declarers = gather_in_place(node, false, &is_whole);

	for (int i = 0; i < list_length(conjuncts); i++)
	{
		const SchemaNode *other = list_nth(conjuncts, i);

		if (!may_close(other))
			continue;
		for (int j = 0; j < list_length(declarers); j++)
		{
			const SchemaKeyword *properties =
				live_keyword(list_nth(declarers, j), KW_PROPERTIES);

			if (properties != NULL &&
				lint_covers(lint->graph, properties->node) &&
				lint_is_new_pair(lint, properties, other))
				check_declared_names(lint, properties, other, conjuncts);
		}
	}
	list_free(declarers);
}

void
lint_ruled_out(Lint *lint, const SchemaNode *node)
{
	List *conjuncts = gather_conjuncts(node);

	check_enums(lint, conjuncts);
	check_declarations(lint, node, conjuncts);
	list_free(conjuncts);
}
