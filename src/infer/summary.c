/*
 * summary.c
 *		Adding values to a summary, and merging two, in bounded memory.
 *
 * A summary is a tree with a node for each place in the documents.  It must
 * depend only on which values it was given: not on their order, nor on how
 * they were shared among workers.  Counts and sets do so by nature.  What needs
 * care is giving up detail to save memory, since that cannot be undone: it may
 * happen for some of the values only if it would also happen for all of them.
 * So every reason for it stays true when more values come:
 *
 *	- A node becomes a map when it has too many keys, or too long a key, or when
 *	  its weight passes the limit for its depth.
 *	- It keeps nothing of its containers when it is too deep, or when even as a
 *	  map its two children pass that limit.
 *
 * Weight cannot be the true number of nodes, which falls when a map forms: a
 * parent would then overflow or not, according to when its child had shrunk.
 * Instead a map is charged for the most that it can have held before, which is
 * a full set of fields, each as heavy as all of them merged; and no node is
 * charged more than its limit.  So weight never falls, and is never less than
 * the number of nodes.  The root's limit thus bounds the whole tree, and each
 * node is of bounded size.
 *
 * Limits fall with depth, so that a parent has room for a child that is full.
 *
 * The one exception is in choices.c: with a tolerance, the counts of very many
 * distinct strings are only bounds, which can depend on their order.
 */
#include "postgres.h"

#include "infer/summary.h"
#include "json/number.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"

#define MAX_NODES (128 * 1024)
#define MAX_DEPTH 32
#define MAX_KEY_BYTES 128
#define MAX_FIELDS 256
#define MAX_ROOT_FIELDS 2048 /* room for a row of the widest table */

static int
weight_limit(const Summary *summary)
{
	int level = summary->depth + 1;

	return summary->depth == MAX_DEPTH ? 1 : MAX_NODES / (level * level);
}

static int
field_limit(const Summary *summary)
{
	return summary->depth == 0 ? MAX_ROOT_FIELDS : MAX_FIELDS;
}

/* A summary of nothing, which has no weight until it is given a value. */
Summary *
summary_create(int depth, double tolerance)
{
	Summary *summary = palloc0(sizeof(Summary));

	summary->depth = depth;
	summary->tolerance = tolerance;
	return summary;
}

static void
free_fields(Summary *summary)
{
	for (int i = 0; i < summary->nfields; i++)
	{
		pfree(summary->fields[i].key);
		summary_free(summary->fields[i].values);
	}
	if (summary->fields != NULL)
		pfree(summary->fields);
	summary->fields = NULL;
	summary->nfields = 0;
}

static void
give_up_children(Summary *summary)
{
	check_stack_depth();
	free_fields(summary);
	summary_free(summary->items);
	summary_free(summary->values);
	summary->items = summary->values = NULL;
	summary->members_weight = 0;
	summary->detail = DETAIL_NONE;
	summary->weight = weight_limit(summary);
}

void
summary_free(Summary *summary)
{
	if (summary == NULL)
		return;
	give_up_children(summary);
	if (summary->scalars != NULL)
	{
		choices_forget(&summary->scalars->choices);
		pfree(summary->scalars);
	}
	pfree(summary);
}

/* A new summary of the values of all the fields together. */
Summary *
summary_merge_fields(const Summary *summary)
{
	Summary *values = summary_create(summary->depth + 1, summary->tolerance);

	for (int i = 0; i < summary->nfields; i++)
		summary_merge(values, summary->fields[i].values);
	return values;
}

static void
give_up_fields(Summary *summary)
{
	if (summary->detail != DETAIL_FIELDS)
		return;
	summary->values = summary_merge_fields(summary);
	summary->members_weight = summary->values->weight;
	summary->detail = DETAIL_MAP;
	free_fields(summary);
}

/* Brings the weight up to date, giving up detail until the children fit. */
static void
reweigh(Summary *summary)
{
	int limit = weight_limit(summary);
	int own = 1 + (summary->items != NULL ? summary->items->weight : 0);

	if (own + summary->members_weight > limit)
		give_up_fields(summary);
	if (own + summary->members_weight > limit)
		give_up_children(summary);

	if (summary->detail == DETAIL_FIELDS)
		summary->weight = own + summary->members_weight;
	else if (summary->detail == DETAIL_MAP)
		summary->weight =
			Min(limit, own + field_limit(summary) * summary->members_weight);
}

static Summary *
find_items(Summary *summary)
{
	if (summary->items == NULL)
		summary->items = summary_create(summary->depth + 1, summary->tolerance);
	return summary->items;
}

static Summary *
insert_field(Summary *summary, int position, const char *key, int length)
{
	Field field = {pnstrdup(key, length), length,
				   summary_create(summary->depth + 1, summary->tolerance)};
	Size size = pg_nextpower2_32(summary->nfields + 1) * sizeof(Field);

	summary->fields = summary->fields == NULL ? palloc(size) :
												repalloc(summary->fields, size);
	memmove(&summary->fields[position + 1], &summary->fields[position],
			(summary->nfields - position) * sizeof(Field));
	summary->fields[position] = field;
	summary->nfields++;
	return field.values;
}

