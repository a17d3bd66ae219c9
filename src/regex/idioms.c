/*
 * idioms.c
 *		Idioms: syntax that Python, Ruby, Go or Java has, and ECMA-262 lacks.
 *
 * The parser calls these functions wherever an idiom can occur.  They do
 * nothing without REGEX_LENIENT.  With it they record each idiom, for lint and
 * for error messages.  The idiom_read_* functions also consume it and give it
 * its meaning.  An "unread" idiom, such as (?>a), is only recorded, and is then
 * parsed or refused as ECMA-262 says.
 */
#include "postgres.h"

#include "regex/parser.h"
#include "regex/properties.h"

/* How much of an idiom its name shows. */
#define MAX_SHOWN_BYTES 40

/* An idiom that is always spelt the same. */
typedef struct FixedIdiom
{
	const char *text;
	const char *kind;
	const char *advice;
	int meaning; /* if it is read: an Assertion, or a character */
} FixedIdiom;

/* Ruby and Java let a newline follow \Z, but it is Python's only end anchor. */
static const FixedIdiom anchors[] = {{"\\A", "anchor", "write ^", AT_START},
									 {"\\z", "anchor", "write $", AT_END},
									 {"\\Z", "anchor", "write $", AT_END},
									 {0}};

static const FixedIdiom control_escapes[] = {
	{"\\a", "escape", "write \\x07", 0x07},
	{"\\e", "escape", "write \\x1B", 0x1B},
	{0}};

static const FixedIdiom unread_escapes[] = {
	{"\\h", "escape", "write [0-9a-fA-F] for Ruby's, or [ \\t] for Java's", 0},
	{"\\H", "escape", "write [^0-9a-fA-F] for Ruby's, or [^ \\t] for Java's",
	 0},
	{"\\N{", "named character", "write its number, as in \\u{2014}", 0},
	{0}};

static const FixedIdiom unread_atoms[] = {
	{"\\R", "escape", "write (?:\\r\\n|[\\n\\r])", 0},
	{"\\X", "escape", "write \\P{M}\\p{M}* for a letter and its marks", 0},
	{"\\G", "anchor", "write ^", 0},
	{"\\K", "escape", "leave it out, as it changes no verdict", 0},
	{"\\g<", "subroutine call", "write the group out again", 0},
	{"(?>", "atomic group", "write (?:...), which may match more", 0},
	{"(?|", "branch reset group", "write (?:...)", 0},
	{"(?(", "conditional group", "write its two cases as alternatives", 0},
	{"(?R", "recursion", "write out as many levels as are needed", 0},
	{"(?&", "subroutine call", "write the group out again", 0},
	{"(?P>", "subroutine call", "write the group out again", 0},
	{0}};

/* POSIX's classes, as Go and Java have them: within ASCII. */
static const struct
{
	const char *name;
	const char *java_name; /* where that is no name of ECMA-262's */
	const char *spelling;
	int count;
	CodeRange ranges[4];
} posix_classes[] = {
	{"alnum", "Alnum", "0-9A-Za-z", 3, {{'0', '9'}, {'A', 'Z'}, {'a', 'z'}}},
	{"alpha", "", "A-Za-z", 2, {{'A', 'Z'}, {'a', 'z'}}},
	{"ascii", "", "\\x00-\\x7F", 1, {{0, 0x7F}}},
	{"blank", "Blank", "\\t\\x20", 2, {{'\t', '\t'}, {' ', ' '}}},
	{"cntrl", "Cntrl", "\\x00-\\x1F\\x7F", 2, {{0, 0x1F}, {0x7F, 0x7F}}},
	{"digit", "Digit", "0-9", 1, {{'0', '9'}}},
	{"graph", "Graph", "!-~", 1, {{'!', '~'}}},
	{"lower", "", "a-z", 1, {{'a', 'z'}}},
	{"print", "Print", "\\x20-~", 1, {{' ', '~'}}},
	{"punct",
	 "Punct",
	 "!-/:-@\\[-`{-~",
	 4,
	 {{'!', '/'}, {':', '@'}, {'[', '`'}, {'{', '~'}}},
	{"space", "Space", "\\t-\\r\\x20", 2, {{'\t', '\r'}, {' ', ' '}}},
	{"upper", "", "A-Z", 1, {{'A', 'Z'}}},
	{"word", "", "\\w", 4, {{'0', '9'}, {'A', 'Z'}, {'_', '_'}, {'a', 'z'}}},
	{"xdigit", "XDigit", "0-9A-Fa-f", 3, {{'0', '9'}, {'A', 'F'}, {'a', 'f'}}}};

