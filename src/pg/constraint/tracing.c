/*
 * tracing.c
 *		Each value that a schema argument may have, as a SchemaUse.
 */
#include "postgres.h"

#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "nodes/parsenodes.h"
#include "pg/common/extension.h"
#include "pg/constraint/tracing.h"
#include "pg/pin/definition.h"
#include "utils/lsyscache.h"

SchemaUse *
add_use(SchemaUsage *usage, AttrNumber column, const char *label,
		bool is_pinned)
{
	SchemaUse *use = palloc(sizeof(SchemaUse));

	*use = (SchemaUse){
		.column = column, .version = NEWEST_VERSION, .is_pinned = is_pinned};
	if (label != NULL)
		use->name = name_split(label, &use->version);
	usage->uses = lappend(usage->uses, use);
	return use;
}

/* The value that a function returns, if its body is just that. */
Node *
returned_value(const CallFrame *call)
{
	Node *body = call != NULL ? call->body : NULL;
	const Query *query;

	while (body != NULL && IsA(body, List))
		body = llast((List *) body);
	query = (const Query *) body;
	if (query == NULL || query->rtable != NIL || query->targetList == NIL)
		return NULL;
	return (Node *) linitial_node(TargetEntry, query->targetList)->expr;
}

/*
 * jsonb_build_object() and its like are STABLE only because a date's text
 * depends on settings.  Given constants, we take their results to be fixed.
 */
static bool
is_mutable_function(Oid function, void *unused)
{
	Oid type = get_func_rettype(function);

	if (type == JSONOID || type == JSONBOID)
		return func_volatile(function) == PROVOLATILE_VOLATILE;
	return func_volatile(function) != PROVOLATILE_IMMUTABLE;
}

/* Does a value depend on anything but the constants written in it? */
static bool
can_vary(Node *node, CallFrame *frame)
{
	CallFrame *call;

	if (node == NULL)
		return false;
	check_stack_depth();
	node = frame_resolve(node, &frame);
	if (IsA(node, Var) || IsA(node, CoerceToDomainValue) || IsA(node, Param) ||
		IsA(node, SubLink))
		return true;

	call = frame_enter(node, frame);
	if (call != NULL && !call->is_ours && read_pin(call->function) == NULL)
		return returned_value(call) == NULL ||
			   can_vary(returned_value(call), call);
	return check_functions_in_node(node, is_mutable_function, NULL) ||
		   expression_tree_walker(node, can_vary, frame);
}

/*
 * Does the value take anything but constants, and our functions that make a
 * schema of them?  jsonschema_compile('{}') does not, and f('{}') does.
 */
static bool
is_computed(Node *node, void *unused)
{
	if (node == NULL || IsA(node, Const))
		return false;
	if (IsA(node, FuncExpr))
	{
		const CallFrame *call = frame_enter_function(
			((FuncExpr *) node)->funcid, frame_outermost());

		if (!is_call_of(call, "jsonschema_compile") &&
			!is_call_of(call, "jsonschema_from_json") &&
			!is_call_of(call, "jsonschema_from_jsonb"))
			return true;
	}
	else if (!IsA(node, NamedArgExpr) && !IsA(node, ArrayExpr) &&
			 !IsA(node, List))
		return true;
	return expression_tree_walker(node, is_computed, NULL);
}

/* False if the function is no pin. */
bool
add_pin(SchemaUsage *usage, AttrNumber column, const CallFrame *call)
{
	const SchemaChoice *choice = call != NULL ? read_pin(call->function) : NULL;
	ListCell *cell;

	if (choice == NULL)
		return false;
	foreach(cell, choice->schemas)
	{
		const char *line = lfirst(cell);
		bool is_fallback =
			choice->tags != NIL && cell == list_last_cell(choice->schemas);

		/* A map's fallback is worth showing unless it is just true or false. */
		if (!is_fallback ||
			(strcmp(line, "false") != 0 && strcmp(line, "true") != 0))
			add_use(usage, column, schema_line_label(line), true)->line = line;
	}
	return true;
}

static void
add_constant(SchemaUsage *usage, AttrNumber column, Const *constant)
{
	SchemaUse *use;

	if (constant->constisnull)
		return;
	use = add_use(usage, column, NULL, true);
	use->literal = (Node *) constant;
	if (constant->consttype == extension_type())
	{
		const Jsonschema *schema = DatumGetJsonschema(constant->constvalue);

		use->name = stored_name(schema);
		use->version = schema->version;
	}
}

/* Adds a use for each value that a schema argument may have. */
void
trace_schema(SchemaUsage *usage, AttrNumber column, Node *node,
			 CallFrame *frame)
{
	CallFrame *call;
	ListCell *cell;

	check_stack_depth();
	node = frame_resolve(node, &frame);
	call = frame_enter(node, frame);
	if (IsA(node, Const))
		add_constant(usage, column, (Const *) node);
	else if (IsA(node, CaseExpr))
	{
		foreach(cell, ((CaseExpr *) node)->args)
			trace_schema(usage, column,
						 (Node *) lfirst_node(CaseWhen, cell)->result, frame);
		trace_schema(usage, column, (Node *) ((CaseExpr *) node)->defresult,
					 frame);
	}
	else if (IsA(node, CoalesceExpr))
	{
		foreach(cell, ((CoalesceExpr *) node)->args)
			trace_schema(usage, column, lfirst(cell), frame);
	}
	else if (returned_value(call) != NULL)
		trace_schema(usage, column, returned_value(call), call);
	else if (!add_pin(usage, column, call))
		add_use(usage, column, describe_lookup(node, frame, call).label,
				!can_vary(node, frame))
			->literal = is_computed(node, NULL) ? NULL : node;
}
