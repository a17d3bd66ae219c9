/*
 * json_pointer.c
 *		The syntax of JSON Pointers (RFC 6901) and of Relative JSON Pointers.
 */
#include "postgres.h"

#include "text/format/checks.h"
#include "text/format/scanner.h"

bool
is_json_pointer(const char *text, int length)
{
	Scanner in = scanner_over(text, length);

	if (length > 0 && text[0] != '/')
		return false;
	while (!scanner_is_done(&in))
	{
		if (*in.at++ == '~' && !scan_one_of(&in, "01"))
			return false;
	}
	return true;
}

static bool
matches_relative_pointer(const char *text, int length, bool allows_shift)
{
	Scanner in = scanner_over(text, length);

	if (!scan_whole_number(&in))
		return false;
	if (allows_shift && scan_one_of(&in, "+-") && !scan_whole_number(&in))
		return false;
	if (scan_char(&in, '#'))
		return scanner_is_done(&in);
	return is_json_pointer(in.at, scanner_remaining(&in));
}

/* By draft-handrews-relative-json-pointer. */
bool
is_relative_json_pointer(const char *text, int length)
{
	return matches_relative_pointer(text, length, false);
}

/* By its successor, draft-bhutton, where "0+1" is an array's next item. */
bool
is_shifting_relative_json_pointer(const char *text, int length)
{
	return matches_relative_pointer(text, length, true);
}
