/*
 * machine.c
 *		The alphabet and the states of a query's automaton.
 *
 * The alphabet has one letter for each class of characters that the patterns
 * treat alike: [a-z]+[0-9] needs three, for a to z, digits, and the rest.  To
 * find them, Unicode is cut wherever a set begins or ends, and the pieces that
 * are in the same sets are grouped.  U+0000 and the surrogates are left out,
 * since jsonb cannot hold them.
 */
#include "postgres.h"

#include "lib/qunique.h"
#include "lib/stringinfo.h"
#include "reason/language/machine.h"

#define FIRST_VISIBLE_LATIN 0xA1

/* The preferred character beyond ASCII: "e" with an acute accent. */
#define PLAIN_WIDE_CHARACTER 0xE9

/* Printable ASCII, from the most ordinary. */
static const struct
{
	const char *characters;
	int oddness;
} looks[] = {{"abcdefghijklmnopqrstuvwxyz", 0},
			 {"ABCDEFGHIJKLMNOPQRSTUVWXYZ", 2},
			 {"0123456789", 1},
			 {"-", 4},
			 {"_", 4},
			 {".", 4},
			 {"/:@ +,=", 6},
			 {"!#$%&()*;<>?[]^{|}~'`\"\\", 8}};

#define DIGIT_LOOKS 2
#define WIDE_ODDNESS 16
#define INVISIBLE_ODDNESS 32
#define UNSTORABLE_ODDNESS (1 << 20)

/* Random characters stay this near a letter's first, to avoid rare ones. */
#define MAX_LETTER_SPAN 32

/* Unicode, in pieces. */
typedef struct Pieces
{
	pg_wchar *starts; /* and, last, the end of the last piece */
	int *letters;	  /* for each */
	int count;
	int nletters; /* some may be of no piece */
} Pieces;

static int
compare_codes(const void *a, const void *b)
{
	return (int) *(const pg_wchar *) a - (int) *(const pg_wchar *) b;
}

/* Each ASCII character is a piece, whose index is one less than its code. */
static Pieces
cut_unicode(Prover *prover, const List *sets)
{
	static const pg_wchar fixed[] = {FIRST_VISIBLE_LATIN, PLAIN_WIDE_CHARACTER,
									 FIRST_LEAD_SURROGATE, LAST_SURROGATE + 1,
									 MAX_CODE_POINT + 1};
	int64 capacity = ASCII_COUNT + lengthof(fixed);
	Pieces pieces = {.nletters = 1};
	pg_wchar *wide;
	int count = lengthof(fixed);
	ListCell *cell;

	foreach(cell, sets)
		capacity += 2 * ((CharSet *) lfirst(cell))->count;
	spend(prover, capacity);
	pieces.starts = palloc(capacity * sizeof(pg_wchar));
	for (int i = 0; i < ASCII_COUNT; i++)
		pieces.starts[i] = i + 1;
	wide = memcpy(pieces.starts + ASCII_COUNT, fixed, sizeof(fixed));
	foreach(cell, sets)
	{
		const CharSet *set = lfirst(cell);

		for (int i = 0; i < set->count; i++)
		{
			if (set->ranges[i].first > ASCII_COUNT)
				wide[count++] = set->ranges[i].first;
			if (set->ranges[i].last >= ASCII_COUNT)
				wide[count++] = set->ranges[i].last + 1;
		}
	}
	qsort(wide, count, sizeof(pg_wchar), compare_codes);
	pieces.count = ASCII_COUNT - 1 +
				   (int) qunique(wide, count, sizeof(pg_wchar), compare_codes);
	pieces.letters = palloc0(pieces.count * sizeof(int));
	return pieces;
}

/* Splits each letter that is partly in the set, and renumbers the letters. */
static void
split_letters(Prover *prover, Pieces *pieces, const CharSet *set)
{
	int *renamed = palloc0(2 * sizeof(int) * pieces->nletters);
	int range = 0;

	spend(prover, pieces->count / 8);
	pieces->nletters = 0;
	for (int i = 0; i < pieces->count; i++)
	{
		pg_wchar code = pieces->starts[i];
		int *name;

		while (range < set->count && set->ranges[range].last < code)
			range++;
		name =
			&renamed[2 * pieces->letters[i] +
					 (range < set->count && set->ranges[range].first <= code)];
		if (*name == 0)
			*name = ++pieces->nletters;
		pieces->letters[i] = *name - 1;
	}
	pfree(renamed);
}

/*
 * Takes a letter's characters from the first row of looks[] that has any, and
 * adds its digits, so that a random [a-z0-9]+ has both.
 */
static Letter
describe_ascii_letter(const Pieces *pieces, int letter)
{
	char peers[ASCII_COUNT];
	int count = 0;
	int oddness = 0;

	for (int i = 0; i < (int) lengthof(looks); i++)
	{
		if (count > 0 && i != DIGIT_LOOKS)
			continue;
		if (count == 0)
			oddness = looks[i].oddness;
		for (const char *c = looks[i].characters; *c != '\0'; c++)
		{
			if (pieces->letters[*c - 1] == letter)
				peers[count++] = *c;
		}
	}
	return (Letter){count > 0 ? (pg_wchar) peers[0] : END_OF_STRING, oddness,
					pnstrdup(peers, count), 1};
}

