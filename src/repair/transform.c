/*
 * transform.c
 *		The transformations of "transform", done in UTF-8.
 */
#include "postgres.h"

#include "json/scratch.h"
#include "json/unicode.h"
#include "repair/ajv.h"
#include "text/javascript.h"

static const struct
{
	const char *name;
	char *(*method)(const char *text);
} methods[] = {
	{"trim", js_trim},
	{"trimStart", js_trim_start},
	{"trimLeft", js_trim_start},
	{"trimEnd", js_trim_end},
	{"trimRight", js_trim_end},
	{"toLowerCase", js_to_lower_case},
	{"toUpperCase", js_to_upper_case},
};

static char *
utf8_cstring(JsonValue string)
{
	Utf8String text = json_utf8(string);

	return pnstrdup(text.data, text.length);
}

static const JsonSet *
enum_of(const CodeBlock *block)
{
	for (int i = 0; i < block->nsteps; i++)
	{
		if (block->steps[i]->op == OP_ENUM)
			return block->steps[i]->set;
	}
	return NULL;
}

/* Of the values that differ from the text only in case, itself or the first. */
static const char *
to_enum_case(const JsonSet *values, const char *text)
{
	const char *lower = js_to_lower_case(text);
	const char *found = NULL;

	for (int i = 0; values != NULL && i < values->count; i++)
	{
		const char *value;

		if (values->members[i].kind != KIND_STRING)
			continue;
		value = utf8_cstring(values->members[i]);
		if (strcmp(value, text) == 0)
			return text;
		if (found == NULL && strcmp(js_to_lower_case(value), lower) == 0)
			found = value;
	}
	return found != NULL ? found : text;
}

static const char *
transform_once(const CodeBlock *block, JsonValue name, const char *text)
{
	for (Size i = 0; i < lengthof(methods); i++)
	{
		if (json_is_string(name, methods[i].name))
			return methods[i].method(text);
	}
	return to_enum_case(enum_of(block), text);
}

/* Applies an OP_TRANSFORM of the block.  Only the result stays in memory. */
JsonValue
transform_string(const CodeBlock *block, const Instruction *step,
				 JsonValue string)
{
	char *text = utf8_cstring(string);

	for (int i = 0; i < json_count(step->value); i++)
	{
		MemoryContext caller = scratch_begin();
		char *next = MemoryContextStrdup(
			caller, transform_once(block, json_child(step->value, i), text));

		scratch_end(caller);
		pfree(text);
		text = next;
	}
	text = json_convert_from_utf8(text);
	return (JsonValue){text, strlen(text), KIND_STRING};
}
