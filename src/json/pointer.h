/*
 * pointer.h
 *		JSON Pointers (RFC 6901): following them, and writing them.
 */
#ifndef JSONSCHEMA_POINTER_H
#define JSONSCHEMA_POINTER_H

#include "json/value.h"
#include "lib/stringinfo.h"

/*
 * A location, as a chain of tokens from the last back to the first.  The root
 * is NULL.  Locations share their beginnings, and cost no text until asked.
 */
typedef struct JsonTrail
{
	const struct JsonTrail *up;
	const char *key; /* unescaped and unterminated; NULL for an array index */
	int length;		 /* of the key */
	int index;		 /* position in the container */
} JsonTrail;

/* Reads the tokens of a pointer that is known to be valid. */
typedef struct JsonPointerReader
{
	const char *next;
	const char *end;
	const char *token; /* unescaped; a palloc'd copy if that changed it */
	int length;		   /* of the token */
} JsonPointerReader;

extern bool json_pointer_is_valid(const char *pointer, int length);
extern JsonPointerReader json_pointer_reader(const char *pointer, int length);
extern bool json_pointer_read(JsonPointerReader *reader);
extern int json_pointer_index(const char *token, int length);
extern JsonValue json_pointer_step(JsonValue value, const char *token,
								   int length);
extern JsonValue json_pointer_find(JsonValue value, const char *pointer,
								   int length);

extern void json_pointer_append(StringInfo out, const char *token, int length);
extern JsonTrail *json_trail_extend(const JsonTrail *up, const char *key,
									int length);
extern void json_trail_append(StringInfo out, const JsonTrail *trail,
							  const JsonTrail *ancestor);

#endif /* JSONSCHEMA_POINTER_H */
