/*
 * spell.c
 *		Walking a machine to a string of a given length.
 *
 * A layer holds the states that strings of one length lead to.  Below the least
 * length that is allowed, the layers must sooner or later repeat, and we skip
 * whole rounds of them.  From there on, a state that was seen before can lead
 * nowhere new, so the layers run out unless one has a state that accepts.
 */
#include "postgres.h"

#include "json/build.h"
#include "json/scratch.h"
#include "json/unicode.h"
#include "mb/pg_wchar.h"
#include "reason/language/remainder.h"

/* Below this length, looking for a repeat does not pay. */
#define MIN_SKIPPED_LENGTH 64

/* At random, a string may be this much longer than it need be. */
#define MAX_EXTRA_LENGTH 12

/* And a letter may seem this much odder than it is. */
#define MAX_EXTRA_ODDNESS 5

/* The most ordinary way that was found into a state. */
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

typedef struct Walk
{
	Prover *prover;
	Machine *machine;
	bool is_random;
	List *layers;
	int64 length;	  /* of the strings that lead to the last layer */
	int64 seen_since; /* states reached in a later layer than this are old */

	/* Layer "round_end" repeats "round_start", and so many rounds are skipped
	 */
	int round_start;
	int round_end;
	int64 nrounds;
} Walk;

static void
add_layer(Walk *walk)
{
	const Layer *last = llast(walk->layers);
	int64 nmoves = 0;
	int64 serial;
	Layer *layer;

	for (int i = 0; i < last->count; i++)
	{
		find_moves(walk->machine, last->arrivals[i].state);
		nmoves += last->arrivals[i].state->nmoves;
	}
	spend(walk->prover, 8 + nmoves / 2 + 4 * last->count);
	layer = palloc0(offsetof(Layer, arrivals) +
					Min(nmoves, walk->machine->nstates) * sizeof(Arrival));
	serial = ++walk->prover->serial;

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

			if (to->reached_in != serial && to->reached_in > walk->seen_since)
				continue;
			if (walk->is_random)
				arrival.oddness +=
					random_below(walk->prover, MAX_EXTRA_ODDNESS + 1);
			if (to->reached_in != serial)
				to->place = layer->count++;
			else if (arrival.oddness >= layer->arrivals[to->place].oddness)
				continue;
			to->reached_in = serial;
			layer->arrivals[to->place] = arrival;
		}
	}
	walk->layers = lappend(walk->layers, layer);
	walk->length++;
}

static int
compare_arrivals(const void *a, const void *b)
{
	return ((const Arrival *) a)->state->id - ((const Arrival *) b)->state->id;
}

/* If the last layer is a repeat, goes as near to "length" as rounds can. */
static void
skip_rounds(Walk *walk, Map *layers_by_states, int64 length)
{
	Layer *layer = llast(walk->layers);
	int *key = palloc((layer->count + 1) * sizeof(int));
	const int *earlier;
	int64 period;

	qsort(layer->arrivals, layer->count, sizeof(Arrival), compare_arrivals);
	for (int i = 0; i < layer->count; i++)
		key[i] = layer->arrivals[i].state->id;
	key[layer->count] = list_length(walk->layers) - 1;
	earlier = map_get(layers_by_states, key, layer->count * sizeof(int));
	if (earlier == NULL)
	{
		map_put(layers_by_states, key, layer->count * sizeof(int), key);
		return;
	}
	walk->round_start = earlier[layer->count];
	walk->round_end = key[layer->count];
	period = walk->round_end - walk->round_start;
	walk->nrounds = (length - walk->length) / period;
	walk->length += walk->nrounds * period;
}

/* The place in the last layer of the best state that accepts, or -1. */
static int
walk_to_acceptance(Walk *walk, SizeRange length)
{
	Map *layers_by_states = map_create();
	Layer *layer = palloc0(offsetof(Layer, arrivals) + sizeof(Arrival));

	layer->count = 1;
	layer->arrivals[0].state = walk->machine->start;
	walk->layers = list_make1(layer);
	if (length.min > length.max)
		return -1;
	walk->length = walk->nrounds = walk->round_end = 0;
	walk->seen_since = PG_INT64_MAX;
	while (walk->length < length.min && layer->count > 0)
	{
		add_layer(walk);
		layer = llast(walk->layers);
		if (length.min >= MIN_SKIPPED_LENGTH && walk->round_end == 0)
			skip_rounds(walk, layers_by_states, length.min);
	}

	walk->seen_since = walk->prover->serial;
	while (layer->count > 0 && walk->length <= length.max)
	{
		int best = -1;

		for (int i = 0; i < layer->count; i++)
		{
			if (layer->arrivals[i].state->accepts &&
				(best < 0 ||
				 layer->arrivals[i].oddness < layer->arrivals[best].oddness))
				best = i;
		}
		if (best >= 0 || walk->length == length.max)
			return best;
		add_layer(walk);
		layer = llast(walk->layers);
	}
	return -1;
}

/* Writes the string backward, from a place in the last layer. */
static JsonValue
retrace(Walk *walk, int place)
{
	int64 rounds_left = walk->nrounds;
	char *at;

	spend(walk->prover, walk->length / 8);
	at = (char *) palloc(walk->length * MAX_BYTES_PER_CHARACTER + 1) +
		 walk->length * MAX_BYTES_PER_CHARACTER;
	*at = '\0';
	for (int i = list_length(walk->layers) - 1; i > 0;)
	{
		const Arrival *arrival =
			&((Layer *) list_nth(walk->layers, i))->arrivals[place];
		const Letter *letter = arrival->letter;
		unsigned char bytes[MAX_BYTES_PER_CHARACTER];

		if (walk->is_random && letter->peers[0] != '\0')
			*--at = letter->peers[random_below(walk->prover,
											   (int) strlen(letter->peers))];
		else if (letter->code < ASCII_COUNT)
			*--at = (char) letter->code;
		else
		{
			int size = pg_utf_mblen(unicode_to_utf8(letter->code, bytes));

			memcpy(at -= size, bytes, size);
		}
		place = arrival->from;
		if (--i == walk->round_start && rounds_left-- > 0)
			i = walk->round_end;
	}
	at = json_convert_from_utf8(at);
	return json_make_string(at, strlen(at));
}

Answer
spell_string(Prover *prover, const StringQuery *query, JsonValue *string)
{
	MemoryContext caller = scratch_begin();
	Walk walk = {.prover = prover,
				 .machine = find_machine(prover, query),
				 .is_random = query->is_random};
	int place = walk_to_acceptance(&walk, query->length);

	if (place < 0 || walk.length > MAX_MADE_LENGTH)
	{
		scratch_end(caller);
		return place < 0 ? ANSWER_NO : ANSWER_UNDECIDED;
	}
	for (int extra =
			 query->is_random ? random_below(prover, MAX_EXTRA_LENGTH + 1) : 0;
		 extra > 0; extra /= 2)
	{
		Walk longer = walk;
		int found = walk_to_acceptance(
			&longer, (SizeRange){walk.length + extra, query->length.max});

		if (found >= 0 && longer.length <= MAX_MADE_LENGTH)
		{
			walk = longer;
			place = found;
			break;
		}
	}
	*string = json_root(
		scratch_end_keeping(caller, json_copy(retrace(&walk, place))));
	return ANSWER_YES;
}
