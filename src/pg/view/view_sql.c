/*
 * view_sql.c
 *		jsonschema_view_sql(): the text of a view with a column for each field.
 *
 * A column is a plain cast, which an index can match, and which may fail on a
 * row that does not match the schema.  So the view's filter must run before any
 * condition that a query puts on a column.  PostgreSQL runs the conditions of a
 * scan cheapest first, and jsonschema_view_omits() is declared nearly free.
 *
 * The user runs the text with their own search path, so all names in it are
 * qualified.  It uses -> and not #>, which would take the key "0" for an index.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "catalog/namespace.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "pg/common/extension.h"
#include "pg/constraint/column_checks.h"
#include "pg/functions/compare.h"
#include "pg/functions/schema_of.h"
#include "pg/pin/definition.h"
#include "pg/view/view_columns.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/rel.h"
#include "utils/varlena.h"

enum
{
	VIEW_NAME,
	VIEW_RELATION,
	VIEW_COLUMN,
	VIEW_SCHEMA,
	VIEW_ROWS_AT
};

typedef struct ViewDraft
{
	JsonColumn document;
	bool has_foreign_rows; /* whose constraints are only assumed */
	List *checks;		   /* of ColumnCheck: what the rows shown must match */
	List *candidates;	   /* of ViewColumn */
	StringInfo from;
} ViewDraft;

/* How many "*" lead to a field. */
static int
count_stars(const SchemaField *field)
{
	int count = 0;

	for (; field != NULL; field = field->parent)
		count += field->step != BY_KEY;
	return count;
}

/* The column of the query that a field is taken from. */
static const char *
base_sql(const ViewDraft *view, const SchemaField *field)
{
	return count_stars(field) > 0 ?
			   psprintf("r%d.value", count_stars(field)) :
			   psprintf("t.%s", quote_identifier(view->document.name));
}

/* The field's value, of the same type as its base, or else its text. */
static StringInfo
path_sql(const ViewDraft *view, const SchemaField *field, bool as_text)
{
	StringInfo sql;

	check_stack_depth();
	sql = field->key == NULL ? makeStringInfo() :
							   path_sql(view, field->parent, false);
	if (field->key == NULL)
		appendStringInfo(sql, "%s%s", base_sql(view, field),
						 as_text ? " OPERATOR(pg_catalog.#>>) '{}'" : "");
	else
		appendStringInfo(sql, " OPERATOR(pg_catalog.%s) %s",
						 as_text ? "->>" : "->",
						 quote_literal_cstr(field->key));
	return sql;
}

static const char *
jsonb_sql(const ViewDraft *view, const SchemaField *field)
{
	const char *path = path_sql(view, field, false)->data;

	/* The bare column may be of a domain. */
	return field->parent == NULL ||
				   (view->document.type == JSONOID && count_stars(field) == 0) ?
			   psprintf("(%s)::pg_catalog.jsonb", path) :
			   path;
}

static const char *
column_sql(const ViewDraft *view, const ViewColumn *column)
{
	const FieldSqlType *type;
	const char *value;

	if (column->field == NULL)
		return column->source;
	type = find_sql_type(column->field, column->type);
	value = type->reads_text ? path_sql(view, column->field, true)->data :
							   jsonb_sql(view, column->field);
	return psprintf("%s(%s)%s",
					type->function != NULL ? extension_qualify(type->function) :
											 "",
					value, type->cast);
}

static ViewColumn *
add_candidate(ViewDraft *view, const char *source, const char *words,
			  ColumnRank rank)
{
	ViewColumn *column = palloc(sizeof(ViewColumn));

	*column = (ViewColumn){.source = source, .words = words, .rank = rank};
	view->candidates = lappend(view->candidates, column);
	return column;
}

static void
add_table_columns(ViewDraft *view)
{
	Relation table = relation_open(view->document.relation, NoLock);

	for (int i = 0; i < RelationGetNumberOfAttributes(table); i++)
	{
		Form_pg_attribute column = TupleDescAttr(RelationGetDescr(table), i);
		const char *name = pstrdup(NameStr(column->attname));

		if (!column->attisdropped && column->attnum != view->document.number)
			add_candidate(view, psprintf("t.%s", quote_identifier(name)), name,
						  RANK_TABLE);
	}
	relation_close(table, NoLock);
}

/* A sign is spelled out, or "+1" and "-1" would want the same name. */
static const char *
key_words(const char *key)
{
	if (key[0] != '+' && key[0] != '-')
		return key;
	return psprintf("%s_%s", key[0] == '+' ? "plus" : "minus", key + 1);
}

/* The last key that leads to a field, or the name of the column. */
static const char *
nearest_key(const ViewDraft *view, const SchemaField *field)
{
	while (field != NULL && field->key == NULL)
		field = field->parent;
	return field != NULL ? key_words(field->key) : view->document.name;
}

