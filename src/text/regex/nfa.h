/*
 * nfa.h
 *		A regular pattern as a nondeterministic automaton, for dfa.c.
 */
#ifndef JSONSCHEMA_REGEX_NFA_H
#define JSONSCHEMA_REGEX_NFA_H

#include "text/regex/tree.h"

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
 * Characters that the pattern cannot tell apart share a column.  The first two
 * columns are special, then come those of ASCII, then the wide ones.
 */
#define COLUMN_NOT_ASCII 0
#define COLUMN_END 1

typedef struct Column
{
	pg_wchar first; /* the least of its characters */
	Neighbour neighbour;
} Column;

/* A question that the subject must answer rightly for the pattern to match. */
typedef struct Entry
{
	int step;
	bool negated;
} Entry;

typedef struct Nfa
{
	uint8 byte_columns[256];
	Column *columns;
	int first_wide_column; /* there are none if only PCRE2 knows the sets */
	int column_count;
	Step *steps;
	int step_count;
	AsciiMask *masks; /* by the id of a set */
	CharSet *sets;	  /* likewise; consulted beyond ASCII only */
	bool anchored;
	Entry *entries; /* each condition, then the pattern itself */
	int entry_count;
} Nfa;

extern bool nfa_suits(const RegexTree *tree);
extern bool nfa_is_ascii_only(const RegexTree *tree);
extern void nfa_build(Nfa *nfa, const RegexTree *tree);

#endif /* JSONSCHEMA_REGEX_NFA_H */
