/*
 * entry.c
 *		A cause as a JSON object, with the data behind its message as "params".
 *
 * Programs read these, so the names of "params" stay as doc/reference/report.md
 * has them.  Unlike a message, they cut no list and no value short.
 *
 * The same writer makes a cause's fingerprint, by which ties.c tells whether
 * two branches fail in the same way.  That leaves out the message and the place
 * in the schema, and for speed writes each value or list as a hash.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "json/equal.h"
#include "json/print.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "report/block_names.h"
#include "report/demands.h"
#include "report/describe.h"
#include "report/entry.h"
#include "report/output.h"
#include "report/phrases.h"
#include "report/wording.h"

#define REPORT_HINT "Call jsonb_schema_report() with a lower max_errors."

typedef struct EntryWriter
{
	StringInfoData text;
	bool is_for_hash; /* is the text only to be hashed? */
	int max_listed;	  /* if so, how many values of one "enum" count */
	int64 entries_left;
} EntryWriter;

static void put_entries(EntryWriter *writer, const char *name,
						const List *causes, int depth);

/* Begins a member, or with no name an item. */
static void
begin_child(EntryWriter *writer, const char *name)
{
	StringInfo text = &writer->text;

	CHECK_FOR_INTERRUPTS();
	check_output_size(text, REPORT_HINT);
	if (text->len > 0 && strchr("[{", text->data[text->len - 1]) == NULL)
		appendStringInfoChar(text, ',');
	if (name != NULL)
		appendStringInfo(text, "\"%s\":", name);
}

static void
put_raw(EntryWriter *writer, const char *name, const char *json)
{
	begin_child(writer, name);
	appendStringInfoString(&writer->text, json);
}

static void
put_text(EntryWriter *writer, const char *name, const char *text)
{
	begin_child(writer, name);
	json_append_string(&writer->text, text, (int) strlen(text));
}

static void
put_integer(EntryWriter *writer, const char *name, int64 number)
{
	begin_child(writer, name);
	appendStringInfo(&writer->text, INT64_FORMAT, number);
}

static void
put_value(EntryWriter *writer, const char *name, JsonValue value)
{
	if (writer->is_for_hash)
	{
		put_integer(writer, name, (int64) json_hash(value));
		return;
	}
	begin_child(writer, name);
	json_append_compact(&writer->text, value, MAX_OUTPUT_BYTES);
}

static void
put_flag(EntryWriter *writer, const char *name, bool flag)
{
	put_raw(writer, name, flag ? "true" : "false");
}

static void
put_pair(EntryWriter *writer, const char *name, const int pair[2])
{
	put_raw(writer, name, psprintf("[%d,%d]", pair[0], pair[1]));
}

/* Writes nothing for NULL. */
static void
put_set(EntryWriter *writer, const char *name, const JsonSet *set)
{
	if (set == NULL)
		return;
	put_raw(writer, name, "[");
	for (int i = 0; i < set->count; i++)
		put_value(writer, NULL, set->members[i]);
	appendStringInfoChar(&writer->text, ']');
}

static void
put_schema(EntryWriter *writer, const CodeBlock *block)
{
	put_value(writer, "schema", skip_references(block)->source->schema);
}

/* Writes "allowed" and "types", for some "const", "enum" and "type" steps. */
static void
put_choices(EntryWriter *writer, const List *steps)
{
	bool has_values = false;
	bool has_types = false;
	int count = 0;
	uint64 hash = 0;
	ListCell *cell;

	foreach(cell, steps)
	{
		const Instruction *step = lfirst(cell);
		const JsonValue *values;
		int listed;

		has_types |= step->op == OP_TYPE;
		if (step->op == OP_TYPE || step->op == OP_FAIL)
			continue;
		CHECK_FOR_INTERRUPTS();
		values = listed_values(step, &listed);
		for (int i = 0; i < Min(listed, writer->max_listed); i++)
			hash += json_hash(values[i]);
		count += listed;
		has_values = true;
	}
	if (writer->is_for_hash)
		put_integer(writer, "allowed", (int64) (hash + count));
	else if (has_values)
		put_set(writer, "allowed", gather_choices(steps, count, 0));
	if (!has_types)
		return;
	put_raw(writer, "types", "[");
	foreach(cell, name_types(steps))
		put_text(writer, NULL, lfirst(cell));
	appendStringInfoChar(&writer->text, ']');
}

static void
put_amount(EntryWriter *writer, int64 found, SizeRange range)
{
	put_integer(writer, "limit", found < range.min ? range.min : range.max);
	put_integer(writer, "found", found);
}

static void
put_contains(EntryWriter *writer, const Cause *cause)
{
	put_amount(writer, cause->count, cause->step->contains.matches);
	put_schema(writer, cause->step->blocks[0]);
	if (cause->nearest != NIL)
		put_entries(writer, "nearest", cause->nearest,
					route_depth(cause->route) + 1);
}

