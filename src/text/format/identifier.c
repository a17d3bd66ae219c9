/*
 * identifier.c
 *		Identifiers that are groups of digits: UUIDs and telephone numbers.
 */
#include "postgres.h"

#include "text/format/checks.h"
#include "text/format/scanner.h"

/* With a constant count, this is two instructions a byte, and no branch. */
static inline bool
is_all_hex(const char *text, int count)
{
	int shared = ASCII_HEX;

#pragma GCC unroll 12
	for (int i = 0; i < count; i++)
		shared &= ascii_classes[(unsigned char) text[i]];
	return shared != 0;
}

/* RFC 4122, section 3, which leaves the version and the variant open. */
bool
is_uuid(const char *text, int length)
{
	return length == 36 && is_all_hex(text, 8) && text[8] == '-' &&
		   is_all_hex(text + 9, 4) && text[13] == '-' &&
		   is_all_hex(text + 14, 4) && text[18] == '-' &&
		   is_all_hex(text + 19, 4) && text[23] == '-' &&
		   is_all_hex(text + 24, 12);
}

/* Digits, which may be in parentheses. */
static bool
read_phone_group(Scanner *in)
{
	bool is_enclosed = scan_char(in, '(');

	return scan_run(in, ASCII_DIGIT) > 0 &&
		   (!is_enclosed || scan_char(in, ')'));
}

/*
 * Draft-03 only suggests ITU-T E.123, so this takes its notation and the
 * separators that are common beside it: "+1 (555) 010-0199 ext. 12".
 */
bool
is_phone_number(const char *text, int length)
{
	Scanner in = scanner_over(text, length);

	scan_char(&in, '+');
	while (read_phone_group(&in))
	{
		if (scanner_is_done(&in))
			return true;
		scan_char(&in, ' ');
		if (!scan_one_of(&in, "-./x") && scan_word(&in, "ext"))
			scan_char(&in, '.');
		scan_char(&in, ' ');
	}
	return false;
}