/* Joins a row for each item or member, at every "*" that leads to the field. */
static void
add_row_sources(ViewDraft *view, const SchemaField *field)
{
	bool is_map = field->step == EACH_MEMBER;
	const char *label = is_map ? "key" : "position";
	int number = count_stars(field);
	const char *parent;

	check_stack_depth();
	if (number > 0)
		add_row_sources(view, field->parent);
	if (field->step == BY_KEY)
		return;
	parent = jsonb_sql(view, field->parent);
	if (field->needs_kind_test)
		parent = psprintf(
			"CASE WHEN pg_catalog.jsonb_typeof(%s) OPERATOR(pg_catalog.=) '%s' THEN %s END",
			parent, is_map ? "object" : "array", parent);
	appendStringInfo(
		view->from,
		is_map ?
			",\n    pg_catalog.jsonb_each(%s) AS r%d" :
			",\n    pg_catalog.jsonb_array_elements(%s) WITH ORDINALITY AS r%d (value, \"position\")",
		parent, number);
	add_candidate(view, psprintf("r%d.%s", number, quote_identifier(label)),
				  psprintf("%s_%s", nearest_key(view, field), label),
				  RANK_OTHER);
}

static void
append_field_source(StringInfo out, const ViewDraft *view,
					const SchemaField *field)
{
	check_stack_depth();
	if (field->key == NULL)
		appendStringInfoString(out, base_sql(view, field));
	else
	{
		append_field_source(out, view, field->parent);
		json_pointer_append(out, field->key, (int) strlen(field->key));
	}
}

/* "words" is NULL for the field that each row is about. */
static void
add_field_columns(ViewDraft *view, const SchemaField *field, const char *words)
{
	StringInfo source = makeStringInfo();
	bool is_exact =
		words != NULL && strcmp(spell_name(words, ""), field->key) == 0;
	ViewColumn *column;
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	append_field_source(source, view, field);
	column = add_candidate(view, source->data,
						   words != NULL ? words : nearest_key(view, field),
						   is_exact ? RANK_EXACT : RANK_OTHER);
	column->field = field;
	column->type = field_sql_types[field->type].type;
	foreach(cell, field->children)
	{
		const SchemaField *child = lfirst(cell);

		add_field_columns(view, child,
						  words != NULL ?
							  psprintf("%s_%s", words, key_words(child->key)) :
							  key_words(child->key));
	}
}

/* A schema that the caller gave needs no filter if a constraint implies it. */
static List *
check_given_schema(const JsonColumn *column, const Jsonschema *schema)
{
	List *checks = read_column_checks(column->relation, column->name);
	ColumnCheck *given = palloc0(sizeof(ColumnCheck));
	ListCell *cell;

	warn_if_schema_is_boolean(stored_unpack(schema));
	given->value = schema;
	foreach(cell, checks)
	{
		const ColumnCheck *check = lfirst(cell);

		if (check->is_proved && check->value != NULL &&
			compare_stored_schemas(check->value, schema, false).answer ==
				ANSWER_YES)
			given->is_proved = true;
	}
	return list_make1(given);
}

/* The programs of which a row must match one. */
static List *
list_check_programs(const ColumnCheck *check)
{
	List *programs = NIL;
	int line = 0;

	if (check->value != NULL)
		return list_make1(unconstify(
			Program *, cached_report_program(hold_for_context(check->value))));
	do
		programs =
			lappend(programs,
					unconstify(Program *, cached_report_program(pin_site_schema(
											  check->site, line))));
	while (!pin_site_is_fallback(check->site, line++));
	return programs;
}

static void
append_filter(StringInfo sql, const ViewDraft *view)
{
	const char *keyword = "WHERE";
	bool needs_fence = view->has_foreign_rows;
	ListCell *cell;

	foreach(cell, view->checks)
	{
		const ColumnCheck *check = lfirst(cell);

		if (check->is_proved && !view->has_foreign_rows)
			continue;
		appendStringInfo(sql, "\n%s NOT %s(", keyword,
						 extension_qualify("jsonschema_view_omits"));
		if (check->value != NULL)
			appendStringInfo(
				sql, "%s::%s, t.%s)",
				quote_literal_cstr(write_schema_line(check->value)),
				extension_qualify("jsonschema"), view->document.value_sql);
		else
			appendStringInfo(
				sql, "%s::pg_catalog.regprocedure, t.%s, %s)",
				quote_literal_cstr(format_procedure_qualified(check->map)),
				view->document.value_sql, check_tag_sql(check));
		keyword = "AND";
		needs_fence |= check->value == NULL && view->document.type == JSONOID;
	}

	/*
	 * A condition could still run first on another server.  So could json's
	 * ->>, which fails on \u0000, since it costs less than casting a tag.
	 */
	if (needs_fence)
		appendStringInfoString(sql, "\nOFFSET 0");
}

