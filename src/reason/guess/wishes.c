/*
 * wishes.c
 *		What a schema says of a value without asserting it, as claims.
 *
 * A "format" that is only an annotation wishes for a string of that format.  An
 * OpenAPI subtype wishes for its own tag: if Cat is allOf Pet and more, and Pet
 * has a discriminator "kind", a Cat with "kind": "Dog" is valid, but wrong.
 *
 * outline.c grants a wish only if the claims still have a solution with it, and
 * takes a block's wishes before those of the blocks that it applies.  So a wish
 * that cannot be met costs no other, and a subtype's tag wins over its base's.
 */
#include "postgres.h"

#include "json/build.h"
#include "miscadmin.h"
#include "reason/guess/seeding.h"

/* Blocks looked at above one subtype. */
#define MAX_ANCESTORS 100

/* Formats are read as the latest draft has them. */
#define FORMAT_DRAFT 2020

static JsonValue
as_string(const char *text)
{
	return (JsonValue){text, strlen(text), KIND_STRING};
}

static JsonValue
keyword_of(const CodeBlock *block, const char *name)
{
	return json_field(block->source->schema, name);
}

static Claim
wish_for_check(Prover *prover, JsonValue name, FormatCheck check)
{
	Instruction step = {.op = OP_FORMAT,
						.kinds = STRINGS,
						.format.check = check,
						.value = name};

	return make_term(prover, (Term){.op = TERM_CHECK,
									.kinds = STRINGS,
									.step = keep(prover, &step, sizeof(step))});
}

static Claim
wish_for_integer(Prover *prover, const OpenApiFormat *format)
{
	Term whole = {
		.op = TERM_MULTIPLE, .kinds = NUMBERS, .value = json_from_integer(1)};
	Term low = {.op = TERM_AT_LEAST,
				.kinds = NUMBERS,
				.value = json_from_decimal(format->minimum)};
	Term high = {.op = TERM_ABOVE,
				 .kinds = NUMBERS,
				 .value = json_from_decimal(format->maximum)};
	List *claims =
		list_make3_int(make_term(prover, whole), make_term(prover, low),
					   negate(make_term(prover, high)));

	return if_kind(prover, NUMBERS, all_of(prover, claims));
}

/* No invented number is too large for "float", so that needs no wish. */
static Claim
wish_for_format(Seeding *seeding, JsonValue name)
{
	Prover *prover = seeding->meanings->prover;
	const Claim *known = map_get(seeding->format_wishes, name.data, name.size);
	const OpenApiFormat *openapi;
	FormatCheck check;
	Claim wish = ALWAYS;

	if (known != NULL)
		return *known;
	openapi = format_lookup_openapi(name.data, (int) name.size);
	check = openapi != NULL ?
				openapi->check :
				format_lookup(name.data, (int) name.size, FORMAT_DRAFT);
	if (check != NULL)
		wish = wish_for_check(prover, name, check);
	else if (openapi != NULL && openapi->is_integer)
		wish = wish_for_integer(prover, openapi);
	map_put(seeding->format_wishes, name.data, name.size,
			keep(prover, &wish, sizeof(wish)));
	return wish;
}

/* The name of the format that a block gives, or absent. */
static JsonValue
find_format(const CodeBlock *block)
{
	JsonValue format = keyword_of(block, "format");

	if (json_is_string(keyword_of(block, "contentEncoding"), "base64"))
		return as_string("byte");
	return format.kind == KIND_STRING ? format : JSON_ABSENT;
}

/* Absent if there is none.  In OpenAPI 2.0 a discriminator is just the name. */
static JsonValue
find_tag_property(const CodeBlock *block)
{
	JsonValue name = keyword_of(block, "discriminator");

	if (name.kind == KIND_OBJECT)
		name = json_field(name, "propertyName");
	return name.kind == KIND_STRING ? name : JSON_ABSENT;
}