/* For a schema that nothing passes, and for "not". */
static void
put_refusal(EntryWriter *writer, const Cause *cause)
{
	JsonValue key = cause_unwanted_key(cause);
	const JsonTrail *child = cause_unwanted_child(cause);

	if (cause->step->op == OP_NOT)
		put_schema(writer, cause->step->blocks[0]);
	if (json_is_present(key))
		put_value(writer, "property", key);
	else if (child != NULL && child->key != NULL)
		put_value(writer, "property", json_trail_key(child));
	else if (child != NULL)
		put_integer(writer, "index", child->index);
}

static void
put_step(EntryWriter *writer, const Cause *cause)
{
	const Instruction *step = cause->step;
	JsonValue value = cause->place->value;
	JsonValue format = find_number_format(cause);

	if (json_is_present(format))
	{
		put_value(writer, "format", format);
		return;
	}
	switch ((Opcode) step->op)
	{
		case OP_FAIL:
		case OP_NOT:
			put_refusal(writer, cause);
			break;
		case OP_EXCEPT:
			put_value(writer, "disallowed", step->value);
			break;
		case OP_MINIMUM:
		case OP_MAXIMUM:
			put_value(writer, "limit", step->value);
			put_text(writer, "comparison",
					 psprintf("%s%s", step->op == OP_MINIMUM ? ">" : "<",
							  step->is_exclusive ? "" : "="));
			break;
		case OP_MULTIPLE_OF:
			put_value(writer, "divisor", step->value);
			break;
		case OP_LENGTH:
			put_amount(writer, json_string_length(value), step->size);
			break;
		case OP_COUNT:
			put_amount(writer, json_count(value), step->size);
			break;
		case OP_PATTERN:
		case OP_PATTERN_REQUIRED:
			put_value(writer, "pattern", step->value);
			break;
		case OP_FORMAT:
			put_value(writer, "format", step->value);
			break;
		case OP_CONTENT:
			put_flag(writer, "base64", step->content.is_base64);
			put_flag(writer, "json", step->content.is_json);
			break;
		case OP_REQUIRED:
			put_set(writer, "properties", step->required.names);
			put_integer(writer, "found", cause->count);
			break;
		case OP_DEEP_REQUIRED:
			put_value(writer, "pointer", step->value);
			break;
		case OP_UNIQUE_ITEMS:
			put_pair(writer, "items", cause->pair);
			break;
		case OP_UNIQUE_PROPERTY:
			put_value(writer, "property", step->value);
			put_pair(writer, "items", cause->pair);
			break;
		case OP_CONTAINS:
			put_contains(writer, cause);
			break;
		case OP_SELECT:
			put_value(writer, "data", json_field(step->value, "$data"));
			put_text(writer, "problem", "unusable");
			break;
		case OP_DISPATCH:
			put_value(writer, "property", step->value);
			break;
		case OP_TYPE:
		case OP_CONST:
		case OP_ENUM:
		case OP_ANY_OF:
		case OP_ONE_OF:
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
}

static void
put_ambiguity(EntryWriter *writer, const Cause *cause)
{
	put_pair(writer, "matches", cause->pair);
	put_raw(writer, "names", "[");
	for (int i = 0; i < 2; i++)
	{
		JsonValue name = find_block_name(cause->step->blocks[cause->pair[i]]);

		if (json_is_present(name))
			put_value(writer, NULL, name);
		else
			put_raw(writer, NULL, "null");
	}
	appendStringInfoChar(&writer->text, ']');
	put_set(writer, "properties", find_clashing_names(cause));
}

static void
put_tie(EntryWriter *writer, const Cause *cause)
{
	ListCell *cell;

	put_set(writer, "properties", find_tied_names(cause));
	if (cause->count > 0)
		put_integer(writer, "more", cause->count);
	put_raw(writer, "alternatives", "[");
	foreach(cell, cause->alternatives)
		put_entries(writer, NULL, lfirst(cell), cause->union_depth);
	appendStringInfoChar(&writer->text, ']');
}

static void
put_fault(EntryWriter *writer, const Cause *cause)
{
	const Instruction *step = cause->step;

	switch (cause->fault)
	{
		case FAULT_PLAIN:
			put_step(writer, cause);
			break;
		case FAULT_MISSING:
		case FAULT_PROHIBITED:
			put_value(writer, "property", cause->property);
			if (step->op == OP_REQUIRED && json_is_present(step->value))
				put_value(writer, "required_by", step->value);
			break;
		case FAULT_AMBIGUOUS:
			put_ambiguity(writer, cause);
			break;
		case FAULT_TIED:
			put_tie(writer, cause);
			break;
		case FAULT_NO_OPERAND:
			put_text(writer, "problem", "missing");
			break;
		case FAULT_BAD_OPERAND:
			put_text(writer, "problem", "unusable");
			break;
		case FAULT_UNEXPLAINED:
			break;
	}
}

/* The properties that an "if" tests, and those of them that are not there. */
static void
put_tested(EntryWriter *writer, const CodeBlock *test, JsonValue value)
{
	const JsonSet *names = describe_block(test, JSON_ABSENT).properties;
	JsonSet *absent = json_set_create(names->count);

	for (int i = 0; value.kind == KIND_OBJECT && i < names->count; i++)
	{
		if (!json_has_key(value, names->members[i]))
			json_set_add(absent, names->members[i]);
	}
	put_set(writer, "properties", names);
	put_set(writer, "absent", absent->count > 0 ? absent : NULL);
}

static void
put_condition(EntryWriter *writer, const Hop *hop)
{
	const Instruction *step = hop->step;
	Cause owner = {.place = hop->place};

	put_raw(writer, NULL, "{");
	put_text(writer, "path", cause_instance_location(&owner));
	if (step->op == OP_DEPENDENT)
	{
		put_text(writer, "keyword", json_cstring(json_trail_key(step->trail)));
		put_raw(writer, "properties", "[");
		put_value(writer, NULL, step->value);
		appendStringInfoChar(&writer->text, ']');
	}
	else
	{
		put_text(writer, "keyword", is_condition_met(hop) ? "then" : "else");
		put_tested(writer, step->blocks[IF_BRANCH], hop->place->value);
		put_schema(writer, step->blocks[IF_BRANCH]);
	}
	appendStringInfoChar(&writer->text, '}');
}

static void
put_conditions(EntryWriter *writer, const List *conditions)
{
	if (conditions == NIL)
		return;
	put_raw(writer, "conditions", "[");
	for (int i = list_length(conditions) - 1; i >= 0; i--)
		put_condition(writer, list_nth(conditions, i));
	appendStringInfoChar(&writer->text, ']');
}

/* The cause's choices, with its own step if that lists values or types. */
static List *
list_choices(const Cause *cause)
{
	Opcode op = cause->step->op;
	List *steps = list_copy(cause->choices);

	if ((cause->fault == FAULT_PLAIN || cause->fault == FAULT_MISSING) &&
		(op == OP_TYPE || op == OP_CONST || op == OP_ENUM || op == OP_DISPATCH))
		steps = lappend(steps, unconstify(Instruction *, cause->step));
	return steps;
}

/* A fingerprint hashes positions, and not keys, which may be very long. */
static void
put_path(EntryWriter *writer, const Cause *cause)
{
	uint64 hash = 0;

	if (!writer->is_for_hash)
	{
		put_text(writer, "path", cause_field_location(cause));
		return;
	}
	for (const Place *place = cause->place; place->up != NULL;
		 place = place->up)
		hash = hash_bytes_uint32_extended(place->trail.index, hash + 1);
	put_integer(writer, "path", (int64) hash);
}

/* "depth" is as for word_cause(). */
static void
put_entry(EntryWriter *writer, const Cause *cause, int depth)
{
	put_raw(writer, NULL, "{");
	put_path(writer, cause);
	put_text(writer, "keyword", cause_keyword(cause));
	if (!writer->is_for_hash)
	{
		put_text(writer, "keyword_location", cause_keyword_location(cause));
		put_text(writer, "message", word_cause(cause, SHOW_VALUES, depth));
	}

	put_raw(writer, "params", "{");
	put_fault(writer, cause);
	if (cause->step->op == OP_DISPATCH && cause->fault != FAULT_TIED)
		put_flag(writer, "missing", cause->fault == FAULT_MISSING);
	put_choices(writer, list_choices(cause));
	if (cause->reference != NULL)
		put_value(writer, "data", json_field(cause->reference->value, "$data"));
	if (is_about_key(cause, 0))
		put_value(writer, "property_name", cause->place->value);
	if (!writer->is_for_hash)
		put_conditions(writer, list_conditions(cause, depth));
	appendStringInfoString(&writer->text, "}}");
}

/* The recursion is as deep as trials nest, which causes.c bounds. */
static void
put_entries(EntryWriter *writer, const char *name, const List *causes,
			int depth)
{
	ListCell *cell;

	put_raw(writer, name, "[");
	foreach(cell, causes)
		put_entry(writer, lfirst(cell), depth);
	appendStringInfoChar(&writer->text, ']');
}

/* An "enum" is known by its length and its first "max_listed" values. */
uint64
cause_fingerprint(const Cause *cause, int max_listed)
{
	MemoryContext caller = scratch_begin();
	EntryWriter writer = {.is_for_hash = true, .max_listed = max_listed};
	uint64 fingerprint;

	initStringInfo(&writer.text);
	put_entry(&writer, cause, 0);
	fingerprint = hash_bytes_extended((const unsigned char *) writer.text.data,
									  writer.text.len, 0);
	scratch_end(caller);
	return fingerprint;
}

static bool
receive_entry(const Cause *cause, void *state)
{
	EntryWriter *writer = state;

	put_entry(writer, cause, 0);
	return --writer->entries_left > 0;
}

char *
write_report(const Program *program, JsonValue instance, int64 max_entries)
{
	EntryWriter writer = {.entries_left = max_entries};

	initStringInfo(&writer.text);
	appendStringInfoChar(&writer.text, '[');
	find_causes(program, instance, receive_entry, &writer);
	check_output_size(&writer.text, REPORT_HINT);
	appendStringInfoChar(&writer.text, ']');
	return writer.text.data;
}
