/*
 * unicode.h
 *		jsonb's strings as Unicode, whatever the server's encoding.
 *
 * Strings stay in the server's encoding, and are converted only where a check
 * looks at their characters.  In SQL_ASCII they are taken to be UTF-8, which
 * json_require_unicode() must first have made sure of.
 */
#ifndef JSONSCHEMA_UNICODE_H
#define JSONSCHEMA_UNICODE_H

#include "json/value.h"

/* In any server encoding. */
#define MAX_BYTES_PER_CHARACTER 4

typedef struct Utf8String
{
	const char *data;
	int length;
	bool is_copy;
} Utf8String;

/* These hold for the life of a backend, once json_learn_encoding() has run. */
extern bool json_needs_conversion; /* neither UTF8 nor SQL_ASCII */
extern bool json_needs_verifying;  /* SQL_ASCII */

extern void json_learn_encoding(void);
extern void json_verify_utf8(JsonValue value);
extern Utf8String json_convert_to_utf8(JsonValue string);
extern char *json_convert_from_utf8(const char *text);
extern int json_string_length(JsonValue string);
extern int json_clip_length(const char *text, int length, int limit);

/* Raises an error if any string in the value is not made of characters. */
static inline void
json_require_unicode(JsonValue value)
{
	if (unlikely(json_needs_verifying))
		json_verify_utf8(value);
}

/* Give the result back with json_release_utf8(). */
static inline Utf8String
json_utf8(JsonValue string)
{
	if (unlikely(json_needs_conversion))
		return json_convert_to_utf8(string);
	return (Utf8String){string.data, (int) string.size, false};
}

static inline void
json_release_utf8(Utf8String text)
{
	if (unlikely(text.is_copy))
		pfree(unconstify(char *, text.data));
}

#endif /* JSONSCHEMA_UNICODE_H */
