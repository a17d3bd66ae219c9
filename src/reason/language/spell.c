/*
 * spell.c
 *		Walking a machine to a string of a given length.
 *
 * The search is breadth first.  Layer n holds the states that strings of length
 * n lead to.
 *
 * Below the minimum length, the layers must sooner or later cycle, and we skip
 * whole cycles: for ^(ab)*$ with "minLength": 1000000, only a few layers are
 * built.  From the minimum on, a state that was seen before leads nowhere new
 * and is dropped, so either some state accepts or a layer is empty.
 */
#include "postgres.h"

#include "json/build.h"
#include "json/scratch.h"
#include "json/unicode.h"
#include "mb/pg_wchar.h"
#include "reason/language/machine.h"

/* Below this length, looking for a repeat does not pay. */
#define MIN_SKIPPED_LENGTH 64

/* At random, a string may be this much longer than it need be. */
#define MAX_EXTRA_LENGTH 12

/* And up to this much is added to a letter's oddness, to vary the path. */
#define MAX_EXTRA_ODDNESS 5

/* The path into a state with the least total oddness so far. */
typedef struct Arrival
{
	MachineState *state;
	const Letter *letter;
	int from; /* the place of an Arrival in the layer before */
	int64 oddness;
} Arrival;

typedef struct Layer
{
	int count;
	Arrival arrivals[FLEXIBLE_ARRAY_MEMBER];
} Layer;

typedef struct Spelling
{
	Prover *prover;
	Machine *machine;
	bool is_random;
	List *layers;
	int64 length;	  /* of the strings that lead to the last layer */
	int64 seen_since; /* drop states already stamped later than this */

	/* Layer round_end equals layer round_start; nrounds cycles were skipped. */
	int round_start;
	int round_end;
	int64 nrounds;
} Spelling;

static void
add_layer(Spelling *spelling)
{
	const Layer *last = llast(spelling->layers);
	int64 nmoves = 0;
	int64 serial;
	Layer *layer;

	for (int i = 0; i < last->count; i++)
	{
		find_moves(spelling->machine, last->arrivals[i].state);
		nmoves += last->arrivals[i].state->nmoves;
	}
	spend(spelling->prover, 8 + nmoves / 2 + 4 * last->count);
	layer = palloc0(offsetof(Layer, arrivals) +
					Min(nmoves, spelling->machine->nstates) * sizeof(Arrival));
	serial = ++spelling->prover->serial;

	for (int i = 0; i < last->count; i++)
	{
		const MachineState *from = last->arrivals[i].state;

		for (const Move *move = from->moves; move < from->moves + from->nmoves;
			 move++)
		{
			MachineState *to = move->to;
			Arrival arrival = {to, move->letter, i,
							   last->arrivals[i].oddness +
								   move->letter->oddness};

			if (to->reached_in != serial &&
				to->reached_in > spelling->seen_since)
				continue;
			if (spelling->is_random)
				arrival.oddness +=
					random_below(spelling->prover, MAX_EXTRA_ODDNESS + 1);
			if (to->reached_in != serial)
				to->place = layer->count++;
			else if (arrival.oddness >= layer->arrivals[to->place].oddness)
				continue;
			to->reached_in = serial;
			layer->arrivals[to->place] = arrival;
		}
	}
	spelling->layers = lappend(spelling->layers, layer);
	spelling->length++;
}

static int
compare_arrivals(const void *a, const void *b)
{
	return ((const Arrival *) a)->state->id - ((const Arrival *) b)->state->id;
}

/* If the last layer equals an earlier one, skips cycles up to "length". */
static void
skip_rounds(Spelling *spelling, Map *layers_by_states, int64 length)
{
	Layer *layer = llast(spelling->layers);
	int *key = palloc((layer->count + 1) * sizeof(int));
	const int *earlier;
	int64 period;

	qsort(layer->arrivals, layer->count, sizeof(Arrival), compare_arrivals);
	for (int i = 0; i < layer->count; i++)
		key[i] = layer->arrivals[i].state->id;
	key[layer->count] = list_length(spelling->layers) - 1;
	earlier = map_get(layers_by_states, key, layer->count * sizeof(int));
	if (earlier == NULL)
	{
		map_put(layers_by_states, key, layer->count * sizeof(int), key);
		return;
	}
	spelling->round_start = earlier[layer->count];
	spelling->round_end = key[layer->count];
	period = spelling->round_end - spelling->round_start;
	spelling->nrounds = (length - spelling->length) / period;
	spelling->length += spelling->nrounds * period;
}

