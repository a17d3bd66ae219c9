/*
 * error_message.c
 *		A schema's own words for a cause: the "errorMessage" of ajv-errors.
 *
 * The subschema nearest to the cause that has words for it wins.  Within one,
 * a message for the keyword comes before one for the property or item, and that
 * before the one for everything.  Nothing checks the shape of "errorMessage",
 * since it has no bearing on a verdict: what is not a message is passed over.
 */
#include "postgres.h"

#include "json/print.h"
#include "miscadmin.h"
#include "report/wording.h"
#include "run/data.h"

static bool
is_template(JsonValue value)
{
	return value.kind == KIND_STRING && value.size > 0;
}

static JsonValue
find_for_own_step(const Cause *cause, JsonValue messages, Disclosure disclosure)
{
	const Instruction *step = cause->step;
	JsonValue entry = json_field(messages, cause_keyword(cause));
	JsonValue key = cause->property;

	if (step->op == OP_CONTAINS && !is_template(entry))
		return json_field(messages, "contains");
	if (step->op != OP_REQUIRED || cause->fault != FAULT_MISSING ||
		entry.kind != KIND_OBJECT)
		return entry;

	/* The choice of message would reveal a name that $data supplied. */
	if (disclosure == HIDE_VALUES && cause->reference != NULL)
		return JSON_ABSENT;

	/* A dependency's message is under the property that triggers it. */
	if (json_is_present(step->value))
		key = step->value;
	return json_member(entry, key.data, (int) key.size);
}

/*
 * Ajv has an error for a union, an "if" or a "propertyNames" as a whole, where
 * we have only the causes within, so those take its message.
 */
static JsonValue
find_for_keyword(const Cause *cause, const Hop *hop, JsonValue messages,
				 Disclosure disclosure)
{
	const Instruction *step = hop->step;

	if (hop->below == NULL)
		return find_for_own_step(cause, messages, disclosure);
	if (is_union(step) || step->op == OP_IF || step->op == OP_PROPERTY_NAMES ||
		hop->below->source->schema.kind == KIND_FALSE)
		return json_member(messages, step->trail->key, step->trail->length);
	return JSON_ABSENT;
}

static JsonValue
find_for_child(const JsonTrail *child, JsonValue messages)
{
	JsonValue items = json_field(messages, "items");

	if (child->key != NULL)
		return json_member(json_field(messages, "properties"), child->key,
						   child->length);
	if (items.kind == KIND_ARRAY && child->index < json_count(items))
		return json_child(items, child->index);
	return JSON_ABSENT;
}

static JsonValue
find_at_hop(const Cause *cause, const Hop *hop, Disclosure disclosure)
{
	JsonValue messages = hop->route->block->source->error_message;
	JsonValue found;

	if (messages.kind != KIND_OBJECT)
		return messages;
	found = find_for_keyword(cause, hop, messages, disclosure);
	if (!is_template(found) && hop->child != NULL)
		found = find_for_child(&hop->child->trail, messages);
	return is_template(found) ? found : json_field(messages, "_");
}

/* Absent if there is none.  "hop" is left at the subschema that has it. */
static JsonValue
find_template(const Cause *cause, Hop *hop, Disclosure disclosure)
{
	if (cause->fault == FAULT_UNEXPLAINED)
		return JSON_ABSENT;
	*hop = last_hop(cause);
	do
	{
		JsonValue found = find_at_hop(cause, hop, disclosure);

		if (is_template(found))
			return found;
	} while (hop_up(hop));
	return JSON_ABSENT;
}

bool
has_error_message(const Cause *cause)
{
	return has_error_message_below(cause, -1);
}

/* Has it an errorMessage from a subschema deeper than "depth" on its route? */
bool
has_error_message_below(const Cause *cause, int depth)
{
	Hop hop;

	return json_is_present(find_template(cause, &hop, SHOW_VALUES)) &&
		   hop.depth > depth;
}

/* What stands for "${pointer}", or NULL to leave that as it is. */
static const char *
fill_placeholder(const Place *place, const char *text, int length,
				 Disclosure disclosure)
{
	JsonRelativePointer pointer;
	Evaluation view = {.place = place};
	JsonValue value;

	if (length == 0 || !json_relative_pointer_parse(text, length, &pointer) ||
		(disclosure == HIDE_VALUES && !pointer.wants_key))
		return NULL;
	while (place->up != NULL)
		place = place->up;
	view.root = *place;
	value = follow_data_pointer(&view, &pointer);
	return json_is_present(value) ? json_excerpt(value) : "undefined";
}

/* NULL if the schema has no words for the cause. */
char *
word_error_message(const Cause *cause, Disclosure disclosure)
{
	Hop hop;
	JsonValue template = find_template(cause, &hop, disclosure);
	StringInfoData out;
	const char *rest;

	if (!json_is_present(template))
		return NULL;
	initStringInfo(&out);
	for (rest = json_cstring(template);;)
	{
		const char *start = strstr(rest, "${");
		const char *end = start != NULL ? strchr(start, '}') : NULL;
		const char *filling;

		CHECK_FOR_INTERRUPTS();
		if (end == NULL)
			break;
		filling = fill_placeholder(hop.place, start + 2,
								   (int) (end - start - 2), disclosure);
		appendBinaryStringInfo(&out, rest,
							   (int) ((filling ? start : end + 1) - rest));
		appendStringInfoString(&out, filling ? filling : "");
		rest = end + 1;
	}
	appendStringInfoString(&out, rest);
	return out.data;
}
