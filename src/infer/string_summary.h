/*
 * string_summary.h
 *		What the strings at one place have in common: a format, or few values.
 */
#ifndef JSONSCHEMA_INFER_STRING_SUMMARY_H
#define JSONSCHEMA_INFER_STRING_SUMMARY_H

#include "json/value.h"

#define MAX_CHOICES 12
#define MAX_CHOICE_BYTES 39

/* A string that may become a member of an "enum". */
typedef struct Choice
{
	int64 count;
	char text[MAX_CHOICE_BYTES + 1]; /* terminated */
} Choice;

/* All zero before the first string. */
typedef struct StringSummary
{
	Choice *choices;	   /* the distinct strings, in byte order */
	uint8 nchoices;		   /* how many */
	bool is_open;		   /* too many or too long, so none is kept */
	uint16 missed_formats; /* a bit for each format that some string lacks */
} StringSummary;

extern void strings_add(StringSummary *strings, JsonValue string);
extern void strings_merge(StringSummary *into, const StringSummary *from);
extern void strings_forget_choices(StringSummary *strings);
extern const char *strings_format(const StringSummary *strings);
extern bool strings_look_enumerated(const StringSummary *strings);

#endif /* JSONSCHEMA_INFER_STRING_SUMMARY_H */
