/*
 * planner.c
 *		The planner support function of jsonb_matches_schema().
 *
 * Given a constant schema, it answers with a cost, a selectivity, and lossy
 * conditions for a GIN index.  The call itself stays in the plan as a filter,
 * so the conditions need only be true of every match; see compile/implied/.
 *
 * Planning must not raise an error that running might not: a wrong schema is
 * passed over here, and is refused if a row ever reaches it.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_am_d.h"
#include "catalog/pg_collation_d.h"
#include "catalog/pg_type_d.h"
#include "compat.h"
#include "json/error_classes.h"
#include "json/scratch.h"
#include "nodes/makefuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "pg/cache/cache.h"
#include "pg/planner/selectivity.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

/* The rest of the schema refuses some rows too, and NOT must expect them. */
#define MAX_SELECTIVITY 0.99

/* An index is not offered for a condition that more rows than this meet. */
#define MAX_INDEXED_SELECTIVITY 0.5

/*
 * Fills in a request, and returns the support function's result or NULL.  It
 * goes back to the planner's context for that result, and to call the planner,
 * which may keep what it allocates.
 */
typedef void *(*Answerer)(Node *request, const Program *program,
						  MemoryContext planner);

/* A call's schema, if it is a constant other than NULL. */
static const Const *
constant_schema(const List *arguments)
{
	const Const *schema;

	if (list_length(arguments) != 2 || !IsA(linitial(arguments), Const))
		return NULL;
	schema = linitial(arguments);
	return schema->constisnull ? NULL : schema;
}

static const List *
arguments_of(const Node *call)
{
	return call != NULL && IsA(call, FuncExpr) ?
			   ((const FuncExpr *) call)->args :
			   NIL;
}

/* NULL if the schema is wrong, or passes a limit. */
static pg_noinline CachedSchema *
try_to_hold(const Const *constant)
{
	SchemaForm form = constant->consttype == JSONBOID ? FORM_JSONB :
					  constant->consttype == JSONOID  ? FORM_JSON :
														FORM_JSONSCHEMA;

	/* Detoast first: what we catch must hold no lock or buffer. */
	const struct varlena *datum = PG_DETOAST_DATUM_PACKED(constant->constvalue);
	MemoryContext context = CurrentMemoryContext;
	CachedSchema *volatile schema = NULL;

	PG_TRY();
	{
		schema = cache_hold(form, datum);
	}
	PG_CATCH();
	{
		dismiss_error(context, SCHEMA_ERRORS | LIMIT_ERRORS);
	}
	PG_END_TRY();
	return schema;
}

/* Calls the answerer in a scratch context, while the schema is held. */
static void *
answer_with(Answerer answerer, Node *request, const Const *constant)
{
	MemoryContext planner = scratch_begin();
	CachedSchema *schema = try_to_hold(constant);
	void *volatile answer = NULL;

	if (schema != NULL)
	{
		PG_TRY();
		{
			answer = answerer(request, schema->program, planner);
		}
		PG_CATCH();
		{
			cache_release(schema);
			PG_RE_THROW();
		}
		PG_END_TRY();
		cache_release(schema);
	}
	scratch_end(planner);
	return answer;
}

/* The larger a schema is, the smaller the part that one document meets. */
static void *
answer_cost(Node *node, const Program *program, MemoryContext planner)
{
	SupportRequestCost *request = (SupportRequestCost *) node;

	request->startup = 0;
	request->per_tuple = cpu_operator_cost * (1 + 2 * sqrt(program->nsteps));
	return request;
}

/* Do other clauses pick one row by a unique index?  Then we cannot matter. */
static bool
is_single_row(PlannerInfo *root, RelOptInfo *relation)
{
	return relation != NULL && IS_SIMPLE_REL(relation) &&
		   is_restricted_to_unique_key(root, relation);
}

static bool
is_empty(const ImpliedCondition *condition)
{
	return condition->fragments == NIL && condition->keys == NIL;
}

/* The sample is in the current context. */
static Sample
sample_instances(PlannerInfo *root, Node *instance, int relid,
				 MemoryContext planner)
{
	MemoryContext scratch = MemoryContextSwitchTo(planner);
	VariableStatData column;
	Sample sample;

	examine_variable(root, instance, relid, &column);
	MemoryContextSwitchTo(scratch);
	sample = sample_column(&column);
	ReleaseVariableStats(column);
	return sample;
}

static void *
answer_selectivity(Node *node, const Program *program, MemoryContext planner)
{
	SupportRequestSelectivity *request = (SupportRequestSelectivity *) node;
	ImpliedCondition condition = derive_condition(program, NULL);

	if (condition.is_impossible)
		request->selectivity = 0;
	else if (is_empty(&condition))
		request->selectivity =
			program->root->passes == ALL_KINDS ? 1 : UNKNOWN_SELECTIVITY;
	else
	{
		Sample sample = sample_instances(request->root, lsecond(request->args),
										 request->varRelid, planner);
		Selectivity met = condition_selectivity(&condition, &sample);

		request->selectivity = Min(met, MAX_SELECTIVITY);
	}
	return request;
}

/* The family's operator for a strategy, if it is the built-in one we mean. */
static Oid
find_operator(Oid family, Oid right_type, int16 strategy, Oid function)
{
	Oid found = get_opfamily_member(family, JSONBOID, right_type, strategy);

	return OidIsValid(found) && get_opcode(found) == function ? found :
																InvalidOid;
}

