/*
 * library.h
 *		PCRE2, fitted to PostgreSQL's memory contexts.
 */
#ifndef JSONSCHEMA_REGEX_LIBRARY_H
#define JSONSCHEMA_REGEX_LIBRARY_H

#include "lib/stringinfo.h"

#include "regex/pcre_version.h"
#include "regex/tree.h"

#define TOO_LARGE_FOR_PCRE2 "the compiled pattern is too large for PCRE2"

/* For PCRE2 objects that are to live in the memory context. */
extern pcre2_general_context *library_allocator(MemoryContext context);

/* Raises an out-of-memory error if PCRE2 returned no object. */
extern void *library_require(void *object);

/* Compiles PCRE2's own syntax into the memory context.  NULL if refused. */
extern pcre2_code *library_compile(const StringInfoData *source, uint32 options,
								   MemoryContext context,
								   RegexProblem *problem);

extern void library_append_property(StringInfo source,
									const Property *property);

#endif /* JSONSCHEMA_REGEX_LIBRARY_H */
