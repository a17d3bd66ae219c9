/*
 * compound.c
 *		Messages for causes that describe subschemas, or contain other causes.
 *
 * message.c's rule for HIDE_VALUES holds here too.  Saying that a value matches
 * {"const": 7} would reveal it, so such a subschema is not described.
 */
#include "postgres.h"

#include "json/print.h"
#include "report/block_names.h"
#include "report/demands.h"
#include "report/describe.h"
#include "report/phrases.h"
#include "report/wording.h"

#define MAX_ALTERNATIVES_SHOWN 5
#define MAX_INNER_CAUSES_SHOWN 3

/* Is its message free of $data, "invalid property name" and "(when ...)"? */
static bool
has_no_qualifiers(const Cause *cause, int depth)
{
	return cause->reference == NULL && !is_about_key(cause, depth) &&
		   list_conditions(cause, depth) == NIL;
}

/*
 * Is its message just that of its keyword, with no condition or errorMessage
 * from "depth" down?  Only then may it be merged with others.
 */
bool
has_plain_message(const Cause *cause, int depth)
{
	return has_no_qualifiers(cause, depth) &&
		   !has_error_message_below(cause, depth);
}

/* Causes within another, each with its location unless that is "place". */
static char *
word_inner_causes(const List *causes, const Place *place, int depth,
				  Disclosure disclosure)
{
	List *phrases = NIL;

	for (int i = 0; i < Min(list_length(causes), MAX_INNER_CAUSES_SHOWN); i++)
	{
		const Cause *cause = list_nth(causes, i);
		char *message = word_cause(cause, disclosure, depth);

		if (!is_same_place(cause->place, place))
			message = psprintf("%s: %s",
							   phrase_location(cause_instance_location(cause)),
							   message);
		phrases = add_new_phrase(phrases, message);
	}
	if (list_length(causes) > MAX_INNER_CAUSES_SHOWN)
		phrases = lappend(phrases, pstrdup("..."));
	return join_with(phrases, "; ");
}

/*
 * Do all the causes in a tie have this fault, and the tie's own opcode and
 * place?  Then one sentence can sum them up.  "allows_several" permits more
 * than one cause in an alternative.
 */
static bool
is_uniform(const Cause *tie, Fault fault, bool allows_several)
{
	ListCell *alternative;
	ListCell *cell;

	foreach(alternative, tie->alternatives)
	{
		if (!allows_several && list_length(lfirst(alternative)) > 1)
			return false;
		foreach(cell, (List *) lfirst(alternative))
		{
			const Cause *cause = lfirst(cell);

			if (cause->fault != fault || cause->step->op != tie->step->op ||
				cause->choices != NIL ||
				(fault == FAULT_MISSING && !is_plain_required(cause->step)) ||
				!is_same_place(cause->place, tie->place) ||
				!has_no_qualifiers(cause, tie->union_depth))
				return false;
		}
	}
	return tie->count == 0;
}

/* The missing property of each cause, or else its operand. */
static JsonSet *
gather_operands(const List *causes)
{
	JsonSet *set = json_set_create(list_length(causes));
	ListCell *cell;

	foreach(cell, causes)
	{
		const Cause *cause = lfirst(cell);

		json_set_add(set, cause->fault == FAULT_MISSING ? cause->property :
														  cause->step->value);
	}
	return set;
}

static JsonSet *
gather_tied_operands(const Cause *tie)
{
	List *causes = NIL;
	ListCell *cell;

	foreach(cell, tie->alternatives)
		causes = list_concat(causes, lfirst(cell));
	return gather_operands(causes);
}

/* If each tied branch lacks just one property, those names.  Else NULL. */
JsonSet *
find_tied_names(const Cause *cause)
{
	return is_uniform(cause, FAULT_MISSING, false) ?
			   gather_tied_operands(cause) :
			   NULL;
}

/* Has any cause in the tie an errorMessage, which a summary would lose? */
static bool
holds_error_message(const Cause *tie)
{
	ListCell *alternative;
	ListCell *cell;

	foreach(alternative, tie->alternatives)
	{
		foreach(cell, (List *) lfirst(alternative))
		{
			if (has_error_message(lfirst(cell)))
				return true;
		}
	}
	return false;
}

char *
word_tie(const Cause *cause, Disclosure disclosure, const char *subject)
{
	bool may_sum_up = !holds_error_message(cause);
	const JsonSet *names = may_sum_up ? find_tied_names(cause) : NULL;
	bool is_missing = may_sum_up && is_uniform(cause, FAULT_MISSING, true);
	int count = list_length(cause->alternatives);
	int64 unshown = Max(count - MAX_ALTERNATIVES_SHOWN, 0) + cause->count;
	Opcode op = cause->step->op;
	List *phrases = NIL;

	if (names != NULL)
		return psprintf("one of the properties %s is required",
						phrase_names(names, "or"));
	if (may_sum_up && (op == OP_PATTERN || op == OP_FORMAT) &&
		is_uniform(cause, FAULT_PLAIN, false))
		return psprintf("%s does not match the %s %s", subject,
						op == OP_PATTERN ? "pattern" : "format",
						phrase_names(gather_tied_operands(cause), "or"));

	for (int i = 0; i < Min(count, MAX_ALTERNATIVES_SHOWN); i++)
	{
		const List *causes = list_nth(cause->alternatives, i);

		phrases = lappend(
			phrases,
			psprintf("(%s)",
					 is_missing ?
						 phrase_names(gather_operands(causes), "and") :
						 word_inner_causes(causes, cause->place,
										   cause->union_depth, disclosure)));
	}
	if (unshown > 0)
		phrases = lappend(phrases, psprintf(INT64_FORMAT " more", unshown));
	return psprintf(is_missing ?
						"one of these sets of properties is required: %s" :
						"one of these must be fixed: %s",
					join_phrases(phrases, "or"));
}

