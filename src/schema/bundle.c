/*
 * bundle.c
 *		Writing a bundle as JSON, and reading it back.
 *
 * This JSON is in dumps and on disk, so every later release must read it:
 *
 *	{"format": 1, DOCUMENT, "uri": the root's,
 *	 "documents": {URI: {DOCUMENT}, ...}, "aliases": {URI: URI, ...}}
 *
 * where DOCUMENT is the members "schema", "dialect", "assert_formats",
 * "keywords" and "origin".  All but "format" and "schema" may be left out.
 * A document whose URI has a fragment is a part of a file; see parts.c.
 * What is written depends only on the bundle's content, and not on the order
 * in which its documents were found.
 */
#include "postgres.h"

#include "json/number.h"
#include "json/print.h"
#include "miscadmin.h"
#include "schema/bundle.h"
#include "schema/schema_limits.h"
#include "utils/json.h"

#define BUNDLE_FORMAT 1

/* An unlinked bundle of one document. */
SchemaBundle *
bundle_create(JsonValue root, SchemaOptions options)
{
	SchemaBundle *bundle = palloc0(sizeof(SchemaBundle));
	SchemaDocument *document = palloc(sizeof(SchemaDocument));

	*document = (SchemaDocument){.uri = "", .value = root, .options = options};
	bundle->documents = list_make1(document);
	return bundle;
}

void
bundle_add_alias(SchemaBundle *bundle, const char *uri,
				 const char *document_uri)
{
	SchemaAlias *alias = palloc(sizeof(SchemaAlias));

	*alias = (SchemaAlias){uri, document_uri};
	bundle->aliases = lappend(bundle->aliases, alias);
}

/* Does the root document alone say everything, but for the name? */
bool
bundle_is_plain(const SchemaBundle *bundle)
{
	const SchemaDocument *root = bundle_root(bundle);

	return list_length(bundle->documents) == 1 && bundle->aliases == NIL &&
		   root->uri[0] == '\0' && root->options.draft == DRAFT_UNSTATED &&
		   root->options.formats == FORMATS_BY_DRAFT &&
		   root->options.keyword_sets == 0;
}

static void
write_string_member(StringInfo out, const char *key, const char *text)
{
	escape_json(out, key);
	appendStringInfoChar(out, ':');
	escape_json(out, text);
	appendStringInfoChar(out, ',');
}

/* Replaces the comma after an object's or array's last member. */
static void
close_with(StringInfo out, const char *closer)
{
	out->len--;
	appendStringInfoString(out, closer);
}

static void
write_document(StringInfo out, const SchemaDocument *document)
{
	const SchemaOptions *options = &document->options;
	Dialect dialect = dialect_of_options(options);

	if (document->origin != NULL)
		write_string_member(out, "origin", document->origin);
	if (options->draft != DRAFT_UNSTATED)
		write_string_member(out, "dialect", dialect_name(&dialect));
	if (options->formats != FORMATS_BY_DRAFT)
		appendStringInfo(out, "\"assert_formats\":%s,",
						 options->formats == FORMATS_ASSERTED ? "true" :
																"false");
	if (options->keyword_sets != 0)
	{
		appendStringInfoString(out, "\"keywords\":[");
		for (int set = VOCAB_AJV; set & VOCAB_EXTRA; set <<= 1)
		{
			if (options->keyword_sets & set)
				appendStringInfo(out, "\"%s\",", keyword_set_name(set));
		}
		close_with(out, "],");
	}
	appendStringInfoString(out, "\"schema\":");
	json_append_compact(out, document->value, MAX_SCHEMA_BYTES);
	schema_check_size(out->len, MAX_SCHEMA_BYTES);
}

/* As jsonb orders keys.  Documents and aliases both begin with their URI. */
static int
compare_uris(const ListCell *a, const ListCell *b)
{
	const char *left = *(const char **) lfirst(a);
	const char *right = *(const char **) lfirst(b);

	if (strlen(left) != strlen(right))
		return strlen(left) < strlen(right) ? -1 : 1;
	return strcmp(left, right);
}

/* Puts the documents in the order that bundle_read() will give them. */
void
bundle_reorder_as_read(SchemaBundle *bundle)
{
	List *others = list_copy_tail(bundle->documents, 1);

	list_sort(others, compare_uris);
	bundle->documents = lcons(bundle_root(bundle), others);
}

static bool
documents_are_identical(const SchemaDocument *a, const SchemaDocument *b)
{
	return a->options.draft == b->options.draft &&
		   a->options.openapi == b->options.openapi &&
		   a->options.formats == b->options.formats &&
		   a->options.keyword_sets == b->options.keyword_sets &&
		   a->value.kind == b->value.kind && a->value.size == b->value.size &&
		   memcmp(a->value.data, b->value.data, a->value.size) == 0;
}

/*
 * Do two bundles differ only in labels: their names, their documents' origins,
 * and the URI of a document that is alone?  Both must be in the order as read.
 */
bool
bundle_holds_the_same(const SchemaBundle *a, const SchemaBundle *b)
{
	List *a_aliases = list_copy(a->aliases);
	List *b_aliases = list_copy(b->aliases);
	ListCell *left;
	ListCell *right;

	if (list_length(a->documents) != list_length(b->documents) ||
		list_length(a_aliases) != list_length(b_aliases))
		return false;
	forboth(left, a->documents, right, b->documents)
	{
		CHECK_FOR_INTERRUPTS();
		if ((list_length(a->documents) > 1 && compare_uris(left, right) != 0) ||
			!documents_are_identical(lfirst(left), lfirst(right)))
			return false;
	}

	list_sort(a_aliases, compare_uris);
	list_sort(b_aliases, compare_uris);
	forboth(left, a_aliases, right, b_aliases)
	{
		if (compare_uris(left, right) != 0 ||
			strcmp(((SchemaAlias *) lfirst(left))->document_uri,
				   ((SchemaAlias *) lfirst(right))->document_uri) != 0)
			return false;
	}
	return true;
}

