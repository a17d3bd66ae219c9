/*
 * lenient.c
 *		The flaws in a schema that the keyword set "lenient" puts up with.
 *
 * Each has one plain reading.  These functions are asked with the set off as
 * well, so that a refusal or a warning can say that it would help.  Repeated
 * identifiers are identify.c's concern, and the siblings of $ref are walk.c's.
 */
#include "postgres.h"

#include "regex/regex.h"
#include "schema/lenient.h"
#include "schema/shape.h"

/*
 * The row to borrow from another draft for a member that fits none of its own
 * dialect's, or KW_UNKNOWN.  Only the boolean bounds come from an older draft.
 */
KeywordId
lenient_row(const Dialect *dialect, JsonValue name, JsonValue value)
{
	int later_drafts = UP_TO(DRAFT_2020) & ~UP_TO(dialect->draft);
	KeywordId id = keyword_first_row(name);

	for (; id != KW_UNKNOWN; id = keyword_next_row(id))
	{
		const KeywordRow *row = &keyword_rows[id];

		if (((row->drafts & later_drafts) != 0 ||
			 row->shape == SHAPE_BOUND_FLAG) &&
			(row->vocabulary & dialect->vocabularies) != 0 &&
			shape_fits(id, value))
			break;
	}
	return id;
}

/* Is it a keyword that only describes, so that a wrong value does no harm? */
bool
lenient_passes_over(JsonValue name)
{
	KeywordId id = keyword_first_row(name);

	return id == KW_COMMENT || keyword_rows[id].vocabulary == VOCAB_META_DATA;
}

/* Refuses a flaw that cannot change a verdict, or else notes it for lint. */
void
lenient_tolerate(const SchemaKeyword *keyword, const JsonTrail *trail,
				 const char *flaw)
{
	const SchemaResource *resource = keyword->node->resource;

	if (!dialect_is_lenient(&resource->dialect))
		schema_refuse(resource->document, trail, flaw, LENIENT_HINT);
	unconstify(SchemaKeyword *, keyword)->flaw = flaw;
}

/* The flags that each of the node's patterns gets. */
int
lenient_regex_flags(const SchemaNode *node)
{
	return dialect_is_lenient(&node->resource->dialect) ? REGEX_LENIENT : 0;
}
