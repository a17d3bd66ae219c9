/*
 * parse.h
 *		JSON text to values.
 */
#ifndef JSONSCHEMA_PARSE_H
#define JSONSCHEMA_PARSE_H

#include "json/value.h"

extern Jsonb *json_parse(const char *text);
extern char *json_trim_saved_text(const char *text, int length);
extern Jsonb *json_parse_saved_text(const char *text, int length);
extern bool json_is_well_formed(const char *text, int length);

/*
 * For scanning JSON text, valid or not, outside its strings.  Returns what
 * follows the byte at "c", or the whole string if that byte opens one.
 */
static inline const char *
json_text_next(const char *c, const char *end)
{
	if (*c++ != '"')
		return c;
	while ((c = memchr(c, '"', end - c)) != NULL)
	{
		const char *quote = c++;
		int backslashes = 0;

		/* The opening quote ends this count, at the latest. */
		while (quote[-1 - backslashes] == '\\')
			backslashes++;
		if (backslashes % 2 == 0)
			return c;
	}
	return end;
}

#endif /* JSONSCHEMA_PARSE_H */
