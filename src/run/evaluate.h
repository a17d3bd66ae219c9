/*
 * evaluate.h
 *		Running a program on a value.
 */
#ifndef JSONSCHEMA_EVALUATE_H
#define JSONSCHEMA_EVALUATE_H

#include "json/unicode.h"
#include "run/program.h"

/* A value, and how it is reached from the instance's root. */
typedef struct Place
{
	const struct Place *up; /* NULL at the root */
	JsonTrail trail;		/* unused at the root; see place_trail() */
	JsonValue value;
} Place;

/* The state of validating one instance. */
typedef struct Evaluation
{
	int fuel;				/* calls left until run_supervised() steps in */
	bool reads_place;		/* as in the program */
	int64 work;				/* fuel spent before the last refill */
	struct memo_hash *memo; /* verdicts, once work has outgrown the instance */
	MemoryContext context;	/* that holds the memo */
	const Place *place;		/* kept up by literal applicators only */
	Place root;
} Evaluation;

typedef bool (*Handler)(Evaluation *run, const Instruction *step,
						JsonValue value);

/* Indexed by opcode.  A handler is given only the kinds that its step takes. */
extern const Handler handlers[NUM_OPCODES];

/* Calls between checks of the stack and of interrupts. */
#define FUEL_PER_REFILL 128

extern bool run_supervised(Evaluation *run, const Instruction *entry,
						   JsonValue value);
extern void forget_verdicts(Evaluation *run);

static inline void
evaluation_begin(Evaluation *run, const Program *program, JsonValue instance)
{
	json_require_unicode(instance);
	run->fuel = FUEL_PER_REFILL;
	run->reads_place = program->reads_place;
	run->work = 0;
	run->memo = NULL;
	run->context = CurrentMemoryContext;
	run->place = &run->root;
	run->root.up = NULL;
	run->root.value = instance;
}

static inline void
evaluation_end(Evaluation *run)
{
	if (unlikely(run->memo != NULL))
		forget_verdicts(run);
}

/* Does the value pass one step? */
static inline bool
run_step(Evaluation *run, const Instruction *step, JsonValue value)
{
	return !json_has_kind(value, step->kinds) ||
		   handlers[step->op](run, step, value);
}

/* Does the value pass a block?  All recursion goes through here. */
static inline bool
run_block(Evaluation *run, const CodeBlock *block, JsonValue value)
{
	const Instruction *entry = block->entry[value.kind];

	if (json_has_kind(value, block->passes))
		return true;
	if (unlikely(--run->fuel < 0))
		return run_supervised(run, entry, value);
	return handlers[entry->op](run, entry, value);
}

/* Counts a step that reads all of a value's bytes for what it costs. */
static inline void
charge_for_bytes(Evaluation *run, JsonValue value)
{
	run->fuel = Max(run->fuel, -(1 << 30)) - (int) (value.size / 16);
}

static inline bool
program_accepts(const Program *program, JsonValue instance)
{
	Evaluation run;
	bool verdict;

	evaluation_begin(&run, program, instance);
	verdict = run_block(&run, program->root, instance);
	evaluation_end(&run);
	return verdict;
}

/* A place's location in the instance. */
static inline const JsonTrail *
place_trail(const Place *place)
{
	return place->up != NULL ? &place->trail : NULL;
}

static inline bool
size_is_within(int64 size, SizeRange range)
{
	return size >= range.min && size <= range.max;
}

static inline bool
string_matches(Regex *regex, JsonValue string)
{
	Utf8String text = json_utf8(string);
	bool matches = regex_matches(regex, text.data, text.length);

	json_release_utf8(text);
	return matches;
}

#endif /* JSONSCHEMA_EVALUATE_H */
