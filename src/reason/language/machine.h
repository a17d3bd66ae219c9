/*
 * machine.h
 *		The automaton whose states are Remainders.
 */
#ifndef JSONSCHEMA_MACHINE_H
#define JSONSCHEMA_MACHINE_H

#include "reason/language/remainder.h"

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

/* storable.c */
extern pg_wchar first_storable(pg_wchar code, pg_wchar end);

/* machine.c */
extern Machine *find_machine(Prover *prover, const StringQuery *query);
extern void find_moves(Machine *machine, MachineState *state);

#endif /* JSONSCHEMA_MACHINE_H */
