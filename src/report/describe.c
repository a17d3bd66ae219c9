/*
 * describe.c
 *		What a subschema asks for, in words.
 *
 * A description is a list of clauses, such as "role" is "admin", that must all
 * hold.  It follows references, and reads only so many blocks.  Its words all
 * come from the schema.
 */
#include "postgres.h"

#include "json/print.h"
#include "miscadmin.h"
#include "report/clauses.h"
#include "report/describe.h"
#include "report/phrases.h"

/* These also bound the recursion. */
#define MAX_BLOCKS_DESCRIBED 24
#define MAX_CLAUSES_GATHERED 32

#define MAX_PROPERTIES_NAMED 10

typedef struct Describer
{
	Description *description;
	int blocks_left;
	int clauses_left;
	bool is_in_item; /* within a "contains" that is being described */
} Describer;

static List *gather_clauses(Describer *describer, const CodeBlock *block,
							const char *subject, JsonValue value);

static List *
one_clause(Describer *describer, ClauseKind kind, const char *subject,
		   const char *predicate)
{
	Clause *clause = palloc(sizeof(Clause));

	*clause = (Clause){kind, subject, predicate};
	describer->clauses_left--;
	return list_make1(clause);
}

static bool
has_room(const Describer *describer)
{
	if (describer->blocks_left > 0 && describer->clauses_left > 0)
		return true;
	describer->description->is_partial = true;
	return false;
}

static char *
name_member(const Describer *describer, const char *subject, JsonValue key)
{
	JsonSet *properties = describer->description->properties;

	describer->description->is_partial |= !json_excerpt_is_whole(key);
	if (subject[0] != '\0')
		return psprintf("%s.%s", subject, json_excerpt(key));
	if (properties->count < MAX_PROPERTIES_NAMED)
		json_set_add(properties, key);
	return json_excerpt(key);
}

/* Joins clauses into a single one, in parentheses if there are several. */
static List *
fold_clauses(Describer *describer, List *clauses, const char *conjunction)
{
	const char *subject;

	if (list_length(clauses) <= 1)
		return clauses;
	describer->description->is_partial |=
		list_length(clauses) > MAX_CLAUSES_SHOWN;
	subject = find_shared_subject(clauses);
	return one_clause(describer,
					  subject != NULL ? CLAUSE_OTHER : CLAUSE_COMPOUND,
					  subject != NULL ? subject : "",
					  psprintf("(%s)", join_clauses(clauses, conjunction,
													subject ? NULL : "it")));
}

static List *
gather_folded(Describer *describer, const CodeBlock *block, const char *subject)
{
	return fold_clauses(
		describer,
		prune_clauses(gather_clauses(describer, block, subject, JSON_ABSENT)),
		"and");
}

/* The fallback for a keyword that has no phrase: meets its "oneOf". */
static List *
name_keyword(Describer *describer, const Instruction *step, const char *subject)
{
	describer->description->is_partial = true;
	describer->description->tests_only_presence = false;
	return one_clause(
		describer, CLAUSE_OTHER, subject,
		psprintf("meets its \"%.*s\"", step->trail->length, step->trail->key));
}

static List *
describe_union(Describer *describer, const Instruction *step,
			   const char *subject)
{
	List *clauses = NIL;

	for (int i = 0; i < step->nblocks; i++)
	{
		List *branch = gather_folded(describer, step->blocks[i], subject);

		if (branch == NIL)
			return name_keyword(describer, step, subject);
		clauses = list_concat(clauses, branch);
	}
	return fold_clauses(describer, clauses,
						step->op == OP_ANY_OF ? "or" : "or else");
}

static bool
requires_subject(const List *clauses, const char *subject)
{
	ListCell *cell;

	foreach(cell, clauses)
	{
		const Clause *clause = lfirst(cell);

		if (clause->kind == CLAUSE_PRESENT &&
			strcmp(clause->subject, subject) == 0)
			return true;
	}
	return false;
}

/*
 * An absent property passes its schema.  So the negation of "a" is 1, unless
 * "a" is required too, is: "a" is present and is not 1.
 */
