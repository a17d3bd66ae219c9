/*
 * column_checks.c
 *		From a column's constraints back to their schemas.
 *
 * A constraint that was written by hand counts only if it holds the whole
 * column to a schema in every row.  So these do, also inside a function that is
 * written with RETURN:
 *
 *		jsonb_matches_schema(S, doc) AND id > 0
 *		doc IS NULL OR jsonb_matches_schema(S, doc)
 *
 * and these do not:
 *
 *		jsonb_matches_schema(S, doc -> 'address')
 *		is_draft OR jsonb_matches_schema(S, doc)
 *		jsonb_matches_schema(CASE WHEN is_strict() THEN S END, doc)
 */
#include "postgres.h"

#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "compat.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parse_coerce.h"
#include "pg/common/extension.h"
#include "pg/constraint/column_checks.h"
#include "pg/constraint/guard.h"
#include "pg/constraint/tracing.h"
#include "pg/constraint/trust.h"
#include "pg/type/input.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

typedef struct CheckSearch
{
	AttrNumber column;
	const FormData_pg_constraint *row; /* of the constraint in hand */
	List *checks;
} CheckSearch;

static ColumnCheck *
add_column_check(CheckSearch *search, const Jsonschema *value)
{
	const FormData_pg_constraint *row = search->row;
	ColumnCheck *check = palloc0(sizeof(ColumnCheck));

	check->value = value;
	check->constraint_name = NameStr(row->conname);
	check->is_proved =
		row->convalidated && is_constraint_enforced(row) &&
		!(row->connoinherit && has_subclass(row->conrelid)) &&
		DatumGetBool(DirectFunctionCall1(jsonschema_constraint_trusted,
										 ObjectIdGetDatum(row->oid)));
	search->checks = lappend(search->checks, check);
	return check;
}

static ColumnCheck *
add_guard_check(CheckSearch *search, const Guard *guard)
{
	ColumnCheck *check = add_column_check(search, guard->value);

	if (guard->value != NULL)
		return check;
	check->site = pin_site(&(FmgrInfo){.fn_mcxt = CurrentMemoryContext},
						   guard->pin, guard->is_tagged);
	if (check->site == NULL)
		refuse_as_pin(guard->pin);
	if (guard->is_tagged)
		check->map = guard->pin;
	else
		check->value = pin_site_value(check->site, 0);
	if (guard->tag_column != InvalidAttrNumber)
		check->tag_name =
			get_attname(guard->row.conrelid, guard->tag_column, false);
	return check;
}

/* Is it the column itself, perhaps cast between json and jsonb? */
static bool
is_whole_column(const CheckSearch *search, Node *node, CallFrame *frame)
{
	Oid type;

	check_stack_depth();
	node = frame_resolve(node, &frame);
	type = getBaseType(exprType(node));
	if (IsA(node, CoerceViaIO) && (type == JSONBOID || type == JSONOID))
		return is_whole_column(search, (Node *) ((CoerceViaIO *) node)->arg,
							   frame);
	return frame->caller == NULL &&
		   (IsA(node, CoerceToDomainValue) ||
			(IsA(node, Var) && ((Var *) node)->varattno == search->column));
}

static bool
depends_on_row(Node *node, CallFrame *frame)
{
	if (node == NULL)
		return false;
	node = frame_resolve(node, &frame);
	return IsA(node, Var) || IsA(node, CoerceToDomainValue) ||
		   IsA(node, Param) ||
		   expression_tree_walker(node, depends_on_row, frame);
}

/* It is made of constants, and is of type jsonschema, json or jsonb. */
static const Jsonschema *
evaluate_literal(Node *literal)
{
	Expr *cast = (Expr *) coerce_to_specific_type(NULL, literal,
												  extension_type(), "CHECK");
	const Const *value = (const Const *) evaluate_expr(
		expression_planner(cast), extension_type(), -1, InvalidOid);

	return value->constisnull ? NULL : DatumGetJsonschema(value->constvalue);
}

/* Adds a validating call's schema, if it is the same for every row. */
static void
add_schema_argument(CheckSearch *search, Node *node, CallFrame *frame)
{
	SchemaUsage usage = {0};
	bool is_in_function = frame->caller != NULL;
	const SchemaUse *use;
	const Jsonschema *value = NULL;
	ColumnCheck *check;

	node = frame_resolve(node, &frame);
	trace_schema(&usage, InvalidAttrNumber, node, frame);
	if (list_length(usage.uses) != 1 || depends_on_row(node, frame) ||
		IsA(node, CaseExpr) || IsA(node, CoalesceExpr))
		return;
	use = linitial(usage.uses);
	if (use->line != NULL)
		value = read_schema_line(use->line);
	else if (use->literal != NULL)
		value = evaluate_literal(use->literal);
	else if (use->name != NULL)
		value = schema_from_text(
			NULL, use->version == NEWEST_VERSION ?
					  use->name :
					  psprintf("%s@%d", use->name, use->version));
	if (value == NULL)
		return;
	check = add_column_check(search, value);
	check->is_volatile = use->line == NULL && use->literal == NULL;

	/* A function may have been replaced since the rows were checked. */
	if (check->is_volatile || is_in_function ||
		returned_value(frame_enter(node, frame)) != NULL)
		check->is_proved = false;
}

