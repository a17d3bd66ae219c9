/*
 * tally.c
 *		jsonschema_audit_summary(): an audit's findings, grouped.
 *
 * A group is one rule at one path.  A rule is known by what it asks, such as
 * "minimum": 0, and not by the route to it, since each branch of a union has a
 * route of its own.  The route that is shown is the example's.
 *
 * Groups are usually few, but objects used as maps make one for every key.  So
 * they are counted in a hash table, which is emptied into a sort whenever it is
 * full.  The sort brings the parts of each group together, and a second one
 * ranks the totals.  The three share work_mem, and the sorts spill to disk.
 *
 * A group counts rows, not causes.  The table may be emptied in the middle of a
 * row, so each part records its first and last row, and an overlap is deducted.
 *
 * The example is the row with the least key, so that a parallel scan gives the
 * same answer as a plain one.
 */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "compat.h"
#include "executor/tuptable.h"
#include "json/equal.h"
#include "json/map.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "pg/audit/scan.h"
#include "pg/common/rows.h"
#include "utils/builtins.h"
#include "utils/tuplesort.h"
#include "utils/typcache.h"

/* The columns of the result, and then three that only the sorts have. */
typedef enum GroupColumn
{
	GROUP_PATH,
	GROUP_KEYWORD,
	GROUP_KEYWORD_LOCATION,
	GROUP_ROWS,
	GROUP_EXAMPLE_KEY,
	GROUP_EXAMPLE_ERROR,
	GROUP_RULE,
	GROUP_FIRST_ROW,
	GROUP_LAST_ROW,
	NUM_GROUP_COLUMNS
} GroupColumn;

static const Oid column_types[NUM_GROUP_COLUMNS] = {TEXTOID, TEXTOID,  TEXTOID,
													INT8OID, JSONBOID, TEXTOID,
													TEXTOID, INT8OID,  INT8OID};

/* A group, or a part of one.  It owns what it points to. */
typedef struct Tally
{
	char *identity; /* the arguments of begin_group(), each terminated */
	Size identity_size;
	int64 rows;
	Jsonb *example_key; /* or NULL */
	char *example_error;
	char *example_location; /* of its keyword */
	int64 first_row;
	int64 last_row;
} Tally;

/* A long "enum" or a large union is hashed once, and not for every row. */
typedef struct OperandHash
{
	const char *address;
	uint64 hash;
} OperandHash;

typedef struct AuditSummary
{
	MemoryContext table_context; /* holds the next two, and their groups */
	Map *table;					 /* identity to Tally */
	List *groups;				 /* the same groups */
	Tuplesortstate *parts;		 /* by identity, and then by rows */
	TupleTableSlot *input;		 /* for either sort */
	TupleTableSlot *output;
	MemoryContext context; /* lasts for the whole summary */
	Map *hashes;		   /* address of a keyword's value to its OperandHash */
} AuditSummary;

static void *
copy_bytes(const void *bytes, Size size)
{
	return memcpy(palloc(size), bytes, size);
}

/* Text is in the order of its bytes, and the number of rows descends. */
static Tuplesortstate *
begin_sort(const AuditSummary *summary, const GroupColumn *keys, int nkeys,
		   int kilobytes)
{
	AttrNumber columns[NUM_GROUP_COLUMNS];
	Oid operators[NUM_GROUP_COLUMNS];
	Oid collations[NUM_GROUP_COLUMNS];
	bool nulls_first[NUM_GROUP_COLUMNS] = {false};

	for (int i = 0; i < nkeys; i++)
	{
		const TypeCacheEntry *type = lookup_type_cache(
			column_types[keys[i]], TYPECACHE_LT_OPR | TYPECACHE_GT_OPR);

		columns[i] = keys[i] + 1;
		operators[i] = keys[i] == GROUP_ROWS ? type->gt_opr : type->lt_opr;
		collations[i] = type->type_id == TEXTOID ? C_COLLATION_OID : InvalidOid;
	}
	return tuplesort_begin_heap(summary->input->tts_tupleDescriptor, nkeys,
								columns, operators, collations, nulls_first,
								kilobytes, NULL, 0);
}

