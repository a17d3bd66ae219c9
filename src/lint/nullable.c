/*
 * nullable.c
 *		The rule for "nullable" beside a schema that keeps null out anyway.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "lint/rules.h"
#include "schema/types.h"

/* Subschemas looked at for one keyword.  It also stops a cycle. */
#define MAX_NULL_SEARCH 100

static bool keyword_bars_null(const SchemaKeyword *keyword, int *visits_left);

/* False if in doubt. */
static bool
node_bars_null(const SchemaNode *node, int *visits_left)
{
	check_stack_depth();
	if (node == NULL || (*visits_left)-- <= 0)
		return false;
	for (int i = 0; i < node->nkeywords; i++)
	{
		const SchemaKeyword *keyword = &node->keywords[i];

		CHECK_FOR_INTERRUPTS();
		if (!schema_keyword_is_ignored(keyword) && !keyword->is_data &&
			!null_bypasses(keyword) && keyword_bars_null(keyword, visits_left))
			return true;
	}
	return node->value.kind == KIND_FALSE;
}

static bool
keyword_bars_null(const SchemaKeyword *keyword, int *visits_left)
{
	bool needs_all = keyword->id == KW_ANY_OF || keyword->id == KW_ONE_OF;

	if (needs_all || keyword_is_conjunction(keyword->id))
	{
		int nbarring = 0;

		for (int i = 0; i < keyword->nsubschemas; i++)
			nbarring += node_bars_null(keyword->subschemas[i], visits_left);
		return needs_all ? nbarring == keyword->nsubschemas : nbarring > 0;
	}
	switch (keyword->id)
	{
		case KW_TYPE:
			return (type_kinds(keyword) & NULLS) == 0;
		case KW_CONST:
			return keyword->value.kind != KIND_NULL;
		case KW_ENUM:
			for (int i = 0; i < json_count(keyword->value); i++)
			{
				CHECK_FOR_INTERRUPTS();
				if (json_child(keyword->value, i).kind == KIND_NULL)
					return false;
			}
			return true;
		default:
			return false;
	}
}

void
lint_nullable(Lint *lint, const SchemaKeyword *keyword)
{
	const char *name = keyword_rows[keyword->id].name;
	int visits_left = MAX_NULL_SEARCH;

	if (!nullable_qualifies(keyword) || schema_keyword_is_ignored(keyword) ||
		!keyword_bars_null(keyword, &visits_left))
		return;
	if (null_bypasses(keyword))
		lint_report(
			lint, keyword, "ineffective_nullable", BY_LENIENCY,
			psprintf(
				"\"%s\" rejects null in spite of \"nullable\"; only keywords => '{lenient}' accepts it",
				name));
	else
		lint_report(
			lint, keyword, "ineffective_nullable", URGENT,
			psprintf(
				"\"%s\" rejects null in spite of \"nullable\"; write \"anyOf\": [{\"%s\": ...}, {\"enum\": [null]}], or use keywords => '{lenient}'",
				name, name));
}
