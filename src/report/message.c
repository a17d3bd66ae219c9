/*
 * message.c
 *		A cause in words: what was expected, and what was found.
 *
 * Under HIDE_VALUES nothing that comes from the instance may be written but
 * keys and indexes: no value, type, length or count, and no operand that $data
 * supplied.  Each function here that reads one of those must ask first.
 */
#include "postgres.h"

#include "json/print.h"
#include "report/demands.h"
#include "report/phrases.h"
#include "report/wording.h"

typedef struct Wording
{
	const Cause *cause;
	const Instruction *step;
	JsonValue value;
	Disclosure disclosure;
	bool shows_value;
	bool shows_operand;
	const char *pointer; /* by which $data gives the operand, or "" */
	const List *choices; /* the cause's, until the message has listed them */
} Wording;

static const char *
name_value(const Wording *wording)
{
	return wording->shows_value ? json_excerpt(wording->value) : "the value";
}

/* The pointer of a step whose keyword has a $data reference. */
static char *
name_pointer(const Instruction *step)
{
	return json_excerpt(json_field(step->value, "$data"));
}

/* The operand after a noun, as in "the minimum of 0" or "the format "uri"". */
static char *
name_operand(const Wording *wording, const char *preposition)
{
	if (!wording->shows_operand)
		return psprintf("at %s", wording->pointer);
	return psprintf("%s%s", preposition, json_excerpt(wording->step->value));
}

/*
 * Words for the choices not yet listed, and for those of "step" if it is not
 * NULL.  They then count as listed.
 */
static char *
take_choices(Wording *wording, const Instruction *step)
{
	List *choices = list_copy(wording->choices);

	wording->choices = NIL;
	if (step != NULL)
		choices =
			list_append_unique_ptr(choices, unconstify(Instruction *, step));
	return choices != NIL ? phrase_choices(choices) : NULL;
}

/* For a step that lists values or types. */
static char *
word_expectation(Wording *wording)
{
	const Instruction *step = wording->step;
	char *expected;

	if (!wording->shows_operand)
		return psprintf("expected %s %s",
						step->op == OP_CONST ? "the value" :
											   "one of the values",
						name_operand(wording, ""));

	expected = take_choices(wording, step);
	if (expected == NULL)
		expected = psprintf(step->op == OP_TYPE ? "the type %s" : "one of %s",
							json_excerpt(step->value));
	if (!wording->shows_value)
		return psprintf("expected %s", expected);
	return psprintf("expected %s, found %s", expected, name_value(wording));
}

static char *
word_bound(const Wording *wording)
{
	bool is_minimum = wording->step->op == OP_MINIMUM;

	if (wording->step->is_exclusive)
		return psprintf("%s is not %s than the exclusive %s %s",
						name_value(wording), is_minimum ? "greater" : "less",
						is_minimum ? "minimum" : "maximum",
						name_operand(wording, "of "));
	return psprintf("%s is %s than the %s %s", name_value(wording),
					is_minimum ? "less" : "greater",
					is_minimum ? "minimum" : "maximum",
					name_operand(wording, "of "));
}

/* "limit" is as name_operand() gives it. */
static char *
word_amount(const Wording *wording, const char *subject, int64 found,
			const char *const nouns[2], SizeRange range, const char *limit)
{
	bool is_short = found < range.min;
	const char *comparison = is_short ? "fewer" : "more";
	const char *bound = is_short ? "minimum" : "maximum";

	if (!wording->shows_value)
		return psprintf("%s has %s %s than the %s %s", subject, comparison,
						nouns[1], bound, limit);
	return psprintf("%s has " INT64_FORMAT " %s, %s than the %s %s", subject,
					found, nouns[found != 1], comparison, bound, limit);
}

static char *
word_size(const Wording *wording)
{
	JsonValue value = wording->value;
	const char *const *nouns = size_nouns(KIND_BIT(value.kind));
	SizeRange range = wording->step->size;
	char *limit = name_operand(wording, "of ");

	if (value.kind == KIND_STRING)
		return word_amount(wording, name_value(wording),
						   json_string_length(value), nouns, range, limit);
	return word_amount(wording,
					   value.kind == KIND_ARRAY ? "the array" : "the object",
					   json_count(value), nouns, range, limit);
}

static char *
word_contains(const Wording *wording)
{
	static const char *const matches[] = {"matching item", "matching items"};
	SizeRange range = wording->step->contains.matches;
	int64 count = wording->cause->count;
	char *wanted = word_wanted_item(wording->cause);
	char *nearest = word_nearest_item(wording->cause, wording->disclosure);

	if (count == 0 && range.min == 1)
		return psprintf("the array has no item%s%s", wanted, nearest);
	return psprintf(
		"%s%s%s%s",
		word_amount(wording, "the array", count, matches, range,
					psprintf("of " INT64_FORMAT,
							 count < range.min ? range.min : range.max)),
		wanted[0] != '\0' ? "; a match is an item" : "", wanted, nearest);
}