static void
store_group(const Tally *group, NullableDatum *columns)
{
	const char *keyword = group->identity + strlen(group->identity) + 1;

	columns[GROUP_PATH] = nullable_text(group->identity);
	columns[GROUP_KEYWORD] = nullable_text(*keyword != '\0' ? keyword : NULL);
	columns[GROUP_KEYWORD_LOCATION] = nullable_text(group->example_location);
	columns[GROUP_RULE] = nullable_text(keyword + strlen(keyword) + 1);
	columns[GROUP_ROWS] = not_null(Int64GetDatum(group->rows));
	columns[GROUP_EXAMPLE_KEY] = nullable_pointer(group->example_key);
	columns[GROUP_EXAMPLE_ERROR] = nullable_text(group->example_error);
	columns[GROUP_FIRST_ROW] = not_null(Int64GetDatum(group->first_row));
	columns[GROUP_LAST_ROW] = not_null(Int64GetDatum(group->last_row));
}

static void
sort_group(const AuditSummary *summary, Tuplesortstate *sort,
		   const Tally *group)
{
	MemoryContext caller = scratch_begin();
	TupleTableSlot *slot = ExecClearTuple(summary->input);
	NullableDatum columns[NUM_GROUP_COLUMNS];

	store_group(group, columns);
	for (int i = 0; i < NUM_GROUP_COLUMNS; i++)
	{
		slot->tts_values[i] = columns[i].value;
		slot->tts_isnull[i] = columns[i].isnull;
	}
	tuplesort_puttupleslot(sort, ExecStoreVirtualTuple(slot));
	scratch_end(caller);
}

static Tally
begin_group(const char *path, const char *keyword, const char *rule)
{
	const char *parts[] = {path, keyword != NULL ? keyword : "", rule};
	StringInfoData identity;

	initStringInfo(&identity);
	for (Size i = 0; i < lengthof(parts); i++)
		appendBinaryStringInfo(&identity, parts[i], (int) strlen(parts[i]) + 1);
	return (Tally){.identity = identity.data, .identity_size = identity.len};
}

static char *
column_text(const TupleTableSlot *slot, GroupColumn column)
{
	return slot->tts_isnull[column] ?
			   NULL :
			   TextDatumGetCString(slot->tts_values[column]);
}

/* False at the end.  The group lasts as long as the current memory context. */
static bool
fetch_group(const AuditSummary *summary, Tuplesortstate *sort, Tally *group)
{
	TupleTableSlot *slot = summary->output;
	const Datum *values = slot->tts_values;

	CHECK_FOR_INTERRUPTS();
	if (!tuplesort_gettupleslot(sort, true, false, slot, NULL))
		return false;
	slot_getallattrs(slot);
	*group = begin_group(column_text(slot, GROUP_PATH),
						 column_text(slot, GROUP_KEYWORD),
						 column_text(slot, GROUP_RULE));
	group->rows = DatumGetInt64(values[GROUP_ROWS]);
	if (!slot->tts_isnull[GROUP_EXAMPLE_KEY])
		group->example_key = DatumGetJsonbPCopy(values[GROUP_EXAMPLE_KEY]);
	group->example_error = column_text(slot, GROUP_EXAMPLE_ERROR);
	group->example_location = column_text(slot, GROUP_KEYWORD_LOCATION);
	group->first_row = DatumGetInt64(values[GROUP_FIRST_ROW]);
	group->last_row = DatumGetInt64(values[GROUP_LAST_ROW]);
	return true;
}

static bool
is_better_example(const Tally *group, Jsonb *key)
{
	return group->example_error == NULL ||
		   (key != NULL && group->example_key != NULL &&
			compareJsonbContainers(&key->root, &group->example_key->root) < 0);
}

static void
set_example(Tally *group, const Jsonb *key, const char *error,
			const char *location)
{
	MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(group));

	if (group->example_key != NULL)
		pfree(group->example_key);
	if (group->example_error != NULL)
	{
		pfree(group->example_error);
		pfree(group->example_location);
	}
	group->example_key = key != NULL ? copy_bytes(key, VARSIZE(key)) : NULL;
	group->example_error = pstrdup(error);
	group->example_location = pstrdup(location);
	MemoryContextSwitchTo(caller);
}

