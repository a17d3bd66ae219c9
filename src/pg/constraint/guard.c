/*
 * guard.c
 *		Writing our own constraints, and knowing them again.
 *
 * We keep no record of what we added.  A constraint is a guard if its name ends
 * in "_jsonschema", perhaps with a number, and it is written as one of
 *
 *		jsonb_assert_schema('...', instance => column)
 *		jsonb_assert_schema('...', column, 'its name')
 *		jsonb_assert_schema_from('pin()', column, 'its name')
 *		jsonb_assert_schema_from('map(text, text[])', column, 'its name', tag)
 *
 * The first is all that a database at 1.0 has.  Both marks last through
 * renaming the table or the column, through any dump, and through CREATE TABLE
 * LIKE, which a comment or a row of ours would not.
 *
 * A pin is named by a regprocedure, and not called.  That records the same
 * dependency, but a call would be folded into a copy of the schema, for each
 * statement and for each partition that is planned.
 *
 * With a map, the name may be COALESCE('its name', map(NULL, NULL)::text).  The
 * planner discards that call unmade.  It is there for a pg_dump that waits for
 * the table while the map is dropped.  That would print the regprocedure as a
 * bare OID, and exit 0 with a table that cannot be restored.  It cannot print a
 * call of a function that is gone, and so fails instead.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "compat.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "pg/common/extension.h"
#include "pg/constraint/guard.h"
#include "pg/pin/seal.h"
#include "storage/lock.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

static bool
has_guard_name(const CheckConstraint *check)
{
	const char *last = strrchr(NameStr(check->row.conname), '_');

	if (last == NULL ||
		strncmp(last + 1, GUARD_NAME_LABEL, strlen(GUARD_NAME_LABEL)) != 0)
		return false;
	last += 1 + strlen(GUARD_NAME_LABEL);
	return last[strspn(last, "0123456789")] == '\0';
}

static const Node *
cast_operand(const Node *node)
{
	if (IsA(node, RelabelType))
		return (const Node *) ((const RelabelType *) node)->arg;
	if (IsA(node, CoerceViaIO))
		return (const Node *) ((const CoerceViaIO *) node)->arg;
	return NULL;
}

/*
 * The column that an argument is a plain cast of, or 0.  A cast by way of any
 * third type could change the value.
 */
static AttrNumber
column_cast_to(Oid type, const Node *argument)
{
	const Node *column = argument;

	while (cast_operand(column) != NULL)
		column = cast_operand(column);
	if (!IsA(column, Var))
		return InvalidAttrNumber;
	for (; argument != column; argument = cast_operand(argument))
	{
		if (exprType(argument) != type &&
			exprType(argument) != getBaseType(exprType(column)))
			return InvalidAttrNumber;
	}
	return ((const Var *) column)->varattno;
}

static bool
is_plain_constant(const Node *node)
{
	return IsA(node, Const) && !((const Const *) node)->constisnull;
}

const Node *
guard_name_argument(const FuncExpr *call)
{
	const Node *name = list_nth(call->args, GUARD_NAME);

	return IsA(name, CoalesceExpr) ?
			   linitial(((const CoalesceExpr *) name)->args) :
			   name;
}

/* The instance, if the call is of one of the forms above.  Otherwise NULL. */
static const Node *
guarded_instance(const FuncExpr *call)
{
	int nargs = list_length(call->args);
	Oid types[] = {extension_type(), JSONBOID, TEXTOID, TEXTOID};
	const char *name = ASSERT_FUNCTION;
	const Node *instance;

	if (nargs <= GUARD_INSTANCE || nargs > (int) lengthof(types) ||
		!is_plain_constant(linitial(call->args)))
		return NULL;
	instance = list_nth(call->args, GUARD_INSTANCE);
	if (nargs <= GUARD_NAME)
		return IsA(instance, NamedArgExpr) &&
					   call->funcid == extension_function(name, nargs, types) ?
				   (const Node *) ((const NamedArgExpr *) instance)->arg :
				   NULL;

	if (nargs > GUARD_TAG || exprType(linitial(call->args)) == REGPROCEDUREOID)
	{
		name = ASSERT_FROM_FUNCTION;
		types[GUARD_SOURCE] = REGPROCEDUREOID;
	}

	/* With a null for its name, the call would pass every row. */
	return has_pins() &&
				   call->funcid == extension_function(name, nargs, types) &&
				   is_plain_constant(guard_name_argument(call)) ?
			   instance :
			   NULL;
}

