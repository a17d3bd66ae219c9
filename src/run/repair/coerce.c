/*
 * coerce.c
 *		Turning a value into the same thing of another type.
 *
 * A value has at most two other forms.  The first is the JSON that a string
 * spells, or the text of a number or a boolean.  The second is a list of one.
 * Each is repaired in turn, and kept only if it then passes.
 *
 * Most keywords pass any value of a type that they are not about, so "too long"
 * could be mended by making the string a number.  That would be a guess, which
 * is why a value is coerced only if it fails "type", "const" or "enum".
 */
#include "postgres.h"

#include "json/print.h"
#include "run/repair/rewriter.h"
#include "run/repair/splice.h"

/* Does one of the new blocks want a value of another type? */
bool
needs_coercion(const Revision *revision)
{
	JsonValue value = revision->place->value;
	ListCell *cell;

	for_each_from(cell, revision->applying.blocks, revision->applying.ndone)
	{
		const CodeBlock *block = lfirst(cell);

		for (int i = 0; i < block->nsteps; i++)
		{
			const Instruction *step = block->steps[i];
			bool is_list = step->op == OP_CONST || step->op == OP_ENUM;

			/* A container may come to equal one, once it is mended inside. */
			if ((step->op == OP_TYPE ||
				 (is_list && !json_is_container(value))) &&
				!run_step(&revision->rewriter->run, step, value))
				return true;
		}
	}
	return false;
}

/* A number's or a boolean's other form, or NULL.  No white space is allowed. */
Jsonb *
convert_scalar(JsonValue value)
{
	if (value.kind == KIND_STRING)
	{
		const char *text = json_cstring(value);
		bool is_json;

		if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0 ||
			(value.size > 0 && strspn(text, "0123456789+-.eE") == value.size))
			return parse_without_loss(text, &is_json);
	}
	else if (json_has_kind(value, NUMBERS | BOOLEANS))
	{
		StringInfoData text;

		initStringInfo(&text);
		json_append_compact(&text, value, PG_INT32_MAX);
		return json_copy((JsonValue){text.data, text.len, KIND_STRING});
	}
	return NULL;
}

/* The container that a string spells, or NULL.  Notes if it spells a list. */
static Jsonb *
decode_container(JsonValue string, bool *is_list)
{
	const char *text = json_cstring(string);
	char first = text[strspn(text, " \t\r\n")];
	bool is_json;
	Jsonb *decoded;

	if (first != '[' && first != '{')
		return NULL;
	decoded = parse_without_loss(text, &is_json);
	*is_list = is_json && first == '[';
	return decoded;
}

/* Adopts another form of the value, if it passes once it is repaired. */
static bool
try_coercion(Revision *revision, Jsonb *form, bool is_wrapping)
{
	Rewriter *rewriter = revision->rewriter;
	CoercionTrial outer = rewriter->trial;
	JsonValue value = revision->place->value;
	List *blocks = add_applying(rewriter, NIL, revision->applying.blocks,
								json_root(form).kind);
	bool is_mended;

	show_value(revision, json_root(form));
	is_mended = passes_applying(rewriter, revision->place, blocks);
	if (!is_mended)
	{
		rewriter->trial = (CoercionTrial){revision->place, is_wrapping};
		form = rewrite_value(rewriter, revision->place, (Applying){blocks, 0});
		rewriter->trial = outer;
		is_mended =
			form != NULL && passes_applying(rewriter, revision->place, blocks);
	}

	if (is_mended)
		adopt_value(revision, form);
	else
		show_value(revision, value);
	return is_mended;
}

/*
 * For a value of the wrong type, which nothing else can mend.  Another form is
 * not coerced again, and the item of a new list is not put in a further one.
 */
void
coerce_revision(Revision *revision)
{
	const Rewriter *rewriter = revision->rewriter;
	JsonValue value = revision->place->value;
	bool is_list = value.kind == KIND_ARRAY;
	bool is_wrapped = rewriter->trial.is_wrapping &&
					  rewriter->trial.place == revision->place->up;
	Jsonb *form;

	revision->is_final = true;
	if (!(rewriter->remedies & REMEDY_COERCE) || value.kind == KIND_NULL ||
		rewriter->trial.place == revision->place)
		return;

	form = convert_scalar(value);
	if (form == NULL && value.kind == KIND_STRING)
		form = decode_container(value, &is_list);
	if (form != NULL && try_coercion(revision, form, false))
		return;
	if (!is_list && !is_wrapped)
		try_coercion(revision, wrap_in_array(value), true);
}
