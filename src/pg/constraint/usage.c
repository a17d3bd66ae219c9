/*
 * usage.c
 *		Finding the validations in an expression, and its reads of the registry.
 *
 * We walk the expression, the bodies of the functions that it calls, and the
 * views that it reads.  At a call of a validating function, we trace the schema
 * argument back to each value that it may have.  jsonschema_constraints shows
 * those, and jsonschema_registry_reads shows the reads.
 *
 * Nothing is evaluated, so a wrong or missing schema is no error here.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "pg/constraint/guard.h"
#include "pg/constraint/string_body.h"
#include "pg/constraint/tracing.h"
#include "pg/constraint/usage.h"
#include "utils/lsyscache.h"

typedef struct Walk
{
	SchemaUsage *usage; /* what has been found */
	CallFrame *frame;	/* that the nodes at hand belong to */
} Walk;

static bool walk_node(Node *node, Walk *walk);
static void walk_body(SchemaUsage *usage, CallFrame *frame);

static void
note_lookup(SchemaUsage *usage, Lookup lookup)
{
	int version;

	if (lookup.label != NULL && name_split(lookup.label, &version) == NULL)
		lookup.label = NULL;
	if (usage->lookup.kind == LOOKUP_NONE)
		usage->lookup = lookup;
}

/*
 * Like trace_schema(), for an argument that names a pin.  The pin may have been
 * replaced by a function in any language.
 */
static void
trace_pin(SchemaUsage *usage, AttrNumber column, Node *node, CallFrame *frame)
{
	const Const *function = as_constant(node, frame, REGPROCEDUREOID);
	CallFrame *call = function != NULL ?
						  frame_enter_function(
							  DatumGetObjectId(function->constvalue), frame) :
						  NULL;

	if (returned_value(call) != NULL)
		trace_schema(usage, column, returned_value(call), call);
	else if (!add_pin(usage, column, call))
		add_use(usage, column, NULL, false);
	if (call != NULL)
		walk_body(usage, call);
}

/* "call" is of one of our functions. */
static void
trace_call(SchemaUsage *usage, const CallFrame *call)
{
	bool takes_pin = is_call_of(call, ASSERT_FROM_FUNCTION);
	int first = list_length(usage->uses);
	ListCell *cell;

	/* Check the arguments too: ALTER EXTENSION ADD can give us any function. */
	if ((!takes_pin && !is_validator_name(call->name)) ||
		list_length(call->args) < 2)
		return;
	(takes_pin ? trace_pin : trace_schema)(
		usage, frame_sole_column(lsecond(call->args), call->caller),
		linitial(call->args), call->caller);
	for_each_from(cell, usage->uses, first)
		((SchemaUse *) lfirst(cell))->only_warns =
			is_call_of(call, "jsonb_warn_schema");
}

/* For a string body, we take the instance to be among the JSON arguments. */
static AttrNumber
guess_column(const CallFrame *frame)
{
	List *documents = NIL;
	ListCell *cell;

	while (frame->args == NIL && frame->caller->caller != NULL)
		frame = frame->caller;
	foreach(cell, frame->args)
	{
		Oid type = getBaseType(exprType(lfirst(cell)));

		if (type == JSONOID || type == JSONBOID)
			documents = lappend(documents, lfirst(cell));
	}
	return frame_sole_column((Node *) documents, frame->caller);
}

static void
add_body_schema(SchemaUsage *usage, CallFrame *frame, const BodySchema *schema)
{
	const char *label = schema->is_looked_up ? schema->literal : NULL;
	Node *argument = schema->variable != NULL ?
						 frame_argument(frame, schema->variable) :
						 NULL;

	if (schema->is_looked_up)
		note_lookup(usage,
					(Lookup){LOOKUP_IN_STRING_BODY, frame->function, label});
	if (argument != NULL)
		trace_schema(usage, guess_column(frame), argument, frame->caller);
	else if (schema->is_validated)
		add_use(usage, guess_column(frame), label,
				schema->literal != NULL && !schema->is_looked_up);
}

/* "callee" is a function that a call in the frame's string body may mean. */
static void
walk_body_call(SchemaUsage *usage, const CallFrame *frame, const BodyCall *call,
			   CallFrame *callee)
{
	ListCell *cell;

	foreach(cell, call->literals)
	{
		const BodyLiteral *literal = lfirst(cell);

		if (takes_names(frame_parameter_type(callee, literal->position,
											 literal->parameter)))
			note_lookup(usage, (Lookup){LOOKUP_IN_STRING_BODY, frame->function,
										literal->text});
	}
	walk_body(usage, callee);
}

static bool
converts_name(const CallFrame *frame, const BodyConversion *conversion)
{
	if (conversion->variable != NULL)
	{
		Oid type = frame_variable_type(frame, conversion->variable);

		if (!OidIsValid(type) || TypeCategory(type) != TYPCATEGORY_STRING)
			return false;
	}
	return conversion->type != NULL ? named_type_takes_names(conversion->type) :
									  takes_names(frame->result_type);
}

static void
walk_string_body(SchemaUsage *usage, CallFrame *frame)
{
	StringBody body = read_string_body(frame->source);
	ListCell *cell;

	foreach(cell, body.schemas)
		add_body_schema(usage, frame, lfirst(cell));
	foreach(cell, body.conversions)
	{
		const BodyConversion *conversion = lfirst(cell);

		if (converts_name(frame, conversion))
			note_lookup(usage, (Lookup){LOOKUP_IN_STRING_BODY, frame->function,
										conversion->literal});
	}
	foreach(cell, body.calls)
	{
		const BodyCall *call = lfirst(cell);
		List *candidates = frame_enter_by_name(call->name, frame);
		ListCell *candidate;

		foreach(candidate, candidates)
			walk_body_call(usage, frame, call, lfirst(candidate));
	}
	foreach(cell, body.relations)
		walk_node((Node *) frame_read_views_by_name(lfirst(cell), frame),
				  &(Walk){usage, frame});
}

static bool
walk_node(Node *node, Walk *walk)
{
	CallFrame *call;

	if (node == NULL)
		return false;
	CHECK_FOR_INTERRUPTS();
	call = frame_enter(node, walk->frame);
	note_lookup(walk->usage, describe_lookup(node, walk->frame, call));

	if (IsA(node, RangeTblEntry))
		return walk_node(
			frame_read_view(((RangeTblEntry *) node)->relid, walk->frame),
			walk);
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, walk_node, walk,
								 QTW_EXAMINE_RTES_BEFORE);
	if (call == NULL)
	{
		List *callees = frame_enter_indirect(node, walk->frame);
		ListCell *cell;

		foreach(cell, callees)
			walk_body(walk->usage, lfirst(cell));
		return expression_tree_walker(node, walk_node, walk);
	}

	if (call->is_ours)
		trace_call(walk->usage, call);
	walk_body(walk->usage, call);
	return walk_node((Node *) call->args, walk);
}

static void
walk_body(SchemaUsage *usage, CallFrame *frame)
{
	check_stack_depth();
	if (frame->source != NULL)
		walk_string_body(usage, frame);
	else
		walk_node(frame->body, &(Walk){usage, frame});
}

/* This leaves much in the current context. */
SchemaUsage
analyze_usage(Node *expression)
{
	SchemaUsage usage = {NIL, {LOOKUP_NONE, InvalidOid, NULL}};

	walk_node(expression, &(Walk){&usage, frame_outermost()});
	return usage;
}
