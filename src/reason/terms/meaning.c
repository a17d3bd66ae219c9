/*
 * meaning.c
 *		A claim for each block, that holds exactly where the block passes.
 *
 * The compiler has dealt with drafts, options and references, so there is one
 * rule for each instruction, and each must agree with its handler in run/. What
 * no rule can express becomes an opaque atom, which is always sound.
 */
#include "postgres.h"

#include "json/build.h"
#include "miscadmin.h"
#include "reason/guess/seeding.h"
#include "reason/terms/meaning.h"
#include "run/data.h"

/* Blocks nested deeper than this wait their turn, to spare the stack. */
#define MAX_TRANSLATION_DEPTH 100

typedef enum BlockProgress
{
	BLOCK_UNSEEN,
	BLOCK_BEGUN, /* or postponed */
	BLOCK_DONE
} BlockProgress;

typedef struct BlockClaim
{
	BlockProgress progress;
	Claim claim; /* while begun: its stand-in, or ALWAYS if none is made */
} BlockClaim;

static Claim
make_opaque(Prover *prover, const Instruction *step, int index)
{
	return make_term(prover, (Term){.op = TERM_OPAQUE,
									.kinds = ALL_KINDS,
									.step = step,
									.range = {index, 0}});
}

static Claim
make_number_atom(Prover *prover, TermOp op, JsonValue value)
{
	return make_term(prover,
					 (Term){.op = op, .kinds = NUMBERS, .value = value});
}

static Claim
translate_type(Prover *prover, const Instruction *step)
{
	if (step->type.integers == NO_INTEGER_RULE || (step->type.kinds & NUMBERS))
		return is_of_kind(prover, step->type.kinds);
	return both_of(
		prover, is_of_kind(prover, step->type.kinds | NUMBERS),
		step->type.integers == INTEGER_BY_VALUE ?
			make_number_atom(prover, TERM_MULTIPLE, json_from_integer(1)) :
			make_number_atom(prover, TERM_PLAIN_INTEGER, JSON_ABSENT));
}

/* Only lower bounds have atoms: "maximum": 3 is not ABOVE(3). */
static Claim
translate_bound(Prover *prover, const Instruction *step)
{
	bool is_minimum = step->op == OP_MINIMUM;
	Claim lower = make_number_atom(
		prover, is_minimum == step->is_exclusive ? TERM_ABOVE : TERM_AT_LEAST,
		step->value);

	return is_minimum ? lower : negate(lower);
}

/*
 * Covers "required" and Ajv's anyRequired, oneRequired and prohibited.  With a
 * trigger, "dependentRequired": {"a": ["b"]} is "lacks a, or has b".
 */
static Claim
translate_required(Prover *prover, const Instruction *step)
{
	const JsonSet *names = step->required.names;
	SizeRange present = step->required.present;
	List *each = NIL;
	Claim claim;

	for (int i = 0; i < names->count; i++)
		each = lappend_int(each, has_property(prover, names->members[i]));
	if (present.min == names->count && present.max >= names->count)
		claim = all_of(prover, each);
	else if (present.min == 1 && present.max >= names->count)
		claim = any_of(prover, each);
	else if (present.min == 1 && present.max == 1)
		claim = one_of(prover, each);
	else if (present.min == 0 && present.max == 0)
		claim = negate(any_of(prover, each));
	else
		return make_opaque(prover, step, -1);

	if (!json_is_present(step->value))
		return claim;
	return either_of(prover, negate(has_property(prover, step->value)), claim);
}

/*
 * Holds if the rest of a JSON Pointer leads to a value.  /a/0 needs a member
 * "a" that has an item 0, or a member "0".
 */
static Claim
has_descendant(Prover *prover, JsonPointerReader *reader)
{
	JsonValue key;
	Claim rest;
	Claim as_member;
	int index;

	check_stack_depth();
	if (!json_pointer_read(reader))
		return ALWAYS;
	key = json_make_string(reader->token, reader->length);
	index = json_pointer_index(reader->token, reader->length);
	rest = has_descendant(prover, reader);
	as_member = negate(property_is(prover, key, negate(rest)));
	if (index < 0)
		return as_member;
	return either_of(
		prover, as_member,
		negate(items_are(prover, (SizeRange){index, index}, negate(rest))));
}

