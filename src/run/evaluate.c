/*
 * evaluate.c
 *		The evaluator's dispatch table, and what keeps a run in check.
 *
 * One counter, the fuel, is all that a call pays for safety.  When it runs out
 * we check the stack and interrupts, and see whether the work has outgrown the
 * instance.  If it has, the schema is applying the same blocks to the same
 * values over and over, which can take exponential time.  From then on every
 * call comes through here, and verdicts are remembered.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "run/handlers.h"

/* Work allowed before remembering, on top of a call for each instance byte. */
#define BASE_WORK 2048

/* A verdict that took less work is as quickly found again. */
#define MIN_WORK_REMEMBERED 16

/* Past this many verdicts we forget them all, and go on. */
#define MAX_REMEMBERED 900000

#define OPCODE_HANDLER(id, kinds, handler, raises) run_##handler,

const Handler handlers[NUM_OPCODES] = {ALL_OPCODES(OPCODE_HANDLER)};

/* Values with the same address, size and kind are the same value. */
typedef struct MemoKey
{
	const Instruction *entry;
	const char *data;
	uint64 size_and_kind;
	uint64 place; /* with $data, tells apart empty values at one address */
} MemoKey;

typedef struct MemoEntry
{
	MemoKey key;
	bool verdict;
	char status;
} MemoEntry;

static inline uint32
hash_memo_key(MemoKey key)
{
	uint64 hash = json_hash_mix((uintptr_t) key.entry, key.size_and_kind);

	return (uint32) json_hash_mix(json_hash_mix(hash, key.place),
								  (uintptr_t) key.data);
}

#define SH_PREFIX memo
#define SH_ELEMENT_TYPE MemoEntry
#define SH_KEY_TYPE MemoKey
#define SH_KEY key
#define SH_HASH_KEY(table, key) hash_memo_key(key)
#define SH_EQUAL(table, a, b) (memcmp(&(a), &(b), sizeof(MemoKey)) == 0)
#define SH_SCOPE static inline pg_attribute_unused()
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

static MemoKey
make_memo_key(const Evaluation *run, const Instruction *entry, JsonValue value)
{
	MemoKey key = {entry, value.data, (uint64) value.size << 8 | value.kind, 0};
	const Place *place = run->place;

	if (run->reads_place && place->up != NULL)
		key.place = (uint64) (value.data - place->up->value.data) << 32 |
					(uint32) place->trail.index;
	return key;
}

static bool
run_remembering(Evaluation *run, const Instruction *entry, JsonValue value)
{
	MemoKey key = make_memo_key(run, entry, value);
	const MemoEntry *known = memo_lookup(run->memo, key);
	int64 work_before = run->work;
	bool verdict;
	bool found;

	if (known != NULL)
		return known->verdict;

	verdict = handlers[entry->op](run, entry, value);
	if (run->work - run->fuel - work_before >= MIN_WORK_REMEMBERED)
	{
		if (run->memo->members >= MAX_REMEMBERED)
			memo_reset(run->memo);
		memo_insert(run->memo, key, &found)->verdict = verdict;
	}
	return verdict;
}

/* run_block() comes here when the fuel has run out. */
bool
run_supervised(Evaluation *run, const Instruction *entry, JsonValue value)
{
	CHECK_FOR_INTERRUPTS();
	check_stack_depth();

	run->work -= run->fuel;
	run->fuel = 0;
	if (run->memo == NULL)
	{
		run->work += FUEL_PER_REFILL;
		if (run->work <= BASE_WORK + (int64) run->root.value.size)
		{
			run->fuel = FUEL_PER_REFILL;
			return handlers[entry->op](run, entry, value);
		}
		run->memo = memo_create(run->context, 64, NULL);
	}
	return run_remembering(run, entry, value);
}

void
forget_verdicts(Evaluation *run)
{
	memo_destroy(run->memo);
	run->memo = NULL;
}
