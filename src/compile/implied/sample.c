/*
 * sample.c
 *		Telling which parts of a condition are not worth an index's time.
 *
 * To look up what nearly every row has, GIN reads a list as long as the table,
 * and rules out next to nothing.  A schema requires many such keys, and they
 * would take longer than the one rare constant beside them.
 */
#include "postgres.h"

#include "compile/implied/sample.h"
#include "miscadmin.h"

/* Common is what no more than this share of the rows lack. */
#define MAX_SHARE_LACKING 0.1

/* Absent if the path is not there, or goes through an array. */
static JsonValue
follow_key_path(const KeyPath *path, const Jsonb *document)
{
	if (path->up == NULL)
		return json_root(document);
	check_stack_depth();
	if (!json_is_present(path->key))
		return JSON_ABSENT;
	return json_member(follow_key_path(path->up, document), path->key.data,
					   (int) path->key.size);
}

static bool
is_in_listing(const Instruction *listing, JsonValue value)
{
	if (listing->op == OP_CONST)
		return json_equal(value, listing->value);
	return json_set_find(listing->set, value) >= 0;
}

/*
 * Do nearly all rows have a value at the path, and one that passes the
 * OP_CONST or OP_ENUM, if that is not NULL?  False if there is no sample.
 */
bool
is_common(const Sample *sample, const KeyPath *path, const Instruction *listing)
{
	double lacking;

	if (sample == NULL || sample->count == 0)
		return false;

	lacking = sample->nulls + sample->unseen;
	for (int i = 0; i < sample->count && lacking <= MAX_SHARE_LACKING; i++)
	{
		JsonValue value = follow_key_path(path, sample->rows[i].document);

		CHECK_FOR_INTERRUPTS();
		if (!json_is_present(value) ||
			(listing != NULL && !is_in_listing(listing, value)))
			lacking += sample->rows[i].share;
	}
	return lacking <= MAX_SHARE_LACKING;
}
