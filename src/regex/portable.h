/*
 * portable.h
 *		Spelling a pattern so that any ECMA-262 engine reads it as we do.
 */
#ifndef JSONSCHEMA_PORTABLE_H
#define JSONSCHEMA_PORTABLE_H

/*
 * A pattern, in ASCII, that means the same with the "u" flag alone.  NULL if
 * the given one does.  Clears *is_exact if case matters in places where it did
 * not, as in a backreference.
 */
extern char *regex_make_portable(const char *pattern, int length, int flags,
								 bool *is_exact);

#endif /* JSONSCHEMA_PORTABLE_H */
