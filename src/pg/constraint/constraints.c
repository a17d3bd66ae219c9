/*
 * constraints.c
 *		CHECK constraints, and what jsonschema_constraints shows of one.
 *
 * No table is opened, so the view waits for no lock and needs no privilege: it
 * shows only what pg_constraint and pg_proc show to everyone.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "json/map.h"
#include "pg/common/catalog.h"
#include "pg/common/rows.h"
#include "pg/constraint/constraints.h"
#include "pg/constraint/usage.h"
#include "utils/builtins.h"
#include "utils/syscache.h"

static CheckConstraint *
copy_if_check(HeapTuple tuple)
{
	Form_pg_constraint row = (Form_pg_constraint) GETSTRUCT(tuple);
	CheckConstraint *check;
	bool is_null;

	if (row->contype != CONSTRAINT_CHECK)
		return NULL;
	check = palloc(sizeof(CheckConstraint));
	check->row = *row;
	check->expression = stringToNode(TextDatumGetCString(SysCacheGetAttr(
		CONSTROID, tuple, Anum_pg_constraint_conbin, &is_null)));
	return check;
}

CheckConstraint *
read_check_constraint(Oid constraint)
{
	HeapTuple tuple =
		SearchSysCacheCopy1(CONSTROID, ObjectIdGetDatum(constraint));

	return HeapTupleIsValid(tuple) ? copy_if_check(tuple) : NULL;
}

List *
read_check_constraints(Oid table, Oid domain)
{
	return read_check_constraints_as_of(table, domain, NULL);
}

List *
read_check_constraints_as_of(Oid table, Oid domain, Snapshot snapshot)
{
	ScanKeyData keys[] = {oid_key(Anum_pg_constraint_conrelid, table),
						  oid_key(Anum_pg_constraint_contypid, domain)};
	CatalogScan scan =
		catalog_begin(ConstraintRelationId, ConstraintRelidTypidNameIndexId,
					  snapshot, lengthof(keys), keys);
	List *checks = NIL;
	HeapTuple tuple;

	while (HeapTupleIsValid(tuple = catalog_next(&scan)))
	{
		CheckConstraint *check = copy_if_check(tuple);

		if (check != NULL)
			checks = lappend(checks, check);
	}
	catalog_end(&scan);
	return checks;
}

/*
 * A key for the use: those with equal keys share a row of the view.  Nameless
 * schemas count as one, unless a pin or map gives their text.
 */
static char *
identify_use(const SchemaUse *use)
{
	return psprintf("%d %d %s", use->column, use->is_pinned,
					use->name != NULL ?
						psprintf("%s@%d", use->name, use->version) :
					use->line != NULL ? use->line :
										"");
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_constraint_schemas);
Datum
jsonschema_constraint_schemas(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = rows_begin(fcinfo);
	const CheckConstraint *check = read_check_constraint(PG_GETARG_OID(0));
	List *uses = check != NULL ? analyze_usage(check->expression).uses : NIL;
	Map *seen = map_create();
	ListCell *cell;

	foreach(cell, uses)
	{
		const SchemaUse *use = lfirst(cell);
		char *identity = identify_use(use);

		if (map_get_string(seen, identity) != NULL)
			continue;
		map_put_string(seen, identity, identity);
		rows_add(
			result,
			(NullableDatum[]){
				{Int16GetDatum(use->column), use->column == InvalidAttrNumber},
				nullable_text(use->name),
				{Int32GetDatum(use->version),
				 use->name == NULL || use->version == NEWEST_VERSION},
				not_null(BoolGetDatum(use->is_pinned))});
	}
	return (Datum) 0;
}
