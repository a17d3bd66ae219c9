/*
 * dialect.c
 *		The names and URIs of drafts, vocabularies and keyword sets.
 */
#include "postgres.h"

#include "schema/dialect.h"

/* Each is 2020-12 with a few more annotations, such as "example". */
#define OPENAPI_3_1_DIALECTS "https://spec.openapis.org/oas/3.1/dialect/"
#define OPENAPI_3_2_DIALECTS "https://spec.openapis.org/oas/3.2/dialect/"

static const struct
{
	const char *name;
	int number;
	const char *path; /* of its meta-schema, on json-schema.org */
} drafts[] = {
	[DRAFT_03] = {"draft-03", 3, "draft-03/schema"},
	[DRAFT_04] = {"draft-04", 4, "draft-04/schema"},
	[DRAFT_06] = {"draft-06", 6, "draft-06/schema"},
	[DRAFT_07] = {"draft-07", 7, "draft-07/schema"},
	[DRAFT_2019] = {"2019-09", 2019, "draft/2019-09/schema"},
	[DRAFT_2020] = {"2020-12", 2020, "draft/2020-12/schema"},
};

static const struct
{
	const char *name;
	Draft draft;
	int vocabulary;
} openapi_dialects[] = {
	{"openapi-2.0", DRAFT_04, VOCAB_OPENAPI_2_0},
	{"openapi-3.0", DRAFT_04, VOCAB_OPENAPI_3_0},
	{"openapi-3.1", DRAFT_2020, VOCAB_OPENAPI_3_1},
};

static const struct
{
	const char *path;
	int vocabularies;
	int if_required; /* more, when $vocabulary says true */
} vocabularies[] = {
	{"draft/2019-09/vocab/core", VOCAB_CORE, 0},
	{"draft/2019-09/vocab/applicator", VOCAB_APPLICATOR | VOCAB_UNEVALUATED, 0},
	{"draft/2019-09/vocab/validation", VOCAB_VALIDATION, 0},
	{"draft/2019-09/vocab/format", VOCAB_FORMAT, VOCAB_FORMAT_ASSERTION},
	{"draft/2019-09/vocab/content", VOCAB_CONTENT, 0},
	{"draft/2019-09/vocab/meta-data", VOCAB_META_DATA, 0},
	{"draft/2020-12/vocab/core", VOCAB_CORE, 0},
	{"draft/2020-12/vocab/applicator", VOCAB_APPLICATOR, 0},
	{"draft/2020-12/vocab/unevaluated", VOCAB_UNEVALUATED, 0},
	{"draft/2020-12/vocab/validation", VOCAB_VALIDATION, 0},
	{"draft/2020-12/vocab/format-annotation", VOCAB_FORMAT, 0},
	{"draft/2020-12/vocab/format-assertion",
	 VOCAB_FORMAT | VOCAB_FORMAT_ASSERTION, 0},
	{"draft/2020-12/vocab/content", VOCAB_CONTENT, 0},
	{"draft/2020-12/vocab/meta-data", VOCAB_META_DATA, 0},
};

const char *
draft_name(Draft draft)
{
	return drafts[Min(draft, DRAFT_2020)].name;
}

/* As format_lookup() takes it. */
int
draft_number(Draft draft)
{
	return drafts[Min(draft, DRAFT_2020)].number;
}

/* As the "dialect" argument spells it. */
const char *
dialect_name(const Dialect *dialect)
{
	for (Size i = 0; i < lengthof(openapi_dialects); i++)
	{
		if (dialect->vocabularies & openapi_dialects[i].vocabulary)
			return openapi_dialects[i].name;
	}
	return draft_name(dialect->draft);
}

/* Raises an error for an unknown name. */
void
options_set_dialect(SchemaOptions *options, const char *name)
{
	for (Size i = 0; i < lengthof(openapi_dialects); i++)
	{
		options->draft = openapi_dialects[i].draft;
		options->openapi = openapi_dialects[i].vocabulary;
		if (strcmp(name, openapi_dialects[i].name) == 0)
			return;
	}
	options->openapi = 0;
	for (Draft draft = DRAFT_03; draft <= DRAFT_2020; draft++)
	{
		options->draft = draft;
		if (strcmp(name, drafts[draft].name) == 0)
			return;
	}
	ereport(
		ERROR,
		(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		 errmsg("unknown dialect \"%s\"", name),
		 errhint(
			 "The dialects are draft-03, draft-04, draft-06, draft-07, 2019-09, 2020-12, openapi-2.0, openapi-3.0 and openapi-3.1, which is also for OpenAPI 3.2.")));
}

