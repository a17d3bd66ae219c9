/*
 * roles.c
 *		Finding the shortest array whose items can meet all the counters.
 *
 * The indexes are cut into segments, within which the same "items" claims
 * apply.  An item's role is the set of counters that it adds to.  With
 *
 *	"prefixItems": [{"type": "string"}], "contains": {"type": "number"}
 *
 * the segments are index 0 and the rest.  Item 0 cannot be counted as a number
 * and later ones can, so the shortest array has two items.
 *
 * The search is breadth first, an item at a time, and its state is what the
 * counters have reached.  There are finitely many states, so if none meets all
 * the counters there is no array.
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

typedef struct Segment
{
	int64 first;
	bool has_roles; /* they are found when the search gets here */
	List *roles;
} Segment;

/*
 * A state of the search: the first items of an array.
 *
 * To violate "uniqueItems", two items must be equal.  The search picks any item
 * as the first of these duplicates, and any later one as the second.
 *
 * The fields from "duplicate" to the end are the hash key.  Prefixes that agree
 * in those can be continued in the same ways, so only the first is kept.
 */
typedef struct Prefix
{
	const struct Prefix *shorter;
	const Role *role; /* of its last item */
	bool ends_in_duplicate;
	int length;
	const Term *doubt; /* if an item is unsettled, why */
	bool is_doubtful;

	const Role *duplicate; /* the first duplicate, until the second is picked */
	int needs_duplicates;
	int place; /* the length, capped at last_place */
	int counts[FLEXIBLE_ARRAY_MEMBER];
} Prefix;

typedef struct LayoutSearch
{
	Prover *prover;
	const ArrayPlan *plan;
	List *segments;
	int64 last_place; /* from this length on, all lengths are alike */
	Size prefix_size;
	Map *seen;
	List *queue;
	bool takes_doubts; /* may we use items that are unsettled? */
	bool has_doubts;   /* did we meet such an item? */
} LayoutSearch;

static void
cut_segments(LayoutSearch *search)
{
	const List *atoms = search->plan->atoms;
	int64 next = 0;

	while (next < PG_INT64_MAX)
	{
		Segment *segment = palloc0(sizeof(Segment));

		spend(search->prover, 2 + list_length(atoms) / 2);
		segment->first = next;
		search->segments = lappend(search->segments, segment);
		search->last_place = Max(search->plan->length.min, next);
		next = PG_INT64_MAX;
		for (int i = 0; i < list_length(atoms); i++)
		{
			const Term *term = term_of(search->prover, list_nth_int(atoms, i));

			if (term->op != TERM_ITEMS)
				continue;
			if (term->range.min > segment->first)
				next = Min(next, term->range.min);
			else if (size_is_within(segment->first, term->range) &&
					 term->range.max < PG_INT64_MAX)
				next = Min(next, term->range.max + 1);
		}
	}
}

/*
 * Lists the roles that an item could have, by deciding for each counter from
 * "next" on whether the item adds to it.  To count toward a minimum, it must
 * satisfy the counter's claim.  To escape a maximum, it must fail the claim.
 */
static void
add_roles(LayoutSearch *search, Segment *segment, Role role, int next)
{
	const Counter *counter = &search->plan->counters[next];
	Role counted = role;

	check_stack_depth();
	role.solution = solve(search->prover, role.claims);
	if (role.solution.standing == REFUTED)
		return;
	if (next == search->plan->ncounters)
	{
		segment->roles = lappend(
			segment->roles, memcpy(palloc(sizeof(Role)), &role, sizeof(Role)));
		return;
	}
	if (size_is_within(segment->first, counter->where))
	{
		counted.counters |= UINT64CONST(1) << next;
		if (counter->count.min > 0 || counter->is_exact)
			counted.claims = with_claim(role.claims, counter->claim);
		if (counter->count.max > 0)
			add_roles(search, segment, counted, next + 1);
		if (counter->count.max < PG_INT64_MAX)
			role.claims = with_claim(role.claims, negate(counter->claim));
	}
	add_roles(search, segment, role, next + 1);
}

/* The roles of the segment that has this index. */
static const List *
find_roles(LayoutSearch *search, int index)
{
	int low = 0;
	int high = list_length(search->segments);
	Segment *segment;

	while (high - low > 1)
	{
		int middle = (low + high) / 2;

		if (((Segment *) list_nth(search->segments, middle))->first > index)
			high = middle;
		else
			low = middle;
	}
	segment = list_nth(search->segments, low);
	if (!segment->has_roles)
		add_roles(
			search, segment,
			(Role){.claims = item_claims(search->prover, search->plan->atoms,
										 segment->first)},
			0);
	segment->has_roles = true;
	return segment->roles;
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
 * Can an item of the first role equal one of the second?  We look for one value
 * that fits both.  If there is none they may still be equal, since 1 equals 1.0
 * and $data can say different things of each place.
 */
static Solution
solve_duplicates(LayoutSearch *search, const Role *first, const Role *second)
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
	longer->ends_in_duplicate = false;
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

/* Queues a prefix, unless its state was seen.  "item" solves its last item. */
static void
enqueue_prefix(LayoutSearch *search, Prefix *prefix, Solution item)
{
	Size key_size = search->prefix_size - offsetof(Prefix, duplicate);

	if (item.standing == UNSETTLED)
	{
		search->has_doubts = prefix->is_doubtful = true;
		prefix->doubt = item.culprit;
	}
	if (item.standing == REFUTED ||
		(prefix->is_doubtful && !search->takes_doubts) ||
		map_get(search->seen, &prefix->duplicate, key_size) != NULL)
	{
		pfree(prefix);
		return;
	}
	spend(search->prover, 16);
	map_put(search->seen, &prefix->duplicate, key_size, prefix);
	search->queue = lappend(search->queue, prefix);
}

/* Extends a prefix by an ordinary item, and by a duplicate if one is needed. */
static void
try_role(LayoutSearch *search, const Prefix *prefix, const Role *role)
{
	Prefix *longer = extend_prefix(search, prefix, role);

	if (longer == NULL)
		return;
	enqueue_prefix(search, longer, role->solution);
	if (!prefix->needs_duplicates)
		return;

	longer = extend_prefix(search, prefix, role);
	longer->ends_in_duplicate = true;
	longer->duplicate = prefix->duplicate == NULL ? role : NULL;
	longer->needs_duplicates = prefix->duplicate == NULL;
	enqueue_prefix(search, longer,
				   prefix->duplicate == NULL ?
					   role->solution :
					   solve_duplicates(search, prefix->duplicate, role));
}

static bool
is_whole(const LayoutSearch *search, const Prefix *prefix)
{
	for (int i = 0; i < search->plan->ncounters; i++)
	{
		if (prefix->counts[i] < search->plan->counters[i].count.min)
			return false;
	}
	return prefix->length >= search->plan->length.min &&
		   !prefix->needs_duplicates;
}

static const Prefix *
find_whole_prefix(LayoutSearch *search)
{
	Prefix *empty = palloc0(search->prefix_size);

	empty->needs_duplicates = search->plan->repeats != NULL;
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

		for (int j = 0; is_hopeless && j < list_length(search->segments); j++)
		{
			int64 index = ((Segment *) list_nth(search->segments, j))->first;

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

	cut_segments(&search);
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
			(ItemSlot){whole->role->claims, whole->ends_in_duplicate};
	return solved_by(JSON_ABSENT);
}
