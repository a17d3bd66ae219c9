/*
 * backtracking.c
 *		Finding the patterns of a schema that need backtracking.
 *
 * A proof is about verdicts.  Such a pattern may give none, even on a short
 * string, and a row on which it raises an error would stop a restore.
 *
 * The program is searched, and not the text, so that a pattern counts only if
 * something applies it.
 */
#include "postgres.h"

#include "json/map.h"
#include "miscadmin.h"
#include "pg/cache/cache.h"
#include "pg/constraint/backtracking.h"

/* "found" is a list of StringInfo, which are equal for equal patterns. */
static List *
note_pattern(List *found, int flags, const char *text, int length)
{
	StringInfo identity = makeStringInfo();

	appendStringInfo(identity, "%d ", flags);
	appendBinaryStringInfo(identity, text, length);
	return lappend(found, identity);
}

static List *
note_if_backtracking(List *found, const Regex *regex)
{
	RegexSource source = regex_source(regex);

	if (regex_is_regular(regex))
		return found;
	return note_pattern(found, source.flags, source.pattern, source.length);
}

static List *
note_backtracking_of_step(List *found, const Instruction *step)
{
	if (step->op == OP_PATTERN || step->op == OP_PATTERN_REQUIRED)
		return note_if_backtracking(found, step->regex);

	/* A document may supply any pattern, so the reference stands for it. */
	if (step->op == OP_DATA && step->data.model->op == OP_PATTERN)
		return note_pattern(found, REGEX_FROM_DATA, step->value.data,
							step->value.size);
	if (step->op == OP_PATTERN_PROPERTIES)
	{
		for (int i = 0; i < step->nblocks; i++)
			found = note_if_backtracking(found, step->keys.patterns[i]);
	}
	return found;
}

static List *
find_backtracking_in_program(const Program *program)
{
	bool *is_seen = palloc0(program->nblocks * sizeof(bool));
	List *pending = list_make1(program->root);
	List *found = NIL;

	while (pending != NIL)
	{
		const CodeBlock *block = llast(pending);

		CHECK_FOR_INTERRUPTS();
		pending = list_delete_last(pending);
		if (block == NULL || is_seen[block->id])
			continue;
		is_seen[block->id] = true;
		for (int i = 0; i < block->nsteps; i++)
		{
			const Instruction *step = block->steps[i];

			found = note_backtracking_of_step(found, step);
			for (int j = 0; j < step->nblocks; j++)
				pending = lappend(pending, step->blocks[j]);
		}
	}
	return found;
}

static List *
find_backtracking(const Jsonschema *value)
{
	CachedSchema *schema =
		cache_hold(FORM_JSONSCHEMA, (const struct varlena *) value);
	List *found;

	PG_TRY();
	{
		found = find_backtracking_in_program(cached_report_program(schema));
	}
	PG_FINALLY();
	{
		cache_release(schema);
	}
	PG_END_TRY();
	return found;
}

bool
adds_backtracking(const Jsonschema *old, const Jsonschema *new)
{
	List *after = find_backtracking(new);
	List *before = after != NIL ? find_backtracking(old) : NIL;
	Map *known = map_create();
	ListCell *cell;

	foreach(cell, before)
	{
		StringInfo identity = lfirst(cell);

		map_put(known, identity->data, identity->len, identity);
	}
	foreach(cell, after)
	{
		StringInfo identity = lfirst(cell);

		if (map_get(known, identity->data, identity->len) == NULL)
			return true;
	}
	return false;
}
