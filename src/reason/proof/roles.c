/*
 * roles.c
 *		Finding the shortest array whose items can meet all the counters.
 *
 * The atoms cut the indexes into stretches, within which all items are alike.
 * In each, an item's role is the set of counters that it adds to.  The search
 * is breadth first, an item at a time, over what the counters have reached.
 * There are finitely many such states, so if none is a goal there is no array.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/bitmapset.h"
#include "reason/proof/items.h"
#include "run/evaluate.h"

typedef struct Role
{
	List *claims;
	uint64 counters; /* a bit for each that the item adds to */
	Solution solution;
} Role;

typedef struct Stretch
{
	int64 first;
	bool has_roles; /* they are found when the search gets here */
	List *roles;
} Stretch;

/* The first items of an array.  All from "twin" on is its key. */
typedef struct Prefix
{
	const struct Prefix *shorter;
	const Role *role; /* of its last item */
	bool ends_in_twin;
	int length;
	const Term *doubt; /* if an item is unsettled, why */
	bool is_doubtful;

	const Role *twin; /* of an item that a later one is to equal, or NULL */
	int needs_twins;
	int place; /* the length, up to where that stops mattering */
	int counts[FLEXIBLE_ARRAY_MEMBER];
} Prefix;

typedef struct LayoutSearch
{
	Prover *prover;
	const ArrayPlan *plan;
	List *stretches;
	int64 last_place;
	Size prefix_size;
	Map *seen;
	List *queue;
	bool takes_doubts; /* may an item be unsettled? */
	bool has_doubts;   /* was one passed over for that? */
} LayoutSearch;

static void
cut_stretches(LayoutSearch *search)
{
	const List *atoms = search->plan->atoms;
	int64 next = 0;

	while (next < PG_INT64_MAX)
	{
		Stretch *stretch = palloc0(sizeof(Stretch));

		spend(search->prover, 2 + list_length(atoms) / 2);
		stretch->first = next;
		search->stretches = lappend(search->stretches, stretch);
		search->last_place = Max(search->plan->length.min, next);
		next = PG_INT64_MAX;
		for (int i = 0; i < list_length(atoms); i++)
		{
			const Term *term = term_of(search->prover, list_nth_int(atoms, i));

			if (term->op != TERM_ITEMS)
				continue;
			if (term->range.min > stretch->first)
				next = Min(next, term->range.min);
			else if (size_is_within(stretch->first, term->range) &&
					 term->range.max < PG_INT64_MAX)
				next = Min(next, term->range.max + 1);
		}
	}
}

/*
 * An item that is counted toward a minimum must satisfy the claim, and one that
 * is not counted toward a maximum must fail it.  The others may do either.
 */
static void
add_roles(LayoutSearch *search, Stretch *stretch, Role role, int next)
{
	const Counter *counter = &search->plan->counters[next];
	Role counted = role;

	check_stack_depth();
	role.solution = solve(search->prover, role.claims);
	if (role.solution.standing == REFUTED)
		return;
	if (next == search->plan->ncounters)
	{
		stretch->roles = lappend(
			stretch->roles, memcpy(palloc(sizeof(Role)), &role, sizeof(Role)));
		return;
	}
	if (size_is_within(stretch->first, counter->where))
	{
		counted.counters |= UINT64CONST(1) << next;
		if (counter->count.min > 0 || counter->is_exact)
			counted.claims = with_claim(role.claims, counter->claim);
		if (counter->count.max > 0)
			add_roles(search, stretch, counted, next + 1);
		if (counter->count.max < PG_INT64_MAX)
			role.claims = with_claim(role.claims, negate(counter->claim));
	}
	add_roles(search, stretch, role, next + 1);
}

static const List *
find_roles(LayoutSearch *search, int index)
{
	int low = 0;
	int high = list_length(search->stretches);
	Stretch *stretch;

	while (high - low > 1)
	{
		int middle = (low + high) / 2;

		if (((Stretch *) list_nth(search->stretches, middle))->first > index)
			high = middle;
		else
			low = middle;
	}
	stretch = list_nth(search->stretches, low);
	if (!stretch->has_roles)
		add_roles(
			search, stretch,
			(Role){.claims = item_claims(search->prover, search->plan->atoms,
										 stretch->first)},
			0);
	stretch->has_roles = true;
	return stretch->roles;
}

/* Could the claim hold of 1.0 and not of 1, anywhere in a value? */
static bool
may_need_point(Prover *prover, Claim claim, Bitmapset **seen)
{
	const Term *term = term_of(prover, claim);

	check_stack_depth();
	spend(prover, 2);
	if (bms_is_member(claim, *seen))
		return false;
	*seen = bms_add_member(*seen, claim);
	for (int i = 0; i < term->nparts; i++)
	{
		Claim part = term->parts[i] ^ (int) is_negated(claim);

		if (may_need_point(prover, part, seen) ||
			(term->op == TERM_ONE &&
			 may_need_point(prover, negate(part), seen)))
			return true;
	}
	return term->op == TERM_PLAIN_INTEGER && is_negated(claim);
}

/*
 * Can an item of each role be equal?  One value for both is not the only way:
 * 1 equals 1.0, and $data can say different things of each place.
 */
