/*
 * applicators.h
 *		Which blocks a literal applicator applies, and to what.
 *
 * The literal evaluator, "unevaluated*" and reports all ask here, so that they
 * cannot disagree.
 */
#ifndef JSONSCHEMA_APPLICATORS_H
#define JSONSCHEMA_APPLICATORS_H

#include "run/evaluate.h"

/* Is called with run->place at the value.  Returns false to stop the visit. */
typedef bool (*Visitor)(Evaluation *run, const CodeBlock *block,
						JsonValue value, void *state);

/* children.c */
extern bool visit_children(Evaluation *run, const Instruction *step,
						   JsonValue container, Visitor visitor, void *state);
extern bool is_named_or_matched(const Instruction *step, JsonValue key);
extern int64 count_matches(Evaluation *run, const Instruction *step,
						   JsonValue array, int64 enough);

/* in_place.c */
extern bool visit_in_place(Evaluation *run, const Instruction *step,
						   JsonValue value, Visitor visitor, void *state);
extern const CodeBlock *choose_block(Evaluation *run, const Instruction *step,
									 JsonValue value, bool *verdict);

/* unevaluated.c */
extern bool mark_evaluated(Evaluation *run, const Instruction *step,
						   JsonValue container, bool *marks);

#endif /* JSONSCHEMA_APPLICATORS_H */
