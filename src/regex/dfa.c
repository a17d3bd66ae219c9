/*
 * dfa.c
 *		A lazy DFA: states are built when a subject first needs them.
 *
 * A state is the set of NFA steps that wait for the next character, together
 * with the kind of the previous one, for \b and ^.  It has a row of
 * transitions, one for each column (see columns.h), and each is computed when
 * first taken.  After a few subjects a match is one look-up a byte, and even a
 * first match takes time linear in the subject: nothing backtracks.
 *
 * States are cached end to end in one array of cells, and are known by their
 * offsets.  When the cache is full, the caller chooses between giving up and
 * flushing it.  A state is linked in only once it is complete, so an error at
 * any point leaves the DFA usable.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"

#include "regex/columns.h"
#include "regex/engine.h"

#define MIN_CELLS 128
#define MAX_CELLS (64 * 1024)
#define CELLS_PER_BUCKET 32

/* How much is scanned between checks for interrupts. */
#define CHUNK_BYTES (1024 * 1024)

/* With less than this to go, follow_known_by_fours() does not pay. */
#define LONG_REST_BYTES 24

/* The work of following one step; see work_allowance(). */
#define STEP_WORK 4

/* Transitions that lead to no state. */
enum
{
	UNKNOWN,
	REJECT,
	ACCEPT,
	GIVE_UP,
	ABOVE_MAX_CODE, /* the character is beyond max_code */
	FIRST_STATE
};

/* What identifies a state.  It is stored after the state's transitions. */
typedef struct StateKey
{
	uint32 next_in_bucket;
	uint32 hash;
	uint32 previous; /* a Neighbour */
	uint32 count;
	uint32 steps[FLEXIBLE_ARRAY_MEMBER];
} StateKey;

#define KEY_CELLS (offsetof(StateKey, steps) / sizeof(uint32))

struct Dfa
{
	uint32 *cells;	/* the states, then the buckets of their hash table */
	uint32 *starts; /* the first state of each entry, or UNKNOWN */
	ColumnMap columns;
	Nfa nfa;
	uint32 used;	 /* cells that hold states */
	uint32 capacity; /* cells available for states, a power of two */

	/* Room for working out one transition */
	uint32 *marks; /* for each step, the last pass that reached it */
	uint32 pass;
	uint32 *pending; /* steps yet to be followed */
	StateKey *key;	 /* the state that is being made */
};

/* One call of dfa_match(). */
typedef struct Scan
{
	Dfa *dfa;
	int64 work_left;
	bool may_flush;
	bool flushed; /* the cache was flushed, so offsets are stale */
} Scan;

static StateKey *
key_of(const Dfa *dfa, uint32 state)
{
	return (StateKey *) (dfa->cells + state + dfa->columns.count);
}

static uint32
cells_for(const Dfa *dfa, const StateKey *key)
{
	return dfa->columns.count + KEY_CELLS + key->count;
}

static uint32 *
bucket_of(const Dfa *dfa, uint32 hash)
{
	return dfa->cells + dfa->capacity +
		   (hash & (dfa->capacity / CELLS_PER_BUCKET - 1));
}

static void
link_state(Dfa *dfa, uint32 state)
{
	StateKey *key = key_of(dfa, state);
	uint32 *bucket = bucket_of(dfa, key->hash);

	key->next_in_bucket = *bucket;
	*bucket = state;
}

static void
resize_cells(Dfa *dfa, uint32 capacity)
{
	uint32 buckets = capacity / CELLS_PER_BUCKET;

	dfa->cells = repalloc(dfa->cells, (capacity + buckets) * sizeof(uint32));
	dfa->capacity = capacity;
	memset(dfa->cells + capacity, 0, buckets * sizeof(uint32));
	for (uint32 state = FIRST_STATE; state < dfa->used;
		 state += cells_for(dfa, key_of(dfa, state)))
		link_state(dfa, state);
}

