/*
 * shape_standard.h
 *		The checks that shape.c's table names for the drafts' own keywords.
 */
#ifndef JSONSCHEMA_SHAPE_STANDARD_H
#define JSONSCHEMA_SHAPE_STANDARD_H

#include "schema/shape.h"

extern ValueCheck standard_check_anchor;
extern ValueCheck standard_check_bound_flag;
extern ValueCheck standard_check_count;
extern ValueCheck standard_check_dependency;
extern ValueCheck standard_check_enum;
extern ValueCheck standard_check_flag;
extern ValueCheck standard_check_format;
extern ValueCheck standard_check_id;
extern ValueCheck standard_check_names;
extern ValueCheck standard_check_pattern;
extern ValueCheck standard_check_pattern_key;
extern ValueCheck standard_check_positive;
extern ValueCheck standard_check_schemas;
extern ValueCheck standard_check_type_item;
extern ValueCheck standard_check_types;

#endif /* JSONSCHEMA_SHAPE_STANDARD_H */
