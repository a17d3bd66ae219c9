/*
 * show_translation.c
 *		Prints what PCRE2 is given for a pattern, for test_translation.py.
 *
 * It is built like a fuzz target, and linked so that it sees each call of
 * pcre2_compile().  The arguments are the pattern and its flags.
 */
#include "postgres.h"

#include "regex/library.h"

#include "../fuzz/fuzz.h"

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker names these. */
extern __typeof__(pcre2_compile_8) __real_pcre2_compile_8,
	__wrap_pcre2_compile_8;

pcre2_code *
__wrap_pcre2_compile_8(PCRE2_SPTR source, PCRE2_SIZE length, uint32_t options,
					   int *error, PCRE2_SIZE *offset,
					   pcre2_compile_context *settings)
{
	printf("%s%.*s\n", options & PCRE2_CASELESS ? "(?i)" : "", (int) length,
		   (const char *) source);
	return __real_pcre2_compile_8(source, length, options, error, offset,
								  settings);
}
/* NOLINTEND(bugprone-reserved-identifier) */

void
fuzz_fail(const char *what, const char *file, int line)
{
	fprintf(stderr, "%s:%d: %s\n", file, line, what);
	abort();
}

/* Only an error's message would ask. */
bool
fuzz_is_text(const char *data, int size)
{
	return true;
}

int
main(int argc, char **argv)
{
	RegexProblem problem;
	int flags;

	REQUIRE(argc == 3 &&
			regex_parse_flags(argv[2], (int) strlen(argv[2]), &flags));
	REQUIRE(regex_check(argv[1], (int) strlen(argv[1]), flags, &problem));
	return 0;
}
