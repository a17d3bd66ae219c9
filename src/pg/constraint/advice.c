/*
 * advice.c
 *		The warnings and notices of jsonschema_enforce() and its kin.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "compat.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "pg/common/catalog.h"
#include "pg/constraint/advice.h"
#include "pg/constraint/guard.h"
#include "pg/constraint/usage.h"
#include "pg/functions/findings.h"
#include "schema/link.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

/* A constant of this many bytes adds about a quarter to a single-row INSERT. */
#define COSTLY_SCHEMA_BYTES 512

const char *
schema_for_hint(const Jsonschema *value)
{
	const char *name = stored_name(value);

	return name != NULL ?
			   quote_literal_cstr(psprintf("%s@%d", name, value->version)) :
			   "...";
}

const char *
table_for_hint(Oid table)
{
	return DatumGetCString(
		DirectFunctionCall1(regclassout, ObjectIdGetDatum(table)));
}

/* A registered schema drew its warnings when it was registered. */
void
warn_if_written_in_place(const Jsonschema *value)
{
	MemoryContext caller;

	if (value->name_length > 0)
		return;
	caller = scratch_begin();
	warn_of_mistakes(
		schema_link(stored_unpack(value), &(LinkOptions){.is_checked = true}),
		NULL, 0);
	scratch_end(caller);
}

/*
 * If the use is of "order@1", and the labels being enforced have "order@2" but
 * not "order@1", returns "order@2".  Otherwise NULL.
 */
static const char *
find_rival_version(const SchemaUse *use, const List *labels)
{
	const char *rival = NULL;
	ListCell *cell;

	if (use->name == NULL || use->version == NEWEST_VERSION || use->only_warns)
		return NULL;
	foreach(cell, labels)
	{
		int version;

		if (strcmp(name_split(lfirst(cell), &version), use->name) != 0)
			continue;
		if (version == use->version)
			return NULL;
		rival = lfirst(cell);
	}
	return rival;
}

static const char *
hint_at_dropping(const CheckConstraint *check)
{
	Oid table = check->row.conrelid;
	const char *holder =
		OidIsValid(table) ?
			psprintf("TABLE %s",
					 quote_qualified_identifier(
						 get_namespace_name_or_temp(get_rel_namespace(table)),
						 get_rel_name(table))) :
			psprintf("DOMAIN %s",
					 format_type_be_qualified(check->row.contypid));

	return psprintf("Remove it with: ALTER %s DROP CONSTRAINT %s;", holder,
					quote_identifier(NameStr(check->row.conname)));
}

/* Dropping a parent's constraint would leave its other children without one. */
static const char *
hint_at_parent(const CheckConstraint *check, const char *column_name,
			   const char *rival, bool is_tagged)
{
	const Guard *guard = read_guard(check);
	const char *parent = table_for_hint(check->row.conrelid);

	if (is_tagged || (guard != NULL && guard->is_tagged))
		return psprintf(
			"It is inherited from table %s. Enforce the new version there.",
			parent);
	return psprintf(
		"It is inherited, so enforce on the parent: SELECT jsonschema_enforce(%s, %s, %s);",
		quote_literal_cstr(parent), quote_literal_cstr(column_name),
		quote_literal_cstr(rival));
}

/* InvalidOid unless the type is a domain. */
static Oid
underlying_type(Oid type)
{
	HeapTuple tuple = SearchSysCacheCopy1(TYPEOID, ObjectIdGetDatum(type));

	return HeapTupleIsValid(tuple) ?
			   ((Form_pg_type) GETSTRUCT(tuple))->typbasetype :
			   InvalidOid;
}

static List *
find_parents(Oid table)
{
	ScanKeyData key = oid_key(Anum_pg_inherits_inhrelid, table);
	CatalogScan scan = catalog_begin(InheritsRelationId,
									 InheritsRelidSeqnoIndexId, NULL, 1, &key);
	List *parents = NIL;
	HeapTuple tuple;

	while (HeapTupleIsValid(tuple = catalog_next(&scan)))
		parents = lappend_oid(parents,
							  ((Form_pg_inherits) GETSTRUCT(tuple))->inhparent);
	catalog_end(&scan);
	return parents;
}

/*
 * An inherited constraint can be dropped only from the table that it comes
 * from.
 */
