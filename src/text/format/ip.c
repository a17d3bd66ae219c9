/*
 * ip.c
 *		IP addresses, by the grammar of URIs (RFC 3986, section 3.2.2) and by
 *		that of mail (RFC 5321, section 4.1.3).
 *
 * The two differ in two points.  Mail allows leading zeros in a decimal octet,
 * which elsewhere are refused because some programs read them as octal.  And
 * its "::" stands for at least two groups, not one.
 */
#include "postgres.h"

#include "text/format/checks.h"
#include "text/format/scanner.h"

#define IPV4_OCTETS 4
#define IPV6_GROUPS 8

typedef enum Grammar
{
	GRAMMAR_URI,
	GRAMMAR_MAIL
} Grammar;

static inline bool
read_octet(Scanner *in, Grammar grammar)
{
	const char *digits = in->at;
	int count = scan_run(in, ASCII_DIGIT);

	if (count > 1 && digits[0] == '0' && grammar == GRAMMAR_URI)
		return false;
	if (count == 3)
		return (digits[0] - '0') * 100 + (digits[1] - '0') * 10 +
				   (digits[2] - '0') <=
			   PG_UINT8_MAX;
	return count == 1 || count == 2;
}

static bool
matches_ipv4(Scanner in, Grammar grammar)
{
	for (int i = 0; i < IPV4_OCTETS; i++)
	{
		if ((i > 0 && !scan_char(&in, '.')) || !read_octet(&in, grammar))
			return false;
	}
	return scanner_is_done(&in);
}

/*
 * Reads groups that single colons separate, up to a "::" or the end.  Returns
 * how many there are, or -1.  An IPv4 address at the very end counts for two.
 */
static int
count_hex_groups(Scanner *in, Grammar grammar)
{
	for (int count = 1; count <= IPV6_GROUPS; count++)
	{
		Scanner group = *in;
		int digits = scan_run(in, ASCII_HEX);

		if (digits == 0)
			return count == 1 ? 0 : -1;
		if (scanner_peek(in) == '.')
		{
			in->at = in->end;
			return matches_ipv4(group, grammar) ? count + 1 : -1;
		}
		if (digits > 4)
			return -1;
		if (scanner_remaining(in) < 2 || in->at[1] == ':' ||
			!scan_char(in, ':'))
			return count;
	}
	return -1;
}

static bool
matches_ipv6(Scanner in, Grammar grammar)
{
	int least_elided = grammar == GRAMMAR_MAIL ? 2 : 1;
	int before = count_hex_groups(&in, grammar);
	int after;

	if (before < 0 || !scan_word(&in, "::"))
		return before == IPV6_GROUPS && scanner_is_done(&in);
	after = count_hex_groups(&in, grammar);
	return after >= 0 && before + least_elided + after <= IPV6_GROUPS &&
		   scanner_is_done(&in);
}

bool
is_ipv4(const char *text, int length)
{
	return matches_ipv4(scanner_over(text, length), GRAMMAR_URI);
}

bool
is_ipv6(const char *text, int length)
{
	return matches_ipv6(scanner_over(text, length), GRAMMAR_URI);
}

/* An address in brackets.  Its tag must be registered, and only IPv6 is. */
bool
is_smtp_address_literal(const char *text, int length)
{
	Scanner in = scanner_over(text, length);

	if (!scan_char(&in, '[') || in.end[-1] != ']')
		return false;
	in.end--;
	if (scan_word(&in, "ipv6:"))
		return matches_ipv6(in, GRAMMAR_MAIL);
	return matches_ipv4(in, GRAMMAR_MAIL);
}
