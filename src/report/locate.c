/*
 * locate.c
 *		Where a cause is, in the instance and in the schema.
 */
#include "postgres.h"

#include "json/print.h"
#include "report/demands.h"
#include "report/hops.h"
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

/* The URI of a keyword, given that of "root".  An empty one gives "#/...". */
char *
absolute_location(const char *uri, const JsonTrail *keyword,
				  const JsonTrail *root)
{
	StringInfoData pointer;
	StringInfoData out;
	Utf8String text;

	initStringInfo(&pointer);
	json_trail_append(&pointer, keyword, root);
	text = json_utf8((JsonValue){pointer.data, pointer.len, KIND_STRING});

	initStringInfo(&out);
	appendStringInfoString(&out, uri);
	appendStringInfoChar(&out, '#');
	uri_append_fragment(&out, text.data, text.length);
	return out.data;
}

char *
cause_absolute_keyword_location(const Cause *cause)
{
	const BlockSource *source = cause->route->block->source;

	return absolute_location(source->resource_uri, cause->keyword,
							 source->resource_trail);
}

/* A false schema has no keyword, so it takes the one that applied it. */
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

/*
 * If the cause is a schema that nothing passes, such as false or {"not": {}},
 * the route whose step applied it, looking past any $ref.  Otherwise NULL.
 */
static const Route *
find_false_schema(const Cause *cause)
{
	const Route *route = cause->route;
	const Instruction *step = cause->step;
	const Instruction *inner = NULL;

	if (step->op == OP_NOT)
		count_applicable_steps(step->blocks[0], cause->place->value, &inner);
	if (cause->fault != FAULT_PLAIN || inner != NULL ||
		(step->op != OP_FAIL && step->op != OP_NOT))
		return NULL;
	while (route->up != NULL && route->step->op == OP_REF)
		route = route->up;
	return route->up != NULL ? route : NULL;
}

/* The property that the cause's object must not have, or else absent. */
JsonValue
cause_unwanted_key(const Cause *cause)
{
	const Route *refusal = find_false_schema(cause);
	const Instruction *inner;

	if (refusal != NULL && refusal->step->op == OP_DEPENDENT)
		return refusal->step->value;
	if (cause->fault == FAULT_PLAIN && cause->step->op == OP_NOT &&
		count_applicable_steps(cause->step->blocks[0], cause->place->value,
							   &inner) == 1 &&
		is_plain_required(inner) && inner->required.names->count == 1)
		return inner->required.names->members[0];
	return JSON_ABSENT;
}

/* The location of a property or item that must not be there at all, or NULL. */
const JsonTrail *
cause_unwanted_child(const Cause *cause)
{
	const Route *refusal = find_false_schema(cause);

	if (refusal == NULL || OP_IS_IN_PLACE(refusal->step->op))
		return NULL;
	return place_trail(cause->place);
}

/* The field to blame, which for a missing one is where it should be. */
char *
cause_field_location(const Cause *cause)
{
	JsonValue key = cause->fault == FAULT_MISSING ? cause->property :
													cause_unwanted_key(cause);
	StringInfoData out;

	initStringInfo(&out);
	json_trail_append(&out, place_trail(cause->place), NULL);
	if (json_is_present(key))
		json_pointer_append(&out, key.data, (int) key.size);
	else if (cause->fault == FAULT_PLAIN && cause->step->op == OP_DEEP_REQUIRED)
		appendBinaryStringInfo(&out, cause->step->value.data,
							   (int) cause->step->value.size);
	return out.data;
}

static void
append_missing_name(StringInfo out, JsonValue name)
{
	if (out->len > 0)
		appendStringInfoString(out, ", ");
	json_append_compact(out, name, PG_INT32_MAX);
}

static void
append_missing_names(StringInfo out, const Cause *cause)
{
	Opcode op = cause->step->op;
	ListCell *alternative;
	ListCell *cell;

	if (cause->fault == FAULT_MISSING)
		append_missing_name(out, cause->property);
	else if (cause->fault == FAULT_PLAIN &&
			 (op == OP_DEEP_REQUIRED || op == OP_PATTERN_REQUIRED))
		append_missing_name(out, cause->step->value);
	foreach(alternative, cause->alternatives)
	{
		foreach(cell, (List *) lfirst(alternative))
			append_missing_names(out, lfirst(cell));
	}
}

/*
 * The names that a cause finds missing, as JSON strings.  They tell apart the
 * causes of one "required", which all have the same locations.
 */
char *
cause_missing_names(const Cause *cause)
{
	StringInfoData out;

	initStringInfo(&out);
	append_missing_names(&out, cause);
	return out.data;
}

/* For two places in one instance. */
bool
is_same_place(const Place *a, const Place *b)
{
	for (; a->up != NULL && b->up != NULL && a != b; a = a->up, b = b->up)
	{
		if (a->trail.index != b->trail.index)
			return false;
	}
	return (a->up == NULL) == (b->up == NULL);
}

int
route_depth(const Route *route)
{
	int depth = 0;

	for (; route->up != NULL; route = route->up)
		depth++;
	return depth;
}

/* The hop at the cause's own block, or for a tie at that of its union. */
Hop
last_hop(const Cause *cause)
{
	Hop hop = {cause->route, cause->place, 0, cause->step, NULL, NULL};
	int levels = 0;

	/* A step may blame a member of the value that it was applied to. */
	for (const Place *place = cause->place; place->up != NULL;
		 place = place->up)
		levels++;
	for (const Route *route = cause->route; route->up != NULL;
		 route = route->up)
	{
		levels -= !OP_IS_IN_PLACE(route->step->op);
		hop.depth++;
	}
	if (levels > 0)
	{
		hop.child = hop.place;
		hop.place = hop.place->up;
	}
	while (cause->fault == FAULT_TIED && hop.depth > cause->union_depth)
		hop_up(&hop);
	return hop;
}

/* False at the root. */
bool
hop_up(Hop *hop)
{
	if (hop->route->up == NULL)
		return false;
	hop->step = hop->route->step;
	hop->below = hop->route->block;
	hop->route = hop->route->up;
	hop->depth--;
	if (!OP_IS_IN_PLACE(hop->step->op) && hop->place->up != NULL)
	{
		hop->child = hop->place;
		hop->place = hop->place->up;
	}
	return true;
}
