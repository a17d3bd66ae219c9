/*
 * exporter.h
 *		What the files that write an export share.
 */
#ifndef JSONSCHEMA_EXPORTER_H
#define JSONSCHEMA_EXPORTER_H

#include "json/build.h"
#include "schema/scope.h"

#define DEFS_PREFIX "#/$defs/"

typedef struct Exporter
{
	const SchemaGraph *graph;
	ScopeTable scopes;
	Map *targets;	   /* of references, by the address of their JSON */
	Map *booleans;	   /* the first target at each location that is one */
	Map *known;		   /* each Definition, by its key */
	List *definitions; /* the root, and then $defs; also the work list */
	Map *names;		   /* to their NameUse */
	List *losses;	   /* of Loss */
	int nwritten;	   /* subschemas */
	int unevaluated;   /* the kinds that some unevaluated* applies to */
} Exporter;

/* A subschema as one dynamic scope sees it. */
typedef struct Original
{
	const SchemaNode *node;
	DynamicScope scope;
	const SchemaKeyword *left_out; /* see union_of_subtypes() */
} Original;

/* The schema object that is being written for one. */
typedef struct Rendition
{
	Exporter *exporter;
	Original from;
	List *members;	 /* of JsonPair */
	List *conjuncts; /* of JsonPair with no key, for "allOf" */
	List *required;	 /* likewise */
} Rendition;

/* What 2020-12 cannot say.  export.c has the words. */
typedef enum LossKind
{
	LOSS_DATA,
	LOSS_KEYWORD,
	LOSS_INTEGER,
	LOSS_CASE,
	LOSS_CONTENT,
	LOSS_OLD_FORMAT,
	LOSS_INERT, /* changes no verdict, so it draws only a notice */
	LOSS_FORMAT,
	LOSS_MIXED_FORMATS
} LossKind;

/* OBJECT_OF({"not", schema}) is {"not": schema}.  Absent values are skipped. */
typedef struct NamedValue
{
	const char *name;
	JsonValue value;
} NamedValue;

#define OBJECT_OF(...) object_of_named((NamedValue[]){__VA_ARGS__, {0}})
#define EMPTY_SCHEMA object_of_pairs(NIL)

static inline JsonValue
string_of(const char *text)
{
	return json_make_string(text, strlen(text));
}

static inline bool
is_reference_target(const Exporter *exporter, JsonValue value)
{
	return value.kind == KIND_OBJECT &&
		   map_get(exporter->targets, &value.data, sizeof(char *)) != NULL;
}

/* rendition.c */
extern List *with_pair(List *pairs, JsonValue key, JsonValue value);
extern List *with_item(List *items, JsonValue value);
extern JsonValue object_of_pairs(const List *pairs);
extern JsonValue object_of_named(const NamedValue *members);
extern JsonValue array_of_items(const List *items);
extern JsonValue without_repeats(JsonValue array);
extern void put_keyword(Rendition *out, const char *name, JsonValue value);
extern void put_conjunct(Rendition *out, JsonValue schema);
extern JsonValue unseen_by_unevaluated(const Rendition *out, int kinds,
									   JsonValue schema);
extern JsonValue finish_rendition(Rendition *out);

/* export.c */
extern JsonValue export_subschema(const Rendition *parent,
								  const SchemaNode *node);
extern JsonValue export_reference(const Rendition *out,
								  const SchemaKeyword *reference);
extern void note_loss(const Rendition *out, const SchemaKeyword *keyword,
					  LossKind kind);

/* respell.c */
extern void respell_keyword(Rendition *out, const SchemaKeyword *keyword);

/* respell_values.c */
extern void respell_type(Rendition *out, const SchemaKeyword *keyword);
extern void respell_bound(Rendition *out, const SchemaKeyword *keyword);
extern JsonValue respell_pattern(const Rendition *out,
								 const SchemaKeyword *keyword,
								 JsonValue pattern);
extern void respell_format(Rendition *out, const SchemaKeyword *keyword);
extern void respell_content(Rendition *out, const SchemaKeyword *keyword);
extern void respell_inert(Rendition *out, const SchemaKeyword *keyword);

/* respell_ajv.c */
extern void respell_presence(Rendition *out, const SchemaKeyword *keyword);
extern void respell_deep(Rendition *out, const SchemaKeyword *keyword);
extern void respell_select(Rendition *out, const SchemaKeyword *keyword);

#endif /* JSONSCHEMA_EXPORTER_H */
