/*
 * input.h
 *		From the type's text form to a value.
 */
#ifndef JSONSCHEMA_INPUT_H
#define JSONSCHEMA_INPUT_H

#include "pg/type/stored.h"

extern Jsonschema *schema_from_text(FmgrInfo *call_site, const char *text);

#endif /* JSONSCHEMA_INPUT_H */