/* The block with a discriminator that this one is or includes, or NULL. */
static const CodeBlock *
search_for_base(const CodeBlock *block, int *visits_left)
{
	const CodeBlock *base = NULL;

	check_stack_depth();
	if (json_is_present(find_tag_property(block)))
		return block;
	for (int i = 0; i < block->nsteps; i++)
	{
		const Instruction *step = block->steps[i];

		for (int j = 0; is_conjunction(step) && j < step->nblocks &&
						base == NULL && (*visits_left)-- > 0;
			 j++)
			base = search_for_base(step->blocks[j], visits_left);
	}
	return base;
}

static const CodeBlock *
find_base(const CodeBlock *block)
{
	int visits_left = MAX_ANCESTORS;

	return search_for_base(block, &visits_left);
}

static const Instruction *
find_step(const CodeBlock *block, Opcode op)
{
	for (int i = 0; i < block->nsteps; i++)
	{
		if (block->steps[i]->op == op)
			return block->steps[i];
	}
	return NULL;
}

static const Instruction *
find_union(const CodeBlock *block)
{
	const Instruction *step = find_step(block, OP_ONE_OF);

	return step != NULL ? step : find_step(block, OP_ANY_OF);
}

/* "Cat" for "#/components/schemas/Cat", for "./Cat.yaml" and for "Cat". */
static JsonValue
name_type(JsonValue reference)
{
	JsonValue name = json_reference_name(reference);

	if (memchr(reference.data, '#', reference.size) == NULL &&
		ends_with_word(name, "json yaml yml"))
	{
		for (uint32 size = name.size; size > 0; size--)
		{
			if (name.data[size - 1] == '.')
				return (JsonValue){name.data, size - 1, KIND_STRING};
		}
	}
	return name;
}

static Claim
wish_for_tags(Prover *prover, const CodeBlock *base, const JsonValue *tags,
			  int count)
{
	JsonValue property = find_tag_property(base);

	return both_of(
		prover, has_property(prover, property),
		property_is(prover, property, is_among(prover, tags, count)));
}

/*
 * For one of the keys that the base's "mapping" sends to a reference, or with
 * none given, to anything.  NEVER if there is no such key.
 */
static Claim
wish_for_mapped(Prover *prover, const CodeBlock *base, JsonValue reference)
{
	JsonValue mapping =
		json_field(keyword_of(base, "discriminator"), "mapping");
	int nkeys = mapping.kind == KIND_OBJECT ? json_count(mapping) : 0;
	JsonValue *tags = palloc(nkeys * sizeof(JsonValue));
	int count = 0;

	spend(prover, 2 * nkeys);
	for (int i = 0; i < nkeys; i++)
	{
		JsonValue target = json_child(mapping, i);

		if (!json_is_present(reference) ||
			(target.kind == KIND_STRING &&
			 json_strings_equal(name_type(target), name_type(reference))))
			tags[count++] = json_key(mapping, i);
	}
	return count > 0 ? wish_for_tags(prover, base, tags, count) : NEVER;
}

/* For the tag of the type that a reference leads to, the likeliest first. */
static List *
wish_for_own_tag(Prover *prover, const CodeBlock *base, const CodeBlock *type,
				 JsonValue reference)
{
	static const char *const extensions[] = {"x-discriminator-value",
											 "x-ms-discriminator-value"};
	JsonValue name = name_type(reference);
	List *wishes = list_make1_int(wish_for_mapped(prover, base, reference));
	char *lower = pnstrdup(name.data, name.size);

	for (Size i = 0; i < lengthof(extensions); i++)
	{
		JsonValue tag = keyword_of(type, extensions[i]);

		if (tag.kind == KIND_STRING)
			wishes = lappend_int(wishes, wish_for_tags(prover, base, &tag, 1));
	}

	/* Another name for a type is not a subtype of it. */
	if (json_is_present(keyword_of(type, "$ref")) &&
		find_step(type, OP_PROPERTIES) == NULL)
		return wishes;
	if (type == base)
		wishes =
			lappend_int(wishes, wish_for_mapped(prover, base, JSON_ABSENT));
	wishes = lappend_int(wishes, wish_for_tags(prover, base, &name, 1));

	/* With "enum": ["cat", "dog"] and no mapping, a Cat is surely a "cat". */
	for (char *at = lower; *at != '\0'; at++)
		*at = (char) pg_ascii_tolower(*at);
	name.data = lower;
	return lappend_int(wishes, wish_for_tags(prover, base, &name, 1));
}

