/*
 * foreign.c
 *		The rule for a document that is something other than a JSON Schema.
 *
 * Almost any JSON object is a legal schema, and accepts everything.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "lint/rules.h"

#define OPENAPI_ADVICE                                                         \
	"an OpenAPI document; jsonschema_load() registers the schemas in one"

static const struct
{
	const char *member; /* that gives it away */
	const char *holds;	/* and that this must have in turn, or NULL */
	const char *advice; /* completes "it looks like ..." */
} foreign_documents[] = {
	{"openapi", NULL, OPENAPI_ADVICE},
	{"swagger", NULL, OPENAPI_ADVICE},
	{"asyncapi", NULL,
	 "an AsyncAPI document; jsonschema_load() registers the schemas in one"},
	{"$jsonSchema", NULL,
	 "a MongoDB validator; take the schema out of \"$jsonSchema\", and write \"type\" for \"bsonType\""},
	{"validator", "$jsonSchema",
	 "a MongoDB validator; take the schema out of \"$jsonSchema\", and write \"type\" for \"bsonType\""},
	{"bsonType", NULL, "a MongoDB validator; write \"type\" for \"bsonType\""},
};

static bool
asserts_something(const SchemaNode *node)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < node->nkeywords; i++)
	{
		const SchemaKeyword *keyword = &node->keywords[i];

		if (keyword->id != KW_PROPERTIES && keyword->id != KW_ITEMS)
		{
			if (lint_affects_verdict(keyword->id))
				return true;
			continue;
		}
		for (int j = 0; j < keyword->nsubschemas; j++)
		{
			if (asserts_something(keyword->subschemas[j]))
				return true;
		}
	}
	return node->value.kind == KIND_FALSE;
}

void
lint_foreign_document(Lint *lint)
{
	const SchemaNode *root = lint->graph->root;

	for (int i = 0; i < root->nkeywords; i++)
	{
		const SchemaKeyword *member = &root->keywords[i];

		CHECK_FOR_INTERRUPTS();
		for (Size j = 0; j < lengthof(foreign_documents); j++)
		{
			const char *holds = foreign_documents[j].holds;

			if (!json_is_string(json_trail_key(&member->trail),
								foreign_documents[j].member) ||
				(holds && !json_is_present(json_field(member->value, holds))))
				continue;
			if (!asserts_something(root))
				lint_report(
					lint, member, "not_a_schema", URGENT,
					psprintf("this accepts everything, and looks like %s",
							 foreign_documents[j].advice));
			return;
		}
	}
}
