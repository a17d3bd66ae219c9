/*
 * characters.c
 *		The parts of a pattern that stand for one character: literals, escapes,
 *		classes and the dot.
 *
 * Each becomes a CharSet.  Annex B's readings are those that follow a call of
 * allow_by_annex_b().
 */
#include "postgres.h"

#include "regex/parser.h"
#include "regex/properties.h"

/* In place of a code point: an escape such as \d, which is a whole set. */
#define NO_CODE ((pg_wchar) -1)

#define ZERO_WIDTH_NON_JOINER 0x200C
#define ZERO_WIDTH_JOINER 0x200D

bool
accept_text(Parser *parser, const char *text)
{
	int length = 0;

	for (; text[length]; length++)
		if (peek_byte(parser, length) != text[length])
			return false;
	parser->at += length;
	return true;
}

/* Reads digits.  A number too large for int64 is capped. */
int64
read_decimal(Parser *parser)
{
	int64 value = 0;

	while (next_is_digit(parser))
		value = Min(value, PG_INT64_MAX / 10 - 1) * 10 + (*parser->at++ - '0');
	return value;
}

static void
allow_by_annex_b(Parser *parser, const char *message)
{
	if (parser->strict)
		fail_parse(parser, message);
}

/* Reads a character as it stands; zero at the end of the pattern. */
static pg_wchar
read_literal(Parser *parser)
{
	const unsigned char *bytes = (const unsigned char *) parser->at;

	if (parser->at == parser->end)
		return 0;
	if (!IS_HIGHBIT_SET(*bytes))
		return *parser->at++;
	parser->at += pg_utf_mblen(bytes);
	return utf8_to_unicode(bytes);
}

/* Reads at least "least" and at most "most" hex digits, or else nothing. */
bool
read_hex(Parser *parser, int least, int most, pg_wchar *code)
{
	int count = 0;

	for (*code = 0; count < most; count++)
	{
		int byte = peek_byte(parser, count);

		if (!is_one_of(byte, "0123456789ABCDEFabcdef"))
			break;
		*code = Min(*code, MAX_CODE_POINT) * 16 +
				(byte <= '9' ? byte - '0' : (byte | 0x20) - 'a' + 10);
	}
	if (count < least)
		return false;
	parser->at += count;
	return true;
}

/* Joins a lead surrogate with the escaped trail surrogate after it, if any. */
static pg_wchar
complete_surrogate_pair(Parser *parser, pg_wchar lead)
{
	const char *start = parser->at;
	pg_wchar trail;

	if (is_utf16_surrogate_first(lead) && accept_text(parser, "\\u") &&
		read_hex(parser, 4, 4, &trail) && is_utf16_surrogate_second(trail))
		return surrogate_pair_to_codepoint(lead, trail);
	parser->at = start;
	return lead;
}

/* Reads uXXXX or u{X...}, or else nothing. */
static bool
read_unicode_escape(Parser *parser, pg_wchar *code)
{
	const char *start = parser->at;

	if (accept_text(parser, "u{"))
	{
		if (read_hex(parser, 1, MAX_PATTERN_BYTES, code) &&
			accept_byte(parser, '}'))
		{
			if (*code > MAX_CODE_POINT)
				fail_parse(parser, "a code point is above U+10FFFF");
			return true;
		}
	}
	else if (accept_byte(parser, 'u') && read_hex(parser, 4, 4, code))
	{
		*code = complete_surrogate_pair(parser, *code);
		return true;
	}
	parser->at = start;
	return false;
}

static bool
is_name_character(pg_wchar code, bool first)
{
	if (code == '$' || code == '_')
		return true;
	if (first)
		return unicode_starts_identifier(code);
	return unicode_continues_identifier(code) || code == ZERO_WIDTH_JOINER ||
		   code == ZERO_WIDTH_NON_JOINER;
}

/* Reads a name and the closer, and returns it in UTF-8 without its escapes. */
const char *
read_group_name(Parser *parser, char closer)
{
	const char *close = memchr(parser->at, closer, parser->end - parser->at);
	unsigned char *name = palloc0(close ? close - parser->at + 1 : 1);
	int length = 0;

	do
	{
		pg_wchar code = read_literal(parser);

		if (close == NULL ||
			(code == '\\' && !read_unicode_escape(parser, &code)) ||
			!is_name_character(code, length == 0))
		{
			fail_parse(parser, "a group name is not an identifier within <>");
			break;
		}
		unicode_to_utf8(code, name + length);
		length += pg_utf_mblen(name + length);
	} while (!accept_byte(parser, closer));
	return (const char *) name;
}

