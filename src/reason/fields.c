/*
 * fields.c
 *		Listing a schema's fields, and proving their types.
 *
 * The names come from "properties", in any subschema that may apply.  A missed
 * name costs a column, but a wrong type makes a query fail, so a type is given
 * only if the prover refutes "a valid document has something else there".  In
 *
 *		{"anyOf": [{"properties": {"n": {"type": "integer"}}}, {}]}
 *
 * n is a field, but has no type: the second branch lets it be anything.
 *
 * Asking that of the whole document for every field would be slow.  So each
 * field has a claim of its own, which follows from its parent's, and which
 * nearly always settles the matter.  It forgets how fields depend on each
 * other, as through "if", and for that we do ask about the whole document.
 */
#include "postgres.h"

#include "json/build.h"
#include "miscadmin.h"
#include "reason/fields.h"
#include "reason/proof/solve.h"
#include "reason/terms/meaning.h"
#include "run/program_walk.h"

/* For all that is about one field; and for all about the whole document. */
#define FIELD_STEPS 400000000
#define DOCUMENT_STEPS 20000000
#define STEPS_PER_QUESTION 500000

/*
 * An object with one field takes no more room than it had, so the room alone
 * would not stop a thousand fields from each following a long chain of $refs.
 */
#define MAX_FIELD_DEPTH 100

/* Values of some kinds, perhaps with a format, or integers within a range. */
typedef struct ValueClass
{
	int kinds;
	const Instruction *format;
	int64 maximum; /* and from -maximum - 1; or 0 for any number */
} ValueClass;

typedef struct FieldSurvey
{
	Prover *prover;
	const List *choices;
	Claim document;
	int64 field_steps;
	int64 document_steps;

	/* The question in hand */
	SchemaField *field;
	ValueClass values;
	bool asks_document;
	bool is_proved;
} FieldSurvey;

static JsonValue
field_key(const SchemaField *field)
{
	return json_make_string(field->key, strlen(field->key));
}

static void
translate_choices(Prover *prover, void *state)
{
	FieldSurvey *survey = state;
	List *all = NIL;
	ListCell *choice;
	ListCell *cell;

	foreach(choice, survey->choices)
	{
		List *any = NIL;

		foreach(cell, (List *) lfirst(choice))
		{
			const Program *program = lfirst(cell);

			any = lappend_int(
				any,
				block_claim(translate_program(prover, program, "the schema"),
							program->root));
		}
		all = lappend(all, any);
	}
	merge_equal_terms(prover);
	survey->document = ALWAYS;
	foreach(choice, all)
		survey->document =
			both_of(prover, survey->document, any_of(prover, lfirst(choice)));
}

/* What an atom about a field's parent says of the field. */
static Claim
project_atom(Prover *prover, Claim atom, const SchemaField *field,
			 JsonValue key)
{
	const Term *term = term_of(prover, atom);

	if (field->step == BY_KEY && term->op == TERM_PROPERTY &&
		json_strings_equal(term->value, key))
		return is_negated(atom) ? negate(term->parts[0]) : term->parts[0];
	if (is_negated(atom))
		return ALWAYS;
	if (term->op == TERM_ITEMS && term->range.min == 0 &&
		term->range.max == PG_INT64_MAX)
		return term->parts[0];
	if (term->op == TERM_MEMBERS &&
		(field->step == BY_KEY ? judge(prover, term->parts[1], key) == IS_TRUE :
								 term->parts[1] == ALWAYS))
		return term->parts[0];
	return ALWAYS;
}

/*
 * A claim that the field satisfies, if it is there and its parent satisfies
 * this one.  For n, "(n is A and m is B) or n is C" gives "A or C".
 */
