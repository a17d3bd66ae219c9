/*
 * reason.h
 *		Questions about schemas that no one document can answer.
 *
 * Every program here must be compiled for reports, so that it is not optimised
 * and knows where its keywords are.  Work is counted in steps, so an answer is
 * the same on every machine.  Results are palloc'd.
 */
#ifndef JSONSCHEMA_REASON_H
#define JSONSCHEMA_REASON_H

#include "nodes/pg_list.h"
#include "run/program.h"

/* This much of regex_slow_work counts as a step. */
#define REGEX_WORK_PER_STEP 25

typedef enum Answer
{
	ANSWER_NO,
	ANSWER_YES,
	ANSWER_UNDECIDED
} Answer;

/* Does the new schema accept every document that the old one does? */
typedef struct Comparison
{
	Answer answer;
	Jsonb *counterexample; /* NULL unless the answer is no */
	char *reason;		   /* NULL if it is yes */
} Comparison;

/* compare.c */
extern Comparison compare_programs(const Program *old_program,
								   const Program *new_program,
								   bool declared_only);

/* A row of jsonschema_diff(), whose columns these are. */
typedef struct SchemaChange
{
	const char *instance_path;
	const char *change;
	const char *breaks; /* NULL, like the example, if it breaks nothing */
	const char *keyword_location;
	const char *message;
	Jsonb *example;
	int order; /* in which it was found */
} SchemaChange;

/* diff/diff.c */
extern List *diff_programs(const Program *old_program,
						   const Program *new_program, bool declared_only);

/* examples.c.  An example lasts only for the call that receives it. */
typedef void (*ExampleReceiver)(JsonValue example, void *state);

extern void make_examples(const Program *program, int count, int seed,
						  ExampleReceiver receiver, void *state);

/*
 * inquiry.c.  Many small questions about one program, which share a budget of
 * steps and a cache.  A million steps take some tens of milliseconds.
 */
typedef struct Inquiry Inquiry;

extern Inquiry *inquiry_begin(const Program *program, int64 steps);
extern void inquiry_end(Inquiry *inquiry);

/*
 * Does any value pass all of the blocks, and fail "failed" unless that is NULL?
 * Takes at most "steps" to say.  The value lasts as long as the inquiry.
 */
extern Answer find_instance(Inquiry *inquiry, const List *blocks,
							const CodeBlock *failed, int64 steps,
							JsonValue *instance);

#endif /* JSONSCHEMA_REASON_H */
