/*
 * inheritance.c
 *		Where a $ref passes on less, or more, than its target's own verdict.
 *
 * In OpenAPI, a base type may list its own subtypes.
 * Pet is oneOf Cat and Dog, with a discriminator, and Cat is allOf Pet and
 * more.  Read literally that never ends, and would be refused as a cycle.  What
 * Cat means by Pet is all of Pet but the choice among its subtypes.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "schema/branch_tags.h"
#include "schema/inheritance.h"
#include "schema/schema_limits.h"

/* Subschemas looked at above one subtype.  It also stops a cycle. */
#define MAX_ANCESTRY_SEARCH 1000

/*
 * Does a node come to the reference by $ref and allOf, short of the base?  The
 * order and the reach of this search decide which schemas are accepted, so it
 * cannot be left to schema_conjuncts(), which goes breadth first.
 */
static bool
inherits_through(const SchemaNode *node, const SchemaKeyword *reference,
				 int *visits_left)
{
	const SchemaKeyword *all;

	check_stack_depth();
	if (node == NULL || node == reference->subschemas[0] ||
		(*visits_left)-- <= 0)
		return false;
	if (node == reference->node ||
		inherits_through(schema_subschema(node, KW_REF), reference,
						 visits_left))
		return true;

	all = schema_keyword(node, KW_ALL_OF);
	for (int i = 0; all != NULL && i < all->nsubschemas; i++)
	{
		if (inherits_through(all->subschemas[i], reference, visits_left))
			return true;
	}
	return false;
}

/* If a subtype refers to such a base, the base's union.  Otherwise NULL. */
const SchemaKeyword *
union_of_subtypes(const SchemaKeyword *reference)
{
	const SchemaNode *base = reference->subschemas[0];
	const SchemaKeyword *branches;

	if (reference->id != KW_REF ||
		(base->resource->dialect.vocabularies & VOCAB_OPENAPI) == 0 ||
		!json_is_present(json_field(base->value, "discriminator")))
		return NULL;

	branches = discriminated_union(base);
	for (int i = 0; branches != NULL && i < branches->nsubschemas; i++)
	{
		int visits_left = MAX_ANCESTRY_SEARCH;

		CHECK_FOR_INTERRUPTS();
		if (inherits_through(schema_subschema(branches->subschemas[i], KW_REF),
							 reference, &visits_left))
			return branches;
	}
	return NULL;
}

/* Does a property say "required": true, itself or through draft-03's $ref? */
bool
requires_itself(const SchemaNode *property)
{
	for (int i = 0; property != NULL && i < MAX_REFERENCE_CHAIN; i++)
	{
		if (schema_keyword(property, KW_REQUIRED_FLAG) != NULL)
			return schema_flag(property, KW_REQUIRED_FLAG);
		property = property->resource->dialect.draft <= DRAFT_07 ?
					   schema_subschema(property, KW_REF) :
					   NULL;
	}
	return false;
}
