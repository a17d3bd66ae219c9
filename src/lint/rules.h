/*
 * rules.h
 *		What the files of lint's rules share.
 */
#ifndef JSONSCHEMA_LINT_RULES_H
#define JSONSCHEMA_LINT_RULES_H

#include "json/map.h"
#include "lint/lint.h"

typedef struct Lint
{
	const SchemaGraph *graph;
	List *findings;	   /* of LintFinding */
	Map *on_the_way;   /* names in the paths to references' targets */
	Map *compared;	   /* see lint_is_new_pair() */
	Map *appliers;	   /* vacuous.c's, made when first needed */
	Map *conditionals; /* nodes of "if", "then", "else" and "not" so far */
	bool warned_of_annotation; /* once is enough for unasserted formats */
} Lint;

typedef enum Urgency
{
	ON_REQUEST,
	BY_LENIENCY, /* on request too, and "lenient" can change a verdict here */
	URGENT
} Urgency;

/* Subschemas that a rule looks at together. */
#define MAX_CONJUNCTS 32

static inline List *
gather_conjuncts(const SchemaNode *node)
{
	return schema_conjuncts(node, MAX_CONJUNCTS);
}

static inline bool
applies_in_place(KeywordId id)
{
	return keyword_is_conjunction(id) || id == KW_ANY_OF || id == KW_ONE_OF ||
		   id == KW_THEN || id == KW_ELSE || id == KW_DEPENDENCIES ||
		   id == KW_DEPENDENT_SCHEMAS;
}

/* NULL if the node lacks the keyword, or it is ignored beside a $ref. */
static inline const SchemaKeyword *
live_keyword(const SchemaNode *node, KeywordId id)
{
	return node->is_only_ref ? NULL : schema_keyword(node, id);
}

/* NULL too if the keyword takes its value from $data. */
static inline const SchemaKeyword *
fixed_keyword(const SchemaNode *node, KeywordId id)
{
	const SchemaKeyword *keyword = live_keyword(node, id);

	return keyword != NULL && !keyword->is_data ? keyword : NULL;
}

/* lint.c */
extern void lint_report(Lint *lint, const SchemaKeyword *keyword,
						const char *rule, Urgency urgency, const char *message);
extern void lint_report_at(Lint *lint, const SchemaNode *node,
						   const JsonTrail *trail, const char *rule,
						   Urgency urgency, const char *message);
extern bool lint_covers(const SchemaGraph *graph, const SchemaNode *node);
extern char *lint_location(const Lint *lint, const SchemaKeyword *keyword);
extern bool lint_affects_verdict(KeywordId id);
extern bool lint_is_new_pair(Lint *lint, const void *a, const void *b);

/* spelling.c */
extern const char *nearest_name(JsonValue word, const char *(*name_at)(int) );

/* The rules, in unknown.c, effects.c and contradictions.c. */
extern void lint_unknown_keyword(Lint *lint, const SchemaKeyword *keyword);
extern bool lint_is_string_format(const SchemaKeyword *keyword);
extern void lint_format(Lint *lint, const SchemaKeyword *keyword);
extern void lint_effect(Lint *lint, const SchemaKeyword *keyword);
extern void lint_contradictions(Lint *lint, const SchemaNode *node);

/* contradictions.c, for ruled_out.c */
extern bool lint_has_type(JsonValue value, int kinds);
extern bool lint_matches(const SchemaNode *node, JsonValue pattern,
						 JsonValue name);
extern bool lint_names_property(const SchemaNode *node, JsonValue name);

/* ruled_out.c */
extern void lint_ruled_out(Lint *lint, const SchemaNode *node);

/* flaws.c and foreign.c */
extern void lint_flaws(Lint *lint, const SchemaKeyword *keyword);
extern void lint_foreign_document(Lint *lint);

/* vacuous.c */
extern void lint_condition(Lint *lint, const SchemaKeyword *keyword);

/* nullable.c */
extern void lint_nullable(Lint *lint, const SchemaKeyword *keyword);

/* patterns.c */
extern void lint_patterns(Lint *lint, const SchemaKeyword *keyword);

#endif /* JSONSCHEMA_LINT_RULES_H */
