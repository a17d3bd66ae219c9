/*
 * extension.h
 *		Finding the extension's own objects, whatever the search path.
 */
#ifndef JSONSCHEMA_EXTENSION_H
#define JSONSCHEMA_EXTENSION_H

extern Oid extension_namespace(void);
extern Oid extension_relation(const char *name);
extern Oid extension_type(void);
extern Oid extension_function(const char *name, int nargs, const Oid *types);
extern char *extension_qualify(const char *name);

#endif /* JSONSCHEMA_EXTENSION_H */
