/*
 * handlers.h
 *		The functions that run instructions, as opcodes.h names them.
 */
#ifndef JSONSCHEMA_HANDLERS_H
#define JSONSCHEMA_HANDLERS_H

#include "run/evaluate.h"

typedef bool HandlerFunction(Evaluation *run, const Instruction *step,
							 JsonValue value);

/* assertions.c */
extern HandlerFunction run_pass;
extern HandlerFunction run_fail;
extern HandlerFunction run_type;
extern HandlerFunction run_const;
extern HandlerFunction run_enum;
extern HandlerFunction run_except;
extern HandlerFunction run_bound;
extern HandlerFunction run_multiple_of;
extern HandlerFunction run_length;
extern HandlerFunction run_count;
extern HandlerFunction run_pattern;
extern HandlerFunction run_format;
extern HandlerFunction run_content;
extern HandlerFunction run_required;
extern HandlerFunction run_pattern_required;
extern HandlerFunction run_deep_required;
extern HandlerFunction run_unique_items;
extern HandlerFunction run_unique_property;
extern HandlerFunction run_interval;

/* data.c */
extern HandlerFunction run_data;

/* children.c */
extern HandlerFunction run_children;
extern HandlerFunction run_contains;

/* fused_objects.c */
extern HandlerFunction run_members;
extern HandlerFunction run_few_members;
extern HandlerFunction run_matched_members;

/* fused_arrays.c */
extern HandlerFunction run_keys;
extern HandlerFunction run_elements;

/* in_place.c */
extern HandlerFunction run_all_of;
extern HandlerFunction run_any_of;
extern HandlerFunction run_one_of;
extern HandlerFunction run_not;
extern HandlerFunction run_if;
extern HandlerFunction run_chosen;
extern HandlerFunction run_dispatch;
extern HandlerFunction run_sequence;

#endif /* JSONSCHEMA_HANDLERS_H */
