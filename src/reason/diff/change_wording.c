/*
 * change_wording.c
 *		An aspect that changed, in the terms of the schema's author.
 */
#include "postgres.h"

#include "json/print.h"
#include "json/unicode.h"
#include "reason/diff/pairing.h"
#include "report/block_names.h"
#include "report/phrases.h"

/* Of two long values, how much is shown before and after they first differ. */
#define LEADING_BYTES 16
#define TRAILING_BYTES 48
#define COMPARED_BYTES 65536

static const char *
now_or_no_longer(bool is_now)
{
	return is_now ? "now" : "no longer";
}

/* Either value is NULL if that version has none. */
static char *
word_replacement(const char *subject, const char *verb, const char *old,
				 const char *new)
{
	if (old == NULL)
		return psprintf("%s is now %s", subject, new);
	if (new == NULL)
		return psprintf("%s is no longer %s", subject, old);
	if (strcmp(old, new) == 0)
		return psprintf("%s has changed", subject);
	return psprintf("%s %s from %s to %s", subject, verb, old, new);
}

/* Of two long values, as in: from ...d{4}$" to ...d{4}( x\d+)?$". */
static char *
word_long_replacement(const char *subject, JsonValue old, JsonValue new)
{
	StringInfo texts[2] = {makeStringInfo(), makeStringInfo()};
	char *parts[2];
	int same = 0;
	int start;

	for_each_version(version)
	{
		StringInfo text = texts[version];

		json_append_compact(text, version == OLD_VERSION ? old : new,
							COMPARED_BYTES);
		text->len = json_clip_length(text->data, text->len, COMPARED_BYTES);
	}
	while (same < Min(texts[0]->len, texts[1]->len) &&
		   texts[0]->data[same] == texts[1]->data[same])
		same++;
	start =
		json_clip_length(texts[0]->data, same, Max(same - LEADING_BYTES, 0));
	for_each_version(version)
	{
		const char *rest = texts[version]->data + start;
		int length = texts[version]->len - start;
		int shown =
			json_clip_length(rest, length, LEADING_BYTES + TRAILING_BYTES);

		parts[version] = psprintf("%s%.*s%s", start > 0 ? "..." : "", shown,
								  rest, shown < length ? "..." : "");
	}
	return word_replacement(subject, "changed", parts[0], parts[1]);
}

static bool
are_long(JsonValue old, JsonValue new)
{
	return json_is_present(old) && json_is_present(new) &&
		   !(json_excerpt_is_whole(old) && json_excerpt_is_whole(new)) &&
		   !json_equal(old, new);
}

static const Instruction *
find_side_list(const Side *side)
{
	ListCell *cell;

	foreach(cell, side->steps)
	{
		const Instruction *step = ((Spot *) lfirst(cell))->step;

		if (lists_values(step))
			return step;
	}
	return NULL;
}

/* The listed values that the aspect refuses.  NULL if there is no such list. */
static char *
word_listed_values(const Aspect *aspect, Version refuser)
{
	const Side *accepter = &aspect->owner->sides[other_version(refuser)];
	const Instruction *list = find_side_list(accepter);
	Prover *prover = accepter->meanings->prover;
	int count = 0;
	const JsonValue *values = list != NULL ? listed_values(list, &count) : NULL;
	JsonSet *refused = json_set_create(count);

	for (int i = 0; i < count; i++)
	{
		if (judge(prover, aspect->faults[refuser], values[i]) == IS_TRUE &&
			judge(prover, accepter->claim, values[i]) != IS_FALSE)
			json_set_add(refused, values[i]);
	}
	if (refused->count == 0)
		return NULL;
	return psprintf("%s %s %s allowed", phrase_names(refused, "and"),
					refused->count == 1 ? "is" : "are",
					now_or_no_longer(refuser == OLD_VERSION));
}

/* In a union, the "type" that allows numbers may be in any branch. */
static IntegerRule
find_branch_integers(const Side *side)
{
	IntegerRule rule = NO_INTEGER_RULE;
	ListCell *cell;

	foreach(cell, side->nearby)
	{
		const CodeBlock *block = lfirst(cell);

		for (int i = 0; i < block->nsteps; i++)
		{
			const Instruction *step = block->steps[i];

			if (step->op == OP_TYPE && (step->type.kinds & NUMBERS))
				return NO_INTEGER_RULE;
			if (step->op == OP_TYPE)
				rule = Max(rule, step->type.integers);
		}
	}
	return rule;
}

/* As in "string or null". */
static char *
name_side_type(const Side *side)
{
	Instruction type = {.op = OP_TYPE, .type.kinds = side->kinds};
	IntegerRule integers = find_branch_integers(side);
	ListCell *cell;

	foreach(cell, side->steps)
	{
		const Instruction *step = ((Spot *) lfirst(cell))->step;

		if (step->op == OP_TYPE && (step->type.kinds & NUMBERS) == 0)
			integers = step->type.integers;
	}
	if (integers != NO_INTEGER_RULE && (side->kinds & NUMBERS) &&
		side->kinds != ALL_KINDS)
	{
		type.type.kinds &= ~NUMBERS;
		type.type.integers = integers;
	}
	if (type.type.kinds == ALL_KINDS)
		return pstrdup("any");
	return join_phrases(name_types(list_make1(&type)), "or");
}

