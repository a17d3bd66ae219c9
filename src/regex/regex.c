/*
 * regex.c
 *		ECMA-262 regular expressions: matching, and the choice of engine.
 *
 * A pattern is parsed to a tree (parser.c), and each engine is built from the
 * tree when it is first needed.  All give the same verdicts.  A "regular"
 * pattern is one that needs no backtracking (see tree.h).
 *
 *	runs.c		 a row of counted classes, such as ^[A-Z]{3}-\d+$
 *	dfa.c		 a regular pattern, if unrolling its counts leaves it small
 *	sweep.c		 a regular pattern that is too much for the DFA
 *	backtrack.c	 PCRE2, for lookarounds and backreferences
 *
 * PCRE2 runs a pattern in two forms.  The metered one calls back to have its
 * work counted, and raises an error at the limit.  The unmetered one is about
 * four times as fast, and is tried first on short subjects once the pattern has
 * been used often.
 *
 * A large maximum would keep ^(\w+ ?){1,1000}$ from having a small DFA.
 * Subjects that are too short to reach the maximum go to a second Regex without
 * it, which can be 100 times as fast: see REGEX_RELAXED.
 *
 * An engine is built in a memory context of its own, which joins that of the
 * Regex only once it is complete, so an error leaves nothing behind.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "regex/diagnose.h"
#include "regex/engine.h"
#include "regex/nfa.h"
#include "regex/pcre_program.h"
#include "regex/resolve.h"

/* Compiling to machine code costs about as much as this many matches. */
#define MATCHES_BEFORE_JIT 100

/* Enough work for PCRE2 to decide a subject that needs little backtracking. */
#define BRIEF_WORK(length) (50000 + INT64CONST(200) * (length))

/* A DFA that must flush its cache first gets only 1/8 of the allowed work. */
#define FLUSHING_SHARE 8

/* What regex_can_raise() may spend on building a whole DFA. */
#define COMPLETION_WORK (work_allowance(0) / 20)

/* How much of a pattern an error shows. */
#define MAX_QUOTED_BYTES 200

struct Regex
{
	Runs *runs; /* an engine is NULL if unbuilt, or if it does not suit */
	Dfa *dfa;
	PcreProgram *unmetered;
	PcreProgram *metered;
	Regex *relaxed;		   /* the pattern with REGEX_RELAXED, or NULL */
	int relaxed_length;	   /* the longest subject that it may take */
	pg_wchar max_code;	   /* the DFA resolves \p{} up to this character */
	bool regular;		   /* it needs no backtracking */
	bool has_wide_sets;	   /* it names a property, or ignores case */
	bool dfa_overflowed;   /* a subject has filled the DFA's cache */
	bool prepared;		   /* build_general_engines() has run */
	bool metered_tried;	   /* if so, a NULL "metered" was refused */
	int slow_matches;	   /* counts up to MATCHES_BEFORE_JIT */
	MemoryContext context; /* that of regex_create() */
	MemoryContext dfa_context;
	int flags;
	int length;
	char pattern[FLEXIBLE_ARRAY_MEMBER];
};

int64 regex_slow_work = 0;

/* Builds an engine in "context".  The current context is for scratch work. */
typedef void (*BuildFunction)(Regex *regex, RegexTree *tree,
							  MemoryContext context);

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

static void report_problem(const Regex *regex, const RegexProblem *problem)
	__attribute__((noreturn));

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

static RegexTree *
require_tree(const Regex *regex)
{
	RegexProblem problem = {0};
	RegexTree *tree =
		read_pattern(regex->pattern, regex->length, regex->flags, &problem);

	if (tree == NULL)
		report_problem(regex, &problem);
	return tree;
}

Regex *
regex_create(const char *pattern, int length, int flags)
{
	Regex *regex = palloc0(offsetof(Regex, pattern) + length + 1);

	regex->context = CurrentMemoryContext;
	regex->max_code = ASCII_COUNT - 1;
	regex->flags = flags;
	regex->length = length;
	memcpy(regex->pattern, pattern, length);
	return regex;
}

RegexSource
regex_source(const Regex *regex)
{
	return (RegexSource){regex->pattern, regex->length, regex->flags};
}

/*
 * Two engines are known never to reach a limit: runs, which has none, and a DFA
 * whose states all fit in its cache.  A DFA for part of Unicode has no more
 * states or columns than the one built here, for all of it.
 */