static bool
comes_next(const Parser *parser, const char *text)
{
	size_t length = strlen(text);

	return (size_t) (parser->end - parser->at) >= length &&
		   memcmp(parser->at, text, length) == 0;
}

/* Notes an idiom that was read, from "start" up to here. */
static RegexIdiom *
note_idiom(Parser *parser, const char *start, const char *kind,
		   const char *advice)
{
	RegexIdiom *idiom = palloc(sizeof(RegexIdiom));
	int shown = 0;

	while (shown < Min(parser->at - start, MAX_SHOWN_BYTES) &&
		   start[shown] >= ' ' && start[shown] <= '~')
		shown++;
	*idiom = (RegexIdiom){.offset = (int) (start - parser->start),
						  .end = (int) (parser->at - parser->start),
						  .name = psprintf("%s %.*s", kind, shown, start),
						  .advice = advice,
						  .is_read = true};
	parser->idioms = lappend(parser->idioms, idiom);
	return idiom;
}

/* Notes an idiom that is not read, from "start" to so many bytes ahead. */
static void
note_unread_idiom(Parser *parser, const char *start, int ahead,
				  const char *kind, const char *advice)
{
	parser->at += ahead;
	note_idiom(parser, start, kind, advice)->is_read = false;
	parser->at -= ahead;
}

static const FixedIdiom *
find_fixed_idiom(const Parser *parser, const FixedIdiom *idiom)
{
	for (; is_lenient(parser) && idiom->text; idiom++)
		if (comes_next(parser, idiom->text))
			return idiom;
	return NULL;
}

static const FixedIdiom *
read_fixed_idiom(Parser *parser, const FixedIdiom *table)
{
	const FixedIdiom *idiom = find_fixed_idiom(parser, table);
	const char *start = parser->at;

	if (idiom && accept_text(parser, idiom->text))
		note_idiom(parser, start, idiom->kind, idiom->advice);
	return idiom;
}

static void
note_fixed_idiom(Parser *parser, const FixedIdiom *table)
{
	const FixedIdiom *idiom = find_fixed_idiom(parser, table);

	if (idiom)
		note_unread_idiom(parser, parser->at, (int) strlen(idiom->text),
						  idiom->kind, idiom->advice);
}

/* Reads \Q, after which all is literal up to \E or the end of the pattern. */
static bool
open_quotation(Parser *parser)
{
	const char *start = parser->at;
	const char *end = start + 2;

	if (!accept_text(parser, "\\Q"))
		return false;
	while (end < parser->end &&
		   !(end[0] == '\\' && end + 1 < parser->end && end[1] == 'E'))
		end++;
	note_idiom(parser, start, "quotation",
			   "put a backslash before each special character up to \\E")
		->end = (int) (end - parser->start);
	parser->quote_end = end;
	return true;
}

/* Passes over \Q and \E, and tells whether the next character is quoted. */
bool
idiom_read_quotes(Parser *parser)
{
	while (parser->quote_end || open_quotation(parser))
	{
		if (parser->at < parser->quote_end)
			return true;
		parser->quote_end = NULL;
		accept_text(parser, "\\E");
	}
	return false;
}

static bool
skip_comment_group(Parser *parser)
{
	const char *start = parser->at;
	const char *close = comes_next(parser, "(?#") ?
							memchr(start, ')', parser->end - start) :
							NULL;

	if (close == NULL)
		return false;
	accept_text(parser, "(?#");
	note_idiom(parser, start, "comment", "leave it out");
	parser->at = close + 1;
	return true;
}

