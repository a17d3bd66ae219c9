/*
 * hostname.c
 *		Host names (RFC 1123, section 2.1), and internationalised ones (RFC
 *		5890, section 2.3.2.3).
 *
 * This file splits a name into labels and applies the rules for the name as a
 * whole.  Only a label that is outside ASCII, or begins with "xn--", goes to
 * idna.c, so an ordinary name costs one pass and no allocation.
 */
#include "postgres.h"

#include "text/format/checks.h"
#include "text/format/idna.h"
#include "text/format/scanner.h"

/* Each level adds to the one before it. */
typedef enum LabelLevel
{
	LEVEL_LDH,		/* letters, digits and hyphens */
	LEVEL_A_LABELS, /* "xn--" must begin a true A-label */
	LEVEL_U_LABELS	/* labels and dots may be Unicode */
} LabelLevel;

/* What the labels so far have shown. */
typedef struct HostName
{
	int ascii_length; /* with a dot after each label */
	bool has_u_label;
	bool has_reserved_label; /* "--" third and fourth, and not an A-label */
	bool has_right_to_left_label;
	bool breaks_bidi_rule;
} HostName;

/* A dot.  Unicode has three more that separate labels (RFC 3490, 3.1). */
static inline bool
scan_dot(Scanner *in, LabelLevel level)
{
	return scan_char(in, '.') ||
		   (level == LEVEL_U_LABELS &&
			(scan_word(in, "\xE3\x80\x82") || /* ideographic */
			 scan_word(in, "\xEF\xBC\x8E") || /* fullwidth */
			 scan_word(in, "\xEF\xBD\xA1"))); /* halfwidth ideographic */
}

/* Moves on to the next dot, or to the end.  False if it is already there. */
static bool
scan_rest_of_label(Scanner *in)
{
	const char *start = in->at;
	Scanner ahead = *in;

	while (!scanner_is_done(&ahead) && !scan_dot(&ahead, LEVEL_U_LABELS))
		in->at = ++ahead.at;
	return in->at > start;
}

static inline bool
check_ldh_label(const char *text, int length, LabelLevel level, HostName *name,
				IdnaLabel *label)
{
	if (length == 0 || length > MAX_LABEL_LENGTH || text[0] == '-' ||
		text[length - 1] == '-')
		return false;
	if (level != LEVEL_LDH && length > 4 && text[2] == '-' && text[3] == '-')
	{
		if (ascii_lower(text[0]) == 'x' && ascii_lower(text[1]) == 'n')
			return idna_read_a_label(text, length, label);
		name->has_reserved_label = true;
	}
	label->ascii_length = length;
	label->is_right_to_left = false;
	label->meets_bidi_rule = ascii_is(text[0], ASCII_ALPHA);
	return true;
}

static inline bool
read_label(Scanner *in, LabelLevel level, HostName *name)
{
	const char *text = in->at;
	int length = scan_run(in, ASCII_LDH);
	IdnaLabel label;

	if (level == LEVEL_U_LABELS && IS_HIGHBIT_SET(scanner_peek(in)) &&
		scan_rest_of_label(in))
	{
		name->has_u_label = true;
		if (!idna_read_u_label(text, (int) (in->at - text), &label))
			return false;
	}
	else if (!check_ldh_label(text, length, level, name, &label))
		return false;

	name->ascii_length += label.ascii_length + 1;
	name->has_right_to_left_label |= label.is_right_to_left;
	name->breaks_bidi_rule |= !label.meets_bidi_rule;
	return name->ascii_length - 1 <= MAX_NAME_LENGTH;
}

static pg_attribute_always_inline bool
matches_hostname(const char *text, int length, LabelLevel level)
{
	Scanner in = scanner_over(text, length);
	HostName name = {0};

	do
	{
		if (!read_label(&in, level, &name))
			return false;
	} while (scan_dot(&in, level));

	return scanner_is_done(&in) &&
		   !(name.has_right_to_left_label && name.breaks_bidi_rule) &&
		   !(name.has_u_label && name.has_reserved_label);
}

bool
is_ldh_hostname(const char *text, int length)
{
	return matches_hostname(text, length, LEVEL_LDH);
}

bool
is_hostname(const char *text, int length)
{
	return matches_hostname(text, length, LEVEL_A_LABELS);
}

bool
is_idn_hostname(const char *text, int length)
{
	return matches_hostname(text, length, LEVEL_U_LABELS);
}

/* A mail domain is only ever looked up, so it is mapped first (RFC 6531). */
bool
is_idn_mail_domain(const char *text, int length)
{
	char ascii[MAX_NAME_LENGTH + 1];

	length = idna_map_name(text, length, ascii);
	return length >= 0 && is_hostname(ascii, length);
}
