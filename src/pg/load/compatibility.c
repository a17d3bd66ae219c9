/*
 * compatibility.c
 *		Comparing a schema that is being loaded with its previous version.
 */
#include "postgres.h"

#include "pg/load/compatibility.h"
#include "utils/builtins.h"

/* With no "compatibility", a change is compared backward and only reported. */
CompatibilityRule
compatibility_rule(NullableDatum compatibility, NullableDatum declared_only)
{
	const char *name = compatibility.isnull ?
						   "backward" :
						   TextDatumGetCString(compatibility.value);
	bool is_full = strcmp(name, "full") == 0;
	CompatibilityRule rule = {
		.backward = is_full || strcmp(name, "backward") == 0,
		.forward = is_full || strcmp(name, "forward") == 0,
		.is_enforced = !compatibility.isnull,
		.declared_only =
			!declared_only.isnull && DatumGetBool(declared_only.value)};

	if (!rule.backward && !rule.forward)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("unknown compatibility \"%s\"", name),
				 errhint("The choices are backward, forward and full.")));
	return rule;
}

/* "old" is NULL for a first version.  Raises an error if the rule is broken. */
ChangeVerdict
judge_change(const CompatibilityRule *rule, const RegistryRow *old,
			 const RegistryRow *new)
{
	if (old != NULL && rule->is_enforced)
		ereport(ERROR,
				(errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				 errmsg("change of JSON schema \"%s\" is not proved compatible",
						new->name)));
	return (ChangeVerdict){.compatible.isnull = true};
}
