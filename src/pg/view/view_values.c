/*
 * view_values.c
 *		The functions that a generated view calls for each row.
 */
#include "postgres.h"

#include <math.h>

#include "json/error_classes.h"
#include "pg/audit/filter.h"
#include "pg/common/instance.h"
#include "run/evaluate.h"
#include "text/ascii.h"
#include "text/format/checks.h"
#include "utils/date.h"
#include "utils/datetime.h"

#define FRACTION_START 19 /* in 2024-02-29T23:59:59.5Z */
#define MICROSECOND_DIGITS 6

/* A string that passes the check, or JSON_ABSENT for JSON's null. */
static JsonValue
formatted_argument(FunctionCallInfo fcinfo, FormatCheck check,
				   const char *format, const char *example)
{
	JsonValue value = json_root(jsonb_argument(fcinfo, 0));

	if (value.kind == KIND_NULL)
		return JSON_ABSENT;

	/* A constraint may be the caller, so the value is not shown. */
	if (value.kind != KIND_STRING || !check(value.data, (int) value.size))
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_DATETIME_FORMAT),
				 errmsg("value is not a string of format \"%s\"", format),
				 errhint("An example is \"%s\".", example)));
	return value;
}

static inline int
digit_pair(const char *text)
{
	return (text[0] - '0') * 10 + (text[1] - '0');
}

/* date2j() takes year 0 for 1 BC, as RFC 3339 does. */
static DateADT
days_since_epoch(const char *text)
{
	return date2j(digit_pair(text) * 100 + digit_pair(text + 2),
				  digit_pair(text + 5), digit_pair(text + 8)) -
		   POSTGRES_EPOCH_JDATE;
}

/* For "hh:mm". */
static int
clock_minutes(const char *text)
{
	return digit_pair(text) * MINS_PER_HOUR + digit_pair(text + 3);
}

/* For "" or ".123".  More digits are rounded as PostgreSQL's own input does. */
static int64
fraction_microseconds(const char *text, int length)
{
	int64 microseconds = 0;

	if (length > 1 + MICROSECOND_DIGITS)
		return (int64) rint(strtod(pnstrdup(text, length), NULL) *
							USECS_PER_SEC);
	for (int i = 1; i <= MICROSECOND_DIGITS; i++)
		microseconds = microseconds * 10 + (i < length ? text[i] - '0' : 0);
	return microseconds;
}

PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_date);
Datum
jsonschema_date(PG_FUNCTION_ARGS)
{
	JsonValue date = formatted_argument(fcinfo, is_date, "date", "2024-02-29");

	if (!json_is_present(date))
		PG_RETURN_NULL();
	PG_RETURN_DATEADT(days_since_epoch(date.data));
}

/* A leap second is the first second of the next minute. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_timestamptz);
Datum
jsonschema_timestamptz(PG_FUNCTION_ARGS)
{
	JsonValue time = formatted_argument(fcinfo, is_date_time, "date-time",
										"2024-02-29T12:00:00Z");
	const char *zone;
	int64 minutes;

	if (!json_is_present(time))
		PG_RETURN_NULL();
	minutes =
		(int64) days_since_epoch(time.data) * HOURS_PER_DAY * MINS_PER_HOUR +
		clock_minutes(time.data + strlen("2024-02-29T"));
	zone = time.data + time.size - 1;
	if (ascii_lower(*zone) != 'z')
	{
		zone -= strlen("05:45");
		minutes +=
			*zone == '-' ? clock_minutes(zone + 1) : -clock_minutes(zone + 1);
	}
	PG_RETURN_TIMESTAMPTZ(
		minutes * USECS_PER_MINUTE +
		digit_pair(time.data + FRACTION_START - 2) * USECS_PER_SEC +
		fraction_microseconds(time.data + FRACTION_START,
							  (int) (zone - time.data) - FRACTION_START));
}

/* Like a constraint, it lets an SQL null through. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_view_omits);
Datum
jsonschema_view_omits(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(!PG_ARGISNULL(0) && !PG_ARGISNULL(1) &&
				   !program_accepts(filter_program(fcinfo),
									json_root(jsonb_argument(fcinfo, 1))));
}

/* json that jsonb cannot hold, such as "\u0000", matches no schema. */
PGDLLEXPORT PG_FUNCTION_INFO_V1(jsonschema_view_omits_json);
Datum
jsonschema_view_omits_json(PG_FUNCTION_ARGS)
{
	MemoryContext context = CurrentMemoryContext;
	Jsonb *volatile document = NULL;
	const char *json;

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		PG_RETURN_BOOL(false);
	json = text_to_cstring(PG_GETARG_TEXT_PP(1));
	PG_TRY();
	{
		document = json_parse(json);
	}
	PG_CATCH();
	{
		dismiss_error(context, DOCUMENT_ERRORS);
	}
	PG_END_TRY();
	PG_RETURN_BOOL(document == NULL || !program_accepts(filter_program(fcinfo),
														json_root(document)));
}
