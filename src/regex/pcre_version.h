/*
 * pcre_version.h
 *		PCRE2's header, if it is recent enough.  The Makefile tries this first.
 */
#ifndef JSONSCHEMA_REGEX_PCRE_VERSION_H
#define JSONSCHEMA_REGEX_PCRE_VERSION_H

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

/* Earlier versions lack \p{sc=...} and the binary properties. */
#if PCRE2_MAJOR * 100 + PCRE2_MINOR < 1040
#error "PCRE2 10.40 or later is required"
#endif

#endif /* JSONSCHEMA_REGEX_PCRE_VERSION_H */
