/*
 * block_names.h
 *		What to call a subschema in a message.
 */
#ifndef JSONSCHEMA_BLOCK_NAMES_H
#define JSONSCHEMA_BLOCK_NAMES_H

#include "run/program.h"

extern char *phrase_keywords(const CodeBlock *block);
extern const CodeBlock *skip_references(const CodeBlock *block);
extern JsonValue find_block_name(const CodeBlock *block);
extern char *phrase_block_name(JsonValue name);

#endif /* JSONSCHEMA_BLOCK_NAMES_H */
