/*
 * temporary.c
 *		Giving a permanent copy of a temporary table a guard of its own.
 *
 * CREATE TABLE LIKE copies a guard as it is, and so shares its map or pin.  A
 * temporary one is in no dump, so the copy would not restore, and the guard
 * would go when the session ends.  The copy therefore gets a map beside it, or
 * holds the pin's schema itself.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "commands/comment.h"
#include "compat.h"
#include "pg/common/catalog.h"
#include "pg/common/command.h"
#include "pg/constraint/guard.h"
#include "pg/constraint/temporary.h"
#include "pg/pin/column_map.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

/* The new constraint has the old one's name, options and comment. */
static void
change_expression(const FormData_pg_constraint *row, const char *expression)
{
	const char *name = NameStr(row->conname);
	const char *comment = GetComment(row->oid, ConstraintRelationId, 0);

	run_command(psprintf(
		"ALTER TABLE %s DROP CONSTRAINT %s, ADD CONSTRAINT %s CHECK (%s)%s%s%s",
		qualify_relation(row->conrelid), quote_identifier(name),
		quote_identifier(name), expression,
		row->connoinherit ? " NO INHERIT" : "",
		row->convalidated ? "" : " NOT VALID",
		is_constraint_enforced(row) ? "" : " NOT ENFORCED"));
	CreateComments(get_relation_constraint_oid(row->conrelid, name, false),
				   ConstraintRelationId, 0, comment);
}

void
make_guard_permanent(const CheckConstraint *check)
{
	const Guard *guard = read_guard_by_any_name(check);
	Oid table = check->row.conrelid;
	const SchemaChoice *choice;
	const char *tag_name;
	JsonColumn column;
	Oid map = InvalidOid;

	if (guard == NULL || isAnyTempNamespace(check->row.connamespace) ||
		!isAnyTempNamespace(get_func_namespace(guard->pin)))
		return;
	choice = read_pin(guard->pin);
	tag_name = get_attname(table, guard->tag_column, true);
	if (choice == NULL || choice->is_tagged != (tag_name != NULL))
		return;

	column = find_json_column(table, get_attname(table, guard->column, false));
	if (choice->is_tagged)
		map = create_map(&column, choice, table_owner(table));
	change_expression(&check->row,
					  write_guard(NameStr(check->row.conname), column.name,
								  tag_name, linitial(choice->schemas), map));
	if (choice->is_tagged)
		publish_map(&column, map, NIL);
}
