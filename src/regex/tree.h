/*
 * tree.h
 *		A parsed pattern, from which every engine is built.
 */
#ifndef JSONSCHEMA_REGEX_TREE_H
#define JSONSCHEMA_REGEX_TREE_H

#include "regex/charset.h"
#include "regex/regex.h"

/* doc/reference/limits.md states these. */
#define MAX_PATTERN_BYTES (256 * 1024)
#define MAX_GROUP_DEPTH 250
#define MAX_PATTERN_PROPERTIES 8192

/* No string is this long, so every larger count means the same. */
#define UNBOUNDED (1 << 30)

/*
 * With this flag, a repeat whose max - min is at least MIN_RELAXED_ITERATIONS
 * loses its maximum: (ab){2,1000} becomes (ab){2,}.  Each optional iteration
 * consumes a character or more, so the two agree on subjects of up to max - min
 * bytes.
 */
#define REGEX_RELAXED 0x100
#define MIN_RELAXED_ITERATIONS 256

/* Within (?x), which only REGEX_LENIENT reads */
#define REGEX_FREE_SPACING 0x800

typedef enum RegexKind
{
	REGEX_SET,			/* one character */
	REGEX_SEQUENCE,		/* all of its children, of which there may be none */
	REGEX_ALTERNATION,	/* one of its children */
	REGEX_GROUP,		/* its child, captured */
	REGEX_REPEAT,		/* its child, from min to max times */
	REGEX_ASSERTION,	/* ^, $, \b or \B */
	REGEX_LOOKAROUND,	/* its child, consuming nothing */
	REGEX_BACKREFERENCE /* what a group captured */
} RegexKind;

typedef enum Assertion
{
	AT_START,
	AT_END,
	AT_LINE_START,
	AT_LINE_END,
	AT_WORD_BOUNDARY,
	AT_NO_WORD_BOUNDARY
} Assertion;

typedef struct RegexNode RegexNode;
struct RegexNode
{
	RegexKind kind;
	int offset; /* where it begins in the pattern */
	RegexNode *parent;
	RegexNode *first; /* children */
	RegexNode *last;
	RegexNode *next; /* siblings */
	RegexNode *previous;

	CharSet *set;		 /* SET */
	RegexNode *group;	 /* BACKREFERENCE; NULL if it is always empty */
	Assertion assertion; /* ASSERTION */
	int min;			 /* REPEAT */
	int max;			 /* REPEAT */
	bool lazy;			 /* REPEAT */
	bool caseless;		 /* BACKREFERENCE */
	bool negated;		 /* LOOKAROUND */
	bool behind;		 /* LOOKAROUND */
	bool backward; /* the innermost enclosing lookaround is a lookbehind */

	/* Found by regex_analyze() */
	bool referenced;  /* GROUP: a backreference can see what it captured */
	bool nullable;	  /* it may consume nothing */
	bool irregular;	  /* it holds a lookaround or a backreference */
	bool leading;	  /* LOOKAROUND: it is in leading_lookaheads */
	int fixed_length; /* in characters, or -1 if that varies */
	int size;		  /* in NFA steps, with counts unrolled */

	/* Found by plan_translation() */
	bool separate;	 /* LOOKAROUND: it is compiled separately */
	bool uses_calls; /* REPEAT: it is written as subroutine calls */
	int captures;	 /* referenced groups within it, in the same program */
	int code_size;	 /* roughly, in bytes, once PCRE2 has compiled it */

	int number; /* GROUP: what the translator has numbered it */

	struct RepeatState *state; /* REPEAT: what sweep.c keeps for it */
};

#define MAX_LEADING_LOOKAHEADS 16

typedef struct RegexTree
{
	RegexNode *root;
	int length; /* of the pattern */
	int flags;
	CharSet *sets; /* all of them, last first */
	int set_count;
	int property_count; /* in all of them */
	bool ignores_case;	/* anywhere */
	bool has_backreferences;

	/* Found by regex_analyze() */
	bool anchored; /* it can match only at the start of the subject */
	bool regular;  /* no backreference, and no lookaround but leading ones */

	/* The longest subject for REGEX_RELAXED; zero if that changes nothing */
	int relaxed_length;

	/* As in ^(?=a)(?!b)c.  These need no backtracking. */
	RegexNode *leading_lookaheads[MAX_LEADING_LOOKAHEADS];
	int leading_count;
} RegexTree;

static inline int
clamp_size(int64 size)
{
	return (int) Min(size, UNBOUNDED);
}

/*
 * How many copies of its child a repeat unrolls to: 5 for a{2,5}, 2 for a{2,}.
 */
static inline int64
repeat_copies(const RegexNode *repeat)
{
	return repeat->max == UNBOUNDED ? Max(repeat->min, 1) : repeat->max;
}

/* Returns NULL, and notes why, if the pattern is refused. */
extern RegexTree *regex_parse(const char *pattern, int length, int flags,
							  RegexProblem *problem);

/* Checks a pattern against the grammar without Annex B, and builds no tree. */
extern bool regex_check_strict_syntax(const char *pattern, int length,
									  RegexProblem *problem);

/* The RegexIdioms up to the first fault, with their offsets in bytes. */
extern List *regex_parse_idioms(const char *pattern, int length, int flags);
extern void regex_analyze(RegexTree *tree);

/*
 * Notes the first thing that is wrong; "problem" starts out zeroed.  The offset
 * is in bytes until regex_check() returns it.
 */
static inline void
note_problem_at(RegexProblem *problem, int sqlstate, const char *message,
				int offset)
{
	if (problem->message == NULL)
		*problem = (RegexProblem){sqlstate, message, offset};
}

static inline void
note_problem(RegexProblem *problem, int sqlstate, const char *message)
{
	note_problem_at(problem, sqlstate, message, -1);
}

#endif /* JSONSCHEMA_REGEX_TREE_H */
