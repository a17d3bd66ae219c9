/*
 * choices.c
 *		Counting the strings at one place that may become an "enum".
 *
 * With no tolerance, one string too many or too long settles that there is no
 * enum.  With one, any number of odd strings may come, and the usual ones must
 * be found among them in bounded memory.  That is done by the Space-Saving
 * method (Metwally, Agrawal and El Abbadi, 2005): when there is no room, the
 * string with the least count makes way.  Until that happens, counts are exact.
 * Afterwards each lies between "count" and "count" plus "slack".
 */
#include "postgres.h"

#include "infer/choices.h"
#include "infer/tolerance.h"

#define MAX_ENUM_VALUES 12
#define MAX_HELD_WITH_TOLERANCE 64

/* The evidence for an "enum": strings in all, per value, and of the rarest. */
#define MIN_ENUM_STRINGS 20
#define MIN_MEAN_REPEATS 10
#define MIN_REPEATS 2

void
choices_forget(Choices *choices)
{
	if (choices->held != NULL)
		pfree(choices->held);
	*choices = (Choices){.is_open = true};
}

static int64
most_possible(const Choice *choice)
{
	return choice->count + choice->slack;
}

/* The string's entry, or NULL.  Either way, sets where it belongs. */
static Choice *
find_choice(const Choices *choices, const char *text, int *position)
{
	int high = choices->nheld;

	for (*position = 0; *position < high;)
	{
		int middle = (*position + high) / 2;
		int order = strcmp(choices->held[middle].text, text);

		if (order == 0)
			return &choices->held[middle];
		if (order < 0)
			*position = middle + 1;
		else
			high = middle;
	}
	return NULL;
}

/* The choice's slack is in addition to what has been let go here. */
static void
count_choice(Choices *choices, const Choice *choice)
{
	int position;
	Choice *known = find_choice(choices, choice->text, &position);

	if (known == NULL)
	{
		Size size = (choices->nheld + 1) * sizeof(Choice);

		choices->held = choices->held == NULL ? palloc(size) :
												repalloc(choices->held, size);
		known = &choices->held[position];
		memmove(known + 1, known,
				(choices->nheld++ - position) * sizeof(Choice));
		*known = *choice;
		known->slack += choices->slack;
	}
	else
	{
		known->count += choice->count;
		known->slack += choice->slack;
	}
}

static void
let_go_rarest(Choices *choices)
{
	Choice *rarest = choices->held;

	for (int i = 1; i < choices->nheld; i++)
	{
		if (most_possible(&choices->held[i]) < most_possible(rarest))
			rarest = &choices->held[i];
	}
	choices->slack = Max(choices->slack, most_possible(rarest));
	choices->nheld--;
	memmove(rarest, rarest + 1,
			(choices->held + choices->nheld - rarest) * sizeof(Choice));
}

static void
keep_choices_bounded(Choices *choices, double tolerance)
{
	if (tolerance == 0 &&
		(choices->nheld > MAX_ENUM_VALUES || choices->nlong > 0))
		choices_forget(choices);
	while (choices->nheld > MAX_HELD_WITH_TOLERANCE)
		let_go_rarest(choices);
}

void
choices_add(Choices *choices, JsonValue string, double tolerance)
{
	if (choices->is_open)
		return;
	if (string.size > MAX_CHOICE_BYTES)
		choices->nlong++;
	else
	{
		Choice choice = {.count = 1};

		memcpy(choice.text, string.data, string.size);
		count_choice(choices, &choice);
	}
	keep_choices_bounded(choices, tolerance);
}

void
choices_merge(Choices *into, const Choices *from, double tolerance)
{
	if (from->is_open)
		choices_forget(into);
	if (into->is_open)
		return;

	for (int i = 0; i < into->nheld; i++)
	{
		int position;

		if (find_choice(from, into->held[i].text, &position) == NULL)
			into->held[i].slack += from->slack;
	}
	for (int i = 0; i < from->nheld; i++)
		count_choice(into, &from->held[i]);
	into->nlong += from->nlong;
	into->slack += from->slack;
	keep_choices_bounded(into, tolerance);
}

/* "total" counts all the strings.  In doubt, a string is not passed over. */
bool
choice_is_usual(const Choice *choice, int64 total, double tolerance)
{
	return !is_rare(most_possible(choice), total, tolerance);
}

/*
 * How many of the strings an enum of the usual ones takes in, or 0 if there are
 * likely to be other values.  A usual one that came only once suggests others
 * that have not come yet.
 */
int64
count_enumerated(const Choices *choices, int64 total, double tolerance)
{
	int64 unheld = Max(choices->nlong, choices->slack);
	int64 usual = 0;
	int nvalues = 0;

	for (int i = 0; i < choices->nheld; i++)
	{
		if (!choice_is_usual(&choices->held[i], total, tolerance))
			continue;
		if (choices->held[i].count < MIN_REPEATS)
			return 0;
		usual += choices->held[i].count;
		nvalues++;
	}
	if (nvalues > MAX_ENUM_VALUES ||
		usual < Max(MIN_ENUM_STRINGS, MIN_MEAN_REPEATS * nvalues) ||
		(unheld > 0 && !is_rare(unheld, total, tolerance)) ||
		!are_few_together(total - usual, total, tolerance))
		return 0;
	return usual;
}
