/*
 * uri_syntax.c
 *		The grammars of URIs (RFC 3986), IRIs (RFC 3987) and URI Templates (RFC
 *		6570).
 *
 * All three are runs of certain ASCII characters and of percent escapes.  The
 * last two allow much of Unicode in the same runs.  No scheme's own rules are
 * applied: "http:/" is a URI.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "text/format/checks.h"
#include "text/format/scanner.h"

#define MAX_PREFIX_DIGITS 4

/* The characters beyond ASCII that a run may hold. */
typedef enum Repertoire
{
	REPERTOIRE_ASCII,
	REPERTOIRE_UCSCHAR,
	REPERTOIRE_UCSCHAR_AND_PRIVATE
} Repertoire;

static bool
is_in_repertoire(pg_wchar code, Repertoire repertoire)
{
	/* Controls, noncharacters, specials and tags are in no repertoire. */
	if (code < 0xA0 || (code >= 0xFDD0 && code <= 0xFDEF) ||
		(code >= 0xFFF0 && code <= 0xFFFF) || (code & 0xFFFF) >= 0xFFFE ||
		(code >= 0xE0000 && code <= 0xE0FFF))
		return false;

	/* Nor are the marks that set a direction (RFC 3987, section 4.1). */
	if (code == 0x200E || code == 0x200F || (code >= 0x202A && code <= 0x202E))
		return false;

	if ((code >= 0xE000 && code <= 0xF8FF) || code >= 0xF0000)
		return repertoire == REPERTOIRE_UCSCHAR_AND_PRIVATE;
	return true;
}

static inline bool
scan_unicode(Scanner *in, Repertoire repertoire)
{
	const unsigned char *character = (const unsigned char *) in->at;

	if (repertoire == REPERTOIRE_ASCII || !IS_HIGHBIT_SET(scanner_peek(in)) ||
		pg_utf_mblen(character) > scanner_remaining(in) ||
		!is_in_repertoire(utf8_to_unicode(character), repertoire))
		return false;
	in->at += pg_utf_mblen(character);
	return true;
}

static inline bool
scan_escape(Scanner *in)
{
	if (scanner_remaining(in) < 3 || in->at[0] != '%' ||
		!ascii_is(in->at[1], ASCII_HEX) || !ascii_is(in->at[2], ASCII_HEX))
		return false;
	in->at += 3;
	return true;
}

/* Characters of the classes and of the repertoire, and escapes. */
static inline bool
scan_text(Scanner *in, int classes, Repertoire repertoire)
{
	const char *start = in->at;

	do
		scan_run(in, classes);
	while (scan_escape(in) || scan_unicode(in, repertoire));
	return in->at > start;
}

static inline bool
scan_scheme(Scanner *in)
{
	Scanner ahead = *in;

	if (!ascii_is(scanner_peek(in), ASCII_ALPHA))
		return false;
	scan_run(&ahead, ASCII_SCHEME);
	if (!scan_char(&ahead, ':'))
		return false;
	*in = ahead;
	return true;
}

/* Reads what follows a host's opening bracket. */
static bool
read_ip_literal(Scanner *in)
{
	const char *address = in->at;
	int length;

	if (scan_word(in, "v"))
		return scan_run(in, ASCII_HEX) > 0 && scan_char(in, '.') &&
			   scan_run(in, ASCII_USERINFO) > 0 && scan_char(in, ']');

	length = scan_run(in, ASCII_USERINFO);
	return is_ipv6(address, length) && scan_char(in, ']');
}

/* Reads a host and its port.  An IPv4 address is also a registered name. */
static inline bool
read_host(Scanner *in, Repertoire repertoire)
{
	char next;

	if (!scan_char(in, '['))
		scan_text(in, ASCII_REG_NAME, repertoire);
	else if (!read_ip_literal(in))
		return false;
	if (scan_char(in, ':'))
		scan_run(in, ASCII_DIGIT);

	next = scanner_peek(in);
	return scanner_is_done(in) || next == '/' || next == '?' || next == '#';
}

static bool
read_authority(Scanner *in, Repertoire repertoire)
{
	Scanner start = *in;

	/* Few have user information, so try without it first. */
	if (read_host(in, repertoire))
		return true;
	*in = start;
	scan_text(in, ASCII_USERINFO, repertoire);
	return scan_char(in, '@') && read_host(in, repertoire);
}

static bool
matches_reference(const char *text, int length, bool needs_scheme,
				  Repertoire repertoire)
{
	Scanner in = scanner_over(text, length);
	bool has_scheme = scan_scheme(&in);

	if (needs_scheme && !has_scheme)
		return false;
	if (scan_word(&in, "//"))
	{
		if (!read_authority(&in, repertoire))
			return false;
	}
	else if (!has_scheme)
	{
		/* A colon in the first segment would be taken for a scheme's. */
		do
			scan_text(&in, ASCII_REG_NAME, repertoire);
		while (scan_char(&in, '@'));
		if (scanner_peek(&in) == ':')
			return false;
	}

	scan_text(&in, ASCII_PATH, repertoire);
	if (scan_char(&in, '?'))
		scan_text(&in, ASCII_QUERY,
				  repertoire == REPERTOIRE_ASCII ?
					  REPERTOIRE_ASCII :
					  REPERTOIRE_UCSCHAR_AND_PRIVATE);
	if (scan_char(&in, '#'))
		scan_text(&in, ASCII_QUERY, repertoire);
	return scanner_is_done(&in);
}

bool
is_uri(const char *text, int length)
{
	return matches_reference(text, length, true, REPERTOIRE_ASCII);
}

bool
is_uri_reference(const char *text, int length)
{
	return matches_reference(text, length, false, REPERTOIRE_ASCII);
}

bool
is_iri(const char *text, int length)
{
	return matches_reference(text, length, true, REPERTOIRE_UCSCHAR);
}

bool
is_iri_reference(const char *text, int length)
{
	return matches_reference(text, length, false, REPERTOIRE_UCSCHAR);
}

/* Reads a template's variable, with its modifier: "a.b", "a*" or "a:30". */
static bool
read_variable(Scanner *in)
{
	do
	{
		if (!scan_text(in, ASCII_VARCHAR, REPERTOIRE_ASCII))
			return false;
	} while (scan_char(in, '.'));

	if (scan_char(in, ':'))
	{
		int digits = scanner_peek(in) == '0' ? 0 : scan_run(in, ASCII_DIGIT);

		return digits > 0 && digits <= MAX_PREFIX_DIGITS;
	}
	scan_char(in, '*');
	return true;
}

/* Reads what follows an expression's opening brace. */
static bool
read_expression(Scanner *in)
{
	/* The last five operators are reserved, but they are in the grammar. */
	scan_one_of(in, "+#./;?&=,!@|");
	do
	{
		if (!read_variable(in))
			return false;
	} while (scan_char(in, ','));
	return scan_char(in, '}');
}

bool
is_uri_template(const char *text, int length)
{
	Scanner in = scanner_over(text, length);

	for (;;)
	{
		scan_text(&in, ASCII_LITERAL, REPERTOIRE_UCSCHAR_AND_PRIVATE);
		if (!scan_char(&in, '{'))
			return scanner_is_done(&in);
		if (!read_expression(&in))
			return false;
	}
}
