/*
 * format.h
 *		The checks behind the "format" keyword.
 */
#ifndef JSONSCHEMA_FORMAT_H
#define JSONSCHEMA_FORMAT_H

/* The text is valid UTF-8, and needs no terminating zero. */
typedef bool (*FormatCheck)(const char *text, int length);

/*
 * The check for a format's name, or NULL if the name is unknown.  "draft" is
 * 3, 4, 6, 7, 2019 or 2020: a few names mean different things in each.
 */
extern FormatCheck format_lookup(const char *name, int length, int draft);

/* A format that OpenAPI adds, which the keyword set "openapi" checks. */
typedef struct OpenApiFormat
{
	const char *name;
	FormatCheck check; /* NULL if it is for numbers, as the rest is */
	bool is_integer;
	const char *minimum; /* as numeric_in() reads it */
	const char *maximum;
} OpenApiFormat;

/* NULL for any other name. */
extern const OpenApiFormat *format_lookup_openapi(const char *name, int length);

/* False only if it is known to give a verdict on every string. */
extern bool format_can_raise(FormatCheck check);

/* For a text that failed the check: a palloc'd or constant phrase, or NULL. */
extern const char *format_near_miss(FormatCheck check, const char *text,
									int length);

/* The known names in turn, from 0, and then NULL. */
extern const char *format_name(int index);

/* What all the strings of a format have in common. */
typedef struct FormatEnvelope
{
	const char *pattern; /* that all of each string matches */
	bool is_exact;		 /* and that no other string does */
	int64 max_length;	 /* in characters */
} FormatEnvelope;

/* NULL if nothing is known. */
extern const FormatEnvelope *format_envelope(FormatCheck check);

/* Is it known that a string which passes one check passes the other? */
extern bool format_implies(FormatCheck narrow, FormatCheck wide);

#endif /* JSONSCHEMA_FORMAT_H */
