/*
 * idna.c
 *		The labels of internationalised domain names (RFC 5890 to 5893).
 *
 * libidn2 knows Punycode, normalisation, which code points are allowed and
 * their contextual rules.  Of the Bidi rule (RFC 5893, section 2) it checks
 * that a label does not mix directions.  It leaves out the rest: the two kinds
 * of digit, how a label ends, and the left-to-right labels of a name that also
 * has right-to-left ones.  Those are checked here.
 *
 * libidn2 returns memory from malloc.  take_result() frees it at once, before
 * anything can raise an error.
 */
#include "postgres.h"

#include <idn2.h>

#include "mb/pg_wchar.h"

#include "text/ascii.h"
#include "text/format/idna.h"

/* Each code point adds at least one character to the ASCII form. */
#define MAX_UTF8_BYTES(ascii_length) ((ascii_length) *MAX_MULTIBYTE_CHAR_LEN)

/* The Bidi classes, as far as the rules here tell them apart. */
typedef enum BidiClass
{
	BIDI_LEFT_TO_RIGHT,	 /* L, or a mark (NSM) */
	BIDI_RIGHT_TO_LEFT,	 /* R and AL, or a mark */
	BIDI_EUROPEAN_DIGIT, /* EN */
	BIDI_ARABIC_DIGIT,	 /* AN */
	BIDI_NEUTRAL		 /* ES, ON and BN */
} BidiClass;

/*
 * The classes of the code points that a label may hold.  The first range that
 * fits decides.  The last four are the blocks of the right-to-left scripts.
 */
static const struct
{
	pg_wchar first;
	pg_wchar last;
	BidiClass bidi_class;
} bidi_ranges[] = {
	{'0', '9', BIDI_EUROPEAN_DIGIT},
	{0x06F0, 0x06F9, BIDI_EUROPEAN_DIGIT},
	{0x0660, 0x0669, BIDI_ARABIC_DIGIT},
	{0x10D30, 0x10D39, BIDI_ARABIC_DIGIT},
	{0x10D40, 0x10D49, BIDI_ARABIC_DIGIT},
	{'-', '-', BIDI_NEUTRAL},
	{0x00B7, 0x00B7, BIDI_NEUTRAL},
	{0x02B9, 0x02BA, BIDI_NEUTRAL},
	{0x02C6, 0x02CF, BIDI_NEUTRAL},
	{0x02EC, 0x02EC, BIDI_NEUTRAL},
	{0x0375, 0x0375, BIDI_NEUTRAL},
	{0x200C, 0x200D, BIDI_NEUTRAL},
	{0x2E2F, 0x2E2F, BIDI_NEUTRAL},
	{0x30FB, 0x30FB, BIDI_NEUTRAL},
	{0xA67F, 0xA67F, BIDI_NEUTRAL},
	{0xA717, 0xA71F, BIDI_NEUTRAL},
	{0xA788, 0xA788, BIDI_NEUTRAL},
	{0x0590, 0x08FF, BIDI_RIGHT_TO_LEFT},
	{0xFB1D, 0xFEFF, BIDI_RIGHT_TO_LEFT},
	{0x10800, 0x10FFF, BIDI_RIGHT_TO_LEFT},
	{0x1E800, 0x1EFFF, BIDI_RIGHT_TO_LEFT},
};

/* Makes a C string, unless the text is too long or holds a zero byte. */
static bool
copy_terminated(const char *text, int length, char *buffer, size_t size)
{
	if ((size_t) length >= size || memchr(text, '\0', length) != NULL)
		return false;
	memcpy(buffer, text, length);
	buffer[length] = '\0';
	return true;
}

