/*
 * wording.h
 *		What the files that put causes into words share.
 */
#ifndef JSONSCHEMA_WORDING_H
#define JSONSCHEMA_WORDING_H

#include "report/hops.h"

/* message.c */
extern JsonValue find_number_format(const Cause *cause);
extern char *word_cause(const Cause *cause, Disclosure disclosure, int depth);
extern bool is_about_key(const Cause *cause, int depth);

/* compound.c */
extern char *word_tie(const Cause *cause, Disclosure disclosure,
					  const char *subject);
extern char *word_ambiguity(const Cause *cause, Disclosure disclosure,
							const char *subject);
extern char *word_wanted_item(const Cause *cause);
extern char *word_nearest_item(const Cause *cause, Disclosure disclosure);
extern JsonSet *find_tied_names(const Cause *cause);
extern JsonSet *find_clashing_names(const Cause *cause);
extern bool has_plain_message(const Cause *cause, int depth);

/* conditions.c */
extern List *list_conditions(const Cause *cause, int depth);
extern bool is_condition_met(const Hop *condition);
extern char *word_conditions(const Cause *cause, Disclosure disclosure,
							 int depth);

/* error_message.c */
extern bool has_error_message_below(const Cause *cause, int depth);
extern char *word_error_message(const Cause *cause, Disclosure disclosure);

#endif /* JSONSCHEMA_WORDING_H */