static List *
describe_negation(Describer *describer, const Instruction *step,
				  const char *subject)
{
	List *all =
		gather_clauses(describer, step->blocks[0], subject, JSON_ABSENT);
	List *clauses = fold_clauses(describer, prune_clauses(all), "and");
	const Clause *clause;

	if (clauses == NIL)
		return name_keyword(describer, step, subject);
	clause = linitial(clauses);
	if (clause->kind == CLAUSE_PRESENT)
		return one_clause(describer, CLAUSE_ABSENT, clause->subject,
						  "is absent");
	if (clause->kind == CLAUSE_LIST || clause->kind == CLAUSE_TYPE)
		return one_clause(
			describer, CLAUSE_OTHER, clause->subject,
			psprintf(strcmp(clause->subject, subject) == 0 ||
							 requires_subject(all, clause->subject) ?
						 "is not %s" :
						 "is present and is not %s",
					 clause->predicate + strlen("is ")));
	return one_clause(
		describer, CLAUSE_COMPOUND, "",
		psprintf("it is not so that %s", join_clauses(clauses, "and", "it")));
}

static List *
describe_required(Describer *describer, const Instruction *step,
				  const char *subject)
{
	const JsonSet *names = step->required.names;
	List *clauses = NIL;

	for (int i = 0; i < names->count && has_room(describer); i++)
		clauses = list_concat(
			clauses,
			one_clause(describer, CLAUSE_PRESENT,
					   name_member(describer, subject, names->members[i]),
					   "is present"));
	return clauses;
}

/* A property that "value" lacks passes whatever its schema says. */
static List *
describe_properties(Describer *describer, const Instruction *step,
					const char *subject, JsonValue value)
{
	List *clauses = NIL;

	for (int i = 0; i < step->nblocks && has_room(describer); i++)
	{
		JsonValue key = step->keys.names->members[i];
		JsonValue member = json_member(value, key.data, (int) key.size);
		char *name = name_member(describer, subject, key);

		clauses = list_concat(
			clauses,
			value.kind == KIND_OBJECT && !json_is_present(member) ?
				one_clause(describer, CLAUSE_ABSENT, name, "is absent") :
				gather_clauses(describer, step->blocks[i], name, member));
	}
	return clauses;
}

static char *
phrase_size(const Instruction *step)
{
	bool is_minimum = step->size.min > 0;
	int64 limit = is_minimum ? step->size.min : step->size.max;

	if (limit == PG_INT64_MAX)
		return NULL;
	return psprintf("has %s " INT64_FORMAT " %s",
					step->size.min == step->size.max ? "exactly" :
					is_minimum						 ? "at least" :
													   "at most",
					limit, size_nouns(step->kinds)[limit != 1]);
}