/*
 * The summary that takes a key's values, made if need be.  Keys come in order,
 * and mostly are the next field, so the search starts at "next" and moves it.
 */
static Summary *
find_member(Summary *summary, const char *key, int length, int *next)
{
	int high = summary->nfields;

	for (int probe = *next; *next < high; probe = (*next + high) / 2)
	{
		const Field *field = &summary->fields[probe];
		int order = field->length != length ? field->length - length :
											  memcmp(field->key, key, length);

		if (order <= 0)
			*next = probe + 1;
		else
			high = probe;
		if (order == 0)
			return field->values;
	}

	if (length > MAX_KEY_BYTES || summary->nfields == field_limit(summary))
		give_up_fields(summary);
	if (summary->detail == DETAIL_MAP)
		return summary->values;
	return insert_field(summary, (*next)++, key, length);
}

/* Accounts for a member that has been added to, and had this weight before. */
static void
charge_member(Summary *summary, const Summary *member, int old_weight)
{
	if (member->weight == old_weight && summary->detail == DETAIL_FIELDS)
		return;
	summary->members_weight += member->weight - old_weight;
	reweigh(summary);
}

static void
add_items(Summary *summary, JsonValue array)
{
	JsonCursor items = json_items(array);

	for (int i = 0; i < json_count(array); i++)
		summary_add(find_items(summary), json_next(&items));
	reweigh(summary);
}

static void
add_members(Summary *summary, JsonValue object)
{
	JsonCursor keys = json_keys(object);
	JsonCursor values = json_children(object);
	int next = 0;

	for (int i = 0; i < json_count(object) && summary->detail != DETAIL_NONE;
		 i++)
	{
		JsonValue key = json_next_key(&keys);
		Summary *member = find_member(summary, key.data, (int) key.size, &next);
		int old_weight = member->weight;

		summary_add(member, json_next(&values));
		charge_member(summary, member, old_weight);
	}
}

static ScalarSummary *
find_scalars(Summary *summary)
{
	if (summary->scalars == NULL)
		summary->scalars = palloc0(sizeof(ScalarSummary));
	return summary->scalars;
}

static void
add_scalar(Summary *summary, JsonValue value)
{
	if (value.kind == KIND_STRING)
	{
		ScalarSummary *scalars = find_scalars(summary);

		format_tally_add(&scalars->formats, value, summary->tolerance);
		choices_add(&scalars->choices, value, summary->tolerance);
	}
	else if (value.kind == KIND_NUMBER && json_number(value).scale > 0)
	{
		ScalarSummary *scalars = find_scalars(summary);

		scalars->ndecimals++;
		scalars->nfractions += !json_is_integer(value);
	}
}

void
summary_add(Summary *summary, JsonValue value)
{
	CHECK_FOR_INTERRUPTS();
	summary->count++;
	summary->by_kind[value.kind]++;
	summary->weight = Max(summary->weight, 1);

	add_scalar(summary, value);
	if (!json_is_container(value) || summary->detail == DETAIL_NONE)
		return;

	check_stack_depth();
	if (summary->depth == MAX_DEPTH)
		give_up_children(summary);
	else if (value.kind == KIND_ARRAY)
		add_items(summary, value);
	else
		add_members(summary, value);
}

static void
merge_member(Summary *into, Summary *member, const Summary *from)
{
	int old_weight = member->weight;

	summary_merge(member, from);
	charge_member(into, member, old_weight);
}

static void
merge_children(Summary *into, const Summary *from)
{
	int next = 0;

	if (from->items != NULL)
		summary_merge(find_items(into), from->items);
	if (from->detail == DETAIL_MAP)
	{
		give_up_fields(into);
		merge_member(into, into->values, from->values);
	}
	for (int i = 0; i < from->nfields && into->detail != DETAIL_NONE; i++)
	{
		const Field *field = &from->fields[i];

		merge_member(into, find_member(into, field->key, field->length, &next),
					 field->values);
	}
	reweigh(into);
}

static void
merge_scalars(ScalarSummary *into, const ScalarSummary *from, double tolerance)
{
	into->ndecimals += from->ndecimals;
	into->nfractions += from->nfractions;
	format_tally_merge(&into->formats, &from->formats);
	choices_merge(&into->choices, &from->choices, tolerance);
}

/* Adds all that another summary of the same depth knows.  Nothing is shared. */
void
summary_merge(Summary *into, const Summary *from)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	into->count += from->count;
	for (int kind = 0; kind < NUM_KINDS; kind++)
		into->by_kind[kind] += from->by_kind[kind];
	if (from->scalars != NULL)
		merge_scalars(find_scalars(into), from->scalars, into->tolerance);

	if (from->detail == DETAIL_NONE)
		give_up_children(into);
	else if (into->detail != DETAIL_NONE)
		merge_children(into, from);
}
