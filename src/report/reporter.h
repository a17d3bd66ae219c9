/*
 * reporter.h
 *		What the files of this folder share.
 *
 * A report walks the literal steps, and asks the evaluator for every verdict.
 */
#ifndef JSONSCHEMA_REPORTER_H
#define JSONSCHEMA_REPORTER_H

#include "report/cause.h"
#include "run/applicators.h"

/* The state of reporting on one instance.  run.place is the current value. */
typedef struct Reporter
{
	Evaluation run;
	CauseReceiver receiver;
	void *state;				 /* the receiver's */
	bool is_done;				 /* has the receiver asked to stop? */
	bool is_receiving;			 /* is the receiver running? */
	MemoryContext caller;		 /* to go back to at the end */
	MemoryContext cause_context; /* reset after each cause */
	MemoryContext context;		 /* that holds "visits" */
	struct visits_hash *visits;	 /* blocks and places not to walk again */
	bool skips_repeats; /* is a cause left out if its like was reported? */
	struct visits_hash *reported; /* the fingerprints of those so far */
	const List *choices;		  /* see Cause; given to each new one */
	const struct Reporter *outer; /* in a trial, the enclosing walk's */
} Reporter;

/* reporter.c */
extern void reporter_begin(Reporter *reporter, const Program *program,
						   JsonValue instance, CauseReceiver receiver,
						   void *state);
extern void report_cause(Reporter *reporter, const Cause *cause);
extern bool was_visited(const Reporter *reporter, const CodeBlock *block);
extern void remember_visit(Reporter *reporter, const CodeBlock *block);
extern void adopt_visits(Reporter *reporter, const List *tables);
extern Route *extend_route(const Route *up, const Instruction *step,
						   const CodeBlock *block);
extern const Route *copy_route(const Route *route, const Route *start);
extern Place member_place(const Place *object, JsonValue key);

/* faults.c */
extern void report_faults(Reporter *reporter, const Route *route,
						  const Instruction *step);
extern void report_contains(Reporter *reporter, Cause cause);
extern bool visit_required_blocks(Evaluation *run, const Instruction *step,
								  Visitor visitor, void *state);
extern bool fails_format(Evaluation *run, const CodeBlock *block);
extern int find_passing(Evaluation *run, const Instruction *step, int first);

/* echoes.c */
extern bool is_echo(Evaluation *run, const Cause *cause);

/* closeness.c */
extern double measure_closeness(Evaluation *run, const CodeBlock *block);
extern double measure_evidence(Evaluation *run, const CodeBlock *block);
extern bool find_nearest_item(Evaluation *run, const Instruction *step,
							  Place *item);

/* named_branches.c */
extern List *find_named_branches(const Evaluation *run, const Route *top,
								 List *branches, JsonValue *key);

/* branches.c */
extern const Route *find_tagged_failure(Evaluation *run, const Route *route,
										const Instruction *step);
extern List *narrow_branches(Evaluation *run, const Route *route,
							 const Instruction *step);
extern List *choose_branches(Reporter *reporter, const Route *route,
							 const Instruction *step);

/* A cause that says only that the step fails on the current value. */
static inline Cause
plain_cause(const Reporter *reporter, const Route *route,
			const Instruction *step)
{
	return (Cause){.place = reporter->run.place,
				   .route = route,
				   .step = step,
				   .keyword = step->trail,
				   .property = JSON_ABSENT,
				   .choices = reporter->choices};
}

#endif /* JSONSCHEMA_REPORTER_H */
