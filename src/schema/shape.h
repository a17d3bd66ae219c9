/*
 * shape.h
 *		Checking that a keyword's value is what the keyword takes.
 */
#ifndef JSONSCHEMA_SHAPE_H
#define JSONSCHEMA_SHAPE_H

#include "schema/graph.h"

#define QUOTE_NULL_HINT                                                        \
	"Put the type's name in quotes, as \"null\", in YAML too."

typedef enum SubschemaLayout
{
	NO_SUBSCHEMAS,
	VALUE_IS_SUBSCHEMA,
	CHILDREN_ARE_SUBSCHEMAS
} SubschemaLayout;

extern void shape_choose_row(SchemaKeyword *keyword, JsonValue name);
extern void shape_check(const SchemaKeyword *keyword);
extern void shape_check_schema(const SchemaDocument *document,
							   const JsonTrail *trail, JsonValue value,
							   const Dialect *dialect);
extern bool shape_fits(KeywordId id, JsonValue value);
extern SubschemaLayout shape_layout(KeywordId id);
extern int shape_other_children(KeywordId id);

/* For the checks in shape_standard.c and shape_ajv.c. */
typedef void ValueCheck(const SchemaKeyword *keyword, const JsonTrail *trail,
						JsonValue value);

extern void shape_refuse(const SchemaKeyword *keyword, const JsonTrail *trail,
						 const char *expected, JsonValue found)
	__attribute__((noreturn));
extern void shape_refuse_keyword(const SchemaKeyword *keyword)
	__attribute__((noreturn));
extern void shape_refuse_with_hint(const SchemaDocument *document,
								   const JsonTrail *trail, const char *expected,
								   JsonValue found, const char *hint)
	__attribute__((noreturn));
extern void shape_check_children(const SchemaKeyword *keyword,
								 const JsonTrail *trail, JsonValue container,
								 ValueCheck *check);
extern void shape_check_string(const SchemaKeyword *keyword,
							   const JsonTrail *trail, JsonValue value);
extern void shape_check_regex(const SchemaKeyword *keyword,
							  const JsonTrail *trail, JsonValue pattern,
							  int flags);
extern void shape_require_sibling(const SchemaKeyword *keyword, KeywordId id);

#endif /* JSONSCHEMA_SHAPE_H */