/* What follows json-schema.org's address in a URI, or "" if it is elsewhere. */
static const char *
official_path(const char *uri)
{
	static const char *const sites[] = {"http://json-schema.org/",
										"https://json-schema.org/"};

	for (Size i = 0; i < lengthof(sites); i++)
	{
		if (strncmp(uri, sites[i], strlen(sites[i])) == 0)
			return uri + strlen(sites[i]);
	}
	return "";
}

/*
 * The draft whose meta-schema is at a URI with no fragment.  Some generators
 * write the address that once meant "the latest", which gives "unversioned".
 */
bool
draft_by_uri(const char *uri, Draft unversioned, Draft *draft)
{
	const char *path = official_path(uri);

	for (*draft = DRAFT_03; *draft <= DRAFT_2020; (*draft)++)
	{
		if (strcmp(path, drafts[*draft].path) == 0)
			return true;
	}
	*draft = DRAFT_2020;
	if (strncmp(uri, OPENAPI_3_1_DIALECTS, strlen(OPENAPI_3_1_DIALECTS)) == 0)
		return true;
	*draft = unversioned;
	return strcmp(path, "schema") == 0;
}

/*
 * The same, for a meta-schema that adds only annotations to a draft.  Ask this
 * last: a stored schema may hold a meta-schema of its own under such a URI.
 */
bool
draft_by_extension_uri(const char *uri, Draft *draft)
{
	const char *path = official_path(uri);

	for (*draft = DRAFT_03; *draft <= DRAFT_2020; (*draft)++)
	{
		Size folder = strlen(drafts[*draft].path) - strlen("schema");

		if (strncmp(path, drafts[*draft].path, folder) == 0 &&
			strcmp(path + folder, "hyper-schema") == 0)
			return true;
	}
	*draft = DRAFT_UNSTATED;
	if (strncmp(uri, OPENAPI_3_2_DIALECTS, strlen(OPENAPI_3_2_DIALECTS)) == 0)
		*draft = DRAFT_2020;
	return *draft == DRAFT_2020 || strcmp(path, "hyper-schema") == 0;
}

const char *
keyword_set_name(int vocabulary)
{
	if (vocabulary & VOCAB_AJV)
		return "ajv";
	if (vocabulary & VOCAB_AMANDA)
		return "amanda";
	return vocabulary & VOCAB_LENIENT ? "lenient" : "openapi";
}

/* Raises an error for an unknown name. */
int
keyword_set_by_name(const char *name)
{
	for (int set = VOCAB_AJV; set & VOCAB_EXTRA; set <<= 1)
	{
		if (strcmp(name, keyword_set_name(set)) == 0)
			return set;
	}
	ereport(
		ERROR,
		(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		 errmsg("unknown keyword set \"%s\"", name),
		 errhint("The keyword sets are ajv, amanda, lenient and openapi.")));
}

/* What an entry of $vocabulary turns on: nothing, if it is unknown. */
int
vocabulary_by_uri(const char *uri, bool required)
{
	const char *path = official_path(uri);

	for (Size i = 0; i < lengthof(vocabularies); i++)
	{
		if (strcmp(path, vocabularies[i].path) == 0)
			return vocabularies[i].vocabularies |
				   (required ? vocabularies[i].if_required : 0);
	}
	return 0;
}

Dialect
make_dialect(Draft draft, int standard, const SchemaOptions *options)
{
	Dialect dialect = {draft, standard | VOCAB_CORE | options->keyword_sets,
					   draft <= DRAFT_07};

	if (standard & VOCAB_FORMAT_ASSERTION)
		dialect.asserts_formats = true;
	else if (options->formats != FORMATS_BY_DRAFT)
		dialect.asserts_formats = options->formats == FORMATS_ASSERTED;
	return dialect;
}

/* That of a document with no $schema. */
Dialect
dialect_of_options(const SchemaOptions *options)
{
	return make_dialect(options->draft, VOCAB_STANDARD | options->openapi,
						options);
}
