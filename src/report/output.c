/*
 * output.c
 *		The specification's output units: every error, or else every annotation.
 *
 * An invalid instance is walked through all that fails, and a valid one through
 * all that passes.  A unit is written when the walk leaves its keyword or
 * block, so its children are already in the text, just before it.  The parent
 * writes only the "]" and its own fields.  It notes where its {"errors":[
 * belongs, and copy_with_openings() inserts all of those in one last pass.
 */
#include "postgres.h"

#include "json/print.h"
#include "json/scratch.h"
#include "miscadmin.h"
#include "report/output.h"
#include "report/reporter.h"

#define OUTPUT_HINT "Use the \"flag\" format, or jsonb_schema_errors()."

/* A walk that visits fewer blocks is cheaper to repeat than to remember. */
#define MIN_VISITS_REMEMBERED 16

typedef struct OutputWriter
{
	Reporter reporter;
	OutputLayout layout;
	bool is_valid;
	StringInfoData text; /* units, each followed by a comma */
	int nunits;			 /* in the text, not counting those within others */
	List *openings;		 /* offsets in the text where a list of units begins */
	int64 nvisits;
} OutputWriter;

/* Where the units for one block or one step begin. */
typedef struct Mark
{
	int offset;
	int nunits;
} Mark;

/* What the visitor of one step's blocks needs to know. */
typedef struct OutputDescent
{
	OutputWriter *writer;
	const Route *route;
	const Instruction *step;
	StringInfo applied; /* the keys or indexes visited, or NULL if unwanted */
	int napplied;
} OutputDescent;

static void write_block(OutputWriter *writer, const Route *route);

void
check_output_size(const StringInfoData *text, const char *hint)
{
	if (text->len > MAX_OUTPUT_BYTES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("validation output is too large"),
						errdetail("The limit is %d MB.", MAX_OUTPUT_MEGABYTES),
						errhint("%s", hint)));
}

static void
append_field(OutputWriter *writer, const char *name, const char *text)
{
	appendStringInfo(&writer->text, ",\"%s\":", name);
	json_append_string(&writer->text, text, (int) strlen(text));
}

/* Writes what every unit has, and ends it. */
static void
end_unit(OutputWriter *writer, const Cause *subject)
{
	MemoryContext caller = scratch_begin();

	appendStringInfo(&writer->text, "\"valid\":%s",
					 writer->is_valid ? "true" : "false");
	append_field(writer, "keywordLocation", cause_keyword_location(subject));
	append_field(writer, "absoluteKeywordLocation",
				 cause_absolute_keyword_location(subject));
	append_field(writer, "instanceLocation", cause_instance_location(subject));
	appendStringInfoString(&writer->text, "},");
	check_output_size(&writer->text, OUTPUT_HINT);
	writer->nunits++;
	scratch_end(caller);
}

/* Ends the unit of a step, or with no step that of the route's block. */
static pg_noinline void
end_unit_at(OutputWriter *writer, const Route *route, const Instruction *step)
{
	Cause subject = {.place = writer->reporter.run.place,
					 .route = route,
					 .keyword = step != NULL ? step->trail :
											   route->block->source->trail};

	end_unit(writer, &subject);
}

static Mark
mark_units(const OutputWriter *writer)
{
	return (Mark){writer->text.len, writer->nunits};
}

/* Begins a unit, with those written since the mark, if any, as its children. */
static void
begin_parent(OutputWriter *writer, Mark mark)
{
	if (writer->nunits == mark.nunits)
	{
		appendStringInfoChar(&writer->text, '{');
		return;
	}
	writer->openings = lappend_int(writer->openings, mark.offset);
	writer->text.len--;
	appendStringInfoString(&writer->text, "],");
	writer->nunits = mark.nunits;
}

/* "detailed" has a unit for whatever has more than one below it. */
static void
group_units(OutputWriter *writer, Mark mark, const Route *route,
			const Instruction *step)
{
	if (writer->layout == OUTPUT_DETAILED && writer->nunits > mark.nunits + 1)
	{
		begin_parent(writer, mark);
		end_unit_at(writer, route, step);
	}
}

