/*
 * implied.h
 *		A condition that all a schema's matches meet, and an index can answer.
 */
#ifndef JSONSCHEMA_IMPLIED_H
#define JSONSCHEMA_IMPLIED_H

#include "compile/implied/sample.h"
#include "nodes/pg_list.h"
#include "run/program.h"

/* An empty list says nothing. */
typedef struct ImpliedCondition
{
	bool is_impossible; /* nothing matches; the lists are then empty */
	List *fragments;	/* of Jsonb: a match contains one of them, as by @> */
	List *keys;			/* of C strings: a match has them all, as by ?& */
} ImpliedCondition;

/*
 * Given a sample, leaves out the parts that nearly all of it meets.  The
 * workings, which are bounded, stay in the current memory context.
 */
extern ImpliedCondition derive_condition(const Program *program,
										 const Sample *sample);

#endif /* JSONSCHEMA_IMPLIED_H */