static bool
is_null_test_of_column(const CheckSearch *search, Node *node, CallFrame *frame)
{
	return IsA(node, NullTest) &&
		   ((NullTest *) node)->nulltesttype == IS_NULL &&
		   is_whole_column(search, (Node *) ((NullTest *) node)->arg, frame);
}

static bool
gives_verdict(const CallFrame *call)
{
	return call != NULL && call->is_ours && list_length(call->args) >= 2 &&
		   (strstr(call->name, "_matches_") != NULL ||
			is_call_of(call, ASSERT_FUNCTION));
}

/* For a condition that every row must meet. */
static void
search_condition(CheckSearch *search, Node *node, CallFrame *frame)
{
	CallFrame *call = frame_enter(node, frame);
	List *args = IsA(node, BoolExpr) ? ((BoolExpr *) node)->args : NIL;

	check_stack_depth();
	for (int i = 0; i < list_length(args); i++)
	{
		if (is_andclause(node) ||
			(list_length(args) == 2 &&
			 is_null_test_of_column(search, list_nth(args, 1 - i), frame)))
			search_condition(search, list_nth(args, i), frame);
	}
	if (gives_verdict(call) &&
		is_whole_column(search, lsecond(call->args), frame))
		add_schema_argument(search, linitial(call->args), frame);
	else if (returned_value(call) != NULL)
		search_condition(search, returned_value(call), call);
}

static void
search_constraints(CheckSearch *search, Oid table, Oid domain)
{
	List *constraints = read_check_constraints(table, domain);
	ListCell *cell;

	foreach(cell, constraints)
	{
		const CheckConstraint *constraint = lfirst(cell);
		const Guard *renamed = read_guard_by_any_name(constraint);

		search->row = &constraint->row;
		if (renamed == NULL)
			search_condition(search, constraint->expression, frame_outermost());
		else if (renamed->column == search->column)
			add_guard_check(search, renamed);
	}
}

List *
read_column_checks(Oid table, const char *column_name)
{
	CheckSearch search = {.column = get_attnum(table, column_name)};
	List *guards = read_guards(table, column_name);
	ListCell *cell;

	foreach(cell, guards)
	{
		const Guard *guard = lfirst(cell);

		search.row = &guard->row;
		add_guard_check(&search, guard)->is_own = guard->row.coninhcount == 0;
	}
	if (guards != NIL)
		return search.checks;
	search_constraints(&search, table, InvalidOid);
	for (Oid type = get_atttype(table, search.column);
		 get_typtype(type) == TYPTYPE_DOMAIN;
		 type = GetSysCacheOid1(TYPEOID, Anum_pg_type_typbasetype,
								ObjectIdGetDatum(type)))
		search_constraints(&search, InvalidOid, type);
	return search.checks;
}

static bool
is_same_check(const ColumnCheck *a, const ColumnCheck *b)
{
	if (a->value != NULL && b->value != NULL)
		return a->value == b->value || stored_same_content(a->value, b->value);
	return a->map == b->map && a->tag_name != NULL && b->tag_name != NULL &&
		   strcmp(a->tag_name, b->tag_name) == 0;
}

static List *
merge_check(List *checks, ColumnCheck *check, Oid table)
{
	ColumnCheck *known;
	int i = 0;

	CHECK_FOR_INTERRUPTS();
	while (i < list_length(checks) &&
		   !is_same_check(list_nth(checks, i), check))
		i++;
	if (i == list_length(checks))
		checks = lappend(checks, check);
	known = list_nth(checks, i);
	known->is_own |= check->is_own;
	known->is_proved |= check->is_proved;
	if (known->tables == NIL || llast_oid(known->tables) != table)
		known->tables = lappend_oid(known->tables, table);
	return checks;
}

List *
find_column_checks(const JsonColumn *column, bool descends)
{
	List *family = descends ? find_all_inheritors(column->relation,
												  AccessShareLock, NULL) :
							  list_make1_oid(column->relation);
	List *checks = NIL;
	ListCell *table;
	ListCell *cell;

	foreach(table, family)
	{
		List *found = read_column_checks(lfirst_oid(table), column->name);

		foreach(cell, found)
			checks = merge_check(checks, lfirst(cell), lfirst_oid(table));
	}
	foreach(cell, checks)
	{
		ColumnCheck *check = lfirst(cell);

		if (list_length(check->tables) == list_length(family))
			check->tables = NIL;
	}
	if (checks == NIL)
		ereport(
			ERROR,
			(errcode(ERRCODE_UNDEFINED_OBJECT),
			 errmsg("no schema guards column \"%s\" of relation \"%s\"",
					column->name, column->relation_name),
			 errdetail(
				 "No constraint holds the whole column to a schema in every row."),
			 errhint("Name a schema, or call jsonschema_enforce() first.")));
	return checks;
}

const char *
check_tag_sql(const ColumnCheck *check)
{
	if (check->tag_name == NULL)
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("the tag of constraint \"%s\" is not a column",
							   check->constraint_name)));
	return psprintf("t.%s::pg_catalog.text", quote_identifier(check->tag_name));
}

static void
release_held(void *schema)
{
	cache_release(schema);
}

CachedSchema *
hold_for_context(const Jsonschema *value)
{
	MemoryContextCallback *on_reset = palloc(sizeof(MemoryContextCallback));

	on_reset->func = release_held;
	on_reset->arg = cache_hold(FORM_JSONSCHEMA, (const struct varlena *) value);
	MemoryContextRegisterResetCallback(CurrentMemoryContext, on_reset);
	return on_reset->arg;
}
