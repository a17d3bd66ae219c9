/*
 * trial.h
 *		A walk whose causes are collected for comparison, instead of reported.
 */
#ifndef JSONSCHEMA_TRIAL_H
#define JSONSCHEMA_TRIAL_H

#include "report/reporter.h"

/* A walk of one block, at one value.  Route and place must outlive it. */
typedef struct Trial
{
	const Route *route;
	const Place *place;
	MemoryContext context;		/* that holds the causes */
	Evaluation *run;			/* while the walk lasts */
	List *causes;				/* of Cause */
	bool is_truncated;			/* it stopped at the limit on causes */
	struct visits_hash *visits; /* as the walk left them */
} Trial;

/* trial.c */
extern bool keep_cause(const Cause *cause, void *state);
extern List *abridge_causes(const List *causes);

/* ties.c */
extern const Route *report_tie(Reporter *reporter, const List *trials,
							   int untried);

#endif /* JSONSCHEMA_TRIAL_H */
