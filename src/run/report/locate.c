/*
 * locate.c
 *		Where a cause is, in the instance and in the schema.
 */
#include "postgres.h"

#include "run/report/cause.h"
#include "text/uri.h"

char *
cause_instance_location(const Cause *cause)
{
	StringInfoData out;

	initStringInfo(&out);
	json_trail_append(&out, place_trail(cause->place), NULL);
	return out.data;
}

static void
append_route(StringInfo out, const Route *route)
{
	List *hops = NIL;

	for (; route->up != NULL; route = route->up)
		hops = lappend(hops, unconstify(Route *, route));
	for (int i = list_length(hops) - 1; i >= 0; i--)
	{
		const Route *hop = list_nth(hops, i);

		json_trail_append(out,
						  hop->step->op == OP_REF ? hop->step->trail :
													hop->block->source->trail,
						  hop->up->block->source->trail);
	}
	list_free(hops);
}

/* The way that evaluation took, with "$ref" where it followed one. */
char *
cause_keyword_location(const Cause *cause)
{
	StringInfoData out;

	initStringInfo(&out);
	append_route(&out, cause->route);
	json_trail_append(&out, cause->keyword, cause->route->block->source->trail);
	return out.data;
}

/* The URI of the keyword itself.  A schema with no URI gives "#/...". */
char *
cause_absolute_keyword_location(const Cause *cause)
{
	const BlockSource *source = cause->route->block->source;
	StringInfoData pointer;
	StringInfoData out;
	Utf8String text;

	initStringInfo(&pointer);
	json_trail_append(&pointer, cause->keyword, source->resource_trail);
	text = json_utf8((JsonValue){pointer.data, pointer.len, KIND_STRING});

	initStringInfo(&out);
	appendStringInfoString(&out, source->resource_uri);
	appendStringInfoChar(&out, '#');
	uri_append_fragment(&out, text.data, text.length);
	return out.data;
}

/* A false schema has no keyword, so it goes by the one that applied it. */
char *
cause_keyword(const Cause *cause)
{
	const Route *route = cause->route;
	const JsonTrail *keyword = cause->keyword;

	if (cause->fault == FAULT_UNEXPLAINED)
		return pstrdup("");
	if (cause->step->op == OP_FAIL)
	{
		if (route->up == NULL)
			return pstrdup("false");
		if (route->step->op == OP_REF)
			keyword = route->step->trail;
		while (keyword->up != route->up->block->source->trail)
			keyword = keyword->up;
	}
	return pnstrdup(keyword->key, keyword->length);
}
