/*
 * repair.h
 *		Changing a document as its schema says: defaults, transforms and repair.
 *
 * Both functions return a palloc'd document, or NULL if they change nothing.
 */
#ifndef JSONSCHEMA_REPAIR_H
#define JSONSCHEMA_REPAIR_H

#include "run/program.h"

/* What one call may add.  doc/reference/limits.md states the same figures. */
#define MAX_DEFAULT_VALUES 1000000
#define MAX_DEFAULT_BYTES (64 * 1024 * 1024)

/* What a repair may do: the bits of the SQL argument "steps". */
typedef enum Remedy
{
	REMEDY_COERCE = 1 << 0,
	REMEDY_DEFAULTS = 1 << 1,
	REMEDY_DROP_NULLS = 1 << 2,
	REMEDY_DROP_UNKNOWN = 1 << 3,
	REMEDY_FILL = 1 << 4,
	REMEDY_BLANKS = 1 << 5
} Remedy;

/* Advances the sequence that "seq" names; "" if it names none. */
typedef int64 (*NextValue)(const char *sequence);

extern Jsonb *apply_defaults(const Program *report_program, JsonValue instance,
							 bool enters_branches, NextValue next_value);

/* The result may be only partly mended, so the caller must validate it. */
extern Jsonb *apply_remedies(const Program *report_program, JsonValue instance,
							 int remedies);

/* lossless.c */
extern Jsonb *parse_without_loss(const char *text);
extern bool text_repeats_key(const char *text);

#endif /* JSONSCHEMA_REPAIR_H */