static void
write_documents(StringInfo out, List *documents)
{
	ListCell *cell;

	list_sort(documents, compare_uris);
	appendStringInfoString(out, ",\"documents\":{");
	foreach(cell, documents)
	{
		const SchemaDocument *document = lfirst(cell);

		escape_json(out, document->uri);
		appendStringInfoString(out, ":{");
		write_document(out, document);
		appendStringInfoString(out, "},");
	}
	close_with(out, "}");
}

static void
write_aliases(StringInfo out, List *aliases)
{
	ListCell *cell;

	list_sort(aliases, compare_uris);
	appendStringInfoString(out, ",\"aliases\":{");
	foreach(cell, aliases)
	{
		const SchemaAlias *alias = lfirst(cell);

		write_string_member(out, alias->uri, alias->document_uri);
	}
	close_with(out, "}");
}

/* Writes all but the name and version. */
void
bundle_write(StringInfo out, const SchemaBundle *bundle)
{
	const SchemaDocument *root = bundle_root(bundle);

	appendStringInfo(out, "{\"format\":%d,", BUNDLE_FORMAT);
	if (root->uri[0] != '\0')
		write_string_member(out, "uri", root->uri);
	write_document(out, root);
	if (list_length(bundle->documents) > 1)
		write_documents(out, list_copy_tail(bundle->documents, 1));
	if (bundle->aliases != NIL)
		write_aliases(out, list_copy(bundle->aliases));
	appendStringInfoChar(out, '}');
	schema_check_size(out->len, MAX_SCHEMA_BYTES);
}

/* Returns the value, which may be absent, unless it is of the wrong kind. */
static JsonValue
expect_kind(JsonValue value, int kinds, const char *member)
{
	if (json_is_present(value) && !json_has_kind(value, kinds))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("malformed jsonschema value"),
						errdetail("Its member \"%s\" cannot be %s.", member,
								  json_excerpt(value))));
	return value;
}

static JsonValue
optional_member(JsonValue object, const char *member, int kinds)
{
	return expect_kind(json_field(object, member), kinds, member);
}

static JsonValue
required_member(JsonValue object, const char *member, int kinds)
{
	JsonValue value = optional_member(object, member, kinds);

	if (!json_is_present(value))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("malformed jsonschema value"),
						errdetail("Its member \"%s\" is missing.", member)));
	return value;
}

static int
count_if_present(JsonValue container)
{
	return json_is_present(container) ? json_count(container) : 0;
}

static SchemaDocument *
read_document(JsonValue object, const char *uri)
{
	SchemaDocument *document = palloc0(sizeof(SchemaDocument));
	JsonValue origin = optional_member(object, "origin", STRINGS);
	JsonValue dialect = optional_member(object, "dialect", STRINGS);
	JsonValue formats = optional_member(object, "assert_formats", BOOLEANS);
	JsonValue sets = optional_member(object, "keywords", ARRAYS);

	document->uri = uri;
	document->origin = json_is_present(origin) ? json_cstring(origin) : NULL;
	document->value = required_member(object, "schema", ALL_KINDS);
	document->options = DEFAULT_SCHEMA_OPTIONS;
	if (json_is_present(dialect))
		options_set_dialect(&document->options, json_cstring(dialect));
	if (json_is_present(formats))
		document->options.formats =
			formats.kind == KIND_TRUE ? FORMATS_ASSERTED : FORMATS_NOT_ASSERTED;
	for (int i = 0; i < count_if_present(sets); i++)
		document->options.keyword_sets |= keyword_set_by_name(json_cstring(
			expect_kind(json_child(sets, i), STRINGS, "keywords")));
	return document;
}

static void
check_format(JsonValue format)
{
	if (json_compare_numbers(format, json_from_integer(BUNDLE_FORMAT)) != 0)
		ereport(
			ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("jsonschema value has unknown format %s",
					json_excerpt(format)),
			 errhint(
				 "It may have been written by a later release of the extension.")));
}

/* Reads what bundle_write() wrote.  The documents point into "written". */
SchemaBundle *
bundle_read(JsonValue written)
{
	SchemaBundle *bundle = palloc0(sizeof(SchemaBundle));
	JsonValue uri;
	JsonValue documents;
	JsonValue aliases;

	check_format(required_member(written, "format", NUMBERS));
	uri = optional_member(written, "uri", STRINGS);
	documents = optional_member(written, "documents", OBJECTS);
	aliases = optional_member(written, "aliases", OBJECTS);

	bundle->documents = list_make1(
		read_document(written, json_is_present(uri) ? json_cstring(uri) : ""));
	for (int i = 0; i < count_if_present(documents); i++)
	{
		CHECK_FOR_INTERRUPTS();
		bundle->documents =
			lappend(bundle->documents,
					read_document(json_child(documents, i),
								  json_cstring(json_key(documents, i))));
	}
	for (int i = 0; i < count_if_present(aliases); i++)
	{
		JsonValue target = json_child(aliases, i);

		CHECK_FOR_INTERRUPTS();
		bundle_add_alias(bundle, json_cstring(json_key(aliases, i)),
						 json_cstring(expect_kind(target, STRINGS, "aliases")));
	}
	return bundle;
}