static bool
make_room(Scan *scan, uint32 cells)
{
	Dfa *dfa = scan->dfa;

	if (dfa->used + cells > dfa->capacity && dfa->capacity >= MAX_CELLS &&
		dfa->capacity / 16 >= cells)
	{
		if (!scan->may_flush)
			return false;
		scan->flushed = true;
		dfa->used = FIRST_STATE;
		memset(dfa->starts, 0, dfa->nfa.entry_count * sizeof(uint32));
		resize_cells(dfa, dfa->capacity);
	}
	while (dfa->used + cells > dfa->capacity)
		resize_cells(dfa, dfa->capacity * 2);
	return true;
}

static void
begin_pass(Dfa *dfa)
{
	if (++dfa->pass == 0)
	{
		memset(dfa->marks, 0, dfa->nfa.step_count * sizeof(uint32));
		dfa->pass = 1;
	}
}

/* Appends a step to a list, unless this pass has met it already. */
static inline void
add_once(Dfa *dfa, uint32 *list, uint32 *count, uint32 step)
{
	if (dfa->marks[step] != dfa->pass)
	{
		dfa->marks[step] = dfa->pass;
		list[(*count)++] = step;
	}
}

/*
 * Is this the same state as dfa->key?  That one's steps are marked with the
 * current pass, so the two sets can be compared without sorting.
 */
static bool
equals_new_key(const Dfa *dfa, const StateKey *key)
{
	if (key->hash != dfa->key->hash || key->count != dfa->key->count ||
		key->previous != dfa->key->previous)
		return false;
	for (uint32 i = 0; i < key->count; i++)
		if (dfa->marks[key->steps[i]] != dfa->pass)
			return false;
	return true;
}

/* Finds or adds the state of dfa->key. */
static uint32
intern_state(Scan *scan)
{
	Dfa *dfa = scan->dfa;
	StateKey *key = dfa->key;
	uint32 cells = cells_for(dfa, key);
	uint32 state;

	key->hash = key->previous;
	for (uint32 i = 0; i < key->count; i++)
		key->hash += murmurhash32(key->steps[i]);
	for (state = *bucket_of(dfa, key->hash); state != UNKNOWN;
		 state = key_of(dfa, state)->next_in_bucket)
		if (equals_new_key(dfa, key_of(dfa, state)))
			return state;

	if (!make_room(scan, cells))
		return GIVE_UP;
	scan->work_left -= cells;
	state = dfa->used;
	dfa->used += cells;
	memset(dfa->cells + state, 0, dfa->columns.count * sizeof(uint32));
	memcpy(key_of(dfa, state), key, (KEY_CELLS + key->count) * sizeof(uint32));
	link_state(dfa, state);
	return state;
}

/*
 * Lists in dfa->pending every step that the state reaches without consuming
 * anything, and returns how many there are.
 */
static uint32
follow_empty_steps(Dfa *dfa, const StateKey *from, Neighbour next)
{
	uint32 count = 0;

	begin_pass(dfa);
	for (uint32 i = 0; i < from->count; i++)
		add_once(dfa, dfa->pending, &count, from->steps[i]);
	for (uint32 i = 0; i < count; i++)
	{
		const Step *step = &dfa->nfa.steps[dfa->pending[i]];

		if (step->kind == STEP_FORK)
			add_once(dfa, dfa->pending, &count, step->argument);
		if (step->kind == STEP_FORK ||
			(step->kind == STEP_ASSERT &&
			 assertion_holds(step->argument, from->previous, next)))
			add_once(dfa, dfa->pending, &count, step->next);
	}
	return count;
}

static bool
set_contains(const Nfa *nfa, int id, pg_wchar code)
{
	return code < ASCII_COUNT ? mask_contains(&nfa->masks[id], code) :
								charset_contains(&nfa->sets[id], code);
}

static uint32
compute_transition(Scan *scan, uint32 state, int column)
{
	Dfa *dfa = scan->dfa;
	const Nfa *nfa = &dfa->nfa;
	const Column *input = &dfa->columns.items[column];
	StateKey *key = dfa->key;
	uint32 count =
		follow_empty_steps(dfa, key_of(dfa, state), input->neighbour);

	scan->work_left -= (int64) count * STEP_WORK;
	begin_pass(dfa);
	key->previous = input->neighbour;
	key->count = 0;
	for (uint32 i = 0; i < count; i++)
	{
		const Step *step = &nfa->steps[dfa->pending[i]];

		if (step->kind == STEP_ACCEPT)
			return ACCEPT;
		if (step->kind == STEP_CONSUME &&
			set_contains(nfa, step->argument, input->first))
			add_once(dfa, key->steps, &key->count, step->next);
	}
	if (!nfa->anchored)
		add_once(dfa, key->steps, &key->count, nfa->entries[0].step);
	return column == COLUMN_END || key->count == 0 ? REJECT :
													 intern_state(scan);
}