static char *
word_missing(Wording *wording)
{
	const Instruction *step = wording->step;
	char *name = json_excerpt(wording->cause->property);
	char *expected;

	if (!wording->shows_operand)
		return psprintf("a property that the list %s requires is missing",
						name_operand(wording, ""));
	if (step->op == OP_REQUIRED && json_is_present(step->value))
		return psprintf("property %s is missing, but %s requires it", name,
						json_excerpt(step->value));
	expected = take_choices(wording, step->op == OP_DISPATCH ? step : NULL);
	if (expected == NULL)
		return psprintf("required property %s is missing", name);
	return psprintf("required property %s is missing, and must be %s", name,
					expected);
}

static char *
word_unwanted(JsonValue key)
{
	return psprintf("property %s is not allowed", json_excerpt(key));
}

/* For anyRequired and oneRequired. */
static char *
word_some_required(const Wording *wording)
{
	const Instruction *step = wording->step;

	return psprintf(wording->cause->count > 0 ?
						"only one of the properties %s is allowed" :
						"one of the properties %s is required",
					phrase_names(step->required.names, "or"));
}

/* For a schema that nothing passes.  What that means depends on where it is. */
static char *
word_refusal(const Wording *wording)
{
	JsonValue key = cause_unwanted_key(wording->cause);
	const JsonTrail *child = cause_unwanted_child(wording->cause);

	if (json_is_present(key))
		return word_unwanted(key);
	if (child == NULL)
		return psprintf("%s is not allowed", name_value(wording));
	if (child->key != NULL)
		return word_unwanted(json_trail_key(child));
	return psprintf("item %d is not allowed", child->index);
}

/* Most uses of "not" hold one keyword, and can be put in its terms. */
static char *
word_negation(const Wording *wording)
{
	const CodeBlock *block = wording->step->blocks[0];
	const Instruction *inner;
	int count = count_applicable_steps(block, wording->value, &inner);

	if (inner == NULL || json_is_present(cause_unwanted_key(wording->cause)))
		return word_refusal(wording);
	if (count == 0)
		return psprintf(
			"%s must not be %s", name_value(wording),
			phrase_choices(list_make1(unconstify(Instruction *, inner))));
	if (count == 1 && inner->op == OP_PATTERN)
		return psprintf("%s must not match the pattern %s", name_value(wording),
						json_excerpt(inner->value));
	if (count == 1 && (inner->op == OP_CONST || inner->op == OP_ENUM))
		return psprintf("%s is not allowed", name_value(wording));
	if (count == 1 && is_plain_required(inner) &&
		inner->required.names->count > 0)
		return psprintf("properties %s are not allowed together",
						phrase_names(inner->required.names, "and"));
	return psprintf("%s must not match %s", name_value(wording),
					json_excerpt(wording->step->value));
}

static char *
word_format(const Wording *wording)
{
	Utf8String text = json_utf8(wording->value);
	const char *why = wording->shows_operand ?
						  format_near_miss(wording->step->format.check,
										   text.data, text.length) :
						  NULL;

	return psprintf("%s does not match the format %s%s%s", name_value(wording),
					name_operand(wording, ""), why != NULL ? ": " : "",
					why != NULL ? why : "");
}

/*
 * If the cause is one of the steps that a format such as "int32" is compiled
 * to, the format's name.  Otherwise absent.
 */
JsonValue
find_number_format(const Cause *cause)
{
	if (cause->step->kinds != NUMBERS ||
		!json_is_string(json_trail_key(cause->step->trail), "format"))
		return JSON_ABSENT;
	return json_field(cause->route->block->source->schema, "format");
}

static char *
word_number_format(const Wording *wording, JsonValue name)
{
	const OpenApiFormat *format =
		format_lookup_openapi(name.data, (int) name.size);

	return psprintf(
		"%s does not match the format \"%s\": it must be %sfrom %s to %s",
		name_value(wording), format->name,
		format->is_integer ? "a whole number " : "", format->minimum,
		format->maximum);
}

static char *
word_content(const Wording *wording)
{
	const Instruction *step = wording->step;

	return psprintf("%s is not valid %s", name_value(wording),
					!step->content.is_json	? "base64" :
					step->content.is_base64 ? "JSON in base64" :
											  "JSON");
}

