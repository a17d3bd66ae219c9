/*
 * register.h
 *		The rules that every way of registering a schema keeps.
 */
#ifndef JSONSCHEMA_REGISTER_H
#define JSONSCHEMA_REGISTER_H

/* Short enough for an index entry. */
#define MAX_URI_BYTES 2000

extern void check_right_to_register(void);
extern void check_schema_name(const char *name);
extern void check_uri_is_free(const char *uri, const char *name,
							  const char *other_way);

#endif /* JSONSCHEMA_REGISTER_H */
