/*
 * paired_rules.c
 *		Pairing each keyword with its counterpart in the other version.
 *
 * Keywords that say the same cancel out, wherever in an allOf they stand.  What
 * is left is paired by family, so that "maximum": 9 meets "exclusiveMaximum": 5
 * and "const" meets "enum".  A keyword with no counterpart came or went.
 */
#include "postgres.h"

#include "reason/diff/pairing.h"

#define NO_FAMILY (-1)

typedef struct Rule
{
	Spot spot;
	JsonValue name; /* for "required", the one that this rule is about */
	Claim claim;
	int family;
	Claim subject;	/* tells apart the rules of a family, as by an "if" */
	List *branches; /* of a union: their Claims */
	bool is_paired;
} Rule;

/* From the best match to the worst. */
typedef enum RuleMatch
{
	SAME_CLAIM,
	SHARED_BRANCH,
	SAME_SUBJECT,
	SAME_FAMILY,
	NO_MATCH
} RuleMatch;

/* NO_FAMILY for a step that another kind of aspect covers. */
static int
find_family(const Instruction *step)
{
	switch ((Opcode) step->op)
	{
		case OP_FAIL:
		case OP_TYPE:
		case OP_PROPERTIES:
		case OP_PATTERN_PROPERTIES:
		case OP_OTHER_PROPERTIES:
		case OP_TUPLE:
		case OP_ITEMS:
		case OP_REF:
		case OP_ALL_OF:
			return NO_FAMILY;
		case OP_CONST:
		case OP_ENUM:
			return OP_ENUM;
		case OP_ANY_OF:
		case OP_ONE_OF:
		case OP_DISPATCH:
			return OP_ANY_OF;
		case OP_LENGTH:
		case OP_COUNT:
			return step->op + NUM_OPCODES * (2 * step->kinds +
											 (step->size.max == PG_INT64_MAX));
		case OP_UNEVALUATED:
			return step->op + NUM_OPCODES * step->kinds;
		case OP_DATA:
			return step->op + NUM_OPCODES * step->data.model->op;
		case OP_EXCEPT:
		case OP_MINIMUM:
		case OP_MAXIMUM:
		case OP_MULTIPLE_OF:
		case OP_PATTERN:
		case OP_FORMAT:
		case OP_CONTENT:
		case OP_REQUIRED:
		case OP_PATTERN_REQUIRED:
		case OP_DEEP_REQUIRED:
		case OP_UNIQUE_ITEMS:
		case OP_UNIQUE_PROPERTY:
		case OP_PROPERTY_NAMES:
		case OP_CONTAINS:
		case OP_NOT:
		case OP_IF:
		case OP_DEPENDENT:
		case OP_SELECT:
			return step->op;
		case ANY_NOTE:
		case ANY_FUSED:
			break;
	}
	unexpected_opcode(step->op);
}

/* A rule for each name.  Its claim is its subject, so it pairs with no other.
 */
static List *
list_required_rules(Prover *prover, Rule rule)
{
	const Instruction *step = rule.spot.step;
	List *rules = NIL;

	for (int i = 0; i < step->required.names->count; i++)
	{
		rule.name = step->required.names->members[i];
		rule.claim = has_property(prover, rule.name);
		if (json_is_present(step->value))
			rule.claim = either_of(prover, rule.claim,
								   negate(has_property(prover, step->value)));
		rule.subject = rule.claim = if_kind(prover, OBJECTS, rule.claim);
		rules = lappend(rules, keep(prover, &rule, sizeof(Rule)));
	}
	return rules;
}

