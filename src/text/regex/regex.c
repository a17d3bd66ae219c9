/*
 * regex.c
 *		ECMA-262 regular expressions: the interface, and the choice of engine.
 *
 * A pattern is parsed to a tree (parser.c), from which up to four engines are
 * built, each when it is first needed.  They are asked in this order:
 *
 *	runs	 a row of sets with counts; if it suits, no other is needed
 *	dfa		 any regular pattern, in linear time; it may pass on a subject
 *	quick	 PCRE2's machine code, once that pays, for short subjects only
 *	metered	 PCRE2 with its work counted; what it cannot decide is an error
 *
 * All give the same verdicts.  An engine is built in a memory context of its
 * own, which joins that of the Regex only once it is complete, so an error
 * leaves nothing behind.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "text/regex/engine.h"
#include "text/regex/nfa.h"
#include "text/regex/pcre_program.h"

/* Compiling to machine code costs about as much as this many matches. */
#define MATCHES_BEFORE_JIT 100

/* How much of a pattern an error shows. */
#define MAX_QUOTED_BYTES 200

struct Regex
{
	Runs *runs; /* each engine is NULL until it is built, or for good */
	Dfa *dfa;
	PcreProgram *quick;
	PcreProgram *metered;
	Regex *relaxed;		   /* a cheaper equal for short subjects, or NULL */
	int relaxed_length;	   /* the longest of those */
	bool prepared;		   /* the general engines have been built */
	bool metered_tried;	   /* so if it is NULL, PCRE2 refused it */
	int slow_matches;	   /* counts up to MATCHES_BEFORE_JIT */
	MemoryContext context; /* that of regex_create() */
	int flags;
	int length;
	char pattern[FLEXIBLE_ARRAY_MEMBER];
};

/* Builds into the memory context; the current one is for garbage. */
typedef void (*BuildFunction)(Regex *regex, RegexTree *tree,
							  MemoryContext context);

bool
regex_parse_flags(const char *text, int length, int *flags)
{
	/* In the order of their bits.  The last three change no verdict. */
	static const char letters[] = {'i', 'm', 's', 'y', 'd', 'g', 'u'};
	int seen = 0;

	for (int i = 0; i < length; i++)
	{
		const char *letter = memchr(letters, text[i], sizeof(letters));

		if (letter == NULL || (seen & (1 << (letter - letters))))
			return false;
		seen |= 1 << (letter - letters);
	}
	*flags = seen & (REGEX_IGNORE_CASE | REGEX_MULTILINE | REGEX_DOT_ALL |
					 REGEX_STICKY);
	return true;
}

/* Switches to a new memory context, and returns the old one. */
static MemoryContext
begin_scratch(void)
{
	return MemoryContextSwitchTo(
		AllocSetContextCreate(CurrentMemoryContext, "jsonschema regex scratch",
							  ALLOCSET_DEFAULT_SIZES));
}

static void
end_scratch(MemoryContext outer)
{
	MemoryContextDelete(MemoryContextSwitchTo(outer));
}

static const char *
quote_pattern(const Regex *regex)
{
	int length = pg_encoding_mbcliplen(PG_UTF8, regex->pattern, regex->length,
									   MAX_QUOTED_BYTES);
	char *text = psprintf("%.*s%s", length, regex->pattern,
						  length < regex->length ? "..." : "");

	if (regex->flags & REGEX_FROM_DATA)
		return "$data";
	return pg_any_to_server(text, (int) strlen(text), PG_UTF8);
}

static void
report_problem(const Regex *regex, const RegexProblem *problem)
{
	const char *pattern = quote_pattern(regex);

	ereport(ERROR,
			(errcode(problem->sqlstate), errmsg("cannot use pattern \"%s\": %s",
												pattern, problem->message)));
}

static void
report_limit(const Regex *regex, Outcome outcome, int length)
{
	const char *pattern = quote_pattern(regex);

	ereport(
		ERROR,
		(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
		 outcome == OUTCOME_OUT_OF_MEMORY ?
			 errmsg("pattern \"%s\" needs too much memory", pattern) :
			 errmsg("pattern \"%s\" needs too much work", pattern),
		 errdetail("The limit was reached on a string of %d bytes.", length),
		 errhint("Anchor the pattern, avoid repeats that can match the same "
				 "text in several ways, or do without lookarounds and "
				 "backreferences.")));
}

/* Is there a subject that only PCRE2 can decide, however small? */
static bool
requires_pcre2(const RegexTree *tree)
{
	return !nfa_suits(tree) || nfa_is_ascii_only(tree);
}

bool
regex_check(const char *pattern, int length, int flags, RegexProblem *problem)
{
	MemoryContext outer = begin_scratch();
	RegexTree *tree;

	*problem = (RegexProblem){0};
	tree = regex_parse(pattern, length, flags, false, problem);
	if (tree)
	{
		regex_analyze(tree);
		if (requires_pcre2(tree) && runs_build(tree) == NULL)
			program_compile(tree, true, CurrentMemoryContext, problem);
	}
	end_scratch(outer);
	return problem->message == NULL;
}

bool
regex_is_strictly_valid(const char *pattern, int length)
{
	MemoryContext outer = begin_scratch();
	RegexProblem problem = {0};

	regex_parse(pattern, length, 0, true, &problem);
	end_scratch(outer);
	if (problem.sqlstate == ERRCODE_PROGRAM_LIMIT_EXCEEDED)
		ereport(ERROR,
				(errcode(problem.sqlstate),
				 errmsg("cannot check format \"regex\": %s", problem.message)));
	return problem.message == NULL;
}

