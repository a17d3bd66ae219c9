/*
 * email.c
 *		Mail addresses: the Mailbox of RFC 5321, section 4.1.2, with the sizes
 *		of its section 4.5.3.1, and with RFC 6531's extension to Unicode.
 *
 * Drafts before 2020-12 cite RFC 5322's addr-spec, which is how a message's
 * header writes the same address, with comments and folded lines.  Nobody who
 * asks for an "email" means those, so every draft gets the Mailbox.
 */
#include "postgres.h"

#include "text/format/checks.h"
#include "text/format/scanner.h"

#define MAX_LOCAL_PART_BYTES 64
#define MAX_MAILBOX_BYTES 254 /* a path of 256, less its angle brackets */

static inline bool
read_dot_string(Scanner *in, bool allows_unicode)
{
	do
	{
		const char *atom = in->at;

		do
			scan_run(in, ASCII_ATEXT);
		while (allows_unicode && scan_non_ascii(in));
		if (in->at == atom)
			return false;
	} while (scan_char(in, '.'));
	return true;
}

/* Reads what follows the opening quote. */
static bool
read_quoted_string(Scanner *in, bool allows_unicode)
{
	while (!scan_char(in, '"'))
	{
		unsigned char c;

		if (allows_unicode && scan_non_ascii(in))
			continue;
		scan_char(in, '\\');
		c = (unsigned char) scanner_peek(in);
		if (c < ' ' || c > '~')
			return false;
		in->at++;
	}
	return true;
}

static inline bool
matches_mailbox(const char *text, int length, bool allows_unicode)
{
	Scanner in = scanner_over(text, length);

	if (length > MAX_MAILBOX_BYTES)
		return false;
	if (scan_char(&in, '"') ? !read_quoted_string(&in, allows_unicode) :
							  !read_dot_string(&in, allows_unicode))
		return false;
	if (in.at - text > MAX_LOCAL_PART_BYTES || !scan_char(&in, '@'))
		return false;

	length = scanner_remaining(&in);
	return is_ldh_hostname(in.at, length) ||
		   is_smtp_address_literal(in.at, length) ||
		   (allows_unicode && is_idn_mail_domain(in.at, length));
}

bool
is_email(const char *text, int length)
{
	return matches_mailbox(text, length, false);
}

bool
is_idn_email(const char *text, int length)
{
	return matches_mailbox(text, length, true);
}
