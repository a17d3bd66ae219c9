/*
 * defaults.h
 *		Applying "default", "dynamicDefaults" and "transform" to a value.
 */
#ifndef JSONSCHEMA_DEFAULTS_H
#define JSONSCHEMA_DEFAULTS_H

#include "run/program.h"

/* What one call may add.  doc/defaults.md states the same figures. */
#define MAX_DEFAULT_VALUES 1000000
#define MAX_DEFAULT_BYTES (64 * 1024 * 1024)

/* Advances the sequence that "seq" names; "" if it names none. */
typedef int64 (*NextValue)(const char *sequence);

extern Jsonb *apply_defaults(const Program *report_program, JsonValue instance,
							 NextValue next_value);

#endif /* JSONSCHEMA_DEFAULTS_H */
