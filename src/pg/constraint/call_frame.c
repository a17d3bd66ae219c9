/*
 * call_frame.c
 *		The bodies of functions and views, and what parameters stand for.
 *
 * Only the system caches are read, so nothing is locked and nothing is run.  A
 * function that has been dropped meanwhile is passed over.  Recursion is not
 * followed, and the work for one expression is bounded: a few functions that
 * each call the next twice, or pass it an argument twice, make very many paths.
 * Defaults of arguments count as part of a body, since they too can recurse.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/dependency.h"
#include "catalog/pg_aggregate.h"
#include "catalog/pg_class.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_rewrite.h"
#include "commands/extension.h"
#include "commands/proclang.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "pg/constraint/call_frame.h"
#include "rewrite/rewriteSupport.h"
#include "utils/builtins.h"
#include "utils/catcache.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#define MAX_BODIES 1000
#define MAX_SUBSTITUTIONS 100000

typedef struct FrameBudget
{
	int bodies;
	int substitutions; /* of an argument for a parameter */
	List *views;	   /* the OIDs of those that have been read */
} FrameBudget;

CallFrame *
frame_outermost(void)
{
	CallFrame *frame = palloc0(sizeof(CallFrame));

	frame->budget = palloc(sizeof(FrameBudget));
	*frame->budget = (FrameBudget){MAX_BODIES, MAX_SUBSTITUTIONS, NIL};
	return frame;
}

static bool
may_read_body(const CallFrame *frame)
{
	for (const CallFrame *up = frame->caller; up != NULL; up = up->caller)
	{
		if (up->function == frame->function)
			return false;
	}
	return --frame->budget->bodies >= 0;
}

static void
read_body(CallFrame *frame, HeapTuple tuple)
{
	Oid language = ((Form_pg_proc) GETSTRUCT(tuple))->prolang;
	bool is_null;
	Datum body =
		SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_prosqlbody, &is_null);

	if (!is_null)
		frame->body = stringToNode(TextDatumGetCString(body));
	else if (language == SQLlanguageId ||
			 language == get_language_oid("plpgsql", true))
		frame->source = TextDatumGetCString(
			SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_prosrc, &is_null));
}

static char **
read_arg_names(HeapTuple tuple)
{
	bool is_null;
	Datum names =
		SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_proargnames, &is_null);
	Datum modes =
		SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_proargmodes, &is_null);
	char **result;

	get_func_input_arg_names(names, modes, &result);
	return result;
}

static CallFrame *
create_frame(HeapTuple tuple, CallFrame *caller)
{
	Form_pg_proc function = (Form_pg_proc) GETSTRUCT(tuple);
	CallFrame *frame = palloc0(sizeof(CallFrame));
	Oid extension = getExtensionOfObject(ProcedureRelationId, function->oid);

	frame->caller = caller;
	frame->budget = caller->budget;
	frame->function = function->oid;
	frame->name = pstrdup(NameStr(function->proname));
	frame->result_type = function->prorettype;
	frame->arg_types =
		buildoidvector(function->proargtypes.values, function->pronargs);
	frame->arg_names = read_arg_names(tuple);
	frame->is_ours = OidIsValid(extension) &&
					 extension == get_extension_oid("jsonschema", true);
	frame->is_followed = frame->is_ours || may_read_body(frame);
	if (frame->is_followed && !frame->is_ours)
		read_body(frame, tuple);
	return frame;
}

/* NULL unless the node is a call of a function that is not built in. */
CallFrame *
frame_enter(Node *node, CallFrame *caller)
{
	Oid function = InvalidOid;
	List *args = NIL;
	HeapTuple tuple;
	CallFrame *frame;

	if (IsA(node, FuncExpr))
	{
		function = ((FuncExpr *) node)->funcid;
		args = ((FuncExpr *) node)->args;
	}
	else if (IsA(node, OpExpr) || IsA(node, DistinctExpr))
	{
		function = ((OpExpr *) node)->opfuncid;
		args = ((OpExpr *) node)->args;
	}
	if (function < FirstNormalObjectId)
		return NULL;
	tuple = SearchSysCacheCopy1(PROCOID, ObjectIdGetDatum(function));
	if (!HeapTupleIsValid(tuple))
		return NULL;

	frame = create_frame(tuple, caller);
	frame->args = args;
	if (!frame->is_followed)
		return frame;
	frame->args = expand_function_arguments(args, false, exprType(node), tuple);
	return frame;
}

