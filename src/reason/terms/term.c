/*
 * term.c
 *		Making each term once.
 *
 * A term is looked up by its label and its parts.  The label is a number for
 * everything else about it: PROPERTY("a", X) and PROPERTY("a", Y) share one.
 * Labels are found by spelling the term out as bytes, in a normal form in which
 * 1.0 is 1 and a set has no order.
 */
#include "postgres.h"

#include "json/number.h"
#include "lib/qunique.h"
#include "lib/stringinfo.h"
#include "reason/terms/term.h"

#define FIRST_CAPACITY 64
#define MAX_COMPARED_VALUES 16

static void
append_bytes(StringInfo out, const void *bytes, Size size)
{
	appendBinaryStringInfoNT(out, bytes, (int) size);
}

static void
append_integer(StringInfo out, int64 integer)
{
	append_bytes(out, &integer, sizeof(integer));
}

/* For a string or a number. */
static void
append_scalar(StringInfo out, JsonValue value)
{
	JsonNumber number;

	if (value.kind == KIND_STRING)
	{
		append_integer(out, value.size);
		append_bytes(out, value.data, value.size);
		return;
	}
	number = json_number(value);
	append_integer(out, (int64) json_number_sign(&number) * number.ndigits);
	append_integer(out, number.ndigits > 0 ? number.weight : 0);
	append_bytes(out, number.digits, number.ndigits * sizeof(int16));
}

static int
compare_scalars(const void *a, const void *b)
{
	JsonValue left = *(const JsonValue *) a;
	JsonValue right = *(const JsonValue *) b;

	if (left.kind == KIND_NUMBER)
		return json_compare_numbers(left, right);
	return json_compare_key(left, right.data, (int) right.size);
}

static void
append_set(Prover *prover, StringInfo out, const JsonSet *set)
{
	JsonValue *sorted = palloc(set->count * sizeof(JsonValue));

	spend(prover, 4 * set->count);
	memcpy(sorted, set->members, set->count * sizeof(JsonValue));
	qsort(sorted, set->count, sizeof(JsonValue), compare_scalars);
	for (int i = 0; i < set->count; i++)
		append_scalar(out, sorted[i]);
	pfree(sorted);
}

static void
append_regex(StringInfo out, const Regex *regex)
{
	RegexSource source = regex_source(regex);

	append_integer(out, source.flags);
	append_bytes(out, source.pattern, source.length);
}

/*
 * {"minimum": {"$data": "1/a"}} is identified by its pointer and its keyword.
 * The keyword's instruction holds no pointers, so its bytes can be compared.
 */
static void
append_data(StringInfo out, const Instruction *step)
{
	const Instruction *model = step->data.model;

	append_integer(out, model->op << NUM_KINDS | model->kinds);
	append_bytes(out, &model->type,
				 offsetof(Instruction, value) - offsetof(Instruction, type));
	append_scalar(out, json_field(step->value, "$data"));
}

/* Which case an OP_SELECT picks depends on its pointer and its cases' keys. */
static void
append_selection(StringInfo out, const Instruction *step)
{
	JsonCursor keys = json_keys(step->select.cases);

	append_scalar(out, json_field(step->value, "$data"));
	for (int i = json_count(step->select.cases); i > 0; i--)
		append_scalar(out, json_next_key(&keys));
}

/*
 * Spells a step.  Steps that are spelled alike are taken to mean the same, so a
 * spelling must hold all that the term depends on, subschemas included.  The
 * step's address is always safe.
 */
static void
append_check(StringInfo out, const Instruction *step)
{
	append_integer(out, step->op);
	switch ((Opcode) step->op)
	{
		case OP_FORMAT:
			append_bytes(out, &step->format.check, sizeof(FormatCheck));
			return;
		case OP_CONTENT:
			append_integer(out,
						   step->content.is_base64 + 2 * step->content.is_json);
			return;
		case OP_UNIQUE_PROPERTY:
			append_scalar(out, step->value);
			return;
		case OP_DATA:
			append_data(out, step);
			return;
		case OP_SELECT:
			append_selection(out, step);
			return;
		case OP_FAIL:
		case OP_TYPE:
		case OP_CONST:
		case OP_ENUM:
		case OP_EXCEPT:
		case OP_MINIMUM:
		case OP_MAXIMUM:
		case OP_MULTIPLE_OF:
		case OP_LENGTH:
		case OP_COUNT:
		case OP_PATTERN:
		case OP_REQUIRED:
		case OP_PATTERN_REQUIRED:
		case OP_DEEP_REQUIRED:
		case OP_UNIQUE_ITEMS:
		case OP_REF:
		case OP_ALL_OF:
		case OP_ANY_OF:
		case OP_ONE_OF:
		case OP_NOT:
		case OP_IF:
		case OP_DEPENDENT:
		case OP_DISPATCH:
		case ANY_NOTE:
		case ANY_CHILD_APPLICATOR:
		case ANY_FUSED:
			break;
	}
	append_integer(out, (intptr_t) step);
}

