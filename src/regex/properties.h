/*
 * properties.h
 *		What the parser must know of Unicode without asking PCRE2.
 */
#ifndef JSONSCHEMA_REGEX_PROPERTIES_H
#define JSONSCHEMA_REGEX_PROPERTIES_H

#include "regex/charset.h"

/* Fills in a zeroed property from the text within \p{}.  False if unknown. */
extern bool unicode_find_property(const char *text, int length,
								  Property *property);

/* ID_Start and ID_Continue, for the names of groups */
extern bool unicode_starts_identifier(pg_wchar code);
extern bool unicode_continues_identifier(pg_wchar code);

#endif /* JSONSCHEMA_REGEX_PROPERTIES_H */
