/*
 * call_frame.c
 *		Function bodies, and the arguments that their parameters stand for.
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
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "commands/extension.h"
#include "commands/proclang.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "pg/constraint/call_frame.h"
#include "utils/builtins.h"
#include "utils/catcache.h"
#include "utils/syscache.h"

#define MAX_BODIES 1000
#define MAX_SUBSTITUTIONS 100000

typedef struct FrameBudget
{
	int bodies;
	int substitutions; /* of an argument for a parameter */
} FrameBudget;

CallFrame *
frame_outermost(void)
{
	CallFrame *frame = palloc0(sizeof(CallFrame));

	frame->budget = palloc(sizeof(FrameBudget));
	*frame->budget = (FrameBudget){MAX_BODIES, MAX_SUBSTITUTIONS};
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
	else if (IsA(node, OpExpr))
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
	frame->arg_names = read_arg_names(tuple);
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

/* The argument that a string body means by a name or "$1", or NULL. */
Node *
frame_argument(const CallFrame *frame, const char *variable)
{
	for (int i = 0; i < list_length(frame->args); i++)
	{
		if (strcmp(variable, psprintf("$%d", i + 1)) == 0 ||
			(frame->arg_names != NULL && frame->arg_names[i] != NULL &&
			 strcmp(variable, frame->arg_names[i]) == 0))
			return list_nth(frame->args, i);
	}
	return NULL;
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

/* Sees through parameters and mere labels, moving to the result's own frame. */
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
