/*
 * assertions.h
 *		What reports need to know of why an assertion failed.
 */
#ifndef JSONSCHEMA_ASSERTIONS_H
#define JSONSCHEMA_ASSERTIONS_H

#include "run/program.h"

extern int count_present(const JsonSet *names, JsonValue object);
extern bool find_repeated_property(JsonValue array, JsonValue key, int *first,
								   int *second);

#endif /* JSONSCHEMA_ASSERTIONS_H */