static Claim
translate_deep_required(Prover *prover, const Instruction *step)
{
	JsonPointerReader reader =
		json_pointer_reader(step->value.data, (int) step->value.size);

	return has_descendant(prover, &reader);
}

static Claim
make_check(Prover *prover, const Instruction *step)
{
	return make_term(
		prover, (Term){.op = TERM_CHECK, .kinds = step->kinds, .step = step});
}

/* Holds of the keys that a step lists by name, or matches by pattern. */
Claim
is_named_by(Prover *prover, const Instruction *step)
{
	const JsonSet *names = step->keys.names;
	List *ways = NIL;

	if (names != NULL)
		ways = list_make1_int(is_among(prover, names->members, names->count));
	for (int i = 0; i < step->keys.npatterns; i++)
		ways =
			lappend_int(ways, matches_pattern(prover, step->keys.patterns[i]));
	return any_of(prover, ways);
}

/*
 * The claim that a step makes with its i'th block.  "propertyNames": S, for
 * example, is "each member whose key fails S satisfies NEVER".
 */
static Claim
translate_child(Meanings *meanings, const Instruction *step, int i)
{
	Prover *prover = meanings->prover;
	Claim child = block_claim(meanings, step->blocks[i]);

	switch ((Opcode) step->op)
	{
		case OP_PROPERTIES:
			return property_is(prover, step->keys.names->members[i], child);
		case OP_PATTERN_PROPERTIES:
			return members_are(
				prover, matches_pattern(prover, step->keys.patterns[i]), child);
		case OP_OTHER_PROPERTIES:
			return members_are(prover, negate(is_named_by(prover, step)),
							   child);
		case OP_PROPERTY_NAMES:
			return members_are(prover, negate(child), NEVER);
		case OP_TUPLE:
			return items_are(prover, (SizeRange){i, i}, child);
		case OP_ITEMS:
			return items_are(prover, step->size, child);
		case OP_CONTAINS:
			return contains_count(prover, step->contains.matches, child);
		case ANY_IN_PLACE_APPLICATOR:
			return child;
		case OP_UNEVALUATED:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_FUSED:
			break;
	}
	unexpected_opcode(step->op);
}

static List *
translate_children(Meanings *meanings, const Instruction *step)
{
	List *claims = NIL;

	for (int i = 0; i < step->nblocks; i++)
		claims = lappend_int(claims, translate_child(meanings, step, i));
	return claims;
}

static List *
add_application(List *applications, const CodeBlock *block, Claim condition)
{
	Application *application;

	if (block == NULL)
		return applications;
	application = palloc(sizeof(Application));
	*application = (Application){block, condition};
	return lappend(applications, application);
}

/* The condition under which a discriminator picks its i'th block. */
static Claim
has_tag(Prover *prover, const Instruction *step, int i)
{
	const JsonSet *tags = step->set;
	Claim other;

	if (i >= DISPATCH_ABSENT(step))
		return negate(has_property(prover, step->value));
	other = i == DISPATCH_OTHER(step) ?
				is_among(prover, tags->members, tags->count) :
				negate(is_among(prover, &tags->members[i], 1));
	return negate(property_is(prover, step->value, other));
}

static List *
list_if_branches(Meanings *meanings, const Instruction *step)
{
	Claim holds = block_claim(meanings, step->blocks[IF_BRANCH]);
	List *branches = add_application(NIL, step->blocks[IF_BRANCH], holds);

	branches = add_application(branches, step->blocks[THEN_BRANCH], holds);
	return add_application(branches, step->blocks[ELSE_BRANCH], negate(holds));
}