Guard *
read_guard_by_any_name(const CheckConstraint *check)
{
	const FuncExpr *call = (const FuncExpr *) check->expression;
	const Node *instance = IsA(call, FuncExpr) ? guarded_instance(call) : NULL;
	const Const *source;
	Guard *guard;

	if (instance == NULL ||
		column_cast_to(JSONBOID, instance) == InvalidAttrNumber)
		return NULL;
	source = linitial(call->args);
	guard = palloc0(sizeof(Guard));
	guard->row = check->row;
	guard->column = column_cast_to(JSONBOID, instance);
	if (source->consttype == REGPROCEDUREOID)
		guard->pin = DatumGetObjectId(source->constvalue);
	else
		guard->value = DatumGetJsonschema(source->constvalue);
	guard->is_tagged = list_length(call->args) > GUARD_TAG;
	if (guard->is_tagged)
		guard->tag_column =
			column_cast_to(TEXTOID, list_nth(call->args, GUARD_TAG));
	return guard;
}

Guard *
read_guard(const CheckConstraint *check)
{
	return has_guard_name(check) ? read_guard_by_any_name(check) : NULL;
}

List *
read_guards(Oid table, const char *column_name)
{
	AttrNumber column = get_attnum(table, column_name);
	List *checks = read_check_constraints(table, InvalidOid);
	List *guards = NIL;
	ListCell *cell;

	foreach(cell, checks)
	{
		Guard *guard = read_guard(lfirst(cell));

		if (guard != NULL && guard->column == column)
			guards = lappend(guards, guard);
	}
	return guards;
}

SchemaChoice *
guard_choice(const Guard *guard, Oid owner)
{
	SchemaChoice *choice;

	if (guard->value == NULL)
	{
		choice = read_trusted_pin(guard->pin, owner);
		return choice != NULL && choice->is_tagged == guard->is_tagged ?
				   choice :
				   NULL;
	}
	choice = palloc0(sizeof(SchemaChoice));
	choice->schemas = list_make1(write_schema_line(guard->value));
	return choice;
}

static char *
write_idle_call(Oid map)
{
	Oid *types;
	int ntypes;

	get_func_signature(map, &types, &ntypes);
	return psprintf(
		"%s(NULL::pg_catalog.text, NULL::%s)",
		quote_qualified_identifier(get_namespace_name(get_func_namespace(map)),
								   get_func_name(map)),
		format_type_be_qualified(types[ntypes - 1]));
}

/*
 * The expression, with the pin if there is one, and otherwise with the schema.
 * Each argument has the exact type, so that no planted overload is picked.
 */
char *
write_guard(const char *name, const char *column_name, const char *tag_name,
			const char *line, Oid pin)
{
	StringInfoData sql;

	initStringInfo(&sql);
	if (OidIsValid(pin))
		appendStringInfo(&sql, "%s('%u'::pg_catalog.regprocedure",
						 extension_qualify(ASSERT_FROM_FUNCTION), pin);
	else
		appendStringInfo(&sql, "%s(%s::%s", extension_qualify(ASSERT_FUNCTION),
						 quote_literal_cstr(line),
						 extension_qualify("jsonschema"));
	appendStringInfo(&sql, ", %s%s::pg_catalog.jsonb",
					 has_pins() ? "" : "instance => ",
					 quote_identifier(column_name));
	if (tag_name != NULL)
		appendStringInfo(
			&sql, ", COALESCE(%s, %s::pg_catalog.text), %s::pg_catalog.text",
			quote_literal_cstr(name), write_idle_call(pin),
			quote_identifier(tag_name));
	else if (has_pins())
		appendStringInfo(&sql, ", %s::pg_catalog.text",
						 quote_literal_cstr(name));
	appendStringInfoChar(&sql, ')');
	return sql.data;
}

/* Does this transaction hold a lock on the table, in exactly that mode? */
bool
is_table_locked(Oid table, LOCKMODE mode)
{
	LOCKTAG tag;

	SET_LOCKTAG_RELATION(tag, MyDatabaseId, table);
	return is_lock_held(&tag, mode);
}