/* The place in the last layer of the best state that accepts, or -1. */
static int
walk_to_acceptance(Spelling *spelling, SizeRange length)
{
	Map *layers_by_states = map_create();
	Layer *layer = palloc0(offsetof(Layer, arrivals) + sizeof(Arrival));

	layer->count = 1;
	layer->arrivals[0].state = spelling->machine->start;
	spelling->layers = list_make1(layer);
	if (length.min > length.max)
		return -1;
	spelling->length = spelling->nrounds = spelling->round_end = 0;
	spelling->seen_since = PG_INT64_MAX;
	while (spelling->length < length.min && layer->count > 0)
	{
		add_layer(spelling);
		layer = llast(spelling->layers);
		if (length.min >= MIN_SKIPPED_LENGTH && spelling->round_end == 0)
			skip_rounds(spelling, layers_by_states, length.min);
	}

	spelling->seen_since = spelling->prover->serial;
	while (layer->count > 0 && spelling->length <= length.max)
	{
		int best = -1;

		for (int i = 0; i < layer->count; i++)
		{
			if (layer->arrivals[i].state->accepts &&
				(best < 0 ||
				 layer->arrivals[i].oddness < layer->arrivals[best].oddness))
				best = i;
		}
		if (best >= 0 || spelling->length == length.max)
			return best;
		add_layer(spelling);
		layer = llast(spelling->layers);
	}
	return -1;
}

static pg_wchar
pick_wide_code(Spelling *spelling, const Letter *letter)
{
	pg_wchar code;

	if (!spelling->is_random || letter->span == 1)
		return letter->code;
	code = first_storable(letter->code +
							  random_below(spelling->prover, letter->span),
						  letter->code + letter->span);
	return code != END_OF_STRING ? code : letter->code;
}

/*
 * Picks at random among the ordinary characters that lead to the same state.
 * They may be in several letters: in [a-z]+-[a-f], the first set is two.
 */
static char
pick_ascii_code(Spelling *spelling, const MachineState *from,
				const Arrival *arrival)
{
	char picked = '\0';
	int total = 0;

	spend(spelling->prover, from->nmoves / 4);
	for (const Move *move = from->moves; move < from->moves + from->nmoves;
		 move++)
	{
		int count = (int) strlen(move->letter->peers);
		int place;

		if (move->to != arrival->state || count == 0 ||
			move->letter->oddness > Max(arrival->letter->oddness, 1))
			continue;
		total += count;
		place = random_below(spelling->prover, total);
		if (place < count)
			picked = move->letter->peers[place];
	}
	return picked;
}

/* Writes the string backward, from a place in the last layer. */
static JsonValue
retrace(Spelling *spelling, int place)
{
	int64 rounds_left = spelling->nrounds;
	char *at;

	spend(spelling->prover, spelling->length / 8);
	at = (char *) palloc(spelling->length * MAX_BYTES_PER_CHARACTER + 1) +
		 spelling->length * MAX_BYTES_PER_CHARACTER;
	*at = '\0';
	for (int i = list_length(spelling->layers) - 1; i > 0;)
	{
		const Arrival *arrival =
			&((Layer *) list_nth(spelling->layers, i))->arrivals[place];
		const Letter *letter = arrival->letter;
		unsigned char bytes[MAX_BYTES_PER_CHARACTER];

		if (spelling->is_random && letter->peers[0] != '\0')
			*--at =
				pick_ascii_code(spelling,
								((Layer *) list_nth(spelling->layers, i - 1))
									->arrivals[arrival->from]
									.state,
								arrival);
		else if (letter->code < ASCII_COUNT)
			*--at = (char) letter->code;
		else
		{
			int size = pg_utf_mblen(
				unicode_to_utf8(pick_wide_code(spelling, letter), bytes));

			memcpy(at -= size, bytes, size);
		}
		place = arrival->from;
		if (--i == spelling->round_start && rounds_left-- > 0)
			i = spelling->round_end;
	}
	at = json_convert_from_utf8(at);
	return json_make_string(at, strlen(at));
}

Answer
spell_string(Prover *prover, const StringQuery *query, JsonValue *string)
{
	MemoryContext caller = scratch_begin();
	Spelling spelling = {.prover = prover,
						 .machine = find_machine(prover, query),
						 .is_random = query->is_random};
	int place = walk_to_acceptance(&spelling, query->length);

	if (place < 0 || spelling.length > MAX_MADE_LENGTH)
	{
		scratch_end(caller);
		return place < 0 ? ANSWER_NO : ANSWER_UNDECIDED;
	}
	for (int extra =
			 query->is_random ? random_below(prover, MAX_EXTRA_LENGTH + 1) : 0;
		 extra > 0; extra /= 2)
	{
		Spelling longer = spelling;
		int found = walk_to_acceptance(
			&longer, (SizeRange){spelling.length + extra, query->length.max});

		if (found >= 0 && longer.length <= MAX_MADE_LENGTH)
		{
			spelling = longer;
			place = found;
			break;
		}
	}
	*string = json_root(
		scratch_end_keeping(caller, json_copy(retrace(&spelling, place))));
	return ANSWER_YES;
}
