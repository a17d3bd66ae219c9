/*
 * parse.h
 *		JSON text to values.
 */
#ifndef JSONSCHEMA_PARSE_H
#define JSONSCHEMA_PARSE_H

#include "json/value.h"

extern Jsonb *json_parse(const char *text);
extern char *json_trim_saved_text(const char *text, int length);
extern Jsonb *json_parse_saved_text(const char *text, int length);
extern bool json_is_well_formed(const char *text, int length);

#endif /* JSONSCHEMA_PARSE_H */