static Claim
project_claim(Prover *prover, Claim claim, const SchemaField *field,
			  JsonValue key, Map *known)
{
	const Term *term = term_of(prover, claim = canonical(prover, claim));
	Truth truth = truth_by_kind(
		prover, claim, field->step == EACH_ITEM ? KIND_ARRAY : KIND_OBJECT);
	List *parts = NIL;
	Claim *pair; /* the claim, and its projection */

	check_stack_depth();
	spend(prover, 1);
	if (truth != IS_UNKNOWN)
		return truth == IS_TRUE ? ALWAYS : NEVER;
	if (is_atom(term))
		return project_atom(prover, claim, field, key);
	if (term->op == TERM_ONE && is_negated(claim))
		return ALWAYS;
	if ((pair = map_get(known, &claim, sizeof(Claim))) != NULL)
		return pair[1];

	for (int i = 0; i < term->nparts; i++)
		parts = lappend_int(
			parts,
			project_claim(prover, term->parts[i] ^ (int) is_negated(claim),
						  field, key, known));
	pair = palloc(2 * sizeof(Claim));
	pair[0] = claim;
	pair[1] = term->op == TERM_ALL && !is_negated(claim) ?
				  all_of(prover, parts) :
				  any_of(prover, parts);
	map_put(known, pair, sizeof(Claim), pair);
	return pair[1];
}

static void
project_field(Prover *prover, void *state)
{
	SchemaField *field = state;

	field->claim = project_claim(
		prover, field->parent->claim, field,
		field->step == BY_KEY ? field_key(field) : JSON_ABSENT, map_create());
}

static Claim
number_claim(Prover *prover, TermOp op, int64 value)
{
	return make_term(
		prover,
		(Term){.op = op, .kinds = NUMBERS, .value = json_from_integer(value)});
}

static Claim
is_in_class(Prover *prover, ValueClass values)
{
	Claim claim = ALWAYS;

	if (values.format != NULL)
		claim = make_term(
			prover,
			(Term){.op = TERM_CHECK, .kinds = STRINGS, .step = values.format});
	else if (values.maximum > 0)
		claim = if_kind(
			prover, NUMBERS,
			all_of(
				prover,
				list_make3_int(
					number_claim(prover, TERM_MULTIPLE, 1),
					number_claim(prover, TERM_AT_LEAST, -values.maximum - 1),
					negate(number_claim(prover, TERM_ABOVE, values.maximum)))));
	return both_of(prover, is_of_kind(prover, values.kinds), claim);
}

static void
refute_exception(Prover *prover, void *state)
{
	FieldSurvey *survey = state;
	const SchemaField *field = survey->field;
	Claim holds = is_in_class(prover, survey->values);

	for (; survey->asks_document && field->parent != NULL;
		 field = field->parent)
		holds = field->step == BY_KEY ?
					property_is(prover, field_key(field), holds) :
				field->step == EACH_ITEM ? items_are(prover, ANY_SIZE, holds) :
										   members_are(prover, ALWAYS, holds);
	survey->is_proved =
		solve(prover, list_make2_int(field->claim, negate(holds))).standing ==
		REFUTED;
}

/* Is the field's value proved to be one of these, wherever it has a value? */
static bool
ask_about_field(FieldSurvey *survey, SchemaField *field, ValueClass values,
				bool asks_document)
{
	int64 *budget =
		asks_document ? &survey->document_steps : &survey->field_steps;
	int64 steps = Min(*budget, STEPS_PER_QUESTION);

	survey->field = field;
	survey->values = values;
	survey->asks_document = asks_document;
	survey->is_proved = false;
	*budget -= steps;
	if (steps > 0)
		prover_attempt(survey->prover, &steps, refute_exception, survey);
	*budget += steps;
	return survey->is_proved;
}

static bool
is_always(FieldSurvey *survey, SchemaField *field, ValueClass values)
{
	return ask_about_field(survey, field, values, false) ||
		   ask_about_field(survey, field, values, true);
}

