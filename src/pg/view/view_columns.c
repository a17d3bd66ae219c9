/*
 * view_columns.c
 *		Naming a view's columns, and keeping those that it has already.
 *
 * /a/b and /a_b both want the name a_b, and which gets it depends on which came
 * first.  So a name does not tell which field a column shows.  We read that
 * from the view's own query, which also lets users rename its columns.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "catalog/pg_type.h"
#include "json/map.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "parser/parsetree.h"
#include "pg/view/view_columns.h"
#include "rewrite/rewriteHandler.h"
#include "text/ascii.h"
#include "utils/builtins.h"
#include "utils/rel.h"

/* By way of numeric, since 7.0 and 1e2 are integers too. */
const FieldSqlType field_sql_types[NUM_FIELD_TYPES] = {
	[FIELD_ANY] = {JSONBOID, FIELD_ANY, false, "", NULL},
	[FIELD_BOOLEAN] = {BOOLOID, FIELD_ANY, true, "::boolean", NULL},
	[FIELD_STRING] = {TEXTOID, FIELD_ANY, true, "", NULL},
	[FIELD_UUID] = {UUIDOID, FIELD_STRING, true, "::pg_catalog.uuid", NULL},
	[FIELD_DATE] = {DATEOID, FIELD_STRING, false, "", "jsonschema_date"},
	[FIELD_DATE_TIME] = {TIMESTAMPTZOID, FIELD_STRING, false, "",
						 "jsonschema_timestamptz"},
	[FIELD_NUMBER] = {NUMERICOID, FIELD_ANY, true, "::numeric", NULL},
	[FIELD_INT64] = {INT8OID, FIELD_NUMBER, true, "::numeric::bigint", NULL},
	[FIELD_INT32] = {INT4OID, FIELD_INT64, true, "::numeric::integer", NULL}};

const FieldSqlType *
find_sql_type(const SchemaField *field, Oid type)
{
	const FieldSqlType *found = &field_sql_types[field->type];

	while (found->type != type && found->type != JSONBOID)
		found = &field_sql_types[found->wider];
	return found->type == type ? found : NULL;
}

/* Writes a ViewColumn's "source", for an expression such as we make. */
static void
append_source(StringInfo out, const Node *node, const Query *query)
{
	check_stack_depth();
	if (IsA(node, RelabelType))
		append_source(out, (Node *) ((const RelabelType *) node)->arg, query);
	else if (IsA(node, CoerceViaIO))
		append_source(out, (Node *) ((const CoerceViaIO *) node)->arg, query);
	else if (IsA(node, FuncExpr) &&
			 list_length(((const FuncExpr *) node)->args) == 1)
		append_source(out, linitial(((const FuncExpr *) node)->args), query);
	else if (IsA(node, OpExpr) &&
			 IsA(llast(((const OpExpr *) node)->args), Const))
	{
		const Const *key = llast(((const OpExpr *) node)->args);

		append_source(out, linitial(((const OpExpr *) node)->args), query);
		if (key->consttype == TEXTOID && !key->constisnull)
		{
			const char *token = TextDatumGetCString(key->constvalue);

			json_pointer_append(out, token, (int) strlen(token));
		}
	}
	else if (IsA(node, Var))
	{
		RangeTblEntry *entry =
			rt_fetch(((const Var *) node)->varno, query->rtable);

		appendStringInfo(
			out, "%s.%s",
			entry->rtekind == RTE_RELATION ? "t" : entry->eref->aliasname,
			quote_identifier(
				get_rte_attribute_name(entry, ((const Var *) node)->varattno)));
	}
}

List *
read_view_columns(Oid view_id)
{
	List *columns = NIL;
	Relation view;
	const Query *query;

	if (!OidIsValid(view_id))
		return NIL;
	view = relation_open(view_id, AccessShareLock);
	query = get_view_query(view);
	for (int i = 0; i < RelationGetNumberOfAttributes(view); i++)
	{
		Form_pg_attribute old = TupleDescAttr(RelationGetDescr(view), i);
		StringInfo source = makeStringInfo();
		ViewColumn *column = palloc(sizeof(ViewColumn));

		append_source(
			source,
			(Node *) list_nth_node(TargetEntry, query->targetList, i)->expr,
			query);
		*column = (ViewColumn){.source = source->data,
							   .type = old->atttypid,
							   .name = pstrdup(NameStr(old->attname))};
		columns = lappend(columns, column);
	}
	relation_close(view, NoLock);
	return columns;
}

const char *
source_below(const char *source, const char *top)
{
	Size length = strlen(top);

	return strncmp(source, top, length) == 0 && source[length] == '/' ?
			   source + length :
			   NULL;
}

/* "column" is the candidate with the old one's source, or NULL. */
static int
explain_lost_column(const ViewColumn *old, const ViewColumn *column,
					const char *top_source)
{
	const char *pointer = source_below(old->source, top_source);

	if (column != NULL)
		return errdetail("It is of type %s, and the schema calls for %s.",
						 format_type_be(old->type),
						 format_type_be(column->type));
	if (pointer != NULL)
		return errdetail("It shows \"%s\", where the schema has no field.",
						 pointer);
	return errdetail(
		"It is neither another column of the table nor a field under rows_at.");
}