static char *
word_type_change(const Aspect *aspect, Version refuser)
{
	const Side *sides = aspect->owner->sides;
	int lost = sides[other_version(refuser)].kinds & ~sides[refuser].kinds;
	char *values = word_listed_values(aspect, refuser);
	char *old;
	char *new;

	if (sides[refuser].kinds == 0)
		return psprintf("a value is %s allowed here",
						now_or_no_longer(refuser == OLD_VERSION));
	if (values != NULL)
		return values;
	if (lost == NULLS || lost == KIND_BIT(KIND_TRUE) ||
		lost == KIND_BIT(KIND_FALSE))
		return psprintf("%s is %s allowed",
						lost == NULLS				? "null" :
						lost == KIND_BIT(KIND_TRUE) ? "true" :
													  "false",
						now_or_no_longer(refuser == OLD_VERSION));
	old = name_side_type(&sides[OLD_VERSION]);
	new = name_side_type(&sides[NEW_VERSION]);
	if (old != NULL && new != NULL && strcmp(old, new) == 0)
		return psprintf("a number such as 1.0 is %s an integer",
						now_or_no_longer(refuser == OLD_VERSION));
	return word_replacement("the type", "changed", old, new);
}

static bool
is_limit(const Instruction *step)
{
	return step->op == OP_MINIMUM || step->op == OP_MAXIMUM ||
		   step->op == OP_LENGTH || step->op == OP_COUNT;
}

/* What a rule is called.  Limits go by one name, whatever the dialect. */
static char *
name_rule(const Spot *spot)
{
	const Instruction *step = spot->step;
	const char *end = step->op == OP_MINIMUM ? "minimum" : "maximum";

	if (step->op == OP_PATTERN || step->op == OP_FORMAT)
		return pstrdup(step->op == OP_PATTERN ? "the pattern" : "the format");
	if (step->op == OP_DEPENDENT)
		return psprintf("the rule for %s", json_excerpt(step->value));
	if (step->op == OP_DISPATCH)
		return pstrdup("the discriminator");
	if (!is_limit(step))
		return json_excerpt(json_trail_key(spot->trail));
	if (step->op == OP_MINIMUM || step->op == OP_MAXIMUM)
		return psprintf("the %s", end);
	end = step->size.max == PG_INT64_MAX						 ? "minimum " :
		  step->size.min == step->size.max && step->size.min > 0 ? "" :
																   "maximum ";
	if (step->op == OP_LENGTH)
		return psprintf("the %slength", end);
	return psprintf("the %snumber of %s", end, size_nouns(step->kinds)[1]);
}

static char *
name_rule_value(const Instruction *step)
{
	bool is_bound =
		step != NULL && (step->op == OP_MINIMUM || step->op == OP_MAXIMUM);

	if (step == NULL)
		return NULL;
	if (step->op == OP_DEPENDENT)
		return json_excerpt(step->blocks[0]->source->schema);
	if (step->op == OP_CONTAINS && step->contains.matches.max < PG_INT64_MAX)
		return psprintf("%s (" INT64_FORMAT " to " INT64_FORMAT " items)",
						json_excerpt(step->value), step->contains.matches.min,
						step->contains.matches.max);
	if (step->op == OP_CONTAINS && step->contains.matches.min != 1)
		return psprintf("%s (at least " INT64_FORMAT " items)",
						json_excerpt(step->value), step->contains.matches.min);
	return psprintf("%s%s", json_excerpt(step->value),
					is_bound && step->is_exclusive ? " (exclusive)" : "");
}

static char *
word_rule_change(const Aspect *aspect, Version refuser)
{
	const Instruction *old = aspect->spots[OLD_VERSION].step;
	const Instruction *new = aspect->spots[NEW_VERSION].step;
	const Spot *spot = &aspect->spots[new != NULL ? NEW_VERSION : OLD_VERSION];
	const Instruction *step = spot->step;
	char *values = NULL;
	int order = 0;

	if (json_is_present(aspect->name))
		return psprintf(
			"%s is %s required%s", json_excerpt(aspect->name),
			now_or_no_longer(new != NULL),
			json_is_present(step->value) ?
				psprintf(" when %s is present", json_excerpt(step->value)) :
				"");
	if (lists_values(step))
		values = word_listed_values(aspect, refuser);
	if (values != NULL)
		return values;
	if (lists_values(step) && (!old || !new))
		return psprintf("the value is %s limited to %s",
						now_or_no_longer(new != NULL),
						phrase_choices(list_make1((void *) step)));
	if (step->op == OP_UNIQUE_ITEMS)
		return psprintf("items %s be unique",
						new != NULL ? "must now" : "need no longer");
	if (step->op == OP_FORMAT && (!old || !new))
		return psprintf("the format %s is %s checked",
						json_excerpt(step->value),
						now_or_no_longer(new != NULL));
	if (step->op == OP_IF && (!old || !new))
		return psprintf("the rule with \"if\": %s was %s",
						json_excerpt(step->value),
						new != NULL ? "added" : "removed");
	if (old && new && (old->op == OP_DISPATCH) != (new->op == OP_DISPATCH))
		return psprintf(
			"the discriminator %s was %s",
			json_excerpt((new->op == OP_DISPATCH ? new : old)->value),
			new->op == OP_DISPATCH ? "added" : "removed");
	if (aspect->is_last_resort && old && new &&
		aspect->spots[refuser].step->op == OP_ONE_OF)
		return psprintf(
			"some values %s match more than one alternative of \"oneOf\"",
			now_or_no_longer(refuser == NEW_VERSION));
	if (OP_IS_APPLICATOR(step->op) && (!old || !new) &&
		step->value.kind != KIND_FALSE)
		return psprintf("%s was %s", name_rule(spot),
						new != NULL ? "added" : "removed");
	if (old && new && !is_limit(step) && are_long(old->value, new->value))
		return word_long_replacement(name_rule(spot), old->value, new->value);

	if (old && new &&is_limit(step) &&
		old->value.kind == KIND_NUMBER &&new->value.kind == KIND_NUMBER)
		order = json_compare_numbers(old->value, new->value);
	return word_replacement(name_rule(spot),
							order > 0 ? "fell" :
							order < 0 ? "rose" :
										"changed",
							name_rule_value(old), name_rule_value(new));
}

