/*
 * output.h
 *		The specification's output formats.
 */
#ifndef JSONSCHEMA_OUTPUT_H
#define JSONSCHEMA_OUTPUT_H

#include "run/program.h"

typedef enum OutputLayout
{
	OUTPUT_BASIC,
	OUTPUT_DETAILED
} OutputLayout;

/* JSON text.  The verdict is that of the program, which is one for reports. */
extern char *write_output(const Program *program, JsonValue instance,
						  OutputLayout layout);

#endif /* JSONSCHEMA_OUTPUT_H */