static Const *
make_array(const List *elements, Oid element_type)
{
	Datum *datums = palloc(list_length(elements) * sizeof(Datum));
	bool is_text = element_type == TEXTOID;

	for (int i = 0; i < list_length(elements); i++)
		datums[i] = is_text ? CStringGetTextDatum(list_nth(elements, i)) :
							  PointerGetDatum(list_nth(elements, i));
	return makeConst(
		is_text ? TEXTARRAYOID : JSONBARRAYOID, -1,
		is_text ? DEFAULT_COLLATION_OID : InvalidOid, -1,
		PointerGetDatum(construct_array(datums, list_length(elements),
										element_type, -1, false, TYPALIGN_INT)),
		false, false);
}

static Expr *
make_clause(Oid operator_id, Expr *instance, Const *operand)
{
	return make_opclause(operator_id, BOOLOID, false, instance,
						 (Expr *) operand, InvalidOid, operand->constcollid);
}

/* instance @> fragment, or instance @> ANY (fragments) */
static Expr *
make_containment(Oid operator_id, Expr *instance, const List *fragments)
{
	ScalarArrayOpExpr *any;

	if (list_length(fragments) == 1)
	{
		Jsonb *fragment = json_copy(json_root(linitial(fragments)));

		return make_clause(operator_id, instance,
						   makeConst(JSONBOID, -1, InvalidOid, -1,
									 JsonbPGetDatum(fragment), false, false));
	}

	any = makeNode(ScalarArrayOpExpr);
	any->opno = operator_id;
	any->opfuncid = F_JSONB_CONTAINS;
	any->useOr = true;
	any->args = list_make2(instance, make_array(fragments, JSONBOID));
	any->location = -1;
	return (Expr *) any;
}

/*
 * What is worth asking of an index with these operators.  Left to itself, the
 * planner would read nearly all of a table through it: it underestimates an
 * ANY, and sees a gain in every call saved.  With no sample, asks for all.
 */
static ImpliedCondition
choose_condition(const Program *program, const Sample *sample, Oid contains,
				 Oid has_all)
{
	ImpliedCondition condition = derive_condition(program, sample);

	if (!OidIsValid(contains))
		condition.fragments = NIL;
	if (!OidIsValid(has_all))
		condition.keys = NIL;
	if (sample != NULL && !is_empty(&condition) &&
		condition_selectivity(&condition, sample) > MAX_INDEXED_SELECTIVITY)
		condition.fragments = condition.keys = NIL;
	return condition;
}

static void *
answer_index(Node *node, const Program *program, MemoryContext planner)
{
	SupportRequestIndexCondition *request =
		(SupportRequestIndexCondition *) node;
	Expr *instance = lsecond(arguments_of(request->node));
	Oid contains = find_operator(request->opfamily, JSONBOID,
								 JsonbContainsStrategyNumber, F_JSONB_CONTAINS);
	Oid has_all =
		find_operator(request->opfamily, TEXTARRAYOID,
					  JsonbExistsAllStrategyNumber, F_JSONB_EXISTS_ALL);
	Sample sample = sample_instances(request->root, (Node *) instance,
									 (int) request->index->rel->relid, planner);
	ImpliedCondition condition = choose_condition(
		program, enable_seqscan ? &sample : NULL, contains, has_all);
	MemoryContext scratch = MemoryContextSwitchTo(planner);
	List *clauses = NIL;

	if (condition.fragments != NIL)
		clauses = lappend(
			clauses, make_containment(contains, instance, condition.fragments));
	if (condition.keys != NIL)
		clauses =
			lappend(clauses, make_clause(has_all, instance,
										 make_array(condition.keys, TEXTOID)));
	request->lossy = true;
	MemoryContextSwitchTo(scratch);
	return clauses;
}

/* The call's arguments, if the request is worth a look at the schema. */
static const List *
selectivity_arguments(const SupportRequestSelectivity *request)
{
	VariableStatData column;
	bool is_moot;

	if (request->is_join || constant_schema(request->args) == NULL)
		return NIL;
	examine_variable(request->root, lsecond(request->args), request->varRelid,
					 &column);
	is_moot = is_single_row(request->root, column.rel);
	ReleaseVariableStats(column);
	return is_moot ? NIL : request->args;
}

/* The same.  An ANY needs a bitmap scan, which is the only kind GIN has. */
static const List *
index_arguments(const SupportRequestIndexCondition *request)
{
	if (request->indexarg != 1 || request->index->relam != GIN_AM_OID ||
		is_single_row(request->root, request->index->rel))
		return NIL;
	return arguments_of(request->node);
}

static void *
answer(Answerer answerer, Node *request, const List *arguments)
{
	const Const *schema = constant_schema(arguments);

	return schema != NULL ? answer_with(answerer, request, schema) : NULL;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonb_matches_schema_support);
Datum
jsonb_matches_schema_support(PG_FUNCTION_ARGS)
{
	Node *request = (Node *) PG_GETARG_POINTER(0);
	void *result = NULL;

	if (IsA(request, SupportRequestCost))
		result = answer(answer_cost, request,
						arguments_of(((SupportRequestCost *) request)->node));
	else if (IsA(request, SupportRequestSelectivity))
		result = answer(
			answer_selectivity, request,
			selectivity_arguments((SupportRequestSelectivity *) request));
	else if (IsA(request, SupportRequestIndexCondition))
		result =
			answer(answer_index, request,
				   index_arguments((SupportRequestIndexCondition *) request));
	PG_RETURN_POINTER(result);
}