/* If the sides say the same, only steps with subschemas have more to tell. */
static List *
list_rules(Prover *prover, const Pairing *pairing, Version version)
{
	const Side *side = &pairing->sides[version];
	List *rules = NIL;
	ListCell *cell;

	foreach(cell, side->steps)
	{
		Rule rule = {.spot = *(Spot *) lfirst(cell), .subject = ALWAYS};
		const Instruction *step = rule.spot.step;

		rule.family = find_family(step);
		if (rule.family == NO_FAMILY ||
			((step->kinds & shared_kinds(pairing)) == 0 &&
			 !(is_union(step) && step->kinds == ALL_KINDS)) ||
			!(sides_differ(pairing) || OP_IS_IN_PLACE(step->op)))
			continue;
		if (step->op == OP_REQUIRED && requires_all(step))
		{
			rules = list_concat(rules, list_required_rules(prover, rule));
			continue;
		}
		rule.claim = step_claim(side->meanings, step);
		if (step->op == OP_IF)
			rule.subject = block_claim(side->meanings, step->blocks[IF_BRANCH]);
		else if (step->op == OP_DEPENDENT || step->op == OP_DISPATCH)
			rule.subject = has_property(prover, step->value);
		for (int i = 0; is_union(step) && i < step->nblocks; i++)
			rule.branches = lappend_int(
				rule.branches, block_claim(side->meanings, step->blocks[i]));
		rules = lappend(rules, keep(prover, &rule, sizeof(Rule)));
	}
	return rules;
}

static RuleMatch
match_rules(Prover *prover, const Rule *old, const Rule *new)
{
	ListCell *cell;

	if (old->family != new->family)
		return NO_MATCH;
	if (old->subject != new->subject)
		return old->family == OP_IF || old->family == OP_ANY_OF ? SAME_FAMILY :
																  NO_MATCH;
	if (old->claim == new->claim)
		return SAME_CLAIM;
	foreach(cell, old->branches)
	{
		spend(prover, 1 + list_length(new->branches) / 64);
		if (list_member_int(new->branches, lfirst_int(cell)))
			return SHARED_BRANCH;
	}
	return SAME_SUBJECT;
}

/* Either rule may be NULL.  An enum or union that comes or goes takes its types
 * along. */
static Aspect *
add_rule_aspect(Pairer *pairer, Pairing *pairing, Rule *const rules[2])
{
	Aspect *aspect = add_aspect(pairer, pairing, ASPECT_RULE);
	int kinds = shared_kinds(pairing);

	for_each_version(version)
	{
		const Rule *rule = rules[version];

		if (rule == NULL)
			continue;
		if (kinds != 0 && rules[other_version(version)] == NULL &&
			(rule->family == OP_ENUM || rule->family == OP_ANY_OF))
			kinds = ALL_KINDS;
		aspect->spots[version] = rule->spot;
		aspect->name = rule->name;
		aspect->faults[version] =
			negate(if_kind(pairer->prover, kinds, rule->claim));
		aspect->is_last_resort = rule->spot.step->op == OP_UNEVALUATED;
	}
	return aspect;
}

static void
join_rules(Pairer *pairer, Pairing *pairing, Rule *old, Rule *new)
{
	const Instruction *steps[2] = {old->spot.step, new->spot.step};
	bool has_branches =
		OP_IS_IN_PLACE(steps[0]->op) && steps[0]->op != OP_NOT &&
		(old->subject == new->subject || steps[0]->op != steps[1]->op);

	old->is_paired = new->is_paired = true;
	if (has_branches)
		pair_branches(pairer, pairing, steps);
	if (old->claim != new->claim)
		add_rule_aspect(pairer, pairing, (Rule *[]){old, new})
			->is_last_resort |= has_branches;
}

void
pair_rules(Pairer *pairer, Pairing *pairing)
{
	List *rules[2] = {list_rules(pairer->prover, pairing, OLD_VERSION),
					  list_rules(pairer->prover, pairing, NEW_VERSION)};
	ListCell *cell;

	for (RuleMatch wanted = SAME_CLAIM; wanted < NO_MATCH; wanted++)
	{
		foreach(cell, rules[OLD_VERSION])
		{
			Rule *old = lfirst(cell);
			int count = old->is_paired ? 0 : list_length(rules[NEW_VERSION]);

			spend(pairer->prover, 1 + count / 16);
			for (int i = 0; i < count && !old->is_paired; i++)
			{
				Rule *new = list_nth(rules[NEW_VERSION], i);

				if (!new->is_paired &&
					match_rules(pairer->prover, old, new) == wanted)
					join_rules(pairer, pairing, old, new);
			}
		}
	}
	for_each_version(version)
	{
		foreach(cell, rules[version])
		{
			Rule *alone[2] = {0};

			alone[version] = lfirst(cell);
			if (!alone[version]->is_paired)
				add_rule_aspect(pairer, pairing, alone);
		}
	}
}