static void
spell_label(Prover *prover, StringInfo out, const Term *term)
{
	append_integer(out, term->op << NUM_KINDS | term->kinds);
	if (term->op == TERM_SIZE || term->op == TERM_ITEMS ||
		term->op == TERM_CONTAINS || term->op == TERM_OPAQUE)
		append_bytes(out, &term->range, sizeof(SizeRange));
	if (json_is_present(term->value))
		append_scalar(out, term->value);
	if (term->set != NULL)
		append_set(prover, out, term->set);
	if (term->regex != NULL)
		append_regex(out, term->regex);
	if (term->step != NULL)
		append_check(out, term->step);
	if (term->hints != NULL)
		append_integer(out, (intptr_t) term->hints);
}

/* A label is the id of the first term to have it, which may be the next. */
static int
look_up_label(Prover *prover, const Term *term, StringInfo spelling)
{
	const Term *first;

	spell_label(prover, spelling, term);
	spend_on_bytes(prover, spelling->len);
	first = map_get(prover->labels, spelling->data, spelling->len);
	return first != NULL ? first->label : prover->nterms;
}

/* The only strings, or numbers, that can satisfy a claim, or NULL. */
static const JsonSet *
list_for(const Prover *prover, Claim claim, int kind)
{
	return is_negated(claim) ? NULL : term_of(prover, claim)->listed[kind];
}

/* A conjunction allows no more values than its part with the shortest list. */
static void
take_lists(const Prover *prover, Term *all, Claim part)
{
	for (int kind = 0; kind < (int) lengthof(all->listed); kind++)
	{
		const JsonSet *list = list_for(prover, part, kind);

		if (list != NULL && (all->kinds & KIND_BIT(kind)) &&
			(all->listed[kind] == NULL ||
			 list->count < all->listed[kind]->count))
			all->listed[kind] = list;
	}
}

static bool
lists_may_overlap(Prover *prover, const JsonSet *a, const JsonSet *b)
{
	if (a == NULL || b == NULL || Min(a->count, b->count) > MAX_COMPARED_VALUES)
		return true;
	if (a->count > b->count)
		return lists_may_overlap(prover, b, a);
	spend(prover, a->count);
	for (int i = 0; i < a->count; i++)
	{
		if (json_set_find(b, a->members[i]) >= 0)
			return true;
	}
	return false;
}

/*
 * Is it obvious that no value of these kinds satisfies both claims?  It is for
 * {"const": "a"} and {"enum": ["b", 1]}.  False means that we do not know.
 */
bool
are_disjoint(Prover *prover, Claim a, Claim b, int kinds)
{
	kinds &=
		~passing_kinds(prover, negate(a)) & ~passing_kinds(prover, negate(b));
	if (kinds & ~(STRINGS | NUMBERS))
		return false;
	for (int kind = KIND_STRING; kind <= KIND_NUMBER; kind++)
	{
		if ((kinds & KIND_BIT(kind)) &&
			lists_may_overlap(prover, list_for(prover, a, kind),
							  list_for(prover, b, kind)))
			return false;
	}
	return true;
}

/* Works out "passes", "fails" and "listed" from those of a term's parts. */
void
find_known_kinds(const Prover *prover, Term *term)
{
	int all_pass = ALL_KINDS;
	int all_fail = ALL_KINDS;
	int any_fails = 0;

	term->passes = ALL_KINDS & ~term->kinds;
	term->fails = 0;
	if (term->op == TERM_AMONG)
		term->listed[term->set->members[0].kind] = term->set;
	if (is_atom(term) || term->is_stand_in)
		return;
	for (int i = 0; i < term->nparts; i++)
	{
		int fails = passing_kinds(prover, negate(term->parts[i]));

		all_pass &= passing_kinds(prover, term->parts[i]);
		all_fail &= fails;
		any_fails |= fails;
		if (term->op == TERM_ALL)
			take_lists(prover, term, term->parts[i]);
	}
	if (term->op == TERM_ALL)
		term->passes |= all_pass;
	term->fails = term->kinds & (term->op == TERM_ALL ? any_fails : all_fail);
}

