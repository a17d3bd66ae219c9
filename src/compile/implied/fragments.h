/*
 * fragments.h
 *		Lists of JSON texts, of which a value is known to contain one.
 */
#ifndef JSONSCHEMA_IMPLIED_FRAGMENTS_H
#define JSONSCHEMA_IMPLIED_FRAGMENTS_H

#include "json/value.h"
#include "nodes/pg_list.h"

/* Each fragment is one more search of the index. */
#define MAX_FRAGMENTS 16
#define MAX_FRAGMENT_BYTES 4096

extern List *fragments_of_value(JsonValue value, int *fuel);
extern List *fragments_unite(List *a, const List *b);
extern List *fragments_add_child(List *insides, JsonValue key,
								 const List *child, int *fuel);
extern List *fragments_enclose(const List *insides, JsonKind kind);

#endif /* JSONSCHEMA_IMPLIED_FRAGMENTS_H */
