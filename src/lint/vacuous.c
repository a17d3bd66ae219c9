/*
 * vacuous.c
 *		The rule for an "if" that tests a property without requiring it.
 *
 * "properties" passes an object that lacks the property, so such an "if" holds,
 * and its "then" applies.  That is no matter where the property is required
 * anyway, so we first gather the hosts: the subschemas that apply to the value
 * whenever the "if" does.
 */
#include "postgres.h"

#include "json/equal.h"
#include "json/print.h"
#include "miscadmin.h"
#include "lint/rules.h"

#define MAX_HOSTS 64

/* Each "if" searches its hosts' lists, so a longer one is taken to have all. */
#define MAX_REQUIRED_READ 256

/* This also bounds the recursion. */
#define MAX_TESTS_READ 16

typedef struct ConditionCheck
{
	Lint *lint;
	const SchemaKeyword *keyword; /* the "if" */
	int tests_left;
	List *present; /* JsonTrails of keys without which it is not reached */
} ConditionCheck;

/* From each node to the keywords that apply it to their own value. */
static Map *
map_appliers(const SchemaGraph *graph)
{
	Map *appliers = map_create();
	ListCell *cell;

	foreach(cell, graph->nodes)
	{
		const SchemaNode *node = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < node->nkeywords; i++)
		{
			SchemaKeyword *keyword = &node->keywords[i];

			for (int j = 0;
				 applies_in_place(keyword->id) && j < keyword->nsubschemas; j++)
			{
				SchemaNode **key = &keyword->subschemas[j];

				map_put(appliers, key, sizeof(*key),
						lappend(map_get(appliers, key, sizeof(*key)), keyword));
			}
		}
	}
	return appliers;
}

/*
 * The key that an object must have for the keyword to apply the node, or NULL.
 */
static const JsonTrail *
find_needed_key(const SchemaKeyword *applier, const SchemaNode *node)
{
	const SchemaNode *test = schema_subschema(applier->node, KW_IF);
	const SchemaKeyword *properties;

	if (applier->id == KW_DEPENDENCIES || applier->id == KW_DEPENDENT_SCHEMAS)
		return node->trail;
	if (applier->id != KW_ELSE || test == NULL || test->nkeywords != 1)
		return NULL;
	properties = live_keyword(test, KW_PROPERTIES);
	return properties != NULL && properties->nsubschemas == 1 ?
			   properties->subschemas[0]->trail :
			   NULL;
}

/* To be safe, what any one user of a definition requires counts as required. */
static List *
gather_hosts(ConditionCheck *check)
{
	List *above = list_make1(check->keyword->node);
	List *hosts = NIL;
	Lint *lint = check->lint;

	if (lint->appliers == NULL)
		lint->appliers = map_appliers(lint->graph);
	for (int i = 0; i < list_length(above); i++)
	{
		const SchemaNode *node = list_nth(above, i);
		const List *appliers = map_get(lint->appliers, &node, sizeof(node));

		hosts = list_concat(hosts, gather_conjuncts(node));
		for (int j = 0; j < Min(list_length(appliers), MAX_HOSTS) &&
						list_length(above) < MAX_HOSTS;
			 j++)
		{
			const SchemaKeyword *applier = list_nth(appliers, j);
			const SchemaNode *test = schema_subschema(applier->node, KW_IF);
			const JsonTrail *key = find_needed_key(applier, node);

			above = list_append_unique_ptr(above, applier->node);
			if (applier->id == KW_THEN && test != NULL)
				hosts = list_concat(hosts, gather_conjuncts(test));
			if (key != NULL)
				check->present =
					lappend(check->present, unconstify(JsonTrail *, key));
		}
	}
	return list_truncate(hosts, MAX_HOSTS * 4);
}

/* The subschemas that the nodes give a property, with their conjuncts. */
static List *
gather_for_property(const List *nodes, JsonValue name)
{
	List *found = NIL;

	for (int i = 0; i < list_length(nodes) && list_length(found) < MAX_HOSTS;
		 i++)
	{
		const SchemaKeyword *properties =
			live_keyword(list_nth(nodes, i), KW_PROPERTIES);
		int index =
			properties != NULL ?
				json_find_key(properties->value, name.data, (int) name.size) :
				-1;

		if (index >= 0)
			found = list_concat(
				found, gather_conjuncts(properties->subschemas[index]));
	}
	return found;
}

static bool
has_keyword(const List *nodes, KeywordId id)
{
	for (int i = 0; i < list_length(nodes); i++)
	{
		if (schema_keyword(list_nth(nodes, i), id) != NULL)
			return true;
	}
	return false;
}

static bool
is_plainly_required(const List *nodes, JsonValue name)
{
	for (int i = 0; i < list_length(nodes); i++)
	{
		const SchemaNode *node = list_nth(nodes, i);
		const SchemaKeyword *required = live_keyword(node, KW_REQUIRED);

		if (schema_flag(node, KW_ALL_REQUIRED) &&
			json_has_key(schema_keyword(node, KW_PROPERTIES)->value, name))
			return true;
		if (required == NULL || required->is_data)
			continue;
		if (json_count(required->value) > MAX_REQUIRED_READ)
			return true;
		for (int j = 0; j < json_count(required->value); j++)
		{
			CHECK_FOR_INTERRUPTS();
			if (json_equal(json_child(required->value, j), name))
				return true;
		}
	}
	return false;
}