static pg_noinline uint32
learn_transition(Scan *scan, uint32 state, int column)
{
	uint32 next;

	CHECK_FOR_INTERRUPTS();
	if (column == COLUMN_UNKNOWN)
		return ABOVE_MAX_CODE;
	if (scan->work_left < 0)
		return GIVE_UP;
	scan->flushed = false;
	next = compute_transition(scan, state, column);
	if (next != GIVE_UP && !scan->flushed)
		scan->dfa->cells[state + column] = next;
	return next;
}

static inline uint32
take_transition(Scan *scan, uint32 state, int column)
{
	uint32 next = scan->dfa->cells[state + column];

	return likely(next != UNKNOWN) ? next :
									 learn_transition(scan, state, column);
}

static pg_noinline uint32
learn_start(Scan *scan, int entry)
{
	Dfa *dfa = scan->dfa;
	uint32 state;

	begin_pass(dfa);
	dfa->key->previous = NEIGHBOUR_NONE;
	dfa->key->count = 0;
	add_once(dfa, dfa->key->steps, &dfa->key->count,
			 dfa->nfa.entries[entry].step);
	state = intern_state(scan);
	if (state != GIVE_UP)
		dfa->starts[entry] = state;
	return state;
}

/*
 * Follows known transitions four bytes at a time, and returns where that ends.
 *
 * Each look-up normally waits for the one before.  But long strings tend to go
 * round a short cycle of states: [a-z]* stays in one, and (?:[a-z]{4})* goes
 * through four.  So once four bytes have led back to the same state, the next
 * four need only be checked to take the same path, and those look-ups overlap.
 */
static inline const uint8 *
follow_known_by_fours(const Dfa *dfa, uint32 *state, const uint8 *at,
					  const uint8 *stop)
{
	const uint32 *cells = dfa->cells;
	const uint8 *columns = dfa->columns.of_byte;
	const uint8 *last = stop - 4;
	uint32 s0 = *state;

	while (at <= last)
	{
		const uint32 *row0 = cells + s0;
		uint32 s1 = row0[columns[at[0]]];
		uint32 s2 = s1 < FIRST_STATE ? s1 : (cells + columns[at[1]])[s1];
		uint32 s3 = s2 < FIRST_STATE ? s2 : (cells + columns[at[2]])[s2];
		uint32 s4 = s3 < FIRST_STATE ? s3 : (cells + columns[at[3]])[s3];

		if (s4 < FIRST_STATE)
			break;
		at += 4;
		while (s4 == s0 && at <= last && row0[columns[at[0]]] == s1 &&
			   (cells + s1)[columns[at[1]]] == s2 &&
			   (cells + s2)[columns[at[2]]] == s3 &&
			   (cells + s3)[columns[at[3]]] == s0)
			at += 4;
		s0 = s4;
	}
	*state = s0;
	return at;
}

/*
 * Follows known transitions from *state to other states, and returns where
 * that ends.  Nearly all the time of a match is spent here.
 */
static inline const uint8 *
follow_known(const Dfa *dfa, uint32 *state, const uint8 *at, const uint8 *stop)
{
	const uint32 *cells = dfa->cells;
	const uint8 *columns = dfa->columns.of_byte;
	uint32 current;

	if (stop - at > LONG_REST_BYTES && !IS_HIGHBIT_SET(at[0] | at[3]))
		at = follow_known_by_fours(dfa, state, at, stop);
	for (current = *state; at < stop; at++)
	{
		uint32 next = (cells + columns[*at])[current];

		if (next < FIRST_STATE)
			break;
		current = next;
	}
	*state = current;
	return at;
}