/* The one JSON type that the field can have besides null, or 0. */
static int
prove_kinds(FieldSurvey *survey, SchemaField *field)
{
	static const int types[] = {NULLS,	  STRINGS, NUMBERS,
								BOOLEANS, OBJECTS, ARRAYS};

	for (Size i = 0; i < lengthof(types); i++)
	{
		if (ask_about_field(survey, field,
							(ValueClass){.kinds = types[i] | NULLS}, false))
			return types[i];
	}
	for (Size i = 1; i < lengthof(types); i++)
	{
		if ((field->named_kinds & types[i]) &&
			ask_about_field(survey, field,
							(ValueClass){.kinds = types[i] | NULLS}, true))
			return types[i];
	}
	return 0;
}

/* The first of the field's steps with that opcode, and that format if any. */
static const Instruction *
find_field_step(const SchemaField *field, Opcode op, const char *format)
{
	FormatCheck check = format != NULL ?
							format_lookup(format, (int) strlen(format), 2020) :
							NULL;
	ListCell *cell;

	foreach(cell, field->blocks)
	{
		const CodeBlock *block = lfirst(cell);

		for (int i = 0; i < block->nsteps; i++)
		{
			if (block->steps[i]->op == op &&
				(check == NULL || block->steps[i]->format.check == check))
				return block->steps[i];
		}
	}
	return NULL;
}

static bool
has_format(FieldSurvey *survey, SchemaField *field, const char *name)
{
	const Instruction *format = find_field_step(field, OP_FORMAT, name);

	return format != NULL &&
		   is_always(survey, field,
					 (ValueClass){.kinds = STRINGS | NULLS, .format = format});
}

static FieldType
prove_type(FieldSurvey *survey, SchemaField *field)
{
	int kinds = prove_kinds(survey, field);

	field->is_object = kinds == OBJECTS;
	if (kinds == STRINGS)
		return has_format(survey, field, "uuid")	  ? FIELD_UUID :
			   has_format(survey, field, "date")	  ? FIELD_DATE :
			   has_format(survey, field, "date-time") ? FIELD_DATE_TIME :
														FIELD_STRING;
	if (kinds != NUMBERS)
		return kinds == BOOLEANS ? FIELD_BOOLEAN : FIELD_ANY;
	if (!is_always(survey, field,
				   (ValueClass){NUMBERS | NULLS, NULL, PG_INT64_MAX}))
		return FIELD_NUMBER;
	return is_always(survey, field,
					 (ValueClass){NUMBERS | NULLS, NULL, PG_INT32_MAX}) ?
			   FIELD_INT32 :
			   FIELD_INT64;
}

/* Adds a block to the field's, and all that it may apply in place. */
static void
add_field_block(SchemaField *field, CodeBlock *block, Map *seen)
{
	JsonValue description;

	if (block == NULL || map_get(seen, &block->source, sizeof(void *)) != NULL)
		return;
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	map_put(seen, &block->source, sizeof(void *), block);
	field->blocks = lappend(field->blocks, block);
	description = block->source->schema.kind == KIND_OBJECT ?
					  json_field(block->source->schema, "description") :
					  JSON_ABSENT;
	if (field->description == NULL && description.kind == KIND_STRING)
		field->description = json_cstring(description);
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		if (kinds_passing(step) != ALL_KINDS)
			field->named_kinds |= kinds_passing(step);
		if (!OP_IS_IN_PLACE(step->op) || step->op == OP_NOT)
			continue;
		for (int j = step->op == OP_IF ? THEN_BRANCH : 0; j < step->nblocks;
			 j++)
			add_field_block(field, step->blocks[j], seen);
	}
}

/*
 * For a field that has only the blocks that name it so far.  It is recursive if
 * it leads back to a block that declares it, or one of the fields above it.
 */
