/*
 * fuzz.h
 *		What a fuzz target defines, and what it may use.
 *
 * Each input runs in a memory context of its own, which is then deleted.  An
 * ereport(ERROR) is a finding unless the target catches it with PG_TRY.
 */
#ifndef JSONSCHEMA_FUZZ_H
#define JSONSCHEMA_FUZZ_H

/* The target.  The input is any bytes, with no terminating zero. */
extern void fuzz_one(const char *data, int size);

/* States a property, which is a finding if it does not hold. */
#define REQUIRE(condition)                                                     \
	((condition) ? (void) 0 : fuzz_fail(#condition, __FILE__, __LINE__))

extern void fuzz_fail(const char *what, const char *file, int line)
	__attribute__((noreturn));

/* Is this valid UTF-8 with no zero byte, as every string in jsonb is? */
extern bool fuzz_is_text(const char *data, int size);

/* How many chunks the current memory context holds. */
extern int fuzz_count_chunks(void);

#endif /* JSONSCHEMA_FUZZ_H */
