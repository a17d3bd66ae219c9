/*
 * backtrack.c
 *		Runs PCRE2 programs within limits.
 *
 * PCRE2's own match limit starts afresh at each position in the subject, and
 * does not count scanning, so it bounds the time only for a short subject.  An
 * unmetered program relies on it.  A metered program has callouts instead, and
 * each is charged a fixed amount plus the distance moved since the last.
 *
 * Callouts also check for interrupts.  An error raised in one is held until
 * PCRE2 has returned, and only then rethrown.
 *
 * All matches share one workspace, so that a match normally allocates nothing.
 * A match that had to enlarge the workspace frees it afterwards.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "regex/engine.h"
#include "regex/pcre_program.h"

/* See work_allowance(). */
#define CALLOUT_WORK 16

/* A match that takes more than this is worth compiling to machine code. */
#define INTERPRETED_WORK 50000

/* For each starting position of an unmetered program. */
#define UNMETERED_MATCH_LIMIT 2000

/* The match limit counts steps, not their cost, so the steps must be cheap. */
#define MAX_UNMETERED_CODE_BYTES 8192
#define MAX_UNMETERED_CHARACTER_WORK 16

#define FIRST_STACK_BYTES ((Size) 64 * 1024)
#define MAX_IDLE_WORKSPACE_BYTES ((Size) 512 * 1024)

/* PCRE2's objects for one nesting depth of separately compiled lookarounds. */
typedef struct Level
{
	pcre2_match_data *match;
	pcre2_match_context *settings;
	pcre2_jit_stack *stack; /* or NULL, for 32 kB of the machine's stack */
} Level;

typedef struct Workspace
{
	MemoryContext context; /* holds all of this but the JIT stacks */
	pcre2_general_context *allocator;
	pcre2_match_context *unmetered_settings;
	Level levels[MAX_PROGRAM_DEPTH];
	char *reversed; /* the subject, last character first */
	int reversed_capacity;
	bool enlarged; /* it has a JIT stack */
} Workspace;

static Workspace *workspace;

/* One attempt to match a subject. */
typedef struct Attempt
{
	const char *subject;
	int length;
	bool is_reversed; /* the workspace holds this subject reversed */
	int64 work_left;
	bool error_pending; /* a callout has caught an error */
} Attempt;

/* One running program. */
typedef struct Frame
{
	Attempt *attempt;
	const PcreProgram *program;
	int depth;
	int64 position; /* at the last callout */
} Frame;

static int run_program(Attempt *attempt, const PcreProgram *program, int depth,
					   int64 start);

void
program_jit(PcreProgram *program)
{
	if (program->jit_tried)
		return;
	program->has_jit =
		pcre2_jit_compile(program->code, PCRE2_JIT_COMPLETE) == 0;
	program->jit_tried = true;
	for (int i = 0; i < program->lookaround_count; i++)
		program_jit(program->lookarounds[i]);
}

bool
program_jit_unmetered(PcreProgram *program)
{
	size_t size = 0;

	pcre2_pattern_info(program->code, PCRE2_INFO_SIZE, &size);
	if (program->lookaround_count == 0 && size <= MAX_UNMETERED_CODE_BYTES &&
		program->character_work <= MAX_UNMETERED_CHARACTER_WORK)
		program_jit(program);
	return program->has_jit;
}

void
program_free(PcreProgram *program)
{
	pcre2_code_free(program->code);
	for (int i = 0; i < program->lookaround_count; i++)
		program_free(program->lookarounds[i]);
}

