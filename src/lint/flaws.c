/*
 * flaws.c
 *		Rules for what the keyword set "lenient" let through.
 *
 * The user asked for that reading, so none of these findings is urgent.
 */
#include "postgres.h"

#include "json/print.h"
#include "miscadmin.h"
#include "lint/rules.h"
#include "schema/lenient.h"
#include "schema/shape.h"

static void
report_tolerated(Lint *lint, const SchemaKeyword *keyword, const char *flaw)
{
	lint_report(lint, keyword, "tolerated_flaw", ON_REQUEST,
				psprintf("%s; only keywords => '{lenient}' allows this", flaw));
}

static bool
has_boolean_schema(const SchemaKeyword *keyword)
{
	Shape shape = keyword_rows[keyword->id].shape;

	if (shape == SHAPE_SCHEMA_OR_FLAG || shape == SHAPE_REFERENCE)
		return false;
	for (int i = 0; i < keyword->nsubschemas; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (keyword->subschemas[i] != NULL &&
			keyword->subschemas[i]->value.kind != KIND_OBJECT)
			return true;
	}
	return false;
}

/* What would have been refused in a known keyword's value, or NULL. */
static const char *
find_flaw(const SchemaKeyword *keyword)
{
	const SchemaNode *node = keyword->node;
	Shape shape = keyword_rows[keyword->id].shape;
	SchemaKeyword copy = *keyword;

	if ((shape == SHAPE_ID || shape == SHAPE_ANCHOR) && node->repeats_a_uri)
		return psprintf("another schema has the identifier %s",
						json_excerpt(keyword->value));
	if (node->resource->dialect.draft <= DRAFT_04 &&
		has_boolean_schema(keyword))
		return "a boolean is a schema only from draft-06 on";

	/* A stored schema was linked without the checks that note a flaw. */
	shape_check(&copy);
	return copy.flaw;
}

void
lint_flaws(Lint *lint, const SchemaKeyword *keyword)
{
	const Dialect *dialect = &keyword->node->resource->dialect;
	JsonValue name = json_trail_key(&keyword->trail);
	const char *flaw;

	if (keyword->id == KW_UNKNOWN)
	{
		if (lenient_passes_over(name) &&
			keyword_is_active(keyword_first_row(name), dialect))
			report_tolerated(lint, keyword,
							 psprintf("%s cannot be %s", json_excerpt(name),
									  json_excerpt(keyword->value)));
		return;
	}

	flaw = find_flaw(keyword);
	if (flaw != NULL)
		report_tolerated(lint, keyword, flaw);
	if (!keyword_is_active(keyword->id, dialect) &&
		(lint_affects_verdict(keyword->id) ||
		 (keyword->id == KW_ID && keyword->node != lint->graph->root) ||
		 keyword_rows[keyword->id].shape == SHAPE_ANCHOR))
		lint_report(
			lint, keyword, "other_draft",
			lint_affects_verdict(keyword->id) ? BY_LENIENCY : ON_REQUEST,
			psprintf(
				"%s has no such %s; only keywords => '{lenient}' applies it",
				dialect_name(dialect), json_excerpt(name)));
	else if (dialect->draft <= DRAFT_07 && keyword->id != KW_REF &&
			 keyword->id != KW_REQUIRED_FLAG && keyword->id != KW_NULLABLE &&
			 lint_affects_verdict(keyword->id) &&
			 schema_keyword(keyword->node, KW_REF) != NULL)
		lint_report(
			lint, keyword, "ignored_ref_sibling", BY_LENIENCY,
			psprintf(
				"%s ignores %s beside \"$ref\"; only keywords => '{lenient}' applies it",
				dialect_name(dialect), json_excerpt(name)));
}
