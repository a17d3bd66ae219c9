/*
 * remainder.h
 *		What the rest of a string must be, and the machine made of that.
 */
#ifndef JSONSCHEMA_REMAINDER_H
#define JSONSCHEMA_REMAINDER_H

#include "reason/language/language.h"
#include "text/regex/nfa.h"

/* No string in jsonb has this character. */
#define END_OF_STRING 0

typedef struct Remainder Remainder;

typedef struct Languages
{
	Prover *prover;
	Map *remainders; /* by what they say */
	Map *trees;		 /* a Regex's address to its ParsedPattern */
	Map *singletons; /* a character to its CharSet */
	Map *machines;	 /* by the address of their first Remainder */
	Map *own;		 /* the text of a pattern of our own to its Regex */
	Remainder *anything;
	Remainder *nothing;
	int count;				  /* of Remainders */
	CharSet words;			  /* what \b takes for a letter */
	CharSet line_terminators; /* and what a multiline ^ or $ looks for */
} Languages;

/* The sets that a Remainder can come to test. */
typedef struct Distinctions
{
	List *sets;
	bool has_context; /* does it test words and line terminators too? */
} Distinctions;

/* Characters that a machine cannot tell apart. */
typedef struct Letter
{
	pg_wchar code; /* the plainest */
	int oddness;   /* how little that looks like ordinary text */
	char *peers;   /* ASCII ones that look as ordinary; may be empty */
	int span;	   /* how many codes from "code" on are its, up to a few */
} Letter;

typedef struct Move
{
	const Letter *letter;
	struct MachineState *to;
} Move;

typedef struct MachineState
{
	Remainder *remainder;
	Neighbour previous;
	int id;
	bool accepts;
	bool has_moves; /* they are found when first wanted */
	int nmoves;
	Move *moves;

	/* For spell.c */
	int64 reached_in; /* the serial of a layer */
	int place;		  /* within it */
} MachineState;

/* A deterministic automaton, built as far as it is explored. */
typedef struct Machine
{
	Languages *languages;
	Letter *letters;
	int nletters;
	bool has_context;
	Map *states;
	int nstates;
	MachineState *start;
} Machine;

/* remainder.c */
extern Languages *get_languages(Prover *prover);
extern Remainder *describe_query(Languages *languages, const StringQuery *query,
								 Distinctions *distinctions);
extern Remainder *after_character(Languages *languages, Remainder *remainder,
								  Neighbour previous, pg_wchar code);

/* storable.c */
extern pg_wchar first_storable(pg_wchar code, pg_wchar end);

/* machine.c */
extern Machine *find_machine(Prover *prover, const StringQuery *query);
extern void find_moves(Machine *machine, MachineState *state);

#endif /* JSONSCHEMA_REMAINDER_H */
