/*
 * reporter.c
 *		The bookkeeping of a report.
 *
 * References can bring one block to one value by exponentially many routes, so
 * a walk keeps a set of the visits that it need not repeat.
 */
#include "postgres.h"

#include "json/equal.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "report/entry.h"
#include "report/reporter.h"
#include "report/wording.h"

/* Past this many visits we forget them all, and go on. */
#define MAX_REMEMBERED_VISITS 900000

/* Of an "enum": more than a message shows, and few enough to hash each time. */
#define MAX_COMPARED_VALUES 100

/* Ample for a receiver, whose deepest call writes an excerpt of a value. */
#define RECEIVER_STACK_BYTES (24 * 1024)

typedef struct VisitKey
{
	uint32 container; /* its offset in the instance */
	int32 index;	  /* in the container, or -1 at the root */
	int32 block;
	int32 is_key; /* is the value a member's key? */
} VisitKey;

typedef struct VisitEntry
{
	VisitKey key;
	char status;
} VisitEntry;

static inline uint32
hash_visit(VisitKey key)
{
	return (uint32) json_hash_mix(
		json_hash_mix(0, (uint64) key.container << 32 | (uint32) key.index),
		key.block);
}

#define SH_PREFIX visits
#define SH_ELEMENT_TYPE VisitEntry
#define SH_KEY_TYPE VisitKey
#define SH_KEY key
#define SH_HASH_KEY(table, key) hash_visit(key)
#define SH_EQUAL(table, a, b) (memcmp(&(a), &(b), sizeof(VisitKey)) == 0)
#define SH_SCOPE static inline pg_attribute_unused()
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

/* Switches to a scratch context, which the caller ends. */
void
reporter_begin(Reporter *reporter, const Program *program, JsonValue instance,
			   CauseReceiver receiver, void *state)
{
	*reporter = (Reporter){.receiver = receiver, .state = state};
	reporter->caller = scratch_begin();
	reporter->context = CurrentMemoryContext;
	reporter->cause_context = AllocSetContextCreate(
		CurrentMemoryContext, "jsonschema cause", ALLOCSET_DEFAULT_SIZES);
	evaluation_begin(&reporter->run, program, instance);
}

/*
 * The walk can recover from running out of stack, and a receiver cannot.  So
 * raise that error here, unless there is room left for the receiver.
 */
static pg_noinline void
check_stack_for_receiver(void)
{
	volatile char reserve[RECEIVER_STACK_BYTES];

	reserve[0] = 0;
	check_stack_depth();
	(void) reserve[0];
}

/* Returns false if the table had the key already. */
static bool
add_key(const Reporter *reporter, visits_hash **table, VisitKey key)
{
	bool found;

	if (*table == NULL)
		*table = visits_create(reporter->context, 8, NULL);
	else if ((*table)->members >= MAX_REMEMBERED_VISITS)
		visits_reset(*table);
	visits_insert(*table, key, &found);
	return !found;
}

/* The same fault in the same value is new only if the schema rewords it. */
static bool
is_new_cause(Reporter *reporter, const Cause *cause)
{
	uint64 hash = cause_fingerprint(cause, MAX_COMPARED_VALUES);
	const char *words = word_error_message(cause, HIDE_VALUES);

	if (words != NULL)
		hash += json_hash((JsonValue){words, strlen(words), KIND_STRING});
	return add_key(reporter, &reporter->reported,
				   (VisitKey){(uint32) (hash >> 32), (int32) hash, 0, 0});
}

void
report_cause(Reporter *reporter, const Cause *cause)
{
	MemoryContext caller;
	bool is_left_out;

	if (reporter->is_done)
		return;
	check_stack_for_receiver();
	caller = MemoryContextSwitchTo(reporter->cause_context);

	/* A trial keeps its echoes: the better cause may lie outside it. */
	is_left_out = reporter->skips_repeats && reporter->outer == NULL &&
				  is_echo(&reporter->run, cause);
	reporter->is_receiving = true;
	if (!is_left_out &&
		(!reporter->skips_repeats || is_new_cause(reporter, cause)))
		reporter->is_done = !reporter->receiver(cause, reporter->state);
	reporter->is_receiving = false;
	MemoryContextSwitchTo(caller);
	MemoryContextReset(reporter->cause_context);
}

static VisitKey
make_visit_key(const Evaluation *run, const CodeBlock *block)
{
	const Place *place = run->place;

	if (place->up == NULL)
		return (VisitKey){0, -1, block->id, false};
	return (VisitKey){(uint32) (place->up->value.data - run->root.value.data),
					  place->trail.index, block->id,
					  place->value.kind == KIND_STRING &&
						  place->value.data == place->trail.key};
}

/* Has remember_visit() been told of the block, at the current value? */
bool
was_visited(const Reporter *reporter, const CodeBlock *block)
{
	VisitKey key = make_visit_key(&reporter->run, block);

	for (; reporter != NULL; reporter = reporter->outer)
	{
		if (reporter->visits != NULL &&
			visits_lookup(reporter->visits, key) != NULL)
			return true;
	}
	return false;
}

void
remember_visit(Reporter *reporter, const CodeBlock *block)
{
	add_key(reporter, &reporter->visits, make_visit_key(&reporter->run, block));
}

/* Remembers the visits that are in every one of these trials' tables. */
void
adopt_visits(Reporter *reporter, const List *tables)
{
	visits_iterator iterator;
	const VisitEntry *entry;

	visits_start_iterate(linitial(tables), &iterator);
	while ((entry = visits_iterate(linitial(tables), &iterator)) != NULL)
	{
		int count = 1;

		CHECK_FOR_INTERRUPTS();
		while (count < list_length(tables) &&
			   visits_lookup(list_nth(tables, count), entry->key) != NULL)
			count++;
		if (count == list_length(tables))
			add_key(reporter, &reporter->visits, entry->key);
	}
}

/* For a route that must outlive its function; most are on the stack. */
Route *
extend_route(const Route *up, const Instruction *step, const CodeBlock *block)
{
	Route *route = palloc(sizeof(Route));

	*route = (Route){up, step, block};
	return route;
}

/* Copies a route off the stack, up to "start", which is shared. */
const Route *
copy_route(const Route *route, const Route *start)
{
	const Route *first = route;

	for (const Route **link = &first; *link != start;)
	{
		Route *copy = extend_route((*link)->up, (*link)->step, (*link)->block);

		*link = copy;
		link = &copy->up;
	}
	return first;
}

/* The place of a member that the object is known to have. */
Place
member_place(const Place *object, JsonValue key)
{
	int index = json_find_key(object->value, key.data, (int) key.size);

	return (Place){object,
				   {place_trail(object), key.data, (int) key.size, index},
				   json_child(object->value, index)};
}
