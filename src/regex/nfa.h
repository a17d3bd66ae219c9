/*
 * nfa.h
 *		A regular pattern as a nondeterministic automaton.
 */
#ifndef JSONSCHEMA_REGEX_NFA_H
#define JSONSCHEMA_REGEX_NFA_H

#include "regex/tree.h"

typedef enum StepKind
{
	STEP_ACCEPT,
	STEP_CONSUME, /* a character of set number "argument" */
	STEP_FORK,	  /* go on at both "next" and "argument" */
	STEP_ASSERT	  /* "argument" is an Assertion */
} StepKind;

typedef struct Step
{
	StepKind kind;
	int argument;
	int next;
} Step;

/* What an assertion can tell about the character on one side of it. */
typedef enum Neighbour
{
	NEIGHBOUR_NONE,
	NEIGHBOUR_WORD,
	NEIGHBOUR_LINE_TERMINATOR,
	NEIGHBOUR_OTHER
} Neighbour;

/*
 * A start step: of the pattern, or of a leading lookahead.  The subject must
 * match from every entry, except that it must not from a negated one.
 */
typedef struct Entry
{
	int step;
	bool negated;
} Entry;

typedef struct Nfa
{
	Step *steps;
	int step_count;
	CharSet *sets;	  /* by their ids; all are resolved */
	AsciiMask *masks; /* likewise: the ASCII characters of each */
	int set_count;
	pg_wchar max_code; /* the sets are right up to this character */
	CharSet words;	   /* NEIGHBOUR_WORD; empty unless an assertion asks */
	CharSet line_terminators; /* NEIGHBOUR_LINE_TERMINATOR; likewise */
	bool anchored;
	Entry *entries; /* each leading lookahead, then the pattern */
	int entry_count;
} Nfa;

extern bool nfa_suits(const RegexTree *tree);
extern void nfa_build(Nfa *nfa, const RegexTree *tree, pg_wchar max_code);

static inline Neighbour
neighbour_of(const CharSet *words, const CharSet *line_terminators,
			 pg_wchar code)
{
	if (charset_contains(words, code))
		return NEIGHBOUR_WORD;
	return charset_contains(line_terminators, code) ?
			   NEIGHBOUR_LINE_TERMINATOR :
			   NEIGHBOUR_OTHER;
}

static inline bool
assertion_holds(Assertion assertion, Neighbour previous, Neighbour next)
{
	switch (assertion)
	{
		case AT_START:
			return previous == NEIGHBOUR_NONE;
		case AT_END:
			return next == NEIGHBOUR_NONE;
		case AT_LINE_START:
			return previous == NEIGHBOUR_NONE ||
				   previous == NEIGHBOUR_LINE_TERMINATOR;
		case AT_LINE_END:
			return next == NEIGHBOUR_NONE || next == NEIGHBOUR_LINE_TERMINATOR;
		case AT_WORD_BOUNDARY:
			return (previous == NEIGHBOUR_WORD) != (next == NEIGHBOUR_WORD);
		case AT_NO_WORD_BOUNDARY:
			return (previous == NEIGHBOUR_WORD) == (next == NEIGHBOUR_WORD);
	}
	pg_unreachable();
}

#endif /* JSONSCHEMA_REGEX_NFA_H */