Regex *
regex_create(const char *pattern, int length, int flags)
{
	Regex *regex = palloc0(offsetof(Regex, pattern) + length + 1);

	regex->context = CurrentMemoryContext;
	regex->flags = flags;
	regex->length = length;
	memcpy(regex->pattern, pattern, length);
	return regex;
}

static void
release_program(void *program)
{
	program_free(program);
}

/* Compiles a program whose machine code will go with the memory context. */
static PcreProgram *
compile_owned_program(RegexTree *tree, bool metered, MemoryContext context,
					  RegexProblem *problem)
{
	PcreProgram *program = program_compile(tree, metered, context, problem);
	MemoryContextCallback *callback;

	if (program == NULL)
		return NULL;
	callback = MemoryContextAlloc(context, sizeof(MemoryContextCallback));
	callback->func = release_program;
	callback->arg = program;
	MemoryContextRegisterResetCallback(context, callback);
	return program;
}

static void
build_general_engines(Regex *regex, RegexTree *tree, MemoryContext context)
{
	RegexProblem problem = {0};
	PcreProgram *metered = NULL;
	MemoryContext scratch;

	if (requires_pcre2(tree))
	{
		metered = compile_owned_program(tree, true, context, &problem);
		if (metered == NULL)
			report_problem(regex, &problem);
	}
	scratch = MemoryContextSwitchTo(context);
	if (nfa_suits(tree))
		regex->dfa = dfa_build(tree);
	MemoryContextSwitchTo(scratch);
	regex->metered = metered;
	regex->metered_tried = metered != NULL;
	regex->prepared = true;
}

/* Large counts are costly, so they wait for a subject that can reach them. */
static void
build_first_engine(Regex *regex, RegexTree *tree, MemoryContext context)
{
	MemoryContext scratch = MemoryContextSwitchTo(context);

	regex->runs = runs_build(tree);
	if (regex->runs == NULL && tree->relaxed_length > 0)
	{
		regex->relaxed = regex_create(regex->pattern, regex->length,
									  regex->flags | REGEX_RELAXED);
		regex->relaxed_length = tree->relaxed_length;
	}
	MemoryContextSwitchTo(scratch);
	if (regex->runs == NULL && regex->relaxed == NULL)
		build_general_engines(regex, tree, context);
}

/* For a subject that the automaton found too hard. */
static void
build_metered(Regex *regex, RegexTree *tree, MemoryContext context)
{
	RegexProblem ignored = {0};

	regex->metered = compile_owned_program(tree, true, context, &ignored);
	regex->metered_tried = true;
}

static void
build_quick(Regex *regex, RegexTree *tree, MemoryContext context)
{
	RegexProblem ignored = {0};
	PcreProgram *program =
		compile_owned_program(tree, false, context, &ignored);

	if (program && program_runs_quickly(program))
		regex->quick = program;
}

/* The function must raise no error once it has changed the Regex. */
static void
build(Regex *regex, BuildFunction function)
{
	MemoryContext outer = begin_scratch();
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "jsonschema regex", ALLOCSET_SMALL_SIZES);
	RegexProblem problem = {0};
	RegexTree *tree = regex_parse(regex->pattern, regex->length, regex->flags,
								  false, &problem);

	if (tree == NULL)
		report_problem(regex, &problem);
	else
	{
		regex_analyze(tree);
		function(regex, tree, context);
		MemoryContextSetParent(context, regex->context);
	}
	end_scratch(outer);
}

static void
count_slow_match(Regex *regex)
{
	if (regex->slow_matches == MATCHES_BEFORE_JIT ||
		++regex->slow_matches < MATCHES_BEFORE_JIT)
		return;
	build(regex, build_quick);
	if (regex->quick == NULL && regex->metered)
		program_jit(regex->metered);
}

/* Decides what the fast engines could not. */
static pg_noinline bool
match_slowly(Regex *regex, const char *subject, int length)
{
	Outcome outcome = OUTCOME_UNDECIDED;

	count_slow_match(regex);
	if (regex->dfa)
		outcome = dfa_match(regex->dfa, subject, length, true);
	if (outcome == OUTCOME_UNDECIDED && !regex->metered_tried)
		build(regex, build_metered);
	if (outcome == OUTCOME_UNDECIDED && regex->metered)
		outcome = backtrack_metered(regex->metered, subject, length,
									work_allowance(length));
	if (!outcome_is_verdict(outcome))
		report_limit(regex, outcome, length);
	return outcome == OUTCOME_MATCH;
}

static pg_noinline bool
match_generally(Regex *regex, const char *subject, int length)
{
	Outcome outcome = OUTCOME_UNDECIDED;

	if (unlikely(!regex->prepared) && regex->relaxed == NULL)
	{
		build(regex, build_first_engine);
		if (regex->runs)
			return runs_match(regex->runs, subject, length);
	}
	if (regex->relaxed && length <= regex->relaxed_length)
		return regex_matches(regex->relaxed, subject, length);
	if (unlikely(!regex->prepared))
		build(regex, build_general_engines);

	if (regex->dfa)
		outcome = dfa_match(regex->dfa, subject, length, false);
	if (outcome == OUTCOME_UNDECIDED && regex->quick &&
		length <= MAX_QUICK_SUBJECT_BYTES)
		outcome = backtrack_quickly(regex->quick, subject, length);
	if (outcome_is_verdict(outcome))
		return outcome == OUTCOME_MATCH;
	return match_slowly(regex, subject, length);
}

bool
regex_matches(Regex *regex, const char *subject, int length)
{
	if (regex->runs)
		return runs_match(regex->runs, subject, length);
	return match_generally(regex, subject, length);
}
