/*
 * proof.c
 *		Marking a guard valid because a validated one implies it.
 *
 * A wrong mark corrupts the database, so nothing is taken from the caller but
 * where to look.  The new guard has been added as NOT VALID while the old ones
 * stand, and whatever event triggers that fired have had their say.  We lock
 * the family, and read from the catalogs what each member has at this moment.
 * A member is proved if one of its own guards on the column
 *
 *	- is validated and enforced, so that each of its rows passes;
 *	- holds its schema, or has a sealed pin of the table's owner;
 *	- accepts only what the new guard accepts, whatever the tag; and
 *	- has each of the new guard's patterns that need backtracking.
 *
 * It is marked if all its descendants are proved too, since VALIDATE does not
 * look beneath a table that is valid.  Between the reading and the marking, no
 * code but ours runs.
 *
 * A json column means what its cast to jsonb does, to both guards.  The guards
 * of a foreign table are only ever assumed, and VALIDATE would mark it unread
 * too.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/indexing.h"
#include "catalog/objectaccess.h"
#include "catalog/pg_inherits.h"
#include "compat.h"
#include "json/error_classes.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "pg/constraint/backtracking.h"
#include "pg/constraint/proof.h"
#include "pg/functions/compare.h"
#include "utils/inval.h"
#include "utils/syscache.h"

/* What a Map holds for a question that has been answered. */
static bool proof_answers[] = {false, true};

static bool
strings_are_equal(const List *a, const List *b)
{
	ListCell *left;
	ListCell *right;

	forboth(left, a, right, b)
	{
		if (strcmp(lfirst(left), lfirst(right)) != 0)
			return false;
	}
	return list_length(a) == list_length(b);
}

bool
choices_are_equal(const SchemaChoice *a, const SchemaChoice *b)
{
	return a->enum_type == b->enum_type &&
		   strings_are_equal(a->tags, b->tags) &&
		   strings_are_equal(a->schemas, b->schemas);
}

/*
 * Neither a limit nor an old schema that cannot be read is a reason to fail,
 * since a scan will do.  This takes only memory.
 */
static bool
ask_prover(const char *old, const char *new)
{
	MemoryContext caller = scratch_begin();
	volatile bool is_proved = false;
	MemoryContext scratch = CurrentMemoryContext;

	PG_TRY();
	{
		const Jsonschema *before = read_schema_line(old);
		const Jsonschema *after = read_schema_line(new);

		is_proved =
			!adds_backtracking(before, after) &&
			compare_stored_schemas(before, after, false).answer == ANSWER_YES;
	}
	PG_CATCH();
	{
		dismiss_error(scratch, SCHEMA_ERRORS | LIMIT_ERRORS);
	}
	PG_END_TRY();
	scratch_end(caller);
	return is_proved;
}

static bool
schema_implies(Proofs *proofs, const char *old, const char *new)
{
	char *question;
	bool *answer;

	CHECK_FOR_INTERRUPTS();

	/* "false" has let in no document for any pattern to meet. */
	if (strcmp(old, new) == 0 || strcmp(old, "false") == 0)
		return true;
	question = psprintf("%s\n%s", old, new);
	answer = map_get_string(proofs->by_schemas, question);
	if (answer == NULL)
	{
		answer = &proof_answers[ask_prover(old, new)];
		map_put_string(proofs->by_schemas, question, answer);
	}
	return *answer;
}

/* As when it runs, the last of two equal tags counts. */
static Map *
index_by_tag(const SchemaChoice *choice)
{
	Map *schemas = map_create();

	for (int i = 0; i < list_length(choice->tags); i++)
		map_put_string(schemas, list_nth(choice->tags, i),
					   list_nth(choice->schemas, i));
	return schemas;
}

static bool
implies_for_each_tag(Proofs *proofs, const SchemaChoice *old,
					 const SchemaChoice *new)
{
	List *tags = list_concat_copy(old->tags, new->tags);
	Map *old_schemas = index_by_tag(old);
	Map *new_schemas = index_by_tag(new);
	ListCell *cell;

	foreach(cell, tags)
	{
		const char *before = map_get_string(old_schemas, lfirst(cell));
		const char *after = map_get_string(new_schemas, lfirst(cell));

		if (!schema_implies(proofs,
							before != NULL ? before : llast(old->schemas),
							after != NULL ? after : llast(new->schemas)))
			return false;
	}
	return schema_implies(proofs, llast(old->schemas), llast(new->schemas));
}

/*
 * Unless both take their tag from one column, any two schemas may meet in a
 * row.
 */
