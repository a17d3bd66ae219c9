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

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "pg/common/extension.h"
#include "pg/constraint/call_frame.h"
#include "pg/constraint/guard.h"
#include "pg/constraint/string_body.h"
#include "pg/constraint/usage.h"
#include "pg/registry/registry.h"
#include "utils/builtins.h"
#include "utils/catcache.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

typedef struct Walk
{
	SchemaUsage *usage; /* what has been found */
	CallFrame *frame;	/* that the nodes at hand belong to */
} Walk;

static bool walk_node(Node *node, Walk *walk);
static void walk_body(SchemaUsage *usage, CallFrame *frame);

static bool
is_call_of(const CallFrame *call, const char *name)
{
	return call != NULL && call->is_ours && strcmp(call->name, name) == 0;
}

/* The value of a constant of the given type, or NULL. */
static const Const *
as_constant(Node *node, CallFrame *frame, Oid type)
{
	const Const *constant = (Const *) frame_resolve(node, &frame);

	return IsA(constant, Const) && !constant->constisnull &&
				   constant->consttype == type ?
			   constant :
			   NULL;
}

static const char *
constant_text(Node *node, CallFrame *frame)
{
	const Const *value = as_constant(node, frame, TEXTOID);

	if (value == NULL)
		value = as_constant(node, frame, VARCHAROID);
	return value != NULL ? TextDatumGetCString(value->constvalue) : NULL;
}

/*
 * Does text become a value of this type through our input, which takes names?
 */
static bool
takes_names(Oid type)
{
	if (type < FirstNormalObjectId)
		return false;
	type = getBaseType(type);
	if (type_is_array(type))
		type = getBaseType(get_element_type(type));
	return type == extension_type();
}

/* The same for a type's name in a string body, in whichever schema. */
static bool
named_type_takes_names(const char *name)
{
	CatCList *candidates;
	bool found = false;

	if (strlen(name) >= NAMEDATALEN)
		return false;
	candidates = SearchSysCacheList1(TYPENAMENSP, CStringGetDatum(name));
	for (int i = 0; i < candidates->n_members && !found; i++)
		found = takes_names(
			((Form_pg_type) GETSTRUCT(&candidates->members[i]->tuple))->oid);
	ReleaseSysCacheList(candidates);
	return found;
}

static bool
is_cast_from_text(const Node *node)
{
	return IsA(node, CoerceViaIO) &&
		   takes_names(((const CoerceViaIO *) node)->resulttype);
}

/* "call" is the node's own frame, if it has one. */
static Lookup
describe_lookup(Node *node, CallFrame *frame, const CallFrame *call)
{
	Lookup lookup = {LOOKUP_NONE, frame->function, NULL};

	if (is_cast_from_text(node))
	{
		lookup.kind = LOOKUP_BY_CAST;
		lookup.label =
			constant_text((Node *) ((CoerceViaIO *) node)->arg, frame);
	}
	else if (is_call_of(call, "jsonschema_in"))
		lookup.kind = LOOKUP_BY_CAST;
	else if (is_call_of(call, "jsonschema_get") && list_length(call->args) == 2)
	{
		const Const *version = as_constant(lsecond(call->args), frame, INT4OID);

		lookup.kind = LOOKUP_BY_GET;
		lookup.label = constant_text(linitial(call->args), frame);
		if (lookup.label != NULL && version != NULL)
			lookup.label = psprintf("%s@%d", lookup.label,
									DatumGetInt32(version->constvalue));
	}
	else if (IsA(node, RangeTblEntry) &&
			 ((RangeTblEntry *) node)->rtekind == RTE_RELATION &&
			 ((RangeTblEntry *) node)->relid ==
				 get_relname_relid(REGISTRY_TABLE, extension_namespace()))
		lookup.kind = LOOKUP_BY_QUERY;
	return lookup;
}

static void
note_lookup(SchemaUsage *usage, Lookup lookup)
{
	int version;

	if (lookup.label != NULL && name_split(lookup.label, &version) == NULL)
		lookup.label = NULL;
	if (usage->lookup.kind == LOOKUP_NONE)
		usage->lookup = lookup;
}

static SchemaUse *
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
static Node *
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

/* jsonb_build_object() and its like are only stable, for the sake of dates. */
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
 * Is there more to a value than constants, and our functions that make schemas?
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
static bool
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

		/* Refusing all other tags, or letting them in, is no schema to show. */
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
static void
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

/* The same for a guard's pin, which may have been replaced by anything. */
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

	/* The extension's owner can add any function to it, under any name. */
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