/* When a step other than "if" or a constant "select" applies its i'th block. */
static Claim
find_condition(Meanings *meanings, const Instruction *step, int i)
{
	switch ((Opcode) step->op)
	{
		case OP_REF:
		case OP_ALL_OF:
			return ALWAYS;
		case OP_ANY_OF:
		case OP_ONE_OF:
			return block_claim(meanings, step->blocks[i]);
		case OP_DEPENDENT:
			return has_property(meanings->prover, step->value);
		case OP_DISPATCH:
			return has_tag(meanings->prover, step, i);
		case OP_SELECT:
			return make_opaque(meanings->prover, step, i);
		case OP_NOT:
		case OP_IF:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_CHILD_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	unexpected_opcode(step->op);
}

/*
 * What visit_in_place() would visit, for a value that passes the step and is of
 * one of its kinds.
 */
List *
list_applications(Meanings *meanings, const Instruction *step)
{
	List *applications = NIL;
	bool verdict;

	if (!OP_IS_IN_PLACE(step->op) || step->op == OP_NOT)
		return NIL;
	if (step->op == OP_IF)
		return list_if_branches(meanings, step);
	if (step->op == OP_SELECT && step->select.pointer == NULL)
		return add_application(NIL, choose_case(NULL, step, &verdict), ALWAYS);
	for (int i = 0; i < step->nblocks; i++)
	{
		if (step->blocks[i] != NULL)
			applications = add_application(applications, step->blocks[i],
										   find_condition(meanings, step, i));
	}
	return applications;
}

/*
 * Each block must hold if its condition does: "if": A, "then": B is "not A, or
 * B".  With "needs_one", some block and its condition must both hold.
 */
static Claim
translate_applications(Meanings *meanings, const Instruction *step,
					   bool needs_one)
{
	Prover *prover = meanings->prover;
	List *applications = list_applications(meanings, step);
	List *claims = NIL;

	for (int i = 0; i < list_length(applications); i++)
	{
		const Application *application = list_nth(applications, i);
		Claim when = application->condition;
		Claim block = block_claim(meanings, application->block);

		/* An example that takes a branch should meet its condition. */
		if (needs_one || prover->keeps_hints)
			block = both_of(prover, when, block);
		claims = lappend_int(
			claims, needs_one ? block : either_of(prover, negate(when), block));
	}
	return needs_one ? any_of(prover, claims) : all_of(prover, claims);
}

static Claim
translate_select(Meanings *meanings, const Instruction *step)
{
	Prover *prover = meanings->prover;
	Claim cases = translate_applications(meanings, step, false);
	bool verdict;

	if (step->select.pointer != NULL)
		return both_of(prover, cases, make_opaque(prover, step, -1));
	choose_case(NULL, step, &verdict);
	return verdict ? cases : NEVER;
}

/* What a step says of the values of its own kinds. */
static Claim
translate_step(Meanings *meanings, const Instruction *step)
{
	Prover *prover = meanings->prover;

	switch ((Opcode) step->op)
	{
		case OP_FAIL:
			return NEVER;
		case OP_TYPE:
			return translate_type(prover, step);
		case OP_CONST:
			return is_among(prover, &step->value, 1);
		case OP_ENUM:
			return is_among(prover, step->set->members, step->set->count);
		case OP_EXCEPT:
			return negate(
				is_among(prover, step->set->members, step->set->count));
		case OP_MINIMUM:
		case OP_MAXIMUM:
			return translate_bound(prover, step);
		case OP_MULTIPLE_OF:
			return make_number_atom(prover, TERM_MULTIPLE, step->value);
		case OP_LENGTH:
		case OP_COUNT:
			return has_size(prover, step->kinds, step->size);
		case OP_PATTERN:
			return matches_pattern(prover, step->regex);
		case OP_FORMAT:
		case OP_CONTENT:
			return make_check(prover, step);
		case OP_REQUIRED:
			return translate_required(prover, step);
		case OP_PATTERN_REQUIRED:
			return negate(members_are(
				prover, matches_pattern(prover, step->regex), NEVER));
		case OP_DEEP_REQUIRED:
			return translate_deep_required(prover, step);
		case OP_UNIQUE_ITEMS:
			return make_term(prover,
							 (Term){.op = TERM_UNIQUE, .kinds = ARRAYS});
		case OP_UNIQUE_PROPERTY:
			return either_of(prover, make_check(prover, step),
							 has_size(prover, ARRAYS, (SizeRange){0, 1}));
		case OP_PROPERTIES:
		case OP_PATTERN_PROPERTIES:
		case OP_OTHER_PROPERTIES:
		case OP_PROPERTY_NAMES:
		case OP_TUPLE:
		case OP_ITEMS:
		case OP_CONTAINS:
		case OP_REF:
		case OP_ALL_OF:
			return all_of(prover, translate_children(meanings, step));
		case OP_UNEVALUATED:
			return translate_unevaluated(meanings, step);
		case OP_ANY_OF:
			return any_of(prover, translate_children(meanings, step));
		case OP_ONE_OF:
			return one_of(prover, translate_children(meanings, step));
		case OP_NOT:
			return negate(block_claim(meanings, step->blocks[0]));
		case OP_IF:
		case OP_DEPENDENT:
			return translate_applications(meanings, step, false);
		case OP_DISPATCH:
			return translate_applications(meanings, step, true);
		case OP_SELECT:
			return translate_select(meanings, step);
		case OP_DATA:
			return make_opaque(prover, step, -1);
		case ANY_NOTE:
		case ANY_FUSED:
			break;
	}
	unexpected_opcode(step->op);
}

/* Holds exactly where a step passes.  It must not be a note. */
Claim
step_claim(Meanings *meanings, const Instruction *step)
{
	return if_kind(meanings->prover, step->kinds,
				   translate_step(meanings, step));
}

/* Is it an annotation that can guide the making of an example? */
static bool
is_hint(const Instruction *step)
{
	JsonValue name = json_trail_key(step->trail);

	return step->op == OP_DEFAULT || json_is_string(name, "examples") ||
		   json_is_string(name, "example") || json_is_string(name, "format");
}

static Claim
translate_steps(Meanings *meanings, const CodeBlock *block)
{
	Prover *prover = meanings->prover;
	List *claims = NIL;
	bool has_hints = prover->keeps_hints && has_wishes(block);
	Claim claim;

	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		spend(prover, 1);
		prover->origin = (Origin){meanings->schema, block, step};
		if (OP_IS_NOTE(step->op))
			has_hints |= prover->keeps_hints && is_hint(step);
		else
			claims = lappend_int(claims, step_claim(meanings, step));
	}
	claim = all_of(prover, claims);
	if (!has_hints)
		return claim;
	return make_term(prover, (Term){.op = TERM_ALL,
									.kinds = ALL_KINDS,
									.nparts = 1,
									.parts = &claim,
									.hints = block});
}

