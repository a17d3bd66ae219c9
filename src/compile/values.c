/*
 * values.c
 *		Compiling the keywords for any value, for numbers and for strings.
 *
 * Here, and in the other files of keywords, a keyword whose value is a $data
 * reference emits its instruction without the operand.
 */
#include "postgres.h"

#include "compile/compiler.h"
#include "schema/lenient.h"
#include "schema/openapi_formats.h"
#include "schema/shape_ajv.h"
#include "schema/types.h"

/* For a keyword that has no effect, or that a sibling compiles. */
void
compile_nothing(Compiler *compiler, const SchemaKeyword *keyword)
{
}

void
compile_annotation(Compiler *compiler, const SchemaKeyword *keyword)
{
	if (compiler->purpose == FOR_REPORTS)
		emit(compiler, keyword, OP_ANNOTATION, 0);
}

void
compile_default(Compiler *compiler, const SchemaKeyword *keyword)
{
	Opcode op = keyword->id == KW_DEFAULT	? OP_DEFAULT :
				keyword->id == KW_TRANSFORM ? OP_TRANSFORM :
											  OP_DYNAMIC_DEFAULTS;

	if (compiler->purpose == FOR_REPORTS)
		emit(compiler, keyword, op, 0);
}

static Instruction *
make_type_step(Compiler *compiler, const SchemaKeyword *keyword)
{
	Instruction *step = make_step(compiler, keyword, OP_TYPE, 0);
	int kinds = type_kinds(keyword);

	step->type.kinds = kinds & ALL_KINDS;
	if (kinds & INTEGERS)
		step->type.integers =
			keyword->node->resource->dialect.draft >= DRAFT_06 ?
				INTEGER_BY_VALUE :
				INTEGER_BY_SPELLING;
	return step;
}

void
compile_type(Compiler *compiler, const SchemaKeyword *keyword)
{
	compiler->steps =
		lappend(compiler->steps, make_type_step(compiler, keyword));
}

/* Draft-03's mixture of names and schemas is an anyOf. */
static Instruction *
make_union_step(Compiler *compiler, const SchemaKeyword *keyword)
{
	Instruction *names = make_type_step(compiler, keyword);
	Instruction *step;
	int nschemas = 0;

	for (int i = 0; i < keyword->nsubschemas; i++)
		nschemas += keyword->subschemas[i] != NULL;
	if (nschemas == 0)
		return names;

	step = make_step(compiler, keyword, OP_ANY_OF, nschemas + 1);
	step->blocks[nschemas] = make_part(compiler, list_make1(names));
	for (int i = keyword->nsubschemas - 1; i >= 0; i--)
	{
		if (keyword->subschemas[i] != NULL)
			step->blocks[--nschemas] =
				block_for(compiler, keyword->subschemas[i]);
	}
	return step;
}

void
compile_type_union(Compiler *compiler, const SchemaKeyword *keyword)
{
	compiler->steps =
		lappend(compiler->steps, make_union_step(compiler, keyword));
}

void
compile_disallow(Compiler *compiler, const SchemaKeyword *keyword)
{
	Instruction *types = make_union_step(compiler, keyword);

	emit(compiler, keyword, OP_NOT, 1)->blocks[0] =
		make_part(compiler, list_make1(types));
}

void
compile_const(Compiler *compiler, const SchemaKeyword *keyword)
{
	emit(compiler, keyword, OP_CONST, 0);
}

void
compile_enum(Compiler *compiler, const SchemaKeyword *keyword)
{
	Instruction *step = emit(compiler, keyword,
							 keyword->id == KW_ENUM ? OP_ENUM : OP_EXCEPT, 0);

	if (!keyword->is_data)
		step->set = json_set_of_items(keyword->value);
}

static void
emit_bound(Compiler *compiler, const SchemaKeyword *keyword, Opcode op,
		   JsonValue limit, bool is_exclusive)
{
	Instruction *step = emit(compiler, keyword, op, 0);

	step->value = limit;
	step->is_exclusive = is_exclusive;
}

void
compile_bound(Compiler *compiler, const SchemaKeyword *keyword)
{
	KeywordId id = keyword->id;
	bool is_minimum = id == KW_MINIMUM || id == KW_EXCLUSIVE_MINIMUM;
	KeywordId flag = is_minimum ? KW_MINIMUM_FLAG : KW_MAXIMUM_FLAG;

	emit_bound(compiler, keyword, is_minimum ? OP_MINIMUM : OP_MAXIMUM,
			   keyword->value,
			   id == KW_EXCLUSIVE_MINIMUM || id == KW_EXCLUSIVE_MAXIMUM ||
				   schema_flag(keyword->node, flag));
}

void
compile_range(Compiler *compiler, const SchemaKeyword *keyword)
{
	bool is_exclusive = keyword->id == KW_EXCLUSIVE_RANGE ||
						schema_flag(keyword->node, KW_RANGE_FLAG);

	emit_bound(compiler, keyword, OP_MINIMUM, json_child(keyword->value, 0),
			   is_exclusive);
	emit_bound(compiler, keyword, OP_MAXIMUM, json_child(keyword->value, 1),
			   is_exclusive);
}

void
compile_multiple_of(Compiler *compiler, const SchemaKeyword *keyword)
{
	emit(compiler, keyword, OP_MULTIPLE_OF, 0);
}

