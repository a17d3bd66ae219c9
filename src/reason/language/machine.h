/*
 * machine.h
 *		The automaton whose states are Remainders.
 */
#ifndef JSONSCHEMA_MACHINE_H
#define JSONSCHEMA_MACHINE_H

#include "reason/language/remainder.h"

/* A class of characters that no pattern in the query tells apart. */
typedef struct Letter
{
	pg_wchar code; /* the most ordinary character in it */
	int oddness;   /* 0 for a to z, and higher for rarer characters */
	char *peers;   /* ASCII characters in it that are as ordinary, or "" */
	int span;	   /* it has at least the codes from "code" to code+span-1 */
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
	int64 reached_in; /* stamp of the last layer to reach this state */
	int place;		  /* its index in that layer */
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

/* storable.c */
extern pg_wchar first_storable(pg_wchar code, pg_wchar end);

/* machine.c */
extern Machine *find_machine(Prover *prover, const StringQuery *query);
extern void find_moves(Machine *machine, MachineState *state);

#endif /* JSONSCHEMA_MACHINE_H */
