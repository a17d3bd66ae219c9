/*
 * fuzz_format.c
 *		Runs every format on the input, and holds the verdicts to other
 *		witnesses: the RFCs' grammars as regular expressions, the C library, and
 *		the formats that must contain one another.
 */
#include "postgres.h"

#include <arpa/inet.h>
#include <time.h>
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "json/pointer.h"
#include "text/base64.h"
#include "text/format.h"

#include "fuzz.h"

/* clang-format off */
#define OCTET		"(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)"
#define IPV4		OCTET "(?:\\." OCTET "){3}"
#define H16			"[[:xdigit:]]{1,4}"
#define GROUPS(n)	"(?:" H16 ":){" n "}"
#define UP_TO(n)	"(?:" GROUPS("0," n) H16 ")?::"
#define IPV6 \
	"(?:(?:" GROUPS("6") "|::" GROUPS("5") "|" UP_TO("0") GROUPS("4") "|" \
	UP_TO("1") GROUPS("3") "|" UP_TO("2") GROUPS("2") "|" UP_TO("3") \
	GROUPS("1") "|" UP_TO("4") ")(?:" H16 ":" H16 "|" IPV4 ")|" UP_TO("5") H16 \
	"|" UP_TO("6") ")"

#define ESCAPE		"%[[:xdigit:]]{2}"
#define PLAIN(more)	"[-\\w.~!$&'()*+,;=" more "]"
#define TEXT(more)	"(?:" PLAIN(more) "|" ESCAPE ")"
#define SEGMENTS	"(?:/" TEXT(":@") "*)*"
#define AUTHORITY \
	"(?:" TEXT(":") "*@)?(?:\\[(?:" IPV6 "|[vV][[:xdigit:]]+\\." PLAIN(":") \
	"+)\\]|" TEXT("") "*)(?::\\d*)?"
#define REFERENCE(first_segment) \
	"(?://" AUTHORITY SEGMENTS "|/(?:" TEXT(":@") "+" SEGMENTS ")?|" \
	TEXT(first_segment) "+" SEGMENTS "|)(?:\\?" TEXT(":@/?") "*)?(?:#" \
	TEXT(":@/?") "*)?"
#define URI			"[[:alpha:]][-[:alnum:]+.]*:" REFERENCE(":@")

#define VARCHAR		"(?:\\w|" ESCAPE ")"
#define VARSPEC		VARCHAR "(?:\\.?" VARCHAR ")*(?::[1-9]\\d{0,3}|\\*)?"
#define TEMPLATE \
	"(?:[!#$&-;=?-[\\]_a-z~]|" ESCAPE "|\\{[+#./;?&=,!@|]?" VARSPEC \
	"(?:," VARSPEC ")*\\})*"

#define LABEL		"[[:alnum:]](?:[-[:alnum:]]{0,61}[[:alnum:]])?"
#define HOSTNAME	"(?!.{254})" LABEL "(?:\\." LABEL ")*"
#define ATOM		"[-\\w!#$%&'*+/=?^`{|}~]+"
#define MAILBOX \
	"(?!.{255})(?=.{1,64}@[^@]*$)(?:" ATOM "(?:\\." ATOM ")*|" \
	"\"(?:[ !#-[\\]-~]|\\\\[ -~])*\")@" HOSTNAME

#define DURATION_TIME "T(?:\\d+H(?:\\d+M(?:\\d+S)?)?|\\d+M(?:\\d+S)?|\\d+S)"
#define DURATION \
	"P(?:(?:\\d+D|\\d+M(?:\\d+D)?|\\d+Y(?:\\d+M(?:\\d+D)?)?)(?:" DURATION_TIME \
	")?|" DURATION_TIME "|\\d+W)"

#define MINUTES		"(?:[01]\\d|2[0-3]):[0-5]\\d"
#define TIME		MINUTES ":[0-5]\\d(?:\\.\\d+)?(?:[zZ]|[-+]" MINUTES ")"
#define UUID		"[[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){4}[[:xdigit:]]{8}"
/* clang-format on */

/* A grammar that decides a format, for ASCII text without a certain part. */
typedef struct Grammar
{
	const char *format;
	int draft;
	const char *pattern;
	const char *not_covered;
} Grammar;