const CheckConstraint *
find_origin(const CheckConstraint *check)
{
	List *parents;
	ListCell *parent;

	if (check->row.coninhcount == 0)
		return check;
	check_stack_depth();
	parents = find_parents(check->row.conrelid);
	foreach(parent, parents)
	{
		Oid inherited = get_relation_constraint_oid(
			lfirst_oid(parent), NameStr(check->row.conname), true);
		const CheckConstraint *original = read_check_constraint(inherited);

		if (original != NULL)
			return find_origin(original);
	}
	return check;
}

static void
warn_if_other_version(const CheckConstraint *check, const JsonColumn *column,
					  const List *labels, bool is_tagged)
{
	const CheckConstraint *origin = find_origin(check);
	List *uses = analyze_usage(origin->expression).uses;

	/* This is 0 for a domain's constraint. */
	AttrNumber number = get_attnum(origin->row.conrelid, column->name);
	ListCell *cell;

	foreach(cell, uses)
	{
		const SchemaUse *use = lfirst(cell);
		const char *rival =
			use->column == number ? find_rival_version(use, labels) : NULL;

		if (rival != NULL)
		{
			const char *hint =
				origin == check ?
					hint_at_dropping(check) :
					hint_at_parent(origin, column->name, rival, is_tagged);

			ereport(
				WARNING,
				(errcode(ERRCODE_WARNING),
				 errmsg("constraint \"%s\" still enforces \"%s@%d\"",
						NameStr(check->row.conname), use->name, use->version),
				 errdetail("A document must pass it as well as match \"%s\".",
						   rival),
				 errhint("%s", hint)));
			return;
		}
	}
}

/*
 * Looks for other versions of the schemas that have been enforced: on the
 * column, on the same column of children, and on its domains.
 */
void
warn_of_other_versions(const JsonColumn *column, const SchemaChoice *choice)
{
	List *labels = NIL;
	List *family;
	List *checks = NIL;
	ListCell *cell;

	foreach(cell, choice->schemas)
	{
		if (schema_line_label(lfirst(cell)) != NULL)
			labels = lappend(labels, schema_line_label(lfirst(cell)));
	}
	if (labels == NIL)
		return;

	family = find_all_inheritors(column->relation, NoLock, NULL);
	foreach(cell, family)
		checks = list_concat(
			checks, read_check_constraints(lfirst_oid(cell), InvalidOid));
	for (Oid type = get_atttype(column->relation, column->number);
		 OidIsValid(type); type = underlying_type(type))
		checks = list_concat(checks, read_check_constraints(InvalidOid, type));

	foreach(cell, checks)
	{
		const CheckConstraint *check = lfirst(cell);
		bool is_copy = check->row.coninhcount > 0 &&
					   check->row.conrelid != column->relation;

		if (is_copy || !is_constraint_enforced(&check->row))
			continue;
		warn_if_other_version(check, column, labels, choice->is_tagged);
	}
}

void
warn_of_foreign_children(const List *family)
{
	ListCell *table;

	foreach(table, family)
	{
		if (get_rel_relkind(lfirst_oid(table)) == RELKIND_FOREIGN_TABLE)
			ereport(WARNING,
					(errcode(ERRCODE_WARNING),
					 errmsg("schema is not enforced on foreign table \"%s\"",
							get_rel_name(lfirst_oid(table))),
					 errhint("Enforce it on the server that has the rows.")));
	}
}

/* The point of validate => false is a later scan that blocks nobody. */
void
warn_if_scan_blocks(const JsonColumn *column)
{
	if (is_table_locked(column->relation, AccessExclusiveLock))
		ereport(
			WARNING,
			(errcode(ERRCODE_WARNING),
			 errmsg("validating \"%s\" blocks its readers and writers",
					column->relation_name),
			 errdetail(
				 "This transaction already holds an ACCESS EXCLUSIVE lock on it, and keeps that during the scan."),
			 errhint(
				 "Commit after the call with validate => false, and validate in a transaction of its own.")));
}

void
suggest_pinning(const Jsonschema *value, Oid owner)
{
	if (VARSIZE(value) >= COSTLY_SCHEMA_BYTES && has_pins())
		ereport(
			NOTICE,
			(errcode(ERRCODE_SUCCESSFUL_COMPLETION),
			 errmsg(
				 "the constraint holds a schema of %d bytes, which slows each statement on the table",
				 (int) VARSIZE(value)),
			 errhint(
				 "To pin it, run SELECT jsonschema_pin(%s) as role \"%s\", and enforce it again.",
				 schema_for_hint(value), GetUserNameFromId(owner, false))));
}
