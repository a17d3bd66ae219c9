/*
 * respell_values.c
 *		Types, bounds, patterns, formats and annotations, in 2020-12.
 */
#include "postgres.h"

#include "json/discriminator.h"
#include "json/number.h"
#include "json/unicode.h"
#include "miscadmin.h"
#include "regex/portable.h"
#include "schema/export/exporter.h"
#include "schema/lenient.h"
#include "schema/openapi_formats.h"
#include "schema/shape.h"
#include "schema/shape_ajv.h"
#include "schema/types.h"
#include "text/base64.h"

/* A value for "type".  Absent for no kinds. */
static JsonValue
names_of_kinds(int kinds)
{
	List *names = NIL;

	if (kinds & NUMBERS)
		kinds &= ~INTEGERS;
	for (const TypeName *type = type_names(KW_TYPE); type->name; type++)
	{
		if (type->drafts == ALL_DRAFTS && type->vocabulary == VOCAB_CORE &&
			(type->kinds & kinds & ~NULLS) != 0)
			names = with_item(names, string_of(type->name));
	}
	if (kinds & NULLS)
		names = with_item(names, string_of("null"));
	return list_length(names) == 1 ? ((JsonPair *) linitial(names))->value :
									 array_of_items(names);
}

void
respell_type(Rendition *out, const SchemaKeyword *keyword)
{
	const Dialect *dialect = &keyword->node->resource->dialect;
	int kinds = type_kinds(keyword);
	JsonValue names = names_of_kinds(kinds);
	NamedValue result[] = {{"type", names}, {0}};
	List *branches = NIL;

	if ((kinds & (INTEGERS | NUMBERS)) == INTEGERS && dialect->draft < DRAFT_06)
		note_loss(out, keyword, LOSS_INTEGER);

	/* Draft-03 mixes schemas with the names. */
	for (int i = 0; i < keyword->nsubschemas; i++)
	{
		if (keyword->subschemas[i] != NULL)
			branches = with_item(branches,
								 export_subschema(out, keyword->subschemas[i]));
	}
	if (branches != NIL && kinds != 0)
		branches = with_item(branches, object_of_named(result));

	if (branches != NIL)
		result[0] = (NamedValue){"anyOf", array_of_items(branches)};
	else if (kinds == 0)
		result[0] = (NamedValue){"not", EMPTY_SCHEMA};
	else if (keyword->id == KW_TYPE &&
			 (dialect->vocabularies & (VOCAB_EXTRA | VOCAB_OPENAPI)) == 0)
		result[0].value = keyword->value; /* in its author's order */
	else if ((kinds & ALL_KINDS) == ALL_KINDS)
		result[0].value = JSON_ABSENT;

	if (keyword->id == KW_DISALLOW)
		put_keyword(out, "not", object_of_named(result));
	else
		put_keyword(out, result[0].name, result[0].value);
}

void
respell_bound(Rendition *out, const SchemaKeyword *keyword)
{
	const SchemaNode *node = keyword->node;
	KeywordId id = keyword->id;

	if (id == KW_RANGE || id == KW_EXCLUSIVE_RANGE)
	{
		bool is_exclusive =
			id == KW_EXCLUSIVE_RANGE || schema_flag(node, KW_RANGE_FLAG);

		put_keyword(out, is_exclusive ? "exclusiveMinimum" : "minimum",
					json_child(keyword->value, 0));
		put_keyword(out, is_exclusive ? "exclusiveMaximum" : "maximum",
					json_child(keyword->value, 1));
		return;
	}
	if (id == KW_MINIMUM && schema_flag(node, KW_MINIMUM_FLAG))
		id = KW_EXCLUSIVE_MINIMUM;
	else if (id == KW_MAXIMUM && schema_flag(node, KW_MAXIMUM_FLAG))
		id = KW_EXCLUSIVE_MAXIMUM;
	put_keyword(out, keyword_rows[id].name, keyword->value);
}

/* One of the keyword's patterns, as the "u" flag alone has to read it. */
JsonValue
respell_pattern(const Rendition *out, const SchemaKeyword *keyword,
				JsonValue pattern)
{
	bool is_exact = true;
	int flags = 0;
	Utf8String text;
	const char *portable;

	if (keyword->id == KW_REGEXP)
		ajv_split_regexp(keyword->value, &pattern, &flags);
	text = json_utf8(pattern);
	portable = regex_make_portable(text.data, text.length,
								   flags | lenient_regex_flags(keyword->node),
								   &is_exact);
	if (!is_exact)
		note_loss(out, keyword, LOSS_CASE);
	return portable != NULL ? string_of(portable) : pattern;
}

/* False if no pattern says just what the check does. */
static bool
put_check_as_pattern(Rendition *out, FormatCheck check)
{
	const FormatEnvelope *envelope = format_envelope(check);

	if (envelope == NULL || !envelope->is_exact)
		return false;
	put_keyword(out, "pattern",
				string_of(psprintf("^(?:%s)$", envelope->pattern)));
	return true;
}

static void
put_openapi_format(Rendition *out, const SchemaNode *node,
				   const OpenApiFormat *format)
{
	const SchemaKeyword *type = type_keyword(node);

	if (format->check != NULL)
	{
		put_check_as_pattern(out, format->check);
		return;
	}
	if (format->is_integer &&
		(type == NULL || (type_kinds(type) & NUMBERS) != 0))
		put_keyword(out, "multipleOf", json_from_integer(1));
	put_keyword(out, "minimum", json_from_decimal(format->minimum));
	put_keyword(out, "maximum", json_from_decimal(format->maximum));
}