static const Grammar grammars[] = {
	{"duration", 2020, DURATION, NULL},
	{"email", 2020, MAILBOX, "@["},
	{"hostname", 4, HOSTNAME, NULL},
	{"hostname", 2020, HOSTNAME, "--"},
	{"ipv6", 2020, IPV6, NULL},
	{"time", 2020, TIME, ":60"},
	{"uri", 2020, URI, NULL},
	{"uri-reference", 2020, URI "|" REFERENCE("@"), NULL},
	{"uri-template", 2020, TEMPLATE, NULL},
	{"uuid", 2020, UUID, NULL},
};

/* The second of each pair takes all that the first does, and no more ASCII. */
static const char *const widenings[][2] = {{"uri", "iri"},
										   {"uri-reference", "iri-reference"},
										   {"hostname", "idn-hostname"},
										   {"email", "idn-email"}};

static bool
meets(const char *format, int draft, const char *text, int length)
{
	FormatCheck check = format_lookup(format, (int) strlen(format), draft);

	return check != NULL && check(text, length);
}

static void
check_grammar(size_t index, const char *text, int length)
{
	static pcre2_code *compiled[lengthof(grammars)];
	static pcre2_match_data *match;
	const Grammar *grammar = &grammars[index];
	int status;
	PCRE2_SIZE offset;

	if (grammar->not_covered != NULL && strstr(text, grammar->not_covered))
		return;
	if (match == NULL)
		match = pcre2_match_data_create(1, NULL);
	if (compiled[index] == NULL)
		compiled[index] = pcre2_compile(
			(PCRE2_SPTR) grammar->pattern, PCRE2_ZERO_TERMINATED,
			PCRE2_ANCHORED | PCRE2_ENDANCHORED, &status, &offset, NULL);

	status = pcre2_match(compiled[index], (PCRE2_SPTR) text, length, 0, 0,
						 match, NULL);
	REQUIRE(status >= PCRE2_ERROR_NOMATCH);
	if (meets(grammar->format, grammar->draft, text, length) != (status >= 0))
		fuzz_fail(grammar->format, __FILE__, __LINE__);
}

/* A date is one that the C library's calendar gives back unchanged. */
static bool
survives_calendar(const char *text)
{
	struct tm date = {0};
	char printed[64];

	if (strptime(text, "%Y-%m-%d", &date) == NULL)
		return false;
	timegm(&date);
	snprintf(printed, sizeof(printed), "%04d-%02d-%02d", date.tm_year + 1900,
			 date.tm_mon + 1, date.tm_mday);
	return strcmp(printed, text) == 0;
}

static void
check_against_libraries(const char *text, int length)
{
	struct in6_addr address;

	REQUIRE(meets("ipv4", 2020, text, length) ==
			inet_pton(AF_INET, text, &address));
	REQUIRE(meets("ipv6", 2020, text, length) ==
			inet_pton(AF_INET6, text, &address));
	REQUIRE(meets("date", 2020, text, length) == survives_calendar(text));
	REQUIRE(meets("json-pointer", 2020, text, length) ==
			json_pointer_is_valid(text, length));
}

static void
check_base64(const char *text, int length)
{
	StringInfoData bytes;
	bool is_valid;

	initStringInfo(&bytes);
	is_valid = base64_decode(text, length, &bytes);
	REQUIRE(is_valid == base64_decode(text, length, NULL));
	REQUIRE(bytes.len == (is_valid ? (int) strcspn(text, "=") * 3 / 4 : 0));
}

void
fuzz_one(const char *data, int size)
{
	const char *name;
	const char *text;
	bool is_ascii = true;

	if (!fuzz_is_text(data, size))
		return;

	/* On the unterminated input, so that ASan sees any read past its end. */
	for (int i = 0; (name = format_name(i)) != NULL; i++)
	{
		if (strcmp(name, "regex") == 0)
			continue; /* it has a target of its own */
		meets(name, 3, data, size);
		meets(name, 2020, data, size);
	}
	REQUIRE(fuzz_count_chunks() == 0);

	text = pnstrdup(data, size);
	for (int i = 0; i < size; i++)
		is_ascii &= !IS_HIGHBIT_SET(text[i]);
	for (size_t i = 0; is_ascii && i < lengthof(grammars); i++)
		check_grammar(i, text, size);
	for (size_t i = 0; i < lengthof(widenings); i++)
	{
		bool narrow = meets(widenings[i][0], 2020, text, size);

		REQUIRE(is_ascii ? narrow == meets(widenings[i][1], 2020, text, size) :
						   !narrow);
	}
	check_against_libraries(text, size);
	check_base64(text, size);
}