static bool
write_error(const Cause *cause, void *state)
{
	OutputWriter *writer = state;
	char *message = cause_message(cause, SHOW_VALUES);

	appendStringInfoString(&writer->text, "{\"error\":");
	json_append_string(&writer->text, message, (int) strlen(message));
	appendStringInfoChar(&writer->text, ',');
	end_unit(writer, cause);
	return true;
}

static void
note_applied(OutputDescent *descent, const JsonTrail *child)
{
	StringInfo applied = descent->applied;

	if (applied->len > 0)
		appendStringInfoChar(applied, ',');
	if (child->key != NULL)
		json_append_string(applied, child->key, child->length);
	else
		appendStringInfo(applied, "%d", child->index);
	check_output_size(applied, OUTPUT_HINT);
}

/* Walks a failing block for errors, or a passing one for annotations. */
static bool
write_subschema(Evaluation *run, const CodeBlock *block, JsonValue value,
				void *state)
{
	OutputDescent *descent = state;
	OutputWriter *writer = descent->writer;
	Route route = {descent->route, descent->step, block};
	bool must_pass = writer->is_valid && descent->step->op != OP_CONTAINS;

	if (!must_pass && run_block(run, block, value) != writer->is_valid)
		return true;

	/* Several patterns may match one key. */
	if (!OP_IS_IN_PLACE(descent->step->op) &&
		run->place->trail.index >= descent->napplied)
	{
		descent->napplied = run->place->trail.index + 1;
		if (descent->applied != NULL)
			note_applied(descent, &run->place->trail);
	}
	write_block(writer, &route);
	return true;
}

static void
write_errors(OutputWriter *writer, const Route *route, const Instruction *step)
{
	Evaluation *run = &writer->reporter.run;
	JsonValue value = run->place->value;
	OutputDescent descent = {.writer = writer, .route = route, .step = step};

	if (is_union(step) && find_passing(run, step, 0) < 0)
	{
		/* In "detailed", the branches' units stand in for the union's own. */
		for (int i = 0; i < step->nblocks; i++)
			write_subschema(run, step->blocks[i], value, &descent);
		if (step->nblocks > 0 && writer->layout == OUTPUT_DETAILED)
			return;
	}
	report_faults(&writer->reporter, route, step);
	visit_required_blocks(run, step, write_subschema, &descent);
}

/* An applicator's annotation: keys or indexes, the last index, or true. */
static void
append_applied(OutputWriter *writer, const OutputDescent *descent)
{
	JsonValue container = writer->reporter.run.place->value;

	if (descent->applied != NULL)
		appendStringInfo(&writer->text, "[%s]", descent->applied->data);
	else if (descent->napplied < json_count(container) &&
			 descent->step->op == OP_TUPLE)
		appendStringInfo(&writer->text, "%d", descent->napplied - 1);
	else
		appendStringInfoString(&writer->text, "true");
}

/* Neither "deepProperties" nor "contains" before 2020-12 has an annotation. */
static bool
annotates_children(const Instruction *step)
{
	if (step->op == OP_CONTAINS)
		return step->contains.evaluates;
	return !json_is_string(json_trail_key(step->trail), "deepProperties");
}

