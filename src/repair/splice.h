/*
 * splice.h
 *		Copying a container, with some children replaced, dropped or added.
 */
#ifndef JSONSCHEMA_SPLICE_H
#define JSONSCHEMA_SPLICE_H

#include "json/build.h"

/* The values that it is given must last until it is finished. */
typedef struct Splice
{
	JsonValue container;
	JsonPair *parts; /* the children; NULL until one changes */
	int count;		 /* of the parts */
	int capacity;
} Splice;

extern void splice_replace(Splice *splice, int index, JsonValue value);
extern void splice_add(Splice *splice, JsonValue key, JsonValue value);
extern JsonValue splice_finish(Splice *splice);

static inline Splice
splice_begin(JsonValue container)
{
	return (Splice){.container = container};
}

static inline bool
splice_has_changes(const Splice *splice)
{
	return splice->parts != NULL;
}

#endif /* JSONSCHEMA_SPLICE_H */
