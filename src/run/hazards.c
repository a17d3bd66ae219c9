/*
 * hazards.c
 *		Finding a step that could raise an error instead of giving a verdict.
 *
 * A proof is about verdicts.  {"anyOf": [{"format": "regex"}, {"type":
 * "string"}]} rejects no string, but on 251 opening brackets it raises an
 * error, and a table with such a row would not restore.  So a step is cleared
 * only if its row in opcodes.h says why it cannot raise.
 *
 * What does not depend on the schema is left out: a cancel, a server that is
 * out of memory, the cast of json to jsonb, and the check that a document in a
 * SQL_ASCII database is UTF-8.  stack_need.c deals with the stack.
 */
#include "postgres.h"

#include "json/map.h"
#include "json/unicode.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "run/hazards.h"

/*
 * Why the step could raise an error, or NULL if it cannot.  "cleared" has the
 * patterns that are known not to, since finding that out is slow.
 */
typedef const char *HazardTest(const Instruction *step, Map *cleared);

static HazardTest find_step_hazard;

static const char *
raises_never(const Instruction *step, Map *cleared)
{
	return NULL;
}

static const char *
raises_possibly(const Instruction *step, Map *cleared)
{
	return "it has limits of its own";
}

/* For a step that reads characters.  WIN1252's 0x81, for one, is not any. */
static const char *
raises_by_encoding(const Instruction *step, Map *cleared)
{
	if (!json_needs_conversion || GetDatabaseEncoding() == PG_LATIN1)
		return NULL;
	return "a string in this database's encoding may not convert to Unicode";
}

static const char *
find_regex_hazard(const Instruction *step, Regex *const *regex, Map *cleared)
{
	const char *hazard = raises_by_encoding(step, cleared);

	CHECK_FOR_INTERRUPTS();
	if (hazard != NULL || map_get(cleared, regex, sizeof(Regex *)) != NULL)
		return hazard;
	if (*regex == NULL || regex_can_raise(*regex))
		return "a pattern may run out of work";
	map_put(cleared, regex, sizeof(Regex *), *regex);
	return NULL;
}

/* The pattern is NULL if the document supplies it. */
static const char *
raises_by_pattern(const Instruction *step, Map *cleared)
{
	return find_regex_hazard(step, &step->regex, cleared);
}

static const char *
raises_by_keys(const Instruction *step, Map *cleared)
{
	const char *hazard = NULL;

	for (int i = 0; i < step->keys.npatterns && hazard == NULL; i++)
		hazard = find_regex_hazard(step, &step->keys.patterns[i], cleared);
	return hazard;
}

/* The check is NULL if the document names the format. */
static const char *
raises_by_format(const Instruction *step, Map *cleared)
{
	if (step->format.check == NULL || format_can_raise(step->format.check))
		return "a string may be too complex to check";
	return raises_by_encoding(step, cleared);
}

static const char *
raises_by_content(const Instruction *step, Map *cleared)
{
	if (step->content.is_json)
		return "a string may hold JSON that is nested too deeply";
	return raises_by_encoding(step, cleared);
}

/* A pointer that ends in "/length" may count a string's characters. */
static const char *
raises_by_data(const Instruction *step, Map *cleared)
{
	const char *hazard = find_step_hazard(step->data.model, cleared);

	return hazard != NULL ? hazard : raises_by_encoding(step, cleared);
}

static const char *
raises_by_selector(const Instruction *step, Map *cleared)
{
	return step->select.pointer != NULL ? raises_by_encoding(step, cleared) :
										  NULL;
}

#define OPCODE_HAZARD_TEST(id, kinds, handler, raises) raises_##raises,

static const char *
find_step_hazard(const Instruction *step, Map *cleared)
{
	static HazardTest *const tests[] = {ALL_OPCODES(OPCODE_HAZARD_TEST)};

	return tests[step->op](step, cleared);
}

static char *
word_hazard(const CodeBlock *block, const Instruction *step, const char *why)
{
	StringInfoData location;

	initStringInfo(&location);
	json_trail_append(&location, step->trail, block->source->resource_trail);
	return psprintf(
		"The keyword at \"%s#%s\" could raise an error on a stored row, since %s.",
		block->source->resource_uri, location.data, why);
}

/* A subschema counts only if something applies it, unlike an unused $defs. */
char *
find_hazard(const Program *program)
{
	bool *is_seen = palloc0(program->nblocks * sizeof(bool));
	List *pending = list_make1(program->root);
	Map *cleared = map_create();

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
			const char *why = find_step_hazard(step, cleared);

			if (why != NULL)
				return word_hazard(block, step, why);
			for (int j = 0; j < step->nblocks; j++)
				pending = lappend(pending, step->blocks[j]);
		}
	}
	return NULL;
}