/* The letter, if it had only the characters from "start" up to "end". */
static Letter
describe_piece(pg_wchar start, pg_wchar end, char *peers)
{
	pg_wchar code = first_storable(start, end);

	if (code == END_OF_STRING)
		return (Letter){start, UNSTORABLE_ODDNESS, peers, 1};
	if (code < FIRST_VISIBLE_LATIN)
		return (Letter){code, INVISIBLE_ODDNESS - (code == '\n'), peers, 1};
	return (Letter){code, WIDE_ODDNESS - (code == PLAIN_WIDE_CHARACTER), peers,
					(int) Min(end - code, MAX_LETTER_SPAN)};
}

static void
choose_letters(Prover *prover, Machine *machine, const Pieces *pieces)
{
	Letter *letters = keep(prover, NULL, pieces->nletters * sizeof(Letter));
	MemoryContext caller;

	spend(prover, pieces->count + 12 * pieces->nletters);
	caller = MemoryContextSwitchTo(prover->context);
	for (int i = 0; i < pieces->nletters; i++)
		letters[i] = describe_ascii_letter(pieces, i);
	MemoryContextSwitchTo(caller);

	for (int i = 0; i < pieces->count; i++)
	{
		Letter *letter = &letters[pieces->letters[i]];
		pg_wchar code = pieces->starts[i];
		Letter piece;

		if (code >= FIRST_LEAD_SURROGATE && code <= LAST_SURROGATE)
			continue;
		piece = describe_piece(code, pieces->starts[i + 1], letter->peers);
		if (letter->code == END_OF_STRING || piece.oddness < letter->oddness ||
			(piece.oddness == letter->oddness && piece.span > letter->span))
			*letter = piece;
	}
	machine->letters = letters;
	for (int i = 0; i < pieces->nletters; i++)
	{
		if (letters[i].code != END_OF_STRING)
			letters[machine->nletters++] = letters[i];
	}
}

static MachineState *
look_up_state(Machine *machine, Remainder *remainder, Neighbour previous)
{
	Languages *languages = machine->languages;
	Size key_size = offsetof(MachineState, id);
	MachineState draft = {.remainder = remainder, .previous = previous};
	MachineState *state = map_get(machine->states, &draft, key_size);

	spend(languages->prover, 2);
	if (state != NULL)
		return state;
	draft.accepts = after_character(languages, remainder, previous,
									END_OF_STRING) == languages->anything;
	state = keep(languages->prover, &draft, sizeof(MachineState));
	state->id = machine->nstates++;
	map_put(machine->states, state, key_size, state);
	return state;
}

/* Finds a state's transitions, except those to the dead state. */
void
find_moves(Machine *machine, MachineState *state)
{
	Languages *languages = machine->languages;
	Move *moves;
	int count = 0;

	if (state->has_moves)
		return;
	moves = palloc(machine->nletters * sizeof(Move));
	for (int i = 0; i < machine->nletters; i++)
	{
		const Letter *letter = &machine->letters[i];
		Remainder *rest = after_character(languages, state->remainder,
										  state->previous, letter->code);
		Neighbour neighbour = NEIGHBOUR_OTHER;

		if (rest == languages->nothing)
			continue;
		if (machine->has_context)
			neighbour = neighbour_of(
				&languages->words, &languages->line_terminators, letter->code);
		moves[count++] =
			(Move){letter, look_up_state(machine, rest, neighbour)};
	}
	state->moves = keep(languages->prover, moves, count * sizeof(Move));
	state->nmoves = count;
	state->has_moves = true;
	pfree(moves);
}

Machine *
find_machine(Prover *prover, const StringQuery *query)
{
	Languages *languages = get_languages(prover);
	Distinctions distinctions = {0};
	Remainder *start = describe_query(languages, query, &distinctions);
	Machine *machine = map_get(languages->machines, &start, sizeof(start));
	MemoryContext caller;
	Pieces pieces;
	ListCell *cell;

	if (machine != NULL)
		return machine;
	if (distinctions.has_context)
		distinctions.sets = list_concat(
			distinctions.sets,
			list_make2(&languages->words, &languages->line_terminators));
	pieces = cut_unicode(prover, distinctions.sets);
	foreach(cell, distinctions.sets)
		split_letters(prover, &pieces, lfirst(cell));

	machine = keep(prover, NULL, sizeof(Machine));
	machine->languages = languages;
	machine->has_context = distinctions.has_context;
	choose_letters(prover, machine, &pieces);
	caller = MemoryContextSwitchTo(prover->context);
	machine->states = map_create();
	MemoryContextSwitchTo(caller);
	machine->start = look_up_state(machine, start, NEIGHBOUR_NONE);
	map_put(languages->machines, &machine->start->remainder, sizeof(start),
			machine);
	return machine;
}