/* Skips comments, and spaces after (?x), for a parser that is lenient. */
void
idiom_skip_filler(Parser *parser)
{
	while (!idiom_is_quoted(parser))
	{
		bool spaced = parser->flags & REGEX_FREE_SPACING;

		if (spaced && is_one_of(peek_byte(parser, 0), " \t\n\v\f\r"))
			parser->at++;
		else if (spaced && accept_byte(parser, '#'))
		{
			while (parser->at < parser->end && *parser->at != '\n')
				parser->at++;
		}
		else if (!skip_comment_group(parser))
			break;
	}
}

static const char *
advise_on_flags(int flags)
{
	if (flags & REGEX_IGNORE_CASE)
		return "write both cases, as in [Aa], or give flags to Ajv's \"regexp\" keyword";
	if (flags & REGEX_DOT_ALL)
		return "write [\\s\\S] for a dot that takes line breaks too";
	if (flags & REGEX_MULTILINE)
		return "write (?:^|\\n) and (?:\\n|$) for the ends of a line";
	if (flags & REGEX_FREE_SPACING)
		return "leave out the spaces and comments";
	return "write the pattern without flags";
}

/* Reads "(?i-s" and then the closer, which is ")" or ":", or else nothing. */
bool
idiom_read_flags(Parser *parser, char closer)
{
	static const char letters[] = "imsx";
	static const int meanings[] = {REGEX_IGNORE_CASE, REGEX_MULTILINE,
								   REGEX_DOT_ALL, REGEX_FREE_SPACING};
	const char *start = parser->at;
	int named[2] = {0, 0}; /* to turn on, and off */
	bool off = false;
	bool known = true;
	int length = 2;

	if (!is_lenient(parser) || !comes_next(parser, "(?"))
		return false;
	for (int byte; is_one_of(byte = peek_byte(parser, length), "-imsxadLnuJU");
		 length++)
	{
		if (is_one_of(byte, letters))
			named[off] |= meanings[strchr(letters, byte) - letters];
		else if (byte == '-' && !off)
			off = true;
		else
			known = false;
	}
	if (length == 2 || peek_byte(parser, length) != closer)
		return false;
	if (!known || named[off] == 0)
	{
		note_unread_idiom(parser, start, length + 1, "inline flag",
						  advise_on_flags(named[0]));
		return false;
	}

	/* Ruby prints a pattern as (?m-ix:...), and its "m" is the others' "s". */
	if (closer == ':' && off &&
		(named[0] | named[1]) ==
			(REGEX_IGNORE_CASE | REGEX_MULTILINE | REGEX_FREE_SPACING))
		named[!(named[0] & REGEX_MULTILINE)] ^= REGEX_MULTILINE | REGEX_DOT_ALL;
	parser->at += length + 1;
	note_idiom(parser, start, "inline flag", advise_on_flags(named[0]));
	parser->flags = (parser->flags | named[0]) & ~named[1];
	parser->tree->ignores_case |= (parser->flags & REGEX_IGNORE_CASE) != 0;

	/* What \b takes for a word is the same throughout a pattern. */
	if (start == parser->start && closer == ')')
		parser->tree->flags |= parser->flags & REGEX_IGNORE_CASE;
	return true;
}

bool
idiom_read_anchor(Parser *parser, Assertion *assertion)
{
	const FixedIdiom *anchor = read_fixed_idiom(parser, anchors);

	if (anchor)
		*assertion = anchor->meaning;
	return anchor != NULL;
}

/* Reads the opening, such as "(?P<", and a name.  NULL if it is not there. */
static const char *
read_name_after(Parser *parser, const char *opening, char closer,
				const char *kind, const char *advice)
{
	const char *start = parser->at;
	const char *name;

	if (!is_lenient(parser) || !accept_text(parser, opening))
		return NULL;
	name = read_group_name(parser, closer);
	note_idiom(parser, start, kind, advice);
	return name;
}

