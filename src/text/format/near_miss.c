/*
 * near_miss.c
 *		Saying what a string lacks, when it is almost of a format.
 *
 * Libraries write timestamps with no offset, and durations by ISO 8601, which
 * allows more than RFC 3339.  We mend the string and check it again, so what we
 * say is all that is wrong.  No phrase quotes the string.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "text/ascii.h"
#include "text/format.h"
#include "text/format/checks.h"

#define DATE_BYTES 10		   /* 2024-02-29 */
#define HOUR_MINUTE_BYTES 5	   /* 23:59 */
#define MAX_NEAR_MISS_BYTES 64 /* no date, time or duration is longer */

static void
add_lack(StringInfo lacks, const char *lack)
{
	appendStringInfo(lacks, "%s%s", lacks->len > 0 ? " and " : "it lacks ",
					 lack);
}

/* Returns the time with its seconds and its offset as they should be. */
static char *
mend_time(const char *time, StringInfo lacks)
{
	const char *offset = time + strcspn(time, "Zz+-");
	const char *clock = pnstrdup(time, offset - time);
	const char *seconds = "";

	if (strlen(clock) == HOUR_MINUTE_BYTES)
	{
		add_lack(lacks, "seconds");
		seconds = ":00";
	}
	if (offset[0] == '\0')
	{
		add_lack(lacks, "a time zone offset, such as \"Z\" or \"+01:00\"");
		offset = "Z";
	}
	else if (strlen(offset) == strlen("+01"))
	{
		add_lack(lacks, "minutes in its offset");
		offset = psprintf("%s:00", offset);
	}
	else if (strlen(offset) == strlen("+0100"))
	{
		add_lack(lacks, "a colon in its offset");
		offset = psprintf("%.3s:%s", offset, offset + 3);
	}
	return psprintf("%s%s%s", clock, seconds, offset);
}

static char *
mend_date_time(char *text, StringInfo lacks)
{
	if (strlen(text) <= DATE_BYTES)
	{
		add_lack(lacks, "a time and its offset");
		return psprintf("%sT00:00:00Z", text);
	}
	if (text[DATE_BYTES] == ' ')
	{
		add_lack(lacks, "a \"T\" before the time");
		text[DATE_BYTES] = 'T';
	}
	return psprintf("%s%s", pnstrdup(text, DATE_BYTES + 1),
					mend_time(text + DATE_BYTES + 1, lacks));
}

/* Is it amounts, each followed by one of the units, in their order? */
static bool
has_amounts_in_order(const char *text, const char *end, const char *units)
{
	while (text < end)
	{
		if (!ascii_is(*text, ASCII_DIGIT))
			return false;
		text += strspn(text, "0123456789.,");
		units = text < end ? strchr(units, *text++) : NULL;
		if (units++ == NULL)
			return false;
	}
	return true;
}

static const char *
explain_duration(const char *text)
{
	const char *start = text + (text[0] == '-' || text[0] == '+');
	const char *end = text + strlen(text);
	const char *time = start + strcspn(start, "T");

	if (start[0] != 'P' || start[1] == '\0' || end[-1] == 'T' ||
		!has_amounts_in_order(start + 1, time, "YMWD") ||
		!has_amounts_in_order(Min(time + 1, end), end, "HMS"))
		return NULL;
	if (start != text)
		return "a duration has no sign";
	if (strpbrk(text, ".,") != NULL)
		return "a duration has no fraction";
	if (strchr(text, 'W') != NULL)
		return "weeks cannot be mixed with other units";
	return "it lacks a unit between two others, which must be there even if 0";
}

const char *
format_near_miss(FormatCheck check, const char *text, int length)
{
	StringInfoData lacks;
	char *mended;

	if (check == is_uri && is_uri_reference(text, length))
		return "it lacks a scheme, such as \"https:\"";
	if (length > MAX_NEAR_MISS_BYTES)
		return NULL;

	mended = pnstrdup(text, length);
	initStringInfo(&lacks);
	if (check == is_duration)
		return explain_duration(mended);
	if (check == is_time)
		mended = mend_time(mended, &lacks);
	else if (check == is_date_time)
		mended = mend_date_time(mended, &lacks);
	return lacks.len > 0 && check(mended, (int) strlen(mended)) ? lacks.data :
																  NULL;
}
