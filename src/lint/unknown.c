/*
 * unknown.c
 *		Rules for keywords and formats that the dialect does not know.
 */
#include "postgres.h"

#include "json/print.h"
#include "lint/rules.h"
#include "schema/openapi_formats.h"
#include "schema/lenient.h"
#include "schema/shape.h"
#include "schema/types.h"
#include "text/format.h"

/* What OpenAPI, editors, form builders and generators add to schemas. */
static const char *const common_annotations[] = {"$$target",
												 "$metadata",
												 "allowComments",
												 "allowTrailingCommas",
												 "comment",
												 "defaultSnippets",
												 "deprecationMessage",
												 "discriminator",
												 "doNotSuggest",
												 "enumDescriptions",
												 "enumNames",
												 "errorMessage",
												 "errorMessages",
												 "example",
												 "externalDocs",
												 "javaType",
												 "links",
												 "markdownDeprecationMessage",
												 "markdownDescription",
												 "markdownEnumDescriptions",
												 "media",
												 "meta:enum",
												 "patternErrorMessage",
												 "propertyOrder",
												 "tsType",
												 "version",
												 "xml",
												 NULL};

/* OpenAPI's formats that say how to store or show a value, not what it is. */
static const char *const descriptive_formats[] = {
	"binary", "decimal", "double", "float",	   "int8",
	"int16",  "int32",	 "int64",  "password", "uint",
	"uint8",  "uint16",	 "uint32", "uint64",   NULL};

static bool
is_listed(JsonValue name, const char *const *names)
{
	while (*names != NULL && !json_is_string(name, *names))
		names++;
	return *names != NULL;
}

static const char *
keyword_name_at(int index)
{
	return index < KW_UNKNOWN ? keyword_rows[index].name : NULL;
}

/* The keyword of which a name may be a misspelling, or NULL. */
const char *
nearest_keyword(JsonValue name)
{
	return nearest_name(name, keyword_name_at);
}

static KeywordId
row_named(const char *name)
{
	return keyword_first_row((JsonValue){name, strlen(name), KIND_STRING});
}

static bool
is_extension_name(JsonValue name)
{
	return name.size >= 2 && pg_strncasecmp(name.data, "x-", 2) == 0;
}

static bool
is_annotation(const Lint *lint, JsonValue name)
{
	return is_extension_name(name) || (name.size >= 1 && name.data[0] == '_') ||
		   is_listed(name, common_annotations) ||
		   map_get(lint->on_the_way, name.data, name.size) != NULL;
}

/* As in {"type": "object", "name": {"type": "string"}}. */
static bool
looks_like_property(const SchemaKeyword *keyword)
{
	const SchemaKeyword *type = type_keyword(keyword->node);

	return type != NULL && type_kinds(type) == OBJECTS &&
		   (json_field(keyword->value, "type").kind == KIND_STRING ||
			json_field(keyword->value, "$ref").kind == KIND_STRING);
}

/* The row of a keyword that has this name and takes this value, if any. */
static KeywordId
find_fitting_row(JsonValue name, JsonValue value)
{
	KeywordId id = keyword_first_row(name);

	while (id != KW_UNKNOWN && !shape_fits(id, value))
		id = keyword_next_row(id);
	return id;
}

static bool
looks_like_assertion(JsonValue value)
{
	for (int i = 0; value.kind == KIND_OBJECT && i < json_count(value); i++)
	{
		KeywordId id =
			find_fitting_row(json_key(value, i), json_child(value, i));

		if (id != KW_UNKNOWN && lint_affects_verdict(id))
			return true;
	}
	return false;
}

/*
 * As in {"if": {"country": {"const": "DE"}}}.  The property may well have the
 * name of an annotation, or of another draft's keyword.
 */