static bool
always_gives_verdict(const Regex *regex, int flags)
{
	RegexProblem ignored = {0};
	RegexTree *tree =
		read_pattern(regex->pattern, regex->length, flags, &ignored);

	if (tree == NULL)
		return false;
	if (runs_build(tree) != NULL)
		return true;
	if (!nfa_suits(tree))
		return false;
	if (tree->relaxed_length > 0 &&
		!always_gives_verdict(regex, flags | REGEX_RELAXED))
		return false;
	resolve_sets(tree, MAX_CODE_POINT);
	return dfa_complete(dfa_build(tree, MAX_CODE_POINT), COMPLETION_WORK);
}

bool
regex_can_raise(const Regex *regex)
{
	MemoryContext outer = scratch_begin();
	bool is_safe = always_gives_verdict(regex, regex->flags);

	scratch_end(outer);
	return !is_safe;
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

/* Also replaces a DFA that was built for a lower max_code. */
static void
build_dfa(Regex *regex, RegexTree *tree, MemoryContext context)
{
	MemoryContext scratch;

	resolve_sets(tree, regex->max_code);
	scratch = MemoryContextSwitchTo(context);
	regex->dfa = dfa_build(tree, regex->max_code);
	MemoryContextSwitchTo(scratch);
	if (regex->dfa_context)
		MemoryContextDelete(regex->dfa_context);
	regex->dfa_context = context;
}

static void
build_metered(Regex *regex, RegexTree *tree, MemoryContext context)
{
	RegexProblem problem = {0};
	PcreProgram *program = compile_owned_program(tree, true, context, &problem);

	if (program == NULL && !tree->regular)
		report_problem(regex, &problem);
	regex->metered = program;
	regex->metered_tried = true;
}

static void
build_general_engines(Regex *regex, RegexTree *tree, MemoryContext context)
{
	if (nfa_suits(tree))
		build_dfa(regex, tree, context);
	else
		build_metered(regex, tree, context);
	regex->regular = tree->regular;
	regex->has_wide_sets = tree->property_count > 0 || tree->ignores_case;
	regex->prepared = true;
}

/*
 * Builds what the first match needs.  If the relaxed pattern can take short
 * subjects, the engines for the exact one wait until a long subject comes.
 */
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

static void
build_unmetered(Regex *regex, RegexTree *tree, MemoryContext context)
{
	RegexProblem ignored = {0};
	PcreProgram *program =
		compile_owned_program(tree, false, context, &ignored);

	if (program && program_jit_unmetered(program))
		regex->unmetered = program;
}

/*
 * Runs a BuildFunction.  That must raise no error after it has changed the
 * Regex, which would be left pointing at freed memory.
 */
static void
build(Regex *regex, BuildFunction function)
{
	MemoryContext outer = scratch_begin();
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "jsonschema regex", ALLOCSET_SMALL_SIZES);

	function(regex, require_tree(regex), context);
	MemoryContextSetParent(context, regex->context);
	scratch_end(outer);
}

static void
count_slow_match(Regex *regex)
{
	if (regex->slow_matches == MATCHES_BEFORE_JIT ||
		++regex->slow_matches < MATCHES_BEFORE_JIT)
		return;
	build(regex, build_unmetered);
	if (regex->unmetered == NULL && regex->metered)
		program_jit(regex->metered);
}

static pg_noinline Outcome
widen_and_match(Regex *regex, const char *subject, int length, int64 work,
				bool may_flush)
{
	regex->max_code = subject_max_code(subject, length);
	build(regex, build_dfa);
	return dfa_match(regex->dfa, subject, length, work, may_flush);
}

static Outcome
ask_flushing_dfa(Regex *regex, const char *subject, int length, int64 work)
{
	Outcome outcome;

	if (regex->dfa == NULL)
		return OUTCOME_UNDECIDED;
	outcome = dfa_match(regex->dfa, subject, length, work, true);
	if (outcome == OUTCOME_ABOVE_MAX_CODE)
		return widen_and_match(regex, subject, length, work, true);
	return outcome;
}

static Outcome
ask_pcre2(Regex *regex, const char *subject, int length, int64 work)
{
	if (!regex->metered_tried)
		build(regex, build_metered);
	if (regex->metered == NULL)
		return OUTCOME_UNDECIDED;
	return backtrack_metered(regex->metered, subject, length, work);
}

