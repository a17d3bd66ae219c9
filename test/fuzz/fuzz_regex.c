/*
 * fuzz_regex.c
 *		Runs a pattern on every engine, which must all agree.
 *
 * The input is a byte of flags, the pattern, and then subjects, each of which
 * follows a tab.
 */
#include "postgres.h"

#include "regex/engine.h"
#include "regex/pcre_program.h"
#include "regex/resolve.h"

#include "fuzz.h"

/* Far below the real limit, so that a hard pattern does not stall the run. */
#define WORK 200000

typedef struct Engines
{
	const char *pattern;
	int length;
	int flags;
	Regex *regex;			  /* runs or the automaton, where they suit */
	PcreProgram *interpreted; /* these three are NULL if PCRE2 cannot run it */
	PcreProgram *metered;
	PcreProgram *unmetered;
} Engines;

static RegexTree *
parse(const char *pattern, int length, int flags)
{
	RegexProblem problem = {0};
	RegexTree *tree = regex_parse(pattern, length, flags, &problem);

	regex_analyze(tree);
	return tree;
}

static Outcome
sweep(const Engines *engines, const char *subject, int length)
{
	RegexTree *tree = parse(engines->pattern, engines->length, engines->flags);

	if (!tree->regular)
		return OUTCOME_UNDECIDED;
	resolve_sets(tree, subject_max_code(subject, length));
	return sweep_match(tree, subject, length, WORK);
}

static PcreProgram *
compile(const char *pattern, int length, int flags, bool metered)
{
	RegexProblem problem = {0};
	PcreProgram *program = program_compile(
		parse(pattern, length, flags), metered, CurrentMemoryContext, &problem);

	REQUIRE(program != NULL ||
			strstr(problem.message, "cannot compile") == NULL);
	return program;
}

static void
compare_engines(const Engines *engines, const char *text, int length)
{
	/* A copy of its own, so that ASan sees a read past either end. */
	char *subject = memcpy(malloc(length), text, length);
	Outcome expected =
		backtrack_metered(engines->interpreted, subject, length, WORK);

	if (outcome_is_verdict(expected))
	{
		Outcome swept = sweep(engines, subject, length);

		REQUIRE(swept == expected || swept == OUTCOME_UNDECIDED);
		REQUIRE(regex_matches(engines->regex, subject, length) ==
				(expected == OUTCOME_MATCH));
		REQUIRE(backtrack_metered(engines->metered, subject, length,
								  10 * WORK) == expected);
	}
	else if (!regex_can_raise(engines->regex))
		regex_matches(engines->regex, subject,
					  length); /* an error is a finding */
	if (engines->unmetered && program_jit_unmetered(engines->unmetered) &&
		length <= MAX_UNMETERED_SUBJECT_BYTES)
	{
		Outcome found =
			backtrack_unmetered(engines->unmetered, subject, length);

		REQUIRE(found == expected || !outcome_is_verdict(found) ||
				!outcome_is_verdict(expected));
	}
	free(subject);
}

static const char *
find_tab(const char *at, const char *end)
{
	const char *tab = memchr(at, '\t', end - at);

	return tab ? tab : end;
}

static void
run_pattern(const char *pattern, int length, int flags, const char *end)
{
	Engines engines = {pattern,
					   length,
					   flags,
					   regex_create(pattern, length, flags),
					   compile(pattern, length, flags, true),
					   compile(pattern, length, flags, true),
					   compile(pattern, length, flags, false)};

	if (engines.interpreted)
	{
		program_jit(engines.metered);
		engines.interpreted->jit_tried = true;
		for (const char *tab = pattern + length, *next; tab < end; tab = next)
		{
			next = find_tab(tab + 1, end);
			compare_engines(&engines, tab + 1, (int) (next - tab - 1));
		}
		program_free(engines.interpreted);
		program_free(engines.metered);
	}
	if (engines.unmetered)
		program_free(engines.unmetered);
}

static bool
is_strictly_valid(const char *pattern, int length)
{
	RegexProblem problem = {0};

	return regex_check_strict_syntax(pattern, length, &problem);
}

void
fuzz_one(const char *data, int size)
{
	const char *pattern = data + 1;
	RegexProblem problem;
	List *idioms;
	bool lenient_helps;
	int length;
	int flags;

	if (size == 0 || !fuzz_is_text(data, size) || IS_HIGHBIT_SET(data[0]))
		return;
	flags = (data[0] & 0x0F) | (data[0] & 0x10 ? REGEX_LENIENT : 0);
	length = (int) (find_tab(pattern, data + size) - pattern);

	idioms = regex_find_idioms(pattern, length, flags);
	if (regex_check(pattern, length, flags, &problem))
	{
		run_pattern(pattern, length, flags, data + size);
		return;
	}
	REQUIRE(problem.offset <= length);
	regex_blame_idiom(pattern, length, flags, &problem, &lenient_helps);
	REQUIRE(!lenient_helps || (idioms != NIL && !(flags & REGEX_LENIENT)));
	if (problem.sqlstate != ERRCODE_INVALID_PARAMETER_VALUE)
		REQUIRE(strstr(problem.message, "cannot compile") == NULL);
	else if (idioms == NIL || !(flags & REGEX_LENIENT))
		REQUIRE(!is_strictly_valid(pattern, length));
}