/*
 * Only a meta-schema of our own could assert formats, and few tools would read
 * the export then.  So a format of 2020-12 stays an annotation, with a warning,
 * and any other becomes plain keywords where it can.
 */
void
respell_format(Rendition *out, const SchemaKeyword *keyword)
{
	const SchemaNode *node = keyword->node;
	const Dialect *dialect = &node->resource->dialect;
	JsonValue name = keyword->value;
	FormatCheck own =
		format_lookup(name.data, (int) name.size, draft_number(dialect->draft));
	FormatCheck standard =
		format_lookup(name.data, (int) name.size, draft_number(DRAFT_2020));
	const OpenApiFormat *openapi = openapi_format_of(keyword);

	if (openapi != NULL && has_openapi_set(node) &&
		!formats_are_turned_off(node))
		put_openapi_format(out, node, openapi);
	else if (!dialect->asserts_formats || own == NULL ||
			 json_is_string(name, "utc-millisec"))
	{
		if (standard != NULL)
			note_loss(out, keyword, LOSS_MIXED_FORMATS);
	}
	else if (own == standard)
		note_loss(out, keyword, LOSS_FORMAT);
	else if (!put_check_as_pattern(out, own))
		note_loss(out, keyword, LOSS_OLD_FORMAT);
	else if (standard != NULL)
		return; /* the name would contradict the pattern, as draft-03's "time"
				   does */
	put_keyword(out, "format", name);
}

/* Only draft-07 lets these be assertions. */
void
respell_content(Rendition *out, const SchemaKeyword *keyword)
{
	const Dialect *dialect = &keyword->node->resource->dialect;
	char *name = json_cstring(keyword->value);

	put_keyword(out, keyword_rows[keyword->id].name, keyword->value);
	if (dialect->draft != DRAFT_07 || !dialect->asserts_formats)
		return;
	name[strcspn(name, ";")] = '\0';
	if (keyword->id == KW_CONTENT_ENCODING &&
		pg_strcasecmp(name, "base64") == 0)
		put_check_as_pattern(out, is_base64);
	else if (keyword->id == KW_CONTENT_MEDIA_TYPE &&
			 pg_strcasecmp(name, "application/json") == 0)
		note_loss(out, keyword, LOSS_CONTENT);
}

/* Does it hold subschemas, as "components" may?  Tools would follow them. */
static bool
holds_subschemas(const Exporter *exporter, JsonValue value)
{
	static const char *const signs[] = {"$ref", "$id", "$anchor",
										"$dynamicAnchor"};

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	for (Size i = 0; i < lengthof(signs); i++)
	{
		if (json_field(value, signs[i]).kind == KIND_STRING)
			return true;
	}
	for (int i = 0; json_is_container(value) && i < json_count(value); i++)
	{
		if (holds_subschemas(exporter, json_child(value, i)))
			return true;
	}
	return is_reference_target(exporter, value);
}

/* Does a discriminator that only annotates still name the right branches? */
static bool
mapping_survives(const Rendition *out)
{
	const SchemaNode *node = out->from.node;
	Discriminator given;

	if (!read_discriminator(node->value, &given) ||
		out->from.left_out != NULL ||
		node->resource != out->exporter->graph->root->resource ||
		node->resource->dialect.draft < DRAFT_2020)
		return false;
	for (int i = 0;
		 json_is_present(given.mapping) && i < json_count(given.mapping); i++)
	{
		JsonValue target = json_child(given.mapping, i);
		const char *uri =
			target.kind == KIND_STRING ? json_cstring(target) : "";

		if (strncmp(uri, DEFS_PREFIX, strlen(DEFS_PREFIX)) != 0 ||
			map_get_string(out->exporter->names, uri + strlen(DEFS_PREFIX)) ==
				NULL)
			return false;
	}
	return true;
}

/*
 * Keeps a member that has no effect on verdicts, unless it could have one in
 * the export: "const" in draft-04, or "nullable", which Ajv always reads.
 */
void
respell_inert(Rendition *out, const SchemaKeyword *keyword)
{
	const SchemaNode *node = keyword->node;
	JsonValue name = json_trail_key(&keyword->trail);
	JsonValue value = keyword->value;
	KeywordId id = keyword_first_row(name);
	int vocabulary = keyword_rows[id].vocabulary;
	bool is_kept;

	if (json_is_string(name, "example") &&
		(node->resource->dialect.vocabularies & VOCAB_OPENAPI) != 0 &&
		!json_is_present(json_field(node->value, "examples")))
	{
		name = string_of("examples");
		value = json_make_array(&value, 1);
		is_kept = true;
	}
	else if (lenient_passes_over(name) || id == KW_CONTENT_ENCODING ||
			 id == KW_CONTENT_MEDIA_TYPE)
		is_kept = shape_fits(id, value);
	else if (id == KW_DISCRIMINATOR)
		is_kept = mapping_survives(out);
	else if (id == KW_UNKNOWN ||
			 ((vocabulary & VOCAB_STANDARD) == 0 && id != KW_NULLABLE))
		is_kept = !json_is_string(name, "$async") &&
				  !holds_subschemas(out->exporter, value);
	else
		is_kept = false;

	/* put_keyword() is slow on many, and the name cannot be there yet. */
	if (is_kept)
		out->members = with_pair(out->members, name, value);
	else if (id != KW_SCHEMA && id != KW_ID && id != KW_OLD_ID &&
			 id != KW_DEFS && id != KW_DEFINITIONS)
		note_loss(out, keyword, LOSS_INERT);
}