/* Consumes non-ASCII characters.  The next byte must begin one. */
static pg_noinline const uint8 *
follow_wide(Scan *scan, uint32 *state, const uint8 *at, const uint8 *stop)
{
	const Dfa *dfa = scan->dfa;
	const WideSpan *span = dfa->columns.spans;
	uint32 current = *state;

	do
	{
		pg_wchar code = read_wide_character(&at);
		uint32 next;

		/* The letters of a word tend to lie in one span. */
		if (code - span->first >= span[1].first - span->first)
			span = find_wide_span(&dfa->columns, code);
		next = (dfa->cells + span->column)[current];
		if (unlikely(next < FIRST_STATE))
		{
			current = take_transition(scan, current, span->column);
			break;
		}
		current = next;
	} while (at < stop && IS_HIGHBIT_SET(*at));
	*state = current;
	return at;
}

/* Runs from a state until ACCEPT, REJECT, GIVE_UP or ABOVE_MAX_CODE. */
static uint32
scan_from(Scan *scan, uint32 state, const uint8 *at, const uint8 *end)
{
	const uint8 *columns = scan->dfa->columns.of_byte;

	while (state >= FIRST_STATE)
	{
		const uint8 *stop = at + Min(end - at, CHUNK_BYTES);

		at = follow_known(scan->dfa, &state, at, stop);
		if (at == end)
			return take_transition(scan, state, COLUMN_END);
		if (IS_HIGHBIT_SET(*at))
			at = follow_wide(scan, &state, at, stop);
		else
			state = take_transition(scan, state, columns[*at++]);
		CHECK_FOR_INTERRUPTS();
	}
	return state;
}

Outcome
dfa_match(Dfa *dfa, const char *subject, int length, int64 work, bool may_flush)
{
	Scan scan = {dfa, work, may_flush, false};
	const uint8 *start = (const uint8 *) subject;

	for (int i = 0; i < dfa->nfa.entry_count; i++)
	{
		uint32 first = likely(dfa->starts[i] != UNKNOWN) ?
						   dfa->starts[i] :
						   learn_start(&scan, i);
		uint32 last = scan_from(&scan, first, start, start + length);

		if (last >= GIVE_UP)
			return last == GIVE_UP ? OUTCOME_UNDECIDED : OUTCOME_ABOVE_MAX_CODE;
		if ((last == ACCEPT) == dfa->nfa.entries[i].negated)
			return OUTCOME_NO_MATCH;
	}
	return OUTCOME_MATCH;
}

/*
 * Computes every state and transition.  False if they do not all fit in the
 * cache, or take more than "work".  If they do, dfa_match() with that much work
 * never gives up, whatever the subject and whichever subjects came before.
 */
bool
dfa_complete(Dfa *dfa, int64 work)
{
	Scan scan = {dfa, work, false, false};

	for (int i = 0; i < dfa->nfa.entry_count; i++)
		if (learn_start(&scan, i) == GIVE_UP)
			return false;

	/* New states are appended, so this loop reaches them too. */
	for (uint32 state = FIRST_STATE; state < dfa->used;
		 state += cells_for(dfa, key_of(dfa, state)))
		for (int column = COLUMN_END; column < dfa->columns.count; column++)
			if (learn_transition(&scan, state, column) == GIVE_UP)
				return false;
	return dfa->used <= MAX_CELLS && scan.work_left >= 0;
}

Dfa *
dfa_build(const RegexTree *tree, pg_wchar max_code)
{
	Dfa *dfa = palloc0(sizeof(Dfa));
	Size step_list;

	nfa_build(&dfa->nfa, tree, max_code);
	columns_build(&dfa->columns, &dfa->nfa, tree->property_count > 0);
	step_list = dfa->nfa.step_count * sizeof(uint32);
	dfa->starts = palloc0(dfa->nfa.entry_count * sizeof(uint32));
	dfa->marks = palloc0(step_list);
	dfa->pending = palloc(step_list);
	dfa->key = palloc0(offsetof(StateKey, steps) + step_list);
	dfa->cells = palloc(0);
	dfa->used = FIRST_STATE;
	resize_cells(dfa, MIN_CELLS);
	return dfa;
}