/* The old columns, each as the candidate that has its source. */
static List *
keep_columns(const List *candidates, const List *old_columns,
			 const char *view_name, const char *top_source)
{
	Map *by_source = map_create();
	List *kept = NIL;
	ListCell *cell;

	foreach(cell, candidates)
		map_put_string(by_source, ((ViewColumn *) lfirst(cell))->source,
					   lfirst(cell));
	foreach(cell, old_columns)
	{
		const ViewColumn *old = lfirst(cell);
		ViewColumn *column = map_get_string(by_source, old->source);

		if (column == NULL || (column->field != NULL &&
							   find_sql_type(column->field, old->type) == NULL))
			ereport(
				ERROR,
				(errcode(ERRCODE_INVALID_TABLE_DEFINITION),
				 errmsg("cannot keep column \"%s\" of view \"%s\"", old->name,
						view_name),
				 explain_lost_column(old, column, top_source),
				 errhint(
					 "Drop the view first, or give the new one another name.")));
		column->name = old->name;
		column->type = old->type;
		kept = lappend(kept, memcpy(palloc(sizeof(ViewColumn)), column,
									sizeof(ViewColumn)));
	}
	return kept;
}

/* In lower case, with "_" for punctuation, and cut short before the suffix. */
char *
spell_name(const char *words, const char *suffix)
{
	int length = pg_mbcliplen(words, (int) strlen(words),
							  NAMEDATALEN - 1 - (int) strlen(suffix));
	char *name = psprintf("%s%s", pnstrdup(words, length), suffix);

	for (char *c = name; *c != '\0'; c++)
		*c = IS_HIGHBIT_SET(*c) || ascii_is(*c, ASCII_ALPHA | ASCII_DIGIT) ?
				 ascii_lower(*c) :
				 '_';
	return *name != '\0' ? name : "_";
}

static void
claim_name(ViewColumn *column, const char *name, Map *taken)
{
	if (column->name == NULL && map_get_string(taken, name) == NULL)
		map_put_string(taken, column->name = name, column);
}

/*
 * The table's columns keep their names.  The others claim theirs in order of
 * rank, and only then do those that lost get a prefix or a number.
 */
static void
name_columns(const List *columns, const char *document_name)
{
	Map *taken = map_create();
	ListCell *cell;

	foreach(cell, columns)
	{
		ViewColumn *column = lfirst(cell);

		if (column->name != NULL)
			map_put_string(taken, spell_name(column->name, ""), column);
	}
	for (ColumnRank rank = RANK_TABLE; rank <= RANK_OTHER; rank++)
	{
		foreach(cell, columns)
		{
			ViewColumn *column = lfirst(cell);
			const char *name = spell_name(column->words, "");
			const ViewColumn *holder = map_get_string(taken, name);

			if (column->rank != rank || column->name != NULL)
				continue;
			claim_name(column, name, taken);
			if (rank == RANK_TABLE &&
				(holder == NULL || (holder->rank == RANK_TABLE &&
									strcmp(holder->name, column->words) != 0)))
				column->name = column->words;
		}
	}
	foreach(cell, columns)
	{
		ViewColumn *column = lfirst(cell);
		const ViewColumn *holder =
			map_get_string(taken, spell_name(column->words, ""));

		CHECK_FOR_INTERRUPTS();
		if (column->field != NULL && holder != NULL &&
			holder->rank == RANK_TABLE)
			claim_name(
				column,
				spell_name(psprintf("%s_%s", document_name, column->words), ""),
				taken);
		for (int number = 2; column->name == NULL; number++)
			claim_name(column,
					   spell_name(column->words, psprintf("_%d", number)),
					   taken);
	}
}

List *
settle_columns(const List *candidates, const List *old_columns,
			   const char *view_name, const char *top_source,
			   const JsonColumn *document)
{
	List *columns =
		keep_columns(candidates, old_columns, view_name, top_source);
	int excess;
	ListCell *cell;

	foreach(cell, candidates)
	{
		ViewColumn *column = lfirst(cell);

		if (column->name == NULL &&
			(column->field == NULL || !column->field->is_covered))
			columns = lappend(columns, column);
	}
	name_columns(columns, document->name);
	excess = list_length(columns) - MaxHeapAttributeNumber;
	if (excess > 0)
		ereport(
			WARNING,
			(errcode(ERRCODE_TOO_MANY_COLUMNS),
			 errmsg_plural("view \"%s\" has no room for %d more column",
						   "view \"%s\" has no room for %d more columns",
						   excess, view_name, excess),
			 errdetail(
				 "A view can have %d columns. The first that is left out is \"%s\".",
				 MaxHeapAttributeNumber,
				 ((ViewColumn *) list_nth(columns, MaxHeapAttributeNumber))
					 ->name),
			 old_columns != NIL ?
				 errhint(
					 "Drop the view first, so that deeper objects can be shown as jsonb.") :
				 0));
	return list_truncate(columns, MaxHeapAttributeNumber);
}
