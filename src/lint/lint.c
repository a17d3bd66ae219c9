/*
 * lint.c
 *		Running the rules over each subschema that the user wrote.
 *
 * A rule speaks only when it is sure of the fact that it states.  A finding is
 * urgent if the schema most likely gives verdicts that its author did not mean.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "lint/rules.h"

static char *
locate_in_node(const Lint *lint, const SchemaNode *node, const JsonTrail *trail)
{
	const SchemaDocument *document = node->resource->document;
	StringInfoData pointer;

	if (document != lint->graph->root->resource->document)
		return schema_location(document, trail);
	initStringInfo(&pointer);
	json_trail_append(&pointer, trail, lint->graph->root->trail);
	return repalloc(pointer.data, pointer.len + 1);
}

char *
lint_location(const Lint *lint, const SchemaKeyword *keyword)
{
	return locate_in_node(lint, keyword->node, &keyword->trail);
}

/* "trail" is that of the node, or of one of its keywords. */
void
lint_report_at(Lint *lint, const SchemaNode *node, const JsonTrail *trail,
			   const char *rule, Urgency urgency, const char *message)
{
	LintFinding *finding;

	if (list_length(lint->findings) >= MAX_LINT_FINDINGS)
		return;
	finding = palloc(sizeof(LintFinding));
	*finding = (LintFinding){node,
							 locate_in_node(lint, node, trail),
							 rule,
							 message,
							 urgency == URGENT,
							 urgency == BY_LENIENCY};
	lint->findings = lappend(lint->findings, finding);
}

void
lint_report(Lint *lint, const SchemaKeyword *keyword, const char *rule,
			Urgency urgency, const char *message)
{
	lint_report_at(lint, keyword->node, &keyword->trail, rule, urgency,
				   message);
}

/*
 * Documents that are built in, or were registered on their own, are left out.
 */
bool
lint_covers(const SchemaGraph *graph, const SchemaNode *node)
{
	const SchemaDocument *document = node->resource->document;

	return document == graph->root->resource->document ||
		   document->origin == NULL;
}

/* Would a document be judged differently if the keyword were passed over? */
bool
lint_affects_verdict(KeywordId id)
{
	int vocabulary = keyword_rows[id].vocabulary;

	if (vocabulary == VOCAB_CORE)
		return keyword_rows[id].shape == SHAPE_REFERENCE;
	return vocabulary != VOCAB_META_DATA && vocabulary != VOCAB_CONTENT;
}

/* True the first time only.  Many schemas can bring the same two together. */
bool
lint_is_new_pair(Lint *lint, const void *a, const void *b)
{
	const void *pair[] = {a, b};

	if (map_get(lint->compared, pair, sizeof(pair)) != NULL)
		return false;
	map_put(lint->compared, memcpy(palloc(sizeof(pair)), pair, sizeof(pair)),
			sizeof(pair), lint);
	return true;
}

/* Notes the members that references reach into, such as "components". */
static void
note_ways_to_targets(Lint *lint)
{
	ListCell *cell;

	foreach(cell, lint->graph->references)
	{
		const SchemaKeyword *reference = lfirst(cell);
		const SchemaNode *target = reference->subschemas[0];

		CHECK_FOR_INTERRUPTS();
		for (const JsonTrail *trail = target != NULL ? target->trail : NULL;
			 trail != NULL; trail = trail->up)
		{
			if (trail->key != NULL)
				map_put(lint->on_the_way, trail->key, trail->length, lint);
		}
	}
}

static void
note_conditional(Lint *lint, const SchemaKeyword *keyword)
{
	KeywordId id = keyword->id;

	if ((id == KW_IF || id == KW_THEN || id == KW_ELSE || id == KW_NOT) &&
		keyword->nsubschemas == 1)
		map_put(lint->conditionals, keyword->subschemas, sizeof(SchemaNode *),
				lint);
}

static void
lint_node(Lint *lint, const SchemaNode *node)
{
	for (int i = 0; i < node->nkeywords; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (dialect_is_lenient(&node->resource->dialect))
			lint_flaws(lint, &node->keywords[i]);
		if (node->keywords[i].id == KW_UNKNOWN)
			lint_unknown_keyword(lint, &node->keywords[i]);
		else
			lint_effect(lint, &node->keywords[i]);
		lint_nullable(lint, &node->keywords[i]);
		lint_patterns(lint, &node->keywords[i]);
		note_conditional(lint, &node->keywords[i]);
	}
	if (!node->is_only_ref)
	{
		lint_contradictions(lint, node);
		lint_ruled_out(lint, node);
	}
}

/* Returns a list of LintFinding, a subschema's before those of its children. */
List *
schema_lint(const SchemaGraph *graph)
{
	Lint lint = {.graph = graph,
				 .on_the_way = map_create(),
				 .compared = map_create(),
				 .conditionals = map_create()};
	ListCell *cell;

	note_ways_to_targets(&lint);
	lint_foreign_document(&lint);
	foreach(cell, graph->nodes)
	{
		const SchemaNode *node = lfirst(cell);

		if (list_length(lint.findings) >= MAX_LINT_FINDINGS)
			break;
		if (lint_covers(graph, node))
			lint_node(&lint, node);
	}
	return lint.findings;
}
