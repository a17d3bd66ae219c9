/*
 * choices.h
 *		Counting the strings at one place that may become an "enum".
 */
#ifndef JSONSCHEMA_INFER_CHOICES_H
#define JSONSCHEMA_INFER_CHOICES_H

#include "json/value.h"

#define MAX_CHOICE_BYTES 39

typedef struct Choice
{
	int64 count; /* since it was last taken in */
	int64 slack; /* the most that it can have come before that */
	char text[MAX_CHOICE_BYTES + 1]; /* terminated */
} Choice;

/* All zero before the first string. */
typedef struct Choices
{
	Choice *held; /* distinct strings, in byte order */
	int nheld;
	bool is_open; /* there can be no enum, so none is held */
	int64 nlong;  /* strings that were too long to hold */
	int64 slack;  /* the most that any other string can have come */
} Choices;

extern void choices_add(Choices *choices, JsonValue string, double tolerance);
extern void choices_merge(Choices *into, const Choices *from, double tolerance);
extern void choices_forget(Choices *choices);
extern bool choice_is_usual(const Choice *choice, int64 total,
							double tolerance);
extern int64 count_enumerated(const Choices *choices, int64 total,
							  double tolerance);

#endif /* JSONSCHEMA_INFER_CHOICES_H */
