/*
 * dynamic.c
 *		The functions of "dynamicDefaults".
 */
#include "postgres.h"

#include "repair/ajv.h"
#include "utils/fmgrprotos.h"
#include "utils/timestamp.h"

/* As many decimal places as a double always has. */
#define RANDOM_PLACES 15
#define RANDOM_STEPS 1e15

#define UNIX_EPOCH_MILLISECONDS                                                \
	((int64) (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE) * SECS_PER_DAY * 1000)

/* In [0, 1), from the generator that setseed() controls. */
static Numeric
random_fraction(void)
{
	double fraction = DatumGetFloat8(DirectFunctionCall1(drandom, (Datum) 0));
	double steps = Min(fraction * RANDOM_STEPS, RANDOM_STEPS - 1);

	return int64_div_fast_to_numeric((int64) steps, RANDOM_PLACES);
}

static JsonValue
random_integer(JsonValue max)
{
	Numeric limit =
		json_is_present(max) ? json_numeric(max) : int64_to_numeric(2);
	Datum scaled =
		DirectFunctionCall2(numeric_mul, NumericGetDatum(random_fraction()),
							NumericGetDatum(limit));

	return json_from_numeric(
		DatumGetNumeric(DirectFunctionCall1(numeric_floor, scaled)));
}

/* "date", "time" or "datetime", as in JavaScript's Date.toISOString(). */
static JsonValue
format_moment(JsonValue function, TimestampTz now)
{
	struct pg_tm tm;
	fsec_t microseconds;
	const char *date;
	const char *time;
	const char *text;

	if (timestamp2tm(now, NULL, &tm, &microseconds, NULL, NULL) != 0)
		elog(ERROR, "the clock is out of range");
	date = psprintf("%04d-%02d-%02d", tm.tm_year, tm.tm_mon, tm.tm_mday);
	time = psprintf("%02d:%02d:%02d.%03dZ", tm.tm_hour, tm.tm_min, tm.tm_sec,
					microseconds / 1000);
	text = json_is_string(function, "date") ? date :
		   json_is_string(function, "time") ? time :
											  psprintf("%sT%s", date, time);
	return (JsonValue){text, strlen(text), KIND_STRING};
}

/* The recipe is a function's name, or an object with "func" and arguments. */
JsonValue
make_dynamic_default(JsonValue recipe, TimestampTz now, NextValue next_value)
{
	JsonValue function =
		recipe.kind == KIND_OBJECT ? json_field(recipe, "func") : recipe;
	JsonValue args = json_field(recipe, "args");

	if (!json_is_present(args))
		args = recipe;

	if (json_is_string(function, "timestamp"))
		return json_from_integer(now / 1000 + UNIX_EPOCH_MILLISECONDS);
	if (json_is_string(function, "random"))
		return json_from_numeric(random_fraction());
	if (json_is_string(function, "randomint"))
		return random_integer(json_field(args, "max"));
	if (json_is_string(function, "seq"))
	{
		JsonValue name = json_field(args, "name");

		return json_from_integer(
			next_value(json_is_present(name) ? json_cstring(name) : ""));
	}
	return format_moment(function, now);
}
