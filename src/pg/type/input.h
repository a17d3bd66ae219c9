/*
 * input.h
 *		From the type's text form to a value.
 */
#ifndef JSONSCHEMA_INPUT_H
#define JSONSCHEMA_INPUT_H

#include "nodes/nodes.h"
#include "pg/type/stored.h"

extern SchemaBundle *bundle_from_output(const char *text);
extern Jsonschema *schema_from_text(FmgrInfo *call_site, const char *text);
extern Jsonschema *schema_from_text_softly(FmgrInfo *call_site,
										   const char *text, Node *soft_errors);

#endif /* JSONSCHEMA_INPUT_H */