/* Reads \0, or one of Annex B's octal escapes, from its first digit. */
static pg_wchar
read_octal(Parser *parser)
{
	pg_wchar code = *parser->at++ - '0';

	if (code != 0 || next_is_digit(parser))
		allow_by_annex_b(parser, "a backreference has no group");
	for (int i = 0; i < 2 && code < 040; i++)
		if (is_one_of(peek_byte(parser, 0), "01234567"))
			code = code * 8 + (*parser->at++ - '0');
	return code;
}

/* Reads \cX from its "c". */
static pg_wchar
read_control(Parser *parser, bool in_class)
{
	int byte = peek_byte(parser, 1);

	if ((byte >= 'A' && byte <= 'Z') || (byte >= 'a' && byte <= 'z') ||
		(in_class && !parser->strict && is_one_of(byte, "0123456789_")))
	{
		parser->at += 2;
		return byte % 32;
	}
	allow_by_annex_b(parser, "\\c is not followed by a letter");
	return '\\';
}

/* Reads what follows the backslash of an escape for a single character. */
static pg_wchar
read_character_escape(Parser *parser, bool in_class)
{
	static const char letters[] = "bfnrtv";
	static const char controls[] = "\b\f\n\r\t\v";
	int byte = peek_byte(parser, 0);
	pg_wchar code;

	if (is_one_of(byte, letters))
		return controls[strchr(letters, *parser->at++) - letters];
	if (is_one_of(byte, "01234567"))
		return read_octal(parser);
	if (byte == 'c')
		return read_control(parser, in_class);
	if (read_unicode_escape(parser, &code))
		return code;

	if (byte == END_OF_PATTERN)
		fail_parse(parser, "the pattern ends with a backslash");
	else if (byte == 'k' && parser->has_names)
		fail_parse(parser, "\\k is not followed by a group's <name>");

	code = read_literal(parser);
	if (byte == 'x' && read_hex(parser, 2, 2, &code))
		return code;
	if (!is_one_of(byte, "^$\\.*+?()[]{}|/") && !(in_class && byte == '-'))
		allow_by_annex_b(parser, "an escape has no meaning");
	return byte == 'x' ? 'x' : code;
}

void
add_property(Parser *parser, CharSet *set, const Property *property,
			 bool negated)
{
	Property *item = palloc(sizeof(Property));

	*item = *property;
	item->negated ^= negated;
	item->offset = (int) (parser->construct - parser->start);
	item->next = set->properties;
	set->properties = item;
	set->property_count++;
	parser->tree->property_count++;
}

/* Reads \p{Name} or \p{Name=Value}, or else nothing. */
static bool
parse_property(Parser *parser, CharSet *set)
{
	const char *start = parser->at;
	const char *close;
	Property property = {0};

	if (!accept_text(parser, "\\p{") && !accept_text(parser, "\\P{"))
		return idiom_read_property(parser, set);
	close = memchr(parser->at, '}', parser->end - parser->at);
	if (close && unicode_find_property(parser->at, (int) (close - parser->at),
									   &property))
	{
		parser->at = close + 1;
		add_property(parser, set, &property, start[1] == 'P');
		return true;
	}
	parser->at = start;
	if (!idiom_read_property(parser, set))
		fail_parse(parser, "\\p or \\P does not name a Unicode property");
	return true;
}

/* Reads an escape such as \d or \p{L} into the set, or else nothing. */
static bool
parse_set_escape(Parser *parser, CharSet *set)
{
	if (peek_byte(parser, 0) != '\\')
		return false;
	if (!is_one_of(peek_byte(parser, 1), "dDsSwW"))
		return parse_property(parser, set);
	charset_add_escape(set, parser->at[1], parser->flags & REGEX_IGNORE_CASE);
	parser->at += 2;
	return true;
}

