/*
 * output.h
 *		The specification's output formats.
 */
#ifndef JSONSCHEMA_OUTPUT_H
#define JSONSCHEMA_OUTPUT_H

#include "run/program.h"

/*
 * doc/reference/limits.md states this limit.  Parsing the text into jsonb
 * briefly takes ten times as much memory.
 */
#define MAX_OUTPUT_MEGABYTES 32
#define MAX_OUTPUT_BYTES (MAX_OUTPUT_MEGABYTES * 1024 * 1024)

typedef enum OutputLayout
{
	OUTPUT_BASIC,
	OUTPUT_DETAILED
} OutputLayout;

extern void check_output_size(const StringInfoData *text, const char *hint);

/* JSON text.  The verdict is that of the program, which is one for reports. */
extern char *write_output(const Program *program, JsonValue instance,
						  OutputLayout layout);

#endif /* JSONSCHEMA_OUTPUT_H */