static Outcome
ask_sweep(const Regex *regex, const char *subject, int length, int64 work)
{
	MemoryContext outer = scratch_begin();
	RegexTree *tree = require_tree(regex);
	Outcome outcome;

	resolve_sets(tree, subject_max_code(subject, length));
	outcome = sweep_match(tree, subject, length, work);
	scratch_end(outer);
	return outcome;
}

static bool
is_all_ascii(const char *subject, int length)
{
	for (int i = 0; i < length; i++)
		if (IS_HIGHBIT_SET(subject[i]))
			return false;
	return true;
}

/*
 * Should PCRE2 be tried first?  Yes if there is no DFA.  Also if the DFA has
 * overflowed and the subject is not ASCII, where large Unicode classes make its
 * states slow to rebuild.
 */
static inline bool
prefers_pcre2(const Regex *regex, const char *subject, int length)
{
	return regex->dfa == NULL ||
		   (regex->dfa_overflowed && regex->has_wide_sets &&
			!is_all_ascii(subject, length));
}

/*
 * Matches a regular pattern that has no DFA, or has overflowed it.  Each engine
 * is very slow on some subjects that are easy for another.  The sweep is the
 * safest but seldom the fastest, so PCRE2 and the DFA get a short try first.
 */
static Outcome
match_regular(Regex *regex, const char *subject, int length)
{
	int64 work = work_allowance(length);
	Outcome outcome = OUTCOME_UNDECIDED;

	regex->dfa_overflowed = true;
	if (prefers_pcre2(regex, subject, length))
		outcome = ask_pcre2(regex, subject, length, BRIEF_WORK(length));
	if (!outcome_is_verdict(outcome))
		outcome =
			ask_flushing_dfa(regex, subject, length, work / FLUSHING_SHARE);
	if (!outcome_is_verdict(outcome))
		outcome = ask_sweep(regex, subject, length, work);
	if (!outcome_is_verdict(outcome))
		outcome = ask_flushing_dfa(regex, subject, length, work);
	return outcome;
}

/* Decides what the fast engines could not. */
static pg_noinline bool
match_slowly(Regex *regex, const char *subject, int length)
{
	Outcome outcome = OUTCOME_UNDECIDED;

	count_slow_match(regex);
	if (regex->regular)
		outcome = match_regular(regex, subject, length);
	if (!outcome_is_verdict(outcome))
		outcome = ask_pcre2(regex, subject, length, work_allowance(length));
	if (!outcome_is_verdict(outcome))
		report_limit(regex, outcome, length);
	return outcome == OUTCOME_MATCH;
}

/* Carries on when the DFA gave no verdict, or was not tried. */
static pg_noinline bool
match_otherwise(Regex *regex, const char *subject, int length, Outcome outcome)
{
	if (outcome == OUTCOME_ABOVE_MAX_CODE)
		outcome = widen_and_match(regex, subject, length,
								  work_allowance(length), false);
	if (outcome == OUTCOME_UNDECIDED && regex->unmetered &&
		length <= MAX_UNMETERED_SUBJECT_BYTES)
		outcome = backtrack_unmetered(regex->unmetered, subject, length);
	if (outcome_is_verdict(outcome))
		return outcome == OUTCOME_MATCH;
	return match_slowly(regex, subject, length);
}

static pg_noinline bool
match_by_dfa(Regex *regex, const char *subject, int length)
{
	Outcome outcome =
		dfa_match(regex->dfa, subject, length, work_allowance(length), false);

	if (likely(outcome_is_verdict(outcome)))
		return outcome == OUTCOME_MATCH;
	return match_otherwise(regex, subject, length, outcome);
}

static pg_noinline bool
match_generally(Regex *regex, const char *subject, int length)
{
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

	if (prefers_pcre2(regex, subject, length))
		return match_otherwise(regex, subject, length, OUTCOME_UNDECIDED);
	return match_by_dfa(regex, subject, length);
}

bool
regex_matches(Regex *regex, const char *subject, int length)
{
	if (regex->runs)
		return runs_match(regex->runs, subject, length);
	if (regex->dfa && regex->relaxed == NULL && !regex->dfa_overflowed)
		return match_by_dfa(regex, subject, length);
	return match_generally(regex, subject, length);
}