static void
create_workspace(void)
{
	MemoryContext context = AllocSetContextCreate(CurrentMemoryContext,
												  "jsonschema regex workspace",
												  ALLOCSET_SMALL_SIZES);
	Workspace *space = MemoryContextAllocZero(context, sizeof(Workspace));

	space->context = context;
	space->allocator = library_allocator(context);
	space->unmetered_settings =
		library_require(pcre2_match_context_create(space->allocator));
	pcre2_set_match_limit(space->unmetered_settings, UNMETERED_MATCH_LIMIT);
	for (int depth = 0; depth < MAX_PROGRAM_DEPTH; depth++)
	{
		Level *level = &space->levels[depth];

		level->match =
			library_require(pcre2_match_data_create(1, space->allocator));
		level->settings =
			library_require(pcre2_match_context_create(space->allocator));
		pcre2_set_match_limit(level->settings, PG_UINT32_MAX);
		pcre2_set_depth_limit(level->settings, PG_UINT32_MAX);
		pcre2_set_heap_limit(level->settings,
							 (MAX_MATCH_BYTES >> depth) / 1024);
	}
	MemoryContextSetParent(context, TopMemoryContext);
	workspace = space;
}

static void
drop_enlarged_workspace(void)
{
	if (!workspace->enlarged &&
		MemoryContextMemAllocated(workspace->context, false) <=
			MAX_IDLE_WORKSPACE_BYTES)
		return;
	for (int depth = 0; depth < MAX_PROGRAM_DEPTH; depth++)
		pcre2_jit_stack_free(workspace->levels[depth].stack);
	MemoryContextDelete(workspace->context);
	workspace = NULL;
}

/* Reserves address space; only the part that is used takes up memory. */
static bool
add_jit_stack(int depth)
{
	Level *level = &workspace->levels[depth];

	if (level->stack)
		return false;
	workspace->enlarged = true;
	level->stack = pcre2_jit_stack_create(
		FIRST_STACK_BYTES, MAX_MATCH_BYTES >> depth, workspace->allocator);
	pcre2_jit_stack_assign(level->settings, NULL, level->stack);
	return level->stack != NULL;
}

/* False if there is no memory for it. */
static bool
reverse_subject(Attempt *attempt)
{
	const unsigned char *subject = (const unsigned char *) attempt->subject;
	char *to;

	if (workspace->reversed_capacity <= attempt->length)
	{
		int capacity = Max(attempt->length + 1, 1024);

		to = MemoryContextAllocExtended(workspace->context, capacity,
										MCXT_ALLOC_HUGE | MCXT_ALLOC_NO_OOM);
		if (to == NULL)
			return false;
		if (workspace->reversed)
			pfree(workspace->reversed);
		workspace->reversed = to;
		workspace->reversed_capacity = capacity;
	}
	to = workspace->reversed + attempt->length;
	for (int at = 0, size; at < attempt->length; at += size)
	{
		size = IS_HIGHBIT_SET(subject[at]) ? pg_utf_mblen(subject + at) : 1;
		to -= size;
		for (int i = 0; i < size; i++)
			to[i] = (char) subject[at + i];
	}
	attempt->is_reversed = true;
	return true;
}

static pg_noinline void
check_interrupts(Attempt *attempt)
{
	PG_TRY();
	{
		CHECK_FOR_INTERRUPTS();
	}
	PG_CATCH();
	{
		attempt->error_pending = true;
	}
	PG_END_TRY();
}

/*
 * The cost of the backreference that comes next.  The callout does not say
 * which group that names, so this charges for comparing every one.
 */
static int64
measure_comparison(const pcre2_callout_block *block, bool caseless)
{
	PCRE2_SPTR here = block->subject + block->current_position;
	PCRE2_SIZE rest = block->subject_length - block->current_position;
	int64 total = 0;

	for (Size i = 1; i < block->capture_top; i++)
	{
		PCRE2_SIZE start = block->offset_vector[2 * i];
		PCRE2_SIZE length = block->offset_vector[2 * i + 1] - start;
		PCRE2_SIZE same = 0;

		if (caseless)
			same = Min(length, rest);
		else if (length <= rest)
			while (same < length && block->subject[start + same] == here[same])
				same++;
		total += (int64) same;
	}
	return 2 * total;
}