bool
choice_implies(Proofs *proofs, const SchemaChoice *old, const SchemaChoice *new,
			   bool has_same_tags)
{
	ListCell *before;
	ListCell *after;

	if (has_same_tags && old->enum_type == new->enum_type)
		return implies_for_each_tag(proofs, old, new);
	foreach(before, old->schemas)
	{
		foreach(after, new->schemas)
		{
			if (!schema_implies(proofs, lfirst(before), lfirst(after)))
				return false;
		}
	}
	return true;
}

static void
identify_guard(StringInfo out, const Guard *guard)
{
	appendStringInfo(out, "%d %u ", guard->is_tagged, guard->pin);
	if (guard->value != NULL)
		appendBinaryStringInfo(out, (const char *) guard->value,
							   VARSIZE(guard->value));
}

/* "known" is for the many partitions that have the same two guards. */
static bool
guard_implies(Proofs *proofs, Map *known, const Guard *old, const Guard *new)
{
	bool has_same_tags = old->tag_column != InvalidAttrNumber &&
						 old->tag_column == new->tag_column;
	StringInfo question = makeStringInfo();
	bool *answer;

	appendStringInfo(question, "%d ", has_same_tags);
	identify_guard(question, old);
	identify_guard(question, new);
	answer = map_get(known, question->data, question->len);
	if (answer == NULL)
	{
		const SchemaChoice *before = guard_choice(old, proofs->owner);
		const SchemaChoice *after = guard_choice(new, proofs->owner);

		answer = &proof_answers[before != NULL && after != NULL &&
								choice_implies(proofs, before, after,
											   has_same_tags)];
		map_put(known, question->data, question->len, answer);
	}
	return *answer;
}

/* The member's guard of that name, if it is proved.  Otherwise NULL. */
static Guard *
prove_member(Proofs *proofs, Map *known, const List *guards, const char *name)
{
	Guard *new = NULL;
	ListCell *cell;

	foreach(cell, guards)
	{
		if (strcmp(NameStr(((const Guard *) lfirst(cell))->row.conname),
				   name) == 0)
			new = lfirst(cell);
	}
	if (new == NULL || !is_constraint_enforced(&new->row))
		return NULL;
	foreach(cell, guards)
	{
		const Guard *old = lfirst(cell);

		if (old->row.convalidated && is_constraint_enforced(&old->row) &&
			guard_implies(proofs, known, old, new))
			return new;
	}
	return NULL;
}

/* What VALIDATE CONSTRAINT does after its scan. */
static void
mark_validated(const Guard *guard)
{
	Relation catalog = table_open(ConstraintRelationId, RowExclusiveLock);
	HeapTuple tuple =
		SearchSysCacheCopy1(CONSTROID, ObjectIdGetDatum(guard->row.oid));

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for constraint %u", guard->row.oid);
	((Form_pg_constraint) GETSTRUCT(tuple))->convalidated = true;
	CatalogTupleUpdate(catalog, &tuple->t_self, tuple);
	CacheInvalidateRelcacheByRelid(guard->row.conrelid);
	InvokeObjectPostAlterHook(ConstraintRelationId, guard->row.oid, 0);
	table_close(catalog, RowExclusiveLock);
}

static bool
has_descendant_among(Oid table, const List *tables)
{
	List *family = find_all_inheritors(table, NoLock, NULL);

	return list_length(list_difference_oid(family, tables)) <
		   list_length(family);
}

static void
report_proof(const JsonColumn *column, int nmarked, int nmembers)
{
	ereport(
		NOTICE,
		(errcode(ERRCODE_SUCCESSFUL_COMPLETION),
		 nmarked == nmembers ?
			 errmsg(
				 "no scan of \"%s\" is needed, since its validated constraint implies the new one",
				 column->relation_name) :
			 errmsg(
				 "no scan is needed for %d of the tables under \"%s\", since their validated constraints imply the new one",
				 nmarked, column->relation_name)));
}

/* Marks the guard of that name valid wherever that is proved. */
void
validate_by_proof(Proofs *proofs, const JsonColumn *column, const char *name)
{
	List *family =
		find_all_inheritors(column->relation, AccessExclusiveLock, NULL);
	Map *known = map_create();
	List *proved = NIL;	  /* of Guard */
	List *unproved = NIL; /* of tables */
	int nmarked = 0;
	ListCell *cell;

	foreach(cell, family)
	{
		Guard *guard = prove_member(
			proofs, known, read_guards(lfirst_oid(cell), column->name), name);

		if (guard != NULL)
			proved = lappend(proved, guard);
		else
			unproved = lappend_oid(unproved, lfirst_oid(cell));
	}
	foreach(cell, proved)
	{
		const Guard *guard = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		if (unproved == NIL ||
			!has_descendant_among(guard->row.conrelid, unproved))
		{
			mark_validated(guard);
			nmarked++;
		}
	}
	CommandCounterIncrement();
	if (nmarked > 0)
		report_proof(column, nmarked, list_length(family));
}