/* Reads a character, escaped or not. */
static pg_wchar
read_single_character(Parser *parser, bool in_class)
{
	pg_wchar code;

	if (peek_byte(parser, 0) != '\\')
		return read_literal(parser);
	if (idiom_read_character(parser, &code))
		return code;
	parser->at++;
	return read_character_escape(parser, in_class);
}

/* Returns one character, or adds several to the set and returns NO_CODE. */
static pg_wchar
parse_class_atom(Parser *parser, CharSet *set)
{
	parser->construct = parser->at;
	if (idiom_is_quoted(parser))
		return read_literal(parser);
	if (idiom_read_posix_class(parser, set) || parse_set_escape(parser, set))
		return NO_CODE;
	return read_single_character(parser, true);
}

static void
add_code(CharSet *set, pg_wchar code)
{
	if (code != NO_CODE)
		charset_add_range(set, code, code);
}

static void
parse_class_item(Parser *parser, CharSet *set)
{
	const char *start = parser->at;
	pg_wchar first = parse_class_atom(parser, set);
	pg_wchar last;

	if (idiom_is_quoted(parser) || peek_byte(parser, 1) == ']' ||
		peek_byte(parser, 1) == END_OF_PATTERN || !accept_byte(parser, '-'))
	{
		if (!parser->strict)
			add_code(set, first);
		return;
	}
	last = parse_class_atom(parser, set);
	parser->construct = start;
	if (first == NO_CODE || last == NO_CODE)
	{
		allow_by_annex_b(parser, "an end of a range is not a single character");
		add_code(set, first);
		add_code(set, '-');
		add_code(set, last);
	}
	else if (first > last)
		fail_parse(parser, "a range in a character class is out of order");
	else if (!parser->strict)
		charset_add_range(set, first, last);
}

/* Reads a class, from its opening bracket. */
static void
parse_class(Parser *parser, CharSet *set)
{
	const char *opening = parser->at;

	idiom_note_bare_posix_class(parser);
	parser->at++;
	set->negated = accept_byte(parser, '^');
	if (idiom_has_leading_bracket(parser, opening, set->negated))
		parse_class_item(parser, set);
	while (idiom_is_quoted(parser) ||
		   (parser->at < parser->end && *parser->at != ']'))
		parse_class_item(parser, set);
	if (!accept_byte(parser, ']'))
		fail_parse_at(parser, opening, "a character class is not closed");
}

/* Makes a set that has been filled in one of the pattern's. */
static CharSet *
keep_set(Parser *parser, const CharSet *contents)
{
	CharSet *set;

	if (parser->strict)
		return NULL;
	set = palloc(sizeof(CharSet));
	*set = *contents;
	set->caseless = parser->flags & REGEX_IGNORE_CASE;
	charset_finish(set);
	set->is_literal = set->count == 1 && set->properties == NULL &&
					  set->ranges[0].first == set->ranges[0].last;
	if (set->caseless)
		charset_add_other_cases(set);
	set->id = parser->tree->set_count++;
	set->next = parser->tree->sets;
	parser->tree->sets = set;
	return set;
}

static CharSet *
literal_set(Parser *parser, pg_wchar code)
{
	CharSet *set = code < ASCII_COUNT ? parser->literals[code] : NULL;
	CharSet contents = {0};

	if (parser->strict)
		return NULL;
	if (set && set->caseless == ((parser->flags & REGEX_IGNORE_CASE) != 0))
		return set;
	add_code(&contents, code);
	set = keep_set(parser, &contents);
	if (code < ASCII_COUNT)
		parser->literals[code] = set;
	return set;
}

/* Returns NULL if the parser is strict, since that only checks the syntax. */
CharSet *
parse_character(Parser *parser)
{
	CharSet contents = {0};

	if (idiom_is_quoted(parser))
		return literal_set(parser, read_literal(parser));
	if (accept_byte(parser, '.'))
	{
		contents.negated = true;
		if (!(parser->flags & REGEX_DOT_ALL))
			charset_add_line_terminators(&contents);
	}
	else if (peek_byte(parser, 0) == '[')
		parse_class(parser, &contents);
	else if (!parse_set_escape(parser, &contents))
	{
		if (is_one_of(peek_byte(parser, 0), "]{}"))
			allow_by_annex_b(parser, "a bracket or brace is not escaped");
		return literal_set(parser, read_single_character(parser, false));
	}
	return keep_set(parser, &contents);
}
