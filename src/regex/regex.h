/*
 * regex.h
 *		ECMA-262 regular expressions.
 *
 * Patterns and subjects (the strings to match) are valid UTF-8.  Like every
 * string in jsonb they hold no zero byte, and they need no terminating one.
 */
#ifndef JSONSCHEMA_REGEX_H
#define JSONSCHEMA_REGEX_H

#include "nodes/pg_list.h"

/* The flags that change a verdict.  "u" is always on. */
#define REGEX_IGNORE_CASE 0x01
#define REGEX_MULTILINE 0x02
#define REGEX_DOT_ALL 0x04
#define REGEX_STICKY 0x08

/* Accept the syntax of Python, Ruby, Go and Java, such as (?i) and \A. */
#define REGEX_LENIENT 0x400

/* The pattern came from a document, so no error may show it. */
#define REGEX_FROM_DATA 0x200

typedef struct Regex Regex;

/* Why a pattern is refused. */
typedef struct RegexProblem
{
	/* 22023 if malformed, 0A000 if legal but not runnable, 54000 if too big */
	int sqlstate;
	const char *message; /* ASCII, lower case, no full stop */
	int offset; /* in characters, from zero; -1 if no one place is to blame */
} RegexProblem;

/* A piece of a pattern that is in the syntax of another language. */
typedef struct RegexIdiom
{
	int offset;			/* in characters, from zero */
	int end;			/* likewise */
	const char *name;	/* in ASCII, such as "inline flag (?i)" */
	const char *advice; /* what to do for ECMA-262; lower case, no full stop */
	bool is_read;		/* REGEX_LENIENT supports it */
} RegexIdiom;

/* Reads a RegExp's flags, such as "gi".  False if they are not legal. */
extern bool regex_parse_flags(const char *text, int length, int *flags);

/* Can the pattern be run?  If not, says why. */
extern bool regex_check(const char *pattern, int length, int flags,
						RegexProblem *problem);

/* Lists a RegexIdiom for the first use of each idiom, up to a few dozen. */
extern List *regex_find_idioms(const char *pattern, int length, int flags);

/*
 * The idiom behind a problem from regex_check(), or NULL.  Also tells whether
 * the pattern would pass with REGEX_LENIENT.
 */
extern const RegexIdiom *regex_blame_idiom(const char *pattern, int length,
										   int flags,
										   const RegexProblem *problem,
										   bool *lenient_helps);

/* Is the text a pattern by the strict grammar?  This is format "regex". */
extern bool regex_is_strictly_valid(const char *pattern, int length);

/*
 * Makes a Regex that lives, with all its PCRE2 objects, as long as the current
 * memory context.  This only copies the pattern: it is translated when a match
 * needs it, and that raises an error if regex_check() would have refused it.
 * What is built later lies in child contexts of the current one.
 */
extern Regex *regex_create(const char *pattern, int length, int flags);

/* What a Regex was made from. */
typedef struct RegexSource
{
	const char *pattern;
	int length;
	int flags;
} RegexSource;

extern RegexSource regex_source(const Regex *regex);

/*
 * False only if no subject makes regex_matches() raise an error, other than by
 * a cancel or a server that is out of memory or stack.  Converting a string to
 * UTF-8 is the caller's risk.  This can take milliseconds.
 */
extern bool regex_can_raise(const Regex *regex);

/*
 * The work done by PCRE2 and the sweep in this backend, in units of about a
 * nanosecond.  Callers that have a budget read it before and after matching.
 */
extern int64 regex_slow_work;

/* Does it match anywhere in the subject?  A limit raises an error. */
extern bool regex_matches(Regex *regex, const char *subject, int length);

#endif /* JSONSCHEMA_REGEX_H */
