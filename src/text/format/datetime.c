/*
 * datetime.c
 *		Dates, times and durations (RFC 3339, section 5.6 and appendix A).
 *
 * PostgreSQL's own input functions take far more spellings than the RFC, and
 * depend on settings, so none is used.
 */
#include "postgres.h"

#include "text/format/checks.h"
#include "text/format/scanner.h"

#define DATE_LENGTH 10	/* 2024-02-29 */
#define CLOCK_LENGTH 8	/* 23:59:59 */
#define OFFSET_LENGTH 6 /* +05:45 */
#define LEAP_SECOND 60
#define DAY_MINUTES (24 * 60)

typedef struct Date
{
	int day;		  /* of the month, from 1 */
	int month_length; /* in days */
} Date;

typedef struct Time
{
	int minute; /* since midnight; outside the day if an offset moved it */
	int second;
} Time;

/* The value of two digits, if they are digits and at most "max".  Else -1. */
static inline int
read_two_digits(const char *text, unsigned max)
{
	unsigned tens = (unsigned char) text[0] - (unsigned) '0';
	unsigned ones = (unsigned char) text[1] - (unsigned) '0';

	if (tens > 9 || ones > 9 || tens * 10 + ones > max)
		return -1;
	return (int) (tens * 10 + ones);
}

/* The minutes in "hh:mm", or -1. */
static inline int
read_minutes(const char *text)
{
	int hour = read_two_digits(text, 23);
	int minute = read_two_digits(text + 3, 59);

	return hour < 0 || text[2] != ':' || minute < 0 ? -1 : hour * 60 + minute;
}

/* Reads DATE_LENGTH bytes. */
static bool
read_date(const char *text, Date *date)
{
	static const uint8 month_lengths[] = {31, 28, 31, 30, 31, 30,
										  31, 31, 30, 31, 30, 31};
	int century = read_two_digits(text, 99);
	int year = read_two_digits(text + 2, 99);
	int month = read_two_digits(text + 5, 12);

	if (century < 0 || year < 0 || month < 1 || text[4] != '-' ||
		text[7] != '-')
		return false;
	date->month_length = month_lengths[month - 1];
	if (month == 2 && (year != 0 ? year : century) % 4 == 0)
		date->month_length++;
	date->day = read_two_digits(text + 8, date->month_length);
	return date->day >= 1;
}

/* Reads CLOCK_LENGTH bytes. */
static bool
read_clock(const char *text, Time *time)
{
	time->minute = read_minutes(text);
	time->second = read_two_digits(text + 6, LEAP_SECOND);
	return time->minute >= 0 && text[5] == ':' && time->second >= 0;
}

/* Reads a time with its offset, and moves it to UTC. */
static bool
read_time(const char *text, int length, Time *time)
{
	Scanner in = scanner_over(text, length);
	int offset;

	if (length <= CLOCK_LENGTH || !read_clock(text, time))
		return false;
	in.at += CLOCK_LENGTH;
	if (scan_char(&in, '.') && scan_run(&in, ASCII_DIGIT) == 0)
		return false;
	if (scan_word(&in, "z"))
		return scanner_is_done(&in);

	if (scanner_remaining(&in) != OFFSET_LENGTH || !scan_one_of(&in, "+-"))
		return false;
	offset = read_minutes(in.at);
	time->minute += in.at[-1] == '-' ? offset : -offset;
	return offset >= 0;
}

bool
is_date(const char *text, int length)
{
	Date date;

	return length == DATE_LENGTH && read_date(text, &date);
}

bool
is_time(const char *text, int length)
{
	Time time;

	if (!read_time(text, length, &time))
		return false;

	/* A leap second ends a day of UTC: this one, or the one before. */
	return time.second != LEAP_SECOND || time.minute == DAY_MINUTES - 1 ||
		   time.minute == -1;
}

/* Draft-03's "hh:mm:ss".  With no offset, any minute may have a leap second. */
bool
is_time_without_offset(const char *text, int length)
{
	Time time;

	return length == CLOCK_LENGTH && read_clock(text, &time);
}

bool
is_date_time(const char *text, int length)
{
	Date date;
	Time time;

	if (length <= DATE_LENGTH || !read_date(text, &date) ||
		ascii_lower(text[DATE_LENGTH]) != 't' ||
		!read_time(text + DATE_LENGTH + 1, length - DATE_LENGTH - 1, &time))
		return false;

	/* A leap second ends a month of UTC (section 5.7). */
	return time.second != LEAP_SECOND ||
		   (time.minute == DAY_MINUTES - 1 && date.day == date.month_length) ||
		   (time.minute == -1 && date.day == 1);
}

/* A number and its unit. */
static bool
scan_amount(Scanner *in, char unit)
{
	Scanner ahead = *in;

	if (scan_run(&ahead, ASCII_DIGIT) == 0 || !scan_char(&ahead, unit))
		return false;
	*in = ahead;
	return true;
}

/* Amounts of some of the units, in order and with none skipped between. */
static bool
scan_amounts(Scanner *in, const char *units)
{
	bool found = false;

	for (; *units != '\0'; units++)
	{
		if (scan_amount(in, *units))
			found = true;
		else if (found)
			break;
	}
	return found;
}

bool
is_duration(const char *text, int length)
{
	Scanner in = scanner_over(text, length);
	bool is_complete;

	if (!scan_char(&in, 'P'))
		return false;
	if (scan_amount(&in, 'W'))
		return scanner_is_done(&in);

	is_complete = scan_amounts(&in, "YMD");
	if (scan_char(&in, 'T'))
		is_complete = scan_amounts(&in, "HMS");
	return is_complete && scanner_is_done(&in);
}