static char *
word_annotation_change(const Aspect *aspect)
{
	char *name = json_cstring(aspect->name);
	JsonValue values[2] = {JSON_ABSENT, JSON_ABSENT};
	char *excerpts[2] = {NULL, NULL};

	for_each_version(version)
	{
		const CodeBlock *block = aspect->spots[version].block;

		if (block == NULL)
			continue;
		values[version] = json_field(block->source->schema, name);
		excerpts[version] = json_excerpt(values[version]);
	}
	if (strcmp(name, "deprecated") == 0)
		return psprintf("%s is %s deprecated",
						aspect->owner->outer != NULL ? "one alternative" : "it",
						now_or_no_longer(excerpts[NEW_VERSION] != NULL));
	name = psprintf("the %s", name);
	if (are_long(values[0], values[1]))
		return word_long_replacement(name, values[0], values[1]);
	return word_replacement(name, "changed", excerpts[0], excerpts[1]);
}

static char *
word_property_change(const Aspect *aspect, bool is_added)
{
	char *name = json_excerpt(aspect->name);

	if (!json_is_present(aspect->other_name))
		return psprintf("%s was %s", name, is_added ? "added" : "removed");
	return psprintf(is_added ? "%s was added, likely a rename of %s" :
							   "%s was removed, likely a rename to %s",
					name, json_excerpt(aspect->other_name));
}

static char *
word_branch_change(const Aspect *aspect, bool is_added)
{
	const CodeBlock *block = aspect->spots[is_added].block;
	JsonValue name = find_block_name(block);
	const JsonTrail *trail = block->source->trail;
	const char *verb = is_added ? "added" : "removed";
	JsonValue schema = block->source->schema;
	JsonValue constant = json_field(schema, "const");

	if (trail != NULL && (json_is_string(json_trail_key(trail), "then") ||
						  json_is_string(json_trail_key(trail), "else")))
		return psprintf("\"%.*s\": %s was %s", trail->length, trail->key,
						json_excerpt(schema), verb);
	if (aspect->tag != NULL)
		return psprintf("the alternative with %s was %s", aspect->tag, verb);
	return psprintf("the alternative %s was %s",
					json_is_present(constant) ? json_excerpt(constant) :
					json_is_present(name)	  ? phrase_block_name(name) :
												json_excerpt(schema),
					verb);
}

/*
 * For an aspect that leads no further.  A change that breaks both ways may read
 * differently in each.  For use within an attempt.
 */
char *
word_change(const Aspect *aspect, Version refuser)
{
	bool is_added = aspect->spots[NEW_VERSION].block != NULL;
	const char *allowed = now_or_no_longer(refuser == OLD_VERSION);

	switch (aspect->kind)
	{
		case ASPECT_TYPE:
			return word_type_change(aspect, refuser);
		case ASPECT_RULE:
			return word_rule_change(aspect, refuser);
		case ASPECT_ANNOTATION:
			return word_annotation_change(aspect);
		case ASPECT_PROPERTY:
			return word_property_change(aspect, is_added);
		case ASPECT_MEMBERS:
			if (!json_is_present(aspect->name))
				return psprintf("other properties are %s allowed", allowed);
			return psprintf("properties that match %s are %s allowed",
							json_excerpt(aspect->name), allowed);
		case ASPECT_ITEMS:
			if (aspect->items.min == aspect->items.max)
				return psprintf("item " INT64_FORMAT " is %s allowed",
								aspect->items.min, allowed);
			if (aspect->items.min == 0)
				return psprintf("items are %s allowed", allowed);
			return psprintf("items after the first " INT64_FORMAT
							" are %s allowed",
							aspect->items.min, allowed);
		case ASPECT_BRANCH:
			return word_branch_change(aspect, is_added);
	}
	pg_unreachable();
}