static void
examine_field(FieldSurvey *survey, SchemaField *field)
{
	List *entries = field->blocks;
	Map *seen = map_create();
	ListCell *cell;

	field->blocks = NIL;
	foreach(cell, entries)
		add_field_block(field, lfirst(cell), seen);
	for (const SchemaField *above = field; above != NULL; above = above->parent)
	{
		foreach(cell, above->declarers)
			field->is_recursive |=
				map_get(seen, &((CodeBlock *) lfirst(cell))->source,
						sizeof(void *)) != NULL;
	}
	if (field->parent != NULL)
		prover_attempt(survey->prover, &survey->field_steps, project_field,
					   field);
	field->type = prove_type(survey, field);
}

static SchemaField *
create_field(SchemaField *parent, FieldStep step, const char *key)
{
	SchemaField *field = palloc(sizeof(SchemaField));

	*field = (SchemaField){.parent = parent,
						   .step = step,
						   .key = key,
						   .depth = parent != NULL ? parent->depth + 1 : 0,
						   .claim = ALWAYS};
	return field;
}

static int
compare_fields(const ListCell *a, const ListCell *b)
{
	return strcmp(((const SchemaField *) lfirst(a))->key,
				  ((const SchemaField *) lfirst(b))->key);
}

/* The properties that the field's blocks declare, not yet examined. */
static List *
list_declared_fields(SchemaField *field)
{
	Map *by_key = map_create();
	List *children = NIL;
	ListCell *cell;

	foreach(cell, field->blocks)
	{
		CodeBlock *block = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < block->nsteps; i++)
		{
			const Instruction *step = block->steps[i];

			for (int j = 0; step->op == OP_PROPERTIES && j < step->nblocks; j++)
			{
				JsonValue key = step->keys.names->members[j];
				SchemaField *child = map_get(by_key, key.data, key.size);

				if (child == NULL)
				{
					child = create_field(field, BY_KEY, json_cstring(key));
					map_put(by_key, key.data, key.size, child);
					children = lappend(children, child);
				}
				child->blocks = lappend(child->blocks, step->blocks[j]);
				child->declarers = lappend(child->declarers, block);
			}
		}
	}
	list_sort(children, compare_fields);
	return children;
}

/* Any item of the field or, if it is a map, any member.  NULL for a scalar. */
static SchemaField *
find_each_child(FieldSurvey *survey, SchemaField *field)
{
	bool is_map =
		is_always(survey, field, (ValueClass){.kinds = ALL_KINDS & ~ARRAYS}) ||
		(!(field->named_kinds & ARRAYS) &&
		 (find_field_step(field, OP_OTHER_PROPERTIES, NULL) != NULL ||
		  find_field_step(field, OP_PATTERN_PROPERTIES, NULL) != NULL));
	int kinds = is_map ? OBJECTS : ARRAYS;
	SchemaField *child =
		create_field(field, is_map ? EACH_MEMBER : EACH_ITEM, NULL);
	ListCell *cell;

	if (is_always(survey, field, (ValueClass){.kinds = ALL_KINDS & ~kinds}))
		return NULL;
	child->needs_kind_test =
		!is_always(survey, field, (ValueClass){.kinds = kinds});
	foreach(cell, field->blocks)
	{
		const CodeBlock *block = lfirst(cell);

		for (int i = 0; i < block->nsteps; i++)
		{
			const Instruction *step = block->steps[i];

			if (OP_IS_IN_PLACE(step->op) || step->op == OP_PROPERTY_NAMES ||
				!(step->kinds & kinds))
				continue;
			for (int j = 0; j < step->nblocks; j++)
				child->blocks = lappend(child->blocks, step->blocks[j]);
		}
	}
	return child;
}

static SchemaField *
field_with_key(const List *fields, const char *key)
{
	ListCell *cell;

	foreach(cell, fields)
	{
		if (strcmp(((SchemaField *) lfirst(cell))->key, key) == 0)
			return lfirst(cell);
	}
	return NULL;
}