/* For a call in a string body: a frame for each function that it may mean. */
List *
frame_enter_by_name(const char *name, CallFrame *caller)
{
	CatCList *candidates;
	List *frames = NIL;

	if (strlen(name) >= NAMEDATALEN || caller->budget->bodies <= 0)
		return NIL;
	candidates = SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum(name));
	for (int i = 0; i < candidates->n_members; i++)
	{
		HeapTuple tuple = &candidates->members[i]->tuple;

		if (((Form_pg_proc) GETSTRUCT(tuple))->oid >= FirstNormalObjectId)
			frames = lappend(frames, create_frame(tuple, caller));
	}
	ReleaseSysCacheList(candidates);
	return frames;
}

/* A frame with unknown arguments.  NULL if the function is built in or gone. */
CallFrame *
frame_enter_function(Oid function, CallFrame *caller)
{
	HeapTuple tuple;

	if (function < FirstNormalObjectId)
		return NULL;
	tuple = SearchSysCacheCopy1(PROCOID, ObjectIdGetDatum(function));
	return HeapTupleIsValid(tuple) ? create_frame(tuple, caller) : NULL;
}

static List *
add_frame(List *frames, Oid function, CallFrame *caller)
{
	CallFrame *frame = frame_enter_function(function, caller);

	return frame != NULL ? lappend(frames, frame) : frames;
}

static List *
enter_aggregate(Oid function, CallFrame *caller)
{
	HeapTuple tuple = SearchSysCacheCopy1(AGGFNOID, ObjectIdGetDatum(function));
	Form_pg_aggregate aggregate;

	if (!HeapTupleIsValid(tuple))
		return NIL;
	aggregate = (Form_pg_aggregate) GETSTRUCT(tuple);
	return add_frame(add_frame(NIL, aggregate->aggtransfn, caller),
					 aggregate->aggfinalfn, caller);
}

/*
 * Frames for the functions that a node calls indirectly, with arguments that
 * the expression does not show, as x = ANY (array) calls its operator.
 */
List *
frame_enter_indirect(const Node *node, CallFrame *caller)
{
	if (IsA(node, Aggref))
		return enter_aggregate(((const Aggref *) node)->aggfnoid, caller);
	if (IsA(node, WindowFunc))
		return enter_aggregate(((const WindowFunc *) node)->winfnoid, caller);
	if (IsA(node, ScalarArrayOpExpr))
		return add_frame(NIL, ((const ScalarArrayOpExpr *) node)->opfuncid,
						 caller);
	if (IsA(node, NullIfExpr))
		return add_frame(NIL, ((const NullIfExpr *) node)->opfuncid, caller);
	return NIL;
}

/* The query of a view, the first time that it is asked for.  Otherwise NULL. */
Node *
frame_read_view(Oid relation, CallFrame *frame)
{
	HeapTuple rule;
	bool is_null;

	if (relation < FirstNormalObjectId ||
		get_rel_relkind(relation) != RELKIND_VIEW ||
		list_member_oid(frame->budget->views, relation))
		return NULL;
	frame->budget->views = lappend_oid(frame->budget->views, relation);
	rule = SearchSysCacheCopy2(RULERELNAME, ObjectIdGetDatum(relation),
							   CStringGetDatum(ViewSelectRuleName));
	if (!HeapTupleIsValid(rule))
		return NULL;
	return stringToNode(TextDatumGetCString(SysCacheGetAttr(
		RULERELNAME, rule, Anum_pg_rewrite_ev_action, &is_null)));
}

/* frame_read_view() for each view that a name in a string body may mean. */
List *
frame_read_views_by_name(const char *name, CallFrame *frame)
{
	CatCList *candidates;
	List *queries = NIL;

	if (strlen(name) >= NAMEDATALEN)
		return NIL;
	candidates = SearchSysCacheList1(RELNAMENSP, CStringGetDatum(name));
	for (int i = 0; i < candidates->n_members; i++)
	{
		HeapTuple tuple = &candidates->members[i]->tuple;

		queries = lappend(
			queries,
			frame_read_view(((Form_pg_class) GETSTRUCT(tuple))->oid, frame));
	}
	ReleaseSysCacheList(candidates);
	return queries;
}