static void
emit_size(Compiler *compiler, const SchemaKeyword *keyword, bool sets_min,
		  bool sets_max)
{
	bool is_length = keyword_rows[keyword->id].kinds == STRINGS;
	Instruction *step =
		emit(compiler, keyword, is_length ? OP_LENGTH : OP_COUNT, 0);
	int64 limit = keyword->is_data ? SIZE_FROM_DATA :
									 json_round_count(keyword->value, false);

	step->size = ANY_SIZE;
	if (sets_min)
		step->size.min = limit;
	if (sets_max)
		step->size.max = limit;
}

void
compile_min_size(Compiler *compiler, const SchemaKeyword *keyword)
{
	emit_size(compiler, keyword, true, false);
}

void
compile_max_size(Compiler *compiler, const SchemaKeyword *keyword)
{
	emit_size(compiler, keyword, false, true);
}

void
compile_exact_size(Compiler *compiler, const SchemaKeyword *keyword)
{
	emit_size(compiler, keyword, true, true);
}

void
compile_pattern(Compiler *compiler, const SchemaKeyword *keyword)
{
	Instruction *step = emit(compiler, keyword, OP_PATTERN, 0);

	if (!keyword->is_data)
		step->regex = regex_for(compiler, keyword->value,
								lenient_regex_flags(keyword->node));
}

void
compile_regexp(Compiler *compiler, const SchemaKeyword *keyword)
{
	JsonValue pattern;
	int flags = 0;

	ajv_split_regexp(keyword->value, &pattern, &flags);
	emit(compiler, keyword, OP_PATTERN, 0)->regex = regex_for(
		compiler, pattern, flags | lenient_regex_flags(keyword->node));
}

/*
 * A format for numbers becomes the keywords that say the same, so whatever
 * reads a program knows it already: "int32" is a multipleOf and two bounds.
 */
static void
emit_openapi_format(Compiler *compiler, const SchemaKeyword *keyword,
					const OpenApiFormat *format)
{
	const SchemaKeyword *type = type_keyword(keyword->node);
	int first = list_length(compiler->steps);

	if (format->check != NULL)
	{
		emit(compiler, keyword, OP_FORMAT, 0)->format.check = format->check;
		return;
	}

	/* Beside "type": "integer", a fraction would be reported twice. */
	if (format->is_integer &&
		(type == NULL || type->id != KW_TYPE ||
		 (type_kinds(type) & (NUMBERS | INTEGERS)) != INTEGERS))
		emit(compiler, keyword, OP_MULTIPLE_OF, 0)->value =
			json_from_integer(1);
	emit_bound(compiler, keyword, OP_MINIMUM,
			   json_from_decimal(format->minimum), false);
	emit_bound(compiler, keyword, OP_MAXIMUM,
			   json_from_decimal(format->maximum), false);
	for (int i = first; i < list_length(compiler->steps); i++)
		((Instruction *) list_nth(compiler->steps, i))->kinds = NUMBERS;
}

void
compile_format(Compiler *compiler, const SchemaKeyword *keyword)
{
	const Dialect *dialect = &keyword->node->resource->dialect;
	int draft = draft_number(dialect->draft);
	const OpenApiFormat *openapi = openapi_format_of(keyword);
	FormatCheck check = NULL;

	if (!keyword->is_data)
		check = format_lookup(keyword->value.data, (int) keyword->value.size,
							  draft);
	if (dialect->asserts_formats && (check != NULL || keyword->is_data))
	{
		Instruction *step = emit(compiler, keyword, OP_FORMAT, 0);

		step->format.check = check;
		step->format.draft = draft;
	}
	else if (openapi != NULL && has_openapi_set(keyword->node) &&
			 !formats_are_turned_off(keyword->node))
		emit_openapi_format(compiler, keyword, openapi);

	/* As an annotation, it is for values of every kind. */
	if (compiler->purpose == FOR_REPORTS)
		emit(compiler, keyword, OP_ANNOTATION, 0)->kinds = ALL_KINDS;
}

/* Is the keyword this name, in any case, with or without parameters? */
static bool
names_content(const SchemaKeyword *keyword, const char *name)
{
	Size length = strlen(name);

	return keyword->value.size >= length &&
		   pg_strncasecmp(keyword->value.data, name, length) == 0 &&
		   (keyword->value.size == length ||
			keyword->value.data[length] == ';');
}

/* Only draft-07 lets these be assertions. */
void
compile_content(Compiler *compiler, const SchemaKeyword *keyword)
{
	const Dialect *dialect = &keyword->node->resource->dialect;
	const SchemaKeyword *encoding =
		schema_keyword(keyword->node, KW_CONTENT_ENCODING);
	bool is_base64 = encoding != NULL && names_content(encoding, "base64");
	bool is_json = keyword != encoding && (encoding == NULL || is_base64) &&
				   names_content(keyword, "application/json");

	if (dialect->draft == DRAFT_07 && dialect->asserts_formats &&
		(keyword == encoding ? is_base64 : is_json))
	{
		Instruction *step = emit(compiler, keyword, OP_CONTENT, 0);

		step->content.is_base64 = is_base64;
		step->content.is_json = is_json;
	}
	compile_annotation(compiler, keyword);
}

void
compile_content_schema(Compiler *compiler, const SchemaKeyword *keyword)
{
	if (schema_keyword(keyword->node, KW_CONTENT_MEDIA_TYPE) != NULL)
		compile_annotation(compiler, keyword);
}
