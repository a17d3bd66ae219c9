/*
 * coerce.c
 *		Turning a value into the same thing of another type.
 *
 * A value has at most two other forms.  The first is the JSON that a string
 * spells, or the text of a number or a boolean.  The second is a list of one.
 * Each is repaired in turn, and kept only if it then passes.  A string is no
 * item for a list if it may stand for a container, or for no value at all.
 *
 * Most keywords pass any value of a type that they are not about, so "too long"
 * could be mended by making the string a number.  That would be a guess, which
 * is why a value is coerced only if it fails "type", "const" or "enum".
 */
#include "postgres.h"

#include "json/build.h"
#include "json/print.h"
#include "repair/rewriter.h"

/* What may surround a text that has been encoded, any number of times. */
#define BLANKS_AND_QUOTES " \t\r\n\"'\\"

/*
 * A trial that fails is made again whenever a branch brings the walk back, and
 * so are all those within it.  Without a limit, each level would double the
 * work.  Past it, no more containers are coerced in that document.
 */
#define MAX_FAILED_TRIALS 10000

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

		if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0 ||
			(value.size > 0 && strspn(text, "0123456789+-.eE") == value.size))
			return decode_string(text);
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

/*
 * Does the text begin as an array or an object does?  It may be cut short, or
 * encoded more than once.
 */
static bool
looks_like_container(const char *text)
{
	char first = text[strspn(text, BLANKS_AND_QUOTES)];

	return first == '[' || first == '{';
}

/* Is the text blank, or a word that programs write for a missing value? */
static bool
looks_absent(const char *text)
{
	static const char *const words[] = {"",		"null",		 "nil",
										"none", "undefined", "n/a"};

	text += strspn(text, BLANKS_AND_QUOTES);
	for (Size i = 0; i < lengthof(words); i++)
	{
		Size length = strlen(words[i]);

		if (pg_strncasecmp(text, words[i], length) == 0 &&
			text[length + strspn(text + length, BLANKS_AND_QUOTES)] == '\0')
			return true;
	}
	return false;
}

/* Adopts another form of the value, if it passes once it is repaired. */
static bool
try_coercion(Revision *revision, JsonValue form, bool is_wrapping)
{
	Rewriter *rewriter = revision->rewriter;
	CoercionTrial outer = rewriter->trial;
	JsonValue value = revision->place->value;
	List *blocks =
		add_applying(rewriter, NIL, revision->applying.blocks, form.kind);
	bool is_mended;

	show_value(revision, form);
	is_mended = passes_applying(rewriter, revision->place, blocks);
	if (!is_mended)
	{
		rewriter->trial = (CoercionTrial){revision->place, is_wrapping};
		is_mended = rewrite_value(rewriter, revision->place,
								  (Applying){blocks, 0}) != NULL &&
					passes_applying(rewriter, revision->place, blocks);
		rewriter->trial = outer;
	}

	if (is_mended)
		adopt_value(revision, revision->place->value);
	else
		show_value(revision, value);
	return is_mended;
}

/* The item of a new list is only coerced, and not put in a further one. */
static bool
try_wrapping(Revision *revision, JsonValue item)
{
	Rewriter *rewriter = revision->rewriter;
	const CoercionTrial *outer = &rewriter->trial;
	int remedies = rewriter->remedies;
	bool is_wrapped;

	if (!is_lone_value(item) ||
		(outer->is_wrapping && outer->place == revision->place->up))
		return false;
	rewriter->remedies = REMEDY_COERCE;
	is_wrapped = try_coercion(revision, json_make_array(&item, 1), true);
	rewriter->remedies = remedies;
	rewriter->has_wrapped_object |= is_wrapped && item.kind == KIND_OBJECT;
	return is_wrapped;
}

/* For an array, an object, or a string that looks like one. */
static bool
coerce_container(Revision *revision)
{
	JsonValue value = revision->place->value;
	Jsonb *decoded;

	if (json_is_container(value))
		return try_wrapping(revision, value);
	decoded = decode_string(json_cstring(value));
	return decoded != NULL && json_is_container(json_root(decoded)) &&
		   (try_coercion(revision, json_root(decoded), false) ||
			try_wrapping(revision, json_root(decoded)));
}

/*
 * For a value of the wrong type, which nothing else can mend.  Another form is
 * not coerced again.
 */
void
coerce_revision(Revision *revision)
{
	Rewriter *rewriter = revision->rewriter;
	JsonValue value = revision->place->value;
	const char *text = value.kind == KIND_STRING ? json_cstring(value) : NULL;

	revision->is_final = true;
	if (!(rewriter->remedies & REMEDY_COERCE) || value.kind == KIND_NULL ||
		rewriter->trial.place == revision->place ||
		(text != NULL && looks_absent(text)))
		return;

	if (json_is_container(value) ||
		(text != NULL && looks_like_container(text)))
	{
		if (rewriter->nfailed_trials < MAX_FAILED_TRIALS &&
			!coerce_container(revision) && rewriter->trial.place != NULL)
			rewriter->nfailed_trials++;
	}
	else
	{
		Jsonb *form = convert_scalar(value);

		if (form == NULL || !try_coercion(revision, json_root(form), false))
			try_wrapping(revision, value);
	}
}