/* A group of no rows yet, with the same identity as another. */
static Tally *
create_group(MemoryContext context, const Tally *like)
{
	Tally *group = MemoryContextAllocZero(context, sizeof(Tally));

	group->identity = memcpy(MemoryContextAlloc(context, like->identity_size),
							 like->identity, like->identity_size);
	group->identity_size = like->identity_size;
	group->first_row = like->first_row;
	return group;
}

/* The part's rows come after the group's, or begin with the last of them. */
static void
add_rows(Tally *group, const Tally *part)
{
	group->rows += part->rows - (part->first_row == group->last_row);
	group->last_row = part->last_row;
}

static void
empty_table(AuditSummary *summary)
{
	MemoryContext caller;
	ListCell *cell;

	foreach(cell, summary->groups)
		sort_group(summary, summary->parts, lfirst(cell));
	MemoryContextReset(summary->table_context);
	caller = MemoryContextSwitchTo(summary->table_context);
	summary->table = map_create();
	summary->groups = NIL;
	MemoryContextSwitchTo(caller);
}

static Tally *
find_group(AuditSummary *summary, const Tally *like)
{
	Tally *group = map_get(summary->table, like->identity, like->identity_size);
	MemoryContext caller;

	if (group != NULL)
		return group;
	if (MemoryContextMemAllocated(summary->table_context, true) >
		(Size) work_mem * 1024 / 4)
		empty_table(summary);

	caller = MemoryContextSwitchTo(summary->table_context);
	group = create_group(summary->table_context, like);
	map_put(summary->table, group->identity, group->identity_size, group);
	summary->groups = lappend(summary->groups, group);
	MemoryContextSwitchTo(caller);
	return group;
}

/* A JSON Pointer, but with "*" for each array index. */
static void
append_wildcard_path(StringInfo path, const JsonTrail *trail)
{
	List *tokens = json_trail_tokens(trail, NULL);

	for (int i = list_length(tokens) - 1; i >= 0; i--)
	{
		const JsonTrail *token = list_nth(tokens, i);

		if (token->key == NULL)
			appendStringInfoString(path, "/*");
		else
			json_pointer_append(path, token->key, token->length);
	}
}

/* A schema may have the same words for several missing properties. */
static const char *
word_example_error(const Finding *finding, const char *missing)
{
	const char *message = finding_message(finding);

	if (finding->cause == NULL || !has_error_message(finding->cause) ||
		strstr(message, missing) != NULL)
		return message;
	return psprintf("%s (missing: %s)", message, missing);
}

static uint64
hash_operand(const AuditSummary *summary, const Instruction *step)
{
	JsonValue value = step->value;
	OperandHash *known;

	if (step->op == OP_TYPE)
		return json_hash_mix(step->type.kinds, step->type.integers);
	if (!json_is_present(value))
		return 0;
	if (step->op == OP_MINIMUM || step->op == OP_MAXIMUM)
		return json_hash(value) + step->is_exclusive;
	if (!json_is_container(value))
		return json_hash(value);

	known = map_get(summary->hashes, &value.data, sizeof(value.data));
	if (known == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(summary->context);

		known = palloc(sizeof(OperandHash));
		*known = (OperandHash){value.data, json_hash(value)};
		map_put(summary->hashes, &known->address, sizeof(value.data), known);
		MemoryContextSwitchTo(caller);
	}
	return known->hash;
}

/*
 * Tells apart the rules of one keyword at one path.  Each missing property is a
 * rule of its own, whatever else is required with it.  With $data, the rule is
 * the pointer and not the value that it finds.
 */
static const char *
identify_rule(const AuditSummary *summary, const Cause *cause,
			  const char *missing)
{
	uint64 hash;
	ListCell *cell;

	if (cause == NULL || cause->fault == FAULT_MISSING)
		return missing;
	if (cause->fault == FAULT_PROHIBITED)
		return "";
	hash = hash_operand(summary, cause->reference != NULL ? cause->reference :
															cause->step);
	if (cause->step->op == OP_CONTAINS)
		hash = json_hash_mix(
			json_hash_mix(hash, cause->step->contains.matches.min),
			cause->step->contains.matches.max);
	foreach(cell, cause->choices)
		hash += hash_operand(summary, lfirst(cell));
	return psprintf("%s " UINT64_FORMAT, missing, hash);
}