/* Reads the opening of a named group, and returns the name or NULL. */
const char *
idiom_read_named_group(Parser *parser)
{
	const char *name = read_name_after(parser, "(?P<", '>', "named group",
									   "write (?<name>...), without P");

	return name ? name :
				  read_name_after(parser, "(?'", '\'', "named group",
								  "write (?<name>...)");
}

const char *
idiom_read_named_reference(Parser *parser)
{
	return read_name_after(parser, "(?P=", ')', "backreference",
						   "write \\k<name>");
}

/* Notes an idiom that begins an atom, and is not read. */
void
idiom_note_atom(Parser *parser)
{
	note_fixed_idiom(parser, unread_atoms);
}

/* Reads {,n}, for a parser that is lenient. */
bool
idiom_read_maximum(Parser *parser, int *max)
{
	const char *start = parser->at;

	if (accept_text(parser, "{,") && next_is_digit(parser))
	{
		int64 count = read_decimal(parser);

		if (accept_byte(parser, '}'))
		{
			*max = (int) Min(count, UNBOUNDED);
			note_idiom(parser, start, "quantifier",
					   psprintf("write {0,%d}", *max));
			return true;
		}
	}
	parser->at = start;
	return false;
}

/* Notes a "+" after the quantifier that has just been read. */
void
idiom_note_possessive(Parser *parser, const char *quantifier)
{
	if (is_lenient(parser) && peek_byte(parser, 0) == '+')
		note_unread_idiom(parser, quantifier, 1, "possessive quantifier",
						  "leave out the last +, which may match more");
}

/* Reads an escape for one character, such as \x{41}, or else nothing. */
bool
idiom_read_character(Parser *parser, pg_wchar *code)
{
	const char *start = parser->at;
	const FixedIdiom *control = read_fixed_idiom(parser, control_escapes);
	bool found = false;

	if (control)
	{
		*code = control->meaning;
		return true;
	}
	if (!is_lenient(parser))
		return false;
	if (accept_text(parser, "\\x{"))
		found = read_hex(parser, 1, 8, code) && accept_byte(parser, '}');
	else if (accept_text(parser, "\\U"))
		found = read_hex(parser, 8, 8, code);
	if (found && *code <= MAX_CODE_POINT)
	{
		note_idiom(parser, start, "escape", psprintf("write \\u{%X}", *code));
		return true;
	}
	parser->at = start;
	note_fixed_idiom(parser, unread_escapes);
	return false;
}

/* Adds a POSIX class, and returns how ECMA-262 spells that. */
static const char *
add_posix_class(const Parser *parser, CharSet *set, int index, bool negated)
{
	CharSet members = {0};

	charset_add_ranges(&members, posix_classes[index].ranges,
					   posix_classes[index].count, false);
	if (parser->flags & REGEX_IGNORE_CASE)
		charset_add_other_cases(&members);
	charset_add_ranges(set, members.ranges, members.count, negated);
	return psprintf("write [%s%s]", negated ? "^" : "",
					posix_classes[index].spelling);
}

/* Reads the name of a POSIX class and then the closer.  -1 if there is none. */
static int
read_posix_name(Parser *parser, bool as_in_java, const char *closer)
{
	const char *start = parser->at;

	for (int i = 0; i < (int) lengthof(posix_classes); i++, parser->at = start)
	{
		const char *name =
			as_in_java ? posix_classes[i].java_name : posix_classes[i].name;

		if (*name && accept_text(parser, name) && accept_text(parser, closer))
			return i;
	}
	return -1;
}

/* Reads [:alpha:] within a class, or else nothing. */
bool
idiom_read_posix_class(Parser *parser, CharSet *set)
{
	const char *start = parser->at;

	if (!is_lenient(parser))
		return false;
	if (accept_text(parser, "[:"))
	{
		bool negated = accept_byte(parser, '^');
		int index = read_posix_name(parser, false, ":]");

		if (index >= 0)
		{
			note_idiom(parser, start, "POSIX class",
					   add_posix_class(parser, set, index, negated));
			return true;
		}
	}
	parser->at = start;
	if (comes_next(parser, "&&["))
		note_unread_idiom(parser, start, 3, "class intersection",
						  "write a lookahead, as in (?![aeiou])[a-z]");
	return false;
}

