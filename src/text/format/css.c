/*
 * css.c
 *		Draft-03's "color" and "style", by CSS 2.1.
 *
 * A style is checked for its shape alone (section 4.1.8): which properties
 * exist, and what values they take, is open.
 */
#include "postgres.h"

#include "text/format/checks.h"
#include "text/format/scanner.h"

/* Section 4.3.6, and then the system colours of section 18.2. */
/* clang-format off */
static const char *const color_names[] = {
	"aqua", "black", "blue", "fuchsia", "gray", "green", "lime", "maroon",
	"navy", "olive", "orange", "purple", "red", "silver", "teal", "white",
	"yellow",

	"activeborder", "activecaption", "appworkspace", "background",
	"buttonface", "buttonhighlight", "buttonshadow", "buttontext",
	"captiontext", "graytext", "highlight", "highlighttext", "inactiveborder",
	"inactivecaption", "inactivecaptiontext", "infobackground", "infotext",
	"menu", "menutext", "scrollbar", "threeddarkshadow", "threedface",
	"threedhighlight", "threedlightshadow", "threedshadow", "window",
	"windowframe", "windowtext",
};
/* clang-format on */

/* Reads an integer or a percentage, and the space around it. */
static bool
read_intensity(Scanner *in, bool is_percentage)
{
	int digits;

	scan_run(in, ASCII_SPACE);
	scan_one_of(in, "+-");
	digits = scan_run(in, ASCII_DIGIT);
	if (is_percentage && scan_char(in, '.'))
		digits = scan_run(in, ASCII_DIGIT);
	if (digits == 0 || scan_char(in, '%') != is_percentage)
		return false;
	scan_run(in, ASCII_SPACE);
	return true;
}

/* Checks what follows "rgb(". */
static bool
matches_rgb(Scanner in, bool in_percentages)
{
	return read_intensity(&in, in_percentages) && scan_char(&in, ',') &&
		   read_intensity(&in, in_percentages) && scan_char(&in, ',') &&
		   read_intensity(&in, in_percentages) && scan_char(&in, ')') &&
		   scanner_is_done(&in);
}

bool
is_css_color(const char *text, int length)
{
	Scanner in = scanner_over(text, length);

	if (scan_char(&in, '#'))
	{
		int digits = scan_run(&in, ASCII_HEX);

		return (digits == 3 || digits == 6) && scanner_is_done(&in);
	}
	if (scan_word(&in, "rgb("))
		return matches_rgb(in, false) || matches_rgb(in, true);

	for (size_t i = 0; i < lengthof(color_names); i++)
	{
		in = scanner_over(text, length);
		if (scan_word(&in, color_names[i]) && scanner_is_done(&in))
			return true;
	}
	return false;
}

/* Skips white space and comments.  The end of the text closes a comment. */
static void
skip_blanks(Scanner *in)
{
	scan_run(in, ASCII_SPACE);
	while (scan_word(in, "/*"))
	{
		while (!scanner_is_done(in) && !scan_word(in, "*/"))
			in->at++;
		scan_run(in, ASCII_SPACE);
	}
}

/* Consumes one byte, or a backslash and the byte that it escapes. */
static bool
read_css_character(Scanner *in)
{
	scan_char(in, '\\');
	if (scanner_is_done(in))
		return false;
	in->at++;
	return true;
}

/* Reads a string, or else one character. */
static bool
read_css_token(Scanner *in)
{
	char quote = scanner_peek(in);

	if (!scan_one_of(in, "\"'"))
		return read_css_character(in);
	while (!scan_char(in, quote))
	{
		if (scanner_peek(in) == '\n' || !read_css_character(in))
			return false;
	}
	return true;
}

/* Reads a value, up to a semicolon outside strings and parentheses. */
static bool
read_value(Scanner *in)
{
	const char *start = in->at;
	int depth = 0;

	while (!scanner_is_done(in) && (depth > 0 || *in->at != ';'))
	{
		depth += (*in->at == '(') - (*in->at == ')');
		if (depth < 0 || *in->at == '{' || *in->at == '}' ||
			!read_css_token(in))
			return false;
		if (depth == 0)
			skip_blanks(in);
	}
	return depth == 0 && in->at > start;
}

static bool
read_declaration(Scanner *in)
{
	const char *name = in->at;

	if (ascii_is(scanner_peek(in), ASCII_DIGIT))
		return false;
	do
		scan_run(in, ASCII_LDH | ASCII_VARCHAR);
	while (scan_non_ascii(in));
	if (in->at == name)
		return false;

	skip_blanks(in);
	if (!scan_char(in, ':'))
		return false;
	skip_blanks(in);
	return read_value(in);
}

bool
is_css_style(const char *text, int length)
{
	Scanner in = scanner_over(text, length);

	for (skip_blanks(&in); !scanner_is_done(&in); skip_blanks(&in))
	{
		if (!scan_char(&in, ';') && !read_declaration(&in))
			return false;
	}
	return true;
}