static bool
count_finding(const Finding *finding, void *state)
{
	const char *missing = finding->cause != NULL ?
							  cause_missing_names(finding->cause) :
							  finding->problem;
	StringInfoData path;
	Tally part;
	Tally *group;

	initStringInfo(&path);
	if (finding->cause != NULL)
		append_wildcard_path(&path, place_trail(finding->cause->place));
	part = begin_group(path.data, finding_keyword(finding),
					   identify_rule(state, finding->cause, missing));
	part.rows = 1;
	part.first_row = part.last_row = finding->row;

	group = find_group(state, &part);
	add_rows(group, &part);
	if (is_better_example(group, finding->key))
		set_example(group, finding->key, word_example_error(finding, missing),
					finding_keyword_location(finding));
	return true;
}

static bool
is_same_group(const Tally *a, const Tally *b)
{
	return a->identity_size == b->identity_size &&
		   memcmp(a->identity, b->identity, a->identity_size) == 0;
}

/* Adds up the parts of each group, in the hash table's memory. */
static void
merge_parts(const AuditSummary *summary, Tuplesortstate *ranking)
{
	MemoryContext caller = scratch_begin();
	Tally *total = NULL;
	Tally part;

	tuplesort_performsort(summary->parts);
	while (fetch_group(summary, summary->parts, &part))
	{
		if (total != NULL && !is_same_group(total, &part))
		{
			sort_group(summary, ranking, total);
			MemoryContextReset(summary->table_context);
			total = NULL;
		}
		if (total == NULL)
			total = create_group(summary->table_context, &part);
		add_rows(total, &part);
		if (is_better_example(total, part.example_key))
			set_example(total, part.example_key, part.example_error,
						part.example_location);
		MemoryContextReset(CurrentMemoryContext);
	}
	if (total != NULL)
		sort_group(summary, ranking, total);
	scratch_end(caller);
}

static void
return_ranking(const AuditSummary *summary, Tuplesortstate *ranking,
			   ReturnSetInfo *result)
{
	MemoryContext caller = scratch_begin();
	Tally group;

	tuplesort_performsort(ranking);
	while (fetch_group(summary, ranking, &group))
	{
		NullableDatum columns[NUM_GROUP_COLUMNS];

		store_group(&group, columns);
		rows_add(result, columns);
		MemoryContextReset(CurrentMemoryContext);
	}
	scratch_end(caller);
}

static AuditSummary
begin_summary(void)
{
	static const GroupColumn order[] = {GROUP_PATH, GROUP_KEYWORD, GROUP_RULE,
										GROUP_FIRST_ROW, GROUP_LAST_ROW};
	TupleDesc columns = CreateTemplateTupleDesc(NUM_GROUP_COLUMNS);
	AuditSummary summary = {.context = CurrentMemoryContext,
							.hashes = map_create()};

	for (int i = 0; i < NUM_GROUP_COLUMNS; i++)
		TupleDescInitEntry(columns, i + 1, NULL, column_types[i], -1, 0);
	TupleDescFinalize(columns);
	summary.input = MakeSingleTupleTableSlot(columns, &TTSOpsVirtual);
	summary.output = MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple);
	summary.parts = begin_sort(&summary, order, lengthof(order), work_mem / 2);
	summary.table_context = AllocSetContextCreate(
		CurrentMemoryContext, "jsonschema audit groups", ALLOCSET_SMALL_SIZES);
	empty_table(&summary);
	return summary;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_audit_summary);
Datum
jsonschema_audit_summary(PG_FUNCTION_ARGS)
{
	static const GroupColumn order[] = {GROUP_ROWS, GROUP_PATH, GROUP_KEYWORD,
										GROUP_KEYWORD_LOCATION, GROUP_RULE};
	ReturnSetInfo *result = rows_begin(fcinfo);
	MemoryContext caller = scratch_begin();
	AuditSummary summary = begin_summary();
	Tuplesortstate *ranking;

	audit_scan(fcinfo, PG_INT64_MAX, count_finding, &summary);
	empty_table(&summary);

	ranking = begin_sort(&summary, order, lengthof(order), work_mem / 4);
	merge_parts(&summary, ranking);
	tuplesort_end(summary.parts);
	return_ranking(&summary, ranking, result);
	tuplesort_end(ranking);
	scratch_end(caller);
	return (Datum) 0;
}
