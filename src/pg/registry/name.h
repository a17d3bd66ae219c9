/*
 * name.h
 *		The names of registered schemas.
 */
#ifndef JSONSCHEMA_NAME_H
#define JSONSCHEMA_NAME_H

/* In place of a version: whichever is the newest. */
#define NEWEST_VERSION (-1)

/* The most that "name@version" can spell. */
#define MAX_VERSION 999999999

extern const char *name_fault(const char *name);
extern char *name_split(const char *text, int *version);

#endif /* JSONSCHEMA_NAME_H */
