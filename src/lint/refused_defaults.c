/*
 * refused_defaults.c
 *		The rule for a "default" that its own schema refuses.
 */
#include "postgres.h"

#include "json/print.h"
#include "miscadmin.h"
#include "lint/probe.h"
#include "regex/regex.h"
#include "report/phrases.h"

typedef struct FirstCause
{
	MemoryContext context; /* for the text */
	const char *text;
} FirstCause;

static bool
keep_first_cause(const Cause *cause, void *state)
{
	FirstCause *first = state;
	const char *location = cause_instance_location(cause);
	const char *text = cause_message(cause, SHOW_VALUES);

	if (location[0] != '\0')
		text = psprintf("%s: %s", phrase_location(location), text);
	first->text = MemoryContextStrdup(first->context, text);
	return false;
}

/* Generators and editors write these to say that there is no default. */
static bool
is_blank(JsonValue value)
{
	if (json_is_container(value))
		return json_count(value) == 0;
	return value.kind == KIND_NULL ||
		   (value.kind == KIND_STRING && value.size == 0);
}

void
probe_defaults(Probe *probe)
{
	ListCell *cell;

	foreach(cell, probe->targets)
	{
		const ProbeTarget *target = lfirst(cell);
		const SchemaKeyword *keyword = schema_keyword(target->node, KW_DEFAULT);
		FirstCause first = {.context = CurrentMemoryContext};
		Program part = *probe->program;
		int64 work_before;

		CHECK_FOR_INTERRUPTS();
		if (keyword == NULL ||
			list_length(probe->lint.findings) >= MAX_LINT_FINDINGS ||
			block_accepts(probe, target->block, keyword->value))
			continue;
		part.root = unconstify(CodeBlock *, target->block);
		work_before = regex_slow_work;
		find_causes(&part, keyword->value, keep_first_cause, &first);
		probe_pay_for_matches(probe, work_before);
		lint_report(&probe->lint, keyword, "invalid_default",
					is_blank(keyword->value) ? ON_REQUEST : URGENT,
					psprintf("the default does not match its own schema: %s",
							 first.text));
	}
}