/* Moves libidn2's result into a buffer.  False if it refused the input. */
static bool
take_result(int status, void *result, char *buffer, size_t size)
{
	bool fits;

	if (status == IDN2_MALLOC)
		ereport(ERROR,
				(errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory")));
	if (status != IDN2_OK)
		return false;
	fits = strlcpy(buffer, result, size) < size;
	idn2_free(result);
	return fits;
}

/* Encodes a U-label, by the strict rules for registering one. */
static bool
encode_label(const char *unicode, char ascii[MAX_LABEL_LENGTH + 1])
{
	uint8_t *result = NULL;
	int status = idn2_register_u8((const uint8_t *) unicode, NULL, &result, 0);

	return take_result(status, result, ascii, MAX_LABEL_LENGTH + 1);
}

static BidiClass
classify_character(const char *character)
{
	pg_wchar code = utf8_to_unicode((const unsigned char *) character);

	for (size_t i = 0; i < lengthof(bidi_ranges); i++)
	{
		if (code >= bidi_ranges[i].first && code <= bidi_ranges[i].last)
			return bidi_ranges[i].bidi_class;
	}
	return BIDI_LEFT_TO_RIGHT;
}

/*
 * Are these letters and marks all marks?  Only then can they follow a letter of
 * the other direction, which libidn2 will tell: that saves a table of marks.
 * Neither letter used here composes with any mark.
 */
static bool
has_only_marks(const char *text, bool is_right_to_left)
{
	const char *hebrew_alef = "\xD7\x90";
	const char *han_one = "\xE4\xB8\x80";

	for (; *text != '\0'; text += pg_utf_mblen((const unsigned char *) text))
	{
		char probe[MAX_UTF8_BYTES(2) + 1];
		char ascii[MAX_LABEL_LENGTH + 1];

		snprintf(probe, sizeof(probe), "%s%.*s",
				 is_right_to_left ? han_one : hebrew_alef,
				 pg_utf_mblen((const unsigned char *) text), text);
		if (!encode_label(probe, ascii))
			return false;
	}
	return true;
}

/* Applies conditions 1, 3, 4 and 6 to a label that libidn2 has accepted. */
static void
apply_bidi_rule(const char *text, IdnaLabel *label)
{
	BidiClass first = classify_character(text);
	bool has_class[BIDI_NEUTRAL + 1] = {false};
	const char *after_neutral = NULL; /* unless a digit came later */

	while (*text != '\0')
	{
		BidiClass current = classify_character(text);

		text += pg_utf_mblen((const unsigned char *) text);
		has_class[current] = true;
		if (current == BIDI_NEUTRAL)
			after_neutral = text;
		else if (current == BIDI_EUROPEAN_DIGIT || current == BIDI_ARABIC_DIGIT)
			after_neutral = NULL;
	}

	label->is_right_to_left = first == BIDI_RIGHT_TO_LEFT;
	label->meets_bidi_rule =
		(first == BIDI_LEFT_TO_RIGHT || first == BIDI_RIGHT_TO_LEFT) &&
		!(has_class[BIDI_EUROPEAN_DIGIT] && has_class[BIDI_ARABIC_DIGIT]) &&
		!(after_neutral != NULL &&
		  has_only_marks(after_neutral, label->is_right_to_left));
}

/* Checks a U-label, and gives its A-label. */
static bool
check_u_label(const char *unicode, char ascii[MAX_LABEL_LENGTH + 1],
			  IdnaLabel *label)
{
	if (!encode_label(unicode, ascii))
		return false;
	label->ascii_length = (int) strlen(ascii);
	apply_bidi_rule(unicode, label);
	return true;
}

bool
idna_read_u_label(const char *text, int length, IdnaLabel *label)
{
	char unicode[MAX_UTF8_BYTES(MAX_LABEL_LENGTH) + 1];
	char ascii[MAX_LABEL_LENGTH + 1];

	return copy_terminated(text, length, unicode, sizeof(unicode)) &&
		   check_u_label(unicode, ascii, label);
}

bool
idna_read_a_label(const char *text, int length, IdnaLabel *label)
{
	char given[MAX_LABEL_LENGTH + 1];
	char unicode[MAX_UTF8_BYTES(MAX_LABEL_LENGTH) + 1];
	char canonical[MAX_LABEL_LENGTH + 1];
	char *decoded = NULL;
	int status;

	Assert(length <= MAX_LABEL_LENGTH);
	for (int i = 0; i < length; i++)
		given[i] = ascii_lower(text[i]);
	given[length] = '\0';

	status = idn2_to_unicode_8z8z(given, &decoded, 0);
	return take_result(status, decoded, unicode, sizeof(unicode)) &&
		   check_u_label(unicode, canonical, label) &&
		   strcmp(canonical, given) == 0;
}

int
idna_map_name(const char *text, int length, char ascii[MAX_NAME_LENGTH + 1])
{
	char unicode[MAX_UTF8_BYTES(MAX_NAME_LENGTH) + 1];
	uint8_t *result = NULL;
	int status;

	if (!copy_terminated(text, length, unicode, sizeof(unicode)))
		return -1;
	status = idn2_lookup_u8((const uint8_t *) unicode, &result,
							IDN2_NFC_INPUT | IDN2_NONTRANSITIONAL);
	if (!take_result(status, result, ascii, MAX_NAME_LENGTH + 1))
		return -1;
	return (int) strlen(ascii);
}