static bool
is_stray_test(const Lint *lint, const SchemaKeyword *keyword, JsonValue name)
{
	const char *nearest;

	if (map_get(lint->conditionals, &keyword->node, sizeof(SchemaNode *)) ==
			NULL ||
		is_extension_name(name) || !looks_like_assertion(keyword->value))
		return false;
	if (keyword_first_row(name) != KW_UNKNOWN)
		return find_fitting_row(name, keyword->value) == KW_UNKNOWN;
	nearest = nearest_keyword(name);
	return nearest == NULL || !lint_affects_verdict(row_named(nearest)) ||
		   !shape_fits(row_named(nearest), keyword->value);
}

static void
report_unknown(Lint *lint, const SchemaKeyword *keyword, JsonValue name)
{
	bool is_stray = is_stray_test(lint, keyword, name);
	const char *nearest = nearest_keyword(name);
	const char *advice = "";
	Urgency urgency = ON_REQUEST;

	if (nearest != NULL && !is_stray)
	{
		KeywordId id = row_named(nearest);

		advice = psprintf("; did you mean \"%s\"?", nearest);
		if (id == KW_SCHEMA || lint_affects_verdict(id))
			urgency = URGENT;
	}
	else if (is_stray || looks_like_property(keyword))
	{
		advice = "; does it belong inside \"properties\"?";
		urgency = URGENT;
	}
	lint_report(lint, keyword, "unknown_keyword", urgency,
				psprintf("unknown keyword %s is ignored%s", json_excerpt(name),
						 advice));
}

/* Would "nullable" let in a null that "type" keeps out? */
static bool
nullable_matters(const SchemaKeyword *keyword)
{
	const SchemaKeyword *type = type_keyword(keyword->node);

	return keyword->value.kind == KIND_TRUE && type != NULL &&
		   (type_kinds(type) & NULLS) == 0;
}

static void
report_set_off(Lint *lint, const SchemaKeyword *keyword, KeywordId id)
{
	if (id == KW_NULLABLE && !nullable_matters(keyword))
		return;
	lint_report(lint, keyword, "keyword_set_off",
				shape_fits(id, keyword->value) ? URGENT : ON_REQUEST,
				psprintf("\"%s\" is ignored without keywords => '{%s}'",
						 keyword_rows[id].name,
						 keyword_set_name(keyword_rows[id].vocabulary)));
}

static void
report_other_draft(Lint *lint, const SchemaKeyword *keyword, KeywordId id)
{
	const Dialect *dialect = &keyword->node->resource->dialect;
	Draft own = dialect->draft;
	Draft nearest = own;
	bool can_borrow = lenient_row(dialect, json_trail_key(&keyword->trail),
								  keyword->value) != KW_UNKNOWN;

	for (Draft draft = DRAFT_03; draft <= DRAFT_2020; draft++)
	{
		if ((keyword_rows[id].drafts & ONLY(draft)) != 0 &&
			(draft < own || nearest == own))
			nearest = draft;
	}
	lint_report(
		lint, keyword, "other_draft",
		lint_affects_verdict(id) ? URGENT : ON_REQUEST,
		psprintf("\"%s\" is ignored in %s: it %s %s%s", keyword_rows[id].name,
				 dialect_name(dialect),
				 nearest < own ? "was last in" : "came with",
				 draft_name(nearest),
				 can_borrow ? "; keywords => '{lenient}' applies it" : ""));
}

/* Is it a keyword that loses nothing by being ignored? */
static bool
is_harmless(const SchemaKeyword *keyword, KeywordId id)
{
	const SchemaNode *node = keyword->node;

	if (id == KW_OLD_ID &&
		(node->resource->dialect.vocabularies & VOCAB_OPENAPI))
		return true;
	if (id == KW_ID || id == KW_OLD_ID)
		return node == node->resource->root;
	return id == KW_DEFS || id == KW_COMMENT ||
		   (keyword_rows[id].vocabulary & (VOCAB_META_DATA | VOCAB_CONTENT));
}

