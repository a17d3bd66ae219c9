/*
 * scanner.h
 *		A cursor over counted text, with which the formats' parsers read.
 *
 * A scan_ function consumes what it names and returns true, or else returns
 * false and leaves the cursor alone.  None reads past the end.
 */
#ifndef JSONSCHEMA_FORMAT_SCANNER_H
#define JSONSCHEMA_FORMAT_SCANNER_H

#include "text/ascii.h"

typedef struct Scanner
{
	const char *at;	 /* the next byte */
	const char *end; /* just past the last */
} Scanner;

static inline Scanner
scanner_over(const char *text, int length)
{
	return (Scanner){text, text + length};
}

static inline int
scanner_remaining(const Scanner *in)
{
	return (int) (in->end - in->at);
}

static inline bool
scanner_is_done(const Scanner *in)
{
	return in->at == in->end;
}

/* The next byte, or zero at the end. */
static inline char
scanner_peek(const Scanner *in)
{
	return (char) (in->at < in->end ? *in->at : '\0');
}

static inline bool
scan_char(Scanner *in, char c)
{
	if (scanner_is_done(in) || *in->at != c)
		return false;
	in->at++;
	return true;
}

/* Any one of the characters of a string. */
static inline bool
scan_one_of(Scanner *in, const char *choices)
{
	for (; *choices != '\0'; choices++)
	{
		if (scan_char(in, *choices))
			return true;
	}
	return false;
}

/* A word, which is given in lower case, in either case. */
static inline bool
scan_word(Scanner *in, const char *word)
{
	const char *at = in->at;

	for (; *word != '\0'; word++, at++)
	{
		if (at == in->end || ascii_lower(*at) != *word)
			return false;
	}
	in->at = at;
	return true;
}

/* All the next bytes that are in these classes.  Returns how many. */
static inline int
scan_run(Scanner *in, int classes)
{
	const char *start = in->at;
	const char *at = start;

	while (at < in->end && ascii_is(*at, classes))
		at++;
	in->at = at;
	return (int) (at - start);
}

/* All the next bytes of characters outside ASCII. */
static inline bool
scan_non_ascii(Scanner *in)
{
	const char *start = in->at;

	while (IS_HIGHBIT_SET(scanner_peek(in)))
		in->at++;
	return in->at > start;
}

/* A whole number with no leading zero, of any size. */
static inline bool
scan_whole_number(Scanner *in)
{
	return scan_char(in, '0') || scan_run(in, ASCII_DIGIT) > 0;
}

#endif /* JSONSCHEMA_FORMAT_SCANNER_H */