/* NULL if there are no words for it. */
static char *
phrase_assertion(const Instruction *step)
{
	char *choices;

	switch ((Opcode) step->op)
	{
		case OP_TYPE:
		case OP_CONST:
		case OP_ENUM:
			choices =
				phrase_choices(list_make1(unconstify(Instruction *, step)));
			return choices != NULL ? psprintf("is %s", choices) : NULL;
		case OP_MINIMUM:
			return psprintf(step->is_exclusive ? "is greater than %s" :
												 "is at least %s",
							json_excerpt(step->value));
		case OP_MAXIMUM:
			return psprintf(step->is_exclusive ? "is less than %s" :
												 "is at most %s",
							json_excerpt(step->value));
		case OP_MULTIPLE_OF:
			return psprintf("is a multiple of %s", json_excerpt(step->value));
		case OP_LENGTH:
		case OP_COUNT:
			return phrase_size(step);
		case OP_PATTERN:
			return psprintf("matches the pattern %s",
							json_excerpt(step->value));
		case OP_FORMAT:
			return psprintf("has the format %s", json_excerpt(step->value));
		case OP_FAIL:
		case OP_EXCEPT:
		case OP_CONTENT:
		case OP_REQUIRED:
		case OP_PATTERN_REQUIRED:
		case OP_DEEP_REQUIRED:
		case OP_UNIQUE_ITEMS:
		case OP_UNIQUE_PROPERTY:
		case OP_DATA:
		case ANY_NOTE:
		case ANY_CHILD_APPLICATOR:
		case ANY_IN_PLACE_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	return NULL;
}

static List *
describe_assertion(Describer *describer, const Instruction *step,
				   const char *subject)
{
	char *predicate = phrase_assertion(step);

	if (predicate == NULL)
		return name_keyword(describer, step, subject);
	describer->description->tests_only_presence &=
		step->op == OP_TYPE && step->type.kinds == OBJECTS &&
		subject[0] == '\0';
	describer->description->is_partial |=
		!json_excerpt_is_whole(step->value) ||
		(step->op == OP_ENUM && step->set->count > MAX_VALUES_LISTED);
	return one_clause(describer,
					  step->op == OP_TYPE ? CLAUSE_TYPE :
					  step->op == OP_CONST || step->op == OP_ENUM ?
											CLAUSE_LIST :
											CLAUSE_OTHER,
					  subject, predicate);
}

static List *
describe_contains(Describer *describer, const Instruction *step,
				  const char *subject)
{
	Description item = *describer->description;
	Description *outer = describer->description;

	/* The properties of an item are not those of the value. */
	item.properties = json_set_create(MAX_PROPERTIES_NAMED);
	describer->description = &item;
	describer->is_in_item = true;
	item.clauses = prune_clauses(
		gather_clauses(describer, step->blocks[0], "", JSON_ABSENT));
	describer->description = outer;
	describer->is_in_item = false;

	outer->tests_only_presence = false;
	outer->is_partial |=
		item.is_partial || list_length(item.clauses) > MAX_CLAUSES_SHOWN;
	return one_clause(describer, CLAUSE_OTHER, subject,
					  psprintf("has an item%s", phrase_qualifier(&item)));
}

static List *
describe_step(Describer *describer, const Instruction *step,
			  const char *subject, JsonValue value)
{
	List *clauses = NIL;

	if (step->op == OP_FAIL)
		return subject[0] != '\0' ?
				   one_clause(describer, CLAUSE_ABSENT, subject, "is absent") :
				   one_clause(describer, CLAUSE_OTHER, "", "cannot exist");
	if (is_plain_required(step))
		return describe_required(describer, step, subject);
	if (step->op == OP_PROPERTIES)
		return describe_properties(describer, step, subject, value);
	if (step->op == OP_CONTAINS && !describer->is_in_item &&
		step->contains.matches.min == 1 &&
		step->contains.matches.max == PG_INT64_MAX)
		return describe_contains(describer, step, subject);
	if (step->op == OP_NOT)
		return describe_negation(describer, step, subject);
	if (is_union(step))
		return describe_union(describer, step, subject);
	if (!is_conjunction(step))
		return describe_assertion(describer, step, subject);

	for (int i = 0; i < step->nblocks && has_room(describer); i++)
		clauses =
			list_concat(clauses, gather_clauses(describer, step->blocks[i],
												subject, value));
	return clauses;
}

static List *
gather_clauses(Describer *describer, const CodeBlock *block,
			   const char *subject, JsonValue value)
{
	static const char *const kind_predicates[NUM_KINDS] = {
		[KIND_NULL] = "is null",	   [KIND_FALSE] = "is false",
		[KIND_TRUE] = "is true",	   [KIND_NUMBER] = "is a number",
		[KIND_STRING] = "is a string", [KIND_ARRAY] = "is an array",
		[KIND_OBJECT] = "is an object"};
	List *clauses = NIL;
	bool is_exempt = false;

	check_stack_depth();
	describer->blocks_left--;
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		if (OP_IS_NOTE(step->op) || !has_room(describer))
			continue;
		if (json_is_present(value) && !json_has_kind(value, step->kinds))
			is_exempt = true;
		else
			clauses = list_concat(
				clauses, describe_step(describer, step, subject, value));
	}
	if (clauses != NIL || !is_exempt)
		return clauses;

	/* null passes {"required": ["a"]}, but not because "a" is present. */
	describer->description->tests_only_presence = false;
	return one_clause(describer, CLAUSE_OTHER, subject,
					  kind_predicates[value.kind]);
}

/*
 * "value" is one that passes the block, or JSON_ABSENT.  If it lacks a property
 * "a", the description says "a" is absent, and not the untrue "a" is 1.
 */
Description
describe_block(const CodeBlock *block, JsonValue value)
{
	Description description = {.properties =
								   json_set_create(MAX_PROPERTIES_NAMED),
							   .tests_only_presence = true};
	Describer describer = {&description, MAX_BLOCKS_DESCRIBED,
						   MAX_CLAUSES_GATHERED, false};

	description.clauses =
		prune_clauses(gather_clauses(&describer, block, "", value));
	description.is_partial |=
		list_length(description.clauses) > MAX_CLAUSES_SHOWN;
	return description;
}

/* As in "it is a string", given the subject "it".  There must be clauses. */
char *
phrase_statement(const Description *description, const char *subject)
{
	return join_clauses(description->clauses, "and", subject);
}

/* To follow a noun, as in " that is a string" or " where "a" is 1", or "". */
char *
phrase_qualifier(const Description *description)
{
	const char *subject;

	if (description->clauses == NIL)
		return pstrdup("");
	subject = find_shared_subject(description->clauses);
	if (subject != NULL && subject[0] == '\0')
		return psprintf(" that %s", phrase_statement(description, NULL));
	return psprintf(" where %s", phrase_statement(description, "it"));
}