static SchemaField *
follow_to_field(FieldSurvey *survey, SchemaField *field, const char *pointer)
{
	JsonPointerReader reader =
		json_pointer_reader(pointer, (int) strlen(pointer));

	while (json_pointer_read(&reader))
	{
		char *token = pnstrdup(reader.token, reader.length);

		field = strcmp(token, "*") == 0 ?
					find_each_child(survey, field) :
					field_with_key(list_declared_fields(field), token);
		if (field == NULL)
			ereport(
				ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("the schema declares nothing at \"%.*s\"",
						(int) (reader.next - pointer), pointer),
				 errhint(
					 "Name a property at each step, or write * for the items of an array or a map.")));
		examine_field(survey, field);
	}
	return field;
}

/*
 * Gives a field its children, if there is room, and returns the room left.  One
 * that is not sure to be an object is not covered by them, except at the top.
 */
static int
open_field(FieldSurvey *survey, SchemaField *field, bool is_top, int room)
{
	bool is_mixed =
		!field->is_object && (field->named_kinds & ~(OBJECTS | NULLS));
	bool can_cover = field->is_object || (is_top && !is_mixed);
	List *declared;
	ListCell *cell;

	if (field->type != FIELD_ANY ||
		(!is_top &&
		 (is_mixed || field->is_recursive || field->depth >= MAX_FIELD_DEPTH)))
		return room;
	declared = list_declared_fields(field);
	if (list_length(declared) > room + can_cover)
	{
		if (!is_top)
			return room;
		declared = list_truncate(declared, room);
		can_cover = false;
	}
	foreach(cell, declared)
	{
		SchemaField *child = lfirst(cell);

		examine_field(survey, child);
		if (child->claim != NEVER)
			field->children = lappend(field->children, child);
	}
	field->is_covered = can_cover && field->children != NIL;
	return room + field->is_covered - list_length(field->children);
}

SchemaField *
find_fields(const List *choices, const char *pointer, int limit)
{
	FieldSurvey *survey = palloc(sizeof(FieldSurvey));
	SchemaField *top = create_field(NULL, BY_KEY, NULL);
	int room = limit - 1;
	List *queue;
	ListCell *choice;
	ListCell *cell;

	*survey = (FieldSurvey){.prover = prover_create(),
							.choices = choices,
							.field_steps = FIELD_STEPS,
							.document_steps = DOCUMENT_STEPS};
	if (prover_attempt(survey->prover, &survey->field_steps, translate_choices,
					   survey))
		top->claim = survey->document;
	foreach(choice, choices)
	{
		foreach(cell, (List *) lfirst(choice))
			top->blocks =
				lappend(top->blocks, ((const Program *) lfirst(cell))->root);
	}
	examine_field(survey, top);
	top = follow_to_field(survey, top, pointer);
	for (const SchemaField *above = top; above != NULL; above = above->parent)
		room -= above->step != BY_KEY;
	room = Max(room, 0);

	/* Breadth first, so that it is the deeper objects that find no room. */
	queue = list_make1(top);
	for (int i = 0; i < list_length(queue); i++)
	{
		SchemaField *field = list_nth(queue, i);

		room = open_field(survey, field, field == top, room);
		queue = list_concat(queue, field->children);
	}
	top->survey = survey;
	return top;
}

void
reach_field(SchemaField *top, const char *pointer)
{
	JsonPointerReader reader =
		json_pointer_reader(pointer, (int) strlen(pointer));
	SchemaField *field = top;

	while (json_pointer_read(&reader))
	{
		const char *key = pnstrdup(reader.token, reader.length);
		SchemaField *child = field_with_key(field->children, key);

		CHECK_FOR_INTERRUPTS();
		if (child == NULL)
		{
			if (field->declared == NIL)
				field->declared = list_declared_fields(field);
			if ((child = field_with_key(field->declared, key)) == NULL)
				return;
			examine_field(top->survey, child);
			if (child->claim == NEVER)
				return;
			field->children = lappend(field->children, child);
			field->is_covered =
				field->is_object &&
				list_length(field->children) == list_length(field->declared);
		}
		field = child;
	}
}
