/*
 * shrink.c
 *		Making a solution smaller.
 *
 * The search is depth first, so in a recursive schema it may return {"next":
 * {"next": {"id": null}}} where {"id": null} would do.  We try each container's
 * descendants in its place, and then the container without each child.
 */
#include "postgres.h"

#include "json/build.h"
#include "miscadmin.h"
#include "reason/guess/guess.h"

/* A container on the way from the root to the value in hand. */
typedef struct Holder
{
	const struct Holder *up; /* NULL at the root */
	JsonValue container;
	int index;
} Holder;

typedef struct Shrinking
{
	Prover *prover;
	const List *claims;
	JsonValue *best; /* the whole value */
} Shrinking;

/* The container with another child, or without it if that is absent. */
static JsonValue
replace_child(Prover *prover, JsonValue container, int index, JsonValue child)
{
	int count = json_count(container);
	JsonPair *pairs = json_take_apart(container, 0);

	spend_on_bytes(prover, container.size + 32 * count);
	pairs[index].value = child;
	if (!json_is_present(child))
		memmove(&pairs[index], &pairs[index + 1],
				(--count - index) * sizeof(JsonPair));
	return json_make_container(container.kind, pairs, count);
}

/*
 * Puts "value" in the holder's place, and keeps the result if it is a solution.
 */
static bool
try_in_place(Shrinking *shrinking, const Holder *holder, JsonValue value)
{
	Prover *prover = shrinking->prover;

	for (; holder != NULL; holder = holder->up)
		value = replace_child(prover, holder->container, holder->index, value);
	if (judge_all(prover, shrinking->claims, value) != IS_TRUE)
		return false;
	*shrinking->best = keep_value(prover, value);
	return true;
}

/* The deepest descendant that can replace the holder's child, or absent. */
static JsonValue
hoist(Shrinking *shrinking, const Holder *holder, JsonValue container)
{
	JsonCursor children = json_children(container);

	check_stack_depth();
	for (int i = json_count(container); i > 0; i--)
	{
		JsonValue child = json_next(&children);
		JsonValue deeper;

		spend(shrinking->prover, 1);
		if (!json_is_container(child))
			continue;
		deeper = hoist(shrinking, holder, child);
		if (json_is_present(deeper))
			return deeper;
		if (try_in_place(shrinking, holder, child))
			return child;
	}
	return JSON_ABSENT;
}

static JsonValue
shrink_in_place(Shrinking *shrinking, const Holder *holder, JsonValue value)
{
	Prover *prover = shrinking->prover;
	JsonValue smaller;

	check_stack_depth();
	if (!json_is_container(value))
		return value;
	smaller = hoist(shrinking, holder, value);
	if (json_is_present(smaller))
		value = smaller;
	for (int i = json_count(value) - 1; i >= 0; i--)
	{
		JsonValue child = json_child(value, i);

		smaller = replace_child(prover, value, i, JSON_ABSENT);
		if (try_in_place(shrinking, holder, smaller))
		{
			value = smaller;
			continue;
		}
		smaller =
			shrink_in_place(shrinking, &(Holder){holder, value, i}, child);
		if (smaller.data != child.data)
			value = replace_child(prover, value, i, smaller);
	}
	return value;
}

void
shrink_value(Prover *prover, const List *claims, JsonValue *value)
{
	Shrinking shrinking = {prover, claims, value};

	shrink_in_place(&shrinking, NULL, *value);
}

static JsonValue
blend_in_place(Shrinking *shrinking, const Holder *holder, JsonValue value,
			   JsonValue wanted)
{
	check_stack_depth();
	spend_on_bytes(shrinking->prover, value.size);
	if (json_equal(value, wanted))
		return value;
	if (try_in_place(shrinking, holder, wanted))
		return wanted;
	for (int i = 0; json_is_container(value) && i < json_count(value); i++)
	{
		JsonValue child = json_child(value, i);
		JsonValue blended =
			blend_in_place(shrinking, &(Holder){holder, value, i}, child,
						   json_child(wanted, i));

		if (blended.data != child.data)
			value = replace_child(shrinking->prover, value, i, blended);
	}
	return value;
}

void
blend_value(Prover *prover, const List *claims, JsonValue *value,
			JsonValue wanted)
{
	Shrinking shrinking = {prover, claims, value};

	blend_in_place(&shrinking, NULL, *value, wanted);
}
