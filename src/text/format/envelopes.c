/*
 * envelopes.c
 *		What is certain of every string that has a format.
 *
 * Proofs rest on this table, so a change to a check must be made here too.
 * test/reason/formats.test.mjs holds the two together.
 */
#include "postgres.h"

#include "text/base64.h"
#include "text/format.h"
#include "text/format/checks.h"

#define NO_MAXIMUM PG_INT64_MAX

#define LEAP_YEAR                                                              \
	"(\\d\\d(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)"
#define FULL_DATE                                                              \
	"(\\d{4}-((0[1-9]|1[0-2])-(0[1-9]|1\\d|2[0-8])|(0[13-9]|1[0-2])-(29|30)|"  \
	"(0[13578]|1[02])-31)|" LEAP_YEAR "-02-29)"
#define HOURS_AND_MINUTES "([01]\\d|2[0-3]):[0-5]\\d"
#define PARTIAL_TIME HOURS_AND_MINUTES ":([0-5]\\d|60)"
#define FULL_TIME PARTIAL_TIME "(\\.\\d+)?([Zz]|[+-]" HOURS_AND_MINUTES ")"
#define DURATION_DATE "(\\d+Y(\\d+M(\\d+D)?)?|\\d+M(\\d+D)?|\\d+D)"
#define DURATION_TIME "T(\\d+H(\\d+M(\\d+S)?)?|\\d+M(\\d+S)?|\\d+S)"
#define ATOM "[\\w!#$%&'*+/=?^`{|}~-]+"
#define LDH_LABEL "[A-Za-z0-9]([A-Za-z0-9-]*[A-Za-z0-9])?"
#define LDH_NAME LDH_LABEL "(\\." LDH_LABEL ")*"
#define DECIMAL_OCTET "([1-9]?\\d|1\\d\\d|2[0-4]\\d|25[0-5])"
#define SCHEME "[A-Za-z][A-Za-z0-9+.-]*:"
#define URI_TEXT "[!#-;=?-\\[\\]_a-z~]*"
#define IRI_TEXT "[^\\0- \"<>\\\\^`{|}]*"
#define BASE64_DIGIT "[A-Za-z0-9+/]"
#define POINTER "(/([^~]|~[01])*)?"

static const struct
{
	FormatCheck check;
	FormatEnvelope envelope;
} envelopes[] = {
	{is_date, {FULL_DATE, true, 10}},
	{is_date_time, {FULL_DATE "[Tt]" FULL_TIME, false, NO_MAXIMUM}},
	{is_time, {FULL_TIME, false, NO_MAXIMUM}},
	{is_time_without_offset, {PARTIAL_TIME, true, 8}},
	{is_duration,
	 {"P(\\d+W|" DURATION_DATE "(" DURATION_TIME ")?|" DURATION_TIME ")", true,
	  NO_MAXIMUM}},
	{is_email,
	 {"(" ATOM "(\\." ATOM ")*|\"[ -~]*\")@(" LDH_NAME "|\\[[\\w.:]+\\])",
	  false, 254}},
	{is_idn_email, {"[^]+@[^]+", false, 254}},
	{is_ldh_hostname, {LDH_NAME, false, 253}},
	{is_hostname, {LDH_NAME, false, 253}},
	{is_idn_hostname, {"[^]+", false, NO_MAXIMUM}},
	{is_ipv4, {DECIMAL_OCTET "(\\." DECIMAL_OCTET "){3}", true, 15}},
	{is_ipv6, {"[0-9A-Fa-f]*:[0-9A-Fa-f]*:[0-9A-Fa-f:.]*", false, 45}},
	{is_uri, {SCHEME URI_TEXT, false, NO_MAXIMUM}},
	{is_uri_reference, {URI_TEXT, false, NO_MAXIMUM}},
	{is_iri, {SCHEME IRI_TEXT, false, NO_MAXIMUM}},
	{is_iri_reference, {IRI_TEXT, false, NO_MAXIMUM}},
	{is_uuid, {"[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}", true, 36}},
	{is_base64,
	 {"(" BASE64_DIGIT "{4})*(" BASE64_DIGIT "{2}==|" BASE64_DIGIT "{3}=)?",
	  true, NO_MAXIMUM}},
	{is_json_pointer, {POINTER, true, NO_MAXIMUM}},
	{is_relative_json_pointer,
	 {"(0|[1-9]\\d*)(#|" POINTER ")", true, NO_MAXIMUM}},
	{is_shifting_relative_json_pointer,
	 {"(0|[1-9]\\d*)([+-]\\d+)?(#|" POINTER ")", false, NO_MAXIMUM}}};

/* A format, and one that every string of it has too. */
static const FormatCheck inclusions[][2] = {
	{is_email, is_idn_email},
	{is_hostname, is_ldh_hostname},
	{is_hostname, is_idn_hostname},
	{is_ipv4, is_ldh_hostname},
	{is_ipv4, is_hostname},
	{is_ipv4, is_idn_hostname},
	{is_uri, is_uri_reference},
	{is_uri, is_iri},
	{is_uri, is_iri_reference},
	{is_uri_reference, is_iri_reference},
	{is_iri, is_iri_reference},
	{is_relative_json_pointer, is_shifting_relative_json_pointer}};

const FormatEnvelope *
format_envelope(FormatCheck check)
{
	for (size_t i = 0; i < lengthof(envelopes); i++)
	{
		if (envelopes[i].check == check)
			return &envelopes[i].envelope;
	}
	return NULL;
}

bool
format_implies(FormatCheck narrow, FormatCheck wide)
{
	for (size_t i = 0; i < lengthof(inclusions); i++)
	{
		if (inclusions[i][0] == narrow && inclusions[i][1] == wide)
			return true;
	}
	return false;
}