static bool
is_required_by_all(const SchemaKeyword *branches, JsonValue name)
{
	bool is_required = branches != NULL && branches->nsubschemas <= MAX_HOSTS;

	for (int i = 0; is_required && i < branches->nsubschemas; i++)
	{
		List *conjuncts = gather_conjuncts(branches->subschemas[i]);

		CHECK_FOR_INTERRUPTS();
		is_required = is_plainly_required(conjuncts, name);
		list_free(conjuncts);
	}
	return is_required;
}

static bool
is_required_by(const List *nodes, JsonValue name)
{
	for (int i = 0; i < list_length(nodes); i++)
	{
		const SchemaNode *node = list_nth(nodes, i);

		if (is_required_by_all(live_keyword(node, KW_ANY_OF), name) ||
			is_required_by_all(live_keyword(node, KW_ONE_OF), name))
			return true;
	}
	return is_plainly_required(nodes, name);
}

static bool
is_known_present(const ConditionCheck *check, JsonValue name)
{
	for (int i = 0; i < list_length(check->present); i++)
	{
		if (json_equal(json_trail_key(list_nth(check->present, i)), name))
			return true;
	}
	return false;
}

/* {"not": {}} and false test for absence, which is then what was meant. */
static bool
tests_a_value(const SchemaNode *node)
{
	check_stack_depth();
	for (int i = 0; i < node->nkeywords; i++)
	{
		const SchemaKeyword *keyword = &node->keywords[i];

		if (keyword->id == KW_NOT ? tests_a_value(keyword->subschemas[0]) :
									lint_affects_verdict(keyword->id))
			return true;
	}
	return false;
}

static bool
lists_null(const SchemaNode *test)
{
	const SchemaKeyword *values = schema_keyword(test, KW_ENUM);

	for (int i = 0;
		 values != NULL && !values->is_data && i < json_count(values->value);
		 i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (json_child(values->value, i).kind == KIND_NULL)
			return true;
	}
	return false;
}

/*
 * A default or a null says that the author thought of absence.  With no "then",
 * or one that requires the property, an object that lacks it is none the worse.
 */
static bool
is_likely_mistake(const ConditionCheck *check, const SchemaNode *test,
				  const List *members, JsonValue name)
{
	const SchemaNode *then = schema_subschema(check->keyword->node, KW_THEN);

	return !has_keyword(members, KW_DEFAULT) && !lists_null(test) &&
		   then != NULL && !is_required_by(gather_conjuncts(then), name);
}

static void check_test(ConditionCheck *check, const SchemaNode *test,
					   const List *hosts, const char *prefix);

static void
check_property(ConditionCheck *check, const SchemaNode *test, const List *hosts,
			   const char *prefix, JsonValue name)
{
	char *path = psprintf("%s%s", prefix, json_excerpt(name));
	List *members = gather_for_property(hosts, name);

	if (!tests_a_value(test))
		return;
	if (is_required_by(hosts, name) ||
		(prefix[0] == '\0' && is_known_present(check, name)) ||
		schema_flag(test, KW_REQUIRED_FLAG))
		check_test(check, test, members, psprintf("%s.", path));
	else
		lint_report(
			check->lint, check->keyword, "unrequired_in_if",
			is_likely_mistake(check, test, members, name) ? URGENT : ON_REQUEST,
			psprintf(
				"\"if\" tests property %s without requiring it, so an object that lacks it passes the test; add it to \"required\" there",
				path));
}

static void
check_test(ConditionCheck *check, const SchemaNode *test, const List *hosts,
		   const char *prefix)
{
	List *parts;
	ListCell *cell;

	if (check->tests_left-- <= 0)
		return;
	parts = gather_conjuncts(test);
	hosts = list_concat_copy(parts, hosts);
	foreach(cell, parts)
	{
		const SchemaKeyword *properties =
			live_keyword(lfirst(cell), KW_PROPERTIES);
		const SchemaKeyword *any = live_keyword(lfirst(cell), KW_ANY_OF);

		for (int i = 0; properties != NULL &&
						i < Min(properties->nsubschemas, MAX_TESTS_READ);
			 i++)
			check_property(check, properties->subschemas[i], hosts, prefix,
						   json_key(properties->value, i));
		for (int i = 0; any != NULL && i < any->nsubschemas; i++)
			check_test(check, any->subschemas[i], hosts, prefix);
	}
}

void
lint_condition(Lint *lint, const SchemaKeyword *keyword)
{
	ConditionCheck check = {lint, keyword, MAX_TESTS_READ, NIL};

	check_test(&check, keyword->subschemas[0], gather_hosts(&check), "");
}