/* It may be there for editors, which read it too, so it is no warning. */
static bool
is_idle_error_message(const SchemaKeyword *keyword, JsonValue name)
{
	return json_is_string(name, "errorMessage") &&
		   (keyword->node->resource->dialect.vocabularies & VOCAB_AJV) == 0;
}

/* Says why a member of a schema is no keyword of its dialect. */
void
lint_unknown_keyword(Lint *lint, const SchemaKeyword *keyword)
{
	Draft draft = keyword->node->resource->dialect.draft;
	JsonValue name = json_trail_key(&keyword->trail);
	KeywordId first = keyword_first_row(name);
	KeywordId id = first;

	while (id != KW_UNKNOWN && (keyword_rows[id].drafts & ONLY(draft)) == 0)
		id = keyword_next_row(id);

	if (is_stray_test(lint, keyword, name))
		report_unknown(lint, keyword, name);
	else if (first == KW_UNKNOWN || first == KW_DISCRIMINATOR)
	{
		if (!is_annotation(lint, name))
			report_unknown(lint, keyword, name);
		else if (is_idle_error_message(keyword, name))
			lint_report(
				lint, keyword, "keyword_set_off", ON_REQUEST,
				"\"errorMessage\" is ignored without keywords => '{ajv}'");
	}
	else if (is_harmless(keyword, first))
		return;
	else if (id == KW_UNKNOWN)
		report_other_draft(lint, keyword, first);
	else if (keyword_rows[id].vocabulary & VOCAB_EXTRA)
		report_set_off(lint, keyword, id);
	else
		lint_report(
			lint, keyword, "vocabulary_off", ON_REQUEST,
			psprintf("\"%s\" is ignored: the meta-schema lacks its vocabulary",
					 keyword_rows[id].name));
}

static void
report_unknown_format(Lint *lint, const SchemaKeyword *keyword, int draft)
{
	const char *nearest = nearest_name(keyword->value, format_name);
	const char *advice = "";

	if (nearest != NULL &&
		format_lookup(nearest, (int) strlen(nearest), draft) != NULL)
		advice = psprintf("; did you mean \"%s\"?", nearest);
	lint_report(lint, keyword, "unknown_format",
				advice[0] != '\0' ? URGENT : ON_REQUEST,
				psprintf("unknown format %s is not checked%s",
						 json_excerpt(keyword->value), advice));
}

/* Is the keyword's value a format that only strings can have? */
bool
lint_is_string_format(const SchemaKeyword *keyword)
{
	return !keyword->is_data &&
		   format_lookup(keyword->value.data, (int) keyword->value.size,
						 draft_number(DRAFT_2020)) != NULL;
}

void
lint_format(Lint *lint, const SchemaKeyword *keyword)
{
	const SchemaResource *resource = keyword->node->resource;
	int draft = draft_number(resource->dialect.draft);
	bool is_surprise = !lint->warned_of_annotation &&
					   resource->document->options.formats == FORMATS_BY_DRAFT;

	if (keyword->is_data || is_listed(keyword->value, descriptive_formats) ||
		(has_openapi_set(keyword->node) && openapi_format_of(keyword) != NULL))
		return;
	if (openapi_format_of(keyword) != NULL)
		lint_report(
			lint, keyword, "keyword_set_off", ON_REQUEST,
			psprintf("format %s is not checked without keywords => '{openapi}'",
					 json_excerpt(keyword->value)));
	else if (format_lookup(keyword->value.data, (int) keyword->value.size,
						   draft) == NULL)
		report_unknown_format(lint, keyword, draft);
	else if (!resource->dialect.asserts_formats)
	{
		lint_report(
			lint, keyword, "format_not_asserted",
			is_surprise ? URGENT : ON_REQUEST,
			psprintf("format %s is not checked without assert_formats => true",
					 json_excerpt(keyword->value)));
		lint->warned_of_annotation |= is_surprise;
	}
}