/* Qualifies the name as CREATE VIEW would.  InvalidOid if it is free. */
static Oid
find_old_view(RangeVar *name, Oid relation)
{
	Oid view;

	if (name->schemaname == NULL)
		name->schemaname =
			get_rel_persistence(relation) == RELPERSISTENCE_TEMP ?
				"pg_temp" :
				get_namespace_name_or_temp(RangeVarGetCreationNamespace(name));
	view = RangeVarGetRelid(name, AccessShareLock, true);
	if (OidIsValid(view) &&
		(get_rel_relkind(view) != RELKIND_VIEW || view == relation))
		ereport(ERROR,
				(errcode(ERRCODE_WRONG_OBJECT_TYPE),
				 errmsg("\"%s\" exists, and is not a view that can be replaced",
						name->relname)));
	return view;
}

/* The fields that the view shows already stay, whichever a new one would show.
 */
static List *
choose_columns(ViewDraft *view, SchemaField *top, RangeVar *name)
{
	List *old_columns =
		read_view_columns(find_old_view(name, view->document.relation));
	StringInfo top_source = makeStringInfo();
	ListCell *cell;

	append_field_source(top_source, view, top);
	foreach(cell, old_columns)
	{
		const char *pointer = source_below(
			((const ViewColumn *) lfirst(cell))->source, top_source->data);

		if (pointer != NULL)
			reach_field(top, pointer);
	}
	add_field_columns(view, top, NULL);
	return settle_columns(view->candidates, old_columns, name->relname,
						  top_source->data, &view->document);
}

static const char *
write_view(ViewDraft *view, SchemaField *top, RangeVar *name)
{
	List *columns = choose_columns(view, top, name);
	const char *qualified =
		quote_qualified_identifier(name->schemaname, name->relname);
	StringInfo sql = makeStringInfo();
	StringInfo comments = makeStringInfo();
	ListCell *cell;

	appendStringInfo(
		sql,
		"CREATE OR REPLACE VIEW %s WITH (security_invoker = true) AS\nSELECT",
		qualified);
	foreach(cell, columns)
	{
		const ViewColumn *column = lfirst(cell);

		appendStringInfo(
			sql, "%s\n    %s AS %s", cell == list_head(columns) ? "" : ",",
			column_sql(view, column), quote_identifier(column->name));
		if (column->field != NULL && column->field->description != NULL)
			appendStringInfo(comments, "\nCOMMENT ON COLUMN %s.%s IS %s;",
							 qualified, quote_identifier(column->name),
							 quote_literal_cstr(column->field->description));
	}
	appendStringInfo(sql, "\nFROM %s t%s", view->document.relation_sql,
					 view->from->data);
	append_filter(sql, view);
	appendStringInfo(sql, ";%s", comments->data);
	return sql->data;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_view_sql);
Datum
jsonschema_view_sql(PG_FUNCTION_ARGS)
{
	ViewDraft view = {0};
	List *choices = NIL;
	List *family;
	const char *rows_at;
	SchemaField *top;
	RangeVar *name;
	MemoryContext caller;
	ListCell *cell;

	if (PG_ARGISNULL(VIEW_NAME) || PG_ARGISNULL(VIEW_RELATION) ||
		PG_ARGISNULL(VIEW_COLUMN) || PG_ARGISNULL(VIEW_ROWS_AT))
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("only the argument schema may be null")));
	caller = scratch_begin();
	name = makeRangeVarFromNameList(
		textToQualifiedNameList(PG_GETARG_TEXT_PP(VIEW_NAME)));
	rows_at = text_to_cstring(PG_GETARG_TEXT_PP(VIEW_ROWS_AT));
	if (!json_pointer_is_valid(rows_at, (int) strlen(rows_at)))
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("rows_at must be a JSON Pointer, such as \"/items/*\"")));

	LockRelationOid(PG_GETARG_OID(VIEW_RELATION), AccessShareLock);
	view.document = find_json_column(PG_GETARG_OID(VIEW_RELATION),
									 NameStr(*PG_GETARG_NAME(VIEW_COLUMN)));
	family = find_all_inheritors(view.document.relation, NoLock, NULL);
	foreach(cell, family)
		view.has_foreign_rows |=
			get_rel_relkind(lfirst_oid(cell)) == RELKIND_FOREIGN_TABLE;
	view.checks = PG_ARGISNULL(VIEW_SCHEMA) ?
					  find_column_checks(&view.document, false) :
					  check_given_schema(&view.document,
										 PG_GETARG_JSONSCHEMA(VIEW_SCHEMA));
	foreach(cell, view.checks)
		choices = lappend(choices, list_check_programs(lfirst(cell)));

	add_table_columns(&view);
	top = find_fields(choices, rows_at,
					  MaxHeapAttributeNumber - list_length(view.candidates));
	if (top->key != NULL && top->type == FIELD_ANY && top->children == NIL)
		ereport(
			WARNING,
			(errcode(ERRCODE_WARNING),
			 errmsg("the value at \"%s\" stays whole, in one jsonb column",
					rows_at),
			 errhint(
				 "For a row for each item of an array or a map, write \"%s/*\".",
				 rows_at)));
	view.from = makeStringInfo();
	add_row_sources(&view, top);
	PG_RETURN_TEXT_P(scratch_end_keeping(
		caller, cstring_to_text(write_view(&view, top, name))));
}
