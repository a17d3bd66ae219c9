/*
 * parser.h
 *		What the parts of the parser share.
 */
#ifndef JSONSCHEMA_REGEX_PARSER_H
#define JSONSCHEMA_REGEX_PARSER_H

#include "regex/tree.h"

/* A group, or a backreference that is yet to be tied to one. */
typedef struct Label
{
	RegexNode *node;
	int number;
	const char *name; /* or NULL */
	struct Label *next;
} Label;

typedef struct Parser
{
	const char *start; /* the pattern */
	const char *end;
	const char *at;		   /* the next byte to read */
	const char *construct; /* where the one that is being read begins */
	const char *quote_end; /* of the \Q that is open, or NULL */
	int flags;			   /* those in force here */
	List *idioms;		   /* of RegexIdiom, so far */
	bool strict;		   /* see regex_check_strict_syntax() */
	RegexProblem *problem; /* the first thing wrong */
	RegexTree *tree;	   /* the result */
	int depth;			   /* of the groups now open */
	bool backward;		   /* the innermost open lookaround looks behind */
	int group_total;	   /* capturing groups in the whole pattern */
	bool has_names;		   /* one of them is named */
	Label *groups;		   /* those opened so far */
	int group_count;
	Label *references;				/* the backreferences so far */
	CharSet *literals[ASCII_COUNT]; /* one set serves each use of a letter */
	RegexNode placeholder; /* for the nodes that "strict" does not need */
} Parser;

#define END_OF_PATTERN (-1)

static inline bool
is_lenient(const Parser *parser)
{
	return (parser->flags & REGEX_LENIENT) != 0;
}

static inline int
peek_byte(const Parser *parser, int ahead)
{
	return parser->end - parser->at > ahead ?
			   (unsigned char) parser->at[ahead] :
			   END_OF_PATTERN;
}

static inline bool
accept_byte(Parser *parser, char byte)
{
	if (peek_byte(parser, 0) != byte)
		return false;
	parser->at++;
	return true;
}

static inline bool
next_is_digit(const Parser *parser)
{
	return peek_byte(parser, 0) >= '0' && peek_byte(parser, 0) <= '9';
}

static inline bool
is_one_of(int byte, const char *bytes)
{
	return byte > 0 && strchr(bytes, byte) != NULL;
}

/* Refuses the pattern.  Skipping the rest of it ends every loop. */
static inline void
fail_parse_at(Parser *parser, const char *place, const char *message)
{
	note_problem_at(parser->problem, ERRCODE_INVALID_PARAMETER_VALUE, message,
					(int) (place - parser->start));
	parser->at = parser->end;
}

static inline void
fail_parse(Parser *parser, const char *message)
{
	fail_parse_at(parser, parser->construct, message);
}

/* characters.c */
extern bool accept_text(Parser *parser, const char *text);
extern int64 read_decimal(Parser *parser);
extern bool read_hex(Parser *parser, int least, int most, pg_wchar *code);
extern const char *read_group_name(Parser *parser, char closer);
extern void add_property(Parser *parser, CharSet *set, const Property *property,
						 bool negated);
extern CharSet *parse_character(Parser *parser);

/* idioms.c */
extern bool idiom_read_quotes(Parser *parser);
extern void idiom_skip_filler(Parser *parser);
extern bool idiom_read_flags(Parser *parser, char closer);
extern bool idiom_read_anchor(Parser *parser, Assertion *assertion);
extern const char *idiom_read_named_group(Parser *parser);
extern const char *idiom_read_named_reference(Parser *parser);
extern void idiom_note_atom(Parser *parser);
extern bool idiom_read_maximum(Parser *parser, int *max);
extern void idiom_note_possessive(Parser *parser, const char *quantifier);
extern bool idiom_read_character(Parser *parser, pg_wchar *code);
extern bool idiom_read_posix_class(Parser *parser, CharSet *set);
extern void idiom_note_bare_posix_class(Parser *parser);
extern bool idiom_has_leading_bracket(Parser *parser, const char *opening,
									  bool negated);
extern bool idiom_read_property(Parser *parser, CharSet *set);

/* Is the next character literal, because it stands between \Q and \E? */
static inline bool
idiom_is_quoted(Parser *parser)
{
	return is_lenient(parser) && idiom_read_quotes(parser);
}

#endif /* JSONSCHEMA_REGEX_PARSER_H */
