/*
 * phrases.h
 *		The lists within messages.
 */
#ifndef JSONSCHEMA_PHRASES_H
#define JSONSCHEMA_PHRASES_H

#include "report/cause.h"

#define MAX_VALUES_LISTED 10

extern char *join_with(const List *phrases, const char *separator);
extern char *join_phrases(const List *phrases, const char *conjunction);
extern List *add_new_phrase(List *phrases, char *phrase);
extern const char *phrase_location(const char *location);
extern const char *const *size_nouns(int kinds);
extern List *name_types(const List *steps);
extern JsonSet *gather_choices(const List *steps, int limit,
							   int kinds_left_out);
extern char *phrase_names(const JsonSet *names, const char *conjunction);
extern char *phrase_choices(const List *steps);

#endif /* JSONSCHEMA_PHRASES_H */