/* Does the annotation list the children?  "true" would claim all the rest. */
static bool
lists_children(const Instruction *step, JsonValue container)
{
	switch ((Opcode) step->op)
	{
		case OP_PROPERTIES:
		case OP_PATTERN_PROPERTIES:
		case OP_OTHER_PROPERTIES:
		case OP_PROPERTY_NAMES:
		case OP_CONTAINS:
			return true;
		case OP_UNEVALUATED:
			return container.kind == KIND_OBJECT;
		case OP_TUPLE:
		case OP_ITEMS:
		case ANY_NOTE:
		case ANY_ASSERTION:
		case ANY_IN_PLACE_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	return false;
}

static void
write_child_annotations(OutputWriter *writer, const Route *route,
						const Instruction *step)
{
	Evaluation *run = &writer->reporter.run;
	JsonValue container = run->place->value;
	OutputDescent descent = {.writer = writer, .route = route, .step = step};
	Mark mark = mark_units(writer);

	if (lists_children(step, container))
		descent.applied = makeStringInfo();
	visit_children(run, step, container, write_subschema, &descent);

	if (descent.napplied > 0 && annotates_children(step))
	{
		begin_parent(writer, writer->layout == OUTPUT_DETAILED ?
								 mark :
								 mark_units(writer));
		appendStringInfoString(&writer->text, "\"annotation\":");
		append_applied(writer, &descent);
		appendStringInfoChar(&writer->text, ',');
		end_unit_at(writer, route, step);
	}
	if (descent.applied != NULL)
	{
		pfree(descent.applied->data);
		pfree(descent.applied);
	}
}

static void
write_annotations(OutputWriter *writer, const Route *route,
				  const Instruction *step)
{
	Evaluation *run = &writer->reporter.run;
	OutputDescent descent = {.writer = writer, .route = route, .step = step};

	if (OP_IS_NOTE(step->op))
	{
		appendStringInfoString(&writer->text, "{\"annotation\":");
		json_append_compact(&writer->text, step->value, MAX_OUTPUT_BYTES);
		appendStringInfoChar(&writer->text, ',');
		end_unit_at(writer, route, step);
	}
	else if (OP_IS_IN_PLACE(step->op))
		visit_in_place(run, step, run->place->value, write_subschema, &descent);
	else if (OP_IS_APPLICATOR(step->op) && step->op != OP_PROPERTY_NAMES)
		write_child_annotations(writer, route, step);
}

static void
write_steps(OutputWriter *writer, const Route *route)
{
	for (int i = 0; i < route->block->nsteps; i++)
	{
		const Instruction *step = route->block->steps[i];
		Mark mark = mark_units(writer);

		CHECK_FOR_INTERRUPTS();
		if (!json_has_kind(writer->reporter.run.place->value, step->kinds))
			continue;
		if (writer->is_valid)
			write_annotations(writer, route, step);
		else
			write_errors(writer, route, step);
		group_units(writer, mark, route, step);
	}
}

/*
 * References can lead to one block exponentially often.  If it writes units,
 * the limit on the output's size ends that.  If it writes none, we remember not
 * to walk it again for this value.
 */
static void
write_block(OutputWriter *writer, const Route *route)
{
	Mark mark = mark_units(writer);
	int64 nvisits = writer->nvisits++;

	check_stack_depth();
	if (was_visited(&writer->reporter, route->block))
		return;
	write_steps(writer, route);
	group_units(writer, mark, route, NULL);
	if (writer->nunits == mark.nunits &&
		writer->nvisits - nvisits >= MIN_VISITS_REMEMBERED)
		remember_visit(&writer->reporter, route->block);
}

/* The text, with each list's opening put in, and without its last comma. */
static void
copy_with_openings(StringInfo out, OutputWriter *writer)
{
	int copied = 0;
	ListCell *cell;

	list_sort(writer->openings, list_int_cmp);
	foreach(cell, writer->openings)
	{
		appendBinaryStringInfo(out, writer->text.data + copied,
							   lfirst_int(cell) - copied);
		appendStringInfoString(out, writer->is_valid ? "{\"annotations\":[" :
													   "{\"errors\":[");
		copied = lfirst_int(cell);
	}
	appendBinaryStringInfo(out, writer->text.data + copied,
						   writer->text.len - 1 - copied);
}

char *
write_output(const Program *program, JsonValue instance, OutputLayout layout)
{
	OutputWriter writer = {.layout = layout};
	Route root = {NULL, NULL, program->root};
	StringInfoData out;

	initStringInfo(&out);
	reporter_begin(&writer.reporter, program, instance, write_error, &writer);
	initStringInfo(&writer.text);
	writer.is_valid = run_block(&writer.reporter.run, program->root, instance);

	write_steps(&writer, &root);
	begin_parent(&writer, (Mark){0, 0});
	end_unit_at(&writer, &root, NULL);

	copy_with_openings(&out, &writer);
	scratch_end(writer.reporter.caller);
	return out.data;
}
