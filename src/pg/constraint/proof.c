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
 *	- either has the same schema, or the new one cannot raise an error in place
 *	  of a verdict, which would stop a restore; see run/hazards.c.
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
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "compat.h"
#include "json/error_classes.h"
#include "json/print.h"
#include "json/scratch.h"
#include "json/unicode.h"
#include "miscadmin.h"
#include "pg/common/catch.h"
#include "pg/constraint/proof.h"
#include "pg/functions/compare.h"
#include "run/hazards.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

/*
 * Each function here that looks for an obstacle to a proof returns it in full
 * sentences, or returns this.  It is not NULL, so that a Map can hold it.
 */
static char no_obstacle[] = "";

#define MAX_COUNTEREXAMPLE_BYTES 1000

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

static char *
word_counterexample(Jsonb *document)
{
	StringInfoData text;

	initStringInfo(&text);
	if (!json_append_compact(&text, json_root(document),
							 MAX_COUNTEREXAMPLE_BYTES))
	{
		text.len =
			json_clip_length(text.data, text.len, MAX_COUNTEREXAMPLE_BYTES);
		appendStringInfoString(&text, "...");
	}
	return psprintf("The old schema accepts %s, and the new one does not.",
					text.data);
}

static char *
find_hazard_obstacle(const Jsonschema *value)
{
	CachedSchema *schema =
		cache_hold(FORM_JSONSCHEMA, (const struct varlena *) value);
	char *volatile hazard;

	PG_TRY();
	{
		hazard = find_hazard(cached_report_program(schema));
		if (hazard == NULL && may_exhaust_stack(schema->program))
			hazard =
				"The new schema could exhaust the stack on a deeply nested row.";
	}
	PG_FINALLY();
	{
		cache_release(schema);
	}
	PG_END_TRY();
	return hazard != NULL ? hazard : no_obstacle;
}

static char *
find_value_obstacle(const Jsonschema *old, const Jsonschema *new)
{
	Comparison comparison;

	if (stored_same_content(old, new))
		return no_obstacle;
	comparison = compare_stored_schemas(old, new, false);
	if (comparison.answer == ANSWER_NO)
		return word_counterexample(comparison.counterexample);
	if (comparison.answer == ANSWER_UNDECIDED)
		return psprintf(
			"It could not be proved that the new schema accepts all that the old one does: %s.",
			comparison.reason);
	return find_hazard_obstacle(new);
}

/*
 * Neither a limit nor an old schema that cannot be read is a reason to fail,
 * since a scan will do.  This takes only memory.
 */
static char *
ask_prover(const char *old, const char *new)
{
	MemoryContext caller = scratch_begin();
	MemoryContext scratch = CurrentMemoryContext;
	char *volatile obstacle;

	PG_TRY();
	{
		obstacle =
			find_value_obstacle(read_schema_line(old), read_schema_line(new));
	}
	PG_CATCH();
	{
		obstacle = psprintf(
			"The schemas could not be compared: %s.",
			catch_error(scratch, SCHEMA_ERRORS | LIMIT_ERRORS)->message);
	}
	PG_END_TRY();
	if (obstacle != no_obstacle)
		obstacle = MemoryContextStrdup(caller, obstacle);
	scratch_end(caller);
	return obstacle;
}