static bool
is_parameter_named(const CallFrame *frame, int position, const char *name)
{
	return frame->arg_names != NULL && frame->arg_names[position] != NULL &&
		   strcmp(name, frame->arg_names[position]) == 0;
}

/*
 * The type of the parameter with that name, or at that position if the name is
 * NULL.  InvalidOid if there is none.
 */
Oid
frame_parameter_type(const CallFrame *frame, int position, const char *name)
{
	for (int i = 0; i < frame->arg_types->dim1; i++)
	{
		if (name == NULL ? i == position : is_parameter_named(frame, i, name))
			return frame->arg_types->values[i];
	}
	return InvalidOid;
}

/* The position of what a string body means by a name or "$1", or -1. */
static int
find_parameter(const CallFrame *frame, const char *variable)
{
	for (int i = 0; i < frame->arg_types->dim1; i++)
	{
		if (strcmp(variable, psprintf("$%d", i + 1)) == 0 ||
			is_parameter_named(frame, i, variable))
			return i;
	}
	return -1;
}

/* InvalidOid unless the variable is a parameter. */
Oid
frame_variable_type(const CallFrame *frame, const char *variable)
{
	return frame_parameter_type(frame, find_parameter(frame, variable), NULL);
}

/* NULL unless the variable is a parameter, and its argument is known. */
Node *
frame_argument(const CallFrame *frame, const char *variable)
{
	int position = find_parameter(frame, variable);

	return position >= 0 && position < list_length(frame->args) ?
			   list_nth(frame->args, position) :
			   NULL;
}

static Node *
parameter_value(const Node *node, const CallFrame *frame)
{
	const Param *parameter = (const Param *) node;

	if (!IsA(node, Param) || parameter->paramkind != PARAM_EXTERN ||
		parameter->paramid > list_length(frame->args))
		return NULL;
	return list_nth(frame->args, parameter->paramid - 1);
}

/*
 * The expression that a node stands for.  In the body of f(x), called as
 * f(doc), x gives doc, and *frame becomes the caller's.  Wrappers that change
 * no value are removed too.
 */
Node *
frame_resolve(Node *node, CallFrame **frame)
{
	for (;;)
	{
		if (IsA(node, RelabelType))
			node = (Node *) ((RelabelType *) node)->arg;
		else if (IsA(node, CoerceToDomain))
			node = (Node *) ((CoerceToDomain *) node)->arg;
		else if (parameter_value(node, *frame) != NULL &&
				 --(*frame)->budget->substitutions >= 0)
		{
			node = parameter_value(node, *frame);
			*frame = (*frame)->caller;
		}
		else
			return node;
	}
}

typedef struct ColumnSearch
{
	CallFrame *frame;
	AttrNumber *column;
} ColumnSearch;

/* True on finding a second column. */
static bool
find_columns(Node *node, ColumnSearch *outer)
{
	ColumnSearch search = *outer;

	if (node == NULL)
		return false;
	CHECK_FOR_INTERRUPTS();
	node = frame_resolve(node, &search.frame);

	/* In a function's body, a Var is a column of some other table. */
	if (IsA(node, Var) && search.frame->caller == NULL)
	{
		AttrNumber earlier = *search.column;

		*search.column = ((Var *) node)->varattno;
		return earlier != InvalidAttrNumber && earlier != *search.column;
	}
	return expression_tree_walker(node, find_columns, &search);
}

/* The one column of the constrained table that a value comes from, or 0. */
AttrNumber
frame_sole_column(Node *node, CallFrame *frame)
{
	AttrNumber column = InvalidAttrNumber;

	if (find_columns(node, &(ColumnSearch){frame, &column}))
		return InvalidAttrNumber;
	return column;
}

/* Is it a call of our function of that name?  "call" may be NULL. */
bool
is_call_of(const CallFrame *call, const char *name)
{
	return call != NULL && call->is_ours && strcmp(call->name, name) == 0;
}

/* The value of a constant of the given type, or NULL. */
const Const *
as_constant(Node *node, CallFrame *frame, Oid type)
{
	const Const *constant = (Const *) frame_resolve(node, &frame);

	return IsA(constant, Const) && !constant->constisnull &&
				   constant->consttype == type ?
			   constant :
			   NULL;
}
