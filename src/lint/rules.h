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
	Map *compared;	   /* pairs of "required" and a node beside it */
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
	return schema_conjuncts(node, (ConjunctScope){.max_nodes = MAX_CONJUNCTS});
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

/* spelling.c */
extern const char *nearest_name(JsonValue word, const char *(*name_at)(int) );

/* The rules, in unknown.c, effects.c and contradictions.c. */
extern void lint_unknown_keyword(Lint *lint, const SchemaKeyword *keyword);
extern bool lint_is_string_format(const SchemaKeyword *keyword);
extern void lint_format(Lint *lint, const SchemaKeyword *keyword);
extern void lint_effect(Lint *lint, const SchemaKeyword *keyword);
extern void lint_contradictions(Lint *lint, const SchemaNode *node);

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
