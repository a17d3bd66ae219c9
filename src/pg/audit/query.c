/*
 * query.c
 *		Writing and running an audit's query.
 *
 * It is an ordinary SELECT, run as the caller, so privileges, row security,
 * views and foreign tables need nothing from us.  Its condition is in filter.c,
 * and its snapshot is chosen in rewrites.c, once planning has taken the locks.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "catalog/pg_class.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "lib/stringinfo.h"
#include "nodes/makefuncs.h"
#include "parser/parse_node.h"
#include "pg/audit/query.h"
#include "pg/audit/rewrites.h"
#include "pg/common/extension.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

/* A foreign partition whose wrapper has no ctid gives the invalid one. */
#define PHYSICAL_KEY                                                           \
	"pg_catalog.jsonb_build_object('tableoid', tableoid, 'ctid', CASE WHEN "   \
	"ctid OPERATOR(pg_catalog.<>) '(4294967295,0)'::pg_catalog.tid "           \
	"THEN ctid END)"

/* NULL unless there is one that is unique among all the rows that we scan. */
static Bitmapset *
find_primary_key(const JsonColumn *column)
{
	Oid constraint;

	if (column->relkind == RELKIND_RELATION &&
		find_inheritance_children(column->relation, NoLock) != NIL)
		return NULL;
	return get_primary_key_attnos(column->relation, true, &constraint);
}

/* The expression is of type jsonb. */
static const char *
row_key_sql(const JsonColumn *column)
{
	const char *separator = "";
	Bitmapset *key;
	StringInfoData sql;

	if (column->relkind == RELKIND_VIEW ||
		column->relkind == RELKIND_FOREIGN_TABLE)
		return "NULL::pg_catalog.jsonb";
	key = find_primary_key(column);
	if (key == NULL)
		return PHYSICAL_KEY;

	initStringInfo(&sql);
	appendStringInfoString(&sql, "pg_catalog.jsonb_build_object(");
	for (int i = -1; (i = bms_next_member(key, i)) >= 0; separator = ", ")
	{
		const char *name = get_attname(
			column->relation, i + FirstLowInvalidHeapAttributeNumber, false);

		appendStringInfo(&sql, "%s%s, %s", separator, quote_literal_cstr(name),
						 quote_identifier(name));
	}
	appendStringInfoChar(&sql, ')');
	return sql.data;
}

static Node *
substitute_schema(ParseState *parser, ParamRef *parameter)
{
	const ColumnCheck *check =
		list_nth(parser->p_ref_hook_state, parameter->number - 1);

	if (OidIsValid(check->map))
		return (Node *) makeConst(REGPROCEDUREOID, -1, InvalidOid, sizeof(Oid),
								  ObjectIdGetDatum(check->map), false, true);
	return (Node *) makeConst(extension_type(), -1, InvalidOid, -1,
							  PointerGetDatum(check->value), false, false);
}

/* As a constant, it can be sent to a remote server, and one plan is enough. */
static void
supply_schema(ParseState *parser, void *checks)
{
	parser->p_paramref_hook = substitute_schema;
	parser->p_ref_hook_state = checks;
}

/* The condition that a row is in one of the tables that the check is for. */
static const char *
check_scope_sql(const ColumnCheck *check)
{
	StringInfo oids = makeStringInfo();
	ListCell *cell;

	if (check->tables == NIL)
		return "true";
	foreach(cell, check->tables)
		appendStringInfo(oids, ",%u", lfirst_oid(cell));
	return psprintf(
		"tableoid OPERATOR(pg_catalog.=) ANY ('{%s}'::pg_catalog.oid[])",
		oids->data + 1);
}

static const char *
write_audit_query(const JsonColumn *column, const List *checks,
				  bool wants_no_rows)
{
	StringInfo pairs = makeStringInfo();
	StringInfo filters = makeStringInfo();

	for (int i = 0; i < list_length(checks); i++)
	{
		const ColumnCheck *check = list_nth(checks, i);
		const char *scope = check_scope_sql(check);
		const char *tag = OidIsValid(check->map) ?
							  psprintf(", %s", check_tag_sql(check)) :
							  "";

		appendStringInfo(pairs, ", %s%s", scope, *tag != '\0' ? tag : ", NULL");
		appendStringInfo(filters, " OR %s AND %s($%d, %s%s)", scope,
						 extension_qualify("jsonschema_audit_filter"), i + 1,
						 column->value_sql, tag);
	}
	return psprintf("SELECT %s, %s%s FROM %s t WHERE false%s%s",
					row_key_sql(column), column->value_sql, pairs->data,
					column->relation_sql, filters->data,
					wants_no_rows ? " LIMIT 0" : "");
}

/* Plans the query, which locks all that it reads, and returns their OIDs. */
static List *
plan_and_lock(SPIPlanPtr query)
{
	CachedPlan *plan = SPI_plan_get_cached_plan(query);
	List *relations = NIL;
	ListCell *cell;

	if (plan == NULL)
		elog(ERROR, "could not plan an audit's query");
	foreach(cell, linitial_node(PlannedStmt, plan->stmt_list)->rtable)
	{
		const RangeTblEntry *entry = lfirst(cell);

		if (entry->rtekind == RTE_RELATION)
			relations = lappend_oid(relations, entry->relid);
	}
	ReleaseCachedPlan(plan, NULL);
	return relations;
}

/* Privileges are checked even if no rows are wanted. */
void
run_audit_query(const JsonColumn *column, const List *checks,
				bool wants_no_rows, bool had_to_wait, DestReceiver *destination)
{
	SPIPrepareOptions preparing = {.parserSetup = supply_schema,
								   .parserSetupArg = unconstify(List *, checks),
								   .cursorOptions = CURSOR_OPT_PARALLEL_OK};
	SPIExecuteOptions running = {.read_only = true, .dest = destination};
	const char *text = write_audit_query(column, checks, wants_no_rows);
	SPIPlanPtr query;

	SPI_connect();
	query = SPI_prepare_extended(text, &preparing);
	PushActiveSnapshot(
		snapshot_for_scan(column, plan_and_lock(query), had_to_wait));
	if (SPI_execute_plan_extended(query, &running) < 0)
		elog(ERROR, "could not scan \"%s\"", column->relation_name);
	PopActiveSnapshot();
	SPI_finish();
}