static Term *
add_term(Prover *prover, Term *term)
{
	if (prover->nterms == prover->capacity)
	{
		prover->terms =
			repalloc(prover->terms, 2 * sizeof(Term *) * prover->capacity);
		prover->capacity *= 2;
	}
	term->id = prover->nterms;
	term->same = 2 * term->id;
	term->origin = prover->origin;
	prover->has_opaque_terms |= term->op == TERM_OPAQUE;
	for (int i = 0; i < term->nparts; i++)
		term->is_recursive |= term_of(prover, term->parts[i])->is_recursive;
	find_known_kinds(prover, term);
	prover->terms[prover->nterms++] = term;
	if (term->op == TERM_PROPERTY && term->parts[0] == NEVER)
		prover->terms[term->label]->absence = term->same;
	return term;
}

/* Term 0 is ALWAYS. */
void
begin_terms(Prover *prover)
{
	Term *always = palloc0(sizeof(Term));

	prover->labels = map_create();
	prover->known_terms = map_create();
	prover->capacity = FIRST_CAPACITY;
	prover->terms = palloc(FIRST_CAPACITY * sizeof(Term *));
	add_term(prover, always);
}

static const JsonSet *
keep_values(Prover *prover, const JsonSet *set)
{
	MemoryContext caller;
	JsonSet *copy;

	spend(prover, 12 * set->count);
	caller = MemoryContextSwitchTo(prover->context);
	copy = json_set_create(set->count);
	MemoryContextSwitchTo(caller);
	for (int i = 0; i < set->count; i++)
		json_set_add(copy, keep_value(prover, set->members[i]));
	return copy;
}

/*
 * Copies a term to lasting memory.  Terms of one label share a value and set.
 */
static Term *
keep_term(Prover *prover, Term term)
{
	if (term.label < prover->nterms)
	{
		term.value = prover->terms[term.label]->value;
		term.set = prover->terms[term.label]->set;
	}
	else if (term.set != NULL)
		term.set = keep_values(prover, term.set);
	else if (json_is_present(term.value))
		term.value = keep_value(prover, term.value);
	if (term.nparts > 0)
		term.parts = keep(prover, term.parts, term.nparts * sizeof(Claim));
	return keep(prover, &term, sizeof(Term));
}

/* Finds or adds a term.  Its parts, value and set are copied. */
Claim
make_term(Prover *prover, Term term)
{
	Size size = (term.nparts + 1) * sizeof(int);
	int *key = palloc(size);
	StringInfoData spelling;
	Term *known;

	initStringInfo(&spelling);
	key[0] = term.label = look_up_label(prover, &term, &spelling);
	for (int i = 0; i < term.nparts; i++)
		key[i + 1] = term.parts[i];
	spend(prover, 4 + term.nparts);
	known = map_get(prover->known_terms, key, size);
	if (known == NULL)
	{
		/* All that can run out of budget comes before the term is added. */
		void *kept_key = keep(prover, key, size);
		void *kept_label = term.label == prover->nterms ?
							   keep(prover, spelling.data, spelling.len) :
							   NULL;

		known = add_term(prover, keep_term(prover, term));
		map_put(prover->known_terms, kept_key, size, known);
		if (kept_label != NULL)
			map_put(prover->labels, kept_label, spelling.len, known);
	}
	pfree(spelling.data);
	pfree(key);
	return canonical(prover, known->same);
}

/*
 * A forward reference, for a schema that refers to itself: a claim whose
 * meaning is filled in later.  No proof may see it until then.
 */
Claim
make_stand_in(Prover *prover)
{
	Term term = {.op = TERM_ALL,
				 .kinds = ALL_KINDS,
				 .nparts = 1,
				 .parts = keep(prover, NULL, sizeof(Claim)),
				 .label = prover->nterms,
				 .is_stand_in = true,
				 .is_recursive = true};

	return add_term(prover, keep(prover, &term, sizeof(Term)))->same;
}

void
fill_stand_in(Prover *prover, Claim stand_in, Claim meaning)
{
	Term *term = term_of(prover, stand_in);

	term->parts[0] = term->same = meaning;
}

/* The representative of all the claims found equal to this one (union-find). */
Claim
canonical(const Prover *prover, Claim claim)
{
	for (;;)
	{
		Claim same = term_of(prover, claim)->same ^ (int) is_negated(claim);

		if (same == claim)
			return claim;
		claim = same;
	}
}

static int
compare_claims(const void *a, const void *b)
{
	return *(const Claim *) a - *(const Claim *) b;
}

/* Returns how many are left.  A claim ends up beside its negation. */
int
sort_claims(Claim *claims, int count, bool drops_repeats)
{
	qsort(claims, count, sizeof(Claim), compare_claims);
	if (!drops_repeats)
		return count;
	return (int) qunique(claims, count, sizeof(Claim), compare_claims);
}