static char *
find_schema_obstacle(Proofs *proofs, const char *old, const char *new)
{
	char *question;
	char *obstacle;

	CHECK_FOR_INTERRUPTS();

	/* Under "false" no document was stored, so there is none to check. */
	if (strcmp(old, new) == 0 || strcmp(old, "false") == 0)
		return no_obstacle;
	question = psprintf("%s\n%s", old, new);
	obstacle = map_get_string(proofs->by_schemas, question);
	if (obstacle == NULL)
	{
		obstacle = ask_prover(old, new);
		map_put_string(proofs->by_schemas, question, obstacle);
	}
	return obstacle;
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

static char *
find_tag_obstacle(Proofs *proofs, const SchemaChoice *old,
				  const SchemaChoice *new)
{
	List *tags = list_concat_copy(old->tags, new->tags);
	Map *old_schemas = index_by_tag(old);
	Map *new_schemas = index_by_tag(new);
	char *obstacle;
	ListCell *cell;

	foreach(cell, tags)
	{
		const char *before = map_get_string(old_schemas, lfirst(cell));
		const char *after = map_get_string(new_schemas, lfirst(cell));

		obstacle = find_schema_obstacle(
			proofs, before != NULL ? before : llast(old->schemas),
			after != NULL ? after : llast(new->schemas));
		if (obstacle != no_obstacle)
			return psprintf("%s That is for tag \"%s\".", obstacle,
							(char *) lfirst(cell));
	}
	obstacle =
		find_schema_obstacle(proofs, llast(old->schemas), llast(new->schemas));
	if (obstacle != no_obstacle)
		return psprintf("%s That is for tags that the map lacks.", obstacle);
	return no_obstacle;
}

/*
 * Unless both take their tag from one column, any two schemas may meet in a
 * row.
 */
static char *
find_choice_obstacle(Proofs *proofs, const SchemaChoice *old,
					 const SchemaChoice *new, bool has_same_tags)
{
	ListCell *before;
	ListCell *after;

	if (has_same_tags && old->enum_type == new->enum_type)
		return find_tag_obstacle(proofs, old, new);
	foreach(before, old->schemas)
	{
		foreach(after, new->schemas)
		{
			char *obstacle =
				find_schema_obstacle(proofs, lfirst(before), lfirst(after));

			if (obstacle != no_obstacle)
				return obstacle;
		}
	}
	return no_obstacle;
}

bool
choice_implies(Proofs *proofs, const SchemaChoice *old, const SchemaChoice *new,
			   bool has_same_tags)
{
	return find_choice_obstacle(proofs, old, new, has_same_tags) == no_obstacle;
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
static char *
find_guard_obstacle(Proofs *proofs, Map *known, const Guard *old,
					const Guard *new)
{
	bool has_same_tags = old->tag_column != InvalidAttrNumber &&
						 old->tag_column == new->tag_column;
	StringInfo question = makeStringInfo();
	char *obstacle;

	if (!old->row.convalidated || !is_constraint_enforced(&old->row))
		return "The old constraint was not validated.";
	appendStringInfo(question, "%d ", has_same_tags);
	identify_guard(question, old);
	identify_guard(question, new);
	obstacle = map_get(known, question->data, question->len);
	if (obstacle == NULL)
	{
		const SchemaChoice *before = guard_choice(old, proofs->owner);
		const SchemaChoice *after = guard_choice(new, proofs->owner);

		obstacle =
			before != NULL && after != NULL ?
				find_choice_obstacle(proofs, before, after, has_same_tags) :
				"A constraint's schema is held by a function that is not trusted.";
		map_put(known, question->data, question->len, obstacle);
	}
	return obstacle;
}

/* VALIDATE reads no row of a partitioned or a foreign table. */
static void
note_obstacle(Proofs *proofs, const Guard *guard, const char *obstacle)
{
	if (proofs->obstacle == NULL &&
		get_rel_relkind(guard->row.conrelid) == RELKIND_RELATION)
		proofs->obstacle = obstacle;
}

/* The member's guard of that name, if it is proved.  Otherwise NULL. */
static Guard *
prove_member(Proofs *proofs, Map *known, const List *guards, const char *name)
{
	Guard *new = NULL;
	const char *reason = NULL;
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
		const char *obstacle;

		if (old == new && !new->row.convalidated)
			continue;
		obstacle = find_guard_obstacle(proofs, known, old, new);
		if (obstacle == no_obstacle)
			return new;

		/* The guard that is being replaced is the one worth speaking of. */
		if (reason == NULL || old->is_tagged == new->is_tagged)
			reason = obstacle;
	}
	note_obstacle(proofs, new, reason);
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

/* Says why VALIDATE is about to read rows, if they had a guard before. */
void
report_scan(const Proofs *proofs, const JsonColumn *column)
{
	if (proofs->obstacle != NULL)
		ereport(NOTICE,
				(errcode(ERRCODE_SUCCESSFUL_COMPLETION),
				 errmsg("scanning \"%s\" to validate the new constraint",
						column->relation_name),
				 errdetail_internal("%s", proofs->obstacle)));
}
