/*
 * compatibility.c
 *		Comparing a schema that is being loaded with its earlier versions.
 */
#include "postgres.h"

#include "compile/compile.h"
#include "json/scratch.h"
#include "json/unicode.h"
#include "miscadmin.h"
#include "pg/load/compatibility.h"
#include "reason/reason.h"
#include "schema/link.h"
#include "utils/builtins.h"

/* The most of a counter-example that an error shows. */
#define MAX_SHOWN_BYTES 8000

static bool
names_rule(const char *name, const char *rule)
{
	return strcmp(name, rule) == 0 ||
		   strcmp(name, psprintf("%s_transitive", rule)) == 0;
}

/* With no "compatibility", a change is compared backward and only reported. */
CompatibilityRule
compatibility_rule(NullableDatum compatibility, NullableDatum declared_only)
{
	const char *name = compatibility.isnull ?
						   "backward" :
						   TextDatumGetCString(compatibility.value);
	bool is_full = names_rule(name, "full");
	CompatibilityRule rule = {
		.backward = is_full || names_rule(name, "backward"),
		.forward = is_full || names_rule(name, "forward"),
		.is_transitive = strchr(name, '_') != NULL,
		.is_enforced = !compatibility.isnull,
		.declared_only =
			!declared_only.isnull && DatumGetBool(declared_only.value)};

	if (!rule.backward && !rule.forward)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("unknown compatibility \"%s\"", name),
			 errhint(
				 "The choices are backward, forward and full, and each with \"_transitive\" after it.")));
	return rule;
}

static const char *
show_counterexample(const Jsonb *counterexample)
{
	char *text =
		JsonbToCString(NULL, &unconstify(Jsonb *, counterexample)->root, 0);
	int length = (int) strlen(text);

	if (length <= MAX_SHOWN_BYTES)
		return text;
	return psprintf("%.*s...", json_clip_length(text, length, MAX_SHOWN_BYTES),
					text);
}

static void
refuse_change(const RegistryRow *old, bool is_backward,
			  const Comparison *comparison)
{
	const char *direction = is_backward ? "backward" : "forward";

	if (comparison->answer == ANSWER_UNDECIDED)
		ereport(
			ERROR,
			(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			 errmsg(
				 "JSON schema \"%s\" is not proved %s compatible with version %d",
				 old->name, direction, old->version),
			 errdetail("The comparison was undecided: %s.",
					   comparison->reason)));
	ereport(ERROR,
			(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			 errmsg("JSON schema \"%s\" is not %s compatible with version %d",
					old->name, direction, old->version),
			 errdetail("Only the %s version accepts this document: %s\n%s",
					   is_backward ? "old" : "new",
					   show_counterexample(comparison->counterexample),
					   comparison->reason)));
}

/* Not by the cache, which would optimise it too, and evict what is in use. */
static const Program *
program_to_compare(const RegistryRow *row)
{
	const SchemaGraph *graph = schema_link(stored_unpack(row->schema),
										   &(LinkOptions){.is_checked = true});

	return compile_program(graph, graph->root, FOR_REPORTS);
}

static ChangeVerdict
judge_pair(const CompatibilityRule *rule, const RegistryRow *old,
		   const RegistryRow *new)
{
	Comparison worst = {.answer = ANSWER_YES};
	bool is_backward = true;
	const Program *before = program_to_compare(old);
	const Program *after = program_to_compare(new);

	if (rule->backward)
		worst = compare_programs(before, after, rule->declared_only);

	/* A counter-example in either direction says more than "undecided". */
	if (rule->forward && worst.answer != ANSWER_NO)
	{
		Comparison forward =
			compare_programs(after, before, rule->declared_only);

		if (worst.answer == ANSWER_YES || forward.answer == ANSWER_NO)
		{
			worst = forward;
			is_backward = false;
		}
	}

	if (rule->is_enforced && worst.answer != ANSWER_YES)
		refuse_change(old, is_backward, &worst);
	return (ChangeVerdict){{BoolGetDatum(worst.answer == ANSWER_YES),
							worst.answer == ANSWER_UNDECIDED},
						   worst.counterexample};
}

/* Newest first.  Those that were dropped leave gaps. */
static List *
registered_versions(const char *name)
{
	RegistryScan scan =
		registry_begin_scan(AS_COMMITTED, REGISTRY_TABLE, REGISTRY_NAME_INDEX,
							COLUMN_NAME, name, NEWEST_VERSION);
	List *versions = NIL;

	while (registry_next_row(&scan))
		versions = lappend_int(versions, scan.version);
	registry_end_scan(&scan);
	return versions;
}

/* "old" is NULL for a first version.  Raises an error if the rule is broken. */
ChangeVerdict
judge_change(const CompatibilityRule *rule, const RegistryRow *old,
			 const RegistryRow *new)
{
	List *versions = rule->is_transitive ? registered_versions(new->name) : NIL;
	ChangeVerdict verdict = {.compatible.isnull = true};

	if (old != NULL)
		verdict = judge_pair(rule, old, new);

	/* A transitive rule is always enforced, so these can only raise errors. */
	for (int i = 1; i < list_length(versions); i++)
	{
		MemoryContext caller = scratch_begin();
		const RegistryRow *older =
			registry_find(new->name, list_nth_int(versions, i));

		CHECK_FOR_INTERRUPTS();
		if (older != NULL)
			judge_pair(rule, older, new);
		scratch_end(caller);
	}
	return verdict;
}
