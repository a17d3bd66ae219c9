/*
 * phrases.h
 *		The lists within messages.
 */
#ifndef JSONSCHEMA_PHRASES_H
#define JSONSCHEMA_PHRASES_H

#include "run/report/cause.h"

extern char *phrase_names(const JsonSet *names, const char *conjunction);
extern char *phrase_choices(const List *steps);

#endif /* JSONSCHEMA_PHRASES_H */
