/*
 * names.c
 *		Which check each format's name stands for, in each draft.
 *
 * A name that a later draft brought in is known in the earlier ones too, since
 * whoever writes it there means the same.  The names that only draft-03 had
 * stay there: a later schema that says "color" means a format of its own.
 */
#include "postgres.h"

#include "regex/regex.h"
#include "text/base64.h"
#include "text/format.h"
#include "text/format/checks.h"

typedef struct Format
{
	const char *name;
	FormatCheck check;		 /* NULL if the newest draft lacks the name */
	int last_older_draft;	 /* up to this draft ... */
	FormatCheck older_check; /* ... this check applies in its place */
	bool never_raises;		 /* neither check has a limit; if in doubt, false */
} Format;

/* For a format that describes numbers, all of which meet it. */
static bool
is_any_string(const char *text, int length)
{
	return true;
}

static const Format formats[] = {
	{"date-time", is_date_time, 0, NULL, true},
	{"date", is_date, 0, NULL, true},
	{"time", is_time, 3, is_time_without_offset, true},
	{"duration", is_duration, 0, NULL, true},
	{"email", is_email, 0, NULL, true},
	{"idn-email", is_idn_email, 0, NULL, true},
	{"hostname", is_hostname, 6, is_ldh_hostname, true},
	{"idn-hostname", is_idn_hostname, 0, NULL, true},
	{"ipv4", is_ipv4, 0, NULL, true},
	{"ipv6", is_ipv6, 0, NULL, true},
	{"uri", is_uri, 0, NULL, true},
	{"uri-reference", is_uri_reference, 0, NULL, true},
	{"iri", is_iri, 0, NULL, true},
	{"iri-reference", is_iri_reference, 0, NULL, true},
	{"uri-template", is_uri_template, 0, NULL, true},
	{"uuid", is_uuid, 0, NULL, true},
	{"json-pointer", is_json_pointer, 0, NULL, true},
	{"relative-json-pointer", is_shifting_relative_json_pointer, 2019,
	 is_relative_json_pointer, true},
	{"regex", regex_is_strictly_valid, 0, NULL, false},
	{"color", NULL, 3, is_css_color, true},
	{"host-name", NULL, 3, is_ldh_hostname, true},
	{"ip-address", NULL, 3, is_ipv4, true},
	{"phone", NULL, 3, is_phone_number, true},
	{"style", NULL, 3, is_css_style, true},
	{"utc-millisec", NULL, 3, is_any_string, true},
};

FormatCheck
format_lookup(const char *name, int length, int draft)
{
	for (size_t i = 0; i < lengthof(formats); i++)
	{
		const Format *format = &formats[i];

		if (strlen(format->name) == (size_t) length &&
			memcmp(format->name, name, length) == 0)
			return draft <= format->last_older_draft ? format->older_check :
													   format->check;
	}
	return NULL;
}

bool
format_can_raise(FormatCheck check)
{
	for (size_t i = 0; i < lengthof(formats); i++)
	{
		if (formats[i].check == check || formats[i].older_check == check)
			return !formats[i].never_raises;
	}
	return check != is_base64; /* OpenAPI's "byte" */
}

const char *
format_name(int index)
{
	return index < (int) lengthof(formats) ? formats[index].name : NULL;
}