static Solution
solve_twins(LayoutSearch *search, const Role *first, const Role *second)
{
	Prover *prover = search->prover;
	List *claims = list_concat_copy(first->claims, second->claims);
	Solution solution = solve(prover, claims);
	Bitmapset *seen = NULL;

	if (solution.standing == REFUTED &&
		(prover->has_opaque_terms ||
		 may_need_point(prover, all_of(prover, first->claims), &seen) ||
		 may_need_point(prover, all_of(prover, second->claims), &seen)))
		solution = unsettled_by(search->plan->repeats);
	bms_free(seen);
	return solution;
}

/* One item longer, or NULL if that is too many for a counter. */
static Prefix *
extend_prefix(LayoutSearch *search, const Prefix *prefix, const Role *role)
{
	Prefix *longer =
		memcpy(palloc(search->prefix_size), prefix, search->prefix_size);

	spend(search->prover, 8 + search->plan->ncounters);
	longer->shorter = prefix;
	longer->role = role;
	longer->ends_in_twin = false;
	longer->length++;
	longer->place = (int) Min(longer->length, search->last_place);
	for (int i = 0; i < search->plan->ncounters; i++)
	{
		SizeRange count = search->plan->counters[i].count;

		if ((role->counters >> i & 1) == 0 ||
			(count.max == PG_INT64_MAX && longer->counts[i] >= count.min))
			continue;
		if (++longer->counts[i] > count.max)
			return NULL;
	}
	return longer;
}

/* "item" is the solution for its last item. */
static void
enqueue_prefix(LayoutSearch *search, Prefix *prefix, Solution item)
{
	Size key_size = search->prefix_size - offsetof(Prefix, twin);

	if (item.standing == UNSETTLED)
	{
		search->has_doubts = prefix->is_doubtful = true;
		prefix->doubt = item.culprit;
	}
	if (item.standing == REFUTED ||
		(prefix->is_doubtful && !search->takes_doubts) ||
		map_get(search->seen, &prefix->twin, key_size) != NULL)
	{
		pfree(prefix);
		return;
	}
	spend(search->prover, 16);
	map_put(search->seen, &prefix->twin, key_size, prefix);
	search->queue = lappend(search->queue, prefix);
}

static void
try_role(LayoutSearch *search, const Prefix *prefix, const Role *role)
{
	Prefix *longer = extend_prefix(search, prefix, role);

	if (longer == NULL)
		return;
	enqueue_prefix(search, longer, role->solution);
	if (!prefix->needs_twins)
		return;

	longer = extend_prefix(search, prefix, role);
	longer->ends_in_twin = true;
	longer->twin = prefix->twin == NULL ? role : NULL;
	longer->needs_twins = prefix->twin == NULL;
	enqueue_prefix(search, longer,
				   prefix->twin == NULL ?
					   role->solution :
					   solve_twins(search, prefix->twin, role));
}

static bool
is_whole(const LayoutSearch *search, const Prefix *prefix)
{
	for (int i = 0; i < search->plan->ncounters; i++)
	{
		if (prefix->counts[i] < search->plan->counters[i].count.min)
			return false;
	}
	return prefix->length >= search->plan->length.min && !prefix->needs_twins;
}

static const Prefix *
find_whole_prefix(LayoutSearch *search)
{
	Prefix *empty = palloc0(search->prefix_size);

	empty->needs_twins = search->plan->repeats != NULL;
	search->seen = map_create();
	search->queue = list_make1(empty);
	for (int i = 0; i < list_length(search->queue); i++)
	{
		const Prefix *prefix = list_nth(search->queue, i);
		const List *roles;

		if (is_whole(search, prefix))
			return prefix;
		if (prefix->length >= search->plan->length.max)
			continue;
		roles = find_roles(search, prefix->length);
		for (int j = 0; j < list_length(roles); j++)
			try_role(search, prefix, list_nth(roles, j));
	}
	return NULL;
}

/* A short cut, for a counter that no item at all can add to. */
static bool
has_hopeless_counter(LayoutSearch *search)
{
	const ArrayPlan *plan = search->plan;

	for (int i = 0; i < plan->ncounters; i++)
	{
		const Counter *counter = &plan->counters[i];
		bool is_hopeless = counter->count.min > 0;

		for (int j = 0; is_hopeless && j < list_length(search->stretches); j++)
		{
			int64 index = ((Stretch *) list_nth(search->stretches, j))->first;

			if (size_is_within(index, counter->where))
				is_hopeless = solve(search->prover,
									lappend_int(item_claims(search->prover,
															plan->atoms, index),
												counter->claim))
								  .standing == REFUTED;
		}
		if (is_hopeless || counter->count.min > counter->count.max)
			return true;
	}
	return false;
}

Solution
lay_out_items(const ArrayPlan *plan, ItemSlot **slots, int *length)
{
	LayoutSearch search = {.prover = plan->prover,
						   .plan = plan,
						   .prefix_size = offsetof(Prefix, counts) +
										  plan->ncounters * sizeof(int)};
	const Prefix *whole;

	cut_stretches(&search);
	if (has_hopeless_counter(&search))
		return NO_SOLUTION;
	whole = find_whole_prefix(&search);
	if (whole == NULL && search.has_doubts)
	{
		search.takes_doubts = true;
		whole = find_whole_prefix(&search);
	}
	if (whole == NULL || whole->is_doubtful)
		return whole == NULL ? NO_SOLUTION : unsettled_by(whole->doubt);

	*length = whole->length;
	*slots = palloc(whole->length * sizeof(ItemSlot));
	for (; whole->length > 0; whole = whole->shorter)
		(*slots)[whole->length - 1] =
			(ItemSlot){whole->role->claims, whole->ends_in_twin};
	return solved_by(JSON_ABSENT);
}