/* Notes [:alpha:] written for [[:alpha:]], a mistake in any language. */
void
idiom_note_bare_posix_class(Parser *parser)
{
	const char *start = parser->at;
	int index = is_lenient(parser) && accept_text(parser, "[:") ?
					read_posix_name(parser, false, ":]") :
					-1;

	if (index >= 0)
		note_unread_idiom(
			parser, start, 0, "POSIX class",
			psprintf("write [%s]", posix_classes[index].spelling));
	parser->at = start;
}

/*
 * Is this a class such as []a], whose first "]" is meant as a member?  ECMA-262
 * would read an empty class and then "a]".
 */
bool
idiom_has_leading_bracket(Parser *parser, const char *opening, bool negated)
{
	if (!is_lenient(parser) || peek_byte(parser, 0) != ']' ||
		(negated && is_one_of(peek_byte(parser, 1), "*+?{")))
		return false;
	for (int i = 1, byte;
		 (byte = peek_byte(parser, i)) != END_OF_PATTERN && byte != '[';
		 i += byte == '\\' ? 2 : 1)
	{
		if (byte == ']')
		{
			parser->at++;
			note_idiom(parser, opening, "unescaped bracket in",
					   "write \\] within a class");
			parser->at--;
			return true;
		}
	}
	return false;
}

/* Finds "L" or "Han", and returns how ECMA-262 names it, or else NULL. */
static const char *
find_loose_property(const char *name, int length, Property *property)
{
	const char *spelling;

	if (length > MAX_SHOWN_BYTES)
		return NULL;
	spelling = psprintf("Script=%.*s", length, name);
	if (unicode_find_property(name, length, property))
		return spelling + strlen("Script=");
	return unicode_find_property(spelling, (int) strlen(spelling), property) ?
			   spelling :
			   NULL;
}

/* Reads the "Han}" of \p{Han} and the like, or else nothing. */
static const char *
read_loose_property(Parser *parser, Property *property)
{
	const char *close =
		memchr(parser->at, '}', Min(parser->end - parser->at, MAX_SHOWN_BYTES));
	const char *spelling;

	if (close == NULL)
		return NULL;
	accept_text(parser, "Is");
	spelling =
		find_loose_property(parser->at, (int) (close - parser->at), property);
	parser->at = close + 1;
	return spelling;
}

/* Reads a \p that ECMA-262 does not have, such as \pL, or else nothing. */
bool
idiom_read_property(Parser *parser, CharSet *set)
{
	const char *start = parser->at;
	const char *spelling = NULL;
	Property property = {0};
	bool negated = peek_byte(parser, 1) == 'P';
	bool is_block = false;

	if (!is_lenient(parser) ||
		!(accept_text(parser, "\\p") || accept_text(parser, "\\P")))
		return false;
	if (is_one_of(peek_byte(parser, 0), "CLMNPSZ"))
		spelling = find_loose_property(parser->at++, 1, &property);
	else if (accept_byte(parser, '{'))
	{
		int index;

		negated ^= accept_byte(parser, '^');
		index = read_posix_name(parser, true, "}");
		if (index >= 0)
		{
			note_idiom(parser, start, "POSIX class",
					   add_posix_class(parser, set, index, negated));
			return true;
		}
		is_block = comes_next(parser, "In");
		spelling = read_loose_property(parser, &property);
	}

	if (spelling)
	{
		note_idiom(parser, start, "property",
				   psprintf("write \\%c{%s}", negated ? 'P' : 'p', spelling));
		add_property(parser, set, &property, negated);
		return true;
	}
	if (is_block)
		note_unread_idiom(parser, start, 0, "Unicode block",
						  "write its range, as in [\\u0370-\\u03FF]");
	parser->at = start;
	return false;
}
