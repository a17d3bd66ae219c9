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
#include "text/format.h"
#include "text/format/checks.h"

typedef struct Format
{
	const char *name;
	FormatCheck check;		 /* NULL if the newest draft lacks the name */
	int last_older_draft;	 /* up to this draft ... */
	FormatCheck older_check; /* ... this check applies in its place */
} Format;

/* For a format that describes numbers, all of which meet it. */
static bool
is_any_string(const char *text, int length)
{
	return true;
}

static const Format formats[] = {
	{"date-time", is_date_time, 0, NULL},
	{"date", is_date, 0, NULL},
	{"time", is_time, 3, is_time_without_offset},
	{"duration", is_duration, 0, NULL},
	{"email", is_email, 0, NULL},
	{"idn-email", is_idn_email, 0, NULL},
	{"hostname", is_hostname, 6, is_ldh_hostname},
	{"idn-hostname", is_idn_hostname, 0, NULL},
	{"ipv4", is_ipv4, 0, NULL},
	{"ipv6", is_ipv6, 0, NULL},
	{"uri", is_uri, 0, NULL},
	{"uri-reference", is_uri_reference, 0, NULL},
	{"iri", is_iri, 0, NULL},
	{"iri-reference", is_iri_reference, 0, NULL},
	{"uri-template", is_uri_template, 0, NULL},
	{"uuid", is_uuid, 0, NULL},
	{"json-pointer", is_json_pointer, 0, NULL},
	{"relative-json-pointer", is_shifting_relative_json_pointer, 2019,
	 is_relative_json_pointer},
	{"regex", regex_is_strictly_valid, 0, NULL},
	{"color", NULL, 3, is_css_color},
	{"host-name", NULL, 3, is_ldh_hostname},
	{"ip-address", NULL, 3, is_ipv4},
	{"phone", NULL, 3, is_phone_number},
	{"style", NULL, 3, is_css_style},
	{"utc-millisec", NULL, 3, is_any_string},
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

const char *
format_name(int index)
{
	return index < (int) lengthof(formats) ? formats[index].name : NULL;
}
