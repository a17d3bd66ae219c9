/*
 * conditions.c
 *		The "if" or the dependency that made a failing keyword apply.
 *
 * The suffix (when "country" is "US") reveals a value of the instance.  So
 * under HIDE_VALUES it becomes (as the condition on "country" is met).  A
 * condition that only tests whether properties are present is given in full.
 */
#include "postgres.h"

#include "json/print.h"
#include "report/describe.h"
#include "report/phrases.h"
#include "report/wording.h"

#define MAX_CONDITIONS 3

static bool
is_condition(const Cause *cause, const Hop *hop)
{
	if (hop->below == NULL)
		return false;
	if (hop->step->op == OP_IF)
		return hop->step->blocks[IF_BRANCH]->source->schema.kind == KIND_OBJECT;

	/* Avoid: property "a" is not allowed (when "a" is present). */
	return hop->step->op == OP_DEPENDENT &&
		   cause_unwanted_key(cause).data != hop->step->value.data;
}

/* False for an "else". */
bool
is_condition_met(const Hop *condition)
{
	return condition->step->op != OP_IF ||
		   condition->below == condition->step->blocks[THEN_BRANCH];
}

/*
 * The Hops of the innermost few conditions, no nearer the root than "depth". In
 * "if A ... else if B then X", a cause in X mentions B, but not "unless A".
 */
List *
list_conditions(const Cause *cause, int depth)
{
	List *conditions = NIL;
	bool has_met = false;
	Hop hop = last_hop(cause);

	do
	{
		if (hop.depth < depth)
			break;
		if (!is_condition(cause, &hop) || (has_met && !is_condition_met(&hop)))
			continue;
		has_met |= is_condition_met(&hop);
		conditions =
			lappend(conditions, memcpy(palloc(sizeof(Hop)), &hop, sizeof(Hop)));
	} while (list_length(conditions) < MAX_CONDITIONS && hop_up(&hop));
	return conditions;
}

/* NULL if the condition asks for nothing. */
static char *
word_condition(const Cause *cause, const Hop *hop, Disclosure disclosure)
{
	bool is_met = is_condition_met(hop);
	const char *subject = "the value";
	Description test;

	if (hop->step->op == OP_DEPENDENT)
		return psprintf("when %s is present", json_excerpt(hop->step->value));

	test = describe_block(hop->step->blocks[IF_BRANCH],
						  is_met ? hop->place->value : JSON_ABSENT);
	if (test.clauses == NIL)
		return NULL;
	if (hop->place != cause->place)
		subject =
			hop->place->value.kind == KIND_ARRAY ? "the array" : "the object";
	if (disclosure == SHOW_VALUES ||
		(test.tests_only_presence && test.properties->count > 0))
		return psprintf("%s %s", is_met ? "when" : "unless",
						phrase_statement(&test, subject));
	return psprintf("as the condition on %s is %s",
					test.properties->count > 0 ?
						phrase_names(test.properties, "and") :
						subject,
					is_met ? "met" : "not met");
}

/* To end a message with, as in " (when "card" is present)", or "". */
char *
word_conditions(const Cause *cause, Disclosure disclosure, int depth)
{
	List *conditions = list_conditions(cause, depth);
	List *phrases = NIL;

	for (int i = list_length(conditions) - 1; i >= 0; i--)
		phrases = add_new_phrase(
			phrases,
			word_condition(cause, list_nth(conditions, i), disclosure));
	if (phrases == NIL)
		return pstrdup("");
	return psprintf(" (%s)", join_with(phrases, ", "));
}
