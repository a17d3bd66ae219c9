/*
 * compatibility.h
 *		Comparing a schema that is being loaded with its previous version.
 */
#ifndef JSONSCHEMA_COMPATIBILITY_H
#define JSONSCHEMA_COMPATIBILITY_H

#include "pg/registry/registry.h"

typedef struct CompatibilityRule
{
	bool backward;		/* must the new accept all that the old does? */
	bool forward;		/* must the old accept all that the new does? */
	bool is_transitive; /* "the old" is every earlier version, not the last */
	bool is_enforced;	/* or only reported */
	bool declared_only;
} CompatibilityRule;

typedef struct ChangeVerdict
{
	NullableDatum compatible; /* null if undecided, or a first version */
	const Jsonb *counterexample;
} ChangeVerdict;

extern CompatibilityRule compatibility_rule(NullableDatum compatibility,
											NullableDatum declared_only);
extern ChangeVerdict judge_change(const CompatibilityRule *rule,
								  const RegistryRow *old,
								  const RegistryRow *new);

#endif /* JSONSCHEMA_COMPATIBILITY_H */