static void
translate_block(Meanings *meanings, const CodeBlock *block)
{
	Prover *prover = meanings->prover;
	BlockClaim *known = &meanings->blocks[block->id];
	Origin outer = prover->origin;
	Claim claim;

	check_stack_depth();
	known->progress = BLOCK_BEGUN;
	meanings->depth++;
	claim = translate_steps(meanings, block);
	meanings->depth--;
	prover->origin = outer;

	if (known->claim != ALWAYS)
		fill_stand_in(prover, known->claim, claim);
	*known = (BlockClaim){BLOCK_DONE, claim};
}

/*
 * Translates a block on first use.  A reference to one that is still being
 * translated, or is postponed, gets a stand-in.
 */
Claim
block_claim(Meanings *meanings, const CodeBlock *block)
{
	BlockClaim *known = &meanings->blocks[block->id];

	if (known->progress == BLOCK_UNSEEN &&
		meanings->depth < MAX_TRANSLATION_DEPTH)
		translate_block(meanings, block);
	else if (known->progress == BLOCK_UNSEEN)
	{
		known->progress = BLOCK_BEGUN;
		meanings->postponed =
			lappend(meanings->postponed, unconstify(CodeBlock *, block));
	}
	if (known->progress == BLOCK_BEGUN && known->claim == ALWAYS)
		known->claim = make_stand_in(meanings->prover);
	return canonical(meanings->prover, known->claim);
}

/* Translates every block.  The caller goes on to merge_equal_terms(). */
Meanings *
translate_program(Prover *prover, const Program *program, const char *schema)
{
	Meanings *meanings = keep(prover, NULL, sizeof(Meanings));

	meanings->prover = prover;
	meanings->program = program;
	meanings->schema = schema;
	meanings->blocks =
		keep(prover, NULL, program->nblocks * sizeof(BlockClaim));
	block_claim(meanings, program->root);
	for (int i = 0; i < list_length(meanings->postponed); i++)
		translate_block(meanings, list_nth(meanings->postponed, i));
	meanings->postponed = NIL;
	prover->origin = (Origin){0};
	return meanings;
}
