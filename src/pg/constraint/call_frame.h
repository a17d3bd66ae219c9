/*
 * call_frame.h
 *		Following an expression into the functions that it calls.
 */
#ifndef JSONSCHEMA_CALL_FRAME_H
#define JSONSCHEMA_CALL_FRAME_H

#include "nodes/primnodes.h"

/* A call of a function that we look into, or the outermost expression. */
typedef struct CallFrame
{
	struct CallFrame *caller; /* NULL for the outermost */
	Oid function;
	const char *name;
	List *args; /* the caller's expressions, in order, with defaults added */
	Oid result_type;
	oidvector *arg_types;
	char **arg_names;	/* one for each of arg_types, or NULL */
	Node *body;			/* if it is written with RETURN or BEGIN ATOMIC */
	const char *source; /* if it is SQL or PL/pgSQL in a string */
	bool is_ours;		/* it belongs to the extension */
	bool is_followed;	/* false if we did not look inside: "args" is then as
						   written */
	struct FrameBudget *budget; /* the work left for the whole expression */
} CallFrame;

extern CallFrame *frame_outermost(void);
extern CallFrame *frame_enter(Node *node, CallFrame *caller);
extern CallFrame *frame_enter_function(Oid function, CallFrame *caller);
extern List *frame_enter_by_name(const char *name, CallFrame *caller);
extern List *frame_enter_indirect(const Node *node, CallFrame *caller);
extern Node *frame_read_view(Oid relation, CallFrame *frame);
extern List *frame_read_views_by_name(const char *name, CallFrame *frame);
extern Oid frame_parameter_type(const CallFrame *frame, int position,
								const char *name);
extern Oid frame_variable_type(const CallFrame *frame, const char *variable);
extern Node *frame_argument(const CallFrame *frame, const char *variable);
extern Node *frame_resolve(Node *node, CallFrame **frame);
extern AttrNumber frame_sole_column(Node *node, CallFrame *frame);

extern bool is_call_of(const CallFrame *call, const char *name);
extern const Const *as_constant(Node *node, CallFrame *frame, Oid type);

#endif /* JSONSCHEMA_CALL_FRAME_H */
