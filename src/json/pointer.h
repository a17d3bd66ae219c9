/*
 * pointer.h
 *		JSON Pointers (RFC 6901): following them, and writing them.
 */
#ifndef JSONSCHEMA_POINTER_H
#define JSONSCHEMA_POINTER_H

#include "json/value.h"
#include "lib/stringinfo.h"
#include "nodes/pg_list.h"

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

/* A pointer from the root, or a Relative JSON Pointer. */
typedef struct JsonRelativePointer
{
	int levels_up;	  /* or FROM_ROOT */
	bool wants_key;	  /* it ends in "#" */
	const char *rest; /* a plain pointer from there */
	int length;		  /* of the rest */
} JsonRelativePointer;

#define FROM_ROOT (-1)

extern bool json_relative_pointer_parse(const char *text, int length,
										JsonRelativePointer *pointer);
extern bool json_pointer_is_valid(const char *pointer, int length);
extern JsonPointerReader json_pointer_reader(const char *pointer, int length);
extern bool json_pointer_read(JsonPointerReader *reader);
extern int json_pointer_index(const char *token, int length);
extern JsonValue json_pointer_step(JsonValue value, const char *token,
								   int length);
extern JsonValue json_pointer_find(JsonValue value, const char *pointer,
								   int length);
extern JsonValue json_reference_name(JsonValue reference);

extern void json_pointer_append(StringInfo out, const char *token, int length);
extern JsonTrail *json_trail_extend(const JsonTrail *up, const char *key,
									int length);
extern List *json_trail_tokens(const JsonTrail *trail,
							   const JsonTrail *ancestor);
extern void json_trail_append(StringInfo out, const JsonTrail *trail,
							  const JsonTrail *ancestor);

/* The location of a container's index'th child.  "keys" is at its key. */
static inline JsonTrail
json_trail_next(const JsonTrail *up, JsonValue container, JsonCursor *keys,
				int index)
{
	JsonValue key =
		container.kind == KIND_OBJECT ? json_next_key(keys) : JSON_ABSENT;

	return (JsonTrail){up, key.data, (int) key.size, index};
}

/* The last token of a location that json_trail_next() gave for a member. */
static inline JsonValue
json_trail_key(const JsonTrail *trail)
{
	return (JsonValue){trail->key, trail->length, KIND_STRING};
}

#endif /* JSONSCHEMA_POINTER_H */
