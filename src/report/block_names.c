/*
 * block_names.c
 *		Naming a subschema by its title, its reference or its keywords.
 */
#include "postgres.h"

#include "json/pointer.h"
#include "json/print.h"
#include "report/block_names.h"
#include "report/phrases.h"

#define MAX_REFERENCES_SKIPPED 16

/* The step of a block that has a reference and nothing else, or NULL. */
static const Instruction *
find_lone_reference(const CodeBlock *block)
{
	const Instruction *reference = NULL;

	for (int i = 0; i < block->nsteps; i++)
	{
		if (OP_IS_NOTE(block->steps[i]->op))
			continue;
		if (block->steps[i]->op != OP_REF || reference != NULL)
			return NULL;
		reference = block->steps[i];
	}
	return reference;
}

/* Follows blocks that are only a $ref, to the first that is more. */
const CodeBlock *
skip_references(const CodeBlock *block)
{
	for (int i = 0; i < MAX_REFERENCES_SKIPPED; i++)
	{
		const Instruction *reference = find_lone_reference(block);

		if (reference == NULL)
			break;
		block = reference->blocks[0];
	}
	return block;
}

/* Its title, or that of what it refers to, or the reference.  Else absent. */
JsonValue
find_block_name(const CodeBlock *block)
{
	JsonValue names[] = {
		json_field(block->source->schema, "title"),
		json_field(skip_references(block)->source->schema, "title"),
		json_field(block->source->schema, "$ref")};

	for (Size i = 0; i < lengthof(names); i++)
	{
		if (names[i].kind == KIND_STRING && names[i].size > 0)
			return names[i];
	}
	return JSON_ABSENT;
}

/*
 * A name that is too long is cut to its last segment, if it looks like a
 * reference.  A title with spaces is cut at its end as usual.
 */
char *
phrase_block_name(JsonValue name)
{
	if (json_excerpt_is_whole(name) ||
		memchr(name.data, ' ', name.size) != NULL)
		return json_excerpt(name);
	return json_excerpt(json_reference_name(name));
}

/* Lists the keywords that a block checks.  It must not be a false schema. */
char *
phrase_keywords(const CodeBlock *block)
{
	List *names = NIL;

	for (int i = 0; i < block->nsteps && list_length(names) < MAX_VALUES_LISTED;
		 i++)
	{
		const JsonTrail *keyword = block->steps[i]->trail;

		if (!OP_IS_NOTE(block->steps[i]->op))
			names = add_new_phrase(
				names, psprintf("\"%.*s\"", keyword->length, keyword->key));
	}
	return join_phrases(names, "and");
}