/* For a random branch of the base's union, and then for that branch's tag. */
static List *
wish_for_branch(Seeding *seeding, const CodeBlock *base,
				const Instruction *branches)
{
	Prover *prover = seeding->meanings->prover;
	int first = random_below(prover, branches->nblocks);

	for (int i = 0; i < branches->nblocks; i++)
	{
		const CodeBlock *branch =
			branches->blocks[(first + i) % branches->nblocks];
		const Instruction *ref = find_step(branch, OP_REF);
		Claim claim = block_claim(seeding->meanings, branch);

		if (truth_by_kind(prover, claim, KIND_OBJECT) == IS_FALSE)
			continue;
		if (ref == NULL)
			return list_make1_int(claim);
		return lcons_int(
			claim, wish_for_own_tag(prover, base, ref->blocks[0], ref->value));
	}
	return NIL;
}

/* AsyncAPI may wrap a component, as in /components/schemas/Cat/schema. */
static JsonValue
name_root_type(const JsonTrail *trail)
{
	bool is_wrapped = json_is_string(json_trail_key(trail), "schema") &&
					  trail->up != NULL && trail->up->up != NULL &&
					  trail->up->up->key != NULL &&
					  json_is_string(json_trail_key(trail->up->up), "schemas");

	return json_trail_key(is_wrapped ? trail->up : trail);
}

static List *
list_tag_wishes(Seeding *seeding, const CodeBlock *block)
{
	Prover *prover = seeding->meanings->prover;
	const CodeBlock *base = find_base(block);
	const Instruction *ref = find_step(block, OP_REF);
	const Instruction *branches = base != NULL ? find_union(base) : NULL;
	const BlockSource *source = block->source;
	List *wishes = NIL;

	if (base == NULL)
		return NIL;
	if (branches != NULL)
		return block == base && branches->nblocks > 0 ?
				   wish_for_branch(seeding, base, branches) :
				   NIL;

	/*
	 * No $ref leads to the root.  A loaded component is named by its place, as
	 * in /components/schemas/Cat, and a file only by a mapping.
	 */
	if (block == seeding->meanings->program->root && source->trail != NULL &&
		source->trail->key != NULL)
		wishes = wish_for_own_tag(prover, base, block,
								  name_root_type(source->trail));
	else if (source->trail == NULL && source->resource_uri[0] != '\0')
		wishes = list_make1_int(
			wish_for_mapped(prover, base, as_string(source->resource_uri)));
	if (block == base)
		return lappend_int(wishes, wish_for_mapped(prover, base, JSON_ABSENT));
	return ref != NULL && find_base(ref->blocks[0]) == base ?
			   list_concat(
				   wishes,
				   wish_for_own_tag(prover, base, ref->blocks[0], ref->value)) :
			   wishes;
}

/* If so, its term must keep the block in "hints". */
bool
has_wishes(const CodeBlock *block)
{
	return json_is_present(find_format(block)) || find_base(block) != NULL;
}

/* The claims that a block wishes of one kind of value, to be tried in turn. */
List *
list_wishes(Seeding *seeding, const CodeBlock *block, JsonKind kind)
{
	JsonValue format;

	if (kind == KIND_OBJECT)
		return list_tag_wishes(seeding, block);
	format = find_format(block);
	return json_is_present(format) ?
			   list_make1_int(wish_for_format(seeding, format)) :
			   NIL;
}