typedef struct NameSearch
{
	const CodeBlock *other;
	JsonValue found;
} NameSearch;

static bool
is_name_of_one_branch(const Instruction *step, void *state)
{
	NameSearch *search = state;

	for (int i = 0; is_plain_required(step) &&
					i < Min(step->required.names->count, MAX_VALUES_LISTED);
		 i++)
	{
		JsonValue name = step->required.names->members[i];

		if (find_demand(NULL, search->other,
						(Demand){DEMAND_PRESENCE, name, NULL}) == NULL)
		{
			search->found = name;
			return true;
		}
	}
	return false;
}

/* For each of two matching branches, a property that it alone requires. */
JsonSet *
find_clashing_names(const Cause *cause)
{
	CodeBlock *const *blocks = cause->step->blocks;
	JsonSet *names = json_set_create(2);

	for (int i = 0; i < 2 && cause->place->value.kind == KIND_OBJECT; i++)
	{
		NameSearch search = {blocks[cause->pair[1 - i]], JSON_ABSENT};

		search_steps(blocks[cause->pair[i]], is_name_of_one_branch, &search);
		if (json_is_present(search.found))
			json_set_add(names, search.found);
	}
	return names->count == 2 ? names : NULL;
}

/* A branch that the value matches, by its number and what it asks for. */
static char *
phrase_match(const Cause *cause, int index, Disclosure disclosure)
{
	const CodeBlock *block = cause->step->blocks[index];
	JsonValue name = find_block_name(block);
	Description wanted;

	if (json_is_present(name))
		return psprintf("%d (%s)", index, phrase_block_name(name));
	wanted = describe_block(block, cause->place->value);
	if (wanted.clauses == NIL)
		return psprintf("%d (anything)", index);
	if (disclosure == SHOW_VALUES ||
		(wanted.tests_only_presence && wanted.properties->count > 0))
		return psprintf("%d (%s)", index, phrase_statement(&wanted, "it"));
	return psprintf("%d (by %s)", index,
					wanted.properties->count > 0 ?
						phrase_names(wanted.properties, "and") :
						phrase_keywords(block));
}

/* For a oneOf that two branches match. */
char *
word_ambiguity(const Cause *cause, Disclosure disclosure, const char *subject)
{
	JsonValue first = find_block_name(cause->step->blocks[cause->pair[0]]);
	JsonValue second = find_block_name(cause->step->blocks[cause->pair[1]]);
	const JsonSet *names = find_clashing_names(cause);

	if (json_is_present(first) && json_is_present(second) &&
		strcmp(phrase_block_name(first), phrase_block_name(second)) != 0)
		return psprintf("%s matches both %s and %s, but must match only one",
						subject, phrase_block_name(first),
						phrase_block_name(second));
	if (names != NULL)
		return psprintf(
			"properties %s belong to different alternatives, but only one may match",
			phrase_names(names, "and"));
	return psprintf(
		"%s matches alternatives %s and %s, but must match only one", subject,
		phrase_match(cause, cause->pair[0], disclosure),
		phrase_match(cause, cause->pair[1], disclosure));
}

/*
 * What a "contains" looks for, to follow the word "item".  If the description
 * is incomplete, two of them could read the same, so the location is added.
 */
char *
word_wanted_item(const Cause *cause)
{
	const CodeBlock *block = cause->step->blocks[0];
	Description wanted = describe_block(block, JSON_ABSENT);
	JsonValue name = find_block_name(block);
	List *notes = NIL;

	if (json_is_present(name))
		notes = lappend(notes, phrase_block_name(name));
	if (wanted.is_partial)
	{
		Cause contains = *cause;

		contains.keyword = cause->step->trail;
		notes = lappend(
			notes, psprintf("see %s", phrase_location(
										  cause_keyword_location(&contains))));
	}
	if (notes == NIL)
		return phrase_qualifier(&wanted);
	return psprintf("%s (%s)", phrase_qualifier(&wanted),
					join_with(notes, ", "));
}

/* To end a message about "contains" with, or "". */
char *
word_nearest_item(const Cause *cause, Disclosure disclosure)
{
	Place item = {cause->place, {.index = cause->pair[0]}, JSON_ABSENT};

	if (cause->nearest == NIL)
		return pstrdup("");
	return psprintf("; the nearest is item %d (%s)", cause->pair[0],
					word_inner_causes(cause->nearest, &item,
									  route_depth(cause->route) + 1,
									  disclosure));
}