static char *
word_step(Wording *wording)
{
	const Instruction *step = wording->step;
	const int *pair = wording->cause->pair;
	JsonValue format = find_number_format(wording->cause);

	if (json_is_present(format))
		return word_number_format(wording, format);
	switch ((Opcode) step->op)
	{
		case OP_FAIL:
			return word_refusal(wording);
		case OP_TYPE:
		case OP_CONST:
		case OP_ENUM:
		case OP_DISPATCH:
			return word_expectation(wording);
		case OP_EXCEPT:
			return psprintf("%s is not allowed", name_value(wording));
		case OP_MINIMUM:
		case OP_MAXIMUM:
			return word_bound(wording);
		case OP_MULTIPLE_OF:
			return psprintf("%s is not a multiple of %s%s", name_value(wording),
							wording->shows_operand ? "" : "the value ",
							name_operand(wording, ""));
		case OP_LENGTH:
		case OP_COUNT:
			return word_size(wording);
		case OP_PATTERN:
			return psprintf("%s does not match the pattern %s",
							name_value(wording), name_operand(wording, ""));
		case OP_FORMAT:
			return word_format(wording);
		case OP_CONTENT:
			return word_content(wording);
		case OP_REQUIRED:
			return word_some_required(wording);
		case OP_PATTERN_REQUIRED:
			return psprintf(
				"a property that matches the pattern %s is required",
				json_excerpt(step->value));
		case OP_DEEP_REQUIRED:
			return psprintf("the required value at %s is missing",
							json_excerpt(step->value));
		case OP_UNIQUE_ITEMS:
			return psprintf("items %d and %d are equal, but must be unique",
							pair[0], pair[1]);
		case OP_UNIQUE_PROPERTY:
			return psprintf(
				"items %d and %d have the same %s, which must be unique",
				pair[0], pair[1], json_excerpt(step->value));
		case OP_CONTAINS:
			return word_contains(wording);
		case OP_NOT:
			return word_negation(wording);
		case OP_SELECT:
			return psprintf(
				"the value at %s selects a case, so it must not be an object or an array",
				name_pointer(step));
		case OP_ANY_OF:
		case OP_ONE_OF:
			return psprintf("%s matches none of the alternatives",
							name_value(wording));

			/* These are never a cause themselves: see has_own_fault(). */
		case OP_DATA:
		case OP_PROPERTIES:
		case OP_PATTERN_PROPERTIES:
		case OP_OTHER_PROPERTIES:
		case OP_PROPERTY_NAMES:
		case OP_TUPLE:
		case OP_ITEMS:
		case OP_UNEVALUATED:
		case OP_REF:
		case OP_ALL_OF:
		case OP_IF:
		case OP_DEPENDENT:
		case ANY_NOTE:
		case ANY_FUSED:
			break;
	}
	unexpected_opcode(step->op);
}

static char *
word_fault(Wording *wording)
{
	const Cause *cause = wording->cause;

	switch (cause->fault)
	{
		case FAULT_PLAIN:
			return word_step(wording);
		case FAULT_MISSING:
			return word_missing(wording);
		case FAULT_PROHIBITED:
			return word_unwanted(cause->property);
		case FAULT_AMBIGUOUS:
			return word_ambiguity(cause, wording->disclosure,
								  name_value(wording));
		case FAULT_TIED:
			return word_tie(cause, wording->disclosure, name_value(wording));
		case FAULT_NO_OPERAND:
			return psprintf("%s must equal the value at %s, which is missing",
							name_value(wording), wording->pointer);
		case FAULT_BAD_OPERAND:
			return psprintf("the value %s cannot serve as \"%s\"",
							name_operand(wording, ""), cause_keyword(cause));
		case FAULT_UNEXPLAINED:
			return pstrdup(
				"the value does not match, but is too deep or too costly to explain in full");
	}
	pg_unreachable();
}

/* Is the cause's value a key, by a "propertyNames" from "depth" down? */
bool
is_about_key(const Cause *cause, int depth)
{
	Hop hop = last_hop(cause);

	while (hop_up(&hop) && hop.depth >= depth)
	{
		if (!OP_IS_IN_PLACE(hop.step->op))
			return hop.step->op == OP_PROPERTY_NAMES;
	}
	return false;
}

static char *
word_by_keyword(const Cause *cause, Disclosure disclosure, int depth)
{
	Wording wording = {
		cause,
		cause->step,
		cause->place->value,
		disclosure,
		disclosure == SHOW_VALUES || is_about_key(cause, 0),
		disclosure == SHOW_VALUES || cause->reference == NULL,
		cause->reference != NULL ? name_pointer(cause->reference) : "",
		cause->choices};
	char *message = word_fault(&wording);
	char *others = take_choices(&wording, NULL);

	if (others != NULL)
		message = psprintf("%s, and is not %s", message, others);
	return psprintf("%s%s%s",
					is_about_key(cause, depth) && cause->step->op != OP_FAIL ?
						"invalid property name: " :
						"",
					message, word_conditions(cause, disclosure, depth));
}

/*
 * The message for a cause that may be quoted inside another.  Conditions above
 * "depth" on its route are left out, since the outer message has them.
 */
char *
word_cause(const Cause *cause, Disclosure disclosure, int depth)
{
	char *own = word_error_message(cause, disclosure);

	return own != NULL ? own : word_by_keyword(cause, disclosure, depth);
}

/* It does not say where the value is: see cause_instance_location(). */
char *
cause_message(const Cause *cause, Disclosure disclosure)
{
	return word_cause(cause, disclosure, 0);
}