/* Returns 0 to go on, 1 to backtrack, or an error that ends the match. */
static int
call_out(pcre2_callout_block *block, void *data)
{
	Frame *frame = data;
	Attempt *attempt = frame->attempt;
	int64 position = (int64) block->current_position;
	int64 distance =
		Max(position - frame->position, frame->position - position);
	const PcreProgram *lookaround;
	int result;

	frame->position = position;
	attempt->work_left -= CALLOUT_WORK + frame->program->step_work +
						  distance * frame->program->character_work;
	if (block->callout_number == CALLOUT_BACKREFERENCE)
		attempt->work_left -=
			measure_comparison(block, frame->program->caseless);
	if (INTERRUPTS_PENDING_CONDITION())
		check_interrupts(attempt);
	if (attempt->work_left < 0 || attempt->error_pending)
		return PCRE2_ERROR_CALLOUT;
	if (block->callout_number < CALLOUT_LOOKAROUND)
		return 0;

	if (!attempt->is_reversed && !reverse_subject(attempt))
		return PCRE2_ERROR_NOMEMORY;
	lookaround =
		frame->program->lookarounds[block->callout_number - CALLOUT_LOOKAROUND];
	result = run_program(attempt, lookaround, frame->depth + 1,
						 attempt->length - position);
	if (result < PCRE2_ERROR_NOMATCH)
		return result;
	return (result >= 0) == lookaround->negated;
}

/* Returns what pcre2_match() does. */
static int
run_program(Attempt *attempt, const PcreProgram *program, int depth,
			int64 start)
{
	const Level *level = &workspace->levels[depth];
	PCRE2_SPTR subject = (PCRE2_SPTR) (program->backward ? workspace->reversed :
														   attempt->subject);
	Frame frame = {attempt, program, depth, start};
	int64 work_left = attempt->work_left;
	int result;

	pcre2_set_callout(level->settings, call_out, &frame);
	if (!program->has_jit)
		return pcre2_match(program->code, subject, attempt->length, start,
						   PCRE2_NO_UTF_CHECK, level->match, level->settings);
	do
	{
		attempt->work_left = work_left;
		result = pcre2_jit_match(program->code, subject, attempt->length, start,
								 0, level->match, level->settings);
	} while (result == PCRE2_ERROR_JIT_STACKLIMIT && add_jit_stack(depth));
	return result;
}

static Outcome
interpret_result(int result)
{
	if (result >= 0)
		return OUTCOME_MATCH;
	switch (result)
	{
		case PCRE2_ERROR_NOMATCH:
			return OUTCOME_NO_MATCH;
		case PCRE2_ERROR_JIT_STACKLIMIT:
		case PCRE2_ERROR_HEAPLIMIT:
		case PCRE2_ERROR_NOMEMORY:
			return OUTCOME_OUT_OF_MEMORY;
		default:
			return OUTCOME_UNDECIDED;
	}
}

static Outcome
attempt_match(const PcreProgram *program, const char *subject, int length,
			  int64 work)
{
	Attempt attempt = {.subject = subject, .length = length, .work_left = work};
	int result;

	if (workspace == NULL)
		create_workspace();
	result = run_program(&attempt, program, 0, 0);
	regex_slow_work += work - attempt.work_left;
	drop_enlarged_workspace();
	if (attempt.error_pending)
		PG_RE_THROW();
	return interpret_result(result);
}

Outcome
backtrack_metered(PcreProgram *program, const char *subject, int length,
				  int64 work)
{
	if (!program->jit_tried && length < INTERPRETED_WORK / CALLOUT_WORK)
	{
		Outcome outcome =
			attempt_match(program, subject, length, INTERPRETED_WORK);

		if (outcome_is_verdict(outcome))
			return outcome;
	}
	program_jit(program);
	return attempt_match(program, subject, length, work);
}

/* For a short subject, if program_jit_unmetered(). */
Outcome
backtrack_unmetered(const PcreProgram *program, const char *subject, int length)
{
	if (unlikely(workspace == NULL))
		create_workspace();
	return interpret_result(pcre2_jit_match(
		program->code, (PCRE2_SPTR) subject, length, 0, 0,
		workspace->levels[0].match, workspace->unmetered_settings));
}
